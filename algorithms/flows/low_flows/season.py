"""The calendar of Roche's method. A month is named by its offset from the hinge's month, −12 to 11."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core.errors import ExutoireError
from ...core.text import tr
from ...core.values import within
from ...rain.gauges.months import MEAN_DAYS, on_dates
from ...records.years import year_start
from .simulation import Monthly

_MONTHS_TO_LOWEST = 3  # as on the Namorona: a hinge on 1 July, and the lowest flows from October


@dataclass(frozen=True)
class Season:
    """The hinge's date, the wet months that feed it, and how many months are modelled before and from it."""

    month: int
    day: int
    wet: tuple[int, ...]
    before: int
    dry: int

    @property
    def offsets(self) -> range:
        return range(-self.before, self.dry)

    @property
    def year_offset(self) -> int:
        """Where the year of a DCE starts: with the wet months, or later if it must to hold the dry ones."""
        return min(max(min(self.wet), self.dry - 12), -self.before)

    def calendar_month(self, offset: int) -> int:
        """From 1 to 12."""
        return (self.month - 1 + offset) % 12 + 1

    def days_to_middle(self, offset: int) -> float:
        """From the hinge to the middle of a dry month."""
        days = [MEAN_DAYS[self.calendar_month(each) - 1] for each in range(offset + 1)]
        return float(sum(days[:-1]) + (days[-1] - 1) / 2 - (self.day - 1))

    def by_year(self, years: np.ndarray, series: Monthly) -> np.ndarray:
        """A row for each of some consecutive years, whose index is an offset; negative ones count from its end."""
        months = year_start(int(years[0]) - 1, self.month) + np.arange(12 * len(years) + 12)
        rows = on_dates(months, *series).reshape(-1, 12)
        return np.hstack([rows[1:], rows[:-1]])


def quarters(monthly_means: np.ndarray) -> np.ndarray:
    """The sum of the three months that start in each month."""
    return monthly_means + np.roll(monthly_means, -1) + np.roll(monthly_means, -2)


def season_of(
    mean_rain: np.ndarray,
    mean_flow: np.ndarray,
    month: int | None,
    day: int,
    wet_months: Sequence[float] | None,
    before: int,
    dry: int,
) -> Season:
    """Ours: by default the hinge is three months before the lowest, and the wet months the wettest quarter before."""
    for value, high, name in ((day, 28, "hinge_day"), (before, 3, "months_before"), (dry, 8, "dry_months")):
        within(value, 1, high, name)
    month = month or (int(np.nanargmin(mean_flow)) - _MONTHS_TO_LOWEST) % 12 + 1
    within(month, 1, 12, "hinge_month")
    if wet_months:
        wet = {(int(within(each, 1, 12, "wet_months")) - month) % 12 - 12 for each in wet_months}
    else:
        first = max(range(-12, -before - 2), key=lambda offset: quarters(mean_rain)[(month - 1 + offset) % 12])
        wet = {first, first + 1, first + 2}
    if min(wet) >= -before:
        raise ExutoireError(tr("The wet months must start before the months that lead to the hinge. Change either."))
    return Season(int(month), int(day), tuple(sorted(wet, reverse=True)), int(before), int(dry))
