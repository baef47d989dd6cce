"""Rodier's (1976) six categories of forest basins."""

from __future__ import annotations

import math
import operator
from collections.abc import Iterable
from typing import NamedTuple

from ..core.blend import ramp
from ..core.errors import ExutoireError
from ..core.text import mark, tr


class Category(NamedTuple):
    """The range of the ten-year runoff coefficient, in per cent, and how to know the category."""

    low_pct: float
    high_pct: float
    title: str
    description: str

    @property
    def kr_pct(self) -> float:
        return (self.low_pct + self.high_pct) / 2


CATEGORIES = {
    1: Category(
        58,
        62,
        mark("Impermeable clay nearly everywhere"),
        mark(
            "Dense clay at the surface or within 50 cm of it, waterlogged in the rainy season, over nearly all the "
            "basin. Often on schist, amphibolite or mudstone."
        ),
    ),
    2: Category(
        30,
        40,
        mark("Partly impermeable"),
        mark("Such clay over 30 to 60 % of the basin, often its valley floors; or over less, with Ig above 80 m/km."),
    ),
    3: Category(
        20,
        30,
        mark("Slightly permeable, or permeable and very steep"),
        mark(
            "Slightly permeable soils with Ig under 10 m/km; or under 30 % of impermeable soils with Ig from 10 to "
            "30; or permeable soils with Ig above 70."
        ),
    ),
    4: Category(
        10,
        16,
        mark("Permeable and fairly steep"),
        mark(
            "Evenly permeable soils with Ig from 20 to 40 m/km; or very permeable ones with Ig above 80; or fairly "
            "permeable ones on moderate slopes."
        ),
    ),
    5: Category(
        7,
        10,
        mark("Permeable, on gentle slopes"),
        mark("Crumbly clay or clayey sand with no impermeable layer below, and Ig from 5 to 25 m/km."),
    ),
    6: Category(3, 5, mark("Deep sand"), mark("Sand that is very permeable all the way down, with Ig under 10 m/km.")),
}
SAFE_CATEGORY, LOWEST_LIKELY_CATEGORY = 1, 5
STEEP_CATEGORY, STEEPEST_IG = 3, {4: 70, 5: 25, 6: 10}
"""Where Rodier puts very steep permeable basins, and the slope up to which he describes each permeable category."""
TABLE_P10_MM = 140
_KR_PER_MM = 0.07


def runoff_pct(category: int, p10_mm: float | None) -> float:
    """Kr. Rodier's examples keep a category's value up to 140 mm; beyond, it rises as in his table I (ours)."""
    risen = CATEGORIES[category].kr_pct + _KR_PER_MM * max((p10_mm or 0) - TABLE_P10_MM, 0)
    return min(risen, CATEGORIES[SAFE_CATEGORY].kr_pct)


class UnknownSoil(NamedTuple):
    """The geometric mean of the likely Kr, and the standard deviation of their logarithms."""

    kr_pct: float
    sigma: float


def unknown_soil(ig_m_km: float | None, forest: float, p10_mm: float | None) -> UnknownSoil:
    """Ours: every category is as likely, but 5 and 6 fade out from Ig 10 to 110, and out of the forest."""
    permeable = forest * ramp(ig_m_km or 1, 110, 10)
    weights = [1, 1, 1, 1, permeable, permeable]

    def mean(values: Iterable[float]) -> float:
        return sum(map(operator.mul, weights, values)) / sum(weights)

    middle = mean(_LOG_KR)
    sigma = math.sqrt(mean((each - middle) ** 2 for each in _LOG_KR))
    if (p10_mm or 0) > TABLE_P10_MM:
        middle = mean(math.log(runoff_pct(number, p10_mm)) for number in CATEGORIES)
    return UnknownSoil(math.exp(middle), sigma)


_LOG_KR = [math.log(each.kr_pct) for each in CATEGORIES.values()]


def check_category(value: float | None) -> int:
    """A category from 1 to 6, or 0 if it is unknown."""
    if value is not None and value not in range(7):
        raise ExutoireError(
            tr("The soil category must be 1 to 6, or 0 if unknown, not {value}. Correct it.", value=value)
        )
    return int(value or 0)


def check_percentage(value: float, name: str) -> float:
    """A coefficient in per cent, which is easily given as a fraction by mistake."""
    if 0 < value <= 1:
        raise ExutoireError(
            tr(
                "{name} is in per cent, and {value} % is too low. Did you mean {meant}?",
                name=name,
                value=value,
                meant=100 * value,
            )
        )
    if not 0 < value <= 100:
        raise ExutoireError(tr("{name} must lie between 1 and 100 %, not {value}. Correct it.", name=name, value=value))
    return float(value)
