"""Drainage density and stream order."""

from __future__ import annotations

import numpy as np

from ..core.progress import Progress
from ..terrain.drainage import Drainage
from ..terrain.nested import Nest

_HEAD_KM2 = 0.25


def stream_head_km2(area_km2: float) -> float:
    """The area at which streams begin (ours): 0.25 km² whatever the cell size, less in a basin under 5 km²."""
    return min(_HEAD_KM2, area_km2 / 20)


def lengths_and_orders(
    drainage: Drainage, nest: Nest, areas_km2: list[float], progress: Progress
) -> list[tuple[float, int]]:
    """The length of each basin's streams in km, and the Strahler order at its outlet."""
    drained = drainage.area_km2.take(nest.cells)
    lengths_m = nest.totals(nest.steps_m * (drained >= _HEAD_KM2))
    streams = np.flatnonzero(drained >= _HEAD_KM2)
    orders = _cell_orders(nest, streams)
    result = []
    for span, area_km2, shared_m in zip(nest.spans(), areas_km2, lengths_m):
        progress.check()
        if (head_km2 := stream_head_km2(area_km2)) == _HEAD_KM2:
            length_m, order = shared_m, orders[streams.searchsorted(span.start)]
        else:
            own = (drained[span] >= head_km2).nonzero()[0] + span.start
            length_m, order = nest.steps_m.take(own).sum(), _cell_orders(nest, own)[0]
        result.append((float(length_m - nest.steps_m[span.start]) / 1000, order))
    return result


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


def _cell_orders(nest: Nest, streams: np.ndarray) -> list[int]:
    """`streams` are the sorted places of the stream cells. Those that lead to no other lead to one root."""
    receivers = nest.receivers.take(streams)
    below = streams.searchsorted(receivers) + 1
    below[below > np.arange(streams.size)] = 0
    return strahler_orders([0, *below.tolist()])[1:]
