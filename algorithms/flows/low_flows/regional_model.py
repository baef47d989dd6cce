"""A calibrated region: GR2M's parameters, their errors, and the climate that serves any of its basins."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np
from shapely.geometry.base import BaseGeometry

from ...core.errors import ExutoireError
from ...core.fields import FLOW, Value
from ...core.files import PathLike
from ...core.flags import Flag, merged
from ...core.interval import Interval, from_ratios
from ...core.results import Estimate, Step
from ...core.stored import read_stored, write_stored
from ...core.text import Text, mark, tr
from ...core.values import positive, within
from ...rain.gauges import flags as rain_flags
from ...rain.gauges.fields import METHODS
from ...rain.gauges.geometry import LonLat, Place, check_position, place_of, to_plane
from ...rain.gauges.months import MEAN_DAYS
from ...rain.gauges.placed import Network
from ...rain.gauges.weights import Variogram
from . import flags
from .fields import CALIBRATED, CRITERIA
from .simulation import MM_KM2_PER_M3S_DAY, Climate, Monthly, Statistics, climate_of, statistics

FORMAT = 1
KIND = "gr2m_region"
X1_RANGE_MM, X2_RANGE = (10.0, 8000.0), (0.2, 2.0)
POOR_SCORE = 0.5
_FAR_KM = 150
_SIZE_MARGIN, _RAIN_MARGIN = 2.0, 1.25
_FEWEST_YEARS = 10


@dataclass(frozen=True, eq=False)
class ModelFlows(Estimate):
    """`flows_m3s` are given for the climate's months; NaN where the rain is missing."""

    model: RegionalModel
    climate: Climate
    flows_m3s: np.ndarray
    statistics: Statistics

    @property
    def regime(self) -> list[dict[str, Value]]:
        """The `REGIME` fields of each month of the year."""
        flows, module = self.statistics.regime.tolist(), self.statistics.module
        return [
            {"month": month, "p_month_mm": rain, "e_month_mm": pet, "q_month": flow, "q_ratio": flow / (module or 1)}
            for month, rain, pet, flow in zip(range(1, 13), self.climate.mean_rain_mm, self.climate.mean_pet_mm, flows)
        ]


