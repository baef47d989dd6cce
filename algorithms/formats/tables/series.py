"""A time series, and its changes of step."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ...core.errors import ExutoireError
from ...core.text import tr
from .cells import BadCell, as_text
from .codes import UNSIGNED, screened
from .dates import Dates, parse_dates
from .flags import DATES_CONFLICT, DATES_SORTED
from .quantities import check_kind, no_values
from .reading import Reading
from .steps import CALENDAR, DAY_S, NOMINAL_S, label, lengths_s, positions, step_of
from .table import listed
from .units import INTENSITIES, TARGETS

MAX_STEPS = 30_000_000
_SECONDS = "datetime64[s]"


@dataclass(frozen=True, eq=False)
class Series:
    """Values at sorted, distinct times; NaN is missing. Days, months and years are dated at their start."""

    name: str
    times: np.ndarray = field(repr=False)
    values: np.ndarray = field(repr=False)
    unit: str
    step: str
    step_s: int
    reading: Reading = field(repr=False)
    kind: str = "any"

    def __len__(self) -> int:
        return len(self.times)

    def regular(self) -> Series:
        """The series with every step from its first to its last, NaN where it had none."""
        if self.step == "irregular":
            raise ExutoireError(tr("{name} has no regular time step. Give a record at a fixed step.", name=self.name))
        if not len(self):
            return self
        ranks = positions(self.times, self.step, self.step_s)
        if ranks[-1] >= MAX_STEPS:
            raise ExutoireError(
                tr(
                    "{name} spans more than {count} time steps. Check its first and last dates.",
                    name=self.name,
                    count=MAX_STEPS,
                )
            )
        values = np.full(ranks[-1] + 1, np.nan)
        values[ranks] = self.values
        steps = np.arange(len(values))
        if self.step in CALENDAR:
            return replace(
                self, times=(self.times[0].astype(CALENDAR[self.step]) + steps).astype(_SECONDS), values=values
            )
        return replace(self, times=self.times[0] + steps * self.step_s, values=values)

    def daily(self, how: str = "mean", max_gap_h: float = 24) -> Series:
        """The mean or sum of each calendar day; an incomplete day is NaN.

        An irregular record is averaged along straight lines between readings at most `max_gap_h` apart.
        """
        _check_how(how)
        if self.step in ("month", "year"):
            raise self._too_coarse()
        if self.step == "day" or not len(self):
            return replace(self, step="day", step_s=DAY_S).regular()
        uneven = self.step == "irregular" or DAY_S % self.step_s
        if uneven and how == "mean":
            return self._integrated(max_gap_h * 3600)
        series = (replace(self, step="irregular") if uneven else self).regular()
        days, totals, counts = series._totals("day")
        values = np.where(
            counts == DAY_S // self.step_s, totals / (np.maximum(counts, 1) if how == "mean" else 1), np.nan
        )
        return replace(self, times=days, values=values, step="day", step_s=DAY_S)

    def monthly(self, how: str = "mean", max_missing_days: int = 0) -> Series:
        """The mean or sum of each month's known days; NaN if more than `max_missing_days` are missing."""
        _check_how(how)
        if self.step == "year":
            raise self._too_coarse()
        if self.step == "month" or not len(self):
            return replace(self, step="month", step_s=NOMINAL_S["month"]).regular()
        months, totals, counts = self.daily(how)._totals("month")
        complete = (lengths_s(months, "month", 0) // DAY_S - counts <= max_missing_days) & (counts > 0)
        values = np.where(complete, totals / (np.maximum(counts, 1) if how == "mean" else 1), np.nan)
        return replace(self, times=months, values=values, step="month", step_s=NOMINAL_S["month"])

    def _totals(self, step: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        ranks = positions(self.times, step, 0)
        known = ~np.isnan(self.values)
        starts = (self.times[0].astype(CALENDAR[step]) + np.arange(ranks[-1] + 1)).astype(_SECONDS)
        return starts, np.bincount(ranks, np.where(known, self.values, 0)), np.bincount(ranks, known)

    def _integrated(self, max_gap_s: float) -> Series:
        seconds = self.times.astype(np.int64)
        edges = np.arange(seconds[0] // DAY_S, seconds[-1] // DAY_S + 2) * DAY_S
        knots = np.union1d(seconds, edges[(edges > seconds[0]) & (edges < seconds[-1])])
        heights = np.interp(knots, seconds, np.nan_to_num(self.values))
        sound = (np.diff(seconds) <= max_gap_s) & ~np.isnan(self.values[1:] + self.values[:-1])
        widths = np.diff(knots) * sound[np.searchsorted(seconds, knots[:-1], side="right") - 1]
        days = (knots[:-1] - edges[0]) // DAY_S
        areas = np.bincount(days, widths * (heights[1:] + heights[:-1]) / 2, len(edges) - 1)
        values = np.where(np.bincount(days, widths, len(edges) - 1) == DAY_S, areas / DAY_S, np.nan)
        return replace(self, times=edges[:-1].astype(_SECONDS), values=values, step="day", step_s=DAY_S)

    def _too_coarse(self) -> ExutoireError:
        return ExutoireError(tr("The time step of {name} is too long for this. Give a finer record.", name=self.name))


def _check_how(how: str) -> None:
    if how not in ("mean", "sum"):
        raise ExutoireError(tr("“{how}” is unknown. Choose among: {names}.", how=how, names=listed(("mean", "sum"))))


def overlap(a: Series, b: Series) -> tuple[Series, Series]:
    """Both series at the times when both have a value; they are empty if there is none."""
    if "irregular" not in (a.step, b.step) and a.step_s != b.step_s:
        raise ExutoireError(
            tr(
                "{first} and {second} have different time steps. Bring them to the same step.",
                first=a.name,
                second=b.name,
            )
        )
    times, in_a, in_b = np.intersect1d(a.times, b.times, assume_unique=True, return_indices=True)
    both = ~np.isnan(a.values[in_a] + b.values[in_b])
    return (
        replace(a, times=times[both], values=a.values[in_a][both]),
        replace(b, times=times[both], values=b.values[in_b][both]),
    )


def series_from_arrays(
    times: Sequence[object] | np.ndarray, values: Sequence[float | None] | np.ndarray, kind: str = "any", name: str = ""
) -> Series:
    """A series from dates (datetime64, `datetime` or text) and values already in the unit of their kind."""
    check_kind(kind)
    name = name or tr("The series")
    stamps, numbers = np.asarray(times), np.array(values, dtype=float)
    if stamps.ndim != 1 or stamps.shape != numbers.shape or (stamps.dtype.kind == "M" and np.isnat(stamps).any()):
        raise ExutoireError(tr("{name} needs one date for each value. Check both lists.", name=name))
    if not len(stamps):
        raise no_values(name)
    if stamps.dtype.kind == "M":
        precision = {"Y": "year", "M": "month"}.get(np.datetime_data(stamps.dtype)[0], "day")
        dates = Dates(stamps.astype(_SECONDS).astype(np.int64), precision)
    else:
        try:
            dates = parse_dates([as_text(stamp) for stamp in stamps])
        except BadCell as bad:
            raise ExutoireError(bad.problem) from None
    numbers[np.isinf(numbers)] = np.nan
    reading = Reading(name, unit=TARGETS[kind])
    if kind in UNSIGNED:
        numbers, reading = screened(numbers, kind, reading, np.arange(1, len(numbers) + 1), high_codes=False)
    return assemble(name, kind, dates, numbers, reading)


def assemble(name: str, kind: str, dates: Dates, values: np.ndarray, reading: Reading) -> Series:
    """Sort the rows, merge those of one date, find the step, and complete the account."""
    unsorted = int((np.diff(dates.seconds) < 0).sum())
    order = np.argsort(dates.seconds, kind="stable")
    seconds, starts, sizes = np.unique(dates.seconds[order], return_index=True, return_counts=True)
    merged = np.fmin.reduceat(values[order], starts)
    conflict = np.fmax.reduceat(values[order], starts) > merged
    times = seconds.astype(_SECONDS)
    step, step_s = step_of(times, dates.precision)
    if step in CALENDAR:
        times = times.astype(CALENDAR[step]).astype(_SECONDS)
    if conflict.any():
        first = label(times[conflict.argmax()], step)
        if conflict.sum() > max(2, len(times) / 4) or conflict.all():
            raise ExutoireError(
                tr(
                    "{file} has several different values for many dates, such as {date}. If it mixes stations or "
                    "times of day, name those columns “station” and “hour”.",
                    file=reading.source,
                    date=first,
                )
            )
        merged[conflict] = np.nan
        reading = reading.noting(DATES_CONFLICT(count=int(conflict.sum()), date=first))
    if kind in ("rain", "pet") and reading.unit in INTENSITIES:
        if step == "irregular":
            raise ExutoireError(tr("{name} has no regular time step. Give a record at a fixed step.", name=name))
        merged = merged * (lengths_s(times, step, step_s) / INTENSITIES[reading.unit])
    ranks = positions(times, step, step_s)
    known = ranks[~np.isnan(merged)]
    reading = replace(
        reading.noting(
            *dates.flags,
            *([DATES_SORTED()] if unsorted else []),
            duplicate=(sizes[~conflict] - 1).sum(),
            conflict=sizes[conflict].sum(),
        ),
        period=(label(times[0], step), label(times[-1], step)),
        utc=dates.utc,
        step=step,
        step_s=step_s,
        values=len(known),
        missing=int(ranks[-1] + 1 - len(known)),
        gaps=int((np.diff(np.concatenate([[-1], known, [ranks[-1] + 1]])) > 1).sum()),
        unsorted=unsorted,
    )
    return Series(name, times, merged, TARGETS[kind] or reading.unit, step, step_s, reading, kind)
