"""The parameters of the flood and transfer methods. Each is a keyword of `make_inputs`, in lower case."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ...algorithms.basin.soils import CATEGORIES
from ...algorithms.core.text import Text, mark
from ...algorithms.regions.catalogue import rain_gauges, titles
from . import savanna
from .job import Job
from .parameters import Choice, Column, File, Layer, Number, Raster, Switch, Words
from .sources import Features, wkt_of
from .terrain import raster_file

if TYPE_CHECKING:
    from ...algorithms.records.stations import Stations
    from ...algorithms.setting.inputs import Inputs
    from ...algorithms.setting.maps import SoilMap


REGION = Choice(
    "REGION",
    mark("Region"),
    mark("It supplies the default rain, the rain curve, the stations and the ratios for rarer floods."),
    options=(mark("From the outlet's position"), *titles()),
)
REGION_FILE = File(
    "REGION_FILE",
    mark("Region file"),
    mark("A region of your own. It replaces the one chosen above."),
    kinds=mark("Exutoire files (*.json)"),
    advanced=True,
)
P10_MM = Number(
    "P10_MM",
    mark("Ten-year daily rain (mm)"),
    mark("At a point, from the nearest gauge. By default, the region's or that of the plugin's map."),
    decimals=1,
)
RAIN_STATION = Words(
    "RAIN_STATION",
    mark("African rain gauge"),
    mark("Takes the ten-year daily rain from Rodier's tables, if you give none."),
    hints=rain_gauges,
    advanced=True,
)
PAN_MM = Number(
    "PAN_MM",
    mark("Mean annual rain (mm)"),
    mark("Over the basin. By default, the region's or that of the plugin's map."),
    decimals=1,
)
SOIL_CATEGORY = Choice(
    "SOIL_CATEGORY",
    mark("Soil category"),
    mark("Rodier's category, from a soil survey. It weighs more on the flood than any other input."),
    options=(
        mark("Unknown"),
        *(
            Text(mark("{number}. {title} (Kr {kr} %)"), number=number, title=Text(each.title), kr=each.kr_pct)
            for number, each in CATEGORIES.items()
        ),
    ),
)
KR_PCT = Number("KR_PCT", mark("Runoff coefficient Kr (%)"), mark("It replaces the soil category's."), most=100)
IG_M_KM = Number(
    "IG_M_KM",
    mark("Slope index Ig (m/km)"),
    mark("It replaces the DEM's, which Rodier raises by judgement where the valley sides are steep."),
    advanced=True,
)
NO_LITTER = Switch("NO_LITTER", mark("Steep slopes with no leaf litter"), advanced=True)
QBASE_M3S = Number("QBASE_M3S", mark("Base flow added to Rodier's flood (m³/s)"), default=0, advanced=True)
ADD_BASE_FLOW = Switch(
    "ADD_BASE_FLOW",
    mark("Estimate the base flow of Rodier's flood"),
    mark("From his basins, if you give none. He neglects it above 2,000 l/s/km², and the guide always does."),
    later=True,
    advanced=True,
)
OVERBANK = Switch(
    "OVERBANK",
    mark("Long reaches flood their banks"),
    mark("Rodier then doubles the base time, which halves the peak. Check it on site."),
    later=True,
    advanced=True,
)
RETAIN = Choice(
    "RETAIN",
    mark("Flood to retain"),
    mark("The guide's choice jumps with the size, ignores gauges, and takes an unknown soil as impermeable."),
    options=(mark("Methods weighted, then pulled to the gauges"), mark("The French Guiana guide's choice by size")),
    later=True,
    advanced=True,
)
MONTANA_A = Number(
    "MONTANA_A",
    mark("Montana a"),
    mark("The ten-year pair, as Météo-France gives it: depth in mm = a × t^(1 − b), with t in minutes."),
    decimals=4,
)
MONTANA_B = Number("MONTANA_B", mark("Montana b"), least=-10, most=1000, decimals=4)
IDF = File(
    "IDF",
    mark("IDF table"),
    mark("A rain curve in place of the Montana pair: columns duration_min, t_years and depth_mm."),
    advanced=True,
)
STORM = File(
    "STORM",
    mark("Storm"),
    mark("A hyetograph: times, and depths in mm or intensities in mm/h."),
    advanced=True,
)
TRIANGLE = Switch("TRIANGLE", mark("Draw Rodier's hydrograph as the guide's triangle"), advanced=True)
RETURN_PERIOD = Number("RETURN_PERIOD", mark("Another return period (years)"), least=1, most=10_000, advanced=True)
GROWTH_FROM_RAIN = Switch(
    "GROWTH_FROM_RAIN",
    mark("Take rarer floods from the rain curve"),
    mark("At any size, in place of the ratios measured on rivers."),
    advanced=True,
)
STATIONS = Layer(
    "STATIONS",
    mark("Reference stations"),
    mark("Points with name, area_km2, and any of qm_m3s, qmna5_m3s and q10 to q100. They replace the region's."),
    kinds=("point", "table"),
)
DONOR = Words("DONOR", mark("Donor station"), mark("Its name. By default the best one is chosen."), advanced=True)
DONOR_2 = Words("DONOR_2", mark("Second donor, on the same river"), mark("It sets the exponent."), advanced=True)
RAIN_WEIGHT = Switch(
    "RAIN_WEIGHT",
    mark("Weight the transfer by annual rain"),
    mark("Our own rule, not the guide's. The stations need a field pan_mm."),
    advanced=True,
)
MODEL = File(
    "MODEL",
    mark("Regional model"),
    mark("The file saved by “Calibrate a regional model”."),
    kinds=mark("Exutoire files (*.json)"),
    advanced=True,
)
WITHDRAWAL_M3S = Number(
    "WITHDRAWAL_M3S",
    mark("Withdrawal (m³/s)"),
    mark("The note checks it against the thresholds of the French water law."),
    decimals=4,
    advanced=True,
)
P10_RASTER = Raster("P10_RASTER", mark("Map of the ten-year daily rain (mm)"), advanced=True)
PAN_RASTER = Raster("PAN_RASTER", mark("Map of the mean annual rain (mm)"), advanced=True)
SOILS = Layer(
    "SOILS",
    mark("Soil map"),
    mark("Polygons with soil_cat or kr_pct. Maps are averaged over each basin, and come before the values above."),
    kinds=("polygon",),
    advanced=True,
)
SOIL_FIELD = Column("SOIL_FIELD", mark("Field of the soil category"), parent="SOILS", advanced=True)
KR_FIELD = Column("KR_FIELD", mark("Field of Kr (%)"), parent="SOILS", advanced=True)

REGIONAL = (REGION, REGION_FILE)
DAILY_RAIN = (P10_MM, RAIN_STATION, PAN_MM)
RUNOFF = (SOIL_CATEGORY, KR_PCT)
CURVE = (MONTANA_A, MONTANA_B, IDF)
RODIER_OPTIONS = (NO_LITTER, OVERBANK, QBASE_M3S, ADD_BASE_FLOW, STORM, TRIANGLE)
DONORS = (STATIONS, DONOR, DONOR_2, RAIN_WEIGHT)
MAPS = (P10_RASTER, PAN_RASTER, SOILS, SOIL_FIELD, KR_FIELD)
HYDROLOGY = (
    *(*REGIONAL, *DAILY_RAIN, *RUNOFF, *CURVE, *DONORS),
    *(IG_M_KM, *RODIER_OPTIONS, RETURN_PERIOD, RETAIN, GROWTH_FROM_RAIN, MODEL, WITHDRAWAL_M3S, *MAPS),
    *savanna.SAVANNA,
)


def read_inputs(job: Job) -> Inputs:
    """The inputs, from whichever of these parameters the algorithm has."""
    given = job.keywords(each for each in HYDROLOGY if job.algorithm.parameterDefinition(each.name) is not None)
    for name in ("p10_raster", "pan_raster"):
        given[name] = None if given.get(name) is None else raster_file(given[name])
    return inputs_from(given)


def inputs_from(values: Mapping[str, Any]) -> Inputs:
    """The inputs, from values keyed on the parameters' names in lower case. Rasters are `RasterFile`."""
    from ...algorithms.setting.maps import RainMap
    from ...api.setting import make_inputs

    given = {key: value for key, value in values.items() if any(key == each.name.lower() for each in HYDROLOGY)}
    given["region"] = given.pop("region_file", None) or given.get("region")
    if given.get("stations"):
        given["stations"] = given["stations"].once(read_stations)
    for name in ("p10", "pan"):
        if (raster := given.get(f"{name}_raster")) is not None:
            given[f"{name}_raster"] = RainMap(f"{name}_mm", raster.path, raster.assigned_crs, raster.nodata)
    columns = given.pop("soil_field", None), given.pop("kr_field", None)
    if given.get("soils"):
        given["soils"] = given["soils"].once(read_soils, *columns)
    savanna.to_keywords(given)
    return make_inputs(**given)


def read_stations(layer: Features) -> Stations:
    """Points, or a table with ``lon`` and ``lat``."""
    from ...algorithms.records.stations import stations_from

    rows, raised = layer.station_rows()
    return replace(stations_from(rows, layer.name), flags=raised)


def read_soils(layer: Features, category_field: str | None = None, kr_field: str | None = None) -> SoilMap:
    """Polygons with a category or Kr, in the usual fields unless some are named."""
    from ...algorithms.setting.maps import SoilMap

    named = {key: name.lower() for key, name in (("soil_cat", category_field), ("kr_pct", kr_field)) if name}
    layer.require(*named.values())
    zones = [(shape, {key: row[name] for key, name in named.items()} or row) for shape, row in layer.shapes()]
    return SoilMap(zones, wkt_of(layer.crs) if layer.crs.isValid() else None, layer.name)
