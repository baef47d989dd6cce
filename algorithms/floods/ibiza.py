"""Ibiza's (1987) peak flow, as Brochard and Monfort (2008) give it."""

from __future__ import annotations

from ..core.blend import ramp
from ..core.fields import FLOW, Field
from ..core.flags import Flag
from ..core.results import Estimate, Step, withheld
from ..core.text import mark
from ..rain import flags as rain_flags
from ..rain.curves import RainCurve
from ..rain.derived_curves import FromDailyRain
from ..setting.method import CURVE_CODES, RUNOFF_CODES, STORM_CODES, Method, forest_flags, resting_on
from ..setting.setting import Setting
from ..terrain.flags import FLAT_BASIN
from . import flags, reference, soil_based
from .rodier import on_reference as rodier_on_reference

RANGE_KM2, STRETCHED_KM2 = (2, 1000), 2000
_HANDOVER_KM2 = (700, 3000)
_DAILY_STORM_MIN = 300


def characteristic_time(area_km2: float, ig_m_km: float) -> Step:
    """θ in minutes."""
    value = 1 / (0.0008 * area_km2**-0.14 * ig_m_km**0.67)
    formula = "1 / (0.0008 × {S}^(−0.14) × {Ig}^0.67)"
    return Step(mark("Characteristic time"), "θ", value, "min", formula, S=area_km2, Ig=ig_m_km)


def ibiza(
    area_km2: float, ig_m_km: float, reduction: Step, kr_pct: float, curve: RainCurve | None, p10_mm: float | None
) -> Estimate:
    """The ten-year peak. With no local curve, the daily rain stands for a storm of five hours or more (ours)."""
    theta = characteristic_time(area_km2, ig_m_km)
    hours = theta.value / 60
    raised = [] if RANGE_KM2[0] <= area_km2 <= RANGE_KM2[1] else [flags.IBIZA_RANGE(area_km2=area_km2)]
    daily = ramp(theta.value, _DAILY_STORM_MIN / 2, _DAILY_STORM_MIN) if isinstance(curve, FromDailyRain) else 0
    if curve is not None and daily < 1:
        rain = curve.depth(theta.value)
        raised += curve.flags(theta.value)
        if daily and p10_mm:
            depth, known = rain.value * (p10_mm / rain.value) ** daily, {"hc": rain.value, "P10": p10_mm, "w": daily}
            label = mark("Rain of the storm, between the curve's and the daily rain")
            rain = Step(label, "h", depth, "mm", "{hc} × ({P10} / {hc})^{w}", **known)
    elif p10_mm is not None and theta.value >= _DAILY_STORM_MIN:
        rain = Step(mark("Rain of the storm, taken as the daily rain"), "h", p10_mm, "mm")
        raised.append(rain_flags.P10_AS_STORM(hours=hours))
    else:
        return Estimate({"theta_h": hours}, (theta,), (*raised, rain_flags.CURVE_MISSING(minutes=theta.value)))
    peak = kr_pct / 100 * reduction.value * rain.value / hours * area_km2 / 3.6
    formula = "{Kr} / 100 × {k} × {h} / ({θ} / 60) × {S} / 3.6"
    known = {"Kr": kr_pct, "k": reduction.value, "h": rain.value, "θ": theta.value, "S": area_km2}
    steps = theta, rain, reduction, Step(mark("Ten-year flood"), "Q10", peak, "m³/s", formula, **known)
    return Estimate({"q10_ibz": peak, "theta_h": hours}, steps, tuple(raised))


def on_reference(basin: reference.ReferenceBasin) -> tuple[float, float] | None:
    """The peak from a basin's own measured parameters, and IBIZA's from its category and its daily rain."""
    curve, pair = FromDailyRain(basin.p10_mm), rodier_on_reference(basin)
    found = ibiza(basin.area_km2, basin.ig_m_km, basin.reduction, basin.category_pct, curve, basin.p10_mm)
    return pair and (pair[0], found.number("q10_ibz") or 0)


def _run(setting: Setting) -> Estimate:
    ig, kr = setting.ig.value, setting.kr.value
    if ig is None or kr is None:
        return withheld(FLAT_BASIN())
    result = ibiza(setting.site.area_km2, ig, setting.reduction, kr, setting.curve, setting.p10.value)
    if result.number("q10_ibz") is None:
        return result
    is_daily = any(flag.kind is rain_flags.P10_AS_STORM for flag in result.flags)
    return resting_on(result, forest_flags(setting), setting.p10.flags if is_daily else setting.curve_flags)


def _barred(setting: Setting) -> Flag | None:
    area = setting.site.area_km2
    return None if soil_based.LEAST_KM2 < area < _HANDOVER_KM2[1] else flags.IBIZA_RANGE(area_km2=area)


METHOD = Method(
    key="ibiza",
    place=30,
    title=mark("IBIZA method"),
    about=mark(
        "The peak comes from a storm as long as the basin's characteristic time (Ibiza, 1987, as Brochard and "
        "Monfort, 2008, give it). The method holds from 2 to 1000 km², and gives an order of magnitude."
    ),
    references=("ibiza", "brochard", "vuillaume"),
    range_km2=RANGE_KM2,
    needs=("area_km2", "ig_m_km"),
    inputs=("p10", "pan", "kr", "ig", "curve"),
    adds=(Field("q10_ibz", mark("Q10 by IBIZA"), FLOW), Field("theta_h", mark("Characteristic time θ"), "h")),
    flood="q10_ibz",
    codes=frozenset({"ibiza_range", "p10_as_storm", *RUNOFF_CODES, *STORM_CODES, *CURVE_CODES}),
    run=_run,
    barred=_barred,
    error=lambda setting, estimate: soil_based.error(setting, reference.interval(on_reference)),
    rank=60,
    fit=lambda setting: soil_based.share_by_size(setting, _HANDOVER_KM2),
    sure=soil_based.sure,
    central=lambda setting, estimate: soil_based.central(setting, estimate.number("q10_ibz") or 0),
    storm_min=lambda estimate: 60 * (estimate.number("theta_h") or 0),
    guide=lambda setting: int(setting.site.area_km2 <= STRETCHED_KM2),
)
