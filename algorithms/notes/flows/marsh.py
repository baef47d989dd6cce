"""The note on a coastal marsh."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...core.text import tr
from ...flows.marsh.balance import Marsh
from ...flows.marsh.fields import MARSH
from ..pages.blocks import Axis, Block, Document, Facts, Plot, Section, Steps, Table, Trace, Warnings, facts_of
from .common import records_table

_CURVE_ROWS = 15
_DETAIL_HOURS = 72


def series_table(result: Marsh) -> tuple[list[str], Iterator[tuple[object, ...]]]:
    """The names and the rows of the simulated series."""
    dated = result.forcing.start is not None
    names = ["date" if dated else "t (h)", "level (m)", "sea (m)", "volume (m³)", "area (m²)", "drain (m³/s)"]
    columns = result.level_m, result.forcing.sea_m[::2], result.volume_m3, result.area_m2, result.drain_m3s
    rounded = [each.round(digits) for each, digits in zip(columns, (5, 5, 1, 1, 5))]
    if result.estuary:
        names, rounded = [*names, "estuary (m)"], [*rounded, result.outside_m.round(5)]
    return names, zip(result.times, *rounded)


def marsh_note(result: Marsh) -> Document:
    """The results, the balance, and what went in."""
    calculation: list[Block] = [
        tr(
            "The volume changes with the river, with rain and evaporation on the water, and with the drain (Brochard "
            "and Monfort, 2008). The drain carries Q = C √Δh towards the lower level, by Manning's formula. The "
            "implicit scheme and the law of n at low flow are ours. The residence time is the mean volume over the "
            "mean outflow, during T days."
        ),
        Steps(result.steps),
    ]
    if result.estuary:
        about = tr(
            "The drain ends in an estuary of area E and lag K, whose level z follows dz/dt = (sea − z)/K + Q/E. In the "
            "balance, “the sea” is that estuary."
        )
        calculation.insert(1, about)
    blocks = [
        facts_of(MARSH, result.attributes),
        Warnings(result.flags),
        *_plots(result),
        Section(tr("Balance"), calculation),
        Section(tr("Inputs"), _input_blocks(result)),
    ]
    return Document(tr("Coastal marsh"), tr("Calculation note"), blocks, ("brochard",))


def _plots(result: Marsh) -> list[Block]:
    dated = result.forcing.start is not None
    x, axis = (result.times, Axis(tr("Date"))) if dated else (result.hours / 24, Axis(tr("Time (days)")))

    def levels(title: str, part: np.ndarray) -> Plot:
        traces = [Trace(tr("Sea"), x[part], result.forcing.sea_m[::2][part], "thin", 7)]
        traces += [Trace(tr("Estuary"), x[part], result.outside_m[part], "thin", 0)] if result.estuary else []
        return Plot(
            title, axis, Axis(tr("Level (m)")), [*traces, Trace(tr("Marsh"), x[part], result.level_m[part], colour=1)]
        )

    last = result.hours >= result.hours[-1] - _DETAIL_HOURS
    drained = Trace("", x[last], result.drain_m3s[last])
    return [
        levels(tr("Water levels"), result.hours >= 0),
        *([] if last.all() else [levels(tr("Water levels on the last three days"), last)]),
        Plot(tr("Flow towards the sea at the end of the run"), axis, Axis(tr("Flow (m³/s)")), [drained]),
    ]


def _input_blocks(result: Marsh) -> list[Block]:
    storage, drain, forcing = result.storage, result.drain, result.forcing
    varies = drain.high_flow_m3s is not None
    facts = [
        (tr("Length of the run, in days"), result.hours[-1] / 24),
        (tr("Time step (min)"), forcing.step_s / 60),
        (tr("First level (m)"), result.level_m[0]),
        (tr("Sill of the drain (m)"), drain.sill_m),
        (tr("Flow below which n grows (m³/s)"), drain.high_flow_m3s),
        (tr("Manning's n at very low flow"), drain.low_flow_n if varies else None),
        (tr("Area of the estuary (km²)"), result.estuary and result.estuary.area_km2),
        (tr("Lag of the estuary (h)"), result.estuary and result.estuary.lag_h),
        (tr("Level of the sea (m)"), tr("{first} to {last}", first=forcing.sea_m.min(), last=forcing.sea_m.max())),
        (tr("Mean inflow (m³/s)"), forcing.inflow_m3s.mean()),
        (tr("Mean rain (mm a day)"), forcing.rain_m_s.mean() * 86_400_000),
        (tr("Mean evaporation (mm a day)"), forcing.evaporation_m_s.mean() * 86_400_000),
    ]
    shown = np.unique(np.linspace(0, len(storage.levels_m) - 1, _CURVE_ROWS).round().astype(int))
    rows = [(storage.levels_m[row], storage.volumes_m3[row], storage.areas_m2[row] / 1e4) for row in shown]
    headers = tr("Level (m)"), tr("Volume (m³)"), tr("Surface just above (ha)")
    curve = Trace("", storage.volumes_m3, storage.levels_m)
    return [
        Facts([fact for fact in facts if fact[1] is not None]),
        *([records_table(forcing.records)] if forcing.records else []),
        Table(headers, rows, tr("The level–volume curve. Source: {source}.", source=storage.source), digits=4),
        Plot(tr("Level–volume curve"), Axis(headers[1], from_zero=True), Axis(headers[0]), [curve]),
    ]
