"""The note on Roche's hinge method."""

from __future__ import annotations

import numpy as np

from ...core.text import show, tr
from ...flows.low_flows.chain import Line, driest
from ...flows.low_flows.fields import HINGE_QUANTILES, HINGE_YEARS
from ...flows.low_flows.hinge import LOWS, Checks, Hinge
from ...records.years import year_start
from ..pages.blocks import Axis, Block, Document, Headline, Plot, Section, Steps, Table, Trace, Warnings
from ..rain.basin_rain import filling_blocks
from .common import MONTH_NUMBERS, month_axis, month_names, records_table

_MOST_RECESSIONS = 12


def hinge_note(result: Hinge) -> Document:
    """The dry flows, then each link of the chain."""
    checks = result.checks
    records = (*result.rain.records, *([checks.flows] if checks else []))
    rain = Trace("", MONTH_NUMBERS - 0.5, result.mean_rain_mm, "bars")
    data: list[Block] = [
        records_table(records),
        *filling_blocks(result.rain),
        Plot(tr("Mean monthly rain"), month_axis(), Axis(tr("Rain (mm)"), from_zero=True), [rain]),
    ]
    blocks = [
        *_quantile_blocks(result),
        Warnings(result.flags),
        Section(tr("Low flows of each year"), _year_blocks(result)),
        *([Section(tr("Skill on years left out"), _skill_blocks(checks))] if checks else []),
        Section(tr("Regressions"), [*_chain_blocks(result), *(_fit_plots(result, checks) if checks else [])]),
        Section(tr("Records"), data),
    ]
    return Document(tr("Low flows by Roche's hinge method"), tr("Calculation note"), blocks, ("roche",))


def _quantile_blocks(result: Hinge) -> list[Block]:
    if not result.quantiles:
        return []
    rows = [
        [
            row["dry_years"],
            *(f"{show(row[f'{n}_dry'])} ({show(row[f'{n}_d_lo'])} – {show(row[f'{n}_d_hi'])})" for n in LOWS),
        ]
        for row in result.quantiles
    ]
    caption = tr(
        "In m³/s, by a log-normal law on the gauged years and on the others as rebuilt from rain. The 90 % bounds come "
        "from resampling the years, and leave out the error of the regressions."
    )
    periods = [row["dry_years"] for row in result.quantiles]
    traces = []
    for colour, name in enumerate(LOWS[1:]):
        sample = np.sort(result.retained[name][~np.isnan(result.retained[name])])
        ranked = len(sample) / (np.arange(len(sample)) + 0.5)
        value, low, high = ([row[f"{name}_{end}"] for row in result.quantiles] for end in ("dry", "d_lo", "d_hi"))
        traces += [
            Trace(name.upper(), periods, value, colour=colour),
            Trace("", periods, low, "band", colour, upper=high),
            Trace("", ranked, sample, "points", colour),
        ]
    five = {name: result.number(f"{name}_dry") for name in LOWS}
    axes = Axis(HINGE_QUANTILES[0].alias, log=True), Axis(tr("Flow (m³/s)"), from_zero=True)
    return [
        Headline(tr("Five-year dry flows: DCE {dce}, DC11 {dc11} and QMNA5 {qmna} m³/s", **five)),
        Table((HINGE_QUANTILES[0].alias, *(name.upper() for name in LOWS)), rows, caption),
        Plot(tr("Dry quantiles"), *axes, traces),
    ]


def _year_blocks(result: Hinge) -> list[Block]:
    dates = np.array([year_start(year) for year in result.years.tolist()])
    traces = [Trace(tr("DCE from rain"), dates, result.rebuilt.lows["dce"])]
    if result.checks:
        traces.append(Trace(tr("Observed DCE"), dates, result.checks.observed["dce"], "points"))
    known = result.rows
    fields = [field for field in HINGE_YEARS[1:] if any(field.name in row for row in known)]
    rows = [[str(row["year"]), *(row.get(field.name) for field in fields)] for row in known]
    caption = tr("In m³/s. A year bears the date of its hinge. The DCE is exceeded 355 days a year, the DC11 335.")
    plot = Plot(tr("DCE of each year"), Axis(tr("Year")), Axis(tr("Flow (m³/s)"), from_zero=True), traces)
    table = Table([tr("Year"), *(tr(field.label) for field in fields)], rows, caption)
    return [plot, table] if len(rows) > 1 else [table]


def _skill_blocks(checks: Checks) -> list[Block]:
    rows = [("q0" if name == "hinge" else name.upper(), *skill) for name, skill in checks.skill.items()]
    headers = tr("Flow"), tr("Years"), tr("Root mean square error (m³/s)"), tr("Bias (m³/s)"), tr("Skill")
    caption = tr(
        "Each year is rebuilt by a chain fitted without it. The skill is 1 if that is exact, and 0 if it is no better "
        "than the mean of the other years."
    )
    blocks: list[Block] = [Table(headers, rows, caption, digits=2)]
    halves = [
        (f"{half.years[0]}–{half.years[-1]}", name.upper(), seen, made, 100 * (made / seen - 1) if seen else None)
        for half in checks.halves
        for name, (seen, made) in half.dry_flows.items()
    ]
    headers = tr("Years held out"), tr("Flow"), tr("Observed (m³/s)"), tr("From rain (m³/s)"), tr("Error (%)")
    caption = tr("The five-year dry flows of each half of the record, rebuilt by a chain fitted on the other half.")
    blocks.append(Table(headers, halves, caption) if halves else tr("The record is too short to hold half of it out."))
    return blocks


