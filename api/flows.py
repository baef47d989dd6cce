"""Basin rain, low flows from rain, the coastal marsh and the water law.

Gauges and basins are dicts with a ``name``, and ``lon`` and ``lat`` or a shapely ``geometry`` in those. Records are a
file with a column or a code for each name, or a dict of files by name. Read a result's `flags` with its `attributes`.
"""

from __future__ import annotations

from shapely.geometry.base import BaseGeometry

from ..algorithms.core.files import PathLike
from ..algorithms.core.progress import SILENT, Progress
from ..algorithms.core.values import to_numbers
from ..algorithms.flows.low_flows.calibration import Calibration, calibrate
from ..algorithms.flows.low_flows.hinge import Hinge, Options, hinge
from ..algorithms.flows.low_flows.inputs import Depths, Evaporation, basin_flows, hinge_record, read_region
from ..algorithms.flows.low_flows.regional_model import ModelFlows, RegionalModel, read_model, write_model
from ..algorithms.flows.marsh.balance import HIGH_FLOW_N, LOW_FLOW_N, Drain, Marsh, balance
from ..algorithms.flows.marsh.estuary import estuary_of
from ..algorithms.flows.marsh.forcing import M2_PERIOD_H, forcing_of
from ..algorithms.flows.marsh.inputs import CurveLike, storage_of, supply_of, tide_of
from ..algorithms.flows.water_law import checks
from ..algorithms.formats.tables import Series
from ..algorithms.rain.gauges import areal
from ..algorithms.rain.gauges.geometry import LonLat, place_of
from ..algorithms.rain.gauges.homogenise import homogenise
from ..algorithms.rain.gauges.inputs import Records, Rows, read_gauges, read_one, read_records, site_of

__all__ = ["basin_rain", "calibrate_gr2m", "coastal_marsh", "regional_flows", "roche_hinge", "water_law"]


def basin_rain(
    outline: BaseGeometry,
    gauges: Rows,
    rain: Records | None = None,
    *,
    method: str = "kriging",
    step: str = "month",
    fill: bool = True,
) -> areal.BasinRain:
    """The rain over a polygon in longitude and latitude, by ``kriging``, ``thiessen`` or ``mean``."""
    return areal.basin_rain(read_gauges(gauges, rain, step, fill), place_of("outline", outline), method)


def roche_hinge(
    rain: Records,
    flows: PathLike | Series | None = None,
    *,
    namorona: bool = False,
    column: str | None = None,
    unit: str | None = None,
    hinge_month: int | None = None,
    hinge_day: int = 1,
    wet_months: Depths | None = None,
    months_before: int = 2,
    dry_months: int = 6,
    recession_per_day: float | None = None,
    regressions: str = "auto",
    progress: Progress = SILENT,
) -> Hinge:
    """Each year's QMNA, DCE and DC11 in `rows`, and their dry `quantiles`; `attributes` are the five-year ones."""
    record = hinge_record(flows, namorona, column, unit, progress.part(0, 0.2))
    table = homogenise(read_records(rain, "rain", progress.part(0.2, 0.4)))
    wet = None if wet_months is None else to_numbers(wet_months, "wet_months", "decimal")
    options = Options(hinge_month, hinge_day, wet, months_before, dry_months, recession_per_day, regressions)
    return hinge(table, record, options, progress.part(0.4, 1))


def calibrate_gr2m(
    basins: Rows,
    flows: Records | None = None,
    rain: Records | None = None,
    *,
    unit: str | None = None,
    gauges: Rows | None = None,
    pet: Records | None = None,
    temperature: Records | None = None,
    pet_mm: Depths | None = None,
    method: str = "kriging",
    criterion: str = "mixed",
    start_month: int | None = None,
    output: PathLike | None = None,
    progress: Progress = SILENT,
) -> Calibration:
    """Calibrate and validate GR2M on basins that have an ``area_km2``. The `model` is saved to `output` if given.

    `rain` is that of the `gauges` if there are some, else that of the basins. `unit` is that of the flows.
    """
    evaporation = Evaporation(pet, temperature, pet_mm)
    gauged, forcing = read_region(basins, flows, unit, rain, gauges, evaporation, method, progress.part(0, 0.3))
    result = calibrate(gauged, forcing, criterion, start_month, progress.part(0.3, 1))
    if output is not None:
        write_model(result.model, output)
    return result


