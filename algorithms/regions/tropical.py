"""The tropical model: its formulas, its gauges, and the correction by those nearby. See docs/methods/tropical.md.

``tools/fit_tropical.py`` fits it.
"""

from __future__ import annotations

import csv
import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np

from ..core.blend import ramp
from ..core.files import RESOURCES
from ..core.interval import Interval
from ..core.sphere import DEGREE_KM, EARTH_KM, on_sphere
from ..core.text import Text, mark
from ..rain.grids import Climate, climate_over

FOLDER = RESOURCES / "tropical"
FLOOD, MODULE, LOW = range(3)
"""The quantities that gauges correct: the daily Q10, the module, and QMNA5 over the module."""
SECONDS_A_YEAR = 31_557_600
DRIEST_MM = 400  # hardly a gauge is drier, and a desert's flood does not vanish with its annual rain
LOW_SHIFT = 0.01  # added to QMNA5 over the module, so that dry rivers have a logarithm
REACH_KM = 1000
_NEIGHBOURS, _CLOSE_KM, _ZERO_KM = 16, 10, 300
_KM_PER_LOG_AREA = 40  # a gauge so much farther tells as little as one e times larger or smaller
_QUANTITIES = np.arange(3)[:, None]
_NEAR_KM, _FAR_KM = 150, 400


class Gauge(NamedTuple):
    """Flows are in m³/s, and NaN where they are unknown."""

    name: str
    lon: float
    lat: float
    area_km2: float
    climate: Climate
    q10_day: float
    q100_day: float
    qm_m3s: float
    qmna5_m3s: float


class Correction(NamedTuple):
    """What nearby gauges multiply a formula by."""

    factor: float = 1.0
    nearest: str = ""
    distance_km: float = math.inf

    @property
    def far(self) -> float:
        """0 near gauges, 1 where they no longer tell."""
        return ramp(self.distance_km, _NEAR_KM, _FAR_KM)


def peak_factor(area_km2: float) -> float:
    """The peak over the daily mean (Fuller, 1914)."""
    return 1 + 2.66 * area_km2**-0.3


@dataclass(frozen=True, eq=False)
class Residuals:
    """One column for each gauge."""

    names: Sequence[str]
    places: np.ndarray  # `on_sphere`, then the size as a distance
    logs: np.ndarray  # of gauged over computed, for each quantity; NaN where a gauge lacks it
    follows: np.ndarray  # 1 for a gauge that takes the rain which the user gave for the basin
    _reached: dict[tuple[int, int], bool] = field(default_factory=dict, init=False)  # is a gauge in reach?

    def __add__(self, other: Residuals) -> Residuals:
        arrays = (np.hstack([getattr(self, name), getattr(other, name)]) for name in ("places", "logs", "follows"))
        return Residuals([*self.names, *other.names], *arrays)

    @cached_property
    def _lacking(self) -> np.ndarray:
        return np.where(np.isnan(self.logs), np.inf, 0)

    def _squares_km2(self, lon_lat: tuple[float, float]) -> np.ndarray:
        x, y, z = on_sphere(*lon_lat)
        return 2 * EARTH_KM**2 - (self.places[0] * (2 * x) + self.places[1] * (2 * y) + self.places[2] * (2 * z))

    def at(self, lon_lat: tuple[float, float], area_km2: float, shifts: Sequence[float] = ()) -> list[Correction]:
        """For each quantity. `shifts` are what the user's rain adds to the logarithm of each formula.

        The weights are lessened by that of the first gauge left out, so that none enters with a step.
        """
        if (degree := (round(lon_lat[0]), round(lon_lat[1]))) not in self._reached:
            self._reached[degree] = self._squares_km2(degree).min() < (REACH_KM + DEGREE_KM) ** 2
        if not self._reached[degree]:
            return [Correction()] * len(self.logs)
        squares = self._squares_km2(lon_lat) + self._lacking
        firsts = squares.argmin(axis=1).tolist()
        distances = [math.sqrt(max(row[first], 0)) for row, first in zip(squares, firsts)]
        squares += (self.places[3] - _KM_PER_LOG_AREA * math.log(area_km2)) ** 2 + _CLOSE_KM**2
        rows, nearest = _QUANTITIES, squares.argpartition(_NEIGHBOURS, axis=1)[:, : _NEIGHBOURS + 1]
        weights = 1 / squares[rows, nearest]
        weights = np.maximum(weights - np.maximum(weights[:, -1:], REACH_KM**-2), 0)
        logs = self.logs[rows, nearest]
        if any(shifts):
            logs = logs - np.array(shifts)[:, None] * self.follows[nearest]
        factors = np.exp((weights * logs).sum(axis=1) / (weights.sum(axis=1) + _ZERO_KM**-2)).tolist()
        return [Correction(*each) for each in zip(factors, (self.names[first] for first in firsts), distances)]


