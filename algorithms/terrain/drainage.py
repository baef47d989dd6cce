"""A DEM's drainage: where each cell's water goes, and how much land drains through it."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..core.errors import ExutoireError
from ..core.progress import SILENT, Progress
from ..core.text import tr
from . import doubt
from .accumulation import accumulate
from .burn import river_cells
from .cells import COAST, CUT, EXIT, NO_CELLS, distinct, is_among, offsets
from .coast import coast_cells
from .depressions import drain_depressions
from .descent import steepest_descent
from .flats import drain_open_flats
from .grid import Grid
from .margins import Margins, settle_margins
from .spool import Spool
from .window_grid import WindowGrid, in_whole

BURN_M = 30.0
STEPS_PER_CHECK = 32  # a walk verifies the rows that it can reach in so many steps


@dataclass(frozen=True, eq=False)
class Drainage:
    """A routed DEM. `grid` and the arrays include the frame (see `cells`)."""

    grid: Grid
    heights: np.ndarray  # metres, as read; voids bridged; infinite outside the land
    directions: np.ndarray
    area_km2: np.ndarray
    voids: np.ndarray  # sorted cells
    burnt_cells: int = 0
    verify: Callable[[int, int], None] = lambda first_row, last_row: None
    """Call it on rows before trusting what was read from them; a cache raises if they are damaged."""
    likely_sea_m: float | None = None  # see `Margins`
    partial: np.ndarray = field(default_factory=lambda: NO_CELLS)
    """In a window, the sorted cells that water may reach from its edge."""
    doubtful: np.ndarray = field(default_factory=lambda: NO_CELLS)
    """Those, and the cells below a pass that water held back beyond it would cross. The others are as in the whole."""
    spool: Spool | None = None  # the file in which it has just been routed

    def is_partial(self, cells: np.ndarray | int) -> np.ndarray:
        """Whether the area at each of some cells lacks what comes from beyond the window."""
        return is_among(cells, self.partial)

    @property
    def channel_km2(self) -> float:
        """The area from which a cell is drawn and snapped to as a stream (ours): 50 cells, and 0.5 ha at least."""
        return max(50 * self.grid.cell_m**2 * 1e-6, 0.005)

    def verify_around(self, cells: np.ndarray) -> None:
        """Verify the rows that `STEPS_PER_CHECK` steps from some cells can reach."""
        for band in np.flatnonzero(np.bincount(cells // (STEPS_PER_CHECK * self.grid.cols))).tolist():
            self.verify((band - 1) * STEPS_PER_CHECK - 1, (band + 2) * STEPS_PER_CHECK)

    def downstream(self, cell: int, most: float = math.inf) -> list[int]:
        """The cells from this one to where its water leaves the land, or at least so many of them."""
        codes, steps = self.directions.reshape(-1).data, offsets(self.grid.cols).tolist()
        path = [cell]
        while len(path) < most:
            row = cell // self.grid.cols
            self.verify(row - STEPS_PER_CHECK, row + STEPS_PER_CHECK)
            for _ in range(STEPS_PER_CHECK):
                if codes[cell] >= EXIT:
                    return path
                cell += steps[codes[cell]]
                path.append(cell)
        return path


def route(
    heights: np.ndarray,
    grid: Grid,
    rivers: Sequence[np.ndarray] = (),
    burn_m: float = BURN_M,
    progress: Progress = SILENT,
    sea_m: float | None = None,
    spool: Spool | None = None,
) -> Drainage:
    """Route framed float32 heights, infinite where there is no data. The result takes the array over.

    `rivers` are lowered by `burn_m` while directions are found, and then put back. The other arrays are made in
    memory, or taken from a `spool`.
    """
    margins = settle_margins(heights, progress.part(0, 0.1), grid.cell_m, sea_m)
    if not margins.rim.size and not isinstance(grid, WindowGrid):
        raise ExutoireError(tr("The DEM holds no land: every cell is nodata or sea. Check the file and the extent."))
    burnt, burnt_cells = _burnt(rivers, heights, grid, progress)
    raw = heights.take(burnt)
    heights.put(burnt, raw - np.float32(burn_m))
    directions = steepest_descent(heights, grid, progress.part(0.1, 0.2), spool.arrays.directions if spool else None)
    directions.put(coast_cells(heights, directions, margins, grid.cell_m), COAST)
    if isinstance(grid, WindowGrid):
        partial, doubtful = _drain_window(heights, directions, grid, margins, progress.part(0.2, 0.75))
    else:
        drain_open_flats(heights, directions, progress.part(0.2, 0.3))
        drain_depressions(heights, directions, margins.rim, progress.part(0.3, 0.75))
        partial = doubtful = NO_CELLS
    heights.put(burnt, raw)
    area_km2 = accumulate(directions, grid, progress.part(0.75, 1), spool.arrays.area_km2 if spool else None)
    known = Drainage(grid, heights, directions, area_km2, margins.voids, burnt_cells)
    return replace(known, likely_sea_m=margins.likely_sea_m, partial=partial, doubtful=doubtful, spool=spool)


def _burnt(rivers: Sequence[np.ndarray], heights: np.ndarray, grid: Grid, progress: Progress) -> tuple[np.ndarray, int]:
    """The land cells under the rivers, and their count. A window counts those beyond it too."""
    cells = inside = river_cells(rivers, in_whole(grid)[0], progress)
    if isinstance(grid, WindowGrid):
        inside = grid.from_whole(cells)
    burnt = inside[heights.take(inside) < np.inf]
    return burnt, burnt.size + cells.size - inside.size


def _drain_window(
    heights: np.ndarray, directions: np.ndarray, grid: WindowGrid, margins: Margins, progress: Progress
) -> tuple[np.ndarray, np.ndarray]:
    """Drain the flats and the depressions, letting water leave by the edge. Return the partial and doubtful cells."""
    quiet = replace(progress, report=None)
    cut = doubt.cut_cells(heights, grid, margins, quiet)
    directions.put(cut, CUT)
    unsure = doubt.unsure_cells(heights, directions, cut, quiet)
    drain_open_flats(heights, directions, progress.part(0, 0.2))
    pits = doubt.pits_of(directions, quiet)
    rim = margins.rim[~is_among(margins.rim, cut)]
    spare = drain_depressions(heights, directions, rim, progress.part(0.2, 1), unsure)
    partial = doubt.cells_below(directions, doubt.with_neighbours(unsure, grid.cols), pits, quiet)
    return partial, distinct(np.r_[partial, doubt.cells_below(directions, spare, pits, quiet)])
