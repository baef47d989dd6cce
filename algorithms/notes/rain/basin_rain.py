"""The note on basin rain."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ...basin.zones import rings_of
from ...core.text import show, tr
from ...rain.gauges.areal import BasinRain, Gauges, monthly_means
from ...rain.gauges.fields import BASIN_RAIN, METHODS
from ...rain.gauges.geometry import to_plane
from ...rain.gauges.homogenise import RainTable
from ...rain.gauges.placed import cloud_of
from ...rain.gauges.weights import thiessen_cells
from ..flows.common import MONTH_NUMBERS, MOST_BASINS, month_axis, records_table
from ..pages.blocks import Axis, Block, Document, Picture, Plot, Section, Steps, Table, Trace, Warnings, facts_of
from ..pages.chapters import chapters
from ..pages.plotting import PALETTE, plain

_MOST_ROWS = 60
SERIES_COLUMNS = ("date", "station", "rain_mm", "filled_pct")
GAUGE_COLUMNS = ("date", "station", "rain_mm", "filled_from")


def series_rows(cases: Sequence[tuple[str, BasinRain]]) -> Iterator[tuple[object, ...]]:
    """The `SERIES_COLUMNS` of some named basins."""
    for name, result in cases:
        for time, mm, filled in zip(result.times, result.rain_mm.round(2), result.filled_pct.round(1)):
            yield str(time), name, mm, filled


def gauge_rows(table: RainTable) -> Iterator[tuple[object, ...]]:
    """The `GAUGE_COLUMNS` of every value, measured or filled."""
    for name, depths, donors in zip(table.names, table.mm.T.round(2), table.donors.T):
        for time, mm, donor in zip(table.times, depths, donors):
            yield str(time), name, mm, table.names[donor] if donor >= 0 else None


def basin_rain_note(gauges: Gauges, cases: Sequence[tuple[str, BasinRain]]) -> Document:
    """The gauges, then each named basin."""
    blocks = [records_table(gauges.table.records), *filling_blocks(gauges.table), *_variogram_blocks(gauges)]
    if errors := gauges.errors_mm:
        rows = [(tr(METHODS[method]), error) for method, error in errors.items()]
        caption = tr("Root mean square error on one time step, when a gauge is left out and drawn from the others.")
        blocks.append(Table((tr("Method"), tr("Error (mm)")), rows, caption))
    sections = [*chapters(cases, _basin_blocks, MOST_BASINS), Section(tr("Rain gauges"), blocks)]
    return Document(tr("Basin rain from gauges"), tr("Calculation note"), sections, ("brochard", "roche"))


def filling_blocks(table: RainTable) -> list[Block]:
    """The regressions that filled the gaps."""
    fills = sorted(table.fills, key=lambda fill: -fill.filled)[:_MOST_ROWS]
    rows = [(table.names[fill.gauge], table.names[fill.donor], *fill[2:]) for fill in fills]
    headers = tr("Gauge"), tr("Filled from"), "a", "r", tr("Error (mm)"), tr("Values in common"), tr("Values filled")
    caption = tr(
        "A missing value is a times that of the best correlated gauge, a being the ratio of their totals. Our rule "
        "asks for r ≥ 0.7 over 24 months or 365 days."
    )
    return [Table(headers, rows, caption)] if rows else []


def _variogram_blocks(gauges: Gauges) -> list[Block]:
    variogram = gauges.network.variogram
    if variogram is None:
        return []
    km, halves, _ = cloud_of(gauges.table, gauges.network.lon_lat)
    span = np.linspace(0, km.max(), 100)
    formula = f"γ = {show(variogram.slope)} h"
    if variogram.range_km is not None:
        sill = variogram.slope * variogram.range_km
        formula = f"γ = {show(variogram.nugget)} + {show(sill)} (1 − exp(−h / {show(variogram.range_km)}))"
    traces = Trace(tr("Pairs of gauges"), km, halves, "points"), Trace(formula, span, variogram(span))
    return [Plot(tr("Variogram"), Axis(tr("Distance h (km)"), from_zero=True), Axis("γ (mm²)", from_zero=True), traces)]


def _basin_blocks(result: BasinRain) -> list[Block]:
    table = result.gauges.table
    annual = [monthly_means(table.times, column).sum() for column in table.mm.T]
    rows = [
        (
            table.names[gauge],
            None if np.isnan(annual[gauge]) else annual[gauge],
            *(round(float(result.weights[method][gauge]), 3) + 0.0 for method in METHODS),
        )
        for gauge in np.argsort(-result.weights[result.method], kind="stable")[:_MOST_ROWS]
    ]
    headers = tr("Gauge"), tr("Annual rain (mm)"), *map(tr, METHODS.values())
    caption = tr(
        "The weights, averaged over time. The basin's rain is the sum of each gauge's rain times its weight; the "
        "method used is: {method}.",
        method=tr(METHODS[result.method]),
    )
    depth = Axis(tr("Rain (mm)"), from_zero=True)
    filled = np.where(result.filled_pct > 0, result.rain_mm, np.nan)
    series = [Trace("", result.times, result.rain_mm, "thin")]
    series += [] if np.isnan(filled).all() else [Trace(tr("Partly from filled values"), result.times, filled, "points")]
    means = Trace("", MONTH_NUMBERS - 0.5, monthly_means(result.times, result.rain_mm), "bars")
    return [
        facts_of(BASIN_RAIN, result.attributes),
        Warnings(result.flags),
        Table(headers, rows, caption),
        _map(result),
        *([Steps(result.steps)] if result.steps else []),
        Plot(tr("Mean monthly rain"), month_axis(), depth, [means]),
        Plot(tr("Rain of the basin"), Axis(tr("Date")), depth, series),
    ]


def _map(result: BasinRain) -> Picture:
    network, place = result.gauges.network, result.place
    xy = to_plane(network.lon_lat, place.centre)
    rings = rings_of(place.shape)
    weighty = xy[(result.weights["thiessen"] > 0) | (result.weights["kriging"] > 0.02)]
    shown = np.vstack([weighty, np.zeros((1, 2)), *rings])
    middle, half = (shown.min(axis=0) + shown.max(axis=0)) / 2, max(*(np.ptp(shown, axis=0) * (0.6, 1)), 1)

    def draw(axes: Any) -> None:
        for ring in rings:
            axes.plot(*ring.T, color=PALETTE[0], linewidth=1.7)
        for cell in thiessen_cells(np.unique(xy.round(2), axis=0)):
            axes.plot(*cell.exterior.xy, color=PALETTE[5], linewidth=0.6)
        axes.plot(0, 0, "+", color=PALETTE[0])
        axes.plot(*xy.T, "o", color=PALETTE[1], markersize=4)
        for name, point in zip(network.names, xy):
            axes.annotate(plain(name), point, (4, 4), textcoords="offset points", fontsize=7)
        axes.set(xticks=[], yticks=[], xlim=middle[0] + half * np.array([-1, 1]))
        axes.set_ylim(middle[1] + half * np.array([-0.6, 0.6]))

    return Picture(tr("The gauges and their Thiessen polygons, on a width of {width} km", width=2 * half), draw, 0.6)
