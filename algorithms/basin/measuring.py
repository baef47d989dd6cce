"""Trace and describe the basins of many outlets, a batch at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from ..core.flags import Flag
from ..core.progress import Progress
from ..terrain import flags
from ..terrain.drainage import Drainage
from ..terrain.low_ground import low_ground
from ..terrain.nested import Footprint, nests
from ..terrain.outline import Outline
from ..terrain.truncation import edge_noise_m, open_sides
from .descriptors import Descriptors, Survey
from .sampling import sample_cells

_BATCH = 128
_CELLS_PER_SEARCH = 300_000  # marking so many costs as much as the search around one basin


class Traced(NamedTuple):
    """What is kept of a basin's footprint."""

    outline: Outline
    samples: np.ndarray
    sides: np.ndarray  # see `open_sides`
    flags: list[Flag]


def measure(
    drainage: Drainage,
    outlets: Sequence[int],
    data_flags: Callable[[Drainage, Footprint], list[Flag]],
    progress: Progress,
) -> Iterator[tuple[int, Traced, Descriptors]]:
    """Each of some sorted, distinct cells with its basin, in no set order. `progress` is only checked."""
    ground = None
    if len(outlets) > 1 + drainage.directions.size / _CELLS_PER_SEARCH:
        ground = low_ground(drainage, edge_noise_m(drainage.grid.cell_m), progress)

    def trace(basin: Footprint) -> Traced:
        progress.check()
        sides = open_sides(drainage, basin, ground)
        raised = [flags.TRUNCATED()] if len(sides) else []
        return Traced(
            Outline(basin.mask, basin.block), sample_cells(basin), sides, raised + data_flags(drainage, basin)
        )

    for nest in nests(drainage, np.array(outlets, dtype=np.intp), progress) if outlets else ():
        survey, footprints = Survey(drainage, nest, progress), nest.footprints(drainage.grid.cols)
        cells = nest.cells[nest.starts[:-1]].tolist()
        for first in range(0, len(cells), _BATCH):
            batch = list(map(trace, islice(footprints, _BATCH)))
            rings, samples = [each.outline.outer_ring() for each in batch], [each.samples for each in batch]
            yield from zip(cells[first:], batch, survey.describe(range(first, first + len(batch)), rings, samples))
