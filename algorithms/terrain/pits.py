"""Give every cell of a band the number of the place where its water stops."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .cells import CUT, EXIT, FLAT, offsets
from .runs import joined_runs, ranges, run_ends

_DENSE_ROUNDS = 4  # after which nine paths in ten have ended


class Basins(NamedTuple):
    """0 is out of the land. Then come the pits, each cell of the rows above and below, and each `CUT` cell."""

    labels: np.ndarray
    pits: int
    basins: int


def label_pit_basins(directions: np.ndarray) -> Basins:
    """`directions` are those of a band, with the row above it and the row below."""
    width, codes = directions.shape[1], directions.reshape(-1)
    ends = offsets(width).take(codes)
    ends[:width] = ends[-width:] = 0
    ends += np.arange(ends.size)
    further = np.empty_like(ends)
    for _ in range(_DENSE_ROUNDS):
        ends, further = ends.take(ends, out=further, mode="wrap"), ends
    del further

    known = np.negative((codes < EXIT).view(np.int8)).astype(np.int32)
    pits = joined_runs(run_ends(directions[1:-1] == FLAT) + width, width)
    known[ranges(pits.starts, pits.stops)] = np.repeat(pits.numbers, pits.stops - pits.starts)
    open_ends = np.r_[:width, ends.size - width : ends.size, np.flatnonzero(directions[1:-1] == CUT) + width]
    count = pits.count + 1 + open_ends.size
    known[open_ends] = np.arange(pits.count + 1, count)

    labels = known.take(ends, mode="wrap")
    waiting = np.flatnonzero(labels < 0)
    while waiting.size:
        below = ends.take(waiting)
        labels[waiting] = found = labels.take(below)
        ends[waiting] = ends.take(below)
        waiting = waiting.compress(found < 0)
    return Basins(labels.reshape(directions.shape), pits.count, count)
