"""One culvert, checked or sized, with its margins."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from ..core.fields import Value
from ..core.flags import Flag, merged
from ..core.results import Estimate
from . import flags
from .barrel import TESTED_HW_D, TRICKLE_M3S
from .brief import Brief
from .passage import Passage, Work
from .periods import Period, period_of
from .sizing import choose, holding, is_large_concrete_pipe
from .steps import steps_of

_RARER = ("q10_hi", "q100")


@dataclass(frozen=True)
class Culvert(Estimate):
    """The result of ``exutoire.culvert``. It has no `work` if none was found, and no `design` with no flow."""

    brief: Brief
    work: Work | None = None
    design: Passage | None = None
    others: tuple[Passage, ...] = ()  # the next best choices
    rarer: Mapping[str, Passage] = field(default_factory=dict)  # by the flood's field
    periods: Mapping[str, Period] = field(default_factory=dict)  # by their fields

    @property
    def road_m(self) -> float | None:
        """The road's height, or for a sized work the least that keeps the freeboard."""
        if self.brief.road is not None:
            return self.brief.road.height
        return self.number("road_min_m") if self.brief.section is None else None


def culvert_for(brief: Brief) -> Culvert:
    """Check the brief's work, or size one."""
    known: dict[str, Value] = {"q_used": brief.flow, "sized": int(brief.section is None), "bed_m_m": brief.bed_slope}
    known.update(len_used=brief.length, slope_used=brief.slope)
    if brief.section is not None:
        work = brief.work(brief.section, brief.count or 1)
        return _assessed(brief, known, work, None if brief.flow is None else work.passing(brief.flow), [])
    if brief.flow is None:
        return Culvert({"bed_m_m": brief.bed_slope}, (), (flags.NO_DESIGN_FLOW(),), brief)
    if choices := choose(brief, brief.flow):
        return _assessed(brief, known, choices[0].work, choices[0], choices[1:])
    known["verdict"], raised = _none_holds(brief, brief.flow)
    return Culvert(known, (), merged([*raised, *brief.flags]), brief)


def _none_holds(brief: Brief, flow: float) -> tuple[str, list[Flag]]:
    """A bridge, unless a culvert that the brief left out would do."""
    for shape in ("box", "pipe"):
        if other := next(holding(replace(brief, shape=shape, count=None), flow), None):
            return "other_size", [flags.OTHER_SIZE(work=other.work.label)]
    raised = [flags.NEEDS_BRIDGE(flow=flow)]
    if brief.road is not None and (fitting := list(holding(replace(brief, road=None), flow))):
        lowest = min(fitting, key=lambda each: _least_road_m(brief, each))
        raised.append(flags.ROAD_TOO_LOW(work=lowest.work.label, height=_least_road_m(brief, lowest)))
    return "bridge", raised


def _least_road_m(brief: Brief, passage: Passage) -> float:
    return max(passage.hw_m, passage.work.barrel.section.rise) + brief.freeboard_m


def _assessed(
    brief: Brief, known: dict[str, Value], work: Work, design: Passage | None, others: list[Passage]
) -> Culvert:
    barrel, section = work.barrel, work.barrel.section
    known.update(work=work.label, barrels=work.count, span_m=section.span, rise_m=section.rise)
    known.update(shape_used=section.shape, inlet_used=barrel.inlet.key, n_used=barrel.manning_n)
    known.update(total_m=work.total_m, next_work="; ".join(each.work.label for each in others) or None)
    raised = list(brief.flags)
    if design is None:
        raised.append(flags.NO_DESIGN_FLOW())
    else:
        known["verdict"], verdict_flags = _judged(brief, design)
        raised = verdict_flags + raised
        known.update(hw_m=design.hw_m, hw_d=design.hw_d, control=design.head.control, regime=design.regime)
        known.update(v_out_m_s=design.velocity_m_s, tail_used=design.tail_m)
        known["q_road"] = design.road_m3s if brief.road else None
        known["road_min_m"] = _least_road_m(brief, work.through(design.flow_m3s) if design.road_m3s else design)

    flows = {"cap": work.capacity(brief.allowed_m(section))}
    if brief.road is not None:
        flows["over"] = work.capacity(brief.road.height)
    elif brief.section is None and design is not None:
        flows["over"] = work.capacity(_least_road_m(brief, design))
        raised.append(flags.ROAD_ASSUMED(height=known["road_min_m"]))
    else:
        raised.append(flags.NO_ROAD())
    periods = {f"t_{name}": period_of(flow, brief.by_years) for name, flow in flows.items()}
    if (q10 := brief.floods.get("q10")) and (high := brief.floods.get("q10_hi")):  # as if every flood erred like Q10
        periods.update({f"t_{name}_lo": period_of(flow * q10 / high, brief.by_years) for name, flow in flows.items()})
    rarer = {name: work.passing(brief.floods[name]) for name in _RARER if name in brief.floods}
    known.update({f"q_{name}": flow for name, flow in flows.items()})
    known.update({name: period.years for name, period in periods.items()})
    known.update({f"hw_{name}": passage.hw_m for name, passage in rarer.items()})
    raised += [flag for period in periods.values() for flag in period.flags]
    raised += [flags.HEAD_UNTESTED().as_remark() for each in rarer.values() if each.hw_d > TESTED_HW_D]
    if brief.section is None and is_large_concrete_pipe(brief, section):
        raised.append(flags.LARGE_CONCRETE_PIPE(size=brief.catalogue.usual_concrete_pipe_m))
    steps = () if design is None else steps_of(design)
    return Culvert(known, steps, merged(raised), brief, work, design, tuple(others), rarer, periods)


def _judged(brief: Brief, design: Passage) -> tuple[str, list[Flag]]:
    """The verdict at the design flow, and its flags."""
    barrel, road = design.work.barrel, brief.road
    verdict, raised, allowed_m = "ok", [], brief.allowed_m(barrel.section)
    if design.hw_m > allowed_m:
        verdict = "too_small"
        raised.append(flags.CULVERT_TOO_SMALL(hw=design.hw_m, limit=allowed_m))
    if design.velocity_m_s > brief.max_v_m_s:
        verdict = "protect" if verdict == "ok" else verdict
        raised.append(flags.OUTLET_PROTECTION(velocity=design.velocity_m_s, limit=brief.max_v_m_s))
    if road is not None and design.road_m3s:
        raised.append(flags.ROAD_OVERTOPPED(flow=design.road_m3s, depth=design.hw_m - road.height, length=road.length))
    if road is not None and design.tail_m - barrel.slope * barrel.length > road.height:
        raised.append(flags.ROAD_DROWNED())
    if design.hw_d > TESTED_HW_D:
        raised.append(flags.HEAD_UNTESTED())
    if design.tail_m >= barrel.section.rise:
        raised.append(flags.OUTLET_DROWNED())
    if design.flow_m3s < TRICKLE_M3S:
        raised.append(flags.ZERO_FLOW())
    return verdict, raised
