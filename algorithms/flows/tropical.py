"""The mean and low flows of any tropical basin, from its climate. They are ours; see docs/methods/tropical.md."""

from __future__ import annotations

import math

from ..core.blend import between, ramp
from ..core.fields import FLOW, Field, Value
from ..core.interval import Interval
from ..core.results import Estimate, Step, withheld
from ..core.text import Text, mark
from ..regions import tropical
from ..regions.tropical import LOW_SHIFT, SECONDS_A_YEAR, Correction
from ..setting import flags as setting_flags
from ..setting.method import Method, resting_on
from ..setting.nearby import correction_step
from ..setting.setting import Setting
from . import flags

LOW_GAUGE_KM = 100
_MISSED_RAIN = 3  # on steep islands, the true rain may be so many times the grid's
_DEFICITS_MM = (250, 400, 700, 850)
_DRY_RATIOS = (0.006, 0.21), (0, 0.02)  # QMNA5 over the module outside Brazil, for deficits of 400 to 700 mm, and above
_BRAZIL_HIGHER = 3
_GAUGED_KM2 = (2, 100)  # hardly a gauge is smaller than the second, and small streams dry up first


def _module_error(setting: Setting, nearby: Correction, lon: float) -> Interval:
    """Far from gauges, that of other continents, where dry basins get far less than the formula."""
    near = tropical.model().error("module")
    low = between(math.log(setting.pan.value or 1), (math.log(700), math.log(1600)), (0.15, 0.48))
    far = Interval(low, 2.4 if tropical.is_african(lon) else 3.1, near.source)
    return near.towards(far, nearby.far)


def _run(setting: Setting) -> Estimate:
    site, pan, climate = setting.site, setting.pan.value, setting.climate
    if climate is None or site.lon_lat is None or pan is None:
        return withheld(setting_flags.OUTSIDE_GRIDS())
    model, area, nearby = tropical.model(), site.area_km2, setting.nearby[tropical.MODULE]
    runoff = model.runoff_mm(pan, climate.pet_mm)
    module = nearby.factor * model.module(area, pan, climate.pet_mm)
    known = {"Pan": pan, "E": climate.pet_mm, "w": model.fu, "c": nearby.factor, "R": runoff, "S": area}
    fu = "{E} × ((1 + ({Pan} / {E})^{w})^(1 / {w}) − 1)"
    steps = [
        Step(mark("Potential evaporation, from the plugin's map"), "E", climate.pet_mm, "mm"),
        Step(mark("Yearly runoff, by Fu's formula"), "R", runoff, "mm", fu, **known),
        correction_step(nearby),
        Step(mark("Module"), "Qm", module, FLOW, f"{{c}} × {{R}} × {{S}} × 1000 / {SECONDS_A_YEAR}", **known),
    ]
    spread, raised = _module_error(setting, nearby, site.lon_lat[0]), []
    high = spread.high
    if setting.steep_coast and setting.pan.from_grid:
        wetter = model.runoff_mm(_MISSED_RAIN * pan, climate.pet_mm) / runoff / min(nearby.factor, 1)
        high *= max(wetter / high, 1) ** setting.steep_coast
        raised.append(setting_flags.RAIN_GRID_COARSE())
    values: dict[str, Value] = {"qm_trop": module, "qm_tr_lo": module * spread.low, "qm_tr_hi": module * high}
    low = setting.nearby[tropical.LOW]
    if low.distance_km <= LOW_GAUGE_KM:
        ratio, error = low.factor * model.low_ratio(area, climate.deficit_mm), model.error("low")
        share, least, most = (max(ratio * each - LOW_SHIFT, 0) for each in (1, error.low, error.high))
        share, least = min(share, 1), min(least, 1) * _flowing(area, climate.deficit_mm)
        values.update(qmna5_trop=module * share, qmna_tr_lo=module * least, qmna_tr_hi=module * most)
        label = Text(mark("QMNA5 over the module, from the dry season and from gauges near {name}"), name=low.nearest)
        steps += [
            Step(label, "r", share),
            Step("QMNA5", "QMNA5", module * share, FLOW, "{r} × {Qm}", r=share, Qm=module),
        ]
    return resting_on(Estimate(values, tuple(steps), tuple(raised)), setting.pan.flags)


def _flowing(area_km2: float, deficit_mm: float) -> float:
    """What is left of the lower bound on streams smaller than the gauged ones: nothing under a marked dry season."""
    if area_km2 < (_GAUGED_KM2[1] if deficit_mm >= _DEFICITS_MM[1] else _GAUGED_KM2[0]):
        return 0.0
    return ramp(area_km2, *_GAUGED_KM2)


def low_flow_bounds(setting: Setting, module: float, low: float, high: float) -> Estimate:
    """Far from gauges: shares of a module, moved halfway to its own bounds since the two errors are independent."""
    if setting.climate is None:
        return withheld()
    deficit, humid = setting.climate.deficit_mm, tropical.model().errors["humid_low"]
    ratios = (humid[0] / _BRAZIL_HIGHER, humid[1]), _DRY_RATIOS[0], *_DRY_RATIOS
    least = between(deficit, _DEFICITS_MM[:2], [each[0] for each in ratios[:2]]) * (deficit <= _DEFICITS_MM[2])
    least *= _flowing(setting.site.area_km2, deficit)
    most = between(deficit, _DEFICITS_MM, [each[1] for each in ratios])
    known = {"r1": least, "r2": most, "Qm": module, "Qlo": low, "Qhi": high}
    steps = (
        Step(mark("Deficit of the dry season, from the plugin's map"), "D", deficit, "mm"),
        Step(
            mark("QMNA5, lower bound"),
            "QMNAlo",
            least * math.sqrt(module * low),
            FLOW,
            "{r1} × √({Qm} × {Qlo})",
            **known,
        ),
        Step(
            mark("QMNA5, upper bound"),
            "QMNAhi",
            most * math.sqrt(module * high),
            FLOW,
            "{r2} × √({Qm} × {Qhi})",
            **known,
        ),
    )
    return Estimate({"qmna5_lo": steps[1].value, "qmna5_hi": steps[2].value}, steps, (flags.LOW_FLOW_BOUNDS(),))


METHOD = Method(
    key="tropical_flows",
    place=70,
    title=mark("Tropical model, mean and low flows"),
    about=mark(
        "The year's runoff follows from the rain and the potential evaporation (Fu, 1981; Oudin and others, 2005), "
        "corrected by the errors that this makes at nearby gauges. A QMNA5 is given only within 100 km of a gauge, "
        "since low flows do not carry from one continent to another. The fit is ours."
    ),
    references=("fu", "oudin", "souza", "fowler", "era5"),
    range_km2=(10, 20_000),
    needs=("area_km2",),
    inputs=("pan",),
    adds=(
        Field("qm_trop", mark("Module by the tropical model"), FLOW),
        Field("qm_tr_lo", mark("Tropical module, lower bound"), FLOW),
        Field("qm_tr_hi", mark("Tropical module, upper bound"), FLOW),
        Field("qmna5_trop", mark("QMNA5 by the tropical model"), FLOW),
        Field("qmna_tr_lo", mark("Tropical QMNA5, lower bound"), FLOW),
        Field("qmna_tr_hi", mark("Tropical QMNA5, upper bound"), FLOW),
    ),
    flood="",
    codes=frozenset({"outside_grids", "rain_grid_coarse", "rain_from_grid", "pan_assumed"}),
    run=_run,
    barred=lambda setting: None,
)
