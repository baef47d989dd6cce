"""The note of a record's flow statistics."""

from __future__ import annotations

import numpy as np
from scipy import special

from ...core.fields import FLOW
from ...core.text import number, tr
from ...records import fields
from ...records.laws import METHODS
from ...records.laws.bootstrap import hazen
from ...records.months import MONTHS
from ...records.statistics import FlowStatistics, flows_exceeded
from ..pages.blocks import Axis, Block, Document, Headline, Plot, Section, Steps, Table, Trace, table_of
from .common import document, interval_text, outline, probability_plot, with_unit, year_start_text


def statistics_note(result: FlowStatistics) -> Document:
    """The module and the QMNA5, then the tables and curves behind them."""
    known = result.attributes
    intervals = (
        tr("{label}: {value}", label=label, value=text)
        for label, key in ((tr("Module"), "qm"), ("QMNA5", "qmna5"))
        if (text := interval_text(known[f"{key}_lo"], known[f"{key}_hi"], FLOW, result.confidence_pct))
    )
    headline = Headline(
        tr("Module {module} m³/s, QMNA5 {low} m³/s", module=known["qm_m3s"], low=known["qmna5_m3s"]),
        " ".join(intervals),
    )
    flow = with_unit(tr("Flow"), FLOW)
    record = Trace("", *outline(result.flows.times, result.flows.values), "thin")
    summary: list[Block] = [_summary(result), Plot(tr("The record"), Axis(""), Axis(flow, from_zero=True), [record])]
    sections = [
        Section(tr("Characteristic flows"), summary),
        Section(tr("Module and QMNA5"), _low_flows(result, flow)),
        Section(tr("Monthly regime"), _regime(result, flow)),
        Section(tr("Flow-duration curve"), _duration(result, flow)),
        *([Section(tr("Annual maxima"), blocks)] if (blocks := _maxima(result, flow)) else []),
    ]
    return document(tr("Flow statistics"), result, headline, sections, ("brochard",))


def _name(statistic: object) -> str:
    return {"module": tr("Module"), "qmax": "Qmax"}.get(str(statistic), str(statistic).upper())


def _summary(result: FlowStatistics) -> Table:
    rows = [[_name(name), *others] for name, *others in result.table()[1]]
    headers = tr("Statistic"), tr("Return period (years)"), FLOW, tr("Lower bound"), tr("Upper bound")
    caption = tr(
        "QMNA is a year's lowest monthly mean and VCNn its lowest mean over n days; the flow is below DCE 10 days a "
        "year, and below DC11 30 days. Their return periods are dry ones. Qmax is the year's highest flow. Intervals "
        "hold {share} %, and leave out the errors of measurement.",
        share=result.confidence_pct,
    )
    return Table(headers, rows, caption)


def _low_flows(result: FlowStatistics, flow: str) -> list[Block]:
    rules = tr(
        "A month is complete if it lacks at most {days} days, and a year if all its months are. Low flows follow a "
        "log-normal law, fitted by {method} to the {count} complete years.",
        days=result.max_missing_days,
        method=tr(METHODS[result.method]),
        count=result.attributes["n_years"],
    )
    blocks: list[Block] = [f"{year_start_text(result.start_month)} {rules}", Steps(result.steps)]
    law, probabilities = result.qmna_law, np.linspace(0.02, 0.98, 49)
    if law is not None and (bounds := law.bounds(probabilities, result.confidence_pct)) is not None:
        x, observed = special.ndtri(probabilities), np.sort(list(result.yearly["qmna"].values()))
        traces = [
            Trace(tr("{share} % interval", share=result.confidence_pct), x, bounds[0], "band", 0, upper=bounds[1]),
            Trace(tr("Log-normal law"), x, law.quantile(probabilities), colour=0),
            Trace(tr("Observed"), special.ndtri(hazen(len(observed))), observed, "points", 5),
            Trace("QMNA5", [special.ndtri(0.2)], [law.quantile(0.2)], "marker", 1),
        ]
        ticks = [(special.ndtri(p), number(p)) for p in (0.02, 0.05, 0.1, 0.2, 0.5, 0.8, 0.9, 0.95, 0.98)]
        axis = Axis(tr("Probability of a lower flow"), ticks=ticks)
        blocks.append(Plot(tr("Lowest monthly mean of each year"), axis, Axis(flow, from_zero=True), traces))
    if rows := list(result.yearly_table()[1]):
        blocks.append(Table([tr("Year"), *map(_name, result.yearly)], rows, flow))
    return blocks


def _regime(result: FlowStatistics, flow: str) -> list[Block]:
    months = np.arange(1, 13)
    mean, low, high = (
        np.array([row[name] for row in result.regime], float) for name in ("qmonth_m3s", "qmonth_min", "qmonth_max")
    )
    traces = [Trace(tr("Range of the monthly means"), months, low, "band", 0, upper=high)]
    traces.append(Trace(tr("Mean flow"), months, mean, colour=0))
    if (module := result.number("qm_m3s")) is not None:
        traces.append(Trace(tr("Module"), [1, 12], [module, module], "dashed", 1))
    axis = Axis(tr("Month"), ticks=[(month, str(month)) for month in range(1, 13)])
    rows = ({**row, "month_no": tr(name)} for row, name in zip(result.regime, MONTHS))
    return [Plot(tr("Monthly regime"), axis, Axis(flow, from_zero=True), traces), table_of(fields.REGIME, rows)]


def _duration(result: FlowStatistics, flow: str) -> list[Block]:
    shares = np.linspace(0.1, 99.9, 500)
    flows = flows_exceeded(result.flows, shares)
    logarithmic = bool(0 < 3 * np.nanmin(result.flows.values) < np.nanmax(result.flows.values))
    axes = Axis(fields.DURATION[0].alias), Axis(flow, log=logarithmic, from_zero=not logarithmic)
    title = tr("Daily flows, sorted") if result.flows.step == "day" else tr("Monthly flows, sorted")
    return [Plot(title, *axes, [Trace("", shares, flows)]), table_of(fields.DURATION, result.duration)]


def _maxima(result: FlowStatistics, flow: str) -> list[Block]:
    if result.maxima is None or not len(result.maxima.years):
        return []
    blocks: list[Block] = [year_start_text(result.maxima.start_month)]
    if result.flood_law is not None:
        values = result.flood_law.law.values
        blocks.append(
            probability_plot(tr("Annual maxima"), flow, values, [result.flood_law], result.confidence_pct, 20)
        )
    rows = list(zip(result.maxima.labels, result.maxima.values[:, 0], result.maxima.missing_pct.round(1)))
    return [*blocks, Table((tr("Year"), flow, tr("Missing (%)")), rows)]