@dataclass(frozen=True, eq=False)
class RegionalModel:
    """Each of `basins` has the `CALIBRATED` fields, ``lon`` and ``lat``. Years start in `start_month`."""

    x1_mm: float
    x2: float
    criterion: str
    start_month: int
    method: str
    rain: Network
    pet: Network
    basins: tuple[Mapping[str, Any], ...]

    def known(self, name: str) -> list[float]:
        """A field's values on the calibration basins that have it."""
        return [basin[name] for basin in self.basins if basin.get(name) is not None]

    @cached_property
    def intervals(self) -> dict[str, Interval | None]:
        """For ``qm`` and ``low``, from the errors on basins left out."""
        source = Text(mark("Each calibration basin left out in turn"))
        return {
            name: from_ratios([100 / max(100 + error, 1e-6) for error in self.known(f"{name}_out")], source)
            for name in ("qm", "low")
        }

    @property
    def flags(self) -> tuple[Flag, ...]:
        """What bears on every flow that the model gives."""
        scores = self.known("nse_out") or self.known("nse_half1") + self.known("nse_half2") or self.known("nse_own")
        raised = parameter_flags(self.x1_mm, self.x2, float(np.median(scores)))
        return raised if all(self.intervals.values()) else (*raised, flags.NO_BOUNDS())

    def flows(
        self,
        area_km2: float,
        lon_lat: LonLat | None,
        outline: BaseGeometry | None = None,
        pan_mm: float | None = None,
        rain: Monthly | None = None,
        pet: Monthly | None = None,
    ) -> ModelFlows:
        """A basin's module, regime and QMNA5. Its rain and PET are the region's, unless given.

        They are taken over `outline`, in longitude and latitude, or else at `lon_lat`. `pan_mm` scales the rain.
        """
        positive(area_km2, "area_km2")
        place = place_of(tr("The basin"), outline, lon_lat)
        raised = list(self.flags)
        if rain is None:
            rain = Monthly(self.rain.times, self.rain.over(place, self.method))
            if self.rain.is_far(place, area_km2):
                raised.append(rain_flags.FAR(distance_km=self.rain.nearest_km(place)))
        pet = pet or Monthly(self.pet.times, self.pet.over(Place(place.centre)))
        climate = climate_of(rain, pet)
        if pan_mm is not None:
            factor = within(pan_mm, 50, 15_000, "pan_mm") / climate.pan_mm
            climate = climate_of(rain._replace(values=rain.values * factor), pet)
            raised.append(flags.RAIN_SCALED(factor=factor))
        flows = climate.runoff_mm(self.x1_mm, self.x2) * climate.m3s_per_mm(area_km2)
        found = statistics(climate.months, flows, self.start_month)
        if found.module is None:
            raise ExutoireError(tr("GR2M needs 18 months of rain in a row. Give a longer record."))
        if found.qmna5 is None or len(found.lowest) < _FEWEST_YEARS:
            raised.append((flags.FEW_YEARS if found.qmna5 is None else flags.SHORT)(count=len(found.lowest)))
        steps = self._steps(area_km2, found.module, found)
        values: dict[str, Value] = {name: step.value for name, step in steps.items() if name}
        values.update(pan_gr2m=climate.pan_mm, pet_gr2m=float(climate.mean_pet_mm.sum()))
        raised += [*climate.flags, *self._range_flags(area_km2, place, climate.pan_mm)]
        return ModelFlows(values, tuple(steps.values()), merged(raised), self, climate, flows, found)

    def _steps(self, area_km2: float, module: float, found: Statistics) -> dict[str, Step]:
        """Keyed on their fields."""
        depth = module * MM_KM2_PER_M3S_DAY * float(MEAN_DAYS.sum()) / area_km2
        formula = "{R} × {S} / (86.4 × 365.25)"
        steps = {
            "": Step(mark("Mean annual runoff, simulated"), "R", depth, "mm"),
            "qm_gr2m": Step(mark("Module by GR2M"), "Qm", module, FLOW, formula, R=depth, S=area_km2),
        }
        if found.qmna5 is not None:
            label = Text(mark("QMNA5, by a log-normal law on {count} simulated years"), count=len(found.lowest))
            steps["qmna5_gr2m"] = Step(label, "QMNA5", found.qmna5, FLOW)
        for field, stem, key in (("qm_gr2m", "qm_gr", "qm"), ("qmna5_gr2m", "qmna_gr", "low")):
            if (interval := self.intervals[key]) and (step := steps.get(field)):
                bounds = ("lo", mark("Lower bound"), interval.low), ("hi", mark("Upper bound"), interval.high)
                for end, text, factor in bounds:
                    known = {"f": factor, step.symbol: step.value}
                    product = f"{{f}} × {{{step.symbol}}}"
                    bound = Step(text, f"{step.symbol} {end}", factor * step.value, FLOW, product, **known)
                    steps[f"{stem}_{end}"] = bound
        return steps

    def _range_flags(self, area_km2: float, place: Place, pan_mm: float) -> list[Flag]:
        areas, rains = self.known("area_km2"), self.known("pan_gr2m")
        centres = to_plane(np.array([self.known("lon"), self.known("lat")]).T, place.centre)
        distance = float(np.hypot(*centres.T).min())
        raised = [flags.FAR(distance_km=distance)] if distance > _FAR_KM else []
        if not min(areas) / _SIZE_MARGIN <= area_km2 <= max(areas) * _SIZE_MARGIN:
            raised.append(flags.RANGE(low=min(areas), high=max(areas), area=area_km2))
        if not min(rains) / _RAIN_MARGIN <= pan_mm <= max(rains) * _RAIN_MARGIN:
            raised.append(flags.RAIN_RANGE(low=min(rains), high=max(rains), rain=pan_mm))
        return raised


