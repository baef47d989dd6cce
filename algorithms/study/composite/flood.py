"""The flood of a basin too large for Rodier's method: his floods on sub-basins, routed to the outlet.

See docs/methods/composite.md for our rules.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from shapely.geometry import LineString, MultiPolygon

from ...core.errors import ExutoireError
from ...core.fields import Value
from ...core.flags import Flag, merged
from ...core.hydrograph import Hydrograph
from ...core.progress import SILENT, Progress
from ...core.results import Estimate, Step, withheld
from ...core.text import Text, mark, tr
from ...core.values import within
from ...floods import flags as flood_flags
from ...floods import ibiza
from ...floods.rodier import COMPACT_KC, RANGE_KM2, STORM_MIN, Rodier, interval
from ...floods.routing import flags
from ...floods.routing.channel import Channel
from ...floods.routing.fields import DEFAULT_MAX_KM2, DEFAULT_STRICKLER, SUB_BASIN_KM2
from ...floods.routing.muskingum import check_weighting
from ...formats.tables.table import listed
from ...rain.grids import P10_ERROR
from ...setting import flags as study_flags
from ...setting.setting import Setting
from ..rarer import rarer_rain
from ..retained import bounds, down_to_permeable
from ..study import Study
from .reach_routing import Routing
from .split import Split
from .split_basin import SplitBasin, split_basins

_MOST_KM2 = 20_000


_LONG_FLAT_KM = 1


@dataclass(frozen=True)
class Options:
    """How the basin is split, and its floods routed."""

    max_km2: float = DEFAULT_MAX_KM2
    channel: Channel = Channel(DEFAULT_STRICKLER)  # noqa: RUF009
    x: float | None = None  # by default, each reach's own

    def __post_init__(self) -> None:
        within(self.max_km2, *SUB_BASIN_KM2, "MAX_KM2")
        if self.x is not None:
            check_weighting(self.x)


@dataclass(frozen=True)
class Part(Estimate):
    """A sub-basin or a reach. Its geometry is in the DEM's CRS."""

    geometry: MultiPolygon | LineString


@dataclass(frozen=True)
class Composite(Estimate):
    """`trials` are the ten-year peaks under other choices; `rare_hydrograph` is that of the chosen period."""

    study: Study
    options: Options
    hydrograph: Hydrograph
    rare_hydrograph: Hydrograph | None
    sub_basins: tuple[Part, ...]
    reaches: tuple[Part, ...]
    trials: tuple[tuple[Text, float], ...]


def composite(study: Study, progress: Progress = SILENT, options: Options | None = None) -> Estimate:
    """A `Composite`, or the reason why there is none."""
    options, setting = options or Options(), study.flows.setting
    area, base = setting.site.area_km2, setting.inputs.qbase_m3s
    if setting.p10.value is None:
        return withheld(*setting.p10.flags)
    if area > _MOST_KM2:
        raise ExutoireError(
            tr(
                "One storm cannot cover {area} km²: sub-basins and routing stop at {most} km². Use gauged floods.",
                area=area,
                most=_MOST_KM2,
            )
        )
    sizes = [options.max_km2 * factor for factor in (1, 2, 0.5)]
    sizes = [size for size in sizes if SUB_BASIN_KM2[0] <= size <= SUB_BASIN_KM2[1]]
    model, *others = study.basin.terrain.use(
        partial(split_basins, study, sizes, progress.part(0, 0.7)), progress.part(0, 0)
    )
    run = partial(model.routed, channel=options.channel, x=options.x, progress=replace(progress, report=None))
    floods = model.floods()
    routing = run(floods, progress=progress.part(0.7, 0.8))
    flood = routing.hydrograph
    trials = []
    for size, other in zip(sizes[1:], others):
        resplit = other.routed(other.floods(), options.channel, options.x, progress.part(0.8, 0.8))
        trials.append((Text(mark("Sub-basins of {area} km² at most"), area=size), resplit.hydrograph.peak_m3s))
    trials += [(label, run(floods, channel=each).hydrograph.peak_m3s) for label, each in _channels(options.channel)]
    sub_basins, reaches = _sub_basins(model, floods), _reaches(model.parts, routing)
    raised = [*_flags(study, sub_basins, reaches), *(flag for own in model.settings for flag in own.kr.flags)]
    compact = flood.peak_m3s
    if long := _flagged(sub_basins, flood_flags.ELONGATED.code):
        compact = run(model.floods(most_kc=COMPACT_KC)).hydrograph.peak_m3s
        trials.append((Text(mark("No correction for long sub-basins")), compact))
        raised.append(flags.SUB_BASIN_LONG(names=long, uncorrected=compact))

    volume = flood.volume_m3 - 3600 * base * float(flood.times_h[-1] - flood.times_h[0])
    produced = sum(each.number("vr_m3") or 0 for each in floods)
    is_assumed = any(each.soil_is_assumed for each in model.settings)
    spread = down_to_permeable(interval()) if is_assumed else interval()
    spread = spread.widened(*P10_ERROR) if setting.p10.from_grid else spread
    runoff = 1 - base / flood.peak_m3s  # the errors bear on the runoff alone
    most = max(1 + runoff * (spread.high - 1), compact / flood.peak_m3s)
    low, high = bounds(flood.peak_m3s, replace(spread, low=1 + runoff * (spread.low - 1), high=most))
    steps = [
        model.reduction,
        Step(mark("Runoff of all the sub-basins"), "ΣV", produced, "m³"),
        Step(mark("Runoff that passes the outlet"), "V", volume, "m³"),
        Step(mark("Peak of the routed sum, with the base flow"), "Q10", flood.peak_m3s, "m³/s"),
        low,
        high,
    ]
    growth, rain_steps, rain_flags = _growth(setting)
    rare = None if growth is None else run(model.floods(growth)).hydrograph
    if rare is not None:
        label = Text(mark("Flood of {years} years, routed likewise"), years=setting.inputs.return_period)
        steps += [*rain_steps, Step(label, "QT", rare.peak_m3s, "m³/s")]
    beside = study.flows.estimates["ibiza"].number("q10_ibz")
    if beside is not None and beside > high.value:
        raised.append(flags.BELOW_IBIZA(q10=beside))
    attributes: dict[str, Value] = {
        "q10_cmp": flood.peak_m3s,
        "q10_cmp_lo": low.value,
        "q10_cmp_hi": high.value,
        "qt_cmp": None if rare is None else rare.peak_m3s,
        "tp_cmp_h": flood.peak_time_h,
        "vr_cmp_m3": volume,
        "subbasins": len(sub_basins),
        "q10_ibz": beside,
    }
    progress.at(1)
    found = merged([*raised, *rain_flags])
    return Composite(attributes, tuple(steps), found, study, options, flood, rare, sub_basins, reaches, tuple(trials))


