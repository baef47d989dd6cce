"""The module, the regime, the low flows and the floods of a record. See docs/methods/flow_statistics.md."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy import stats

from ..core.errors import ExutoireError
from ..core.fields import FLOW, Value
from ..core.flags import Flag, merged
from ..core.progress import SILENT, Progress
from ..core.results import Step
from ..core.text import mark, tr
from ..core.values import within
from ..formats.tables import Series
from ..formats.tables.steps import DAY_S, lengths_s
from . import fields, flags, low_flows
from .frequency import quantile_rows
from .laws import METHODS, fit
from .laws.bootstrap import Bootstrap, bootstrap, hazen
from .laws.fitting import FEWEST_VALUES, check_choice
from .laws.steps import parameter_steps, quantile_step
from .low_flows import DryLaw
from .maxima import Maxima, yearly_maxima
from .outcome import CONFIDENCE_PCT, Outcome, Rows, checked_confidence
from .years import (
    calendar_means,
    listed_years,
    months_of,
    short_flags,
    split_years,
    start_month_for,
    trend_flags,
    year_label,
    years_of,
)

VCN_DAYS = (3, 10, 30)
DRY_YEARS = (2, 5, 10)
FLOOD_YEARS = (2, 5, 10, 20)
EXCEEDED_PCT = (0.1, 1, 2, 5, 10, 20, 30, 40, 50, 60, 70, 80, 90, 95, 98, 99, 99.9)
MONTH_DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_UNEVEN_GAPS = 0.02

Row = Mapping[str, Value]


@dataclass(frozen=True)
class FlowStatistics(Outcome):
    """`statistics`, `regime` and `duration` are rows keyed on field names; `yearly` is {statistic: {year: flow}}.

    `attributes` are ``qm_m3s`` and ``qmna5_m3s`` with their bounds, and ``n_years``.
    """

    flows: Series  # daily, or else monthly
    method: str
    confidence_pct: float
    start_month: int
    max_missing_days: int
    statistics: Sequence[Row]
    regime: Sequence[Row]
    duration: Sequence[Row]
    yearly: Mapping[str, Mapping[int, float]]
    qmna_law: DryLaw | None
    maxima: Maxima | None
    flood_law: Bootstrap | None

    def value(self, statistic: str, t_years: float | None = None) -> Value:
        """One of `statistics`, as in ``value("vcn10", 5)``; None if the record does not give it."""
        return _row(self.statistics, statistic, t_years).get("value")

    def table(self) -> Rows:
        names = [each.name for each in fields.STATISTICS]
        return names, ([row.get(name) for name in names] for row in self.statistics)

    def yearly_table(self) -> Rows:
        """One row for each complete year."""
        rows = (
            [year_label(year, self.start_month), *(values.get(year) for values in self.yearly.values())]
            for year in self.yearly["qmna"]
        )
        return ["year", *(f"{name} ({FLOW})" for name in self.yearly)], rows

    def maxima_table(self) -> Rows:
        """The annual maxima, as the frequency analysis reads them."""
        return ["year", f"Qmax ({FLOW})"], zip(self.maxima.labels, self.maxima.values[:, 0]) if self.maxima else ()


@dataclass
class _Findings:
    """What the parts of the calculation add up to."""

    method: str
    confidence_pct: float
    rows: list[Row] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    flags: list[Flag] = field(default_factory=list)


def flow_statistics(
    record: Series,
    method: str = "lmoments",
    start_month: int | None = None,
    flood_start_month: int | None = None,
    max_missing_days: int = 0,
    vcn_days: Sequence[int] = VCN_DAYS,
    confidence_pct: float = CONFIDENCE_PCT,
    progress: Progress = SILENT,
) -> FlowStatistics:
    """The statistics of flows in m³/s, at a monthly step or a finer one."""
    check_choice(method, METHODS)
    within(max_missing_days, 0, 15, "max_missing_days")
    found = _Findings(method, checked_confidence(confidence_pct), flags=list(record.reading.flags))
    by_month = record.step == "month"
    flows = record.regular() if by_month else record.daily()
    if np.isnan(flows.values).all():
        raise ExutoireError(tr("{name} has no complete day. Give daily flows, or a denser record.", name=record.name))
    month = start_month_for(flows, True, start_month)
    yearly = _yearly(flows, month, max_missing_days, vcn_days)
    left_out = [year for year in np.unique(years_of(flows.times, month)).tolist() if year not in yearly["qmna"]]
    found.flags += [*short_flags(len(yearly["qmna"])), *trend_flags(yearly["module"]), *trend_flags(yearly["qmna"])]
    found.flags += [flags.YEARS_LEFT_OUT(years=listed_years(left_out, month))] if left_out else []
    module = _module(flows, list(yearly["module"].values()), found)
    laws = {}
    for place, name in enumerate(list(yearly)[1:]):
        progress.at(place / len(yearly))
        laws[name] = _low_flow(name, yearly[name], found)
    maxima = None if by_month else yearly_maxima(record, flood_start_month)
    flood_law = _floods(maxima, record.step == "day", found) if maxima else None
    found.flags += [flags.MONTHLY_RECORD()] if by_month else []
    attributes: dict[str, Value] = {"n_years": len(yearly["qmna"])}
    for prefix, row in (("qm", _row(found.rows, "module", None)), ("qmna5", _row(found.rows, "qmna", 5))):
        attributes.update(
            {f"{prefix}_{end}": row.get(key) for end, key in (("m3s", "value"), ("lo", "lo"), ("hi", "hi"))}
        )
    return FlowStatistics(
        *(attributes, tuple(found.steps), merged(found.flags), record.name, (record.reading,)),
        flows=flows,
        method=method,
        confidence_pct=confidence_pct,
        start_month=month,
        max_missing_days=max_missing_days,
        statistics=found.rows,
        regime=_regime(flows, max_missing_days, module),
        duration=_duration(flows),
        yearly=yearly,
        qmna_law=laws["qmna"],
        maxima=maxima,
        flood_law=flood_law,
    )


def flows_exceeded(flows: Series, shares_pct: Sequence[float] | np.ndarray) -> np.ndarray:
    """The flow-duration curve, at Hazen's positions; NaN beyond them."""
    known = np.sort(flows.values[~np.isnan(flows.values)])[::-1]
    return np.interp(np.asarray(shares_pct) / 100, hazen(len(known)), known, np.nan, np.nan)


