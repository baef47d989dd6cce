"""Calibrate GR2M on gauged basins, and measure its errors on what it has not seen."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...core.errors import ExutoireError
from ...core.fields import Value
from ...core.flags import Flag, merged
from ...core.progress import SILENT, Progress
from ...core.results import Estimate, Step
from ...core.text import mark, tr
from ...core.values import within
from ...formats.tables import Series
from ...rain.gauges.fields import METHODS
from ...rain.gauges.geometry import Place
from ...rain.gauges.months import on_dates, regime
from ...rain.gauges.placed import Network
from ...records.laws.fitting import check_choice
from . import flags
from .criterion import best, score, surface
from .fields import CRITERIA
from .regional_model import RegionalModel, parameter_flags
from .simulation import Climate, Monthly, climate_of, statistics

FEWEST_MONTHS = 24
MOST_BASINS = 200
MISSING_DAYS = 3  # in a month that still counts
_MOST_RUNOFF_SHARE = 3


class Gauged(NamedTuple):
    """A basin with a flow record."""

    name: str
    area_km2: float
    place: Place
    flows: Series


class Forcing(NamedTuple):
    """A region's climate. Where `by_basin`, its rain has one record for each basin, in their order."""

    rain: Network
    pet: Network
    method: str
    by_basin: bool
    records: tuple[Series, ...]
    flags: tuple[Flag, ...]

    def climate(self, index: int, place: Place, ungauged: bool = False) -> Climate:
        """A basin's climate; if `ungauged`, the one that it would get were it not a calibration basin."""
        if self.by_basin and not ungauged:
            rain = self.rain.mm[:, index]
        else:
            rain = (self.rain.without(index) if self.by_basin else self.rain).over(place, self.method)
        return climate_of(Monthly(self.rain.times, rain), Monthly(self.pet.times, self.pet.over(Place(place.centre))))


@dataclass(frozen=True, eq=False)
class BasinFit(Estimate):
    """A basin's `CALIBRATED` fields, and its flows in m³/s: observed, with its own parameters, and left out."""

    months: np.ndarray
    observed: np.ndarray
    own: np.ndarray
    left_out: np.ndarray | None


@dataclass(frozen=True, eq=False)
class Calibration(Estimate):
    """The region's ``x1_mm`` and ``x2``."""

    model: RegionalModel
    fits: tuple[BasinFit, ...]
    records: tuple[Series, ...]


