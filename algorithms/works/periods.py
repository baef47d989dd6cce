"""The return period of a flow, from a site's few known floods (ours)."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Mapping
from typing import NamedTuple

from ..core.flags import Flag
from ..core.text import tr
from . import flags

SHORTEST_YEARS, LONGEST_YEARS = 2, 500


def _variate(years: float) -> float:
    return -math.log(-math.log(1 - 1 / years))


class Period(NamedTuple):
    """`variate` is Gumbel's, which orders periods even where they are too short or too long to state."""

    variate: float | None
    years: float | None
    flags: tuple[Flag, ...]

    def __str__(self) -> str:
        if self.variate is None:
            return "–"
        if self.years is not None:
            return tr("{years} years", years=round(float(f"{self.years:.2g}")))
        if self.variate < _variate(SHORTEST_YEARS):
            return tr("under {years} years", years=SHORTEST_YEARS)
        return tr("over {years} years", years=LONGEST_YEARS)


def period_of(flow: float, floods: Mapping[float, float]) -> Period:
    """Straight lines on Gumbel paper between the floods, keyed on their periods, and beyond the first and the last."""
    known: list[tuple[float, float]] = []
    for years, flood in sorted(floods.items()):
        if years > 1 and (not known or flood > known[-1][0]):
            known.append((flood, years))
    if len(known) < 2:
        return Period(None, None, (flags.PERIOD_UNKNOWN(),))
    place = bisect_left(known, (flow, 0), 1, len(known) - 1)
    (low, shorter), (high, longer) = known[place - 1 : place + 1]
    variate = _variate(shorter) + (_variate(longer) - _variate(shorter)) * (flow - low) / (high - low)
    if variate < _variate(SHORTEST_YEARS):
        return Period(variate, None, (flags.PERIOD_SHORT(years=SHORTEST_YEARS),))
    if variate > _variate(LONGEST_YEARS):
        return Period(variate, None, (flags.PERIOD_LONG(years=LONGEST_YEARS),))
    raised = () if low <= flow <= high else (flags.PERIOD_ROUGH(low=known[0][1], high=known[-1][1]),)
    return Period(variate, 1 / (1 - math.exp(-math.exp(-variate))), raised)
