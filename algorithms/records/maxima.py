"""The highest value of each year, and the rule for incomplete years."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..core.flags import Flag
from ..core.values import within
from ..formats.tables import Series
from ..formats.tables.steps import NOMINAL_S, lengths_s
from . import flags
from .years import listed_years, start_month_for, year_label, year_start, years_of

MAX_MISSING_PCT = 10


@dataclass(frozen=True, eq=False)
class Maxima:
    """The kept years, with one column of `values` for each quantity and the share of each year that is missing."""

    start_month: int
    years: np.ndarray
    values: np.ndarray
    missing_pct: np.ndarray
    flags: tuple[Flag, ...]

    @property
    def labels(self) -> list[str]:
        return [year_label(year, self.start_month) for year in self.years.tolist()]


def peaks_by_year(series: Series, start_month: int, values: np.ndarray | None = None) -> np.ndarray:
    """The highest of a record's values, or of others at its times, in each year from its first to its last."""
    first, last = years_of(series.times[[0, -1]], start_month)
    starts = np.array([year_start(year, start_month) for year in range(first + 1, last + 1)], series.times.dtype)
    parts = np.split(series.values if values is None else values, np.searchsorted(series.times, starts))
    return np.array([np.fmax.reduce(part, initial=np.nan) for part in parts])


def keep_years(series: Series, columns: Sequence[np.ndarray], start_month: int, max_missing_pct: float) -> Maxima:
    """Sort out the years of `peaks_by_year`.

    Ours: a year with too many gaps still counts if it beats the median of the complete years, since gauges are
    often lost in the very floods that matter. With several columns it must beat half the medians, or one record.
    """
    within(max_missing_pct, 0, 100, "max_missing_pct")
    peaks = np.column_stack(columns)
    years = years_of(series.times[0], start_month) + np.arange(len(peaks))
    missing = _missing_pct(series, years, start_month)
    measured = ~np.isnan(peaks).any(axis=1)
    complete = measured & (missing <= max_missing_pct + 1e-9)
    high = np.zeros(len(years), bool)
    if complete.any():
        above_median = (peaks > np.median(peaks[complete], axis=0)).mean(axis=1) >= 0.5
        high = measured & ~complete & (above_median | (peaks > peaks[complete].max(axis=0)).any(axis=1))
    kept = complete | high
    raised = [
        flag(years=listed_years(years[which].tolist(), start_month))
        for flag, which in ((flags.MAXIMA_LEFT_OUT, ~kept), (flags.MAXIMA_KEPT, high))
        if which.any()
    ]
    return Maxima(start_month, years[kept], peaks[kept], missing[kept], tuple(raised))


def yearly_maxima(series: Series, start_month: int | None = None, max_missing_pct: float = MAX_MISSING_PCT) -> Maxima:
    """The annual maxima of a record, at its own time step."""
    month = start_month_for(series, False, start_month)
    return keep_years(series, [peaks_by_year(series, month)], month, max_missing_pct)


def _missing_pct(series: Series, years: np.ndarray, start_month: int) -> np.ndarray:
    known = series.times[~np.isnan(series.values)]
    if series.step == "irregular":  # a day with a reading is covered
        known = np.unique(known.astype("datetime64[D]")).astype(known.dtype)
        series = replace(series, step="day", step_s=NOMINAL_S["day"])
    edges = np.array([year_start(year, start_month) for year in [*years, years[-1] + 1]], known.dtype)
    elapsed = np.r_[0, np.cumsum(lengths_s(known, series.step, series.step_s))]
    return np.maximum(100 - 100 * np.diff(elapsed[np.searchsorted(known, edges)]) / np.diff(edges).astype(float), 0)