@dataclass(frozen=True, eq=False)
class Model:
    """The fitted coefficients, and the gauges that correct them."""

    flood: Sequence[float]  # a factor, then the exponents of S, Pan and P10
    growth: Sequence[float]  # a factor, then the exponents of S and Pan
    fu: float
    low: Sequence[float]  # a factor, the exponent of S, and the decay with the deficit
    gauges: Sequence[Gauge]
    errors: Mapping[str, Any]

    def daily_flood(self, area_km2: float, pan_mm: float, p10_mm: float) -> float:
        c, s, pan, p10 = self.flood
        return float(c * area_km2**s * (max(pan_mm, DRIEST_MM) / 1000) ** pan * (p10_mm / 100) ** p10)

    def hundred_over_ten(self, area_km2: float, pan_mm: float) -> float:
        c, s, pan = self.growth
        return float(1 + c * (max(area_km2, 100) / 1000) ** s * (max(pan_mm, 800) / 1000) ** pan)

    def runoff_mm(self, pan_mm: float, pet_mm: float) -> float:
        """Fu's (1981) formula, written so that a desert's runoff does not round to zero."""
        pet_mm = max(pet_mm, 1)
        return pet_mm * math.expm1(math.log1p((pan_mm / pet_mm) ** self.fu) / self.fu)

    def module(self, area_km2: float, pan_mm: float, pet_mm: float) -> float:
        return self.runoff_mm(pan_mm, pet_mm) * area_km2 * 1000 / SECONDS_A_YEAR

    def low_ratio(self, area_km2: float, deficit_mm: float) -> float:
        """QMNA5 over the module, plus `LOW_SHIFT`."""
        c, s, decay = self.low
        return float(c * (area_km2 / 1000) ** s * math.exp(decay * deficit_mm / 1000))

    def residuals_of(self, gauges: Sequence[Gauge], follows: Sequence[bool] = ()) -> Residuals:
        logs = [
            (
                each.q10_day / self.daily_flood(each.area_km2, each.climate.pan_mm, each.climate.p10_mm),
                each.qm_m3s / self.module(each.area_km2, each.climate.pan_mm, each.climate.pet_mm),
                (each.qmna5_m3s / each.qm_m3s + LOW_SHIFT) / self.low_ratio(each.area_km2, each.climate.deficit_mm),
            )
            for each in gauges
        ]
        places = [(*on_sphere(each.lon, each.lat), _KM_PER_LOG_AREA * math.log(each.area_km2)) for each in gauges]
        following = np.array(follows or [False] * len(gauges), dtype=float)
        columns = np.reshape(places, (-1, 4)).T.copy(), np.log(logs).reshape(-1, 3).T.copy()
        return Residuals([each.name for each in gauges], *columns, following)

    @cached_property
    def residuals(self) -> Residuals:
        return self.residuals_of(self.gauges)

    def error(self, name: str) -> Interval:
        """Near gauges: `name` is ``flood``, ``growth``, ``module`` or ``low``."""
        low, high, count = self.errors[name]
        return Interval(low, high, Text(mark("{count} gauges, each block of 2° left out in turn"), count=count))


def is_african(lon: float) -> bool:
    """With Madagascar and Arabia. Far from gauges, the errors differ between Africa and the other continents."""
    return -26 <= (lon + 180) % 360 - 180 <= 60


@cache
def gauges() -> tuple[Gauge, ...]:
    """The shipped gauges, each with the climate of its own position."""
    with open(FOLDER / "gauges.csv", encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    found = []
    for row in rows:
        lon, lat, area, *flows = (float(row[name] or "nan") for name in (*Gauge._fields[1:4], *Gauge._fields[5:]))
        if climate := climate_over([(lon, lat)]):
            found.append(Gauge(row["name"], lon, lat, area, climate, *flows))
    return tuple(found)


@cache
def model() -> Model:
    """The shipped fit."""
    fitted = json.loads((FOLDER / "model.json").read_text(encoding="utf-8"))
    return Model(fitted["flood"], fitted["growth"], fitted["fu"], fitted["low"], gauges(), fitted["errors"])