def parameter_flags(x1_mm: float, x2: float, score: float) -> tuple[Flag, ...]:
    """Flags on a parameter set and its score in validation."""
    inside = all(low * 1.01 < value < high / 1.01 for value, (low, high) in ((x1_mm, X1_RANGE_MM), (x2, X2_RANGE)))
    return (*(() if inside else (flags.AT_BOUND(),)), *((flags.POOR(score=score),) if score < POOR_SCORE else ()))


def write_model(model: RegionalModel, path: PathLike) -> None:
    """Save a model with all that it needs."""
    data = {name: getattr(model, name) for name in ("x1_mm", "x2", "criterion", "start_month", "method", "basins")}
    write_stored({"kind": KIND, **data, "rain": _entries(model.rain), "pet": _entries(model.pet)}, path, FORMAT)


def read_model(path: PathLike) -> RegionalModel:
    """A model that `write_model` saved."""
    data = read_stored(path, FORMAT)
    if data.get("kind") != KIND:
        raise ExutoireError(
            tr("{path} is not a regional model. Choose the file saved by “Calibrate a regional model”.", path=path)
        )
    try:
        return RegionalModel(
            within(float(data["x1_mm"]), *X1_RANGE_MM, "x1_mm"),
            within(float(data["x2"]), *X2_RANGE, "x2"),
            {name: name for name in CRITERIA}[data["criterion"]],
            int(within(int(data["start_month"]), 1, 12, "start_month")),
            {name: name for name in METHODS}[data["method"]],
            _network(data["rain"]),
            _network(data["pet"]),
            tuple(map(_basin, data["basins"] or [{}])),
        )
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as error:
        raise ExutoireError(
            tr("The model {path} is damaged ({reason}). Calibrate the region again.", path=path, reason=str(error))
        ) from error


def _entries(network: Network) -> dict[str, Any]:
    # One line of text a record: a line a number would outgrow the limit on stored files.
    records = [
        {"name": name, "lon": lon, "lat": lat, "mm": " ".join(f"{value:.6g}" for value in column)}
        for name, (lon, lat), column in zip(network.names, network.lon_lat.tolist(), network.mm.T.tolist())
    ]
    variogram = network.variogram and asdict(network.variogram)
    return {"first_month": str(network.times[0]), "variogram": variogram, "records": records}


def _network(entries: Mapping[str, Any]) -> Network:
    records = entries["records"]
    mm = np.column_stack([np.array(record["mm"].split(), float) for record in records])
    within(float(np.nan_to_num(mm).min()), 0, 1e5, "mm")
    within(float(np.nan_to_num(mm).max()), 1, 1e5, "mm")
    terms = {name: value and within(value, 0, 1e12, name) for name, value in (entries["variogram"] or {}).items()}
    return Network(
        tuple(str(record["name"]) for record in records),
        np.array([check_position(record["name"], (record["lon"], record["lat"])) for record in records]),
        np.datetime64(entries["first_month"], "M") + np.arange(len(mm)),
        mm,
        Variogram(float(terms["slope"]), terms["range_km"] or None, float(terms["nugget"])) if terms else None,
    )


def _basin(entries: Mapping[str, Any]) -> dict[str, Value]:
    basin: dict[str, Value] = dict(zip(("lon", "lat"), check_position(entries["id"], (entries["lon"], entries["lat"]))))
    for field in CALIBRATED:
        value: Any = entries.get(field.name)
        if value is not None or field.name in ("area_km2", "pan_gr2m", "nse_own"):
            basin[field.name] = str(value) if field.kind is str else field.kind(within(value, -1e15, 1e15, field.name))
    return basin
