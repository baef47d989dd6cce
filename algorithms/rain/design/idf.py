"""IDF curves: Gumbel's law on each duration's annual maxima, and the Montana pairs that sum them up."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...core.errors import ExutoireError
from ...core.flags import Flag, merged
from ...core.progress import SILENT, Progress
from ...core.results import Estimate, Step
from ...core.text import Text, mark, show, tr
from ...core.values import within
from ...formats.tables.table import listed
from ...records.laws import Fit, fit
from ..curves import DepthTable, RainCurve, gumbel_variate
from . import flags
from .desbordes import curve_depth
from .fields import PERIODS_YEARS
from .gauge import Gauge

FEWEST_YEARS = 5
POOR_PCT = 10
_GOOD_PCT = 5
_TRUSTED_RECORDS = 3  # a return period may be so many times the record's length
_SAMPLES, _LIMITS = 2000, (0.05, 0.95)


class Pair(NamedTuple):
    """Depth in mm = a t^(1 − b), t in minutes, and its largest error on the durations of its range."""

    t_years: float
    from_min: float
    to_min: float
    montana_a: float
    montana_b: float
    error_pct: float


@dataclass(frozen=True)
class Idf(Estimate):
    """For annual maxima, `fits` has one law per duration and `bounds_mm` the 90 % interval of each period's depths."""

    gauge: Gauge
    curve: DepthTable
    fits: tuple[Fit, ...]
    bounds_mm: Mapping[float, np.ndarray]
    pairs: tuple[Pair, ...]  # over the whole range first


def idf(
    gauge: Gauge,
    periods: Sequence[float] = (),
    method: str = "lmoments",
    from_min: float | None = None,
    to_min: float | None = None,
    progress: Progress = SILENT,
) -> Idf:
    """`periods` are by default the usual ones, or the table's own. Montana's pairs are fitted within the two limits."""
    raised, years = list(gauge.reading.flags), sorted({*periods, 10} if periods else gauge.periods or PERIODS_YEARS)
    for each in years:
        within(each, 1.01, 10_000, tr("The return period (years)"))
    fits: dict[float, Fit] = {}
    bounds: dict[float, np.ndarray] = {}
    if gauge.years:
        fits = _fits(gauge, method, raised)
        probabilities = 1 - 1 / np.array(years)
        depths = np.array([law.quantile(probabilities) for law in fits.values()]).T
        if depths.min() <= 0:
            raise ExutoireError(tr("The maxima are so scattered that Gumbel's law gives no rain. Check the zeros."))
        curve = rising_table(list(fits), years, depths, gauge.reading.source, raised)
        limits = np.array([_interval(law, probabilities, progress) for law in fits.values()]).clip(0)
        for place, each in enumerate(years):
            bounds[each] = np.array([limits[:, 0, place], np.maximum(limits[:, 1, place], curve.depths_mm[each])])
        if years[-1] > _TRUSTED_RECORDS * (count := min(law.values.size for law in fits.values())):
            raised.append(flags.IDF_SHORT(count=count, years=_TRUSTED_RECORDS * count))
    else:
        curve = _given_curve(gauge, periods, raised)
    pairs = _pairs(curve, from_min, to_min)
    ten = next((pair for pair in pairs if pair.t_years == 10), None)
    if ten is None:
        raised.append(flags.IDF_NO_TEN())
    if (worst := (ten or pairs[0]).error_pct) > POOR_PCT:
        raised.append(flags.MONTANA_POOR(error_pct=worst))
    attributes = dict(zip(Pair._fields[1:], ten[1:] if ten else [None] * len(Pair._fields)))
    steps = tuple(_ten_year_depth(minutes, law) for minutes, law in fits.items())
    return Idf(attributes, steps, merged(raised), gauge, curve, tuple(fits.values()), bounds, pairs)


def _fits(gauge: Gauge, method: str, raised: list[Flag]) -> dict[float, Fit]:
    samples = {minutes: each[np.isfinite(each)] for minutes, each in zip(gauge.minutes.tolist(), gauge.depths_mm.T)}
    fits = {
        minutes: fit("gumbel", sample, method)
        for minutes, sample in samples.items()
        if sample.size >= FEWEST_YEARS and np.ptp(sample) > 1e-6
    }
    if len(fits) < 2:
        raise ExutoireError(
            tr("IDF curves need {fewest} different years for two durations or more. Add years.", fewest=FEWEST_YEARS)
        )
    if dropped := [minutes for minutes in samples if minutes not in fits]:
        raised.append(flags.DURATION_DROPPED(fewest=FEWEST_YEARS, minutes=listed(map(show, dropped))))
    falling = (gauge.depths_mm < np.fmax.accumulate(gauge.depths_mm, axis=1) - 0.11).any(axis=1)  # more than rounding
    if falling.any():
        raised.append(flags.MAXIMA_FALL(years=listed(year for year, falls in zip(gauge.years, falling) if falls)))
    return fits


