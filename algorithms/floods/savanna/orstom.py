"""ORSTOM's floods of the Sahel and the dry tropics (FAO, 1996). See docs/methods/orstom.md for our rules."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from ...core.blend import ramp
from ...core.fields import FLOW, Field, Value
from ...core.flags import Flag, merged
from ...core.hydrograph import Hydrograph, shape_holding
from ...core.interval import Interval
from ...core.results import Estimate, Step, withheld
from ...core.text import mark
from ...setting.infiltration import CLASSES, Mix
from ...setting.method import Method
from ...setting.setting import Setting
from . import domain, flags
from .case import LIKELY_CLASSES, Case, case_of
from .chain import BLEND_MM, Chain, Stages, chain_flags, chain_of, stages_of, zone_weights
from .tables import SAHEL, TROPICS

RANGE_KM2, _RANGE_MM = (0.2, 1500), (150, 1200)
# Its claim to the retained flood rises from none to full between the first two, and falls between the last two.
_CLAIM_KM2, _CLAIM_MM = (0.02, 0.5, 750, 4500), (100, 200, 1000, 1600)
_HANDOVER_MM = (600, 1130)  # the widest band between the two zones
_HANDOVER_RATE = 3  # in a band of free width, 1 % more annual rain moves the flood by 3 %
_LEAST_BAND = math.log(1.35)
_MIDDLE_MM = math.sqrt(BLEND_MM[0] * BLEND_MM[1])


@dataclass(frozen=True)
class Orstom(Estimate):
    """One chain for each zone that has a weight."""

    case: Case
    zones: tuple[tuple[float, Chain, Stages], ...]
    blend: tuple[Step, ...]  # between two zones
    bounds: tuple[Step, ...]
    interval: Interval
    of_classes: tuple[float, float] | None  # with no class, the floods of the likely ones

    @property
    def q10(self) -> float:
        return self.mean("q10")

    def mean(self, name: str) -> float:
        """An attribute of the chains, weighted."""
        return float(sum(weight * getattr(chain, name) for weight, chain, _ in self.zones))

    @cached_property
    def hydrograph(self) -> Hydrograph:
        """It holds the whole flood. Where the check-list lowers the peak, it lasts that much longer (ours)."""
        factor = self.mean("peak_factor")
        rise, base = (self.mean(name) / 60 / min(factor, 1) for name in ("rise_min", "base_min"))
        volume = self.mean("whole_volume_m3") * max(factor, 1)
        return shape_holding(rise, base, self.q10 * 3600 * base / volume).hydrograph(self.q10)


def orstom(case: Case, raised: tuple[Flag, ...] = ()) -> Orstom:
    """The floods of ten and a hundred years. `raised` joins their flags."""
    chains = [(weight, chain_of(case, zone)) for zone, weight in zone_weights(case.pan_mm)]
    zones = tuple((weight, chain, stages_of(case, chain)) for weight, chain in chains)
    q10 = q100 = rise = base = volume = kr = 0.0
    found = [*case.flags, *raised]
    for weight, chain in chains:
        q10, q100 = q10 + weight * chain.q10, q100 + weight * chain.q10 * chain.growth
        rise, base = rise + weight * chain.rise_min / 60, base + weight * chain.base_min / 60
        volume, kr = volume + weight * chain.volume_m3, kr + weight * chain.runoff.used
        found += chain_flags(case, chain)
    if not _in_range(case.area_km2, case.pan_mm):
        found.insert(0, flags.ORSTOM_RANGE(area_km2=case.area_km2, pan_mm=case.pan_mm))
    low, high = LIKELY_CLASSES
    of_classes = (flood_of(case, low), flood_of(case, high)) if case.class_is_assumed else None
    spread = domain.interval(q10, of_classes)
    blend, bounds = _blend(case, chains, q10, q100), domain.bound_steps(q10, spread)
    attributes: dict[str, Value] = {
        "q10_orst": q10,
        "q10_or_lo": bounds[0].value,
        "q10_or_hi": bounds[1].value,
        "q100_orst": q100,
        "kr_orst": kr,
        "infil_used": _stored(case.mix),
        "tm_h": rise,
        "tb_h": base,
        "vr_m3": volume,
    }
    steps = (*case.steps, *(step for *_, stages in zones for stage in stages for step in stage), *blend, *bounds)
    return Orstom(attributes, steps, merged(found), case, zones, tuple(blend), tuple(bounds), spread, of_classes)


def flood_of(case: Case, mix: Mix) -> float:
    """Q10, had the basin these classes and no given Kr."""
    case = case._replace(mix=mix, kr_pct=None)
    return sum(weight * chain_of(case, zone).q10 for zone, weight in zone_weights(case.pan_mm))


def by_class(setting: Setting) -> dict[str, float]:
    """Q10 for each class; empty if the method lacks an input."""
    case = case_of(setting)
    return {letters: flood_of(case, ((letters, 1.0),)) for letters in CLASSES} if isinstance(case, Case) else {}


def _stored(mix: Mix) -> str:
    """The same in every language, and fit for the field ``infil``."""
    return mix[0][0] if len(mix) == 1 else " + ".join(f"{round(100 * share, 2):g} {key}" for key, share in mix)


def _blend(case: Case, chains: list[tuple[float, Chain]], q10: float, q100: float) -> list[Step]:
    if len(chains) == 1:
        return []
    (_, dry), (weight, wet) = chains
    formula = "(1 − {w}) × {Qs} + {w} × {Qt}"
    rare = {"Qs": dry.q10 * dry.growth, "Qt": wet.q10 * wet.growth}
    return [
        Step(mark("Weight of the dry tropics"), "w", weight, "", "({Pan} − 800) / 50", Pan=case.pan_mm),
        Step(mark("Ten-year flood"), "Q10", q10, "m³/s", formula, w=weight, Qs=dry.q10, Qt=wet.q10),
        Step(mark("Hundred-year flood"), "Q100", q100, "m³/s", formula, w=weight, **rare),
    ]


def _run(setting: Setting) -> Estimate:
    case = case_of(setting)
    return orstom(case, tuple(domain.place_flags(setting, case))) if isinstance(case, Case) else withheld(case)


def _barred(setting: Setting) -> Flag | None:
    """Beyond its range, a study runs it only where it may still weigh."""
    area, pan = setting.site.area_km2, setting.pan.value
    if pan is None or _in_range(area, pan) or _fit(setting):
        return domain.misplaced(setting)
    return domain.misplaced(setting) or flags.ORSTOM_RANGE(area_km2=area, pan_mm=pan)


def _in_range(area_km2: float, pan_mm: float) -> bool:
    return RANGE_KM2[0] <= area_km2 <= RANGE_KM2[1] and _RANGE_MM[0] <= pan_mm <= _RANGE_MM[1]


def _within(value: float, none: float, full: float, last: float, gone: float) -> float:
    return ramp(value, none, full) * ramp(value, gone, last)


def _fit(setting: Setting) -> float:
    pan = setting.pan.value
    if pan is None or setting.site.lon_lat is None or not (share := domain.place_share(setting)):
        return 0.0
    share *= _within(setting.site.area_km2, *_CLAIM_KM2) * domain.inland_share(setting)
    if not setting.inputs.savanna.classes:
        share *= 1 - setting.forest
    return share if _is_surveyed(setting) else share * _within(pan, *_CLAIM_MM)


def _is_surveyed(setting: Setting) -> bool:
    return bool(setting.inputs.savanna.classes) or setting.inputs.kr_pct is not None


def _lingers(setting: Setting, gap: Callable[[], float]) -> float:
    """A class or a Kr can set its flood far from the other methods'. The band in annual rain widens to suit."""
    pan = setting.pan.value
    if pan is None or not _is_surveyed(setting) or _RANGE_MM[0] <= pan <= _RANGE_MM[1]:
        return 1.0
    beyond = math.log(max(_RANGE_MM[0] / pan, pan / _RANGE_MM[1]))
    return max(1 - beyond / max(gap() / _HANDOVER_RATE, _LEAST_BAND), 0)