def _channels(channel: Channel) -> list[tuple[Text, Channel]]:
    """A slower river and a faster one."""
    if (speed := channel.velocity_m_s) is not None:
        speeds = max(speed / 1.5, 0.01), min(speed * 1.5, 10)
        return [(Text(mark("Velocity of {value} m/s"), value=v), replace(channel, velocity_m_s=v)) for v in speeds]
    values = max(channel.strickler / 2, 1), min(channel.strickler * 2, 150)
    return [(Text(mark("Strickler's coefficient of {value}"), value=k), replace(channel, strickler=k)) for k in values]


def _part(values: dict[str, Value], estimate: Estimate, geometry: MultiPolygon | LineString) -> Part:
    codes = ";".join(flag.code for flag in estimate.flags)
    return Part({**values, **estimate.attributes, "flags": codes}, estimate.steps, estimate.flags, geometry)


def _sub_basins(model: SplitBasin, floods: Sequence[Rodier]) -> tuple[Part, ...]:
    parts = []
    for place, (each, own) in enumerate(zip(model.parts.sub_basins, model.settings)):
        values: dict[str, Value] = {
            "id": str(place + 1),
            "down_basin": None if each.below is None else str(each.below + 1),
            "area_km2": each.area_km2,
            "kc": each.kc,
            "ig_m_km": own.site.ig_m_km,
            "p10_used": own.p10.value,
            "kr_used": own.kr.value,
        }
        parts.append(_part(values, floods[place], model.outlines[place]))
    return tuple(parts)


def _reaches(parts: Split, routing: Routing) -> tuple[Part, ...]:
    numbers = {each.node: number for number, each in enumerate(parts.reaches, 1)}
    names = {each.node: str(number) for number, each in enumerate(parts.sub_basins, 1)}
    found = []
    for each, result in zip(parts.reaches, routing.reaches):
        values: dict[str, Value] = {"reach": numbers[each.node], "down_reach": numbers.get(each.end)}
        values.update(from_id=names.get(each.node), area_km2=each.area_km2)
        found.append(_part(values, result, LineString(each.points)))
    return tuple(found)


def _flagged(sub_basins: Sequence[Part], code: str) -> str:
    return listed(str(each.attributes["id"]) for each in sub_basins if any(flag.code == code for flag in each.flags))


def _flags(study: Study, sub_basins: Sequence[Part], reaches: Sequence[Part]) -> list[Flag]:
    setting = study.flows.setting
    area, storm = setting.site.area_km2, setting.inputs.storm
    raised = [*study.basin.flags, *setting.inputs.flags, *setting.region_flags]
    raised += [*setting.p10.flags, *setting.pan.flags, *setting.ig.flags]
    if setting.forest < 1:
        raised.append(study_flags.NOT_FOREST())
    if storm is not None:
        raised += [study_flags.STORM_GIVEN(total_mm=storm.total_mm, p10_mm=setting.p10.value), *storm.flags]
    if not RANGE_KM2[1] <= area <= ibiza.RANGE_KM2[1]:
        raised.append(flags.COMPOSITE_RANGE(area_km2=area))
    if not RANGE_KM2[0] <= area <= RANGE_KM2[1]:
        raised.append(study_flags.INTERVAL_BORROWED())
    if outside := _flagged(sub_basins, flood_flags.RODIER_RANGE.code):
        raised.append(flags.SUB_BASIN_RANGE(names=outside))
    own = [(flag, each.number("route_km") or 0) for each in reaches for flag in each.flags]
    if (flat_km := sum(km for flag, km in own if flag.kind is flags.REACH_FLAT)) > _LONG_FLAT_KM:
        raised.append(flags.REACH_FLAT(length_km=flat_km))
    raised += [flag for flag, _ in own if flag.kind is not flags.REACH_FLAT]
    beside = study.flows.estimates["ibiza"]
    return raised + [flag.as_remark() for flag in beside.flags]


def _growth(setting: Setting) -> tuple[float | None, list[Step], list[Flag]]:
    """How much more rain the chosen period brings to Rodier's five-hour storm."""
    years = setting.inputs.return_period
    if years is None or years == 10:
        return years and 1.0, [], []
    if (found := rarer_rain(setting, STORM_MIN, years)) is None:
        return None, [], [flood_flags.NO_PERIOD(years=years)]
    rain10, rain, raised = found
    growth = rain.value / rain10.value
    ratio = Step(mark("Growth of the rain"), "g", growth, "", "{h} / {h10}", h=rain.value, h10=rain10.value)
    return growth, [rain10, rain, ratio], raised