def _interval(law: Fit, probabilities: np.ndarray, progress: Progress) -> np.ndarray:
    """By a seeded parametric bootstrap: the lower bounds, then the upper."""
    progress.check()
    drawn = np.random.default_rng(0).uniform(1e-12, 1 - 1e-12, (_SAMPLES, law.values.size))
    return np.quantile(law.refitted(np.asarray(law.quantile(drawn))).quantile(probabilities), _LIMITS, axis=0)


def _ten_year_depth(minutes: float, law: Fit) -> Step:
    label = Text(mark("Rain in {minutes} min, for {years} years"), minutes=minutes, years=10)
    mode, gradex = float(law.location), float(law.scale)
    value = mode + gradex * gumbel_variate(10)
    return Step(label, "h", value, "mm", "{x0} − {g} × ln(−ln(1 − 1 / {T}))", x0=mode, g=gradex, T=10)


def rising_table(
    minutes: Sequence[float], years: Sequence[float], depths: np.ndarray, title: str | Text, raised: list[Flag]
) -> DepthTable:
    """Ours: where separate fits cross, a duration takes the depth of the shorter one, and a flag joins `raised`."""
    rising = np.maximum.accumulate(depths, axis=1)
    if (crossed := (rising > depths * 1.001).any(axis=0)).any():
        raised.append(flags.IDF_CROSSED(minutes=listed(map(show, np.array(minutes)[crossed].tolist()))))
    return DepthTable(minutes, dict(zip(years, rising.tolist())), title, Text(mark("Given")))


def _given_curve(gauge: Gauge, periods: Sequence[float], raised: list[Flag]) -> DepthTable:
    """The table, with the ten-year rain and the periods asked for drawn from it."""
    minutes, source = gauge.minutes.tolist(), gauge.reading.source
    if np.isnan(gauge.depths_mm).any():
        raise ExutoireError(
            tr("The rain curve in {path} needs one depth for each duration and return period.", path=source)
        )
    table = DepthTable(minutes, dict(zip(gauge.periods, gauge.depths_mm.tolist())), source, Text(mark("Given")))
    years = sorted({*(periods or gauge.periods), *([10] if table.covers(10) else [])})
    raised += table.flags(minutes[0], years[-1])
    return rising_table(minutes, years, depths_of(table, minutes, years), source, raised)


def depths_of(curve: RainCurve, minutes: Sequence[float], years: Sequence[float]) -> np.ndarray:
    """One row per return period."""
    return np.array([[curve_depth(curve, each, period, "h").value for each in minutes] for period in years])


def montana_pair(curve: DepthTable, t_years: float, durations: slice) -> Pair:
    """Least squares on the logarithms of some of the table's durations."""
    minutes, depths = np.array(curve.minutes[durations]), np.array(curve.depths_mm[t_years][durations])
    slope, intercept = np.polyfit(np.log(minutes), np.log(depths), 1)
    error = np.abs(np.exp(intercept) * minutes**slope / depths - 1).max()
    first, last = minutes[[0, -1]].tolist()
    return Pair(t_years, first, last, float(np.exp(intercept)), float(1 - slope), 100 * float(error))


def _pairs(curve: DepthTable, from_min: float | None, to_min: float | None) -> tuple[Pair, ...]:
    """Ours: where one pair errs by over 5 %, two more share the range, at the duration that suits them best."""
    inside = [place for place, each in enumerate(curve.minutes) if (from_min or 0) <= each <= (to_min or np.inf)]
    if len(inside) < 2:
        raise ExutoireError(
            tr(
                "A Montana pair needs two durations between its limits. The table has: {minutes} min.",
                minutes=listed(map(show, curve.minutes)),
            )
        )

    def over(*ranges: slice) -> list[Pair]:
        return [montana_pair(curve, years, each) for each in ranges for years in curve.depths_mm]

    def worst(pairs: Sequence[Pair]) -> float:
        return max(pair.error_pct for pair in pairs)

    first, stop = inside[0], inside[-1] + 1
    whole = over(slice(first, stop))
    halves = [over(slice(first, at + 1), slice(at, stop)) for at in inside[1:-1] if worst(whole) > _GOOD_PCT]
    return (*whole, *min(halves, key=worst, default=[]))
