"""A DEM, routed once for many basins."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from shapely.geometry.base import BaseGeometry

from ..algorithms.core.errors import ExutoireError
from ..algorithms.core.progress import SILENT, Progress
from ..algorithms.core.text import tr
from ..algorithms.terrain import cache
from ..algorithms.terrain.dem import Extent, open_dem
from ..algorithms.terrain.drainage import BURN_M
from ..algorithms.terrain.mosaic import Files
from ..algorithms.terrain.terrain import Terrain

__all__ = ["clear_cache", "prepare"]


def lines_of(shapes: Iterable[Any]) -> list[np.ndarray]:
    """Arrays of (x, y), from shapely lines of any kind or from lists of points. A pond gives its banks."""
    lines = []
    for shape in [shapes] if isinstance(shapes, BaseGeometry) else shapes:
        if hasattr(shape, "geoms"):
            lines += lines_of(shape.geoms)
        elif hasattr(shape, "exterior"):
            lines += [] if shape.is_empty else lines_of([shape.exterior])
        elif shape is not None and len(points := _points_of(shape)) > 1:
            lines.append(points[:, :2])
    return lines


def _points_of(line: Any) -> np.ndarray:
    try:
        points = np.asarray(line.coords if isinstance(line, BaseGeometry) else line, dtype=float)
    except (TypeError, ValueError):
        points = np.zeros(1)
    if points.size and (points.ndim != 2 or points.shape[1] < 2):
        raise ExutoireError(tr("Each river must be a shapely geometry, or a list of (x, y). Correct them."))
    return points


def prepare(
    dem: Files,
    *,
    rivers: Iterable[Any] = (),
    burn_m: float = BURN_M,
    extent: Extent | None = None,
    cell_m: float | None = None,
    z_unit: str | None = None,
    dem_crs: str | None = None,
    sea_m: float | None = None,
    progress: Progress = SILENT,
) -> Terrain:
    """Route a DEM with these options. Give the result to the other functions in place of the DEM's path.

    `dem` is a file, a list of tiles or their folder. `rivers` and `extent` are in the DEM's CRS; `dem_crs` replaces the
    CRS in the file. `z_unit` is m, ft, dm, cm or mm. Ground at or below `sea_m` that reaches the edge is the sea.
    """
    terrain = Terrain(open_dem(dem, extent, cell_m, z_unit, dem_crs, sea_m), lines_of(rivers), burn_m)
    terrain.use(lambda drainage: None, progress)
    return terrain


def terrain_of(dem: Files | Terrain) -> Terrain:
    """A prepared DEM, or files with no option."""
    return dem if isinstance(dem, Terrain) else Terrain(open_dem(dem))


def clear_cache() -> int:
    """Forget every routed DEM, and return the bytes freed on disk."""
    return cache.clear()
