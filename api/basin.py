"""From a DEM and a point to a basin."""

from __future__ import annotations

from collections.abc import Sequence

from ..algorithms.basin import basin
from ..algorithms.basin.basin import Basin
from ..algorithms.core.errors import ExutoireError
from ..algorithms.core.progress import SILENT, Progress
from ..algorithms.core.text import tr
from ..algorithms.terrain.grid import reproject
from ..algorithms.terrain.mosaic import Files
from ..algorithms.terrain.terrain import Terrain
from .terrain import terrain_of

__all__ = ["delineate"]


def delineate(
    dem: Files | Terrain,
    point: Sequence[float],
    crs: str | None = None,
    *,
    name: str = "1",
    snap_m: float | None = None,
    expected_km2: float | None = None,
    progress: Progress = SILENT,
) -> Basin:
    """The basin above a point, given as (x, y) or (longitude, latitude) in `crs`, by default the DEM's."""
    terrain = terrain_of(dem)
    try:
        x, y = map(float, point)
    except (TypeError, ValueError) as error:
        raise ExutoireError(tr("The outlet must be two numbers, as in (longitude, latitude). Correct it.")) from error
    if crs:
        x, y = (float(axis[0]) for axis in reproject(crs, terrain.dem.grid.crs_wkt, x, y))
    return basin.delineate(terrain, x, y, name, snap_m, expected_km2, progress)
