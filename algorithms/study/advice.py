"""What a user should know of the retained flood: what would narrow it, what it left out, and where records exist."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache

from ..core.files import shipped_table
from ..core.flags import Flag
from ..core.results import Estimate
from ..core.text import Text, mark, tr
from ..floods.rodier import Rodier, likely_base_m3s
from ..records.stations import Station
from ..setting.setting import Setting
from . import flags
from .methods import METHODS
from .retained import Retained
from .weights import EVERYWHERE

_NEARBY_KM, _MOST_NEARBY = 15, 4


def narrowing(setting: Setting, retained: Retained) -> Text | None:
    """The one input or survey that would narrow a first estimate most. None if it is no first estimate."""
    weights = {part.key: part.weight for part in retained.parts}
    unsure = [METHODS[key] for key, weight in weights.items() if weight > 0.15 and METHODS[key].sure(setting) < 1]
    if retained.gauged > 0.5:
        return None
    if retained.method == "island" and setting.p10.from_grid and not setting.region.is_martinique:
        return Text(mark("The ten-year daily rain of a gauge in these hills would narrow it most."))
    if any("savanna" in method.inputs for method in unsure):
        return Text(mark("The infiltration class, checked on site, would narrow it most."))
    if unsure and setting.soil_is_assumed and (setting.forest > 0.5 or retained.method == "rational"):
        return Text(mark("A survey of the soils would narrow it most."))
    if unsure or retained.method in (EVERYWHERE, "island"):
        return Text(mark("The floods of a gauge on this river, or a survey of flood marks, would narrow it most."))
    if setting.p10.from_grid and _weight_of(retained, *_rain_keys(setting)) > 0.5:
        return Text(mark("The ten-year daily rain of the nearest gauge would narrow it most."))
    return None


def _rain_keys(setting: Setting) -> tuple[str, ...]:
    """The inputs that carry P10: a default or scaled curve does."""
    scaled = setting.inputs.curve is None and (setting.region.p10_mm or not setting.region.rain_curves)
    return ("p10", "curve") if scaled else ("p10",)


def _weight_of(retained: Retained, *inputs: str) -> float:
    """Of the methods that read one of these inputs."""
    return sum(part.weight for part in retained.parts if not set(inputs).isdisjoint(METHODS[part.key].inputs))


class _Names(tuple[str, ...]):
    """Marked texts, listed in the reader's language."""

    def __str__(self) -> str:
        return ", ".join(map(tr, self))


def _unused(setting: Setting, retained: Retained) -> _Names:
    """The given inputs that under a quarter of the weight rests on."""
    inputs, found = setting.inputs, []
    rain = _weight_of(retained, *_rain_keys(setting))
    for part in retained.parts:  # these list P10, but may have a rain of their own
        has_own = {"island": setting.region.is_martinique, "ibiza": "curve" not in _rain_keys(setting)}
        rain -= part.weight if has_own.get(part.key) else 0
    of_rodier = inputs.no_litter or inputs.overbank or inputs.qbase_m3s or inputs.add_base_flow or inputs.storm
    for name, is_given, weight in (
        (mark("the daily rain"), setting.p10.is_given and inputs.storm is None, lambda: rain),
        (mark("the soil category"), inputs.soil_category, lambda: _weight_of(retained, "kr")),
        ("Kr", inputs.kr_pct, lambda: _weight_of(retained, "kr", "savanna")),
        (mark("the infiltration class"), inputs.savanna.classes, lambda: _weight_of(retained, "savanna")),
        (mark("the rain curve"), inputs.curve, lambda: _weight_of(retained, "curve")),
        (mark("the options of Rodier's method"), of_rodier, lambda: _weight_of(retained, "rodier")),
    ):
        if is_given and weight() < 0.25:
            found.append(name)
    return _Names(found)


@cache
def _annex() -> list[tuple[Station, str]]:
    rows = [row for row in shipped_table("guyane_gauges")["gauges"] if "lon" in row]
    return [
        (Station(row["name"], row.get("area_km2", 0), row["lon"], row["lat"]), row.get("years", "")) for row in rows
    ]


def nearby_records(setting: Setting) -> list[str]:
    """The nearest gauges of the guide's annex 2, with their years."""
    if setting.region.name != "guyane" or (here := setting.site.lon_lat) is None:
        return []
    close = [(each, years) for each, years in _annex() if abs((each.lat or 0) - here[1]) < 0.15]
    found = sorted((each.distance_km(here) or 0, each.name, years) for each, years in close)
    return [f"{name} ({years})" if years else name for km, name, years in found[:_MOST_NEARBY] if km <= _NEARBY_KM]


def advice_flags(setting: Setting, estimates: Mapping[str, Estimate], retained: Retained) -> list[Flag]:
    """The remarks and warnings on the flood as a whole."""
    raised = []
    if advice := narrowing(setting, retained):
        raised.append(flags.FIRST_ESTIMATE(advice=advice))
    if names := _unused(setting, retained):
        raised.append(flags.INPUT_UNUSED(names=names))
    forest = estimates["rodier"]
    is_rodier = retained.method == "rodier" and retained.gauged < 0.5
    if is_rodier and isinstance(forest, Rodier) and not forest.base_m3s:
        base = likely_base_m3s(setting, retained.parts[0].flood_m3s)
        raised += [flags.BASE_FLOW_OMITTED(flow=base)] if base else []
    if records := nearby_records(setting):
        raised.append(flags.GAUGE_NEARBY(names=", ".join(records)))
    return raised