def _central(setting: Setting, result: Estimate) -> Step | None:
    """In the retained flood, the zones hand over across a band that is wider as their floods differ more."""
    if not isinstance(result, Orstom) or not _HANDOVER_MM[0] < (pan := result.case.pan_mm) < _HANDOVER_MM[1]:
        return None
    known = {chain.zone: chain for _, chain, _ in result.zones}
    dry, wet = ((known.get(zone) or chain_of(result.case, zone)).q10 for zone in (SAHEL, TROPICS))
    half = max(math.exp(abs(math.log(wet / dry)) / _HANDOVER_RATE / 2), BLEND_MM[1] / _MIDDLE_MM)
    weight = ramp(pan, max(_MIDDLE_MM / half, _HANDOVER_MM[0]), min(_MIDDLE_MM * half, _HANDOVER_MM[1]))
    if weight in (0, 1):
        return None
    label = mark("ORSTOM's flood, between those of the Sahel and the dry tropics")
    value = dry ** (1 - weight) * wet**weight
    return Step(label, "Q", value, "m³/s", "{Qs}^(1 − {w}) × {Qt}^{w}", Qs=dry, Qt=wet, w=weight)


def _growth(setting: Setting, result: Estimate) -> dict[float, float] | None:
    q10, q100 = result.number("q10_orst"), result.number("q100_orst")
    return {100: q100 / q10} if q10 and q100 else None


METHOD = Method(
    key="orstom",
    place=12,
    title=mark("ORSTOM's method"),
    about=mark(
        "ORSTOM's method, as revised in FAO's bulletin 54 (1996), turns the ten-year daily rain into a flood in the "
        "Sahel and the dry tropics: 150 to 1200 mm of rain a year, and up to 1500 km². Its tables come from "
        "transcriptions of the bulletin. The passage between the two zones, the rules beyond the tables and the "
        "shape of the hydrograph are ours."
    ),
    references=("fao54", "vuillaume"),
    range_km2=RANGE_KM2,
    needs=("area_km2", "ig_m_km"),
    inputs=("p10", "pan", "ig", "savanna"),
    adds=(
        Field("q10_orst", mark("Q10 by ORSTOM"), FLOW),
        Field("q10_or_lo", mark("Q10 by ORSTOM, lower bound"), FLOW),
        Field("q10_or_hi", mark("Q10 by ORSTOM, upper bound"), FLOW),
        Field("q100_orst", mark("Q100 by ORSTOM and the gradex"), FLOW),
        Field("kr_orst", mark("ORSTOM's runoff coefficient"), "%"),
        Field("infil_used", mark("Infiltration classes used"), kind=str),
        Field("tm_h", mark("Rise time"), "h"),
        Field("tb_h", mark("Base time"), "h"),
        Field("vr_m3", mark("Runoff volume"), "m³"),
    ),
    flood="q10_orst",
    codes=domain.SHARED_CODES
    | {
        "orstom_range",
        "orstom_small",
        "times_slope",
        "gradex_high",
        "checklist_zone",
        "checklist_long",
        "checklist_large",
    },
    run=_run,
    barred=_barred,
    error=lambda setting, result: result.interval if isinstance(result, Orstom) else None,
    rank=30,
    fit=_fit,
    lingers=_lingers,
    sure=_is_surveyed,
    central=_central,
    growth=_growth,
    covers=lambda estimate: getattr(estimate, "of_classes", None),
)
