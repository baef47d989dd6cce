"""What users get beside a reference value, on the basins and stations that the plugin ships."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np

import exutoire
import fit_tropical
from exutoire.algorithms.floods import martinique, reference, rodier
from exutoire.algorithms.records.stations import Station, Stations
from exutoire.algorithms.regions import tropical
from exutoire.algorithms.regions.shipped import shipped

_IN_AFRICA = (12.5, 3)  # table I gives no position; with its own rains, any inland forest gives the same flood
_IN_GUYANE = {
    "Crique Virgile": (-52.3225, 4.5181),
    "Crique Grégoire": (-53.0717, 5.0908),
    "Crique Cacao": (-52.4622, 4.5689),
}


class Case(NamedTuple):
    name: str
    area_km2: float
    reference: float
    estimate: float
    low: float | None = None
    high: float | None = None
    donor: str = ""


def _case(name: str, area_km2: float, known: float, values: Any, field: str, stem: str = "") -> Case:
    return Case(name, area_km2, known, values[field], *(values.get(f"{stem or field}_{end}") for end in ("lo", "hi")))


def table_one(soil: str, field: str = "q10") -> list[Case]:
    """`soil` is ``known``, ``unknown``, or ``others``: the mean Kr of the other basins of the category."""
    cases = []
    for each in reference.basins():
        peers = [
            math.log(other.kr_pct) for other in reference.basins() if other.category == each.category and other != each
        ]
        if (pair := rodier.on_reference(each)) is None or (soil == "others" and not peers):
            continue
        given: dict[str, Any] = {"soil_category": each.category} if soil == "known" else {}
        given.update({"kr_pct": math.exp(np.mean(peers))} if soil == "others" else {})
        given.update(p10_mm=each.p10_mm, pan_mm=each.pan_mm, no_litter=each.no_litter)
        position = _IN_GUYANE.get(each.name, _IN_AFRICA)
        found = exutoire.flows(each.area_km2, each.ig_m_km, each.kc, lon_lat=position, **given)
        cases.append(_case(each.name, each.area_km2, pair[0], found.attributes, field))
    return cases


def pitons() -> list[Case]:
    found = ((row, exutoire.flows(row[1], lon_lat=(-61.05, 14.7))) for row in martinique.stations())
    return [_case(*row, result.attributes, "q10") for row, result in found]


def _without(station: Station, refit: bool = False, river: bool = True) -> dict[str, Any]:
    """A study at a station, in a region that lacks it. `refit` puts a curve through the others for the envelopes."""
    region = shipped("guyane")
    others = tuple(each for each in region.stations.members if each is not station)
    region = replace(region, stations=Stations(others, ""))
    if refit:
        logs = np.log([pair for pair in region.flood_stations() if region.envelope.holds(pair[0])])
        power, log_c = np.polyfit(*logs.T, 1)
        curve = math.exp(log_c), float(power)
        region = replace(region, envelope=replace(region.envelope, lower=curve, upper=curve))
    name = station.river if river else None
    return dict(exutoire.flows(station.area_km2, lon_lat=station.lon_lat, river=name, region=region).attributes)


def floods_left_out(refit: bool = False) -> list[Case]:
    gauged = (each for each in shipped("guyane").stations.members if each.q10)
    return [_case(each.name, each.area_km2, each.q10, _without(each, refit), "q10") for each in gauged]


def modules_left_out(river: bool = True) -> list[Case]:
    found = ((each, _without(each, river=river)) for each in shipped("guyane").stations.members)
    return [
        _case(each.name, each.area_km2, each.qm_m3s, values, "qm_m3s", "qm")._replace(donor=values["donor"])
        for each, values in found
    ]


def modules_from_nearest() -> list[Case]:
    members, cases = shipped("guyane").stations.members, []
    for own in members:
        donor = min((each for each in members if each is not own), key=lambda each: each.distance_km(own.lon_lat))
        cases.append(Case(own.name, own.area_km2, own.qm_m3s, donor.qm_m3s * own.area_km2 / donor.area_km2))
    return cases


@cache
def tropical_left_out() -> dict[str, list[Case]]:
    """By field. The gauges' floods are daily means, so Q100 is divided by Fuller's factor."""
    cases: dict[str, list[Case]] = {"q10_day": [], "q100": [], "qm_m3s": [], "qmna5_m3s": []}
    for gauge, model in fit_tropical.left_out(dict(tropical.model().errors)):
        with patch.object(tropical, "model", lambda model=model: model):
            values = exutoire.flows(gauge.area_km2, lon_lat=(gauge.lon, gauge.lat), region="other").attributes
        known = gauge.q10_day, gauge.q100_day * tropical.peak_factor(gauge.area_km2), gauge.qm_m3s, gauge.qmna5_m3s
        for (field, found), value in zip(cases.items(), known):
            if not math.isnan(value) and values[field] is not None:
                found.append(_case(gauge.name, gauge.area_km2, value, values, field, field.removesuffix("_m3s")))
    return cases
