"""A region's curves Q10 = f(S), and its ratios for rarer floods."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from ..core.interval import Interval, from_ratios
from ..core.text import Text, mark
from ..rain.curves import gumbel_variate

RARER_YEARS = (20, 50, 100)
LARGE_RIVER_KM2 = 1000  # where the guide hands over to the envelopes


@dataclass(frozen=True)
class Envelope:
    """Each curve is (c, n) in Q10 = c S^n."""

    lower: tuple[float, float]
    upper: tuple[float, float]
    range_km2: tuple[float, float]
    source: str | Text

    def holds(self, area_km2: float) -> bool:
        return self.range_km2[0] <= area_km2 <= self.range_km2[1]

    def middle(self, area_km2: float) -> float:
        """The geometric mean of the curves (ours)."""
        return math.sqrt(math.prod(c * area_km2**n for c, n in (self.lower, self.upper)))

    def interval(self, stations: Iterable[tuple[float, float]]) -> Interval | None:
        """From the (area, Q10) of the stations in range."""
        ratios = [q10 / self.middle(area) for area, q10 in stations if self.holds(area)]
        return from_ratios(ratios, Text(mark("the {count} stations that the curves were drawn on"), count=len(ratios)))


@dataclass(frozen=True)
class Growth:
    """Floods over the ten-year one, by return period, from rivers above `min_km2`."""

    ratios: Mapping[float, float]
    min_km2: float
    source: str | Text

    def ratio(self, t_years: float) -> float | None:
        """Interpolated along Gumbel's variate; None beyond the periods given."""
        known = dict(sorted({10: 1.0, **self.ratios}.items()))
        if not min(known) <= t_years <= max(known):
            return None
        return float(np.interp(gumbel_variate(t_years), list(map(gumbel_variate, known)), list(known.values())))
