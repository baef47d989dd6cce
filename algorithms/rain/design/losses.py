"""From a storm to its net rain: by a coefficient, or by interception and Horton's infiltration."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ...basin.soils import check_percentage
from ...core.errors import ExutoireError
from ...core.results import Estimate, Step
from ...core.text import mark, tr
from ...core.values import positive, within
from ..storm import Hyetograph
from . import flags

_SLOW_PER_H = 0.25


@dataclass(frozen=True)
class Horton:
    """The soil takes in up to fc + (f0 − fc) e^(−kt), from the rain that the canopy lets through."""

    f0_mm_h: float
    fc_mm_h: float
    k_per_h: float
    interception_pct: float

    def __post_init__(self) -> None:
        within(positive(self.f0_mm_h, "F0_MM_H"), 0, 5000, "F0_MM_H")
        within(positive(self.k_per_h, "K_PER_H"), 0.001, 200, "K_PER_H")
        if within(self.fc_mm_h, 0, 5000, "FC_MM_H") > self.f0_mm_h:
            raise ExutoireError(tr("Horton's final rate exceeds his initial rate. Check that they are not swapped."))
        if self.interception_pct:
            check_percentage(self.interception_pct, "INTERCEPTION_PCT")

    def rate_mm_h(self, hours: float) -> float:
        """The capacity, so long after the soil was first flooded."""
        return self.fc_mm_h + (self.f0_mm_h - self.fc_mm_h) * math.exp(-self.k_per_h * hours)

    def depth_mm(self, hours: float) -> float:
        """What the flooded soil has taken in by then."""
        return self.fc_mm_h * hours - (self.f0_mm_h - self.fc_mm_h) * math.expm1(-self.k_per_h * hours) / self.k_per_h

    def time_h(self, depth_mm: float, earliest_h: float) -> float:
        """The inverse of `depth_mm`. The curve is concave, so Newton's steps rise to it from an earlier time."""
        hours = earliest_h
        while (missing := depth_mm - self.depth_mm(hours)) > 1e-11 * (1 + depth_mm):
            hours += missing / self.rate_mm_h(hours)
        return hours

    def soak(self, clock_h: float, rain_mm: float, hours: float) -> float:
        """The time on the curve after steady rain. Until the soil floods, it follows the depth taken in."""
        rate, taken = rain_mm / hours, self.depth_mm(clock_h)
        if rate >= self.rate_mm_h(clock_h):
            return clock_h + hours
        if rate > self.fc_mm_h:
            flooded_h = math.log((self.f0_mm_h - self.fc_mm_h) / (rate - self.fc_mm_h)) / self.k_per_h
            if (room := self.depth_mm(flooded_h) - taken) < rain_mm:
                return flooded_h + hours - room / rate
        return self.time_h(taken + rain_mm, clock_h)


@dataclass(frozen=True)
class NetRain(Estimate):
    """`storm` is the net rain. With Horton's losses, `clocks_h` is the time on his curve at the end of each step."""

    gross: Hyetograph
    storm: Hyetograph
    horton: Horton | None
    clocks_h: np.ndarray


def by_coefficient(storm: Hyetograph, kr_pct: float) -> NetRain:
    """The same share of every step runs off."""
    check_percentage(kr_pct, "Kr")
    net = Hyetograph(storm.step_min, storm.depths_mm * kr_pct / 100)
    total = positive(storm.total_mm, tr("The storm's depth"))
    step = Step(mark("Net rain"), "Hn", net.total_mm, "mm", "{Kr} / 100 × {H}", Kr=kr_pct, H=total)
    attributes = {"storm_mm": total, "net_mm": net.total_mm, "net_pct": kr_pct}
    return NetRain(attributes, (step,), storm.flags, storm, net, None, np.zeros(0))


def by_horton(storm: Hyetograph, soil: Horton) -> NetRain:
    """Interception, then infiltration. The soil does not dry between showers."""
    total = positive(storm.total_mm, tr("The storm's depth"))
    through = storm.depths_mm * (1 - soil.interception_pct / 100)
    clocks = [0.0]
    for depth in through.tolist():
        clocks.append(soil.soak(clocks[-1], depth, storm.step_min / 60) if depth else clocks[-1])
    excess = through - np.diff([soil.depth_mm(clock) for clock in clocks])
    net = Hyetograph(storm.step_min, np.where(excess > 1e-7, excess, 0))
    caught, taken = total - float(through.sum()), soil.depth_mm(clocks[-1])
    known = {"f0": soil.f0_mm_h, "fc": soil.fc_mm_h, "k": soil.k_per_h, "τ": clocks[-1], "H": total, "F": taken}
    infiltration = "{fc} × {τ} + ({f0} − {fc}) × (1 − exp(−{k} × {τ})) / {k}"
    steps = (
        Step(mark("Interception"), "Ic", caught, "mm", "{p} / 100 × {H}", p=soil.interception_pct, H=total),
        Step(mark("Time on Horton's curve at the end of the storm"), "τ", clocks[-1], "h"),
        Step(mark("Infiltration"), "F", taken, "mm", infiltration, **known),
        Step(
            mark("Net rain"), "Hn", net.total_mm, "mm", "{H} − {Ic} − {F}" if net.total_mm else "", Ic=caught, **known
        ),
    )
    raised = [*storm.flags, *([] if net.total_mm else [flags.NO_NET_RAIN()])]
    if soil.k_per_h < _SLOW_PER_H:
        raised.append(flags.HORTON_SLOW(k=soil.k_per_h, per_hour=60 * soil.k_per_h))
    attributes = {"storm_mm": total, "net_mm": net.total_mm, "net_pct": 100 * net.total_mm / total}
    return NetRain(attributes, steps, tuple(raised), storm, net, soil, np.array(clocks[1:]))
