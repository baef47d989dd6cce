"""The performance curve and the long section of a culvert."""

from __future__ import annotations

import numpy as np

from ...core.text import tr
from ...works.culvert import Culvert
from ...works.passage import Passage, Work
from ..pages.blocks import Axis, Plot, Trace

_BLUE, _RED, _GREEN, _ORANGE, _PURPLE, _GREY, _BROWN = range(7)
_NAMES = {"q10": "Q10", "q10_hi": "Q10 +", "q20": "Q20", "q50": "Q50", "q100": "Q100", "qt": "QT"}


def culvert_plots(culvert: Culvert) -> list[Plot]:
    if culvert.work is None:
        return []
    curve = performance_plot(culvert, culvert.work)
    return [curve] if culvert.design is None else [curve, section_plot(culvert, culvert.design)]


def performance_plot(culvert: Culvert, work: Work) -> Plot:
    """The headwater as the flow rises, with that of each control."""
    floods = {name: each for name, each in {**culvert.rarer, culvert.brief.flood: culvert.design}.items() if each}
    reach = [*(each.flow_m3s for each in floods.values()), culvert.number("q_cap"), culvert.number("q_over")]
    flows = np.linspace(0, 1.15 * max(filter(None, reach), default=work.area_m2), 81)
    passages, ends = [work.passing(flow) for flow in flows.tolist()], flows[[0, -1]]
    outlet = [np.nan if each.head.outlet_m is None else each.head.outlet_m for each in passages]
    allowed_m = culvert.brief.allowed_m(work.barrel.section)
    traces = [
        Trace(tr("Headwater HW"), flows, [each.hw_m for each in passages], colour=_BLUE),
        Trace(tr("Allowed headwater"), ends, [allowed_m] * 2, "dashed", _ORANGE),
    ]
    if any(each.head.control == "outlet" for each in passages[1:]):
        traces.append(Trace(tr("Inlet control"), flows, [each.head.inlet_m for each in passages], "thin", _GREEN))
    if any(each.head.control == "inlet" and each.head.outlet_m for each in passages):
        traces.append(Trace(tr("Outlet control"), flows, outlet, "thin", _PURPLE))
    if culvert.road_m is not None:
        traces.append(Trace(_road_label(culvert), ends, [culvert.road_m] * 2, "dashed", _BROWN))
    x, y = [each.flow_m3s for each in floods.values()], [each.hw_m for each in floods.values()]
    traces.append(Trace("", x, y, "marker", _RED, names=[_NAMES.get(name, "Q") for name in floods]))
    return Plot(
        tr("Performance curve of the culvert"),
        Axis(tr("Flow (m³/s)"), from_zero=True),
        Axis(tr("Height above the inlet (m)"), from_zero=True),
        traces,
    )


def _road_label(culvert: Culvert) -> str:
    return tr("Road") if culvert.brief.road else tr("Lowest road allowed")


def section_plot(culvert: Culvert, design: Passage) -> Plot:
    """The barrel, the fill over it and the water line at the design flow."""
    barrel = design.work.barrel
    length, rise = barrel.length, barrel.section.rise
    along, depths = barrel.surface(design.each_m3s, design.tail_m)
    invert, apron = -barrel.slope * along, 0.2 * length
    x = np.r_[-apron, 0, along, length, length + apron]
    bed = np.r_[0, 0, invert, invert[-1], invert[-1]]
    below_m = invert[-1] + (design.tail_m or design.outlet_m)
    level = np.r_[design.hw_m, design.hw_m, invert + np.minimum(depths, rise), below_m, below_m]
    traces = [
        Trace("", x, bed, "band", _BLUE, upper=level),
        Trace(tr("Water line"), x, level, colour=_BLUE),
        Trace(tr("Barrel"), np.r_[x, np.nan, along], np.r_[bed, np.nan, invert + rise], colour=_GREY),
    ]
    if (depths > rise).any():
        pressure = np.where(depths >= rise, invert + depths, np.nan)
        traces.append(Trace(tr("Pressure line"), along, pressure, "dashed", _PURPLE))
    if design.each_m3s:
        critical = invert + barrel.section.critical(design.each_m3s)
        traces.append(Trace(tr("Critical depth"), along, critical, "thin", _RED))
    if culvert.road_m is not None:
        crown = invert + rise
        fill = np.interp(along / length, (0, 0.2, 0.8, 1), (crown[0], culvert.road_m, culvert.road_m, crown[-1]))
        traces.append(Trace(_road_label(culvert), along, crown, "band", _BROWN, upper=np.maximum(fill, crown)))
    top = max(level.max(), invert.max() + rise, culvert.road_m or 0)
    traces.append(Trace("", [0], [top + 0.4 * (top - bed.min())]))  # unseen: it makes room for the legend
    return Plot(
        tr("Long section of the culvert, at the design flow"),
        Axis(tr("Distance from the inlet (m)")),
        Axis(tr("Height above the inlet (m)")),
        traces,
    )
