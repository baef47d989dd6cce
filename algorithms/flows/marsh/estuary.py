"""An estuary between the drain and the sea, whose large store delays the marsh's emptying. The form is ours."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

from ...core.errors import ExutoireError
from ...core.text import tr
from ...core.values import positive, within


@dataclass(frozen=True)
class Estuary:
    """A linear reservoir: d(level)/dt = (sea − level)/lag + (flow of the drain)/area."""

    area_km2: float
    lag_h: float

    def __post_init__(self) -> None:
        within(positive(self.area_km2, "estuary_km2"), 0.001, 10_000, "estuary_km2")
        within(positive(self.lag_h, "estuary_lag_h"), 0, 2400, "estuary_lag_h")

    def tide(self, sea_m: np.ndarray, step_s: float) -> np.ndarray:
        """Its level if the marsh gave it nothing, at each half step, from the sea's mean."""
        if 3600 * self.lag_h < step_s:
            raise ExutoireError(tr("The estuary's lag must be one time step or more. Shorten the step."))
        share, mean = step_s / (4 * 3600 * self.lag_h), sea_m.mean()
        later = lfilter([share], [1 + share, share - 1], sea_m[1:] + sea_m[:-1] - 2 * mean)
        return mean + np.r_[0, later]


def estuary_of(area_km2: float | None, lag_h: float | None) -> Estuary | None:
    """None for a drain that reaches the sea itself."""
    if area_km2 is None and lag_h is None:
        return None
    if area_km2 is None or lag_h is None:
        raise ExutoireError(tr("An estuary needs both its area and its lag. Give the other one, or neither."))
    return Estuary(area_km2, lag_h)
