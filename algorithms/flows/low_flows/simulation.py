"""From a basin's monthly rain and PET to its flows and their statistics."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...core.errors import ExutoireError
from ...core.flags import Flag
from ...core.text import tr
from ...core.values import within
from ...formats.tables import series_from_arrays
from ...formats.tables.steps import later
from ...rain.gauges.months import MEAN_DAYS, days_in, on_dates, regime
from ...records.low_flows import dry_quantile, yearly_lowest_months
from ...records.years import months_of
from . import flags
from .gr2m import gr2m

SPIN_UP_MONTHS = 36
MEMORY_MONTHS = 6
MOST_MONTHS = 12 * 300
MM_KM2_PER_M3S_DAY = 86.4


@dataclass(frozen=True, eq=False)
class Climate:
    """What GR2M runs on: `SPIN_UP_MONTHS` of mean climate, then `months`, gaps taking their month's mean.

    A month is `counted` if it and the `MEMORY_MONTHS` before it have rain of their own (ours).
    """

    months: np.ndarray
    rain_mm: np.ndarray
    pet_mm: np.ndarray
    counted: np.ndarray
    mean_rain_mm: np.ndarray
    mean_pet_mm: np.ndarray
    flags: tuple[Flag, ...]

    @property
    def pan_mm(self) -> float:
        return float(self.mean_rain_mm.sum())

    def runoff_mm(self, x1_mm: float, x2: float) -> np.ndarray:
        """For each of `months`; NaN where it is not counted."""
        return np.where(self.counted, gr2m(self.rain_mm, self.pet_mm, x1_mm, x2)[SPIN_UP_MONTHS:], np.nan)

    def m3s_per_mm(self, area_km2: float) -> np.ndarray:
        """The flow that carries 1 mm off a basin in each month."""
        return area_km2 / (MM_KM2_PER_M3S_DAY * days_in(self.months))


class Monthly(NamedTuple):
    """Values at distinct ``datetime64[M]``; NaN is missing."""

    months: np.ndarray
    values: np.ndarray


def check_span(months: np.ndarray) -> None:
    """Refuse sorted months that span more than `MOST_MONTHS`."""
    if (months[-1] - months[0]).astype(int) > MOST_MONTHS:
        raise ExutoireError(tr("The records span over 300 years. Check their first and last dates."))


def climate_of(rain: Monthly, pet: Monthly) -> Climate:
    """The rain's months follow one another; the PET's may be any others."""
    check_span(rain.months)
    mean_rain, mean_pet = regime(*rain), regime(*pet)
    if np.isnan(mean_rain).any() or np.isnan(mean_pet).any():
        raise ExutoireError(tr("The rain and the PET each need every month of the year. Give longer records."))
    within(float(mean_rain.sum()), 50, 15_000, tr("The annual rain (mm)"))
    within(float(mean_pet.sum()), 200, 4000, tr("The annual PET (mm)"))
    months = np.arange(later(rain.months[0], -SPIN_UP_MONTHS), later(rain.months[-1]))
    rain_mm, pet_mm = on_dates(months, *rain), on_dates(months, *pet)
    counted = np.convolve(np.isnan(rain_mm), np.ones(MEMORY_MONTHS + 1))[SPIN_UP_MONTHS : len(months)] == 0
    no_pet = int((np.isnan(pet_mm[SPIN_UP_MONTHS:]) & counted).sum())
    month = months_of(months) - 1
    return Climate(
        rain.months,
        np.where(np.isnan(rain_mm), mean_rain[month], rain_mm),
        np.where(np.isnan(pet_mm), mean_pet[month], pet_mm),
        counted,
        mean_rain,
        mean_pet,
        (flags.PET_MEANS(count=no_pet),) if no_pet and len(pet.months) > 12 else (),
    )


class Statistics(NamedTuple):
    """In m³/s. `lowest` is each complete year's lowest month."""

    regime: np.ndarray
    lowest: dict[int, float]
    module: float | None
    qmna5: float | None


def statistics(months: np.ndarray, flows_m3s: np.ndarray, start_month: int) -> Statistics:
    """The module is the mean of the twelve monthly means, so that gaps in one season do not bias it."""
    means = regime(months, flows_m3s)
    module = None if np.isnan(means).any() else float(np.average(means, weights=MEAN_DAYS))
    lowest = yearly_lowest_months(series_from_arrays(months, flows_m3s), start_month)
    try:
        return Statistics(means, lowest, module, dry_quantile(lowest))
    except ExutoireError:  # too few years
        return Statistics(means, lowest, module, None)
