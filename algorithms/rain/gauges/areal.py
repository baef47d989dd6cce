"""A basin's rain by the mean, by Thiessen polygons and by kriging."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...core.fields import Value
from ...core.flags import Flag, merged
from ...core.progress import SILENT, Progress
from ...core.results import Estimate, Step
from ...core.text import mark
from . import flags
from .fields import METHODS
from .geometry import Place, to_plane
from .homogenise import RainTable
from .months import MEAN_DAYS, regime
from .placed import Network
from .weights import Kriging

_FIELDS = {"kriging": "pan_krig", "thiessen": "pan_thies", "mean": "pan_mean"}
_FEWEST_YEARS = 10
_MOST_LEFT_OUT = 30


@dataclass(frozen=True, eq=False)
class Gauges:
    """Homogenised records, the same with their positions, and what was noticed in reading them."""

    table: RainTable
    network: Network
    flags: tuple[Flag, ...]

    @cached_property
    def errors_mm(self) -> dict[str, float]:
        """Each method's root mean square error on the measured values of a gauge left out."""
        measured = replace(self.network, mm=self.table.measured)
        count = len(measured.names)
        errors: dict[str, list[np.ndarray]] = {method: [] for method in METHODS}
        for gauge in range(0, count if count > 2 else 0, -(-count // _MOST_LEFT_OUT)):
            others, place = measured.without(gauge), Place(tuple(measured.lon_lat[gauge]))
            for method, found in errors.items():
                error = others.over(place, method) - measured.mm[:, gauge]
                found.append(error[~np.isnan(error)])
        pooled = {method: np.concatenate(found) for method, found in errors.items() if found}
        return {method: float(np.sqrt(np.mean(error**2))) for method, error in pooled.items() if error.size}


@dataclass(frozen=True, eq=False)
class BasinRain(Estimate):
    """`rain_mm` and `filled_pct` are given at `times`. `weights` are each method's, averaged over the steps."""

    gauges: Gauges
    place: Place
    method: str
    times: np.ndarray
    rain_mm: np.ndarray
    filled_pct: np.ndarray
    weights: dict[str, np.ndarray]


def monthly_means(times: np.ndarray, mm: np.ndarray) -> np.ndarray:
    """The mean depth of each month of the year, from daily or monthly depths."""
    return regime(times, mm) * (MEAN_DAYS if times.dtype == "datetime64[D]" else 1)


def basin_rain(gauges: Gauges, place: Place, method: str = "kriging", progress: Progress = SILENT) -> BasinRain:
    """The series by `method`, and the annual rain by all three. That is the sum of the twelve monthly means."""
    network, times = gauges.network, gauges.network.times
    values: dict[str, Value] = {}
    mean_weights = {}
    for name in (*(other for other in METHODS if other != method), method):
        weights = network.weights(place, name, progress)
        rain = network.weighted(weights)
        known = ~np.isnan(rain)
        annual = float(monthly_means(times, rain).sum())
        values[_FIELDS[name]] = values["pan_mm"] = None if np.isnan(annual) else annual
        mean_weights[name] = weights[known].mean(axis=0)
    filled = np.full(len(times), np.nan)
    filled[known] = 100 * (abs(weights) * (gauges.table.donors >= 0)).sum(1)[known] / abs(weights).sum(1)[known]
    years = float(known.sum() / (365.25 if times.dtype == "datetime64[D]" else 12))
    values.update(rain_years=years, filled_pct=float(filled[known].mean()), gauge_km=network.nearest_km(place))
    raised = list(gauges.flags)
    if network.variogram is not None:
        values["krig_sd_mm"] = Kriging(to_plane(network.lon_lat, place.centre), place, network.variogram).error_mm()
    if network.variogram is None or network.variogram.range_km is None:
        raised.append(flags.LINEAR())
    if network.is_far(place, place.shape.area):
        raised.append(flags.FAR(distance_km=values["gauge_km"]))
    steps: tuple[Step, ...] = ()
    if np.isnan(annual):
        raised.append(flags.NO_YEAR())
    else:
        months = {f"P{number}": float(mm) for number, mm in enumerate(monthly_means(times, rain), 1)}
        formula = " + ".join(f"{{{symbol}}}" for symbol in months)
        steps = (Step(mark("Mean annual rain"), "Pan", annual, "mm", formula, **months),)
        raised += [flags.SHORT(years=years)] if round(years, 1) < _FEWEST_YEARS else []
    return BasinRain(values, steps, merged(raised), gauges, place, method, times, rain, filled, mean_weights)
