"""The basins of Rodier's table I, and the intervals that they give (ours)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cache

from ..basin.soils import CATEGORIES
from ..core.files import shipped_table
from ..core.interval import Interval, of_many
from ..core.text import Text, mark
from ..rain.areal import areal_reduction
from .ibiza import ibiza
from .rodier import ForestBasin, rodier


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
    kc: float = 1.25  # an ordinary shape, where the text gives none
    no_litter: bool = False

    @property
    def measured_m3s(self) -> float | None:
        """The runoff peak, for one block of rain, from the basin's own measured parameters."""
        if self.tb_h is None:
            return None
        return self.peak_factor * 10 * self.basin_rain_mm * self.kr_pct * self.area_km2 / (3600 * self.tb_h)

    @property
    def rodier_m3s(self) -> float:
        """The same peak from the category and the curves."""
        basin = ForestBasin(self.area_km2, self.ig_m_km, self.kc, self.no_litter)
        reduction = areal_reduction(self.area_km2, self.pan_mm)
        return rodier(basin, self.p10_mm, reduction, CATEGORIES[self.category].kr_pct).unit_peak_m3s

    @property
    def ibiza_m3s(self) -> float | None:
        """IBIZA's peak, where θ is long enough for the daily rain to serve."""
        reduction, kr_pct = areal_reduction(self.area_km2, self.pan_mm), CATEGORIES[self.category].kr_pct
        return ibiza(self.area_km2, self.ig_m_km, reduction, kr_pct, None, self.p10_mm).number("q10_ibz")


@cache
def basins() -> tuple[ReferenceBasin, ...]:
    """All 27, in the table's order."""
    return tuple(ReferenceBasin(**row) for row in shipped_table("rodier")["basins"])


def most_alike(area_km2: float, ig_m_km: float, kr_pct: float, count: int = 3) -> list[ReferenceBasin]:
    """The nearest basins in the logarithms of area, slope and runoff."""

    def distance(basin: ReferenceBasin) -> float:
        ratios = basin.area_km2 / area_km2, basin.ig_m_km / ig_m_km, (basin.kr_pct / kr_pct) ** 2
        return math.hypot(*map(math.log, ratios))

    return sorted((basin for basin in basins() if basin.measured_m3s), key=distance)[:count]


@cache
def interval(method: str) -> Interval:
    """The interval of ``rodier`` or ``ibiza``."""
    pairs = [(basin.measured_m3s, basin.rodier_m3s if method == "rodier" else basin.ibiza_m3s) for basin in basins()]
    ratios = [measured / estimate for measured, estimate in pairs if measured and estimate]
    return of_many(ratios, Text(mark("{count} basins of Rodier's table I"), count=len(ratios)))
