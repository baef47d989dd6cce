"""A DEM's drainage: where each cell's water goes, and how much land drains through it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..core.errors import ExutoireError
from ..core.progress import SILENT, Progress
from ..core.text import tr
from .accumulation import accumulate
from .burn import river_cells
from .cells import COAST, EXIT, offsets
from .coast import coast_cells
from .depressions import drain_depressions
from .descent import steepest_descent
from .flats import drain_open_flats
from .grid import Grid
from .margins import settle_margins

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

    @property
    def channel_km2(self) -> float:
        """The area from which a cell is drawn and snapped to as a stream (ours): 50 cells, and 0.5 ha at least."""
        return max(50 * self.grid.cell_m**2 * 1e-6, 0.005)

    def downstream(self, cell: int) -> list[int]:
        """The cells from this one to where its water leaves the land."""
        codes, steps = self.directions.reshape(-1).data, offsets(self.grid.cols).tolist()
        path = [cell]
        while True:
            row = cell // self.grid.cols
            self.verify(row - STEPS_PER_CHECK, row + STEPS_PER_CHECK)
            for _ in range(STEPS_PER_CHECK):
                if codes[cell] >= EXIT:
                    return path
                cell += steps[codes[cell]]
                path.append(cell)


def route(
    heights: np.ndarray,
    grid: Grid,
    rivers: Sequence[np.ndarray] = (),
    burn_m: float = BURN_M,
    progress: Progress = SILENT,
    sea_m: float | None = None,
) -> Drainage:
    """Route framed float32 heights, infinite where there is no data. The result takes the array over.

    `rivers` are lowered by `burn_m` while directions are found, and then put back.
    """
    margins = settle_margins(heights, progress.part(0, 0.1), grid.cell_m, sea_m)
    if not margins.rim.size:
        raise ExutoireError(tr("The DEM holds no land: every cell is nodata or sea. Check the file and the extent."))
    burnt = river_cells(rivers, grid, progress)
    burnt = burnt[heights.take(burnt) < np.inf]
    raw = heights.take(burnt)
    heights.put(burnt, raw - np.float32(burn_m))
    directions = steepest_descent(heights, grid, progress.part(0.1, 0.2))
    directions.put(coast_cells(heights, directions, margins, grid.cell_m), COAST)
    drain_open_flats(heights, directions, progress.part(0.2, 0.3))
    drain_depressions(heights, directions, margins.rim, progress.part(0.3, 0.75))
    heights.put(burnt, raw)
    area_km2 = accumulate(directions, grid, progress.part(0.75, 1))
    return Drainage(grid, heights, directions, area_km2, margins.voids, burnt.size, likely_sea_m=margins.likely_sea_m)
