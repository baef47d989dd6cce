"""Carry the floods of sub-basins down their reaches, and sum them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...core.hydrograph import Hydrograph
from ...core.progress import SILENT, Progress
from ...core.results import Estimate
from ...floods.routing.channel import Channel, travel_time
from ...floods.routing.muskingum import check_size, route, scheme_for, scheme_steps, weighting
from .split import Split

_LEAST_SLOPE = 0.0002  # a DEM shows none across lakes, nor over a few cells


class Routing(NamedTuple):
    """The flood at the outlet, and what happened in each reach."""

    hydrograph: Hydrograph
    reaches: tuple[Estimate, ...]


def route_network(
    parts: Split,
    floods: Sequence[Hydrograph],
    step_h: float,
    channel: Channel,
    x: float | None,
    progress: Progress = SILENT,
) -> Routing:
    """Each sub-basin's flood enters at its own outlet. A given width is the outlet's, and shrinks upstream as √S."""
    if not parts.reaches:
        return Routing(floods[0], ())
    whole_km2 = sum(each.area_km2 for each in parts.sub_basins)
    arriving = {each.node: [_sampled(flood, step_h)] for each, flood in zip(parts.sub_basins, floods)}
    results: list[Estimate] = []
    for reach in parts.reaches:
        progress.at(len(results) / len(parts.reaches))
        inflow = _summed(arriving.pop(reach.node), step_h)
        width = channel.width_m and max(channel.width_m * math.sqrt(reach.area_km2 / whole_km2), 0.01)
        slope = min(max(reach.slope_m_m, _LEAST_SLOPE), 0.5)
        travel = travel_time(replace(channel, width_m=width), reach.length_km, slope, inflow.peak_m3s)
        k_h, weight = travel.steps[-1].value, weighting(travel, x)
        steps = (*travel.steps, weight)
        if k_h < step_h / 10:  # too short to flatten anything
            outflow = Hydrograph(inflow.times_h + k_h, inflow.flows_m3s)
        else:
            scheme = scheme_for(step_h, k_h, weight.value)
            outflow, steps = route(inflow, scheme, 0), (*steps, *scheme_steps(scheme, k_h, weight.value))
        arriving.setdefault(reach.end, []).append(_sampled(outflow, step_h))
        routed = {"q_in_m3s": inflow.peak_m3s, "q_out_m3s": outflow.peak_m3s, "route_x": weight.value}
        results.append(Estimate({**travel.attributes, **routed}, steps, travel.flags))
    return Routing(_summed(arriving[0], step_h), tuple(results))


def _sampled(flood: Hydrograph, step_h: float) -> np.ndarray:
    check_size(count := math.ceil(flood.times_h[-1] / step_h) + 2)
    return np.interp(np.arange(count) * step_h, flood.times_h, flood.flows_m3s, left=0, right=0)


def _summed(floods: Sequence[np.ndarray], step_h: float) -> Hydrograph:
    total = np.zeros(max(flows.size for flows in floods))
    for flows in floods:
        total[: flows.size] += flows
    return Hydrograph(np.arange(total.size) * step_h, total)
