"""Arithmetic on calendar months."""

from __future__ import annotations

import numpy as np

from ...formats.tables.steps import later
from ...records.years import months_of

MEAN_DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


def days_in(months: np.ndarray) -> np.ndarray:
    """The length of each ``datetime64[M]``."""
    return (later(months).astype("datetime64[D]") - months.astype("datetime64[D]")).astype(float)


def regime(times: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The mean of the known values in each month of the year; NaN where there is none."""
    known = ~np.isnan(values)
    month = months_of(times)[known] - 1
    counts = np.bincount(month, minlength=12)
    return np.where(counts > 0, np.bincount(month, values[known], 12) / np.maximum(counts, 1), np.nan)


def on_dates(wanted: np.ndarray, times: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Values at other days or months, which follow one another; NaN where there is none."""
    result = np.full(len(wanted), np.nan)
    places = (times.astype(wanted.dtype) - wanted[0]).astype(np.int64)
    inside = (places >= 0) & (places < len(wanted))
    result[places[inside]] = values[inside]
    return result
