"""The gauges that correct the tropical model at a site: the shipped ones, and the region's or the user's stations."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import TYPE_CHECKING

from ..core.results import Step
from ..core.text import Text, mark
from ..rain.grids import Climate, climate_over
from ..records.stations import Stations
from ..regions import tropical
from ..regions.region import Region
from ..regions.tropical import Correction, Gauge, Model, Residuals

if TYPE_CHECKING:
    from .setting import Setting


def _usual(climate: Climate, region: Region) -> Climate:
    """The rains that a basin gets when the user gives none."""
    own = {"pan_mm": region.pan_mm, "p10_mm": region.p10_mm}
    return climate._replace(**{name: each.value for name, each in own.items() if each})


@lru_cache(maxsize=8)
def _joined(model: Model, stations: Stations, region: Region) -> Residuals:
    """A station's Q10 is a peak. The user's stations, unless they have their own rain, take the basin's."""
    gauges, follows = [], []
    for each in stations.members:
        if each.lon_lat is None or (climate := climate_over([each.lon_lat])) is None:
            continue
        climate = _usual(climate, region)
        daily = each.q10 / tropical.peak_factor(each.area_km2) if each.q10 else math.nan
        flows = (math.nan if flow is None else flow for flow in (each.qm_m3s, each.qmna5_m3s))
        rain = climate._replace(pan_mm=each.pan_mm or climate.pan_mm)
        gauges.append(Gauge(each.name, *each.lon_lat, each.area_km2, rain, daily, math.nan, *flows))
        follows.append(stations is not region.stations and each.pan_mm is None)
    return model.residuals + model.residuals_of(gauges, follows)


def corrections(setting: Setting) -> list[Correction]:
    """What nearby gauges multiply each quantity of the tropical model by."""
    model, stations, climate, site = tropical.model(), setting.stations, setting.climate, setting.site
    if climate is None or site.lon_lat is None:
        return [Correction()] * 3
    if stations is None:
        return model.residuals.at(site.lon_lat, site.area_km2)
    shifts: tuple[float, ...] = ()
    if setting.inputs.stations and (pan := setting.pan.value) and (p10 := setting.p10.value):
        usual = _usual(climate, setting.region)
        flood = model.daily_flood(1, pan, p10) / model.daily_flood(1, usual.pan_mm, usual.p10_mm)
        module = model.runoff_mm(pan, usual.pet_mm) / model.runoff_mm(usual.pan_mm, usual.pet_mm)
        shifts = math.log(flood), math.log(module), 0
    return _joined(model, stations, setting.region).at(site.lon_lat, site.area_km2, shifts)


def correction_step(nearby: Correction) -> Step:
    """The correction by nearby gauges, as a line of the note."""
    if nearby.distance_km >= tropical.REACH_KM:
        return Step(mark("Correction by nearby gauges: there is none within 1,000 km"), "c", nearby.factor)
    text = mark("Correction by nearby gauges; the nearest, {name}, is {km} km away")
    return Step(Text(text, name=nearby.nearest, km=round(nearby.distance_km)), "c", nearby.factor)
