"""From a rain gauge's record to annual maxima by duration, and to P10. See docs/methods/rain_maxima.md."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..core.errors import ExutoireError
from ..core.fields import Value
from ..core.flags import Flag, merged
from ..core.progress import SILENT, Progress
from ..core.results import Step
from ..core.text import mark, tr
from ..formats.tables import Series
from ..formats.tables.steps import DAY_S, label
from . import flags
from .laws import METHODS, fit
from .laws.bootstrap import Bootstrap, bootstrap
from .laws.fitting import check_choice
from .laws.steps import parameter_steps, quantile_step
from .maxima import MAX_MISSING_PCT, Maxima, keep_years, peaks_by_year
from .outcome import CONFIDENCE_PCT, Outcome, Rows, checked_confidence
from .statistics import MONTH_DAYS
from .years import calendar_means, short_flags, start_month_for, trend_flags, years_of

_DURATIONS_MIN = (5, 6, 10, 15, 30, 60, 120, 180, 360, 720, 1440)
_DAILY_DURATIONS_MIN = (1440, 2880, 4320)
_BLURRED_STEPS = 3


@dataclass(frozen=True)
class RainMaxima(Outcome):
    """`maxima` has a column for each of `durations_min`, then one for calendar days.

    `attributes` are ``p10_mm`` with ``p10_lo`` and ``p10_hi``, ``pan_mm`` and ``n_years``.
    """

    durations_min: Sequence[float]
    maxima: Maxima
    daily_law: Bootstrap | None
    method: str
    corrected: bool
    max_missing_pct: float
    confidence_pct: float

    def table(self) -> Rows:
        rows = zip(self.maxima.years.tolist(), self.maxima.values.round(6).tolist())
        return ("year", "duration_min", "depth_mm"), (
            (year, minutes, depth) for year, depths in rows for minutes, depth in zip(self.durations_min, depths)
        )


def rain_maxima(
    record: Series,
    durations_min: Sequence[float] = (),
    start_month: int | None = None,
    max_missing_pct: float = MAX_MISSING_PCT,
    absent_is_dry: bool = False,
    correct_steps: bool = False,
    method: str = "lmoments",
    confidence_pct: float = CONFIDENCE_PCT,
    progress: Progress = SILENT,
) -> RainMaxima:
    """The largest sum over each sliding duration, in the year in which it ends; a missing step adds nothing."""
    check_choice(method, METHODS)
    checked_confidence(confidence_pct)
    rain = _every_step(record, absent_is_dry)
    counts = _steps_in(durations_min, rain.step_s)
    month = start_month_for(rain, False, start_month)
    total = np.cumsum(np.nan_to_num(rain.values))
    columns = []
    for place, count in enumerate(counts):
        progress.at(place / (len(counts) + 1))
        sums = total.copy()
        sums[count:] -= total[:-count]
        _refuse_impossible(rain, sums, count)
        columns.append(peaks_by_year(rain, month, sums) / (1 - 1 / (8 * count) if correct_steps else 1))
    days = rain.times.astype(np.int64) // DAY_S
    days -= days[0]
    daily = np.where(np.isnan(rain.values), np.nan, np.bincount(days, np.nan_to_num(rain.values))[days])
    maxima = keep_years(rain, [*columns, peaks_by_year(rain, month, daily)], month, max_missing_pct)
    if not len(maxima.years):
        raise ExutoireError(
            tr(
                "Every year of {name} lacks more than {share} % of its steps. Allow more, or, if the file lists only "
                "the wet steps, say that absent times are dry.",
                name=record.name,
                share=max_missing_pct,
            )
        )
    minutes = [count * rain.step_s / 60 for count in counts]
    raised = [*record.reading.flags, *maxima.flags, *short_flags(len(maxima.years))]
    raised += [flags.GAPS_DRY()] if absent_is_dry else []
    if blurred := [each for each, count in zip(minutes, counts) if count <= _BLURRED_STEPS and not correct_steps]:
        raised.append(flags.FIXED_STEPS(minutes=max(blurred)))
    attributes: dict[str, Value] = {"n_years": len(maxima.years), "pan_mm": _annual_rain(rain, raised)}
    law, steps = _daily_law(maxima, method, raised)
    p10 = [law.law.quantile(0.9), *law.bounds(0.9, confidence_pct)[:, 0].tolist()] if law else [None] * 3
    attributes.update(zip(("p10_mm", "p10_lo", "p10_hi"), p10))
    return RainMaxima(
        *(attributes, tuple(steps), merged(raised), record.name, (record.reading,)),
        durations_min=minutes,
        maxima=maxima,
        daily_law=law,
        method=method,
        corrected=correct_steps,
        max_missing_pct=max_missing_pct,
        confidence_pct=confidence_pct,
    )


def _every_step(record: Series, absent_is_dry: bool) -> Series:
    if record.step in ("month", "year"):
        raise ExutoireError(tr("The time step of {name} is too long for this. Give a finer record.", name=record.name))
    if not absent_is_dry:
        if record.step == "irregular":
            raise ExutoireError(
                tr(
                    "{name} has no regular time step. If it lists only the wet steps, or the tips of a bucket, say "
                    "that absent times are dry.",
                    name=record.name,
                )
            )
        return record.regular()
    if record.step == "irregular":
        minutes, places = np.unique(record.times.astype("datetime64[m]"), return_inverse=True)
        step_s = 60 * int(np.gcd.reduce(np.r_[np.diff(minutes).astype(np.int64), 1440]))
        times, values = minutes.astype(record.times.dtype), np.bincount(places, record.values)
        record = replace(record, times=times, values=values, step="subdaily", step_s=step_s)
    listed = replace(record, values=np.zeros(len(record))).regular()
    # A whole calendar year with no row is a gap, not a drought.
    absent = np.isnan(listed.values) & np.isin(years_of(listed.times), np.unique(years_of(record.times)))
    return replace(listed, values=np.where(absent, 0, record.regular().values))


def _steps_in(durations_min: Sequence[float], step_s: int) -> list[int]:
    if not durations_min:
        usual = _DURATIONS_MIN if step_s < DAY_S else _DAILY_DURATIONS_MIN
        return [each * 60 // step_s for each in usual if each * 60 % step_s == 0] or [1]
    for minutes in durations_min:
        if round(minutes * 60) % step_s:
            raise ExutoireError(
                tr(
                    "A duration of {minutes} min is not a multiple of the record's step, {step} min. Change it.",
                    minutes=minutes,
                    step=step_s / 60,
                )
            )
    return [round(minutes * 60) // step_s for minutes in durations_min]


def _refuse_impossible(rain: Series, sums: np.ndarray, count: int) -> None:
    """The world's greatest rains lie near 420 √hours mm; ours: twice that is a mistake."""
    hours = count * rain.step_s / 3600
    if sums.max() > 840 * hours**0.5:
        raise ExutoireError(
            tr(
                "{depth} mm in {minutes} min, up to {date}, is far beyond the world record. Check the unit, the codes "
                "for missing values, and that the rain is not cumulative.",
                depth=float(sums.max()),
                minutes=60 * hours,
                date=label(rain.times[sums.argmax()], rain.step),
            )
        )


def _annual_rain(rain: Series, raised: list[Flag]) -> float | None:
    total = float(calendar_means(rain) @ MONTH_DAYS) * DAY_S / rain.step_s
    if np.isnan(total):
        raised.append(flags.SEASON_MISSING())
        return None
    return total


def _daily_law(maxima: Maxima, method: str, raised: list[Flag]) -> tuple[Bootstrap | None, list[Step]]:
    try:
        drawn = bootstrap(fit("gumbel", maxima.values[:, -1], method))
    except ExutoireError as error:
        raised.append(flags.TOO_FEW_YEARS(statistic="P10", reason=str(error)))
        return None, []
    raised += trend_flags(dict(zip(maxima.years.tolist(), maxima.values[:, -1].tolist())))
    if (p_value := drawn.goodness()[1]) < 0.05:
        raised.append(flags.LAW_REJECTED(law="Gumbel", p=round(p_value, 3)))
    p10 = quantile_step(drawn.law, 0.9, mark("Ten-year daily rain P10"), "P10", "mm")
    return drawn, [*parameter_steps(drawn.law), p10]
