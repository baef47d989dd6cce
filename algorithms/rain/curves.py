"""Rain curves: the depth of a storm by duration and return period."""

from __future__ import annotations

import bisect
import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from ..core.errors import ExutoireError
from ..core.flags import Flag
from ..core.results import Step
from ..core.text import Text, mark, tr
from ..core.values import positive
from . import flags

_EXTREME_HOUR_MM, _IMPOSSIBLE_HOUR_MM = 150, 250
_WEAK_HOUR_MM = 5
_MOST_EXTENSION = 3.5  # a table's longest return period may be multiplied by this


@lru_cache(maxsize=64)
def gumbel_variate(t_years: float) -> float:
    """The reduced variate of a return period above one year."""
    return -math.log(-math.log(1 - 1 / t_years))


@lru_cache(maxsize=64)
def rarity(t_years: float) -> float:
    """Gumbel's variate, scaled to be 0 at ten years and 1 at a hundred."""
    return (gumbel_variate(t_years) - _TEN) / (_HUNDRED - _TEN)


_TEN, _HUNDRED = gumbel_variate(10), gumbel_variate(100)


class RainCurve(ABC):
    """A point rain curve."""

    title: str | Text
    source: str | Text
    range_min: tuple[float, float] | None

    @abstractmethod
    def covers(self, t_years: float) -> bool:
        """Whether the curve gives this return period."""

    @abstractmethod
    def depth(self, minutes: float, t_years: float = 10) -> Step:
        """The depth in mm, with its formula, for a return period that the curve `covers`."""

    def growths(self, minutes: float, periods: tuple[float, ...]) -> Mapping[float, float]:
        """The depth over the ten-year one, for those of some return periods that the curve covers."""
        return _growths(self, minutes, periods)

    def flags(self, minutes: float, t_years: float = 10) -> list[Flag]:
        """What stretches the curve at this duration and period."""
        if self.range_min is None or self.range_min[0] <= minutes <= self.range_min[1]:
            return []
        return [flags.CURVE_RANGE(low=self.range_min[0], high=self.range_min[1], minutes=minutes)]


@lru_cache(maxsize=16)
def _growths(curve: RainCurve, minutes: float, periods: tuple[float, ...]) -> dict[float, float]:
    ten = curve.depth(minutes).value
    return {years: curve.depth(minutes, years).value / ten for years in periods if curve.covers(years)}


def depth_label(minutes: float, t_years: float) -> Text:
    return Text(mark("Rain in {minutes} min, for {years} years"), minutes=minutes, years=t_years)


@dataclass(frozen=True)
class Montana(RainCurve):
    """Depth in mm = a t^(1 − b), t in minutes, for one return period. Make it with `montana`."""

    a: float
    b: float
    t_years: float = 10
    range_min: tuple[float, float] | None = None
    title: str | Text = Text(mark("Montana pair"))  # noqa: RUF009
    source: str | Text = Text(mark("Given"))  # noqa: RUF009

    def covers(self, t_years: float) -> bool:
        return t_years == self.t_years

    def depth(self, minutes: float, t_years: float = 10) -> Step:
        value = self.a * minutes ** (1 - self.b)
        return Step(
            depth_label(minutes, t_years), "h", value, "mm", "{a} × {t}^(1 − {b})", a=self.a, b=self.b, t=minutes
        )

    def flags(self, minutes: float, t_years: float = 10) -> list[Flag]:
        hour = self.depth(60).value
        return super().flags(minutes) + ([flags.MONTANA_HIGH(depth_mm=hour)] if hour > _EXTREME_HOUR_MM else [])


def montana(a: float | None, b: float | None, t_years: float = 10, **known: Any) -> Montana | None:
    """A checked Montana pair, or None if neither is given. b may have either sign."""
    if a is None and b is None:
        return None
    if a is None or b is None:
        raise ExutoireError(tr("A Montana pair needs both a and b. Give the other one, or neither."))
    if not 0 < abs(b) < 1:
        raise ExutoireError(
            tr("Montana's b must lie between 0 and 1, not {b}. Check that a and b are not swapped.", b=b)
        )
    curve = Montana(positive(a, "MONTANA_A"), abs(b), t_years, **known)
    hour = curve.depth(60).value
    if hour > _IMPOSSIBLE_HOUR_MM:
        raise ExutoireError(
            tr(
                "The Montana pair gives {depth_mm} mm in one hour. Is a in mm/h? Give it in mm/min, with t in "
                "minutes: {a}.",
                depth_mm=hour,
                a=a / 60,
            )
        )
    if hour < _WEAK_HOUR_MM:
        raise ExutoireError(
            tr("The Montana pair gives only {depth_mm} mm in one hour. Give a in mm/min, t in minutes.", depth_mm=hour)
        )
    return curve


