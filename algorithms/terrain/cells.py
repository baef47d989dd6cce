"""Direction codes, and the blocks and threads that whole-grid passes run on.

Every array of the engine has a one-cell frame of `OUTSIDE` cells around the data, so that
each land cell has eight neighbours. A cell is named by its index in the flattened array.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from ..core.progress import Progress

STEPS = ((0, 1), (1, 1), (1, 0), (1, -1), (0, -1), (-1, -1), (-1, 0), (-1, 1))
"""(row, column) of directions 0 to 7: east, then clockwise. ``code ^ 4`` is the opposite one."""

EXIT = 8  # land whose water leaves the data
COAST = 9  # land whose water enters the sea
CUT = 10  # land on the edge of a window, beyond which the data goes on
FLAT = 11  # land with no way down yet; none remains once routed
OUTSIDE = 12  # no land: its height is infinite

DIAGONALS_FIRST = np.array([1, 3, 5, 7, 0, 2, 4, 6], dtype=np.uint8)

TOWARDS_CENTRE = np.arange(8, dtype=np.uint8) ^ 4  # the code by which each neighbour would drain into a cell
NO_CELLS = np.zeros(0, dtype=np.intp)

Block = tuple[slice, slice]
BLOCK_CELLS = 1 << 17  # a few arrays of this size stay in the processor's cache
BAND_CELLS = 1 << 21
_MOST_BAND_CELLS = 1 << 24
_MAX_THREADS = 4  # numpy's calls on one block are short: more threads only queue for the interpreter

Item = TypeVar("Item")
Result = TypeVar("Result")


def offsets(width: int) -> np.ndarray:
    """By code, what to add to a cell's index to reach its receiver; 0 where it has none."""
    return np.array([row * width + col for row, col in STEPS] + [0] * 8, dtype=np.intp)


def strips(shape: tuple[int, ...], blocks: int = 1) -> list[Block]:
    """Full-width blocks that cover the inside of the frame, each of so many times `BLOCK_CELLS`."""
    rows, cols = shape[0] - 1, shape[1] - 1
    height = max(blocks * BLOCK_CELLS // cols, 1)
    return [(slice(row, min(row + height, rows)), slice(1, cols)) for row in range(1, rows, height)]


def bands(shape: tuple[int, ...]) -> list[slice]:
    """The rows of the full-width tiles that are routed apart, and then joined through their edges.

    On a wide grid they are taller, so that their edges stay a small share of it.
    """
    rows, cols = shape[0] - 2, shape[1]
    size = min(max(BAND_CELLS, cols * cols // 128), _MOST_BAND_CELLS)
    count = -(-2 * rows * cols // size)
    count = min(count if count < 2 else -(-count // 4) * 2, rows)  # an even number keeps two threads busy
    return [slice(1 + rows * place // count, 1 + rows * (place + 1) // count) for place in range(count)]


def spans(shape: tuple[int, ...]) -> list[slice]:
    """Runs of the flattened array that cover the inside of the frame, and the frame's sides."""
    first, last = shape[1] + 1, (shape[0] - 1) * shape[1] - 1
    size = max(2 * BLOCK_CELLS, 4 * shape[1])
    return [slice(start, min(start + size, last)) for start in range(first, last, size)]


def framed(block: Block) -> Block:
    """A block with one more cell all round."""
    rows, cols = block
    return slice(rows.start - 1, rows.stop + 1), slice(cols.start - 1, cols.stop + 1)


def to_global(local: np.ndarray, block: Block, width: int) -> np.ndarray:
    """Indices in the whole array of indices in a flattened block."""
    rows, cols = block
    block_width = cols.stop - cols.start
    return local + local // block_width * (width - block_width) + (rows.start * width + cols.start)


def neighbour_bits(mask: np.ndarray, span: slice) -> np.ndarray:
    """One byte per cell of a span, whose bit k is the `mask` of its neighbour in direction k."""
    flat = mask.reshape(-1)
    return _packed([flat[span.start + step : span.stop + step] for step in offsets(mask.shape[1])[:8].tolist()])


def pair_bits(values: np.ndarray, span: slice, compare: np.ufunc) -> np.ndarray:
    """One byte per cell of a span, whose bit k compares it with its neighbour in direction k, the later cell first."""
    flat, steps = values.reshape(-1), offsets(values.shape[1])[:4].tolist()
    pairs = [compare(flat[span.start : span.stop + step], flat[span.start - step : span.stop]) for step in steps]
    return _packed([each[step:] for each, step in zip(pairs, steps)] + [e[:-step] for e, step in zip(pairs, steps)])


def _packed(masks: list[np.ndarray]) -> np.ndarray:
    bits = masks[-1].view(np.uint8).copy()
    for mask in masks[-2::-1]:
        bits += bits
        bits += mask.view(np.uint8)
    return bits


def any_neighbour(mask: np.ndarray) -> np.ndarray:
    """For the inside of a framed block, whether a cell or one of its neighbours is set."""
    across = mask[:, :-2] | mask[:, 1:-1] | mask[:, 2:]
    return across[:-2] | across[1:-1] | across[2:]


def distinct(values: np.ndarray) -> np.ndarray:
    """The sorted distinct values; `numpy.unique` is several times slower on some releases."""
    ordered = np.sort(values, axis=None)
    return ordered[np.r_[True, ordered[1:] != ordered[:-1]]] if ordered.size else ordered


def is_among(cells: np.ndarray | int, ordered: np.ndarray) -> np.ndarray:
    """Whether each of some cells is one of those of a sorted array."""
    if not ordered.size:
        return np.zeros(np.shape(cells), dtype=bool)
    return ordered.take(np.searchsorted(ordered, cells), mode="clip") == cells


def thread_count() -> int:
    """How many items `in_threads` works on at once."""
    return min(len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1, _MAX_THREADS)


def in_threads(work: Callable[[Item], Result], items: Sequence[Item], progress: Progress) -> list[Result]:
    """Apply `work` to each item on threads, and return the results in order."""
    results = []
    if len(items) == 1:
        results.append(work(items[0]))
        progress.at(1)
        return results
    pool = ThreadPoolExecutor(thread_count())
    try:
        every = max(len(items) // 64, 1)
        for count, result in enumerate(pool.map(work, items), 1):
            results.append(result)
            if count % every == 0:
                progress.at(count / len(items))
            else:
                progress.check()
    finally:
        pool.shutdown(cancel_futures=True)
    return results
