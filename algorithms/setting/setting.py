"""Settle each input of the methods, and keep where it came from."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from ..basin.site import Site
from ..basin.soils import CATEGORIES, SAFE_CATEGORY
from ..core.flags import Flag
from ..core.results import Step
from ..core.text import Text, mark
from ..rain import flags as rain_flags
from ..rain.areal import areal_reduction
from ..rain.curves import RainCurve
from ..regions.region import Region, Sourced
from ..regions.shipped import gauge_p10, region_at, shipped
from . import flags
from .inputs import Inputs, for_row

_GIVEN = Text(mark("Given"))
_STEEP_IG, _IMPERMEABLE_PCT = 30, 58


class Used(NamedTuple):
    """An input as it was used. Its `flags` go with every result that rests on it."""

    value: float | None
    origin: str | Text = ""
    flags: tuple[Flag, ...] = ()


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

    @property
    def reduction(self) -> Step:
        return areal_reduction(self.site.area_km2, self.pan.value)

    @property
    def soil_is_assumed(self) -> bool:
        return self.inputs.kr_pct is None and not self.inputs.soil_category


def settle(site: Site, inputs: Inputs) -> Setting:
    """Fill what the user left open from the region."""
    region, origin = inputs.region, _GIVEN
    if region is None and site.lon_lat is not None:
        region, origin = region_at(*site.lon_lat), Text(mark("From the outlet's position"))
    region_flags: tuple[Flag, ...] = ()
    if region is None:
        region, origin = shipped("guyane"), Text(mark("Assumed"))
        region_flags = (flags.REGION_ASSUMED(region=region.title),)
    pan = _given(inputs, "pan_mm") or _regional(region.pan_mm, "pan_mm") or Used(None, "", (flags.PAN_MISSING(),))
    ig = Used(site.ig_m_km, Text(mark("Measured on the DEM")))
    if inputs.ig_m_km is not None:
        ig = Used(inputs.ig_m_km, _GIVEN, (flags.IG_GIVEN(ig_m_km=inputs.ig_m_km),))
    curve = inputs.curve or region.rain_curve(pan.value)
    curve_flags = (rain_flags.CURVE_ASSUMED(name=curve.title),) if curve and not inputs.curve else ()
    p10, kr = _p10(inputs, region), _kr(inputs, ig.value)
    return Setting(site, inputs, region, origin, region_flags, p10, pan, kr, ig, curve, curve_flags)


def _given(inputs: Inputs, name: str) -> Used | None:
    value = getattr(inputs, name)
    return None if value is None else Used(value, inputs.origins.get(name, _GIVEN))


def _regional(default: Sourced | None, name: str) -> Used | None:
    if default is None:
        return None
    flag = (flags.P10_ASSUMED if name == "p10_mm" else flags.PAN_ASSUMED)(**{name: default.value})
    return Used(default.value, Text(mark("The region's value: {source}"), source=default.source), (flag,))


def _p10(inputs: Inputs, region: Region) -> Used:
    if given := _given(inputs, "p10_mm"):
        return given
    if inputs.rain_station:
        value, source = gauge_p10(inputs.rain_station, region)
        return Used(value, Text(mark("Gauge of {name}: {source}"), name=inputs.rain_station, source=source))
    if inputs.storm is not None:
        return Used(inputs.storm.total_mm, Text(mark("Depth of the given storm")))
    return _regional(region.p10_mm, "p10_mm") or Used(None, "", (flags.P10_MISSING(),))


def _kr(inputs: Inputs, ig: float | None) -> Used:
    if given := _given(inputs, "kr_pct"):
        return given
    number = int(inputs.soil_category) or SAFE_CATEGORY
    value = CATEGORIES[number].kr_pct
    source = inputs.origins.get("soil_category", _GIVEN) if inputs.soil_category else Text(mark("Assumed"))
    raised = [] if inputs.soil_category else [flags.SOIL_ASSUMED()]
    if value >= _IMPERMEABLE_PCT and ig is not None and ig > _STEEP_IG:
        raised.append(flags.KR_STEEP())
    return Used(value, Text(mark("{source}: Rodier's category {number}"), source=source, number=number), tuple(raised))


def setting_for(site: Site, inputs: Inputs, row: Mapping[str, object] | None = None) -> Setting:
    """The inputs at a site. The fields of `row` come first."""
    return settle(site, for_row(inputs, row or {}))
