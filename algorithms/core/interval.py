"""How far a method is from the truth on its reference basins."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .text import Text

FEWEST_RATIOS = 5
NINE_IN_TEN = 1.2816  # the normal variate of an 80 % interval


@dataclass(frozen=True)
class Interval:
    """Multiply an estimate by `low` and `high` for an interval that holds about eight basins in ten."""

    low: float
    high: float
    source: Text

    @property
    def sigma(self) -> float:
        """The standard deviation of a log-normal error that is as wide."""
        return math.log(self.high / self.low) / (2 * NINE_IN_TEN)

    def widened(self, low: float, high: float) -> Interval:
        """With another, independent error: on each side, the logarithms add as squares."""
        below, above = (math.hypot(math.log(own), math.log(more)) for own, more in ((self.low, low), (self.high, high)))
        return Interval(math.exp(-below), math.exp(above), self.source)

    def towards(self, other: Interval, share: float) -> Interval:
        """The geometric mean of two intervals, `other` weighing `share`. The heavier gives the source."""
        low, high = (own * (more / own) ** share for own, more in ((self.low, other.low), (self.high, other.high)))
        return Interval(low, high, (other if share > 0.5 else self).source)


def from_ratios(ratios: Sequence[float], source: Text) -> Interval | None:
    """The interval of reference values over their estimates, or None if they are too few."""
    return of_many(ratios, source) if len(ratios) >= FEWEST_RATIOS else None


def of_many(ratios: Sequence[float], source: Text) -> Interval:
    """The interval of enough ratios.

    Ours: the 10 % and 90 % points at ranks p (n + 1), which hold a new basin eight times in ten
    whatever the law, widened if need be to hold the estimate itself.
    """
    ranks = np.arange(1, len(ratios) + 1) / (len(ratios) + 1)
    low, high = np.interp([0.1, 0.9], ranks, np.sort(ratios))
    return Interval(min(float(low), 1.0), max(float(high), 1.0), source)
