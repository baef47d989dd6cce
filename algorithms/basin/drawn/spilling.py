"""Join the parts of an outline that drain apart, over their lowest passes.

The engine's search for passes does not serve: it counts on water that follows the steepest descent.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ...core.progress import Progress
from ...terrain.cells import EXIT, OUTSIDE, offsets


def spill_to(outlet: int, directions: np.ndarray, heights: np.ndarray, progress: Progress) -> None:
    """Leave one `EXIT`, the outlet. The land is in one piece; only the path from each other exit to its pass turns."""
    steps, codes = offsets(directions.shape[1]), directions.reshape(-1)
    cells = np.flatnonzero(codes != OUTSIDE)
    parts = _parts(codes, cells, steps, progress)
    count = int(parts.max()) + 1
    passes = []
    for code in range(4):
        beyond = parts.take(cells + steps[code])
        own = cells[(beyond >= 0) & (beyond != parts.take(cells))]
        passes.append(np.column_stack([own, own + steps[code], np.full(own.size, code)]))
    found = np.vstack(passes)
    found = found[np.argsort(heights.take(found[:, :2]).max(axis=1), kind="stable")]
    pairs = np.sort(parts.take(found[:, :2]), axis=1).astype(np.int64)
    lowest = np.unique(pairs @ (count, 1), return_index=True)[1]
    progress.check()
    tree = csgraph.minimum_spanning_tree(sparse.csr_matrix((lowest + 1.0, tuple(pairs[lowest].T)), (count, count)))
    below = csgraph.breadth_first_order(tree, parts[outlet], directed=False)[1]
    here, there, code = found[tree.data.astype(np.intp) - 1].T
    forward = below.take(parts.take(here)) == parts.take(there)
    turning, new = np.where(forward, here, there), np.where(forward, code, code ^ 4)
    while turning.size:
        old = codes.take(turning)
        codes[turning] = new
        turning, new = (turning + steps.take(old))[old < EXIT], old[old < EXIT] ^ 4


def _parts(codes: np.ndarray, cells: np.ndarray, steps: np.ndarray, progress: Progress) -> np.ndarray:
    """For every cell of the grid, the number of its exit, or -1 outside the land."""
    parts = np.full(codes.size, -1, dtype=np.int32)
    parts[cells] = np.arange(cells.size)
    ends = parts.take(cells + steps.take(codes.take(cells)))
    while not np.array_equal(ends, further := ends.take(ends)):
        progress.check()
        ends = further
    parts[cells] = (np.cumsum(codes.take(cells) == EXIT) - 1).take(ends)
    return parts