def _row(rows: Sequence[Row], statistic: str, t_years: float | None) -> Row:
    return next((row for row in rows if (row["statistic"], row.get("t_years")) == (statistic, t_years)), {})


def _days(flows: Series) -> np.ndarray:
    return lengths_s(flows.times, flows.step, flows.step_s) / DAY_S


def _yearly(flows: Series, month: int, missing_days: int, vcn_days: Sequence[int]) -> dict[str, dict[int, float]]:
    lowest = low_flows.yearly_lowest_months(flows, month, missing_days)
    weights = np.roll(MONTH_DAYS, 1 - month) if flows.step == "month" else None
    means = {
        year: float(np.nanmean(values) if weights is None else np.average(values, weights=weights))
        for year, values in split_years(flows, month)
        if year in lowest
    }
    yearly = {"module": means, "qmna": lowest}
    if flows.step == "day":
        yearly.update({f"vcn{days}": low_flows.yearly_vcn(flows, days, month, missing_days) for days in vcn_days})
        yearly["dce"] = low_flows.yearly_dce(flows, month, missing_days)
        yearly["dc11"] = low_flows.yearly_dc11(flows, month, missing_days)
    return yearly


def _module(flows: Series, yearly_means: list[float], found: _Findings) -> float | None:
    """The mean of all days; ours: that of the twelve months, where gaps make the two differ by over 2 %."""
    days = _days(flows)
    count, total = float(days[~np.isnan(flows.values)].sum()), float(np.nansum(flows.values * days))
    mean = total / count
    found.steps.append(Step(mark("Mean of all the measured days"), "Qm", mean, FLOW, "{ΣQ} / {N}", ΣQ=total, N=count))
    balanced = float(np.average(calendar_means(flows, days), weights=MONTH_DAYS))
    if np.isnan(balanced):
        found.flags.append(flags.SEASON_MISSING())
        found.rows.append({"statistic": "module"})
        return None
    if abs(balanced - mean) > _UNEVEN_GAPS * balanced:
        found.flags.append(flags.SEASONS_BALANCED(mean=mean))
        found.steps.append(Step(mark("Mean of the twelve months, weighted by their lengths"), "Qm", balanced, FLOW))
        mean = balanced
    row: dict[str, Value] = {"statistic": "module", "value": mean}
    if (years := len(yearly_means)) >= FEWEST_VALUES:
        deviation = float(np.std(yearly_means, ddof=1))
        t = float(stats.t.ppf(0.5 + found.confidence_pct / 200, years - 1))
        half = t * deviation / years**0.5
        label = mark("Half-width of its interval, by Student's t on the yearly means")
        found.steps.append(Step(label, "ΔQm", half, FLOW, "{t} × {s} / √({n})", t=t, s=deviation, n=years))
        row.update(lo=max(mean - half, 0), hi=mean + half)
    found.rows.append(row)
    return mean


