"""The notes of IDF curves, design storms and net rain."""

from __future__ import annotations

import numpy as np

from ...core.text import number, show, tr
from ...rain.curves import DepthTable, RainCurve, gumbel_variate
from ...rain.derived_curves import FromDailyRain
from ...rain.design import fields
from ...rain.design.desbordes import DesignStorm
from ...rain.design.idf import Idf, depths_of
from ...rain.design.losses import NetRain
from ...rain.storm import Hyetograph
from ...records.laws import METHODS
from ...regions.rain_law import RainLaw
from ..floods.common import around, document
from ..pages.blocks import Axis, Block, Document, Facts, Plot, Section, Steps, Table, Trace, Warnings, facts_of

_MOST_CURVES = 8


def _years(t_years: float) -> str:
    return tr("{years} years", years=t_years)


def _depth_table(curve: DepthTable) -> Table:
    rows = [[show(minutes, 5), *depths] for minutes, *depths in zip(curve.minutes, *curve.depths_mm.values())]
    return Table([tr("Duration (min)"), *map(_years, curve.depths_mm)], rows, tr("Depths in mm."), digits=4)


def _intensities(curve: DepthTable, t_years: float) -> np.ndarray:
    return 60 * np.array(curve.depths_mm[t_years]) / curve.minutes


def _idf_plot(title: str, traces: list[Trace]) -> Plot:
    return Plot(title, Axis(tr("Duration (min)"), log=True), Axis(tr("Intensity (mm/h)"), log=True), traces)


