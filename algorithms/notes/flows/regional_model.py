"""The regional model: a basin's flows, and the calibration behind them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ...core.results import Estimate
from ...core.text import mark, tr
from ...flows.low_flows.calibration import BasinFit, Calibration
from ...flows.low_flows.fields import CALIBRATED, CRITERIA, GR2M, REGIME
from ...flows.low_flows.regional_model import ModelFlows, RegionalModel
from ...formats.tables import Series
from ...rain.gauges.fields import METHODS
from ...records.years import year_label
from ..pages.blocks import (
    Axis,
    Block,
    Document,
    Facts,
    Plot,
    Section,
    Steps,
    Table,
    Trace,
    Warnings,
    facts_of,
    table_of,
)
from ..pages.chapters import chapters
from .common import MONTH_NUMBERS, MOST_BASINS, month_axis, month_names, records_table

REFERENCES = ("brochard", "mouelhi")
SERIES_COLUMNS = ("date", "station", "Q (m³/s)")
_TESTS = {
    "own": mark("Own parameters"),
    "half1": mark("First half held out"),
    "half2": mark("Second half held out"),
    "out": mark("Basin left out"),
}
_EQUATIONS = (
    ("φ = tanh(P / X1)", "S1 = (S + X1 φ) / (1 + φ S / X1)", "P1 = P + S − S1"),
    ("ψ = tanh(E / X1)", "S2 = S1 (1 − ψ) / (1 + ψ (1 − S1 / X1))", "S′ = S2 / (1 + (S2 / X1)³)^⅓"),
    ("R2 = X2 (R + P1 + S2 − S′)", "Q = R2² / (R2 + 60)", "R′ = R2 − Q"),
)


def model_section(estimate: Estimate) -> Section:
    """A basin's flows by the regional model, with its monthly regime."""
    title = tr("Regional monthly model GR2M")
    if not isinstance(estimate, ModelFlows):
        return Section(title, [Warnings(estimate.flags)])
    return Section(title, [*_model_blocks(estimate.model), *_basin_blocks(estimate)])


def series_rows(cases: Sequence[tuple[str, ModelFlows]]) -> Iterator[tuple[object, ...]]:
    """The `SERIES_COLUMNS` of some named basins."""
    for name, result in cases:
        yield from ((str(month), name, flow) for month, flow in zip(result.climate.months, result.flows_m3s.round(6)))


def flows_note(
    model: RegionalModel, cases: Sequence[tuple[str, ModelFlows]], records: Sequence[Series] = ()
) -> Document:
    """The flows of some named basins, and the records that they were given."""
    blocks = [
        *_model_blocks(model),
        *chapters(cases, lambda each: [*_basin_blocks(each), *_years_blocks(each)], MOST_BASINS),
        *([Section(tr("What was read"), [records_table(records)])] if records else []),
    ]
    return Document(tr("Regional monthly model GR2M"), tr("Calculation note"), blocks, REFERENCES)


def calibration_note(result: Calibration) -> Document:
    """The parameters, and their errors basin by basin."""
    model = result.model
    method: list[Block] = [
        tr(
            "P, E and Q are a month's rain, PET and runoff in mm; S and R are the soil and routing stores. The model "
            "first runs three mean years. A month counts if it and the six before it have rain, and if it lacks at "
            "most three days of flow. The region's parameters give the highest mean of 1 / (2 − criterion) over the "
            "basins. These rules are ours."
        ),
        Table(("1", "2", "3"), _EQUATIONS, tr("One month of GR2M, row by row.")),
        records_table(result.records),
    ]
    blocks: list[Block] = [
        *_model_blocks(model),
        Warnings(result.flags),
        _basins_table(model),
        *_left_out_plot(model),
        Section(tr("Method and data"), method),
        *chapters([(str(fit.attributes["id"]), fit) for fit in result.fits], _fit_blocks, MOST_BASINS),
    ]
    return Document(tr("Calibration of the regional model"), tr("Calculation note"), blocks, REFERENCES)


def _model_blocks(model: RegionalModel) -> list[Block]:
    areas = model.known("area_km2")
    facts = [
        (tr("Calibration basins"), len(areas)),
        (tr("Their areas (km²)"), tr("{first} to {last}", first=min(areas), last=max(areas))),
        *((field.alias, getattr(model, field.name)) for field in CALIBRATED[4:6]),
        (tr("Criterion"), tr(CRITERIA[model.criterion])),
        (tr("Rain records"), len(model.rain.names)),
        (tr("Interpolation of the rain"), tr(METHODS[model.method])),
        (tr("First month of the year"), month_names()[model.start_month - 1]),
    ]

    def median(name: str) -> float | None:
        known = model.known(name)
        return float(np.median(known if name.startswith("nse") else np.abs(known))) if known else None

    medians = {name: median(name) for test in _TESTS for name in (f"nse_{test}", f"qm_{test}", f"low_{test}")}
    return [
        tr(
            "GR2M (Mouelhi and others, 2006) turns monthly rain and PET into flow. One pair of parameters serves the "
            "whole region. The errors on a basin left out are those to expect on an ungauged one; with five basins or "
            "more, they give bounds that hold about eight basins in ten."
        ),
        Facts(facts),
        _errors_table(medians, tr("Medians over the calibration basins, errors being taken without their sign.")),
    ]


