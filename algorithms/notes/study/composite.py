"""The note of the composite flood."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...core.results import Estimate
from ...core.text import tr
from ...floods.routing import fields
from ...study.composite.flood import Composite, Part
from ..basin.basin_map import basin_map
from ..basin.cartography import RED, draw_legend
from ..floods.routing import flood_plot
from ..pages.blocks import Block, Document, Headline, Picture, Plot, Section, Steps, Table, Trace, Warnings, facts_of
from .inputs import flow_inputs

REFERENCES = ("brochard", "rodier", "vuillaume", "ibiza")
_MOST_LABELS = 60
_SUB_BASIN_COLUMNS = {
    "area_km2": "S (km²)",
    "kc": "Kc",
    "ig_m_km": "Ig (m/km)",
    "p10_used": "P10 (mm)",
    "kr_used": "Kr (%)",
    "tm_h": "Tm (h)",
    "tb_h": "Tb (h)",
    "vr_m3": "V (m³)",
    "q10_rod": "Qr (m³/s)",
}
_REACH_COLUMNS = {
    "route_km": "L (km)",
    "route_m_m": "I (m/m)",
    "route_w_m": "B (m)",
    "route_h_m": "h (m)",
    "route_m_s": "V (m/s)",
    "travel_h": "K (h)",
    "route_x": "X",
    "q_in_m3s": "Qe (m³/s)",
    "q_out_m3s": "Qs (m³/s)",
}


def composite_plot(result: Composite) -> Plot:
    """The outlet's hydrograph, beside IBIZA's peak."""
    floods = {tr("{years} years", years=10): result.hydrograph}
    if result.rare_hydrograph is not None:
        floods[tr("{years} years", years=result.study.flows.setting.inputs.return_period)] = result.rare_hydrograph
    plot = flood_plot(tr("Routed hydrograph at the outlet"), floods)
    if (beside := result.number("q10_ibz")) is None:
        return plot
    line = Trace(tr("Q10 by IBIZA"), plot.traces[0].x[[0, -1]], (beside, beside), "dashed", 5)
    return replace(plot, traces=[*plot.traces, line])


def composite_section(result: Estimate) -> Section:
    """The result of `composite`, for any note; its `REFERENCES` go with it."""
    title = tr("Flood by sub-basins and routing")
    if not isinstance(result, Composite):
        return Section(title, [Warnings(result.flags)])
    q10, low, high = map(result.number, ("q10_cmp", "q10_cmp_lo", "q10_cmp_hi"))
    options = result.options
    trials: list[tuple[object, float | None]] = [(tr("As computed"), q10), *result.trials]
    blocks: list[Block] = [
        Headline(
            tr("Q10 = {q10} m³/s", q10=q10),
            tr("From {low} to {high} m³/s, by the errors of Rodier's method alone.", low=low, high=high),
        ),
        facts_of([field for field in fields.COMPOSITE[3:] if result.number(field.name)], result.attributes),
        Warnings(result.flags),
        composite_plot(result),
        tr(
            "The basin is cut into sub-basins of {area} km² at most. Each gives Rodier's flood under the whole basin's "
            "areal reduction k, and that flood travels to the outlet by Muskingum's method (Brochard and "
            "Monfort, 2008). The split and the river's section are our rules, and no gauged flood has checked them.",
            area=options.max_km2,
        ),
        Steps(result.steps),
        Table((tr("Choice"), "Q10 (m³/s)"), trials, tr("How the peak depends on our choices."), highlight=0),
        Section(tr("Sub-basins"), [_map(result), *_sub_basins(result)]),
        *([Section(tr("Reaches"), _reaches(result))] if result.reaches else []),
    ]
    return Section(title, blocks)


def composite_note(result: Composite) -> Document:
    """The flood, and the inputs that it rests on."""
    section, study = composite_section(result), result.study
    inputs = Section(tr("Inputs"), [flow_inputs(study.flows, study.basin, ("kr", "curve", "rodier"))])
    first = next(place for place, block in enumerate(section.blocks) if isinstance(block, Section))
    blocks = [*section.blocks[:first], inputs, *section.blocks[first:]]
    return Document(section.title, tr("Calculation note"), blocks, REFERENCES)


def _table(parts: Sequence[Part], columns: dict[str, str], caption: str) -> Table:
    rows = [[each.attributes.get(name) for name in columns] for each in parts]
    named = [[str(value) if isinstance(value, int) else value for value in row] for row in rows]  # reaches' numbers
    return Table(list(columns.values()), named, caption)


def _sub_basins(result: Composite) -> list[Block]:
    largest = max(result.sub_basins, key=lambda each: each.number("area_km2") or 0)
    columns = {"id": tr("Sub-basin"), "down_basin": tr("Drains to"), **_SUB_BASIN_COLUMNS}
    return [
        _table(result.sub_basins, columns, tr("Each flood enters the river at its sub-basin's outlet.")),
        tr("The working of the largest, sub-basin {name}:", name=largest.attributes["id"]),
        Steps(largest.steps[1:-1]),
    ]


def _reaches(result: Composite) -> list[Block]:
    longest = max(result.reaches, key=lambda each: each.number("travel_h") or 0)
    columns = {"reach": tr("Reach"), "from_id": tr("Sub-basin"), "down_reach": tr("Drains to"), **_REACH_COLUMNS}
    caption = tr(
        "A reach begins at the outlet of a sub-basin, or at a confluence. Qe and Qs are its peaks, in and out."
    )
    return [
        _table(result.reaches, columns, caption),
        tr("The working of the slowest, reach {name}:", name=longest.attributes["reach"]),
        Steps(longest.steps),
    ]


def _map(result: Composite) -> Picture:
    ground, grid = basin_map(result.study.basin), result.study.basin.terrain.dem.grid

    def on_map(shape: Any) -> tuple[np.ndarray, ...]:
        return grid.to_cells(*np.asarray(shape.coords).T)[::-1]

    def draw(axes: Any) -> None:
        ground.draw(axes)
        for each in result.sub_basins:
            for part in each.geometry.geoms:
                axes.plot(*on_map(part.exterior), color=RED, linewidth=0.7)
            if len(result.sub_basins) <= _MOST_LABELS:
                x, y = on_map(each.geometry.representative_point())
                box = {"boxstyle": "circle,pad=0.2", "facecolor": "white", "edgecolor": "none", "alpha": 0.85}
                axes.text(x[0], y[0], each.attributes["id"], fontsize=7, ha="center", va="center", bbox=box)
        for place, each in enumerate(result.reaches):
            axes.plot(*on_map(each.geometry), color="#e08e0b", linewidth=2.2, label=None if place else tr("Reaches"))
        draw_legend(axes)

    return replace(ground, title=tr("The sub-basins, and the reaches that join their outlets"), draw=draw)
