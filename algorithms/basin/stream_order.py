"""Drainage density and stream order."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..terrain.cells import offsets, to_global
from ..terrain.drainage import Drainage
from ..terrain.footprints import Footprint
from ..terrain.lengths import step_lengths_m

HEAD_KM2 = 0.25


def stream_head_km2(area_km2: float) -> float:
    """The area at which streams begin (ours): 0.25 km² whatever the cell size, less in a basin under 5 km²."""
    return min(HEAD_KM2, area_km2 / 20)


def length_and_order(drainage: Drainage, basin: Footprint, head_km2: float) -> tuple[float, int]:
    """The length of a small basin's streams in metres, and the Strahler order at its outlet."""
    width = drainage.grid.cols
    cells = to_global(np.flatnonzero(basin.mask & (drainage.area_km2[basin.block] >= head_km2)), basin.block, width)
    codes = drainage.directions.take(cells)
    lengths, lines = step_lengths_m(drainage.grid, *np.divmod(cells, width))
    order = np.argsort(-drainage.area_km2.take(cells))  # each after its receiver
    below = order.argsort().take(cells.searchsorted(cells + offsets(width).take(codes)), mode="clip")
    return float(lengths.take(lines * 4 + (codes & 3))[order[1:]].sum()), strahler_orders(below[order].tolist())[0]


def strahler_orders(below: list[int], last: Sequence[int] = ()) -> list[int]:
    """The order of each link of a tree. `below` is the place of its receiver, an earlier one; the first is the root.

    The orders of the `last` links may be given.
    """
    highest = [0] * len(below)  # among each link's donors
    order = [*[1] * (len(below) - len(last)), *last]
    for index in range(len(below) - 1, 0, -1):
        own, receiver = order[index], below[index]
        if own > highest[receiver]:
            highest[receiver] = order[receiver] = own
        elif own == highest[receiver]:
            order[receiver] = own + 1
    return order