def _basins_table(model: RegionalModel) -> Table:
    headers = tr("Basin"), "S (km²)", "Pan (mm)", tr("Months compared"), "X1 (mm)", "X2", "Qm (m³/s)", "QMNA5 (m³/s)"
    rows = [[basin.get(field.name) for field in CALIBRATED[:8]] for basin in model.basins]
    return Table(headers, rows, tr("The basins, their own parameters and their observed flows."))


def _errors_table(values: Mapping[str, Any], caption: str) -> Table:
    rows = [
        (tr(label), *(values.get(f"{name}_{test}") for name in ("nse", "qm", "low"))) for test, label in _TESTS.items()
    ]
    return Table((tr("Test"), tr("Criterion"), tr("Module error (%)"), tr("QMNA5 error (%)")), rows, caption, digits=2)


def _basin_blocks(result: ModelFlows) -> list[Block]:
    climate, found = result.climate, result.statistics
    rows = [{**row, "month": name} for row, name in zip(result.regime, month_names())]
    traces = [Trace(tr("Monthly mean"), MONTH_NUMBERS - 0.5, found.regime, "bars")]
    for label, flow in ((tr("Module"), found.module), ("QMNA5", found.qmna5)):
        traces += [] if flow is None else [Trace(label, [0.5, 12.5], [flow, flow], "dashed")]
    caption = tr("The mean year, from {first} to {last}.", first=climate.months[0], last=climate.months[-1])
    return [
        facts_of(GR2M, result.attributes),
        Warnings(result.flags),
        Steps(result.steps),
        Plot(tr("Monthly regime by GR2M"), month_axis(), Axis(tr("Flow (m³/s)"), from_zero=True), traces),
        table_of(REGIME[1:], rows, caption),
    ]


def _years_blocks(result: ModelFlows) -> list[Block]:
    lowest = [(year_label(year, result.model.start_month), flow) for year, flow in result.statistics.lowest.items()]
    rows = [[cell for pair in lowest[first : first + 3] for cell in pair] for first in range(0, len(lowest), 3)]
    padded = [row + [""] * (6 - len(row)) for row in rows]
    return [
        _flows_plot(result.climate.months, [Trace("", result.climate.months, result.flows_m3s, "thin")]),
        Table((tr("Year"), "QMNA (m³/s)") * 3, padded, tr("The lowest month of each simulated year.")),
    ]


def _flows_plot(months: np.ndarray, traces: Sequence[Trace]) -> Plot:
    positive = all((np.nan_to_num(trace.y, nan=1) > 0).all() for trace in traces)
    title = tr("Monthly flows, {first} to {last}", first=months[0], last=months[-1])
    return Plot(title, Axis(tr("Date")), Axis(tr("Flow (m³/s)"), log=positive), traces)


def _fit_blocks(fit: BasinFit) -> list[Block]:
    known = np.flatnonzero(~np.isnan(fit.observed))
    span = slice(known[0], known[-1] + 1)
    traces = [
        Trace(tr("Observed"), fit.months[span], fit.observed[span]),
        Trace(tr(_TESTS["own"]), fit.months[span], fit.own[span], "thin"),
    ]
    if fit.left_out is not None:
        traces.append(Trace(tr(_TESTS["out"]), fit.months[span], fit.left_out[span], "thin"))
    caption = tr(
        "A positive error is a simulated flow above the observed one. The QMNA5 is compared on complete years."
    )
    return [_errors_table(fit.attributes, caption), Warnings(fit.flags), _flows_plot(fit.months[span], traces)]


def _left_out_plot(model: RegionalModel) -> list[Block]:
    traces = []
    for label, observed, error in ((tr("Module"), "qm_obs", "qm_out"), ("QMNA5", "qmna5_obs", "low_out")):
        basins = [basin for basin in model.basins if basin.get(observed) and basin.get(error) is not None]
        x, y = ([basin[name] for basin in basins] for name in (observed, error))
        traces += [Trace(label, x, y, "points", names=[basin["id"] for basin in basins[:20]])] if basins else []
    axes = Axis(tr("Observed flow (m³/s)"), log=True), Axis(tr("Error (%)"))
    return [Plot(tr("Errors on each basin left out"), *axes, traces)] if traces else []
