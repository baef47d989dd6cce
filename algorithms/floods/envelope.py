"""The ten-year flood of a large river, between its region's envelope curves."""

from __future__ import annotations

import math
from functools import lru_cache

from ..core.blend import ramp
from ..core.fields import FLOW, Field
from ..core.flags import Flag
from ..core.interval import Interval
from ..core.results import Estimate, Step, withheld
from ..core.text import mark
from ..regions.envelope import LARGE_RIVER_KM2, RARER_YEARS, Envelope, Growth
from ..regions.region import Region
from ..regions.shipped import shipped
from ..setting import flags as setting_flags
from ..setting.method import Method, resting_on
from ..setting.setting import Setting
from . import flags


def envelope(area_km2: float, curves: Envelope, growth: Growth | None) -> Estimate:
    """The two curves, in order since they may cross, and the floods between them."""
    (low, low_c, low_n), (high, high_c, high_n) = sorted(
        (c * area_km2**n, c, n) for c, n in (curves.lower, curves.upper)
    )
    middle = curves.middle(area_km2)
    steps = (
        Step(mark("Lower envelope"), "Qlo", low, "m³/s", "{c} × {S}^{n}", c=low_c, n=low_n, S=area_km2),
        Step(mark("Upper envelope"), "Qhi", high, "m³/s", "{c} × {S}^{n}", c=high_c, n=high_n, S=area_km2),
        Step(mark("Ten-year flood"), "Q10", middle, "m³/s", "√({Qlo} × {Qhi})", Qlo=low, Qhi=high),
    )
    attributes = {"q10_env_lo": low, "q10_env_hi": high, "q10_env": middle}
    for period in RARER_YEARS:
        if growth is not None and (ratio := growth.ratio(period)):
            attributes[f"q{period}_env"] = ratio * middle
    return Estimate(attributes, steps, ())


def _run(setting: Setting) -> Estimate:
    area = setting.site.area_km2
    region = setting.region if setting.region.envelope else shipped("guyane")
    if region.envelope is None:
        return withheld(flags.NO_ENVELOPE())
    raised = list(setting.region_flags)
    if region is not setting.region or not region.envelope.holds(area):
        low, high = region.envelope.range_km2
        raised.append(flags.ENVELOPE_RANGE(region=region.title, low=low, high=high, area_km2=area))
    if region.growth is None:
        raised.append(setting_flags.NO_GROWTH())
    return resting_on(envelope(area, region.envelope, region.growth), raised)


def _fit(setting: Setting) -> float:
    """It takes over around 1,000 km², or around the start of its range if that is later."""
    if setting.region.envelope is None:
        return 0.0
    area, (low, high) = setting.site.area_km2, setting.region.envelope.range_km2
    low = max(low, LARGE_RIVER_KM2)
    return ramp(area, low / 2, 2.5 * low) * ramp(area, 5 * high, high)


def _barred(setting: Setting) -> Flag | None:
    curves, area = setting.region.envelope, setting.site.area_km2
    if curves is None:
        return flags.NO_ENVELOPE()
    low, high = curves.range_km2
    if area >= low or _fit(setting):
        return None
    return flags.ENVELOPE_RANGE(region=setting.region.title, low=low, high=high, area_km2=area)


@lru_cache(maxsize=8)
def _interval(region: Region) -> Interval | None:
    return region.envelope.interval(region.flood_stations()) if region.envelope else None


def _guide(setting: Setting) -> int:
    curves, area = setting.region.envelope, setting.site.area_km2
    return 2 * (curves is not None and area > LARGE_RIVER_KM2 and area >= curves.range_km2[0])


METHOD = Method(
    key="envelope",
    place=50,
    title=mark("Envelope curves"),
    about=mark("The region's large rivers lie near two curves Q10 = f(S). Taking their geometric mean is our rule."),
    references=("brochard",),
    range_km2=(LARGE_RIVER_KM2, math.inf),
    needs=("area_km2",),
    inputs=(),
    adds=(
        Field("q10_env_lo", mark("Q10, lower envelope"), FLOW),
        Field("q10_env_hi", mark("Q10, upper envelope"), FLOW),
        Field("q10_env", mark("Q10 between the envelopes"), FLOW),
        Field("q20_env", mark("Q20 from the envelopes"), FLOW),
        Field("q50_env", mark("Q50 from the envelopes"), FLOW),
        Field("q100_env", mark("Q100 from the envelopes"), FLOW),
    ),
    flood="q10_env",
    codes=frozenset({"envelope_range", "no_envelope", "no_growth", "region_assumed"}),
    run=_run,
    barred=_barred,
    error=lambda setting, estimate: _interval(setting.region),
    rank=25,
    fit=_fit,
    guide=_guide,
)
