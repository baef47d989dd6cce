"""Trace and describe the basins of many outlets, a batch at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from ..core.flags import Flag
from ..core.progress import Progress
from ..terrain import flags
from ..terrain.drainage import Drainage
from ..terrain.footprints import Footprint, Footprints
from ..terrain.low_ground import low_ground
from ..terrain.outline import Outline
from ..terrain.pieces import pieces
from ..terrain.tree import Tree, trees
from ..terrain.truncation import edge_noise_m, open_sides
from .descriptors import Descriptors, Shape, describe_all, shape_of
from .paths import Path, longest_paths
from .survey import Sums, Survey

_BATCH = 128
_CELLS_PER_SEARCH = 300_000  # marking so many as low ground costs as much as the search around one basin
_CELLS_PER_BASIN = 20_000  # walking so many costs as much as the rest of one basin, which paces the progress


class Traced(NamedTuple):
    """What is kept of a basin's footprint."""

    outlet: int
    outline: Outline
    sides: np.ndarray  # see `open_sides`
    flags: list[Flag]


def measure(
    drainage: Drainage,
    outlets: Sequence[int],
    data_flags: Callable[[Drainage, Footprint], list[Flag]],
    progress: Progress,
) -> Iterator[tuple[Traced, Descriptors]]:
    """The basin of each of some sorted, distinct cells, in no set order."""
    quiet, ground = replace(progress, report=None), None
    if len(outlets) > 1 + drainage.directions.size / _CELLS_PER_SEARCH:
        ground = low_ground(drainage, edge_noise_m(drainage.grid.cell_m), quiet)

    def trace(basin: Footprint, sums: Sums, path: Path) -> tuple[Traced, Shape]:
        progress.check()
        sides = open_sides(drainage, basin, ground)
        raised = [*([flags.TRUNCATED()] if len(sides) else []), *data_flags(drainage, basin)]
        progress.check()
        outline = Outline(basin.mask, basin.block)
        return Traced(basin.outlet, outline, sides, raised), shape_of(drainage, basin, sums, path, outline.outer_ring())

    found = list(trees(drainage, np.array(outlets, dtype=np.intp), quiet)) if outlets else []
    marks = np.cumsum([0, *(cost for tree in found for cost in _costs(tree))])
    marks = (marks / max(marks[-1], 1)).tolist()
    for tree, start, walked, end in zip(found, marks[::2], marks[1::2], marks[2::2]):
        survey, footprints = Survey(drainage, tree), Footprints(tree, drainage.grid.cols)
        for piece in pieces(drainage, tree, progress.part(start, walked)):
            survey.add(piece)
            footprints.add(piece)
        wanted = np.flatnonzero(tree.is_wanted).tolist()
        sums = [survey.sums[number] for number in wanted]
        paths = longest_paths(drainage, [tree.outlets[number] for number in wanted], [each.source for each in sums])
        traced = map(trace, footprints, sums, paths)
        for first in range(0, len(wanted), _BATCH):
            kept, shapes = zip(*islice(traced, _BATCH))
            for done, result in enumerate(zip(kept, describe_all(drainage.grid, shapes)), first):
                progress.at(walked + (end - walked) * done / len(wanted))
                yield result


def _costs(tree: Tree) -> tuple[float, float]:
    """Of walking its cells, and of the rest."""
    cells = sum(size for size, parent in zip(tree.sizes, tree.parents) if parent < 0)
    return cells, _CELLS_PER_BASIN * sum(tree.is_wanted)
