"""Settle each input of the methods, and keep where it came from."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ..basin.site import Site
from ..basin.soils import CATEGORIES, SAFE_CATEGORY, STEEP_CATEGORY, STEEPEST_IG, UnknownSoil, runoff_pct, unknown_soil
from ..core.blend import between, ramp
from ..core.flags import Flag
from ..core.results import Step
from ..core.text import Text, mark
from ..rain import flags as rain_flags
from ..rain.areal import areal_reduction
from ..rain.curves import RainCurve
from ..rain.derived_curves import GROWTH, SAHEL_GROWTH, FromDailyRain, Rescaled
from ..rain.grids import MOST_LATITUDE, Climate, climate_over
from ..records.stations import Stations
from ..regions.region import Region, Sourced
from ..regions.shipped import forest_share, gauge_p10, region_at, shipped
from ..regions.tropical import Correction, is_african
from . import flags
from .inputs import Inputs, for_row
from .nearby import corrections

_GIVEN = Text(mark("Given"))
_STEEP_IG, _IMPERMEABLE_PCT = 30, 58


class Used(NamedTuple):
    """An input as it was used. Its `flags` go with every result that rests on it."""

    value: float | None
    origin: str | Text = ""
    flags: tuple[Flag, ...] = ()

    @property
    def from_grid(self) -> bool:
        return any(flag.kind is flags.RAIN_FROM_GRID for flag in self.flags)

    @property
    def is_given(self) -> bool:
        return self.value is not None and not self.flags


@dataclass(frozen=True)
class Setting:
    """A site, and everything that the methods will use there."""

    site: Site
    inputs: Inputs
    region: Region
    region_origin: Text
    region_flags: tuple[Flag, ...]
    p10: Used
    pan: Used
    kr: Used
    ig: Used
    curve: RainCurve | None
    curve_flags: tuple[Flag, ...]
    climate: Climate | None  # of the shipped grids, over the basin
    forest: float  # 1 in humid forest, 0 away from it

    @cached_property
    def reduction(self) -> Step:
        return areal_reduction(self.site.area_km2, self.pan.value)

    @property
    def soil_is_assumed(self) -> bool:
        return self.inputs.kr_pct is None and not self.inputs.soil_category

    @cached_property
    def likely_soil(self) -> UnknownSoil:
        """What an unknown soil counts as."""
        return unknown_soil(self.ig.value, self.forest, self.p10.value)

    @property
    def stations(self) -> Stations | None:
        """The user's, else the region's."""
        return self.inputs.stations or self.region.stations

    @cached_property
    def nearby(self) -> list[Correction]:
        """How gauges correct the tropical model here, for `FLOOD`, `MODULE` and `LOW`."""
        return corrections(self)

    @cached_property
    def wet_coast(self) -> float:
        """1 on a humid island or coast, where the grids may miss mountain rain (ours). 0 in a region with its own."""
        if self.region.is_martinique:
            return 1.0
        if self.climate is None or self.region.p10_mm is not None:
            return 0.0
        return between(self.climate.sea_km, (50, 100), (1, 0)) * ramp(self.climate.pan_mm, 700, 1100)

    @cached_property
    def steep_coast(self) -> float:
        """`wet_coast`, as the summit rises from 300 to 700 m; with no DEM, as Ig rises from 20 to 50 m/km (ours)."""
        if not self.wet_coast or self.region.is_martinique:
            return self.wet_coast
        ig, summit = self.ig.value or 0, self.site.z_max_m
        return self.wet_coast * (ramp(ig, 20, 50) if summit is None else ramp(summit, 300, 700) * ramp(ig, 3, 20))


def settle(site: Site, inputs: Inputs) -> Setting:
    """Fill what the user left open from the region, then from the shipped grids."""
    region, origin = inputs.region, _GIVEN
    if region is None and site.lon_lat is not None:
        region, origin = region_at(*site.lon_lat), Text(mark("From the outlet's position"))
    region_flags: tuple[Flag, ...] = ()
    if region is None:
        region, origin = shipped("guyane"), Text(mark("Assumed"))
        region_flags = (flags.REGION_ASSUMED(region=region.title),)
    forest = float(region.forest)
    if not forest and inputs.region is None and site.lon_lat is not None:
        forest = forest_share(*site.lon_lat)
    climate = climate_over(site.samples or [site.lon_lat]) if site.lon_lat else None
    p10, pan = _rains(inputs, region, climate)
    ig = Used(site.ig_m_km, Text(mark("Measured on the DEM")))
    if inputs.ig_m_km is not None:
        ig = Used(inputs.ig_m_km, _GIVEN, (flags.IG_GIVEN(ig_m_km=inputs.ig_m_km),))
    kr = _kr(inputs, ig.value, p10.value)
    curve, curve_flags = (inputs.curve, ()) if inputs.curve else _curve(site, region, p10, pan, climate)
    return Setting(site, inputs, region, origin, region_flags, p10, pan, kr, ig, curve, curve_flags, climate, forest)


def _given(inputs: Inputs, name: str) -> Used | None:
    value = getattr(inputs, name)
    return None if value is None else Used(value, inputs.origins.get(name, _GIVEN))


def _regional(default: Sourced | None, name: str) -> Used | None:
    if default is None:
        return None
    flag = (flags.P10_ASSUMED if name == "p10_mm" else flags.PAN_ASSUMED)(**{name: default.value})
    return Used(default.value, Text(mark("The region's value: {source}"), source=default.source), (flag,))


def _rains(inputs: Inputs, region: Region, climate: Climate | None) -> tuple[Used, Used]:
    """P10 and Pan."""
    p10, pan = _p10(inputs, region), _given(inputs, "pan_mm") or _regional(region.pan_mm, "pan_mm")
    if climate is None:
        return p10 or Used(None, "", (flags.P10_MISSING(),)), pan or Used(None, "", (flags.PAN_MISSING(),))
    raised = (flags.RAIN_FROM_GRID(),)
    daily = Text(mark("The plugin's map; its nearest rain gauge is {km} km away"), km=round(climate.gauge_km))
    return p10 or Used(climate.p10_mm, daily, raised), pan or Used(climate.pan_mm, _MAP, raised)


_MAP = Text(mark("The plugin's map"))


def _p10(inputs: Inputs, region: Region) -> Used | None:
    if given := _given(inputs, "p10_mm"):
        return given
    if inputs.rain_station:
        value, source = gauge_p10(inputs.rain_station, region)
        return Used(value, Text(mark("Gauge of {name}: {source}"), name=inputs.rain_station, source=source))
    if inputs.storm is not None:
        return Used(inputs.storm.total_mm, Text(mark("Depth of the given storm")), inputs.storm.flags)
    return _regional(region.p10_mm, "p10_mm")


def _curve(
    site: Site, region: Region, p10: Used, pan: Used, climate: Climate | None
) -> tuple[RainCurve | None, tuple[Flag, ...]]:
    """The region's, else one from the daily rain. The grid's annual rain, too dry on mountains, chooses no curve."""
    if curve := region.smooth_curve(None if pan.from_grid else pan.value):
        if p10.value and region.p10_mm and p10.value != region.p10_mm.value:
            curve = Rescaled(curve, p10.value / region.p10_mm.value)
        return curve, (rain_flags.CURVE_ASSUMED(name=curve.title),)
    if p10.value is None or (site.lon_lat and abs(site.lon_lat[1]) > MOST_LATITUDE):
        return None, ()
    growth = GROWTH
    if climate and site.lon_lat and is_african(site.lon_lat[0]) and site.lon_lat[1] > 0:
        growth = between(climate.pan_mm, (750, 900), (SAHEL_GROWTH, GROWTH))
    return FromDailyRain(p10.value, growth), (rain_flags.CURVE_DEFAULT(), *p10.flags)


def _kr(inputs: Inputs, ig: float | None, p10_mm: float | None) -> Used:
    if given := _given(inputs, "kr_pct"):
        return given
    number = int(inputs.soil_category) or SAFE_CATEGORY
    value = runoff_pct(number, p10_mm)
    source = inputs.origins.get("soil_category", _GIVEN) if inputs.soil_category else Text(mark("Assumed"))
    raised = [] if inputs.soil_category else [flags.SOIL_ASSUMED()]
    if value >= _IMPERMEABLE_PCT and ig is not None and ig > _STEEP_IG:
        raised.append(flags.KR_STEEP())
    if ig is not None and ig > STEEPEST_IG.get(number, ig):
        likelier = STEEP_CATEGORY if ig > STEEPEST_IG[4] else 4 if ig > STEEPEST_IG[5] else 5
        raised.append(flags.SOIL_STEEP(ig_m_km=ig, number=likelier, factor=runoff_pct(likelier, p10_mm) / value))
    text = mark("{source}: Rodier's category {number}")
    if value > CATEGORIES[number].kr_pct:
        text = mark("{source}: Rodier's category {number}, plus 0.07 for each mm of P10 above 140")
    return Used(value, Text(text, source=source, number=number), tuple(raised))


def setting_for(site: Site, inputs: Inputs, row: Mapping[str, object] | None = None) -> Setting:
    """The inputs at a site. The fields of `row` come first."""
    return settle(site, for_row(inputs, row or {}))
