"""The tide, the river, the rain and the evaporation of a marsh, at each time step."""

from __future__ import annotations

from typing import NamedTuple, Union

import numpy as np

from ...core.errors import ExutoireError
from ...core.text import tr
from ...core.values import positive, within
from ...formats.tables import Series
from ...formats.tables.steps import lengths_s

MOST_STEPS = 1_000_000
M2_PERIOD_H = 12.42
DEFAULT_DAYS = 30
_LONGEST_TIDE_GAP_H = 3
Supply = Union[float, Series]
"""A record; or a constant, in m³/s or in mm a day."""


class Sine(NamedTuple):
    """A tide that rises through its mean level at the start. The amplitude is half the range."""

    mean_m: float
    amplitude_m: float
    period_h: float = M2_PERIOD_H


class Forcing(NamedTuple):
    """`sea_m` is given at every half step; the others are means over each step. `start` is None with no record."""

    start: np.datetime64 | None
    step_s: float
    sea_m: np.ndarray
    inflow_m3s: np.ndarray
    rain_m_s: np.ndarray
    evaporation_m_s: np.ndarray
    records: tuple[Series, ...]


def forcing_of(
    tide: Sine | Series,
    tide_offset_m: float,
    inflow: Supply,
    rain: Supply,
    evaporation: Supply,
    days: float | None,
    step_min: float,
) -> Forcing:
    """Over the period that the records share, or its first `days`."""
    step_s = 60 * within(step_min, 0.1, 120, "step_min")
    records = tuple(each for each in (tide, inflow, rain, evaporation) if isinstance(each, Series))
    spans = [_edges(each, each is tide)[[0, -1]] for each in records]
    first = max((span[0] for span in spans), default=0)
    length = min((span[1] - first for span in spans), default=86_400 * (days or DEFAULT_DAYS))
    if length < step_s and records:
        names = ", ".join(each.reading.source for each in records)
        raise ExutoireError(tr("The records do not overlap: {names}. Check their dates.", names=names))
    count = int((length if days is None else min(length, 86_400 * positive(days, "days"))) / step_s + 1e-9)
    if not 1 <= count <= MOST_STEPS:
        raise ExutoireError(
            tr("The run has {count} time steps, and must have 1 to a million. Change its length or step.", count=count)
        )
    halves = first + np.arange(2 * count + 1) * step_s / 2
    return Forcing(
        np.datetime64(int(first), "s") if records else None,
        step_s,
        _sea(tide, halves, step_s) + tide_offset_m,
        _means(inflow, halves[::2], "inflow_m3s", 1e5),
        _means(rain, halves[::2], "rain_mm_day", 2000) / 86_400_000,
        _means(evaporation, halves[::2], "evaporation_mm_day", 30) / 86_400_000,
        records,
    )


def _edges(record: Series, instants: bool) -> np.ndarray:
    """In seconds: the times of readings, or else the bounds of the steps over which values hold."""
    if instants or (record.step == "irregular" and record.kind == "flow"):
        return record.times[~np.isnan(record.values)].astype(np.int64)
    regular = record.regular()
    starts = regular.times.astype(np.int64)
    return np.append(starts, starts[-1] + lengths_s(regular.times, regular.step, regular.step_s)[-1])


def _sea(tide: Sine | Series, seconds: np.ndarray, step_s: float) -> np.ndarray:
    if isinstance(tide, Sine):
        within(tide.mean_m, -500, 9000, "tide_mean_m")
        if within(tide.amplitude_m, 0, 10, "tide_amplitude_m") and tide.period_h * 3600 < 6 * step_s:
            raise ExutoireError(tr("The tide's period must be six time steps or more. Shorten the step."))
        turns = (seconds - seconds[0]) / (3600 * positive(tide.period_h, "tide_period_h"))
        return tide.mean_m + tide.amplitude_m * np.sin(2 * np.pi * turns)
    times, levels = _edges(tide, True), tide.values[~np.isnan(tide.values)]
    gaps = (np.diff(times) > 3600 * _LONGEST_TIDE_GAP_H) & (times[1:] > seconds[0]) & (times[:-1] < seconds[-1])
    if gaps.any():
        raise ExutoireError(
            tr(
                "The tide has no level for over three hours after {date}. Fill the gap, or give a mean level and an "
                "amplitude.",
                date=_date(times[gaps.argmax()]),
            )
        )
    within(float(np.ptp(levels)), 0, 20, tr("The range of the tide (m)"))
    return np.interp(seconds, times, levels)


def _means(supply: Supply, seconds: np.ndarray, name: str, most: float) -> np.ndarray:
    """The mean over each step, in m³/s or in mm a day, which keeps a record's total."""
    if not isinstance(supply, Series):
        return np.full(len(seconds) - 1, within(supply, 0, most, name))
    edges = _edges(supply, False)
    if supply.step == "irregular":
        known = supply.values[~np.isnan(supply.values)]
        totals = (known[1:] + known[:-1]) / 2 * np.diff(edges)
    else:
        totals = supply.regular().values * (np.diff(edges) if supply.kind == "flow" else 86_400)
    if (gaps := np.isnan(totals) & (edges[1:] > seconds[0]) & (edges[:-1] < seconds[-1])).any():
        raise ExutoireError(
            tr(
                "{file} has a missing or negative value on {date}. Fill it, or shorten the run.",
                file=supply.reading.source,
                date=_date(edges[gaps.argmax()]),
            )
        )
    passed = np.interp(seconds, edges, np.r_[0, np.cumsum(np.nan_to_num(totals))])
    return np.maximum(np.diff(passed), 0) / np.diff(seconds)


def _date(seconds: int) -> str:
    return str(np.datetime64(int(seconds), "s"))[:16].replace("T", " ")
