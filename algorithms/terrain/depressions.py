"""Lead the water out of every depression, along its valley.

The minimum spanning tree of the passes between pit basins gives each pit its spill
(Cordonnier, Bovy and Braun, 2019). Raw directions are kept, and only the path from each pit to
its pass is reversed, so rivers follow the ground under a filled area instead of crossing it.

Each band of rows settles the pits that nothing beyond it can affect. It hands on the part of its tree that links its
edges, and those parts are joined into one small graph (after Barnes, 2016). The result does not depend on the bands.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ..core.progress import Progress
from .cells import EXIT, FLAT, NO_CELLS, bands, in_threads, is_among, offsets
from .flats import spread
from .passes import LAST_OF_ITS_HEIGHT, Passes, find_passes, joined
from .pits import label_pit_basins
from .spanning import spanning_tree

_PATHS_AT_ONCE = 1 << 18  # on disk, more would keep a cancellation waiting


class _Left(NamedTuple):
    """What a band leaves to the whole. Its basins are numbered anew, 0 staying the way out."""

    passes: Passes
    basins: int
    edges: np.ndarray  # the basins of the row above, the first row, the last row and the row below; -1 if none matters
    cut: np.ndarray  # the basins of its `CUT` cells


def drain_depressions(
    heights: np.ndarray, directions: np.ndarray, rim: np.ndarray, progress: Progress, unsure: np.ndarray = NO_CELLS
) -> np.ndarray:
    """Change `directions` so that every cell drains by its lowest route.

    In a window, `unsure` are the sorted cells whose directions depend on what lies beyond it. Return the cells on
    both sides of each pass that water would take, if it were held back beyond some of the `CUT` cells.
    """
    width, rows = directions.shape[1], bands(directions.shape)
    quiet = replace(progress, report=None)
    each = quiet if len(rows) > 1 else progress.part(0, 0.9)
    left = in_threads(lambda own: _in_band(heights, directions, own, rim, unsure, each), rows, progress.part(0, 0.9))
    passes, count, cut = _join(left, rows, directions, quiet)
    del left
    drained = np.arange(count, dtype=np.int32)
    drained[cut] = 0
    here, there = drained.take(passes.here), drained.take(passes.there)
    tree = spanning_tree(passes.rank, here, there, count, progress.part(0.92, 0.97))
    spare = NO_CELLS
    if cut.size:
        spare = np.setdiff1d(spanning_tree(passes.rank, passes.here, passes.there, count, quiet), tree)
    spills = passes._replace(here=here, there=there).take(tree)
    below = _downstream(spills, count, np.zeros(1, dtype=np.intp), quiet)
    progress.at(0.98)
    _spill(directions, spills, below.take(spills.here) == spills.there, quiet)
    progress.at(1)
    cells = passes.cell.take(spare)
    return np.r_[cells, cells + offsets(width).take(passes.code.take(spare))]


def _in_band(
    heights: np.ndarray, directions: np.ndarray, rows: slice, rim: np.ndarray, unsure: np.ndarray, progress: Progress
) -> _Left:
    """No cell of the band's first or last row is changed, so its neighbours may work at the same time."""
    width = directions.shape[1]
    framed, origin = slice(rows.start - 1, rows.stop + 1), (rows.start - 1) * width
    codes = directions[framed]
    labels, pits, count = label_pit_basins(codes)
    progress.at(0.4)
    rim = rim[slice(*np.searchsorted(rim, [rows.start * width, rows.stop * width]))] - origin
    passes = find_passes(heights[framed], codes, labels, rim)
    edges = labels[[0, 1, -2, -1]]
    del labels
    if unsure.size:
        passes.rank[is_among(passes.cell + origin, unsure)] |= LAST_OF_ITS_HEIGHT
    tree = passes.take(np.sort(spanning_tree(passes.rank, passes.here, passes.there, count, progress.part(0.6, 0.9))))
    del passes

    kept = np.zeros(count + 1, dtype=bool)
    kept[[0, count]] = kept[edges[1:3]] = kept[pits + 1 + 2 * width :] = True
    for ends in (tree.here, tree.there):
        kept[ends[ends > pits]] = True
    below = _downstream(tree, count, np.flatnonzero(kept[:count]), progress)
    forward = below.take(tree.here) == tree.there
    linking = ~forward & (below.take(tree.there) != tree.here)
    reached = np.r_[tree.here[linking], tree.there[linking]]
    while (reached := reached[~kept.take(reached)]).size:
        kept[reached] = True
        reached = below.take(reached)
    shared = kept.take(tree.here) & kept.take(tree.there)
    own = np.flatnonzero(~shared)
    _spill(codes, tree.take(own), forward.take(own), progress)

    numbers = np.where(kept, np.cumsum(kept, dtype=np.int32) - 1, -1)
    cell, code, rank, here, there = tree.take(np.flatnonzero(shared))
    passes = Passes(cell + origin, code, rank, numbers.take(here), numbers.take(there))
    return _Left(passes, int(numbers[count]), numbers.take(edges), numbers[pits + 1 + 2 * width : count])