class DepthTable(RainCurve):
    """Depths by return period, each at the same durations.

    Durations are interpolated log-log, and return periods along Gumbel's variate; beyond the
    table, the end segment is extended.
    """

    def __init__(
        self,
        minutes: Sequence[float],
        depths_mm: Mapping[float, Sequence[float]],
        title: str | Text,
        source: str | Text,
        reading_flags: tuple[Flag, ...] = (),
    ) -> None:
        self.reading_flags = reading_flags
        self.minutes = tuple(minutes)
        self.depths_mm = {period: tuple(depths_mm[period]) for period in sorted(depths_mm)}
        self.title, self.source = title, source
        self._check()
        self.range_min = (self.minutes[0], self.minutes[-1])

    def _check(self) -> None:
        def rises(values: Sequence[float]) -> bool:
            return values[0] > 0 and all(low <= high < math.inf for low, high in zip(values, values[1:]))

        rows = list(self.depths_mm.values())
        if len(set(self.minutes)) < max(len(self.minutes), 2) or not rows or not rises(self.minutes):
            raise ExutoireError(tr("A rain curve needs two durations or more, in rising order. Correct its table."))
        if any(len(row) != len(self.minutes) for row in rows) or min(self.depths_mm) <= 1:
            raise ExutoireError(
                tr("A rain curve needs a depth at every duration, for return periods above one year. Correct it.")
            )
        if not all(map(rises, [*rows, *zip(*rows)])):
            raise ExutoireError(
                tr(
                    "The depths of a rain curve must rise with the duration and the return period. Are they "
                    "intensities? Give depths in mm."
                )
            )

    def covers(self, t_years: float) -> bool:
        periods = list(self.depths_mm)
        return t_years in periods or (len(periods) > 1 and periods[0] < t_years <= _MOST_EXTENSION * periods[-1])

    def depth(self, minutes: float, t_years: float = 10) -> Step:
        place = _segment(self.minutes, minutes)
        t1, t2 = self.minutes[place : place + 2]
        h1, h2 = (self._at(index, t_years) for index in (place, place + 1))
        value = h1 * (h2 / h1) ** (math.log(minutes / t1) / math.log(t2 / t1))
        formula = "{h1} × ({h2} / {h1})^(log({t} / {t1}) / log({t2} / {t1}))"
        return Step(depth_label(minutes, t_years), "h", value, "mm", formula, h1=h1, h2=h2, t=minutes, t1=t1, t2=t2)

    def _at(self, index: int, t_years: float) -> float:
        if t_years in self.depths_mm:
            return self.depths_mm[t_years][index]
        periods = list(self.depths_mm)
        low, high = periods[(place := _segment(periods, t_years)) : place + 2]
        share = (gumbel_variate(t_years) - gumbel_variate(low)) / (gumbel_variate(high) - gumbel_variate(low))
        return (1 - share) * self.depths_mm[low][index] + share * self.depths_mm[high][index]

    def flags(self, minutes: float, t_years: float = 10) -> list[Flag]:
        longest = max(self.depths_mm)
        extended = [flags.PERIOD_EXTENDED(years=longest)] if t_years > longest else []
        return [*super().flags(minutes), *extended, *self.reading_flags]


def _segment(knots: Sequence[float], value: float) -> int:
    return min(max(bisect.bisect_right(knots, value) - 1, 0), len(knots) - 2)


@dataclass(frozen=True)
class PowerLaw(RainCurve):
    """Guiscafré and Moniod's H = H(1,1) t^a T^(b + c log t), t in hours, for 1 to 100 years.

    `short` and `long` are (H(1,1), a, b, c) under an hour, and from an hour on.
    """

    short: tuple[float, ...]
    long: tuple[float, ...]
    range_min: tuple[float, float] | None
    title: str | Text
    source: str | Text

    def covers(self, t_years: float) -> bool:
        return 1 <= t_years <= 100

    def depth(self, minutes: float, t_years: float = 10) -> Step:
        t = minutes / 60
        h11, a, b, c = self.short if t < 1 else self.long
        value = h11 * t**a * t_years ** (b + c * math.log10(t))
        formula = "{H11} × {t}^{a} × {T}^" + ("({b} + {c} × log({t}))" if c else "{b}")
        return Step(depth_label(minutes, t_years), "h", value, "mm", formula, H11=h11, t=t, a=a, T=t_years, b=b, c=c)
