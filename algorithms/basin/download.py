"""A DEM downloaded around an outlet, and widened until it holds the basin. The rule is ours; see docs/download.md."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..core.errors import OutletError
from ..core.progress import Progress
from ..formats.download import flags
from ..formats.download.services import Box, service_for
from ..formats.download.sources import Source
from ..formats.download.transfer import Fetch
from ..formats.raster.base import Window
from ..terrain import cache
from ..terrain.catchment import catchment
from ..terrain.dem import open_dem
from ..terrain.download.order import DownloadedDem, Order, box_in, order_for
from ..terrain.drainage import Drainage
from ..terrain.grid import WGS84, Grid
from ..terrain.snapping import snap
from ..terrain.terrain import Terrain
from ..terrain.truncation import open_sides

_LEAST_CELLS, _FIRST_CELLS = 150, 600  # on each side of the outlet
_AT_EDGE_CELLS = 3
_SAME_AREA, _MOST_IN_VAIN = 0.001, 2
_OUTWARD = np.array([-1, -1, 1, 1])  # the sides are north, west, south and east


@dataclass(frozen=True)
class BasinOrder(Order):
    """The first cells to download, and the outlet in their CRS."""

    outlet: tuple[float, float]

    def write(self, path: Path, max_mb: float, fetch: Fetch, progress: Progress) -> DownloadedDem:
        """At a limit, the DEM so far is given with a warning. The last routing stays in the cache."""
        order, spent_mb = Order(self.service, self.window), 0.0
        last_km2, in_vain = 0.0, 0
        while True:
            dem = order.write(path, max_mb, fetch, progress.part(0, 0.45))
            spent_mb += dem.fetched_mb
            dem, terrain = replace(dem, fetched_mb=spent_mb), Terrain(open_dem(path))
            try:
                area_km2, cut, doubted = terrain.use(self._look, progress.part(0.45, 0.6))
            except OutletError:  # the user will see the DEM, and choose a better point
                return dem
            if not (cut | doubted).any():
                return dem
            in_vain = in_vain + 1 if not cut.any() and math.isclose(area_km2, last_km2, rel_tol=_SAME_AREA) else 0
            if in_vain == _MOST_IN_VAIN:
                return replace(dem, flags=(flags.RIVER_DOUBTED(), *dem.flags))
            order, last_km2 = _widened(order, cut | doubted), area_km2
            if reason := order.refusal(max_mb, spent_mb):
                return replace(dem, flags=(flags.DOWNLOAD_LIMIT(reason=reason), *dem.flags))
            cache.discard(terrain.key)
            progress = progress.part(0.6, 1)

    def _look(self, drainage: Drainage) -> tuple[float, np.ndarray, np.ndarray]:
        """The basin's area, the sides on which it is truncated, and those on which trees may have turned its river.

        Where nodata cuts it, more tiles would not help.
        """
        outlet = snap(drainage, *self.outlet)
        cells = catchment(drainage, outlet.cell)
        noises_m = None, self.service.canopy_m
        cut, doubted = (_sides_near(drainage.grid, open_sides(drainage, cells, noise_m=each)) for each in noises_m)
        return outlet.area_km2, cut, doubted


def _sides_near(grid: Grid, segments: np.ndarray) -> np.ndarray:
    rows, cols = grid.to_cells(*segments.reshape(-1, 2).T)
    return (np.array([rows, cols, grid.rows - rows, grid.cols - cols]) <= _AT_EDGE_CELLS).any(axis=1)


def _edges(window: Window) -> np.ndarray:
    return np.array([window.row, window.col, window.row + window.rows, window.col + window.cols])


def _with_edges(order: Order, edges: np.ndarray) -> Order:
    top, left, bottom, right = map(int, edges)
    return Order(order.service, Window(top, left, bottom - top, right - left))


def _pushed(order: Order, least: np.ndarray | int, most: np.ndarray | int) -> Order:
    """Each side moves out by `most` cells, but into no tile that `least` cells would not reach."""
    reach, side = _edges(order.window) * _OUTWARD, order.service.side
    return _with_edges(order, np.minimum(reach + most, -(-(reach + least) // side) * side) * _OUTWARD)


def _widened(order: Order, sides: np.ndarray) -> Order:
    return _pushed(order, sides * 1, sides * np.maximum(np.tile(order.window[2:], 2), _FIRST_CELLS))


def basin_order(
    source: Source, url: str, outlet: tuple[float, float], extent: Box | None, crs: str, cell_m: float
) -> BasinOrder:
    """The surroundings of an outlet, with an extent if one is given. Both are in `crs`."""
    point = (*outlet, *outlet)
    service = service_for(source, url, box_in(point, crs, WGS84), cell_m)
    x, y, *_ = box_in(point, crs, service.crs)
    given = order_for(source, url, extent, crs, cell_m) if extent else None
    if given and service.crs == WGS84:
        x += 360 * round((service.affine(given.window)[0] - x) / 360)
    order = _pushed(Order(service, service.window((x, y, x, y))), _LEAST_CELLS, _FIRST_CELLS)
    if given:
        order = _with_edges(order, np.maximum(*(_edges(each.window) * _OUTWARD for each in (order, given))) * _OUTWARD)
    return BasinOrder(service, order.window, (x, y))
