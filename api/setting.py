"""From plain values and file names to checked inputs."""

from __future__ import annotations

import inspect
import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypedDict, TypeVar, Union

from shapely.geometry.base import BaseGeometry

from ..algorithms.basin.soils import check_category
from ..algorithms.core.errors import ExutoireError
from ..algorithms.core.files import PathLike
from ..algorithms.core.text import tr
from ..algorithms.core.values import to_number
from ..algorithms.flows.low_flows.regional_model import RegionalModel, read_model
from ..algorithms.rain.curves import RainCurve, montana
from ..algorithms.rain.files import read_rain_curve, read_storm
from ..algorithms.rain.storm import Hyetograph
from ..algorithms.records.stations import Stations, stations_from
from ..algorithms.regions.region import Region
from ..algorithms.regions.region_file import read_region
from ..algorithms.regions.shipped import NAMES, shipped
from ..algorithms.setting.class_map import ClassMap
from ..algorithms.setting.infiltration import MixLike
from ..algorithms.setting.inputs import InputMap, Inputs
from ..algorithms.setting.maps import RainMap, SoilMap
from ..algorithms.setting.savanna import savanna_from

Function = TypeVar("Function", bound=Callable[..., Any])
RegionLike = Union[int, PathLike, Region, None]
Zones = Iterable[tuple[BaseGeometry, Mapping[str, object]]]


class MethodKeywords(TypedDict, total=False):
    """The keywords of `make_inputs` that are no descriptor, for editors. A test keeps the two alike."""

    region: RegionLike
    p10_mm: float | None
    rain_station: str | None
    pan_mm: float | None
    soil_category: int
    kr_pct: float | None
    no_litter: bool
    qbase_m3s: float | None
    montana_a: float | None
    montana_b: float | None
    idf: PathLike | RainCurve | None
    storm: PathLike | Hyetograph | None
    triangle: bool
    return_period: float | None
    growth_from_rain: bool
    stations: Stations | Iterable[Mapping[str, object]] | None
    donor: str | None
    donor_2: str | None
    rain_weight: bool
    model: PathLike | RegionalModel | None
    withdrawal_m3s: float | None
    p10_raster: PathLike | RainMap | None
    pan_raster: PathLike | RainMap | None
    soils: Zones | SoilMap | None
    overbank: bool
    add_base_flow: bool
    retain: int
    infiltration: MixLike
    infiltration_map: Zones | ClassMap | None
    checklist: str | Iterable[str | int] | None
    side_m_km: float | None
    alpha: float | None
    delayed_pct: float | None
    active_pct: float | None
    p100_mm: float | None
    country: str | int | None


class Keywords(MethodKeywords, total=False):
    """All the keywords of `make_inputs`."""

    ig_m_km: float | None