class _Record:
    """A basin's observed runoff, on the months that can be compared."""

    def __init__(self, basin: Gauged, climate: Climate, criterion: str) -> None:
        self.basin, self.climate, self.criterion = basin, climate, criterion
        self.m3s_per_mm = climate.m3s_per_mm(basin.area_km2)
        monthly = basin.flows.monthly("mean", MISSING_DAYS)
        flows = on_dates(climate.months, monthly.times, monthly.values)
        self.mm = np.where(climate.counted, flows / self.m3s_per_mm, np.nan)
        self.scored = np.flatnonzero(~np.isnan(self.mm))
        if len(self.scored) < FEWEST_MONTHS:
            raise ExutoireError(
                tr(
                    "The flows and the rain overlap on {count} usable months, and GR2M needs {fewest}. Check their "
                    "dates; the first six months of rain only warm the model up.",
                    count=len(self.scored),
                    fewest=FEWEST_MONTHS,
                )
            )
        if not np.ptp(flows[self.scored]):
            raise ExutoireError(tr("The flow never changes. Check the file and the column."))
        if (runoff := 12 * float(np.nanmean(self.mm))) > _MOST_RUNOFF_SHARE * climate.pan_mm:
            raise ExutoireError(
                tr(
                    "The flows carry {runoff} mm a year, for {rain} mm of rain. Check the area, and whether they are "
                    "in l/s.",
                    runoff=runoff,
                    rain=climate.pan_mm,
                )
            )
        self.surface = surface(climate, self.mm, criterion)

    def errors(self, suffix: str, observed_mm: np.ndarray, simulated_mm: np.ndarray, start: int) -> dict[str, Value]:
        """The criterion, and the errors in per cent on the module and the QMNA5, over the months that both have."""
        seen, made = (
            statistics(self.climate.months, (mm + 0 * other) * self.m3s_per_mm, start)
            for mm, other in ((observed_mm, simulated_mm), (simulated_mm, observed_mm))
        )
        found: dict[str, Value] = {f"nse_{suffix}": score(observed_mm, simulated_mm, self.criterion)}
        for name, truth, estimate in (("qm", seen.module, made.module), ("low", seen.qmna5, made.qmna5)):
            found[f"{name}_{suffix}"] = 100 * (estimate / truth - 1) if truth and estimate is not None else None
        return found

    def split_errors(self, start: int) -> dict[str, Value]:
        """Each half of the record, simulated with the parameters of the other."""
        first = np.arange(len(self.mm)) < self.scored[len(self.scored) // 2]
        halves = [np.where(half, self.mm, np.nan) for half in (first, ~first)]
        if len(self.scored) < 2 * FEWEST_MONTHS or not all(np.nanmax(mm) > np.nanmin(mm) for mm in halves):
            return {}
        found = {}
        for suffix, held, used in zip(("half1", "half2"), halves, halves[::-1]):
            simulated = self.climate.runoff_mm(*best([surface(self.climate, used, self.criterion)]))
            found.update(self.errors(suffix, held, simulated, start))
        return found

    def fit(self, left_out_mm: np.ndarray | None, start: int) -> BasinFit:
        """The basin's own calibration, and its validations."""
        basin, months = self.basin, self.climate.months
        x1_mm, x2 = best([self.surface])
        own, split = self.climate.runoff_mm(x1_mm, x2), self.split_errors(start)
        seen = statistics(months, self.mm * self.m3s_per_mm, start)
        values: dict[str, Value] = {
            **dict(zip(("lon", "lat"), basin.place.centre)),
            "id": basin.name,
            "area_km2": basin.area_km2,
            "pan_gr2m": self.climate.pan_mm,
            "x1_mm": x1_mm,
            "x2": x2,
            "months": len(self.scored),
            "qm_obs": seen.module,
            "qmna5_obs": seen.qmna5,
            **self.errors("own", self.mm, own, start),
            **split,
            **({} if left_out_mm is None else self.errors("out", self.mm, left_out_mm, start)),
        }
        worst = min(float(value) for name, value in values.items() if name.startswith("nse_") and value is not None)
        raised = [*parameter_flags(x1_mm, x2, worst), *basin.flows.reading.flags, *self.climate.flags]
        raised += [] if split else [flags.NO_SPLIT()]
        raised += [flags.FEW_YEARS(count=len(seen.lowest))] if seen.qmna5 is None else []
        values["flags"] = ";".join(flag.code for flag in merged(raised))
        left_out = None if left_out_mm is None else left_out_mm * self.m3s_per_mm
        return BasinFit(values, (), merged(raised), months, self.mm * self.m3s_per_mm, own * self.m3s_per_mm, left_out)


def calibrate(
    basins: Sequence[Gauged],
    forcing: Forcing,
    criterion: str = "mixed",
    start_month: int | None = None,
    progress: Progress = SILENT,
) -> Calibration:
    """One parameter set for all the basins. By default years start in the month of highest flow."""
    check_choice(criterion, CRITERIA)
    check_choice(forcing.method, METHODS)
    records = []
    for index, basin in enumerate(basins):
        progress.at(0.4 * index / len(basins))
        try:
            records.append(_Record(basin, forcing.climate(index, basin.place), criterion))
        except ExutoireError as error:
            raise ExutoireError(tr("Basin {name}: {reason}", name=basin.name, reason=error)) from error
    shares = [regime(each.climate.months, each.mm) / np.nanmean(each.mm) for each in records]
    start = int(within(start_month or int(np.nansum(shares, axis=0).argmax()) + 1, 1, 12, "start_month"))
    surfaces, fits = [each.surface for each in records], []
    for index, record in enumerate(records):
        progress.at(0.4 + 0.6 * index / len(records))
        left_out = None
        if others := surfaces[:index] + surfaces[index + 1 :]:
            left_out = forcing.climate(index, record.basin.place, ungauged=True).runoff_mm(*best(others))
        fits.append(record.fit(left_out, start))
    x1_mm, x2 = best(surfaces)
    rows = tuple(fit.attributes for fit in fits)
    model = RegionalModel(x1_mm, x2, criterion, start, forcing.method, forcing.rain, forcing.pet, rows)
    steps = Step(mark("Soil store X1"), "X1", x1_mm, "mm"), Step(mark("Exchange factor X2"), "X2", x2)
    raised = merged([*model.flags, *forcing.flags, *(flag for fit in fits for flag in fit.flags)])
    read = (*(basin.flows for basin in basins), *forcing.records)
    return Calibration({"x1_mm": x1_mm, "x2": x2}, steps, raised, model, tuple(fits), read)
