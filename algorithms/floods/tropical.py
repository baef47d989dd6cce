"""The flood of any tropical basin, from its area and its rains. It is ours; see docs/methods/tropical.md."""

from __future__ import annotations

from dataclasses import dataclass

from ..core.blend import ramp
from ..core.fields import FLOW, Field
from ..core.flags import Flag
from ..core.interval import Interval
from ..core.results import Estimate, Step, withheld
from ..core.text import Text, mark
from ..regions import tropical
from ..regions.tropical import DRIEST_MM, Correction
from ..setting import flags as setting_flags
from ..setting.method import Method, resting_on
from ..setting.nearby import correction_step
from ..setting.setting import Setting
from . import flags

RANGE_KM2 = (10, 20_000)
# Gauged over estimated on other continents, whose gauges cannot be shipped. It is 5 % wider: they scored a close fit.
_AFRICA = Interval(0.31, 1.46, Text(mark("gauges of Africa, which the fit never saw")))
_ELSEWHERE = Interval(0.59, 3.8, Text(mark("gauges of Asia and the Americas, which the fit never saw")))
_SMALL_PEAKS = (0.48, 2.4)  # on Rodier's basins, the only gauged peaks


@dataclass(frozen=True)
class Tropical(Estimate):
    """`daily_error` is the interval of the daily flood."""

    nearby: Correction
    daily_error: Interval


def _run(setting: Setting) -> Estimate:
    site, pan, p10 = setting.site, setting.pan.value, setting.p10.value
    if setting.climate is None or site.lon_lat is None or pan is None or p10 is None:
        return withheld(setting_flags.OUTSIDE_GRIDS())
    model, area, nearby = tropical.model(), site.area_km2, setting.nearby[tropical.FLOOD]
    daily = nearby.factor * model.daily_flood(area, pan, p10)
    peak = daily * tropical.peak_factor(area)
    formula = "{{c}} × {} × {{S}}^{} × ({{Pan}} / 1000)^{} × ({{P10}} / 100)^{}".format(*model.flood)
    known = {"c": nearby.factor, "S": area, "Pan": max(pan, DRIEST_MM), "P10": p10, "Qd": daily}
    steps = (
        correction_step(nearby),
        Step(mark("Ten-year daily flood"), "Qd", daily, FLOW, formula, **known),
        Step(mark("Ten-year peak, by Fuller's factor"), "Q10", peak, FLOW, "{Qd} × (1 + 2.66 × {S}^(−0.3))", **known),
    )
    spread = model.error("flood").towards(_AFRICA if tropical.is_african(site.lon_lat[0]) else _ELSEWHERE, nearby.far)
    raised = []
    if not RANGE_KM2[0] <= area <= RANGE_KM2[1] or pan < DRIEST_MM:
        raised.append(flags.TROPICAL_RANGE(area_km2=area, pan_mm=pan))
    if setting.wet_coast > 0.5 and setting.ig.value is None and setting.p10.from_grid:  # its relief is unknown
        raised.append(setting_flags.RAIN_GRID_COARSE())
    values = {"q10_trop": peak, "q10_day": daily, "q10_day_lo": daily * spread.low, "q10_day_hi": daily * spread.high}
    return resting_on(Tropical(values, steps, tuple(raised), nearby, spread), setting.p10.flags, setting.pan.flags)


def _error(setting: Setting, estimate: Estimate) -> Interval | None:
    """Under 2,000 km², it widens to cover the errors on gauged peaks."""
    if not isinstance(estimate, Tropical):
        return None
    daily = estimate.daily_error
    covering = Interval(min(daily.low, _SMALL_PEAKS[0]), max(daily.high, _SMALL_PEAKS[1]), daily.source)
    return daily.towards(covering, ramp(setting.site.area_km2, 2000, 200))


def _barred(setting: Setting) -> Flag | None:
    return setting_flags.OUTSIDE_GRIDS() if setting.climate is None else None


METHOD = Method(
    key="tropical",
    place=55,
    title=mark("Tropical model"),
    about=mark(
        "Our own model, fitted on gauged rivers of Brazil from 10 to 20,000 km², and checked on other continents. It "
        "gives the daily flood from the area and the rains, corrected by the errors that it makes at nearby gauges, "
        "then the peak by Fuller (1914). It knows nothing of the soil or the slope."
    ),
    references=("souza", "fuller", "era5"),
    range_km2=RANGE_KM2,
    needs=("area_km2",),
    inputs=("p10", "pan"),
    adds=(
        Field("q10_trop", mark("Q10 by the tropical model"), FLOW),
        Field("q10_day", mark("Ten-year daily mean flood"), FLOW),
        Field("q10_day_lo", mark("Daily flood, lower bound"), FLOW),
        Field("q10_day_hi", mark("Daily flood, upper bound"), FLOW),
    ),
    flood="q10_trop",
    codes=frozenset(
        {"tropical_range", "outside_grids", "rain_grid_coarse", "rain_from_grid", "p10_assumed", "pan_assumed"}
    ),
    run=_run,
    barred=_barred,
    error=_error,
    fit=lambda setting: ramp(setting.site.area_km2, 2, RANGE_KM2[0]),
)
