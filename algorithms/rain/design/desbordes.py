"""Desbordes's design storm: a double triangle that holds the depths of two durations."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from ...core.errors import ExutoireError
from ...core.flags import Flag, merged
from ...core.results import Estimate, Step
from ...core.text import mark, tr
from ...core.values import positive, within
from ..curves import RainCurve
from ..storm import MOST_STEPS, Hyetograph
from . import flags
from .fields import DURATION_MIN

_FEWEST_INTENSE_STEPS, _FITTED_INTENSE_STEPS = 3, 10
_SHORTEST_MIN = 5  # of a curve that states no range


@dataclass(frozen=True)
class Timing:
    """`position` is the share of the light rain that falls before the intense period."""

    duration_min: float
    intense_min: float
    step_min: float
    position: float
    steps: tuple[Step, ...] = ()  # how it was fitted to a basin
    flags: tuple[Flag, ...] = ()

    def __post_init__(self) -> None:
        for value, name in ((self.duration_min, "DURATION_MIN"), (self.intense_min, "INTENSE_MIN")):
            positive(value, name)
        within(self.position, 0, 1, "POSITION")
        if self.intense_min >= self.duration_min:
            raise ExutoireError(tr("The intense period must be shorter than the storm. Give both in minutes."))
        if not 2 <= self.duration_min / positive(self.step_min, "STEP_MIN") <= MOST_STEPS:
            raise ExutoireError(tr("The storm must have 2 to {most} steps. Change the time step.", most=MOST_STEPS))


def fitted_timing(
    tc_min: float, curve: RainCurve | None, duration_min: float, step_min: float, position: float
) -> Timing:
    """The intense period lasts the time of concentration, and the storm four times that or four hours (the guide).

    Ours: it is never shorter than the curve's first duration, and the step is divided until it holds ten.
    """
    tc = within(positive(tc_min, "TC_MIN"), 0, 10_000, "TC_MIN")
    shortest = 0 if curve is None else curve.range_min[0] if curve.range_min else _SHORTEST_MIN
    intense = max(tc, shortest)
    duration = max(duration_min, 4 * intense) if duration_min == DURATION_MIN else duration_min
    step = step_min / math.ceil(_FITTED_INTENSE_STEPS * positive(step_min, "STEP_MIN") / intense)
    steps = (
        Step(mark("Duration of the intense period"), "Di", intense, "min", "max({tc}; {t0})", tc=tc, t0=shortest),
        Step(mark("Duration of the storm"), "Dp", duration, "min"),
    )
    flag = flags.INTENSE_FLOORED(tc=tc, minutes=intense) if tc < shortest else flags.STORM_FITTED(minutes=intense)
    return Timing(duration, intense, step, position, steps, (flag,))


@dataclass(frozen=True)
class DesignStorm(Estimate):
    """`storm` is the double triangle, whose corners are given, averaged over each step."""

    storm: Hyetograph
    corners_min: np.ndarray
    corners_mm_h: np.ndarray
    curve: RainCurve | None = None  # None for given depths


def curve_depth(curve: RainCurve, minutes: float, t_years: float, symbol: str) -> Step:
    """A depth of the curve, under another symbol; a return period that the curve lacks is refused."""
    if not curve.covers(t_years):
        raise ExutoireError(
            tr(
                "The rain curve ({name}) does not give the rain of {years} years. Give an IDF table that reaches it.",
                name=curve.title,
                years=t_years,
            )
        )
    step = curve.depth(minutes, t_years)
    step.symbol = symbol
    return step


def desbordes_from_curve(
    timing: Timing, curve: RainCurve, t_years: float, total_years: float, known: Iterable[Flag] = ()
) -> DesignStorm:
    """The storm whose intense period has a return period of `t_years`, and its whole depth one of `total_years`."""
    total = curve_depth(curve, timing.duration_min, total_years, "Ht")
    intense = curve_depth(curve, timing.intense_min, t_years, "Hi")
    raised = [*known, *curve.flags(timing.intense_min, t_years), *curve.flags(timing.duration_min, total_years)]
    return replace(_storm(timing, total, intense, raised), curve=curve)


def desbordes_from_depths(timing: Timing, total_mm: float | None, intense_mm: float | None) -> DesignStorm:
    """The storm that holds two given depths."""
    total = Step(mark("Depth of the storm"), "Ht", positive(total_mm, "TOTAL_MM"), "mm")
    intense = Step(mark("Depth of the intense period"), "Hi", positive(intense_mm, "INTENSE_MM"), "mm")
    return _storm(timing, total, intense, [])


def _storm(timing: Timing, total: Step, intense: Step, raised: list[Flag]) -> DesignStorm:
    dp, di, ht, hi = timing.duration_min, timing.intense_min, total.value, intense.value
    foot = 120 * (ht - hi) / (dp - di)
    peak = 120 * hi / di - foot
    if foot < 0 or peak < 0:
        raise ExutoireError(
            tr(
                "No double triangle holds {total} mm in {duration} min with {intense} mm in its {minutes} most intense "
                "minutes. Check the depths and their return periods.",
                total=ht,
                duration=dp,
                intense=hi,
                minutes=di,
            )
        )
    start = timing.position * (dp - di)
    corners, rates = np.array([0, start, start + di / 2, start + di, dp]), np.array([0, foot, peak, foot, 0])
    edges = np.arange(math.ceil(dp / timing.step_min - 1e-9) + 1) * timing.step_min
    depths = np.zeros(edges.size - 1)
    for first, last, rate, next_rate in zip(corners, corners[1:], rates, rates[1:]):
        if last > first:
            share = (edges.clip(first, last) - first) / (last - first)
            depths += np.diff((rate + (next_rate - rate) * share / 2) * share) * (last - first) / 60
    known = {"Ht": ht, "Hi": hi, "Dp": dp, "Di": di, "i1": foot, "θ": timing.position}
    at_foot, at_peak = "120 × ({Ht} − {Hi}) / ({Dp} − {Di})", "120 × {Hi} / {Di} − {i1}"
    when = "{θ} × ({Dp} − {Di}) + {Di} / 2"
    steps = (
        *timing.steps,
        total,
        intense,
        Step(mark("Intensity at the feet of the intense period"), "i1", foot, "mm/h", at_foot, **known),
        Step(mark("Peak intensity"), "im", peak, "mm/h", at_peak, **known),
        Step(mark("Time of the peak intensity"), "tp", start + di / 2, "min", when, **known),
    )
    raised += timing.flags
    if peak < foot:
        raised.append(flags.STORM_BLUNT())
    if di < _FEWEST_INTENSE_STEPS * timing.step_min:
        raised.append(flags.STORM_COARSE(step_min=timing.step_min))
    attributes = {"storm_mm": ht, "intense_mm": hi, "di_min": di, "imax_mm_h": peak, "imax_min": start + di / 2}
    return DesignStorm(attributes, steps, merged(raised), Hyetograph(timing.step_min, depths.clip(0)), corners, rates)
