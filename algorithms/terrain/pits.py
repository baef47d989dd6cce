"""Give every cell of a band the number of the place where its water stops."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .cells import CUT, EXIT, FLAT, offsets
from .runs import joined_runs, ranges, run_ends

_CHUNK = 1 << 16  # whose work stays in the processor's cache
_DENSE_ROUNDS = 5  # after which nine paths in ten have ended


class Basins(NamedTuple):
    """0 is out of the land. Then come the pits, each cell of the rows above and below, and each `CUT` cell."""

    labels: np.ndarray
    pits: int
    basins: int


def label_pit_basins(directions: np.ndarray) -> Basins:
    """`directions` are those of a band, with the row above it and the row below."""
    width, codes, size = directions.shape[1], directions.reshape(-1), directions.size
    pits = joined_runs(run_ends(directions[1:-1] == FLAT) + width, width)
    open_ends = np.r_[:width, size - width : size, np.flatnonzero(directions[1:-1] == CUT) + width]
    count = pits.count + 1 + open_ends.size

    # Each cell points downstream. Past the cells, one place stands for each basin, and points to itself.
    ends = np.arange(size + count, dtype=np.int32)
    steps = np.where(np.arange(16) < EXIT, offsets(width), size).astype(np.int32)
    chunks = [slice(first, min(first + _CHUNK, size)) for first in range(0, size, _CHUNK)]
    for chunk in chunks:
        np.minimum(ends[chunk] + steps.take(codes[chunk], mode="wrap"), size, out=ends[chunk])
    ends[ranges(pits.starts, pits.stops)] = np.repeat(pits.numbers + size, pits.stops - pits.starts)
    ends[open_ends] = np.arange(pits.count + 1, count) + size
    for _ in range(_DENSE_ROUNDS):
        for chunk in chunks:
            ends[chunk] = ends.take(ends[chunk], mode="wrap")
        chunks.reverse()
    waiting = np.flatnonzero(ends < size)
    while waiting.size:
        ends[waiting] = further = ends.take(ends.take(waiting))
        waiting = waiting.compress(further < size)
    ends -= size
    return Basins(ends[:size].reshape(directions.shape), pits.count, count)
