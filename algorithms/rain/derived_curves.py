"""Rain curves made from the daily rain, or from other curves. All are ours; see docs/methods/rain_grids.md."""

from __future__ import annotations

import bisect
import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from ..core.blend import between, ramp
from ..core.flags import Flag
from ..core.results import Step
from ..core.text import Text, mark
from .curves import PowerLaw, RainCurve, depth_label, rarity

GROWTH, SAHEL_GROWTH = 1.38, 1.45
"""The hundred-year rain over the ten-year one (FAO, 1996)."""
_MINUTES = (5, 15, 30, 60, 120, 360, 720, 1440)
_LOG_MINUTES = tuple(map(math.log, _MINUTES))
_DEPTHS_MM = (19, 36, 52, 68, 78, 91, 101, 112)
_POWERS = (0.1, 0.15, 0.2, 0.3, 0.5, 0.8, 0.9, 1)
_MOST = 1.12  # a sliding day over a calendar day
_JOINED_FROM_MIN = 40


@dataclass(frozen=True)
class FromDailyRain(RainCurve):
    """H (P10/100)^x. Beyond a day, the depth stays that of a day."""

    p10_mm: float
    growth: float = GROWTH
    range_min = (_MINUTES[0], _MINUTES[-1])
    title = Text(mark("Tropical curve, from the daily rain"))
    source = Text(mark("Our own, within about 35 % of local curves"))

    @cached_property
    def _depths_mm(self) -> list[float]:
        depths = [0.0]
        for depth, power in zip(_DEPTHS_MM, _POWERS):
            depths.append(min(max(depth * (self.p10_mm / 100) ** power, depths[-1]), _MOST * self.p10_mm))
        return depths[1:]

    def covers(self, t_years: float) -> bool:
        return 2 <= t_years <= 350

    def growths(self, minutes: float, periods: tuple[float, ...]) -> Mapping[float, float]:
        return {years: 1 + (self.growth - 1) * rarity(years) for years in periods if self.covers(years)}

    def depth(self, minutes: float, t_years: float = 10) -> Step:
        t = min(minutes, _MINUTES[-1])
        place = min(max(bisect.bisect_right(_MINUTES, t) - 1, 0), len(_MINUTES) - 2)
        (t1, t2), (h1, h2) = _MINUTES[place : place + 2], self._depths_mm[place : place + 2]
        growth = self.growths(t, (t_years,))[t_years]
        value = growth * h1 * (h2 / h1) ** (math.log(t / t1) / math.log(t2 / t1))
        formula = "{g} × " * (t_years != 10) + "{h1} × ({h2} / {h1})^(log({t} / {t1}) / log({t2} / {t1}))"
        return Step(depth_label(minutes, t_years), "h", value, "mm", formula, g=growth, h1=h1, h2=h2, t=t, t1=t1, t2=t2)


class _Derived(RainCurve):
    """It has the range and the flags of its base."""

    def __init__(self, base: RainCurve) -> None:
        self.base = base
        self.title, self.source, self.range_min = base.title, base.source, base.range_min

    def covers(self, t_years: float) -> bool:
        return self.base.covers(t_years)

    def flags(self, minutes: float, t_years: float = 10) -> list[Flag]:
        return self.base.flags(minutes, t_years)


class Rescaled(_Derived):
    """A region's curve for another daily rain, `ratio` times the region's. Short rains follow it less."""

    def __init__(self, base: RainCurve, ratio: float) -> None:
        super().__init__(base)
        self.ratio = ratio
        self.title = Text(mark("{name}, scaled to the given daily rain"), name=base.title)

    def growths(self, minutes: float, periods: tuple[float, ...]) -> Mapping[float, float]:
        return self.base.growths(minutes, periods)

    def depth(self, minutes: float, t_years: float = 10) -> Step:
        depth, power = self.base.depth(minutes, t_years).value, between(math.log(minutes), _LOG_MINUTES, _POWERS)
        known = {"h0": depth, "r": self.ratio, "x": power}
        return Step(depth_label(minutes, t_years), "h", depth * self.ratio**power, "mm", "{h0} × {r}^{x}", **known)


def _mean(first: Step, second: Step, share: float) -> Step:
    value = first.value * (second.value / first.value) ** share
    return Step(first.text, "h", value, "mm", "{h1} × ({h2} / {h1})^{w}", h1=first.value, h2=second.value, w=share)


class Between(_Derived):
    """The geometric mean of two curves, `other` weighing `share`."""

    def __init__(self, base: RainCurve, other: RainCurve, share: float) -> None:
        super().__init__(base)
        self.other, self.share = other, share

    def covers(self, t_years: float) -> bool:
        return self.base.covers(t_years) and self.other.covers(t_years)

    def depth(self, minutes: float, t_years: float = 10) -> Step:
        return _mean(self.base.depth(minutes, t_years), self.other.depth(minutes, t_years), self.share)


class Joined(_Derived):
    """A power law whose two formulas disagree at one hour: from 40 minutes, the depth heads for the hour's."""

    base: PowerLaw

    def depth(self, minutes: float, t_years: float = 10) -> Step:
        if not _JOINED_FROM_MIN < minutes < 60:
            return self.base.depth(minutes, t_years)
        ends = (self.base.depth(each, t_years).value for each in (_JOINED_FROM_MIN, 60))
        first, second = (Step(depth_label(minutes, t_years), "h", each) for each in ends)
        return _mean(first, second, ramp(minutes, _JOINED_FROM_MIN, 60))
