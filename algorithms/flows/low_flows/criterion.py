"""How well GR2M follows a record, for every pair of parameters at once."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice

import numpy as np
from scipy.interpolate import RectBivariateSpline

from .gr2m import runoff
from .regional_model import X1_RANGE_MM, X2_RANGE
from .simulation import SPIN_UP_MONTHS, Climate

_LOG_X1, _X2 = np.log(np.geomspace(*X1_RANGE_MM, 68)), np.linspace(*X2_RANGE, 91)
_ZOOMS = 4


def _transformed(mm: np.ndarray, criterion: str, offset_mm: float) -> np.ndarray:
    """One row for each transform that the criterion uses."""
    if criterion == "mixed":
        return np.stack([np.sqrt(mm), np.log(mm + offset_mm)])
    return (np.log(mm + offset_mm) if criterion == "log" else np.sqrt(mm))[None]


def _offset(observed_mm: np.ndarray) -> float:
    """A hundredth of the mean, which lets a dry month have a logarithm."""
    return float(np.nanmean(observed_mm)) / 100


def score(observed_mm: np.ndarray, simulated_mm: np.ndarray, criterion: str) -> float | None:
    """The mean Nash–Sutcliffe efficiency of the transforms, on the months that both have; None for a constant flow."""
    both = ~np.isnan(observed_mm + simulated_mm)
    if not both.any() or not np.ptp(observed_mm[both]):
        return None
    seen, made = (_transformed(mm[both], criterion, _offset(observed_mm[both])) for mm in (observed_mm, simulated_mm))
    return float(1 - np.mean(((made - seen) ** 2).mean(axis=1) / seen.var(axis=1)))


def surface(climate: Climate, observed_mm: np.ndarray, criterion: str) -> RectBivariateSpline:
    """ln(2 − `score`) against ln X1 and X2. Months whose flow is NaN are not scored."""
    scored = ~np.isnan(observed_mm)
    offset = _offset(observed_mm)
    seen = _transformed(observed_mm[scored], criterion, offset)
    squares = np.zeros((len(seen), len(_LOG_X1), len(_X2)))
    targets = iter(seen.T[:, :, None, None])
    months = runoff(climate.rain_mm, climate.pet_mm, np.exp(_LOG_X1)[:, None], _X2)
    for used, flow in zip(scored[: np.flatnonzero(scored)[-1] + 1], islice(months, SPIN_UP_MONTHS, None)):
        if used:
            squares += (_transformed(flow, criterion, offset) - next(targets)) ** 2
    misfit = (squares / (seen.var(axis=1) * scored.sum())[:, None, None]).mean(axis=0)
    return RectBivariateSpline(_LOG_X1, _X2, np.log1p(misfit), kx=5, ky=5)


def best(surfaces: Sequence[RectBivariateSpline]) -> tuple[float, float]:
    """The X1 and X2 with the highest mean of 1 / (2 − score): being bounded, it lets no basin rule the others."""
    axes = [_LOG_X1, _X2]
    for _ in range(_ZOOMS):
        merit = sum(np.exp(-each(*axes)) for each in surfaces)
        places = np.unravel_index(np.argmax(merit), np.shape(merit))
        log_x1, x2 = (float(axis[place]) for axis, place in zip(axes, places))
        axes = [
            np.linspace(axis[max(place - 4, 0)], axis[min(place + 4, len(axis) - 1)], 41)
            for axis, place in zip(axes, places)
        ]
    return float(np.clip(np.exp(log_x1), *X1_RANGE_MM)), x2
