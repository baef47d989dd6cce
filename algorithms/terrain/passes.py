"""The passes over which pit basins can spill into each other.

Only saddles are kept (ours). If a cell's lower neighbours touch one another, they are already
joined below that cell, and no lowest route needs it as a pass. This leaves about a tenth of the
pairs of cells along the divides.
"""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

import numpy as np

from .cells import EXIT, FLAT, OUTSIDE, offsets, pair_bits, spans

LAST_OF_ITS_HEIGHT = np.uint64(0xFFFF)  # the bits of a rank that settle ties


class Passes(NamedTuple):
    """Each pass is a step from a cell to a neighbour that is no higher, or out of the data."""

    cell: np.ndarray
    code: np.ndarray
    rank: np.ndarray  # unsigned, in the order of the passes' heights, then of their steepness
    here: np.ndarray  # the cell's pit basin
    there: np.ndarray  # the neighbour's

    def take(self, places: np.ndarray) -> Passes:
        """Some of them."""
        return Passes(*(column.take(places) for column in self))


def find_passes(heights: np.ndarray, directions: np.ndarray, labels: np.ndarray, rim: np.ndarray) -> Passes:
    """The saddles between pit basins in the order of their cells, then a way out at each cell of the data's `rim`."""
    steps, codes = offsets(heights.shape[1]), directions.reshape(-1)
    beyond_saddle = _beyond_saddle()
    parts = []
    for span in spans(heights.shape):
        # Equal heights are ordered by index: codes 4 to 7 point to earlier cells.
        lower = pair_bits(heights, span, np.less) ^ np.uint8(0xF0)
        foreign = pair_bits(labels, span, np.not_equal)
        foreign &= beyond_saddle.take(codes[span].astype(np.uint16) * np.uint16(256) + lower, mode="wrap")
        local = np.flatnonzero(foreign != 0)
        found = np.flatnonzero(np.unpackbits(foreign.take(local), bitorder="little").view(bool))
        cell, code = local.take(found >> 3) + span.start, found & 7
        other = cell + steps.take(code)
        top = heights.take(cell)
        rank = _rank(top, top - heights.take(other))
        parts.append(Passes(cell, code.astype(np.uint8), rank, labels.take(cell), labels.take(other)))
    rim = rim[labels.take(rim) > 0]
    rank = _rank(heights.take(rim), np.zeros(rim.size, np.float32)) + np.uint64(1)  # at a tie, water stays inside
    parts.append(Passes(rim, np.full(rim.size, EXIT, np.uint8), rank, labels.take(rim), np.zeros(rim.size, np.int32)))
    return joined(parts)


def joined(parts: list[Passes]) -> Passes:
    """End to end."""
    return Passes(*(np.concatenate(column) for column in zip(*parts)))


def _rank(height: np.ndarray, drop: np.ndarray) -> np.ndarray:
    """32 bits that sort like the height, then 16 that put the larger drop first."""
    bits = (height + np.float32(0)).view(np.int32)  # adding 0 turns -0 into 0
    ordered = (bits ^ ((bits >> 31) | np.int32(-(2**31)))).view(np.uint32)
    gentleness = 0x7FFF - (np.abs(drop).view(np.uint32) >> 16)
    return (ordered.astype(np.uint64) << np.uint64(16)) | gentleness


@cache
def _beyond_saddle() -> np.ndarray:
    """By direction code and set of lower neighbours, those that do not touch the receiver's group."""
    table = np.zeros((OUTSIDE + 1, 256), dtype=np.uint8)
    for code in range(FLAT):
        for lower in range(256):
            rest, reached = lower, [code]
            while reached:
                k = reached.pop()
                if rest >> k & 1:
                    rest ^= 1 << k
                    reached += [(k + turn) % 8 for turn in ((1, -1) if k % 2 else (1, -1, 2, -2))]
            table[code, lower] = rest
    return table.reshape(-1)
