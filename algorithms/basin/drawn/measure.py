"""From a polygon to a basin: its relief from the DEM, and the rest from the polygon."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from shapely.geometry import MultiPolygon
from shapely.geometry.base import BaseGeometry
from shapely.ops import transform

from ...core.flags import Flag, merged
from ...core.progress import SILENT, Progress
from ...core.results import Step
from ...core.text import mark
from ...terrain.catchment import Catchment, catchment
from ...terrain.grid import WGS84, Grid, reproject
from ...terrain.snapping import Snap
from ...terrain.streams import cell_centres
from ...terrain.terrain import Terrain
from ..basin import Basin, data_flags
from ..descriptors import describe
from ..zones import polygons_of, rings_of
from . import flags
from .enclosure import Enclosed, Enclosure
from .polygon import SLIVER, beyond_dem_error, checked

_MARGIN, _MARGIN_CELLS = 0.75, (16, 300)  # room to see a river that enters
_TOLERANCE = 0.2  # of the area: beyond it, the DEM and the outline disagree


def is_drawn(basin: Basin) -> bool:
    """Whether the user gave its outline."""
    return isinstance(basin.terrain, Enclosed)


def drawn_basin(terrain: Terrain, outline: BaseGeometry, name: str = "1", progress: Progress = SILENT) -> Basin:
    """The basin within a polygon in the DEM's CRS. Only a window around it is read: that is the basin's `terrain`."""
    polygon, whole = checked(outline), terrain.whole.dem.grid
    rings = [np.column_stack(whole.to_cells(*ring.T)) for ring in rings_of(polygon)]
    window = Enclosed(terrain.whole, _window(np.vstack(rings), whole), rings)
    found = window.enclosure(progress.part(0, 0.8))
    drainage, grid = found.drainage, window.dem.grid

    cells = catchment(drainage, found.outlet, progress)
    area_m2 = float(np.vdot(found.cover, grid.cell_areas_m2(slice(0, grid.rows), slice(0, grid.cols)))) / found.known
    weights = cells.areas_m2 * found.cover.take(cells.cells)
    natural = found.natural.take(cells.cells)
    # Water that is only held by the outline fills no depression.
    levels = np.where(natural, cells.water_levels, cells.heights)
    cells = replace(cells, areas_m2=weights * (area_m2 / weights.sum()), water_levels=levels)
    descriptors = describe(drainage, cells, _outer_ring(polygon, grid))
    area = Step(mark("Ground area of the given outline"), "S", area_m2 / 1e6, "km²")
    descriptors = replace(descriptors, steps=tuple(area if each.symbol == "S" else each for each in descriptors.steps))

    x, y = cell_centres(drainage, [found.outlet])[0].tolist()
    lon, lat = (float(axis[0]) for axis in reproject(grid.crs_wkt, WGS84, x, y))
    outlet = Snap(found.outlet, x, y, area_m2 / 1e6, 0.0, 0.0, None, ())
    of_data = data_flags(window, drainage, cells)
    raised = merged([*_doubts(found, cells), *of_data, *descriptors.flags, flags.DRAWN()])
    return Basin(name, window, outlet, (lon, lat), lambda: polygon, descriptors, raised)


def _window(points: np.ndarray, grid: Grid) -> list[int]:
    """The first row and column, and the numbers of rows and columns."""
    low, high, last = points.min(axis=0), points.max(axis=0), (grid.rows - 1, grid.cols - 1)
    if (high <= 1).any() or (low >= last).any() or (high - low > np.multiply(last, 2)).any():
        raise beyond_dem_error()
    margin = np.clip(_MARGIN * (high - low).max(), *_MARGIN_CELLS)
    low, high = (np.rint(each).clip(1, last).astype(int) for each in (low - margin, high + margin))
    return [*low.tolist(), *(high - low).tolist()]


def _outer_ring(polygon: MultiPolygon, grid: Grid) -> np.ndarray:
    """In cells. Parts that touch at a corner are joined, and slivers apart from the basin are left out."""
    in_cells = transform(grid.to_cells, polygon)
    parts = polygons_of(in_cells if len(polygon.geoms) == 1 else in_cells.buffer(0.01, join_style=2))
    return np.asarray(max(parts, key=lambda part: part.area).exterior.coords)[:-1]


def _doubts(found: Enclosure, cells: Catchment) -> list[Flag]:
    raised = []
    area_m2 = float(cells.areas_m2.sum())
    if (share := float(cells.areas_m2[found.natural.take(cells.cells)].sum()) / area_m2) < 1 - _TOLERANCE:
        raised.append(flags.DRAWN_OUTFLOW(share_pct=round(100 * share)))
    if found.inflow_km2 > _TOLERANCE * area_m2 / 1e6:
        raised.append(flags.DRAWN_INFLOW(area_km2=found.inflow_km2))
    if found.known < 1 - SLIVER:
        raised.append(flags.DRAWN_BEYOND_DEM(share_pct=round(100 * (1 - found.known))))
    return raised
