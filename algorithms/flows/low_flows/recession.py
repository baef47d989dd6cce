"""A river's pure recession, q = q0 exp(−k t), and each year's hinge flow on it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...core.errors import ExutoireError
from ...core.text import tr

NEAR_DAYS = 5
_FLOOD_DAYS, _FEWEST_DAYS = 3, 5
_FEWEST_SPELLS = 3


class Spell(NamedTuple):
    """Days of falling flow, and their k."""

    days: int
    per_day: float


def spells_of(daily: np.ndarray) -> list[Spell]:
    """Ours: the runs of days on which the flow does not rise, less the first three, which still carry the flood."""
    falling = np.r_[False, (daily[1:] <= daily[:-1]) & (daily[1:] > 0), False]
    spells = []
    for first, last in np.flatnonzero(np.diff(falling)).reshape(-1, 2):
        flows = daily[first + _FLOOD_DAYS : last + 1]
        if len(flows) >= _FEWEST_DAYS and flows[-1] < flows[0]:
            spells.append(Spell(len(flows), -float(np.polyfit(np.arange(len(flows)), np.log(flows), 1)[0])))
    return spells


def recession_constant(spells: Sequence[Spell]) -> float:
    """The median k of the days of recession."""
    if len(spells) < _FEWEST_SPELLS:
        raise ExutoireError(
            tr("The dry seasons show fewer than three recessions of eight days. Give the recession constant.")
        )
    return float(np.median(np.repeat([each.per_day for each in spells], [each.days for each in spells])))


def hinge_flows(near: np.ndarray, per_day: float) -> np.ndarray:
    """From each year's row of flows within `NEAR_DAYS` of the hinge; NaN if over half of them are missing.

    Ours: each is carried to the hinge along the recession, and the lowest is kept, which passes under a stray flood.
    """
    carried = near * np.exp(per_day * np.arange(-NEAR_DAYS, NEAR_DAYS + 1))
    return np.where(np.isnan(near).sum(axis=1) <= NEAR_DAYS, np.fmin.reduce(carried, axis=1), np.nan)
