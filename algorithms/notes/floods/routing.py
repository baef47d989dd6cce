"""The notes of linear reservoirs and of Muskingum's routing."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...core.hydrograph import Hydrograph
from ...core.text import tr
from ...floods.routing import fields
from ...floods.routing.lag import ObservedLag
from ...floods.routing.muskingum import Routed
from ...floods.routing.reservoirs import ReservoirFlood
from ..pages.blocks import Axis, Block, Document, Plot, Section, Steps, Table, Trace, Warnings, facts_of
from ..rain.design import net_rain_blocks, storm_blocks
from ..study.plots import hydrograph_plot
from .common import around, document

_MOST_SHOWN = 5


def flood_plot(title: str, hydrographs: dict[str, Hydrograph]) -> Plot:
    """Hydrographs, without the long tail in which every flow has settled."""
    end_h = 0.0
    for each in hydrographs.values():
        gaps = np.abs(each.flows_m3s - each.flows_m3s[-1])
        end_h = max(end_h, float(each.times_h[np.flatnonzero(gaps >= 0.003 * gaps.max())[-1]]))
    counts = {label: int(each.times_h.searchsorted(end_h)) + 3 for label, each in hydrographs.items()}
    shown = {
        label: Hydrograph(each.times_h[: counts[label]], each.flows_m3s[: counts[label]])
        for label, each in hydrographs.items()
    }
    return hydrograph_plot(title, shown)


def reservoirs_note(result: ReservoirFlood) -> Document:
    """From the storm to the flood."""
    blocks: list[Block] = [facts_of(fields.RESERVOIRS, result.attributes), Warnings(result.flags)]
    if result.design is not None:
        blocks.append(Section(tr("Desbordes's storm"), storm_blocks(result.design)))
    blocks.append(Section(tr("Net rain"), net_rain_blocks(result.rain)))
    if result.lag is not None:
        plots = [_observed_plot(result.lag)] if isinstance(result.lag, ObservedLag) else []
        blocks.append(Section(tr("Lag of the basin"), [Steps(result.lag.steps), *plots]))
    return document(tr("Linear reservoirs"), [*blocks, Section(tr("Linear reservoirs"), _reservoirs(result))])


def _observed_plot(lag: ObservedLag) -> Plot:
    storm, flood = lag.storm, lag.flood
    scale = flood.peak_m3s / storm.depths_mm.max()
    traces = [
        Trace(tr("Rain, not to scale"), storm.starts_min / 60, scale * storm.depths_mm, "bars", 7),
        Trace(tr("Observed flood"), flood.times_h, flood.flows_m3s, colour=0),
        Trace(tr("Base flow"), flood.times_h, lag.base.flows_m3s, "dashed", 5),
    ]
    return Plot(tr("The observed event"), Axis(tr("Time (h)")), Axis(tr("Flow (m³/s)"), from_zero=True), traces)


def _reservoirs(result: ReservoirFlood) -> list[Block]:
    lags, shares = result.reservoirs.lags_min, result.reservoirs.shares_pct
    flood = result.hydrograph
    about = [tr("At each step, a reservoir's outflow becomes e × Q + (1 − e) × Qe, where Qe is its mean inflow.")]
    if shares:
        about.append(
            tr("The reservoirs are in parallel: each takes its share of the net rain, and their flows add up.")
        )
    elif len(lags) > 1:
        about.append(
            tr(
                "The reservoirs are in series, and their lags add up to the basin's. Each passes on its mean outflow, "
                "which is Qe less K × (the rise of Q) / Δt."
            )
        )
    listed = [(str(place + 1), lag, shares[place] if shares else 100) for place, lag in enumerate(lags)]
    own = result.outflows if shares else result.outflows[:-1]
    parts = {f"Q{place}": each for place, each in enumerate(own[:_MOST_SHOWN], 1)}
    columns = [60 * flood.times_h, result.inflows_m3s, *(each.flows_m3s for each in parts.values()), flood.flows_m3s]
    rows = around(np.column_stack(columns).round(6), int(flood.flows_m3s.argmax()))
    plot = flood_plot(tr("Flood hydrograph"), {tr("Outlet"): flood, **parts})
    shown = slice(1, len(plot.traces[0].x))
    rain = Trace(tr("Net rain, as a flow"), flood.times_h[: shown.stop - 1], result.inflows_m3s[shown], "bars", 7)
    return [
        " ".join(about),
        Table((tr("Reservoir"), "K (min)", tr("Share of the rain (%)")), listed),
        Steps(result.steps),
        Table([tr("Time (min)"), "Qe", *parts, "Q"], rows, tr("The steps around the peak, in m³/s."), digits=4),
        replace(plot, traces=[*plot.traces, rain]),
    ]


def muskingum_note(result: Routed) -> Document:
    """The weights, and the steps around the peak."""
    inflow, outflow = result.inflow, result.hydrograph
    delayed = np.interp(outflow.times_h - result.scheme.delay_h, inflow.times_h, inflow.flows_m3s)
    rows = np.column_stack([outflow.times_h, delayed, outflow.flows_m3s]).round(6)
    entering = tr("Inflow, delayed by d") if result.scheme.delay_h else tr("Inflow")
    blocks: list[Block] = [
        facts_of(fields.MUSKINGUM, result.attributes),
        Warnings(result.flags),
        tr(
            "New outflow = C1 × new inflow + C2 × old inflow + C3 × old outflow. After the last time given, the inflow "
            "is held. Muskingum ignores backwater and tides."
        ),
        Steps(result.steps),
        Table(
            (tr("Time (h)"), entering, tr("Outflow")),
            around(rows, int(outflow.flows_m3s.argmax())),
            tr("The steps around the peak, in m³/s."),
            digits=4,
        ),
        flood_plot(tr("The flood at both ends of the reach"), {tr("Inflow"): inflow, tr("Outflow"): outflow}),
    ]
    return document(tr("Muskingum routing"), blocks)