def regional_flows(
    model: PathLike | RegionalModel,
    area_km2: float,
    lon_lat: LonLat | None = None,
    *,
    outline: BaseGeometry | None = None,
    pan_mm: float | None = None,
    rain: PathLike | Series | None = None,
    pet: PathLike | Series | None = None,
    temperature: PathLike | Series | None = None,
    pet_mm: Depths | None = None,
) -> ModelFlows:
    """The module, regime and QMNA5 of an ungauged basin. Its rain and PET are the model's unless given."""
    region = model if isinstance(model, RegionalModel) else read_model(model)
    records = {} if rain is None else {"": read_one(rain, "rain")}
    evaporation = Evaporation(pet, temperature, pet_mm)
    site = site_of({"geometry": outline, **dict(zip(("lon", "lat"), lon_lat or ()))}, "lon_lat")
    return basin_flows(region, site, area_km2, pan_mm, records, evaporation)


def coastal_marsh(
    curve: CurveLike | None = None,
    *,
    drain_length_m: float,
    drain_width_m: float,
    drain_depth_m: float,
    dem: PathLike | None = None,
    outline: BaseGeometry | None = None,
    crs: str | None = None,
    tide: PathLike | Series | None = None,
    tide_mean_m: float | None = None,
    tide_amplitude_m: float | None = None,
    tide_period_h: float = M2_PERIOD_H,
    tide_offset_m: float = 0,
    inflow: PathLike | Series | None = None,
    inflow_m3s: float | None = None,
    rain: PathLike | Series | None = None,
    rain_mm_day: float | None = None,
    evaporation: PathLike | Series | None = None,
    evaporation_mm_day: float | None = None,
    manning_n: float = HIGH_FLOW_N,
    high_flow_m3s: float | None = None,
    low_flow_n: float = LOW_FLOW_N,
    sill_m: float | None = None,
    first_level_m: float | None = None,
    days: float | None = None,
    step_min: float = 15,
    estuary_km2: float | None = None,
    estuary_lag_h: float | None = None,
    progress: Progress = SILENT,
) -> Marsh:
    """The level, volume and residence time of a marsh with one drain.

    `curve` is a file or (level in m, volume in m³) pairs. Without it, give a `dem` and an `outline` in `crs`.
    With `estuary_km2` and `estuary_lag_h`, the drain ends in an estuary, and not in the sea.
    """
    drain = Drain(drain_length_m, drain_width_m, drain_depth_m, manning_n, high_flow_m3s, low_flow_n, sill_m)
    forcing = forcing_of(
        tide_of(tide, tide_mean_m, tide_amplitude_m, tide_period_h),
        tide_offset_m,
        supply_of(inflow, inflow_m3s, "flow"),
        supply_of(rain, rain_mm_day, "rain"),
        supply_of(evaporation, evaporation_mm_day, "pet"),
        days,
        step_min,
    )
    estuary = estuary_of(estuary_km2, estuary_lag_h)
    return balance(storage_of(curve, dem, outline, crs), drain, forcing, first_level_m, estuary, progress)


def water_law(
    module_m3s: float | None = None,
    qmna5_m3s: float | None = None,
    *,
    withdrawal_m3s: float | None = None,
    population_eq: float | None = None,
    ambitious: bool = False,
    intercepted_ha: float | None = None,
) -> checks.WaterLaw:
    """The reserved flow and the thresholds; and the procedure and impact level of what is planned."""
    project = checks.Project(withdrawal_m3s, population_eq, ambitious, intercepted_ha)
    return checks.water_law(module_m3s, qmna5_m3s, project)
