"""Cut a record into years that start in any month. A year is named after the one in which it starts."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

import numpy as np
from scipy import stats

from ..core.flags import Flag
from ..core.values import within
from ..formats.tables import Series
from ..formats.tables.steps import CALENDAR
from ..formats.tables.table import listed
from . import flags

ADVISED_YEARS = 10
_NEAR_NEW_YEAR = (11, 12, 1, 2, 3)
_SEASONS_KNOWN_YEARS = 5
_TREND_LEVEL = 0.01


def months_of(times: np.ndarray) -> np.ndarray:
    """The month of each time, from 1 to 12."""
    return times.astype("datetime64[M]").astype(np.int64) % 12 + 1


def years_of(times: np.ndarray, start_month: int = 1) -> np.ndarray:
    """The year of each time."""
    within(start_month, 1, 12, "start_month")
    return (times.astype("datetime64[M]").astype(np.int64) - (start_month - 1)) // 12 + 1970


def year_start(year: int, start_month: int = 1) -> np.datetime64:
    """The first month of a year."""
    return np.datetime64(int(year - 1970) * 12 + start_month - 1, "M")


def year_label(year: int, start_month: int = 1) -> str:
    """``1990``, or ``1990-1991`` for a year that does not start in January."""
    return str(year) if start_month == 1 else f"{year}-{year + 1}"


def split_years(series: Series, start_month: int = 1) -> Iterator[tuple[int, np.ndarray]]:
    """Each year of a daily or monthly record with a value for its every step, NaN where there is none."""
    unit = CALENDAR[series.step]
    years = years_of(series.times, start_month)
    for year in map(int, np.unique(years)):
        first, end = (year_start(each, start_month).astype(unit) for each in (year, year + 1))
        inside = slice(*np.searchsorted(years, [year, year + 1]))
        values = np.full((end - first).astype(int), np.nan)
        values[(series.times[inside].astype(unit) - first).astype(int)] = series.values[inside]
        yield year, values


def listed_years(years: Iterable[int], start_month: int) -> str:
    """Years for a message."""
    return listed(year_label(year, start_month) for year in years)


def calendar_means(series: Series, weights: np.ndarray | float = 1) -> np.ndarray:
    """The mean of the known values of January, February and so on; NaN for a month with none."""
    months, known = months_of(series.times) - 1, ~np.isnan(series.values) * np.asarray(weights)
    totals, counts = (np.bincount(months, each, 12) for each in (np.nan_to_num(series.values) * known, known))
    return totals / np.where(counts > 0, counts, np.nan)


def start_month_for(series: Series, low: bool, given: int | None = None) -> int:
    """The `given` month, or one that leaves the `low` or the high season whole.

    Ours: January, unless that season peaks from November to March; then the month when the other one peaks.
    """
    if given:
        return int(within(given, 1, 12, "start_month"))
    means = calendar_means(series) * (-1 if low else 1)
    if np.isnan(means).any() or np.ptp(years_of(series.times[[0, -1]])) + 1 < _SEASONS_KNOWN_YEARS:
        return 1
    return int(means.argmin()) + 1 if means.argmax() + 1 in _NEAR_NEW_YEAR else 1


def short_flags(count: int) -> list[Flag]:
    """The warning on a record of few years."""
    return [flags.SHORT_RECORD(count=count, fewest=ADVISED_YEARS)] if count < ADVISED_YEARS else []


def trend_flags(yearly: Mapping[int, float]) -> list[Flag]:
    """The warning on values that drift, by Kendall's rank test at the 1 % level."""
    if len(yearly) < ADVISED_YEARS or len(set(yearly.values())) == 1:
        return []
    tau, p_value = stats.kendalltau(list(yearly), list(yearly.values()))
    return [flags.RECORD_TREND(tau=round(tau, 2), p=max(round(p_value, 4), 1e-4))] if p_value < _TREND_LEVEL else []
