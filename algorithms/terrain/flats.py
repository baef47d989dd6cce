"""Drain flats towards their nearest way out. No height is changed."""

from __future__ import annotations

import numpy as np

from ..core.progress import Progress
from .cells import DIAGONALS_FIRST, FLAT, OUTSIDE, bands, in_threads, neighbour_bits, offsets, pair_bits, spans

_RINGS = 12  # a band drains so many rings of its flats alone, seeing as many rows beyond its edges
_FEW = 2000  # cells, whose neighbours are all looked at in one go
_BACK = DIAGONALS_FIRST ^ 4
_STRAIGHTEST = np.array(
    [next((code for code in DIAGONALS_FIRST[::-1] if bits >> int(code) & 1), FLAT) for bits in range(256)],
    dtype=np.uint8,
)


def drain_open_flats(heights: np.ndarray, directions: np.ndarray, progress: Progress) -> None:
    """Direct every flat that touches a draining cell of its own height. Only pits stay `FLAT`."""
    width = directions.shape[1]

    def near_the_ways_out(band: tuple[slice, np.ndarray, np.ndarray]) -> np.ndarray:
        rows, above, below = band
        codes, top = np.vstack([above, directions[rows], below]), rows.start - len(above)
        frontier = _first_ring(heights[top : top + len(codes)], codes)
        codes[[0, -1]] = OUTSIDE
        frontier = spread(codes, frontier, progress, _RINGS - 1) + top * width
        directions[rows] = codes[len(above) : -len(below)]
        return frontier[(frontier >= rows.start * width) & (frontier < rows.stop * width)]

    work = [
        (rows, directions[: rows.start][-_RINGS:].copy(), directions[rows.stop :][:_RINGS].copy())
        for rows in bands(directions.shape)
    ]
    spread(directions, np.concatenate(in_threads(near_the_ways_out, work, progress.part(0, 0.9))), progress)
    progress.at(1)


def _first_ring(heights: np.ndarray, directions: np.ndarray) -> np.ndarray:
    """Direct the flat cells beside a way out, and return them."""
    codes, drains = directions.reshape(-1), directions < FLAT
    rings = []
    for span in spans(directions.shape):
        ways_out = pair_bits(heights, span, np.equal) & neighbour_bits(drains, span)
        ring = np.flatnonzero((codes[span] == FLAT) & (ways_out > 0))
        codes[span][ring] = _STRAIGHTEST.take(ways_out.take(ring))
        rings.append(ring + span.start)
    return np.concatenate(rings)


def spread(directions: np.ndarray, frontier: np.ndarray, progress: Progress, rings: int = -1) -> np.ndarray:
    """Direct the `FLAT` cells around newly drained ones, ring by ring. Return the last of so many `rings`.

    Two neighbours with no way down have the same height, so heights need no look. Of several claims on a cell, a
    straight step stands, in one order that does not depend on the order of the cells.
    """
    codes = directions.reshape(-1)
    steps = offsets(directions.shape[1])[DIAGONALS_FIRST]
    while frontier.size and rings:
        progress.check()
        rings -= 1
        if frontier.size <= _FEW:
            around = steps[:, None] + frontier
            found = np.flatnonzero(codes.take(around) == FLAT)
            cells, claims = around.take(found), _BACK.take(found // frontier.size)
            codes[cells] = claims
            frontier = cells[codes.take(cells) == claims]
            continue
        claimed = []
        for step, back in zip(steps[::-1], _BACK[::-1]):
            around = frontier + step
            claimed.append(around.compress(codes.take(around) == FLAT))
            codes[claimed[-1]] = back
        frontier = np.concatenate(claimed)
    return frontier
