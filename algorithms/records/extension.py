"""Fill and extend a record from a neighbouring station. See docs/methods/extension.md."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..core.errors import ExutoireError
from ..core.fields import Value
from ..core.flags import Flag, merged
from ..core.progress import SILENT, Progress
from ..core.text import tr
from ..core.values import within
from ..formats.tables import Series
from ..formats.tables.steps import CALENDAR, DAY_S, label
from . import flags
from .laws.bootstrap import central
from .link import Link, fit_link
from .outcome import CONFIDENCE_PCT, Outcome, Rows, checked_confidence, marked_rows, outlying

_ADVISED_PAIRS = 20
_COMMON_YEARS, _NEIGHBOUR_YEARS = 3, 10  # Brochard and Monfort (2008)
_WEAK_R2, _CLOSE_R2 = 0.7, 0.95
_LAGS_TRIED = 12


@dataclass(frozen=True)
class Extension(Outcome):
    """`series` is the whole record; each `status` is ``measured``, ``filled``, ``extrapolated`` or ``missing``.

    `attributes` are ``slope`` and ``intercept`` (None for a curve), ``r2``, ``n_pairs``, ``n_years`` (in common),
    ``n_filled``, and ``error_50`` and ``error_80``, which half and four fifths of the residuals do not exceed: in the
    record's unit, or in per cent if `logarithmic`.
    """

    series: Series
    status: np.ndarray
    low: np.ndarray
    high: np.ndarray
    neighbour: Series  # at the times of `series`, after the lag
    paired: np.ndarray
    outliers: np.ndarray
    link: Link  # between the logarithms, if `logarithmic`
    logarithmic: bool
    keeps_variance: bool
    outliers_dropped: bool
    lag_h: float
    confidence_pct: float

    def predicted(self, neighbour: np.ndarray) -> np.ndarray:
        """The link's values for some of the neighbour's."""
        return _predicted(neighbour, self.link, self.logarithmic, self.series.kind)

    def table(self) -> Rows:
        return marked_rows(self.series, self.status, self.low, self.high)


def extend(
    record: Series,
    neighbour: Series,
    logarithmic: bool,
    lag_h: float = 0,
    keep_variance: bool = False,
    drop_outliers: bool = False,
    confidence_pct: float = CONFIDENCE_PCT,
    progress: Progress = SILENT,
    curved: bool = False,
) -> Extension:
    """`lag_h` is the travel time from the neighbour to the record's station, negative if it lies downstream."""
    checked_confidence(confidence_pct)
    if np.array_equal(record.times, neighbour.times) and np.array_equal(record.values, neighbour.values, True):
        raise ExutoireError(tr("The neighbour is the same record. Give its own file, column or station."))
    lag_s = round(within(lag_h, -2400, 2400, "lag_h") * 3600)
    target, source = _on_one_grid(record, neighbour, lag_s)
    x, y = _sampled(source, target.times, lag_s), target.values
    paired = _usable(x, y, logarithmic)
    u, v = (np.log(each[paired]) if logarithmic else each[paired] for each in (x, y))
    link = fit_link(u, v, curved, keep_variance)
    far = outlying(v - link.at(u), 1e-6 * np.ptp(v))
    kept = ~far if drop_outliers else np.ones_like(far)
    if drop_outliers:
        link = fit_link(u[kept], v[kept], curved, keep_variance)
    residuals = v - link.at(u)
    estimated = np.where(np.isnan(y), _predicted(x, link, logarithmic, record.kind), np.nan)
    filled = ~np.isnan(estimated)
    beyond = filled & ((x < x[paired][kept].min()) | (x > x[paired][kept].max()))
    low, high = (
        np.maximum(estimated * np.exp(each) if logarithmic else estimated + each, _least(record.kind))
        for each in central(residuals[kept], confidence_pct)
    )
    errors = 100 * np.abs(np.expm1(residuals[kept])) if logarithmic else np.abs(residuals[kept])
    years = _years(target.times[paired], target.step)
    attributes: dict[str, Value] = {"r2": link.r**2, "n_pairs": int(kept.sum()), "n_years": years}
    attributes.update(slope=None if curved else float(link.slopes[0]), intercept=None if curved else link.first)
    attributes.update(
        {f"error_{pct}": float(np.percentile(errors, pct)) for pct in (50, 80)}, n_filled=int(filled.sum())
    )
    outliers = np.zeros_like(paired)
    outliers[paired] = far
    raised = [*record.reading.flags, *neighbour.reading.flags, *_doubts(link, u[kept], v[kept], keep_variance)]
    raised += [flags.SHORT_OVERLAP(years=years, fewest=_COMMON_YEARS)] if years < _COMMON_YEARS else []
    if (known := _years(target.times[~np.isnan(x)], target.step)) < _NEIGHBOUR_YEARS:
        raised.append(flags.SHORT_NEIGHBOUR(years=known, fewest=_NEIGHBOUR_YEARS))
    if far.any():
        date = label(target.times[paired][np.abs(residuals).argmax()], target.step)
        raised.append(flags.LINK_OUTLIERS(count=int(far.sum()), date=date))
    for kind, which in ((flags.LINK_EXTRAPOLATED, beyond), (flags.LINK_ZEROS, ~np.isnan(x + y) & ~paired)):
        raised += [kind(count=int(which.sum()))] if which.any() else []
    raised += _better_lag(target, source, lag_s, logarithmic, progress)
    raised += [] if filled.any() else [flags.NOTHING_FILLED()]
    return Extension(
        *(attributes, link.steps, merged(raised), record.name, (record.reading, neighbour.reading)),
        series=replace(target, values=np.where(filled, estimated, y)),
        status=np.select([beyond, filled, np.isnan(y)], ["extrapolated", "filled", "missing"], "measured"),
        low=low,
        high=high,
        neighbour=replace(target, name=neighbour.name, values=x),
        paired=paired,
        outliers=outliers,
        link=link,
        logarithmic=logarithmic,
        keeps_variance=keep_variance,
        outliers_dropped=drop_outliers,
        lag_h=lag_h,
        confidence_pct=confidence_pct,
    )


