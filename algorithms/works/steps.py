"""The calculation of a passage, line by line, for an engineer to redo."""

from __future__ import annotations

from ..core.results import Step
from ..core.text import mark
from .barrel import FREE_UP_TO, SUBMERGED_FROM, TESTED_HW_D, TRICKLE_M3S, Barrel
from .passage import Channel, Passage


def steps_of(passage: Passage) -> tuple[Step, ...]:
    work, head, flow = passage.work, passage.head, passage.each_m3s
    barrel, steps = work.barrel, []
    if isinstance(work.tail, Channel):
        steps.append(Step(mark("Tailwater: the channel's normal depth"), "TW", passage.tail_m, "m"))
    below_m = passage.tail_m - barrel.slope * barrel.length
    if work.road is not None and passage.road_m3s and flow >= TRICKLE_M3S:
        cd, kt = work.road.coefficients(passage.hw_m, below_m)
        known = {"kt": kt, "Cd": cd, "Lr": work.road.length, "H": passage.hw_m - work.road.height}
        formula = "{kt} × {Cd} × {Lr} × {H}^1.5"
        steps.append(Step(mark("Flow over the road"), "Qr", passage.road_m3s, "m³/s", formula, **known))
    if flow < TRICKLE_M3S:
        known = {"TW": passage.tail_m, "S": barrel.slope, "L": barrel.length}
        return (*steps, Step(mark("Headwater HW"), "HW", passage.hw_m, "m", "max(0; {TW} − {S} × {L})", **known))
    share, known = "" if passage.road_m3s else "{Q} / {N}", {"Q": passage.flow_m3s, "N": work.count}
    steps.append(Step(mark("Flow of one barrel"), "q", flow, "m³/s", share, **known))
    steps += _inlet_control(barrel, flow, head.inlet_m)
    if head.outlet_m is None:
        steps.append(Step(mark("Headwater: the barrel is steep, and its outlet has no hold"), "HW", head.hw_m, "m"))
    else:
        if head.entry_m is None:
            label = mark("Outlet control, at the last flow whose backwater reaches the inlet")
            steps.append(Step(label, "HWo", head.outlet_m, "m"))
        else:
            known = {"y": head.entry_m, "ke": barrel.inlet.ke, "V": barrel.velocity(flow, head.entry_m)}
            formula, depth = "{y} + (1 + {ke}) × {V}^2 / 19.62", barrel.section.critical(flow)
            if head.outlet_m <= barrel.critical_head(flow):
                known.update(yc=depth, Vc=barrel.velocity(flow, depth))
                formula = f"max({formula}; {{yc}} + (1 + {{ke}}) × {{Vc}}^2 / 19.62)"
            steps.append(Step(mark("Depth or pressure at the inlet, by the backwater profile"), "y", head.entry_m, "m"))
            steps.append(Step(mark("Headwater under outlet control"), "HWo", head.outlet_m, "m", formula, **known))
        known = {"HWi": head.inlet_m, "HWo": head.outlet_m}
        steps.append(Step(mark("Headwater HW"), "HW", head.hw_m, "m", "max({HWi}; {HWo})", **known))
    speed = passage.velocity_m_s
    return (
        *steps,
        Step(mark("Depth at the outlet"), "yo", passage.outlet_m, "m"),
        Step(mark("Outlet velocity"), "Vo", speed, "m/s", "{q} / {ao}", q=flow, ao=flow / speed),
    )


def _inlet_control(barrel: Barrel, flow: float, head_m: float) -> list[Step]:
    inlet, section, x = barrel.inlet, barrel.section, barrel.intensity(flow)
    depth = section.critical(flow)
    known = {
        "q": flow,
        "A": section.full[0],
        "D": section.rise,
        "x": x,
        "yc": depth,
        "Vc": barrel.velocity(flow, depth),
    }
    known.update(K=inlet.k, M=inlet.m, c=inlet.c, Y=inlet.y, KsS=barrel.slope_term, Hc=barrel.energy(flow, depth))
    if x <= FREE_UP_TO:
        label = mark("Headwater under inlet control, inlet free")
        formula = "{Hc} + {D} × ({K} × {x}^{M} + {KsS})" if inlet.form == 1 else "{D} × {K} × {x}^{M}"
    elif x < SUBMERGED_FROM:
        label = mark("Headwater under inlet control, between HW/D at x = 3.5 and at x = 4")
        known["r1"], known["r2"] = barrel.transition()
        formula = "{D} × ({r1} + 2 × ({r2} − {r1}) × ({x} − 3.5))"
    elif head_m <= TESTED_HW_D * section.rise:
        label = mark("Headwater under inlet control, inlet submerged")
        formula = "{D} × ({c} × {x}^2 + {Y} + {KsS})"
    else:
        label = mark("Headwater under inlet control, as an orifice")
        formula = "{D} × (0.5 + 2.5 × {c} × {x}^2 / (3 − {Y} − {KsS}))"
    if head_m <= known["Hc"]:
        formula = f"max({{Hc}}; {formula})"
    return [
        Step(mark("Critical depth"), "yc", depth, "m"),
        Step(mark("Critical energy"), "Hc", known["Hc"], "m", "{yc} + {Vc}^2 / 19.62", **known),
        Step(mark("Discharge intensity"), "x", x, "", "1.811 × {q} / ({A} × √({D}))", **known),
        Step(label, "HWi", head_m, "m", formula, **known),
    ]
