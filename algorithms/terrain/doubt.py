"""The cells of a window whose basins may not be those that the whole DEM gives. The reasoning is ours.

The window is routed as if all water could leave by its edge. Every pass that this uses is also used in the whole DEM,
where the edge may instead bring water in, or hold it back. So the two differ only below the cells beside the edge, the
flats that reach it, and the passes that would join the window's rivers if it were walled in.
"""

from __future__ import annotations

import numpy as np

from ..core.progress import Progress
from .cells import FLAT, OUTSIDE, Block, distinct, framed, is_among, offsets
from .margins import Margins
from .runs import Patches, patches_of
from .voids import patches_among
from .window_grid import WindowGrid

_FEW, _STRIDE = 500, 32  # so few paths are followed so many steps at a time
_SURELY_OUTSIDE_CELLS = 250_000  # less sea or no data, where the window cuts it, may prove to be a void


def cut_cells(heights: np.ndarray, grid: WindowGrid, margins: Margins, progress: Progress) -> np.ndarray:
    """The sorted land cells beside what the window does not show: its edge, and the small gaps that this edge cuts."""
    edge, real_edge = grid.edges()
    cut = [edge]
    if (heights.take(edge) == np.inf).any():
        gaps = patches_of(heights.shape, lambda block: heights[block] == np.inf, progress)
        unknown = _touched(gaps, edge) & ~_touched(gaps, real_edge) & (gaps.sizes < _SURELY_OUTSIDE_CELLS)
        cut.append(with_neighbours(gaps.cells(unknown), grid.cols))
    if is_among(edge, margins.voids).any():
        voids = patches_among(margins.voids, grid.cols)
        cut.append(voids.cells(_touched(voids, edge)))
    cells = distinct(np.concatenate(cut))
    return cells[heights.take(cells) < np.inf]


def unsure_cells(heights: np.ndarray, directions: np.ndarray, cut: np.ndarray, progress: Progress) -> np.ndarray:
    """The sorted cells of the `cut`, and of the flats that reach it, with their ways out. No flat is drained yet."""
    near = with_neighbours(cut, heights.shape[1])
    steps, marks = offsets(heights.shape[1])[:8, None], np.zeros(heights.size, dtype=bool)
    found = [cells := distinct(np.r_[cut, near[directions.take(near) == FLAT]])]
    while cells.size:
        progress.check()
        marks[cells] = True
        flat = cells[directions.take(cells) == FLAT]
        around = flat + steps
        found.append(cells := distinct(around[(heights.take(around) == heights.take(flat)) & ~marks.take(around)]))
    return np.sort(np.concatenate(found))


def pits_of(directions: np.ndarray, progress: Progress) -> Patches:
    """The floors of the depressions that have several cells, once the open flats are drained."""

    def is_floor(block: Block) -> np.ndarray:
        flat = (directions[framed(block)] == FLAT).view(np.uint8)
        across = flat[:, :-2] + flat[:, 1:-1] + flat[:, 2:]
        return (across[:-2] + across[1:-1] + across[2:]) * flat[1:-1, 1:-1] > 1

    return patches_of(directions.shape, is_floor, progress)


def cells_below(directions: np.ndarray, seeds: np.ndarray, pits: Patches, progress: Progress) -> np.ndarray:
    """The sorted land cells at and below some. A pit's floor drains to its spill, so one that they cross is all in."""
    steps, marks = offsets(directions.shape[1]), np.zeros(directions.size, dtype=bool)
    found = [cells := seeds[directions.take(seeds) != OUTSIDE]]
    marks[cells] = True
    while cells.size:
        progress.check()
        ways = np.empty((_STRIDE if cells.size < _FEW else 1, cells.size), dtype=np.intp)
        for way in ways:
            cells = np.add(cells, steps.take(directions.take(cells)), out=way)
        is_new = ~marks.take(ways)
        found.append(ways[is_new])
        marks[found[-1]] = True
        cells = distinct(cells[is_new[-1]])
    cells = np.concatenate(found)
    return distinct(np.r_[cells, pits.cells(_touched(pits, np.sort(cells)))])


def _touched(patches: Patches, cells: np.ndarray) -> np.ndarray:
    """By number, whether a patch holds one of some cells."""
    result = np.zeros(patches.count + 1, dtype=bool)
    result[patches.at(cells)] = True
    result[0] = False
    return result


def with_neighbours(cells: np.ndarray, width: int) -> np.ndarray:
    """Some cells inside the frame and those that touch them, sorted."""
    return distinct(distinct(cells[:, None] + np.array([-1, 0, 1]))[:, None] + np.array([-width, 0, width]))