def make_inputs(
    *,
    region: RegionLike = None,
    p10_mm: float | None = None,
    rain_station: str | None = None,
    pan_mm: float | None = None,
    soil_category: int = 0,
    kr_pct: float | None = None,
    ig_m_km: float | None = None,
    no_litter: bool = False,
    qbase_m3s: float | None = None,
    montana_a: float | None = None,
    montana_b: float | None = None,
    idf: PathLike | RainCurve | None = None,
    storm: PathLike | Hyetograph | None = None,
    triangle: bool = False,
    return_period: float | None = None,
    growth_from_rain: bool = False,
    stations: Stations | Iterable[Mapping[str, object]] | None = None,
    donor: str | None = None,
    donor_2: str | None = None,
    rain_weight: bool = False,
    model: PathLike | RegionalModel | None = None,
    withdrawal_m3s: float | None = None,
    p10_raster: PathLike | RainMap | None = None,
    pan_raster: PathLike | RainMap | None = None,
    soils: Zones | SoilMap | None = None,
    overbank: bool = False,
    add_base_flow: bool = False,
    retain: int = 0,
    infiltration: MixLike = 0,
    infiltration_map: Zones | ClassMap | None = None,
    checklist: str | Iterable[str | int] | None = None,
    side_m_km: float | None = None,
    alpha: float | None = None,
    delayed_pct: float | None = None,
    active_pct: float | None = None,
    p100_mm: float | None = None,
    country: str | int | None = None,
) -> Inputs:
    """The keywords are the parameters of ``exutoire:study`` in lower case; see docs/python.md."""
    if retain not in (0, 1):
        raise ExutoireError(tr("RETAIN must be 0 for our retained flood, or 1 for the guide's choice. Correct it."))
    maps: list[InputMap] = [
        given if isinstance(given, RainMap) else RainMap(name, given)
        for name, given in (("p10_mm", p10_raster), ("pan_mm", pan_raster))
        if given is not None
    ]
    if soils is not None:
        maps.append(soils if isinstance(soils, SoilMap) else SoilMap(soils, None, "soils"))
    if (classes := infiltration_map) is not None:
        maps.append(classes if isinstance(classes, ClassMap) else ClassMap(classes, None, "infiltration_map"))
    figures = {"alpha": alpha, "delayed_pct": delayed_pct, "active_pct": active_pct, "p100_mm": p100_mm}
    return Inputs(
        region=find_region(region),
        p10_mm=to_number(p10_mm, "p10_mm"),
        rain_station=rain_station or None,
        pan_mm=to_number(pan_mm, "pan_mm"),
        soil_category=check_category(to_number(soil_category, "soil_category")),
        kr_pct=to_number(kr_pct, "kr_pct"),
        ig_m_km=to_number(ig_m_km, "ig_m_km"),
        no_litter=no_litter,
        qbase_m3s=to_number(qbase_m3s, "qbase_m3s") or 0.0,
        curve=find_curve(montana_a, montana_b, idf),
        storm=None if storm is None else find_storm(storm),
        triangle=triangle,
        return_period=to_number(return_period, "return_period"),
        growth_from_rain=growth_from_rain,
        stations=stations if stations is None or isinstance(stations, Stations) else stations_from(stations),
        donors=tuple(name.strip() for name in (donor, donor_2) if name and name.strip()),
        rain_weight=rain_weight,
        model=model if model is None or isinstance(model, RegionalModel) else read_model(model),
        withdrawal_m3s=to_number(withdrawal_m3s, "withdrawal_m3s") or None,
        overbank=overbank,
        add_base_flow=add_base_flow,
        follow_guide=bool(retain),
        savanna=savanna_from(infiltration, country, checklist=checklist, side_m_km=side_m_km, **figures),
        maps=tuple(maps),
        flags=stations.flags if isinstance(stations, Stations) else (),
    )


def shows_keywords(*names: str) -> Callable[[Function], Function]:
    """Have `help` list the keywords behind a function's ``**inputs``: those named, or else all."""

    def shown(function: Function) -> Function:
        signature = inspect.signature(function)
        *own, rest = signature.parameters.values()
        offered = inspect.signature(make_inputs).parameters
        added = [offered[name] for name in names or offered if name not in signature.parameters]
        function.__signature__ = signature.replace(parameters=[*own, *added, rest])  # type: ignore[attr-defined]
        return function

    return shown


def find_region(region: RegionLike) -> Region | None:
    """A number of the ``REGION`` parameter, a shipped region's name, or a region file."""
    if isinstance(region, Region):
        return region
    if not region:
        return None
    if isinstance(region, (str, os.PathLike)):
        return shipped(str(region)) if region in NAMES else read_region(region)
    if region not in range(1, len(NAMES) + 1):
        raise ExutoireError(tr("There is no region {number}. Give 0 to {last}.", number=region, last=len(NAMES)))
    return shipped(NAMES[int(region) - 1])


def find_curve(montana_a: float | None, montana_b: float | None, idf: PathLike | RainCurve | None) -> RainCurve | None:
    """The user's rain curve, if there is one."""
    pair = montana(to_number(montana_a, "montana_a"), to_number(montana_b, "montana_b"))
    if pair is not None and idf is not None:
        raise ExutoireError(tr("Both a Montana pair and an IDF table are given. Keep one."))
    return pair if idf is None else idf if isinstance(idf, RainCurve) else read_rain_curve(idf)


def find_storm(storm: PathLike | Hyetograph) -> Hyetograph:
    """A storm, or the one in a file."""
    return storm if isinstance(storm, Hyetograph) else read_storm(storm)
