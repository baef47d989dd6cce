import numpy as np
import pytest

from exutoire.algorithms.formats.raster import backend

X0, Y0 = 500_000, 500_000  # on the central meridian of UTM 31 N, where 0.9996 map metres make a ground metre


class Ground:
    """Writes DEMs from a function of metres east and north of their south-west corner."""

    def __init__(self, folder):
        self.folder = folder

    def dem(self, height, width_m, length_m, cell_m):
        x, y = np.meshgrid(np.arange(cell_m / 2, width_m, cell_m), np.arange(length_m - cell_m / 2, 0, -cell_m))
        path = str(self.folder / f"{len(list(self.folder.iterdir()))}.tif")
        affine = (X0, cell_m, 0, Y0 + length_m, 0, -cell_m)
        backend().write(path, height(x, y).astype("float32"), affine, backend().wkt1("EPSG:32631"), -9999, float)
        return path

    @staticmethod
    def at(*points):
        return [(X0 + x, Y0 + y) for x, y in points]


@pytest.fixture
def ground(tmp_path):
    return Ground(tmp_path)
