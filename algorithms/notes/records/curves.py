"""The notes of a series extension and of a rating curve."""

from __future__ import annotations

import numpy as np

from ...core.fields import FLOW
from ...core.text import tr
from ...records.extension import Extension
from ...records.outcome import stamps
from ...records.rating import Rating
from ..pages.blocks import Axis, Block, Document, Facts, Headline, Plot, Section, Steps, Table, Trace
from .common import document, outline, with_unit
from .link import form_of, knots_of

_MOST_PAIRS_DRAWN = 20_000
_MOST_LISTED = 60
_MOST_POINTS = 200


def extension_note(result: Extension) -> Document:
    """The link between the two stations, its errors, and the filled record."""
    known, series = result.attributes, result.series
    headline = Headline(
        tr("Values filled: {count}", count=known["n_filled"]),
        tr(
            "From {name}, with r² = {r2} on {count} pairs.",
            name=result.neighbour.name,
            r2=known["r2"],
            count=known["n_pairs"],
        ),
    )
    unit = "%" if result.logarithmic else series.unit
    facts = [
        (tr("Form"), form_of(result)),
        (tr("Years in common"), known["n_years"]),
        (tr("Fit"), tr("Keeps the variance") if result.keeps_variance else tr("Least squares")),
        (with_unit(tr("Travel time"), "h"), result.lag_h),
        (tr("Outliers"), tr("Left out of the fit") if result.outliers_dropped else tr("Kept in the fit")),
        (with_unit(tr("Half of the errors are under"), unit), known["error_50"]),
        (with_unit(tr("Four fifths of the errors are under"), unit), known["error_80"]),
    ]
    how = tr(
        "x is the neighbour and y the record; m and s are the means and standard deviations of the pairs, or of their "
        "logarithms. The bounds of a filled value hold {share} % of the residuals.",
        share=result.confidence_pct,
    )
    traces = []
    for label, status, colour in (
        (tr("Measured"), "measured", 0),
        (tr("Filled"), "filled", 3),
        (tr("Extrapolated"), "extrapolated", 1),
    ):
        own = result.status == status
        if own.sum() < _MOST_POINTS or status == "extrapolated":  # a line would not show a lone value
            traces.append(Trace(label, *outline(series.times[own], series.values[own]), "points", colour))
        else:
            traces.append(Trace(label, *outline(series.times, np.where(own, series.values, np.nan)), "thin", colour))
    record = Plot(tr("The extended record"), Axis(""), Axis(with_unit(result.name, series.unit)), traces)
    sections = [
        Section(tr("The link"), [how, Facts(facts), Steps(result.steps), *knots_of(result), *_pairs(result)]),
        Section(tr("The extended record"), [record]),
    ]
    return document(tr("Series extension"), result, headline, sections, ("billon",))


def _pairs(result: Extension) -> list[Block]:
    x, y, far = result.neighbour.values, result.series.values, result.outliers
    usual = np.flatnonzero(result.paired & ~far)
    usual = usual[:: len(usual) // _MOST_PAIRS_DRAWN + 1]
    line = (np.geomspace if result.logarithmic else np.linspace)(x[result.paired].min(), x[result.paired].max())
    traces = [
        Trace(tr("Pairs"), x[usual], y[usual], "points", 0),
        Trace(tr("Outliers"), x[far], y[far], "points", 1),
        Trace(tr("Fit"), line, result.predicted(line), colour=5),
    ]
    labels = [with_unit(name, result.series.unit) for name in (result.neighbour.name, result.name)]
    across, up = (Axis(label, log=result.logarithmic) for label in labels)
    blocks: list[Block] = [Plot(tr("The record against its neighbour"), across, up, traces)]
    if far.any():
        at = np.flatnonzero(far)
        at = at[np.argsort(-np.abs(y[at] - result.predicted(x[at])))[:20]]
        rows = list(zip(np.array(stamps(result.series))[at], x[at], y[at], result.predicted(x[at])))
        blocks.append(Table((tr("Date"), *labels, tr("Fit")), rows, tr("The largest outliers.")))
    return blocks


def rating_note(result: Rating) -> Document:
    """The curve, its gaugings, and the flows that it gives."""
    stages, flows, _ = result.gaugings
    known, flow, stage = result.attributes, with_unit(tr("Flow"), FLOW), with_unit(tr("Stage"), "m")
    headline = Headline(
        tr("Gauged from {low} to {high} m³/s", low=flows.min(), high=flows.max()),
        tr(
            "{count} gaugings scatter by {share} % about the curve.",
            count=known["n_gaugings"],
            share=known["scatter_pct"],
        ),
    )
    grid = np.union1d(np.linspace(*result.span_m(), 200), [stages[-1], *result.curve.feet_m])
    curve, (low, high) = result.curve.flows(grid), result.bounds(grid)
    inside = (grid >= stages[0]) & (grid <= stages[-1])
    traces = [
        Trace(
            tr("{share} % interval", share=result.confidence_pct),
            grid,
            low,
            "band",
            0,
            upper=np.minimum(high, 2 * curve.max()),
        ),
        *([] if inside.all() else [Trace(tr("Extrapolated"), grid, curve, "dashed", 1)]),
        Trace(tr("Rating curve"), grid[inside], curve[inside], colour=0),
        Trace(tr("Gaugings"), stages, flows, "points", 5),
    ]
    fitted = result.curve.flows(stages)
    errors, error = (100 * (flows / fitted - 1)).round(1), with_unit(tr("Departure from the curve"), "%")
    departures = [Trace("", stages[[0, -1]], [0, 0], "thin"), Trace("", stages, errors, "points", 5)]
    how = tr(
        "In each segment Q = a (H − H0)^b, and the segments join. The fit is by least squares on ln Q. The interval "
        "is that of a new gauging; it cannot foresee a change of section above the highest one, or of bed."
    )
    segments = Table((with_unit(tr("From stage"), "m"), "a", "H0 (m)", "b"), result.curve.segments, digits=5)
    plot = Plot(tr("Rating curve"), Axis(stage), Axis(flow, from_zero=True), traces)
    checks: list[Block] = [Plot(tr("Departure from the curve"), Axis(stage), Axis(error), departures)]
    if len(stages) <= _MOST_LISTED:
        checks.append(Table((stage, flow, tr("Fit"), error), list(zip(stages, flows, fitted, errors)), digits=4))
    sections = [
        Section(tr("Rating curve"), [how, segments, Steps(result.steps), plot]),
        Section(tr("Gaugings"), checks),
    ]
    if result.stages is not None:
        rated = result.flows
        record = [Trace("", *outline(rated.times, rated.values), "points" if len(rated) < _MOST_POINTS else "thin")]
        record.append(Trace(tr("Highest gauging"), rated.times[[0, -1]], [fitted[-1]] * 2, "dashed", 1))
        sections.append(
            Section(tr("The record"), [Plot(tr("Flows from the stages"), Axis(""), Axis(flow, from_zero=True), record)])
        )
    return document(tr("Rating curve"), result, headline, sections)