def _formula(left: str, line: Line, symbols: list[str], first: str = "") -> str:
    terms = [f"{show(slope, 4)} {symbol}" for slope, symbol in zip(line.slopes, symbols)]
    right = " + ".join(filter(None, [first, *terms, show(line.constant, 4) if line.constant else ""]))
    return f"{left} = {right.replace('+ −', '− ')}"


def _chain_blocks(result: Hinge) -> list[Block]:
    chain, season, names = result.chain, result.chain.season, month_names()

    def named(offsets: tuple[int, ...]) -> str:
        return ", ".join(names[season.calendar_month(offset) - 1] for offset in sorted(offsets))

    lines = [
        (f"Q({named((month.offset,))})", month.line, [f"P({named(term)})" for term in month.terms], month.share)
        for month in chain.months
    ]
    lines.insert(season.before, ("q0", chain.hinge, [f"Q({named(tuple(range(-season.before, 0)))})"], 0))
    lines += [("DCE", chain.dce, ["Q1"], 0), ("DC11", chain.dc11, ["(Q1 + Q2) / 2"], 0)]
    rows = [
        (_formula(left, line, symbols, f"{show(share)} q0" if share else ""), line.years, line.error, line.spread)
        for left, line, symbols, share in lines
    ]
    headers = tr("Regression"), tr("Years"), tr("Standard error (m³/s)"), tr("Spread (m³/s)")
    caption = tr(
        "P is rain in mm and Q flow in m³/s, averaged where several months are named. Q1 and Q2 are the two lowest "
        "months. The spread is the standard deviation of what a regression has to explain."
    )
    row = int(np.nanargmin(result.rebuilt.lows["dce"]))
    worked = [
        (
            named((offset,)),
            result.rain_mm[row, offset],
            dict(zip(season.offsets, result.rebuilt.flows[row])).get(offset),
        )
        for offset in sorted({*season.wet, *season.offsets})
    ]
    return [
        tr(
            "The hinge q0 is the flow of the recession q = q0 exp(−k t) on {day} {month}. Each dry month receives its "
            "share of q0, and what its rain adds (Roche, 1960). The rules that find k and q0, and that keep a month "
            "from falling below the recession, are ours.",
            day=season.day,
            month=names[season.month - 1],
        ),
        Table(headers, rows, caption),
        Table(
            (tr("Month"), tr("Rain (mm)"), tr("From rain (m³/s)")),
            worked,
            tr("The driest year from rain, {year}, worked through.", year=str(result.years[row])),
        ),
        Steps(result.steps),
    ]


def _fit_plots(result: Hinge, checks: Checks) -> list[Block]:
    chain, season, data = result.chain, result.chain.season, checks.data
    flow = tr("Flow (m³/s)")

    def fitted(label: str, x: np.ndarray, y: np.ndarray, line: Line, colour: int) -> list[Trace]:
        ends = np.array([0, np.nanmax(x)])
        return [Trace(label, x, y, "points", colour), Trace("", ends, line.at(ends), "thin", colour)]

    one, two = driest(data.flows[:, season.offsets])
    before, hinges = data.flows[:, -season.before :].mean(axis=1), checks.observed["hinge"]
    lows = fitted("DCE", one, data.lows["dce"], chain.dce, 0) + fitted("DC11", two, data.lows["dc11"], chain.dc11, 1)
    observed, rebuilt = data.flows[:, season.offsets].ravel(), result.rebuilt.flows.ravel()
    months = fitted("", observed, rebuilt, Line((1.0,)), 0)
    shown = [np.where(each > 0, each, np.nan) for each in data.dry_flows[hinges > 0][-_MOST_RECESSIONS:]]
    recessions = [Trace("", np.arange(len(each)), each, "thin", 5) for each in shown]
    if shown:
        days = np.array([0, min(len(shown[0]), 3 / chain.per_day)])
        pure = np.median(hinges[hinges > 0]) * np.exp(-chain.per_day * days)
        recessions.append(Trace(tr("Pure recession, k = {k} a day", k=chain.per_day), days, pure, colour=1))
    return [
        Plot(tr("Dry seasons"), Axis(tr("Days from the hinge")), Axis(flow, log=bool(shown)), recessions),
        Plot(
            tr("The hinge and the months before it"),
            Axis(tr("Mean flow before the hinge (m³/s)"), from_zero=True),
            Axis("q0 (m³/s)", from_zero=True),
            fitted("", before, hinges, chain.hinge, 0),
        ),
        Plot(
            tr("Monthly flows, observed and from rain"),
            Axis(tr("Observed (m³/s)"), from_zero=True),
            Axis(tr("From rain (m³/s)"), from_zero=True),
            months,
        ),
        Plot(
            tr("DCE and DC11, and the lowest months"),
            Axis(tr("Lowest month, or mean of the two lowest (m³/s)"), from_zero=True),
            Axis(flow, from_zero=True),
            lows,
        ),
    ]
