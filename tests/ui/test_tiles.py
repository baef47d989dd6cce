import pytest
from osgeo import gdal
from qgis.core import QgsProject, QgsRasterLayer

from support.data import SAMPLE_DEM


@pytest.fixture
def load(qgis_app, tmp_path):
    def strip(name, first, columns=100, **options):
        path = str(tmp_path / f"{name}.tif")
        gdal.Translate(path, str(SAMPLE_DEM), srcWin=[first, 0, columns, 100], **options)
        return QgsProject.instance().addMapLayer(QgsRasterLayer(path, name))

    QgsProject.instance().clear()
    yield strip
    QgsProject.instance().clear()


def test_tiles_join_through_each_other_and_over_a_seam(load):
    from exutoire.ui import tiles

    first, second, third = load("a", 0), load("b", 99), load("c", 201)
    assert tiles.neighbours(first) == [second, third]
    assert tiles.only_dem(tiles.candidates()) is first
    load("far", 400, 50)
    assert tiles.neighbours(first) == [second, third]
    assert tiles.only_dem(tiles.candidates()) is None


def test_a_copy_a_coarser_raster_and_two_rivals_are_no_tiles(load):
    from exutoire.ui import tiles

    dem = load("dem", 100)
    load("filled", 100)
    load("coarser", 0, width=50, height=50)
    load("heights", 200)
    load("slopes", 200)
    assert tiles.neighbours(dem) == []