def _curves(curve: DepthTable) -> list[Trace]:
    periods = list(curve.depths_mm)[:: len(curve.depths_mm) // (_MOST_CURVES + 1) + 1]
    return [Trace(_years(years), curve.minutes, _intensities(curve, years)) for years in periods]


def idf_note(result: Idf) -> Document:
    """The curves, the laws behind them, and Montana's pairs."""
    curve = result.curve
    blocks: list[Block] = [
        Warnings(result.flags),
        Section(tr("Data read"), [Facts(result.gauge.reading.facts())]),
        *([Section(tr("Gumbel's law on each duration"), _gumbel(result))] if result.fits else []),
        Section(tr("IDF curves"), [_depth_table(curve), _idf_plot(tr("IDF curves"), _curves(curve))]),
        Section(tr("Montana pairs"), _montana(result)),
    ]
    return document(tr("IDF curves"), blocks)


def _gumbel(result: Idf) -> list[Block]:
    rows, traces = [], []
    shown = np.unique(np.linspace(0, len(result.fits) - 1, _MOST_CURVES).round().astype(int)).tolist()
    for place, (minutes, law) in enumerate(zip(result.curve.minutes, result.fits)):
        ten = result.curve.depths_mm[10][place], *result.bounds_mm[10][:, place]
        rows.append([show(minutes, 5), law.values.size, law.location, law.scale, *ten])
        if place in shown:
            variates = -np.log(-np.log((np.arange(law.values.size) + 0.5) / law.values.size))
            ends = np.array([variates[0], max(variates[-1], gumbel_variate(100))])
            colour = shown.index(place)
            traces.append(Trace("", variates, law.values, "points", colour))
            traces.append(Trace(f"{number(minutes)} min", ends, law.location + law.scale * ends, "thin", colour))
    headers = tr("Duration (min)"), tr("Years"), "x0 (mm)", "g (mm)", "h10 (mm)", tr("Lower bound"), tr("Upper bound")
    caption = tr(
        "The mode x0 and the gradex g are fitted by {method}. The bounds are the 90 % interval of the ten-year depth, "
        "by a parametric bootstrap. Maxima are taken as given, with no correction for the gauge's fixed time step.",
        method=tr(METHODS[result.fits[0].method]),
    )
    ticks = [(gumbel_variate(years), number(years)) for years in (1.1, 2, 5, 10, 20, 50, 100)]
    axes = Axis(tr("Return period (years)"), ticks=ticks), Axis(tr("Depth (mm)"), from_zero=True)
    title = tr("Annual maxima at Hazen's positions, and Gumbel's lines")
    return [Table(headers, rows, caption, digits=4), Plot(title, *axes, traces), Steps(result.steps)]


def _montana(result: Idf) -> list[Block]:
    curve = result.curve
    years = 10 if 10 in curve.depths_mm else result.pairs[0].t_years
    traces = [Trace(tr("Table"), curve.minutes, _intensities(curve, years), "points")]
    for place, pair in enumerate(each for each in result.pairs if each.t_years == years):
        ends, label = np.array(pair[1:3]), tr("{low} to {high} min", low=pair.from_min, high=pair.to_min)
        traces.append(Trace(label, ends, 60 * pair.montana_a * ends**-pair.montana_b, "thin" if place else "dashed"))
    headers = tr("Return period (years)"), tr("From (min)"), tr("To (min)"), "a", "b", tr("Largest error (%)")
    rows = [(*pair[:-1], round(pair.error_pct, 1)) for pair in result.pairs]
    caption = tr(
        "Depth in mm = a × t^(1 − b), with t in minutes, by least squares on the logarithms. A pair holds only within "
        "its range of durations."
    )
    plot = _idf_plot(tr("Montana pairs for {years} years", years=years), traces)
    return [Table(headers, rows, caption, digits=4), plot]


def law_note(result: RainLaw) -> Document:
    """The law's constants and its table, beside the gauge's depths if it was fitted."""
    law, fitted = result.law, result.fitted
    constants = [(tr("Under an hour"), *np.round(law.short, 4)), (tr("From an hour on"), *np.round(law.long, 4))]
    caption = tr("H = H(1,1) × t^a × T^(b + c × log t), in mm, with t in hours and T in years.")
    facts: list[tuple[str, object]] = [*result.gauge.reading.facts()] if result.gauge else [(tr("Formula"), law.title)]
    traces = _curves(result.curve)
    if fitted is not None:
        facts.append((tr("Largest error (%)"), result.number("error_pct")))
        traces = []
        for colour, years in enumerate([each for each in fitted.depths_mm if law.covers(each)][:_MOST_CURVES]):
            line = 60 * depths_of(law, fitted.minutes, [years])[0] / fitted.minutes
            traces.append(Trace(_years(years), fitted.minutes, line, "thin", colour))
            traces.append(Trace("", fitted.minutes, _intensities(fitted, years), "points", colour))
    blocks: list[Block] = [
        Warnings(result.flags),
        Facts(facts),
        Table(("", "H(1,1)", "a", "b", "c"), constants, caption, digits=4),
        Steps(result.steps),
        _depth_table(result.curve),
        _idf_plot(tr("IDF curves") if fitted is None else tr("The law, and the gauge's values as points"), traces),
    ]
    return Document(tr("Rain law H(t, T)"), tr("Calculation note"), blocks, ("guiscafre",))


def storm_trace(label: str, storm: Hyetograph, colour: int = 0) -> Trace:
    """The mean intensity of each step."""
    rates = np.r_[60 * storm.depths_mm / storm.step_min, 0]
    return Trace(label, np.arange(rates.size) * storm.step_min, rates, "bars", colour)


def _storm_plot(title: str, traces: list[Trace]) -> Plot:
    return Plot(title, Axis(tr("Time (min)"), from_zero=True), Axis(tr("Intensity (mm/h)"), from_zero=True), traces)


def storm_blocks(result: DesignStorm) -> list[Block]:
    """The working of Desbordes's storm."""
    traces = [
        storm_trace(tr("Mean of each step"), result.storm),
        Trace(tr("Double triangle"), result.corners_min, result.corners_mm_h, "thin", 1),
    ]
    about = tr(
        "The intensity rises in a line from 0 to i1, then to im in the middle of the intense period, and falls "
        "likewise. The storm holds Ht in Dp minutes, and Hi in the Di minutes of its intense period."
    )
    origin = [_curve_facts(result.curve)] if result.curve else []
    return [about, *origin, Steps(result.steps), _storm_plot(tr("Desbordes's storm"), traces)]


def _curve_facts(curve: RainCurve) -> Facts:
    daily = [(tr("Ten-year daily rain (mm)"), curve.p10_mm)] if isinstance(curve, FromDailyRain) else []
    return Facts([(tr("Rain curve"), curve.title), (tr("Source"), curve.source), *daily])


def storm_note(result: DesignStorm) -> Document:
    """Desbordes's storm."""
    head: list[Block] = [facts_of(fields.STORM, result.attributes), Warnings(result.flags)]
    return document(tr("Desbordes's storm"), [*head, *storm_blocks(result)])


def net_rain_blocks(result: NetRain) -> list[Block]:
    """The losses, in all and around the peak."""
    gross, net, soil = result.gross, result.storm, result.horton
    traces = [storm_trace(tr("Rain"), gross, 7), storm_trace(tr("Net rain"), net)]
    blocks: list[Block] = [Steps(result.steps)]
    if soil is not None:
        ends = gross.starts_min + gross.step_min
        rates = [soil.rate_mm_h(clock) for clock in (0, *result.clocks_h)]
        traces.append(Trace(tr("Infiltration capacity"), np.r_[0, ends], rates, "dashed", 1))
        taken = np.diff([soil.depth_mm(clock) for clock in (0, *result.clocks_h)])
        rows = np.column_stack([ends, gross.depths_mm, result.clocks_h, taken, net.depths_mm]).round(6)
        headers = tr("Time (min)"), tr("Rain (mm)"), "τ (h)", tr("Infiltration (mm)"), tr("Net rain (mm)")
        caption = tr(
            "The steps around the peak. The time τ on Horton's curve is the one at which a flooded soil would have "
            "taken in the same depth."
        )
        blocks.append(Table(headers, around(rows, int(gross.depths_mm.argmax())), caption, digits=4))
    return [*blocks, _storm_plot(tr("Rain and net rain"), traces)]


def net_rain_note(result: NetRain) -> Document:
    """A storm's losses."""
    head: list[Block] = [facts_of(fields.NET_RAIN, result.attributes), Warnings(result.flags)]
    return document(tr("Net rain"), [*head, *net_rain_blocks(result)])
