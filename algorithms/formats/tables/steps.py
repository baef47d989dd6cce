"""The time step of a record, and its regular grid."""

from __future__ import annotations

from typing import TypeVar

import numpy as np

Times = TypeVar("Times", np.ndarray, np.datetime64)
DAY_S = 86400
NOMINAL_S = {"day": DAY_S, "month": 2_629_800, "year": 31_557_600}
CALENDAR = {"day": "datetime64[D]", "month": "datetime64[M]", "year": "datetime64[Y]"}


def later(times: Times, count: int = 1) -> Times:
    """Times moved by `count` of their own unit. Recent numpy deprecates adding a bare integer."""
    return times + np.timedelta64(count, np.datetime_data(times.dtype))  # type: ignore[no-any-return]


def step_of(times: np.ndarray, precision: str = "day") -> tuple[str, int]:
    """The step of sorted, distinct times, and its length: nominal for months and years, median if irregular."""
    if precision != "day" or len(times) < 2:
        return precision, NOMINAL_S[precision]
    days, months, years = (times.astype(unit) for unit in CALENDAR.values())
    day_of_month = (days - months).astype(int) + 1
    month_ends = (later(days).astype(months.dtype) != months).all()
    anchored = month_ends or np.ptp(day_of_month) == 0 or set(day_of_month[:400].tolist()) <= {14, 15, 16}
    if anchored and np.ptp((months - years).astype(int)) == 0 and _consecutive(years):
        return "year", NOMINAL_S["year"]
    if anchored and _consecutive(months):
        return "month", NOMINAL_S["month"]
    intervals = np.diff(times).astype(np.int64)
    if _consecutive(days) and np.median(intervals) > 0.75 * DAY_S:
        return "day", DAY_S
    shortest = int(intervals.min())
    if shortest < DAY_S and not (intervals % shortest).any() and (intervals == shortest).mean() >= 1 / 3:
        return "subdaily", shortest
    return "irregular", int(np.median(intervals))


def _consecutive(periods: np.ndarray) -> bool:
    intervals = np.diff(periods).astype(np.int64)
    return bool(intervals.min() == 1 and (intervals == 1).mean() >= 1 / 3)


def positions(times: np.ndarray, step: str, step_s: int) -> np.ndarray:
    """Each time's rank on the regular grid that starts at the first."""
    if step == "irregular":
        return np.arange(len(times))
    periods = times.astype(CALENDAR[step]).astype(np.int64) if step in CALENDAR else times.astype(np.int64) // step_s
    return periods - periods[:1]


def label(time: np.datetime64, step: str) -> str:
    """A time, as precisely as its step calls for."""
    text = str(time.astype(CALENDAR.get(step, "datetime64[m]"))).replace("T", " ")
    return text.removesuffix(" 00:00") if step == "irregular" else text


def lengths_s(times: np.ndarray, step: str, step_s: int) -> np.ndarray:
    """The duration of each step of a regular record."""
    if step not in CALENDAR:
        return np.full(len(times), step_s)
    return (later(times.astype(CALENDAR[step])).astype("datetime64[s]") - times).astype(np.int64)
