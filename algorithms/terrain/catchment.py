"""The cells above an outlet. The cost follows the size of the basin, not of the DEM."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from ..core.progress import SILENT, Progress
from .cells import Block, offsets
from .drainage import STEPS_PER_CHECK, Drainage
from .grid import Grid
from .memory import check_basin
from .window_grid import in_whole

_TOWARDS_CENTRE = np.arange(8, dtype=np.uint8) ^ 4
_PAGE_ROWS, _BAND_COLS = 1024, 256
_LENGTH_UNIT_M = 2.0**-20  # sums of its multiples are exact, in any order


@dataclass(frozen=True, eq=False)
class Catchment:
    """A basin's cells, the outlet first and each cell after its receiver, with one value per cell."""

    cells: np.ndarray
    receivers: np.ndarray  # places in `cells`
    heights: np.ndarray
    areas_m2: np.ndarray
    steps_m: np.ndarray  # to the receiver
    distances_m: np.ndarray  # to the outlet
    water_levels: np.ndarray  # the highest ground on the way to the outlet: the filled surface
    block: Block  # holds the basin and one more cell all round
    mask: np.ndarray  # of `block`
    within: tuple[Catchment, slice] | None = None  # a larger basin, and the run of its cells that this one is
    _shared: dict[str, np.ndarray] = field(default_factory=dict, repr=False)

    def shared(self, name: str, per_cell: Callable[[Catchment], np.ndarray]) -> np.ndarray:
        """Values of the cells that do not depend on the outlet, computed once for all nested basins."""
        whole, run = self.within or (self, slice(None))
        if name not in whole._shared:
            whole._shared[name] = per_cell(whole)
        return whole._shared[name][run]

    def longest_path(self) -> np.ndarray:
        """Places in `cells`, from the farthest source down to the outlet. Of equal ones, the first in the grid."""
        receivers = self.receivers.data
        farthest = np.flatnonzero(self.distances_m == self.distances_m.max())
        path = [int(farthest[np.argmin(self.cells[farthest])])]
        while path[-1]:
            path.append(receivers[path[-1]])
        return np.array(path)


def catchment(drainage: Drainage, outlet: int, progress: Progress = SILENT) -> Catchment:
    """Walk upstream from a cell."""
    grid = drainage.grid
    check_basin(float(drainage.area_km2.take(outlet)) * 1e6 / grid.cell_m**2)
    levels, found = _walk(drainage, outlet, progress)
    cells = np.concatenate(levels)
    sizes = [level.size for level in levels]
    starts = np.r_[0, np.cumsum(sizes)]
    receivers = (np.concatenate(found) >> 3) + np.repeat(np.r_[0, starts[:-2]], sizes)
    rows = cells // grid.cols
    cols = cells - rows * grid.cols
    block = slice(int(rows.min()) - 1, int(rows.max()) + 2), slice(int(cols.min()) - 1, int(cols.max()) + 2)
    areas = grid.cell_areas_m2(*block)
    places = (rows - block[0].start) * areas.shape[1] + (cols - block[1].start)
    mask = np.zeros(areas.shape, dtype=bool)
    mask.reshape(-1)[places] = True
    progress.check()

    lengths, lines = step_lengths_m(grid, block, rows, cols)
    steps = lengths.take(lines * 4 + (drainage.directions.take(cells) & 3))
    steps[0] = 0
    heights = drainage.heights.take(cells)
    distances, water = steps.copy(), heights.copy()
    progress.check()
    for level in map(slice, starts[1:-1].tolist(), starts[2:].tolist()):
        below = receivers[level]
        distances[level] += distances.take(below)
        np.maximum(heights[level], water.take(below), out=water[level])
    return Catchment(cells, receivers, heights, areas.take(places), steps, distances, water, block, mask)


def step_lengths_m(grid: Grid, block: Block, rows: np.ndarray, cols: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A table of the ground lengths of steps in directions 0 to 3, and the line of each cell of `block` in it.

    A cell has the same lengths in every basin, so that a basin is the same alone and inside another.
    """
    whole, top, left = in_whole(grid)
    bands = range((left + block[1].start) // _BAND_COLS, (left + block[1].stop - 1) // _BAND_COLS + 1)
    first, height = top + block[0].start, block[0].stop - block[0].start
    pages = range(first // _PAGE_ROWS, (first + height - 1) // _PAGE_ROWS + 1)
    own = slice(first % _PAGE_ROWS, first % _PAGE_ROWS + height)
    table = np.concatenate([np.vstack([_lengths_m(whole, page, band) for page in pages])[own] for band in bands])
    return table, (cols + left) // _BAND_COLS * height + rows - (bands.start * height + block[0].start)


@lru_cache(maxsize=1024)
def _lengths_m(grid: Grid, page: int, band: int) -> np.ndarray:
    middle = (band * _BAND_COLS + min((band + 1) * _BAND_COLS, grid.cols)) / 2
    right, down = grid.steps_m(np.arange(page * _PAGE_ROWS, min((page + 1) * _PAGE_ROWS, grid.rows)) + 0.5, middle)
    lengths = np.linalg.norm(np.stack([right, down + right, down, down - right], axis=1), axis=2)
    return np.rint(lengths / _LENGTH_UNIT_M) * _LENGTH_UNIT_M


def _walk(drainage: Drainage, outlet: int, progress: Progress) -> tuple[list[np.ndarray], list[np.ndarray]]:
    """The cells at each number of steps from the outlet, and for each, 8 × its receiver's place + its side."""
    width = drainage.grid.cols
    steps = offsets(width)[:8]
    codes = drainage.directions.reshape(-1)
    levels, found = [np.array([outlet])], [np.array([0])]
    while True:
        frontier = levels[-1]
        if len(levels) % STEPS_PER_CHECK == 1:
            progress.check()
            drainage.verify(frontier.min() // width - STEPS_PER_CHECK, frontier.max() // width + STEPS_PER_CHECK)
        around = frontier[:, None] + steps
        donors = (codes.take(around) == _TOWARDS_CENTRE).ravel().nonzero()[0]
        if not donors.size:
            return levels, found
        levels.append(around.take(donors))
        found.append(donors)
