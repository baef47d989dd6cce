"""Find the cells that lack a height within the land, and give them one. The rules are ours; see docs/terrain.md."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..core.progress import Progress
from .cells import Block, any_neighbour, distinct, framed, in_threads, offsets, strips, to_global
from .runs import Patches, joined_runs, patches_of, ranges

_GAP_M, _GAP_CELLS = 300.0, (8, 600)  # the widest seam or river that is bridged
_BANKS_PER_MOUTH = 8  # a shallower notch is part of the outline
_LEAST_BANK_CELLS = 20
_LARGEST_VOID_KM2 = 2000.0  # more is a missing tile


def beside(heights: np.ndarray, is_other: Callable[[np.ndarray], np.ndarray], progress: Progress) -> np.ndarray:
    """The sorted cells that have a height and touch one of the others, which a test of heights tells."""

    def find(block: Block) -> np.ndarray:
        other = is_other(heights[framed(block)])
        if not other.any():
            return np.zeros(0, dtype=np.intp)
        cells = to_global(np.flatnonzero(any_neighbour(other) & ~other[1:-1, 1:-1]), block, heights.shape[1])
        return cells[heights.take(cells) < np.inf]

    return np.concatenate(in_threads(find, strips(heights.shape, blocks=4), progress))


def high_shore_m(cell_m: float) -> float:
    """The height above which a cell beside the water is no beach."""
    return 10 + cell_m / 6


def erase_zero_fill(heights: np.ndarray, cell_m: float, progress: Progress) -> None:
    """Turn into no data the zeros that only high ground surrounds, as merging and clipping leave them."""
    banks = beside(heights, lambda z: z == 0, progress.part(0, 0.5))
    high = heights.take(banks) > high_shore_m(cell_m)
    if not high.any():
        return
    zeros = patches_of(heights.shape, lambda block: heights[block] == 0, progress.part(0.5, 1))
    is_fill = np.arange(zeros.count + 1) > 0
    around = (banks[~high, None] + offsets(heights.shape[1])[:8]).reshape(-1)
    is_fill[zeros.at(around[heights.take(around) == 0])] = False
    seams = _gaps(heights, banks[high], 0, _GAP_CELLS[0])  # such a seam may run on down to the sea
    zeros.fill(heights, is_fill, np.inf)
    heights.put(_long_and_narrow(heights, seams, lambda z: z == 0), np.inf)


def find_voids(heights: np.ndarray, rim: np.ndarray, cell_m: float, progress: Progress) -> np.ndarray:
    """The sorted cells of no data that land encloses, or all but encloses. `rim` is the land beside no data."""
    rows, cols = heights.shape
    if rim.size == 2 * (rows + cols) - 12 and _on_edge(rim, heights.shape).all():
        return rim[:0]
    widest = int(np.clip(_GAP_M / cell_m, *_GAP_CELLS))
    narrow = _long_and_narrow(heights, _gaps(heights, rim, np.inf, widest), np.isinf)
    heights.put(narrow, np.nan)  # what lies behind them is then enclosed
    patches = patches_of(heights.shape, lambda block: heights[block] == np.inf, progress)
    heights.put(narrow, np.inf)
    enclosed = patches.sizes * (cell_m**2 / 1e6) < _LARGEST_VOID_KM2
    enclosed[patches.numbers[_on_edge(patches.starts, heights.shape) | _on_edge(patches.stops - 1, heights.shape)]] = 0
    return np.sort(np.r_[narrow, patches.cells(enclosed)])


def bridge(heights: np.ndarray, voids: np.ndarray, progress: Progress) -> None:
    """From the edge inwards, give each void cell its lowest neighbour's height: no dam is made."""
    steps = offsets(heights.shape[1])[:8]
    heights.put(voids, np.nan)  # tells them from the outside
    ring = voids
    while ring.size:
        progress.check()
        lowest = np.full(ring.size, np.inf, dtype=heights.dtype)
        for step in steps:
            np.fmin(lowest, heights.take(ring + step), out=lowest)
        ring, lowest = ring[lowest < np.inf], lowest[lowest < np.inf]
        heights.put(ring, lowest)
        around = (ring[:, None] + steps).reshape(-1)
        ring = distinct(around[np.isnan(heights.take(around))])


def patches_among(cells: np.ndarray, width: int) -> Patches:
    """The patches that some sorted cells make."""
    breaks = np.flatnonzero(np.diff(cells) != 1)
    ends = np.column_stack([np.r_[cells[:1], cells[breaks + 1]], np.r_[cells[breaks], cells[-1:]] + 1])
    return joined_runs(ends.reshape(-1), width)


def _on_edge(cells: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    rows, cols = np.divmod(cells, shape[1])
    return (rows == 1) | (rows == shape[0] - 2) | (cols == 1) | (cols == shape[1] - 2)


def _gaps(heights: np.ndarray, banks: np.ndarray, value: float, widest: int) -> np.ndarray:
    """The sorted cells of a value that lie between two `banks` at most so far apart, along a row or a column."""
    width = heights.shape[1]
    found = []
    for step, order in ((1, banks), (width, banks[np.argsort(banks % width, kind="stable")])):
        first, last = order[:-1], order[1:]
        in_line = first // width == last // width if step == 1 else first % width == last % width
        sizes = (last - first) // step - 1
        pairs = np.flatnonzero(in_line & (sizes > 0) & (sizes <= widest))
        pairs = pairs[heights.take(first[pairs] + step) == value]
        along = ranges(np.ones(pairs.size, dtype=np.intp), sizes[pairs] + 1)
        found.append(np.repeat(first[pairs], sizes[pairs]) + step * along)
    cells = distinct(np.concatenate(found))
    return cells[heights.take(cells) == value]


def _long_and_narrow(heights: np.ndarray, gaps: np.ndarray, is_open: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    """Those of some sorted cells whose patch has long banks, and a narrow mouth on heights that are open."""
    patches = patches_among(gaps, heights.shape[1])
    numbers = patches.at(gaps)
    banks, mouths = np.zeros((2, patches.count + 1))
    for step in offsets(heights.shape[1])[:8:2]:
        opens = is_open(heights.take(gaps + step))
        banks += np.bincount(numbers[~opens], minlength=banks.size)
        mouths += np.bincount(numbers[opens & (patches.at(gaps + step) == 0)], minlength=banks.size)
    return gaps[(banks >= np.maximum(_BANKS_PER_MOUTH * mouths, _LEAST_BANK_CELLS))[numbers]]
