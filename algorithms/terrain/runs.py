"""Connected patches of cells, held as runs along the rows. The cost follows their outlines, not their areas."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ..core.progress import Progress
from .cells import BLOCK_CELLS, Block, in_threads, strips


@dataclass(frozen=True, eq=False)
class Patches:
    """8-connected patches, numbered from 1. A `wanted` has a truth value for each number, and one for 0."""

    starts: np.ndarray  # the sorted first cells of the runs
    stops: np.ndarray  # the cell after each run
    numbers: np.ndarray  # each run's patch
    count: int

    @property
    def sizes(self) -> np.ndarray:
        """The cells of each patch, by number."""
        return np.bincount(self.numbers, self.stops - self.starts, self.count + 1).astype(np.intp)

    def at(self, cells: np.ndarray) -> np.ndarray:
        """The patch of each of some cells, or 0."""
        if not self.count:
            return np.zeros(cells.shape, dtype=np.int32)
        run = np.searchsorted(self.starts, cells, side="right") - 1
        return np.where((run >= 0) & (cells < self.stops[run]), self.numbers[run], 0)

    def cells(self, wanted: np.ndarray) -> np.ndarray:
        """The sorted cells of some patches."""
        kept = wanted.take(self.numbers)
        return ranges(self.starts[kept], self.stops[kept])

    def fill(self, array: np.ndarray, wanted: np.ndarray, value: float) -> None:
        """Set the cells of some patches in a framed array."""
        kept, flat = wanted.take(self.numbers), array.reshape(-1)
        long = self.stops - self.starts > 64
        for start, stop in zip(self.starts[kept & long].tolist(), self.stops[kept & long].tolist()):
            flat[start:stop] = value
        starts, stops = self.starts[kept & ~long], self.stops[kept & ~long]
        for first in range(0, starts.size, BLOCK_CELLS):
            flat[ranges(starts[first : first + BLOCK_CELLS], stops[first : first + BLOCK_CELLS])] = value


def patches_of(shape: tuple[int, ...], is_member: Callable[[Block], np.ndarray], progress: Progress) -> Patches:
    """The patches inside the frame of a grid, whose members are asked for strip by strip."""

    def ends(block: Block) -> np.ndarray:
        members = is_member(block)
        if not members.any():
            return np.zeros(0, dtype=np.intp)
        rows = np.zeros((len(members), shape[1]), dtype=bool)
        rows[:, 1:-1] = members
        return run_ends(rows) + block[0].start * shape[1]

    return joined_runs(np.concatenate(in_threads(ends, strips(shape, blocks=8), progress)), shape[1])


def run_ends(members: np.ndarray) -> np.ndarray:
    """The start and the stop of each run in turn, in whole rows whose first and last cells are no members."""
    flat = members.reshape(-1)
    return np.flatnonzero(flat[1:] != flat[:-1]) + 1


def joined_runs(ends: np.ndarray, width: int) -> Patches:
    """The patches that some `run_ends` make."""
    starts, stops = ends[::2].copy(), ends[1::2].copy()
    if not starts.size:
        return Patches(starts, stops, np.zeros(0, dtype=np.int32), 0)
    first, last = np.searchsorted(stops, starts - width), np.searchsorted(starts, stops - width, side="right")
    above = ranges(first, last)  # the runs of the row above that each one touches
    links = sparse.csr_matrix((np.ones(above.size), above, np.r_[0, np.cumsum(last - first)]), (starts.size,) * 2)
    count, numbers = csgraph.connected_components(links, directed=False)
    return Patches(starts, stops, numbers + 1, int(count))


def ranges(starts: np.ndarray, stops: np.ndarray) -> np.ndarray:
    """The integers of several ranges, end to end."""
    sizes = stops - starts
    result = np.repeat(stops - np.cumsum(sizes), sizes)
    result += np.arange(result.size)
    return result
