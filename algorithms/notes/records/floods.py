"""The notes of a typical flood and of a fitted region."""

from __future__ import annotations

import numpy as np

from ...core.fields import FLOW
from ...core.text import tr
from ...formats.tables.steps import label
from ...records import fields
from ...records.flood_shape import TypicalFlood
from ...records.outcome import CONFIDENCE_PCT
from ...regions.fitting import RegionFit
from ..pages.blocks import Axis, Document, Headline, Plot, Section, Steps, Table, Trace, table_of
from .common import document, with_unit

_WORST_NAMED = 3


def shape_note(result: TypicalFlood) -> Document:
    """The overlaid floods, and the shape drawn through them."""
    shape, known = result.shape, result.attributes
    headline = Headline(
        tr("Rise {rise} h, recession a = {a} h, b = {b}", rise=shape.rise_h, a=shape.a_h, b=shape.b),
        tr("Simple floods overlaid: {count}.", count=known["n_floods"]),
    )
    how = tr(
        "Base flow is constant up to each peak, then goes straight to the end of the runoff. The typical flood rises "
        "in a line, then falls along Q0 (a − t) / (a + b t) (Guiscafré and Moniod). The choice of the floods, the end "
        "of each, and the fit to the lower third of the cloud are our rules."
    )
    traces = [
        Trace("" if place else tr("Observed"), each.hours, each.shares, "thin", 7)
        for place, each in enumerate(result.floods)
    ]
    traces.append(Trace(tr("Typical flood"), shape.times_h() - shape.rise_h, shape.at(shape.times_h()), colour=1))
    axes = Axis(with_unit(tr("Time from the peak"), "h")), Axis(tr("Runoff over its peak"), from_zero=True)
    bounds = Table(
        ("", tr("Value"), tr("Lower bound"), tr("Upper bound")),
        [
            (symbol, known[name], known.get(f"{name}_lo"), known.get(f"{name}_hi"))
            for symbol, name in (("Tm (h)", "rise_h"), ("a (h)", "a_h"), ("b", "b"))
        ],
        tr("Bounds hold {share} % of the fits to floods drawn again at random.", share=CONFIDENCE_PCT),
    )
    headers = tr("Date"), with_unit(tr("Peak"), FLOW), with_unit(tr("Base flow"), FLOW), "Tm (h)", "a (h)"
    rows = [(label(f.time, "irregular"), f.peak_m3s, f.base_m3s, f.rise_h, f.hours[-1]) for f in result.floods]
    sections = [
        Section(
            tr("Typical flood"), [how, Plot(tr("The floods, overlaid"), *axes, traces), bounds, Steps(result.steps)]
        ),
        Section(tr("The floods"), [Table(headers, rows)]),
    ]
    return document(tr("Flood shape"), result, headline, sections, ("guiscafre",))


def region_note(result: RegionFit) -> Document:
    """The curve through the stations, and its error on each when it is left out."""
    known, curves = result.attributes, result.entries["envelope"]
    headline = Headline(
        tr("Q10 = {c} S^{n}", c=known["c"], n=known["n"]),
        tr(
            "From {low} to {high} km². A station left out is missed by a median {median} %, and at worst by {worst} %.",
            low=curves["range_km2"][0],
            high=curves["range_km2"][1],
            median=known["loo_pct"],
            worst=known["loo_worst_pct"],
        ),
    )
    how = tr(
        "y = log Q10 is fitted to x = log S by least squares; m are means, and Sxy and Sxx centred sums. The envelopes "
        "lie as far on each side as the farthest station, which is our rule: their geometric mean is the fitted curve."
    )
    span = np.array(curves["range_km2"])
    lower, upper = (c * span**n for c, n in (curves["lower"], curves["upper"]))
    rows = sorted(result.stations, key=lambda row: -abs(float(row["loo_pct"] or 0)))
    areas, floods, names = ([row[name] for row in rows] for name in ("area_km2", "q10_gauged", "name"))
    traces = [
        Trace(tr("Envelope curves"), span, lower, "band", 0, upper=upper),
        Trace(tr("Fit"), span, np.sqrt(lower * upper), colour=0),
        Trace(tr("Stations"), areas, floods, "points", 5, names=list(map(str, names[:_WORST_NAMED]))),
    ]
    plot = Plot(tr("Ten-year flood against area"), Axis("S (km²)", log=True), Axis(f"Q10 ({FLOW})", log=True), traces)
    sections = [
        Section(tr("The curve"), [how, Steps(result.steps), plot]),
        Section(tr("Each station left out in turn"), [table_of(fields.REGIONAL, result.stations)]),
    ]
    if result.ratios:
        headers = tr("Return period (years)"), tr("Stations"), tr("Mean"), tr("Lowest"), tr("Highest")
        ratios = [(years, len(each), np.mean(each), min(each), max(each)) for years, each in result.ratios.items()]
        sections.append(Section(tr("Ratios to the ten-year flood"), [Table(headers, ratios)]))
    return document(tr("Region"), result, headline, sections, ("brochard",))