def _join(
    left: list[_Left], rows: list[slice], directions: np.ndarray, progress: Progress
) -> tuple[Passes, int, np.ndarray]:
    """The passes between the basins of the whole grid, the number of those basins, and those of the `CUT` cells."""
    first = np.cumsum([0] + [each.basins for each in left]).astype(np.int32)
    same = [np.array([first[:-1], np.zeros_like(first[:-1])])]
    for place in range(1, len(left)):
        progress.check()
        (_, _, last, beyond), (before, top, _, _) = left[place - 1].edges, left[place].edges
        pairs = [np.array([last, before])[:, before >= 0], np.array([beyond, top])[:, beyond >= 0]]
        upper, lower = directions[rows[place].start - 1 : rows[place].start + 1] == FLAT
        for shift in (-1, 0, 1):  # a pit that lies across the seam
            cols = np.flatnonzero(upper & np.roll(lower, shift))
            pairs.append(np.array([last[cols], top[cols - shift]]))
        same.append(np.hstack(pairs) + first[place - 1 : place + 1, None])
    one, other = np.hstack(same)
    count, basin = csgraph.connected_components(_graph(one, other, int(first[-1])), directed=False)
    parts, cut = [], []
    for each, start in zip(left, first.tolist()):
        progress.check()
        own = basin[start:]
        parts.append(each.passes._replace(here=own.take(each.passes.here), there=own.take(each.passes.there)))
        cut.append(own.take(each.cut))
    passes = joined(parts)
    progress.check()
    return passes, int(count), np.concatenate(cut)


def _graph(here: np.ndarray, there: np.ndarray, count: int) -> sparse.csr_matrix:
    return sparse.csr_matrix((np.ones(here.size), (here, there)), shape=(count, count))


def _downstream(tree: Passes, count: int, roots: np.ndarray, progress: Progress) -> np.ndarray:
    """The next basin on each one's way to the nearest of the `roots`; `count` for those."""
    graph = _graph(np.r_[tree.here, np.full(roots.size, count)], np.r_[tree.there, roots], count + 1)
    progress.check()
    return csgraph.breadth_first_order(graph, count, directed=False)[1]


def _spill(directions: np.ndarray, passes: Passes, forward: np.ndarray, progress: Progress) -> None:
    """Send water over some passes, from their cells if `forward`, and turn back the path from each to its pit."""
    codes, steps = directions.reshape(-1), offsets(directions.shape[1])
    starts = np.where(forward, passes.cell, passes.cell + steps.take(passes.code))
    over = np.where(forward, passes.code, passes.code ^ 4)
    bottoms = [NO_CELLS]
    for first in range(0, starts.size, _PATHS_AT_ONCE):  # each path stays in its own basin
        cells, new = starts[first : first + _PATHS_AT_ONCE], over[first : first + _PATHS_AT_ONCE]
        while cells.size:
            progress.check()
            old = codes.take(cells)
            codes[cells] = new
            bottoms.append(cells[old == FLAT])
            going = np.flatnonzero(old < EXIT)
            old = old.take(going)
            cells, new = cells.take(going) + steps.take(old), old ^ 4
    spread(directions, np.sort(np.concatenate(bottoms)), progress)
