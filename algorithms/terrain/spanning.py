"""The minimum spanning tree of the passes between pit basins. Of two equal passes, the earlier one wins."""

from __future__ import annotations

import numpy as np

from ..core.progress import Progress


def spanning_tree(rank: np.ndarray, here: np.ndarray, there: np.ndarray, basins: int, progress: Progress) -> np.ndarray:
    """The passes of the minimum spanning tree, by Borůvka's rounds: each group of basins takes its lowest."""
    which = _sort(rank, progress.part(0, 0.5))[::-1]
    which = which.compress((here != there).take(which))
    here, there = here.take(which), there.take(which)
    chosen = [which[:0]]
    total = which.size
    while which.size:
        progress.at(1 - 0.5 * which.size / total)
        # The lowest pass comes last, and the last assignment stands.
        lowest = np.full((2, basins), -1, dtype=np.int32)
        index = np.arange(which.size, dtype=np.int32)
        lowest[0][here], lowest[1][there] = index, index
        best = lowest.max(axis=0)
        progress.check()
        own = np.arange(basins)
        group = np.where(best < 0, own, here.take(best) + there.take(best) - own)
        is_root = (group.take(group) == own) & (own <= group)
        group[is_root] = own[is_root]
        chosen.append(which.take(best[~is_root]))
        progress.check()
        while not np.array_equal(group, further := group.take(group)):
            group = further
            progress.check()
        group = (np.cumsum(is_root, dtype=np.int32) - 1).take(group)
        basins = int(np.count_nonzero(is_root))
        here, there = group.take(here), group.take(there)
        apart = np.flatnonzero(here != there)
        which, here, there = which.take(apart), here.take(apart), there.take(apart)
    return np.concatenate(chosen)


def _sort(rank: np.ndarray, progress: Progress) -> np.ndarray:
    """The stable order of 48-bit keys, 16 bits at a time: numpy sorts those in linear time."""
    order = np.arange(rank.size)
    for digit in range(3):
        keys = (rank >> np.uint64(16 * digit)).astype(np.uint16)
        if (keys != keys[:1]).any():
            order = order.take(np.argsort(keys.take(order), kind="stable"))
        progress.at((digit + 1) / 3)
    return order
