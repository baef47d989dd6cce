"""The drainage within an outline, every cell of which is led to one outlet. The rules are ours."""

from __future__ import annotations

import copy
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from ...core.errors import ExutoireError
from ...core.progress import SILENT, Progress
from ...core.text import tr
from ...terrain import memory
from ...terrain.accumulation import accumulate
from ...terrain.catchment import catchment
from ...terrain.cells import EXIT, OUTSIDE, offsets
from ...terrain.drainage import Drainage
from ...terrain.terrain import Result, Terrain
from ...terrain.window_grid import WindowGrid
from ..coverage import coverage, signed_area
from .polygon import SLIVER, beyond_dem_error
from .spilling import spill_to

_LEAST_KNOWN = 0.9
_FEWEST_CELLS = 4
_HEAVIER = 2  # than plain routing, in memory
_NEAR_OUTLET = 0.95  # a river that joins below so much of the basin is the one that it flows into


class Enclosure(NamedTuple):
    """The arrays have the shape of the grid."""

    drainage: Drainage
    outlet: int
    cover: np.ndarray  # the share of each cell within the outline
    known: float  # the share of the outline that has heights
    natural: np.ndarray  # where the DEM alone leads to the outlet
    inflow_km2: float


class Enclosed(Terrain):
    """A window of a DEM, where only the land within some rings of (row, column) drains.

    Only the last one used keeps its arrays, so that a layer of many basins fits in memory.
    """

    _last: tuple[Enclosed, Enclosure] | None = None

    def __init__(self, whole: Terrain, window: Sequence[int], rings: Sequence[np.ndarray]) -> None:
        row, col, rows, cols = window
        if not memory.holds(_HEAVIER * rows * cols):
            raise ExutoireError(
                tr(
                    "This polygon spans {cells} million cells of the DEM, more than memory holds. Give a coarser cell "
                    "size (CELL_M).",
                    cells=rows * cols / 1e6,
                )
            )
        grid = WindowGrid.on(whole.dem.grid, (slice(row, row + rows), slice(col, col + cols)))
        super().__init__(replace(whole.dem.part(*window), grid=grid), whole.rivers, whole.burn_m)
        self._whole, self._free = whole, copy.copy(whole)  # with whatever its class routes by, such as culverts
        self._free.dem = self.dem
        self.rings = [ring - (row - 1, col - 1) for ring in rings]
        self.key += f"-{hash(np.vstack(rings).tobytes())}"

    def enclosure(self, progress: Progress = SILENT) -> Enclosure:
        last = Enclosed._last
        if last is None or last[0] is not self:
            Enclosed._last = None
            free = self._free.route(progress.part(0, 0.6))
            last = Enclosed._last = self, _enclose(free, self.rings, progress.part(0.6, 1))
        return last[1]

    def if_routed(self) -> Drainage | None:
        last = Enclosed._last
        return last[1].drainage if last is not None and last[0] is self else None

    def use(self, work: Callable[[Drainage], Result], progress: Progress = SILENT) -> Result:
        return work(self.enclosure(progress).drainage)


def _enclose(free: Drainage, rings: Sequence[np.ndarray], progress: Progress) -> Enclosure:
    """Water that would leave the outline elsewhere than at its outlet is held, and spills like a depression."""
    grid = free.grid
    cover = coverage(rings, free.heights.shape)
    cover[free.directions == OUTSIDE] = 0
    known = float(cover.sum()) / abs(sum(map(signed_area, rings)))
    if known < _LEAST_KNOWN:
        raise beyond_dem_error()
    inside = _one_piece(cover)
    cells = np.flatnonzero(inside)
    codes = free.directions.take(cells)
    leaving = cells[(codes >= EXIT) | ~inside.take(cells + offsets(grid.cols).take(codes))]
    directions = np.where(inside, free.directions, np.uint8(OUTSIDE))
    directions.put(leaving, EXIT)
    course = np.array(free.downstream(int(accumulate(directions, grid, progress.part(0, 0.25)).argmax())))
    outlet = int(course[inside.take(course)][-1])  # an outline may cut across a bend

    spill_to(outlet, directions, free.heights, progress)
    area_km2 = accumulate(directions, grid, progress.part(0.6, 0.8))

    natural = np.zeros_like(inside)
    natural.put(catchment(free, outlet, progress).cells, True)
    trunk = np.flatnonzero(area_km2 >= _NEAR_OUTLET * area_km2.take(outlet))
    top = trunk[area_km2.take(trunk).argmin()]
    inflow_km2 = float(free.area_km2.take(top) - area_km2.take(top))
    held = replace(free, directions=directions, area_km2=area_km2)
    return Enclosure(held, outlet, cover, known, natural, inflow_km2)


def _one_piece(cover: np.ndarray) -> np.ndarray:
    """The cells that are mostly within the outline; if a neck is thinner than that, all those that it touches."""
    if cover.sum() < _FEWEST_CELLS:
        raise ExutoireError(tr("This polygon covers fewer than four cells of the DEM. Use a finer DEM."))
    for least in (0.5, 1e-6):
        labels, _ = ndimage.label(cover > least, np.ones((3, 3)))
        sizes = np.bincount(labels.ravel(), cover.ravel(), 2)[1:]
        if sizes.max() >= max((1 - SLIVER) * sizes.sum(), 0.75 * cover.sum()):
            return np.asarray(labels == sizes.argmax() + 1)
    raise ExutoireError(
        tr("This polygon is in separate pieces, and a basin is one. Join them, or use “Multipart to singleparts”.")
    )
