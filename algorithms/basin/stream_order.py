"""Drainage density and stream order."""

from __future__ import annotations

import numpy as np

from ..terrain.catchment import Catchment
from ..terrain.drainage import Drainage

_HEAD_KM2 = 0.25


def stream_head_km2(area_km2: float) -> float:
    """The area at which streams begin (ours): 0.25 km² whatever the cell size, less in a basin under 5 km²."""
    return min(_HEAD_KM2, area_km2 / 20)


def length_and_order(drainage: Drainage, basin: Catchment, head_km2: float) -> tuple[float, int]:
    """The length of a basin's streams in km, and the Strahler order at its outlet."""

    def orders_in(whole: Catchment) -> np.ndarray:
        streams = np.flatnonzero(drainage.area_km2.take(whole.cells) >= head_km2)
        found = np.zeros(whole.cells.size, dtype=np.uint8)
        found[streams] = _cell_orders(whole, streams)
        return found

    orders = basin.shared("orders", orders_in) if head_km2 == _HEAD_KM2 else orders_in(basin)
    return float(basin.steps_m.take(np.flatnonzero(orders > 0)).sum()) / 1000, int(orders[0])


def strahler_orders(below: list[int]) -> list[int]:
    """The order of each link of a tree. `below` is the place of its receiver, an earlier one; the first is the root."""
    highest = [0] * len(below)  # among each link's donors
    order = [1] * len(below)
    for index in range(len(below) - 1, 0, -1):
        own, receiver = order[index], below[index]
        if own > highest[receiver]:
            highest[receiver] = order[receiver] = own
        elif own == highest[receiver]:
            order[receiver] = own + 1
    return order


def _cell_orders(basin: Catchment, streams: np.ndarray) -> list[int]:
    """`streams` are the sorted places of the stream cells, the outlet among them."""
    place = np.empty(basin.cells.size, dtype=np.intp)
    place[streams] = np.arange(streams.size)
    return strahler_orders(place.take(basin.receivers.take(streams)).tolist())
