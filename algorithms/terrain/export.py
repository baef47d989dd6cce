"""A routed DEM as rasters and lines, for other tools."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from shapely.geometry import LineString

from ..core.errors import ExutoireError
from ..core.fields import Value
from ..core.files import unwritable
from ..core.progress import Progress
from ..core.text import tr
from ..formats.raster import backend
from ..formats.raster.base import RasterFailure
from .cells import OUTSIDE
from .drainage import Drainage
from .streams import cell_centres, reaches, stream_cells

_ESRI_CODES = np.array([1, 2, 4, 8, 16, 32, 64, 128, *[0] * (OUTSIDE - 8), 255], dtype=np.uint8)
_MOST_STREAM_CELLS = 10_000_000


def write_directions(drainage: Drainage, path: Path, progress: Progress) -> None:
    """1 is east, doubling clockwise; 0 where the water leaves the land; 255 outside."""
    drainage.verify(0, drainage.grid.rows)
    _write(drainage, path, _ESRI_CODES[drainage.directions], 255, progress)


def write_area(drainage: Drainage, path: Path, progress: Progress) -> None:
    """In km²; 0 outside."""
    drainage.verify(0, drainage.grid.rows)
    _write(drainage, path, drainage.area_km2, 0, progress)


def _write(drainage: Drainage, path: Path, framed: np.ndarray, nodata: float, progress: Progress) -> None:
    if path.suffix.lower() not in (".tif", ".tiff"):
        raise ExutoireError(tr("Rasters are written as GeoTIFF. Give a name that ends in .tif."))
    grid = drainage.grid.part(1, 1, drainage.grid.rows - 2, drainage.grid.cols - 2)
    try:
        backend().write(str(path), framed[1:-1, 1:-1], grid.affine, grid.crs_wkt, nodata, progress.at)
    except RasterFailure as error:
        raise unwritable(path.parent, str(error)) from error


def stream_lines(
    drainage: Drainage, min_area_km2: float | None, progress: Progress
) -> list[tuple[dict[str, Value], LineString]]:
    """The reaches that drain at least an area, by default that of 200 cells."""
    cells = stream_cells(drainage, min_area_km2 or 4 * drainage.channel_km2, None, progress.part(0, 0))
    if cells.size > _MOST_STREAM_CELLS:
        raise ExutoireError(tr("These streams have over 10 million cells. Raise their least area."))
    found = reaches(drainage, cells, progress.part(0, 0.3))
    drawn = {place: number for number, place in enumerate((p for p, r in enumerate(found) if len(r.cells) > 1), 1)}
    lines = []
    for place, number in drawn.items():
        if number % 512 == 0:
            progress.at(0.3 + 0.7 * number / len(drawn))
        reach = found[place]
        below = None if reach.downstream is None else drawn.get(reach.downstream)
        values: dict[str, Value] = {"reach": number, "down_reach": below, "area_km2": reach.area_km2}
        lines.append((values, LineString(cell_centres(drainage, reach.cells))))
    return lines
