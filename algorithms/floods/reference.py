"""The basins of Rodier's table I, and the intervals that they give (ours)."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from ..basin.soils import runoff_pct
from ..core.files import shipped_table
from ..core.interval import Interval, of_many
from ..core.results import Step
from ..core.text import Text, mark
from ..rain.areal import areal_reduction


@dataclass(frozen=True)
class ReferenceBasin:
    """A line of table I."""

    name: str
    category: int
    area_km2: float
    pan_mm: float
    p10_mm: float
    basin_rain_mm: float
    ig_m_km: float
    kr_pct: float
    tm_h: float | None
    tb_h: float | None
    peak_factor: float
    base_m3s: float
    kc: float = 1.25  # an ordinary shape, where the text gives none
    no_litter: bool = False

    @property
    def volume_m3(self) -> float:
        return 10 * self.basin_rain_mm * self.kr_pct * self.area_km2

    @property
    def reduction(self) -> Step:
        return areal_reduction(self.area_km2, self.pan_mm)

    @property
    def category_pct(self) -> float:
        """The Kr that a user who knew its category would get."""
        return runoff_pct(self.category, self.p10_mm)


@cache
def basins() -> tuple[ReferenceBasin, ...]:
    """All 27, in the table's order."""
    return tuple(ReferenceBasin(**row) for row in shipped_table("rodier")["basins"])


def most_alike(area_km2: float, ig_m_km: float, kr_pct: float, count: int = 3) -> list[ReferenceBasin]:
    """The nearest basins in the logarithms of area, slope and runoff."""

    def distance(basin: ReferenceBasin) -> float:
        ratios = basin.area_km2 / area_km2, basin.ig_m_km / ig_m_km, (basin.kr_pct / kr_pct) ** 2
        return math.hypot(*map(math.log, ratios))

    return sorted((basin for basin in basins() if basin.tb_h), key=distance)[:count]


@cache
def interval(compared: Callable[[ReferenceBasin], tuple[float, float] | None]) -> Interval:
    """The interval of a method. `compared` gives a basin's measured and estimated peaks, if it can."""
    ratios = [measured / estimate for measured, estimate in filter(None, map(compared, basins()))]
    return of_many(ratios, Text(mark("{count} basins of Rodier's table I"), count=len(ratios)))


@cache
def _base_flow_line() -> list[float]:
    logs = np.log([(basin.pan_mm, basin.base_m3s / basin.area_km2) for basin in basins()])
    return [float(each) for each in np.polyfit(logs[:, 0], logs[:, 1], 1)]


def base_flow(pan_mm: float | None) -> float:
    """In m³/s/km², by a power of the annual rain fitted on the table, and held at its ends (ours)."""
    slope, intercept = _base_flow_line()
    return math.exp(intercept + slope * math.log(min(max(pan_mm or 1800, 1125), 4200)))
