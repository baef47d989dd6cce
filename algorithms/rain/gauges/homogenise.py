"""Several rain records on one calendar, their gaps filled from one another."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...core.errors import ExutoireError
from ...core.flags import Flag, merged
from ...core.progress import SILENT, Progress
from ...core.text import tr
from ...formats.tables import Series
from ...formats.tables.steps import later
from ...records.laws.fitting import check_choice
from . import flags
from .months import on_dates

LEAST_R = 0.7
FEWEST_COMMON = {"month": 24, "day": 365}
MOST_GAUGES = 300
MOST_VALUES = 10_000_000


class Fill(NamedTuple):
    """`gauge` = `slope` × `donor`, fitted on `common` steps, gave `filled` values."""

    gauge: int
    donor: int
    slope: float
    r: float
    error_mm: float
    common: int
    filled: int


@dataclass(frozen=True, eq=False)
class RainTable:
    """Rain in mm, a row a step and a column a gauge. `donors` holds the gauge that filled each value, or −1."""

    names: tuple[str, ...]
    times: np.ndarray
    mm: np.ndarray
    donors: np.ndarray
    fills: tuple[Fill, ...]
    records: tuple[Series, ...]

    @property
    def measured(self) -> np.ndarray:
        """The rain without its filled values."""
        return np.where(self.donors < 0, self.mm, np.nan)

    @property
    def flags(self) -> tuple[Flag, ...]:
        missing = np.isnan(self.mm)
        empty = missing.all(axis=1)
        counts = (flags.FILLED, self.donors >= 0), (flags.UNFILLED, missing[~empty]), (flags.GAPS, empty)
        read = [flag for each in self.records for flag in each.reading.flags]
        return merged([*read, *(kind(count=int(which.sum())) for kind, which in counts if which.any())])


def homogenise(
    records: Mapping[str, Series], step: str = "month", fill: bool = True, progress: Progress = SILENT
) -> RainTable:
    """Sum each record by ``month`` or by ``day``, and fill each gap from the best correlated gauge that has a value."""
    check_choice(step, tuple(FEWEST_COMMON))
    sums = [each.monthly("sum") if step == "month" else each.daily("sum") for each in records.values()]
    spans = []
    for name, each in zip(records, sums):
        known = each.times[~np.isnan(each.values)].astype("datetime64[M]" if step == "month" else "datetime64[D]")
        if not len(known):
            raise ExutoireError(tr("The rain of “{name}” has no complete month or day. Leave it out.", name=name))
        spans += [known[0], known[-1]]
    times = np.arange(min(spans), later(max(spans)))
    if len(sums) > MOST_GAUGES or len(sums) * len(times) > MOST_VALUES:
        raise ExutoireError(
            tr("There are over 300 gauges or 10 million rain values. Keep the gauges near the basin, or work by month.")
        )
    measured = np.column_stack([on_dates(times, each.times, each.values) for each in sums])
    mm, donors, fills = measured.copy(), np.full(measured.shape, -1, np.int16), []
    for gauge in range(len(sums) if fill else 0):
        progress.at(gauge / len(sums))
        for line in _lines(measured, gauge, FEWEST_COMMON[step]):
            gaps = np.isnan(mm[:, gauge]) & ~np.isnan(measured[:, line.donor])
            if gaps.any():
                mm[gaps, gauge], donors[gaps, gauge] = line.slope * measured[gaps, line.donor], line.donor
                fills.append(line._replace(filled=int(gaps.sum())))
    return RainTable(tuple(records), times, mm, donors, tuple(fills), tuple(records.values()))


def _lines(measured: np.ndarray, gauge: int, fewest: int) -> list[Fill]:
    """The usable regressions, best first.

    Their slope is the ratio of the totals: least squares through the origin, for a variance that grows with the rain.
    """
    own = ~np.isnan(measured[:, gauge])
    lines = []
    for donor in range(0 if own.all() else measured.shape[1]):
        both = own & ~np.isnan(measured[:, donor])
        x, y = measured[both, donor], measured[both, gauge]
        if donor != gauge and len(x) >= fewest and np.ptp(x) > 0 and np.ptp(y) > 0:
            r, slope = float(np.corrcoef(x, y)[0, 1]), float(y.sum() / x.sum())
            if r >= LEAST_R:
                lines.append(Fill(gauge, donor, slope, r, float(np.std(y - slope * x, ddof=1)), len(x), 0))
    return sorted(lines, key=lambda line: -line.r)
