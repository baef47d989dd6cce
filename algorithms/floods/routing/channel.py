"""The time that a flood takes to travel along a river, by Manning–Strickler."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ...core.results import Estimate, Step
from ...core.text import mark
from ...core.values import positive, within
from . import flags
from .concentration import check_strickler

FLAT_M_M = 0.0005
_WIDTH_PER_ROOT_FLOW = 4.8


@dataclass(frozen=True)
class Channel:
    """A rectangle, with one roughness for the bed and the flood plain. A given velocity replaces it."""

    strickler: float
    width_m: float | None = None
    velocity_m_s: float | None = None

    def __post_init__(self) -> None:
        check_strickler(self.strickler)
        if self.width_m is not None:
            within(self.width_m, 0.01, 50_000, "WIDTH_M")
        if self.velocity_m_s is not None:
            within(self.velocity_m_s, 0.01, 10, "VELOCITY_M_S")


def travel_time(channel: Channel, length_km: float, slope_m_m: float | None, peak_m3s: float) -> Estimate:
    """K = L/V, at the velocity of uniform flow for 80 % of the peak (Brochard and Monfort, 2008)."""
    attributes = {"route_km": length_km, "route_m_m": slope_m_m}
    raised = [flags.REACH_FLAT(length_km=length_km)] if slope_m_m is not None and slope_m_m < FLAT_M_M else []
    if channel.velocity_m_s is not None:
        steps = [Step(mark("Given velocity"), "V", channel.velocity_m_s, "m/s")]
    else:
        steps = _uniform_flow(channel, within(positive(slope_m_m, "SLOPE_M_M"), 0, 0.5, "SLOPE_M_M"), peak_m3s)
        attributes.update(route_w_m=steps[0].value, route_h_m=steps[2].value)
        raised += [] if channel.width_m else [flags.CHANNEL_ASSUMED()]
    speed = steps[-1].value
    hours = length_km / (3.6 * speed)
    steps.append(Step(mark("Travel time K"), "K", hours, "h", "{L} / (3.6 × {V})", L=length_km, V=speed))
    return Estimate({**attributes, "route_m_s": speed, "travel_h": hours}, tuple(steps), tuple(raised))


def _uniform_flow(channel: Channel, slope: float, peak_m3s: float) -> list[Step]:
    """Width, flow, depth and velocity."""
    if channel.width_m:
        first = Step(mark("Width of the flow"), "B", channel.width_m, "m")
    else:
        value = _WIDTH_PER_ROOT_FLOW * math.sqrt(peak_m3s)
        first = Step(mark("Width of the flow, assumed"), "B", value, "m", "4.8 × √({Qp})", Qp=peak_m3s)
    width, flow = first.value, 0.8 * peak_m3s
    wide = depth = (flow / (channel.strickler * math.sqrt(slope) * width)) ** 0.6
    for _ in range(40):  # each round divides the error by 2.5 or more
        depth = wide * (1 + 2 * depth / width) ** 0.4
    known = {"Ks": channel.strickler, "B": width, "h": depth, "I": slope}
    manning = "{Ks} × ({B} × {h} / ({B} + 2 × {h}))^(2 / 3) × √({I})"
    return [
        first,
        Step(mark("Flow that sets the velocity"), "Q", flow, "m³/s", "0.8 × {Qp}", Qp=peak_m3s),
        Step(mark("Depth that carries it in uniform flow"), "h", depth, "m"),
        Step(mark("Velocity, by Manning–Strickler"), "V", flow / (width * depth), "m/s", manning, **known),
    ]
