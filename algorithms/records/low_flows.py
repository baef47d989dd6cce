"""Yearly low flows, as {year: flow}, and their dry quantiles. Only complete years count, unless told otherwise."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from ..core.errors import ExutoireError
from ..core.text import tr
from ..formats.tables import Series
from .laws import Fit, fit
from .laws.bootstrap import DRAWS, SEED, central, simulated
from .laws.families import Array
from .laws.fitting import FEWEST_VALUES
from .years import split_years

DCE_DAYS = 10  # the flow is not reached on 10 days a year, so exceeded on 355
DC11_DAYS = 30  # exceeded 11 months a year, 335 days


def yearly_lowest_months(flows: Series, start_month: int = 1, max_missing_days: int = 0) -> dict[int, float]:
    """The QMNA, the lowest monthly mean, of each year whose months lack at most `max_missing_days` each."""
    years = split_years(flows.monthly("mean", max_missing_days), start_month)
    return {year: float(means.min()) for year, means in years if not np.isnan(means).any()}


def yearly_dce(flows: Series, start_month: int = 1, max_missing_days: int = 0) -> dict[int, float]:
    """The DCE of each year of daily flows: the flow equalled or exceeded on all but 10 days."""
    return _undercut(flows, DCE_DAYS, start_month, max_missing_days)


def yearly_dc11(flows: Series, start_month: int = 1, max_missing_days: int = 0) -> dict[int, float]:
    """The DC11 of each year of daily flows: the flow equalled or exceeded on all but 30 days."""
    return _undercut(flows, DC11_DAYS, start_month, max_missing_days)


def yearly_vcn(flows: Series, days: int, start_month: int = 1, max_missing_days: int = 0) -> dict[int, float]:
    """The VCNn of each year of daily flows: its lowest mean over `days` consecutive days."""
    lowest = {}
    for year, values in _complete_years(flows, start_month, max_missing_days).items():
        means = np.lib.stride_tricks.sliding_window_view(values, days).mean(axis=1)
        if not np.isnan(means).all():
            lowest[year] = float(np.nanmin(means))
    return lowest


@dataclass(frozen=True)
class DryLaw:
    """A log-normal law of the years with a flow, beside the share of years with none.

    `flowing` is None where those years all have the flow `constant`, or are too few.
    """

    count: int
    zero_share: float
    flowing: Fit | None
    constant: float | None = None

    def quantile(self, probability: Array) -> Array:
        """The flow that has this probability of not being exceeded: 0.2 for the five-year dry flow."""
        share = among_flowing(probability, self.zero_share)
        if self.flowing is not None:
            return self.flowing.quantile(share)
        if self.constant is None and np.any(share > 0):
            raise ExutoireError(
                tr("Fewer than {fewest} years have a flow above zero. Give a longer record.", fewest=FEWEST_VALUES)
            )
        return np.where(share > 0, self.constant or 0.0, 0.0)[()]

    def bounds(self, probability: Array, confidence_pct: float) -> np.ndarray | None:
        """Two rows of bounds, by a seeded bootstrap in which the number of dry years is drawn too."""
        if self.flowing is None:
            return None
        generator = np.random.default_rng(SEED)
        sizes, repeats = np.unique(generator.binomial(self.count, 1 - self.zero_share, DRAWS), return_counts=True)
        draws = [
            simulated(self.flowing, repeat, max(size, FEWEST_VALUES), generator).quantile(
                among_flowing(np.atleast_1d(probability), 1 - size / self.count)
            )
            for size, repeat in zip(sizes, repeats)
        ]
        return central(np.concatenate(draws), confidence_pct)


def among_flowing(probability: Array, zero_share: Array) -> np.ndarray:
    """A probability among all years, as one among the years with a flow; 0 if the dry years alone reach it."""
    return np.maximum(np.round(probability - zero_share, 12), 0) / np.maximum(1 - zero_share, 1e-12)


def dry_law(values: Mapping[int, float] | Iterable[float], method: str = "lmoments") -> DryLaw:
    """Fit yearly low flows. NaN values are missing, and negative ones count as zero."""
    sample = np.array(list(values.values() if isinstance(values, Mapping) else values), float)
    sample = sample[np.isfinite(sample)]
    if len(sample) < FEWEST_VALUES:
        raise ExutoireError(
            tr(
                "Low flows need at least {fewest} complete years, and there are {count}. Give a longer record.",
                fewest=FEWEST_VALUES,
                count=len(sample),
            )
        )
    flowing = sample[sample > 0]
    zero_share = (len(sample) - len(flowing)) / len(sample)
    if len(flowing) < FEWEST_VALUES:
        return DryLaw(len(sample), zero_share, None)
    if np.ptp(flowing) <= 1e-9 * flowing.max():
        return DryLaw(len(sample), zero_share, None, float(flowing[0]))
    return DryLaw(len(sample), zero_share, fit("galton", flowing, method, bound=0.0))


def dry_quantile(values: Mapping[int, float] | Iterable[float], t_years: float = 5, method: str = "lmoments") -> float:
    """The flow that yearly values fall below once in `t_years`; the QMNA5, from `yearly_lowest_months`."""
    if not t_years > 1:
        raise ExutoireError(tr("A return period must be above 1 year, not {value}. Correct it.", value=t_years))
    return float(dry_law(values, method).quantile(1 / t_years))


def _complete_years(flows: Series, start_month: int, max_missing_days: int) -> dict[int, np.ndarray]:
    daily = flows.daily()
    complete = yearly_lowest_months(daily, start_month, max_missing_days)
    return {year: values for year, values in split_years(daily, start_month) if year in complete}


def _undercut(flows: Series, days: int, start_month: int, max_missing_days: int) -> dict[int, float]:
    years = _complete_years(flows, start_month, max_missing_days)
    return {year: float(np.sort(values)[days]) for year, values in years.items()}