def _least(kind: str) -> float:
    return 0 if kind == "flow" else -np.inf


def _usable(x: np.ndarray, y: np.ndarray, logarithmic: bool) -> np.ndarray:
    return (x > 0) & (y > 0) if logarithmic else ~np.isnan(x + y)


def _predicted(x: np.ndarray, link: Link, logarithmic: bool, kind: str) -> np.ndarray:
    if logarithmic:
        return np.where(x == 0, 0, np.exp(link.at(np.log(np.where(x > 0, x, np.nan)))))
    return np.maximum(link.at(x), _least(kind))


def _years(times: np.ndarray, step: str) -> float:
    """Ours: a twelfth for each month that has a value. Peaks and spot gaugings count by years, within their span."""
    months = np.unique(times.astype("datetime64[M]"))
    if step not in ("year", "irregular"):
        return len(months) / 12
    span = math.inf if step == "year" else (int(np.ptp(months.astype(np.int64))) + 1) / 12
    return min(float(len(np.unique(months.astype("datetime64[Y]")))), span)


def _doubts(link: Link, x: np.ndarray, y: np.ndarray, keep_variance: bool) -> Iterator[Flag]:
    r2 = link.r**2
    if r2 < _WEAK_R2:
        yield flags.WEAK_LINK(share=round(100 * r2))
    if r2 < _CLOSE_R2 and not keep_variance:
        yield flags.SPREAD_LOST()
    if len(x) < _ADVISED_PAIRS:
        yield flags.FEW_PAIRS(count=len(x))
    elif not link.is_curved and 1 - fit_link(x, y, True, False).r ** 2 < 0.75 * (1 - r2) - 1e-9:
        yield flags.LINK_BENDS()


def _on_one_grid(record: Series, neighbour: Series, lag_s: int) -> tuple[Series, Series]:
    """The record over both periods with NaN where it has no value, and the neighbour; both at the longer step."""
    steps = {record.step, neighbour.step}
    if "year" in steps and len(steps) > 1:
        raise ExutoireError(tr("Only one of the records has one value a year. Give both as yearly values, or neither."))
    if lag_s and steps & {"month", "year"}:
        raise ExutoireError(tr("A travel time has no meaning for monthly or yearly values. Leave it at 0."))
    if "month" in steps:
        record, neighbour = record.monthly(), neighbour.monthly()
    elif "day" in steps and record.step != "irregular":
        record, neighbour = record.daily(), neighbour.daily()
    arrivals = neighbour.times + np.timedelta64(0 if record.step in CALENDAR else lag_s, "s")
    if record.step == "irregular":  # the neighbour's times serve where the record has none for half a day
        edges = [np.searchsorted(record.times, arrivals + np.timedelta64(side * DAY_S // 2, "s")) for side in (-1, 1)]
        added = arrivals[edges[0] == edges[1]]
    elif record.step in CALENDAR:
        added = arrivals[[0, -1]]
    else:
        step = np.timedelta64(record.step_s, "s")
        added = record.times[0] + (arrivals[[0, -1]] - record.times[0]) // step * step
    times = np.union1d(record.times, added)
    values = np.full(len(times), np.nan)
    values[np.searchsorted(times, record.times)] = record.values
    target = replace(record, times=times, values=values)
    target, neighbour = (each if each.step == "irregular" else each.regular() for each in (target, neighbour))
    return target, neighbour


def _sampled(series: Series, times: np.ndarray, lag_s: int) -> np.ndarray:
    """Its values so long before some times, along straight lines between readings at most a day apart."""
    known, wanted = series.times.astype(np.int64), times.astype(np.int64) - lag_s
    before = np.clip(np.searchsorted(known, wanted, "right") - 1, 0, len(known) - 1)
    after = np.minimum(before + 1, len(known) - 1)
    width, first = known[after] - known[before], series.values[before]
    between = first + (series.values[after] - first) * (wanted - known[before]) / np.maximum(width, 1)
    inside = (known[before] < wanted) & (wanted < known[after]) & (width <= DAY_S)
    return np.where(known[before] == wanted, first, np.where(inside, between, np.nan))


def _better_lag(target: Series, source: Series, lag_s: int, logarithmic: bool, progress: Progress) -> list[Flag]:
    """The lag, among those near the given one, that would cut the unexplained variance by a tenth or more."""
    if target.step in ("month", "year"):
        return []
    step_s = DAY_S if target.step == "day" else max(min(target.step_s, source.step_s), 3600)
    measured = ~np.isnan(target.values)
    times, y = target.times[measured], target.values[measured]
    unexplained = {}
    for shift in range(-_LAGS_TRIED, _LAGS_TRIED + 1):
        progress.at((shift + _LAGS_TRIED) / (2 * _LAGS_TRIED))
        x = _sampled(source, times, lag_s + shift * step_s)
        usable = _usable(x, y, logarithmic)
        if usable.sum() >= _ADVISED_PAIRS and np.ptp(x[usable]) and np.ptp(y[usable]):
            pair = np.array([x[usable], y[usable]])
            unexplained[shift] = 1 - max(np.corrcoef(np.log(pair) if logarithmic else pair)[0, 1], 0) ** 2
    best = min(unexplained, key=unexplained.__getitem__, default=0)
    if 0 in unexplained and unexplained[best] < 0.9 * unexplained[0] - 1e-9:
        return [flags.BETTER_LAG(hours=(lag_s + best * step_s) / 3600)]
    return []