def _low_flow(name: str, yearly: Mapping[int, float], found: _Findings) -> DryLaw | None:
    probabilities = 1 / np.array(DRY_YEARS)
    rows: list[dict[str, Value]] = [{"statistic": name, "t_years": years} for years in DRY_YEARS]
    found.rows += rows
    law = None
    for row, probability in zip(rows, probabilities):
        try:
            law = low_flows.dry_law(yearly, found.method)
            row["value"] = float(law.quantile(probability))
        except ExutoireError as error:
            found.flags.append(flags.TOO_FEW_YEARS(statistic=f"{name.upper()} ({row['t_years']})", reason=str(error)))
    if law is None:
        return None
    if (bounds := law.bounds(probabilities, found.confidence_pct)) is not None:
        for row, (low, high) in zip(rows, bounds.T.tolist()):
            row.update(lo=low, hi=high)
    if law.zero_share:
        found.flags.append(flags.DRY_YEARS(count=round(law.zero_share * law.count), total=law.count))
    if name == "qmna":
        found.steps += _qmna5_steps(law)
    return law


def _qmna5_steps(law: DryLaw) -> list[Step]:
    share = float(low_flows.among_flowing(0.2, law.zero_share))
    steps = []
    if law.zero_share:
        label = mark("Probability among the years with a flow")
        formula = "max(0.2 − {p0}; 0) / (1 − {p0})" if law.zero_share < 1 else ""
        steps.append(Step(label, "F", share, "", formula, p0=law.zero_share))
    if law.flowing is not None and share:
        steps += [*parameter_steps(law.flowing), quantile_step(law.flowing, share, mark("QMNA5"), "QMNA5", FLOW)]
    return steps


def _floods(maxima: Maxima, daily: bool, found: _Findings) -> Bootstrap | None:
    found.flags += [*maxima.flags, *([flags.DAILY_MAXIMA().as_remark()] if daily else [])]
    try:
        drawn = bootstrap(fit("gumbel", maxima.values, found.method))
    except ExutoireError as error:
        found.flags.append(flags.TOO_FEW_YEARS(statistic="Qmax", reason=str(error)))
        found.rows += [{"statistic": "qmax", "t_years": years} for years in FLOOD_YEARS]
        return None
    found.rows += [{"statistic": "qmax", **row} for row in quantile_rows(drawn, FLOOD_YEARS, found.confidence_pct)]
    return drawn


def _regime(flows: Series, missing_days: int, module: float | None) -> list[Row]:
    months = flows.monthly("mean", missing_days)
    rows: list[Row] = []
    for month, mean in enumerate(calendar_means(flows, _days(flows)).tolist(), 1):
        means = months.values[(months_of(months.times) == month) & ~np.isnan(months.values)].tolist()
        known = None if np.isnan(mean) else mean
        ratio = mean / module if module else None
        values = (month, known, ratio, min(means, default=None), max(means, default=None), len(means))
        rows.append(dict(zip((each.name for each in fields.REGIME), values)))
    return rows


def _duration(flows: Series) -> list[Row]:
    pairs = zip(EXCEEDED_PCT, flows_exceeded(flows, EXCEEDED_PCT).tolist())
    return [{"exceed_pct": share, "qexc_m3s": flow} for share, flow in pairs if not np.isnan(flow)]
