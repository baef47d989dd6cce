"""Steep humid islands and coasts, by analogy with Martinique. It is ours; see docs/methods/tropical.md."""

from __future__ import annotations

from ..core.blend import ramp
from ..core.fields import FLOW, Field
from ..core.flags import Flag
from ..core.interval import Interval
from ..core.results import Estimate, Step, withheld
from ..core.text import Text, mark
from ..regions import tropical
from ..setting import flags as setting_flags
from ..setting.method import Method, resting_on
from ..setting.setting import Setting
from . import flags, martinique

_MARTINIQUE_P10_MM = 234  # on the shipped grid
_FADED_KM2 = 2000
_SMALLEST_POWER = 0.8  # under 1 km², that of the rational method: Fuller's factor would outgrow the rain
_ANALOGY = Interval(0.35, 2, Text(mark("our judgement, since no gauge has checked this analogy")))


def _by_size(area_km2: float) -> float:
    """In proportion to the tropical model's peak."""
    held = max(area_km2, 1)
    return float(held ** tropical.model().flood[1] * tropical.peak_factor(held) * (area_km2 / held) ** _SMALLEST_POWER)


def _run(setting: Setting) -> Estimate:
    area, p10 = setting.site.area_km2, _MARTINIQUE_P10_MM if setting.region.is_martinique else setting.p10.value
    if p10 is None:
        return withheld(*setting.p10.flags)
    held = min(max(area, martinique.RANGE_KM2[0]), martinique.RANGE_KM2[1])
    known = {"S0": held, "Qmq": martinique.ten_year_m3s(held), "f": _by_size(area) / _by_size(held), "P10": p10}
    flood = known["Qmq"] * known["f"] * p10 / _MARTINIQUE_P10_MM
    label = Text(mark("Martinique's flood on {area} km²"), area=held)
    steps = (
        Step(label, "Qmq", known["Qmq"], FLOW, "2.76 × (7 − 2.7 × log({S0})) × {S0}", **known),
        Step(mark("Change with the area, as in the tropical model"), "f", known["f"]),
        Step(mark("Ten-year flood"), "Q10", flood, FLOW, f"{{Qmq}} × {{f}} × {{P10}} / {_MARTINIQUE_P10_MM}", **known),
    )
    result = Estimate({"q10_isl": flood}, steps, (flags.ISLAND_ANALOGY(),))
    if setting.region.is_martinique:
        return result
    return resting_on(result, [setting_flags.RAIN_GRID_COARSE()] if setting.p10.from_grid else [], setting.p10.flags)


def _fit(setting: Setting) -> float:
    """It yields to a surveyed soil in Rodier's forest, and anywhere to a given Kr on the smallest basins."""
    area = setting.site.area_km2
    surveyed = 1.0 if setting.soil_is_assumed else 1 - setting.forest
    surveyed *= ramp(area, 1, martinique.RANGE_KM2[0]) if setting.inputs.kr_pct else 1
    return setting.steep_coast * surveyed * ramp(area, _FADED_KM2, martinique.RANGE_KM2[1])


def _barred(setting: Setting) -> Flag | None:
    is_gauged = setting.region.is_martinique and martinique.METHOD.barred(setting) is None
    return None if setting.steep_coast and setting.site.area_km2 < _FADED_KM2 and not is_gauged else flags.NOT_ISLAND()


def _error(setting: Setting, estimate: Estimate) -> Interval:
    """In Martinique, it widens from the method's own as the basin leaves its range."""
    own, area = martinique.interval(), setting.site.area_km2
    if own is None or not setting.region.is_martinique:
        return _ANALOGY
    low, high = martinique.RANGE_KM2
    return own.towards(_ANALOGY, max(ramp(area, low, low / 4), ramp(area, high, 4 * high)))


METHOD = Method(
    key="island",
    place=45,
    title=mark("Analogy with Martinique"),
    about=mark(
        "On steep humid islands and coasts, rain maps and the other methods are several times too low. Martinique's "
        "rivers are the only measured analogue: their flood is scaled by the daily rain, and carried beyond 4 to 80 "
        "km² as the tropical model's is. This rule is ours, and no gauge has checked it."
    ),
    references=("guiscafre",),
    range_km2=martinique.RANGE_KM2,
    needs=("area_km2",),
    inputs=("p10",),
    adds=(Field("q10_isl", mark("Q10 by analogy with Martinique"), FLOW),),
    flood="q10_isl",
    codes=frozenset({"island_analogy", "rain_grid_coarse", "rain_from_grid", "p10_assumed", "p10_missing"}),
    run=_run,
    barred=_barred,
    error=_error,
    rank=20,
    fit=_fit,
    growth=martinique.ratios,
)
