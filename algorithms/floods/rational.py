"""The rational method, for very small basins."""

from __future__ import annotations

from ..core.blend import ramp
from ..core.fields import FLOW, Field
from ..core.flags import Flag
from ..core.results import Estimate, Step, withheld
from ..core.text import mark
from ..rain import flags as rain_flags
from ..rain.curves import RainCurve
from ..setting import flags as setting_flags
from ..setting.method import CURVE_CODES, RUNOFF_CODES, Method, resting_on
from ..setting.setting import Setting
from ..terrain.flags import FLAT_BASIN
from . import flags, rodier, soil_based

MOST_KM2, STRETCHED_KM2 = 2, 5


def kirpich(stream_km: float, slope_m_m: float) -> Step:
    """The time of concentration in minutes."""
    length = 1000 * stream_km
    value = 0.0195 * length**0.77 * slope_m_m**-0.385
    formula = "0.0195 × {L}^0.77 × {p}^(−0.385)"
    return Step(mark("Time of concentration, by Kirpich"), "tc", value, "min", formula, L=length, p=slope_m_m)


def rational(area_km2: float, time: Step, kr_pct: float, curve: RainCurve | None) -> Estimate:
    """The ten-year peak, for a time of concentration in minutes."""
    raised = [] if area_km2 <= MOST_KM2 else [flags.RATIONAL_RANGE(area_km2=area_km2)]
    if curve is None:
        return Estimate({"tc_min": time.value}, (time,), (*raised, rain_flags.CURVE_MISSING(minutes=time.value)))
    rain = curve.depth(time.value)
    intensity = 60 * rain.value / time.value
    peak = kr_pct / 100 * intensity * area_km2 / 3.6
    formula = "{Kr} / 100 × {i} × {S} / 3.6"
    steps = (
        time,
        rain,
        Step(mark("Mean intensity"), "i", intensity, "mm/h", "60 × {h} / {tc}", h=rain.value, tc=time.value),
        Step(mark("Ten-year flood"), "Q10", peak, "m³/s", formula, Kr=kr_pct, i=intensity, S=area_km2),
    )
    return Estimate({"q10_rat": peak, "tc_min": time.value}, steps, (*raised, *curve.flags(time.value)))


def _forest(setting: Setting) -> float:
    """A given Kr holds under any cover."""
    return 1.0 if setting.inputs.kr_pct else setting.forest


def _run(setting: Setting) -> Estimate:
    site, kr = setting.site, setting.kr.value
    if site.stream_km is None or site.slope_m_m is None or kr is None:
        return withheld(FLAT_BASIN())
    result = rational(site.area_km2, kirpich(site.stream_km, site.slope_m_m), kr, setting.curve)
    if setting.curve is None:
        return result
    elsewhere = [] if _forest(setting) == 1 else [setting_flags.NOT_FOREST()]
    regional = [*setting.curve_flags, *setting.region_flags] if setting.curve_flags else []
    return resting_on(result, setting.kr.flags, regional, elsewhere)


def _fit(setting: Setting) -> float:
    """It can be three times Rodier's, so it needs a wide band; but a surveyed basin soon gets Rodier's own figure."""
    return ramp(setting.site.area_km2, 10 if setting.soil_is_assumed else STRETCHED_KM2, soil_based.LEAST_KM2)


def _barred(setting: Setting) -> Flag | None:
    area = setting.site.area_km2
    return None if area <= STRETCHED_KM2 or _fit(setting) else flags.RATIONAL_RANGE(area_km2=area)


METHOD = Method(
    key="rational",
    place=10,
    title=mark("Rational method"),
    about=mark(
        "The whole basin runs off under a storm as long as its time of concentration (Brochard and Monfort, 2008). "
        "The method holds up to 2 km², and usually errs on the high side. L is in m, and p in m/m."
    ),
    references=("brochard",),
    range_km2=(0, MOST_KM2),
    needs=("area_km2", "stream_km", "slope_m_m"),
    inputs=("kr", "curve"),
    adds=(
        Field("q10_rat", mark("Q10 by the rational method"), FLOW),
        Field("tc_min", mark("Time of concentration"), "min"),
    ),
    flood="q10_rat",
    codes=frozenset({"rational_range", *RUNOFF_CODES, *CURVE_CODES}),
    run=_run,
    barred=_barred,
    error=lambda setting, estimate: soil_based.error(setting, rodier.interval(), _forest(setting)),
    rank=40,
    fit=_fit,
    sure=lambda setting: 0 if setting.soil_is_assumed else _forest(setting),
    central=lambda setting, estimate: soil_based.central(setting, estimate.number("q10_rat") or 0),
    storm_min=lambda estimate: estimate.number("tc_min"),
    guide=lambda setting: 3 * (setting.site.area_km2 < MOST_KM2),
)
