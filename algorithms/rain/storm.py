"""A storm, as depths in equal steps of time."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..core.errors import ExutoireError
from ..core.flags import Flag
from ..core.text import tr
from ..core.values import positive

MOST_STEPS = 20_000


@dataclass(frozen=True, eq=False)
class Hyetograph:
    """The first step starts at time 0."""

    step_min: float
    depths_mm: np.ndarray
    flags: tuple[Flag, ...] = ()  # raised while its file was read

    def __post_init__(self) -> None:
        positive(self.step_min, tr("The storm's time step"))
        object.__setattr__(self, "depths_mm", depths := np.array(self.depths_mm, dtype=float))
        if depths.ndim != 1 or not np.isfinite(depths).all() or (depths < 0).any():
            raise ExutoireError(tr("The storm has a missing or negative depth. Give one for every step, 0 if dry."))
        if depths.size > MOST_STEPS:
            raise ExutoireError(tr("The storm has more than {most} steps. Keep one storm alone.", most=MOST_STEPS))

    @property
    def total_mm(self) -> float:
        return float(self.depths_mm.sum())

    @property
    def starts_min(self) -> np.ndarray:
        return np.arange(self.depths_mm.size) * self.step_min

    def subdivided(self, longest_min: float) -> Hyetograph:
        """The same storm in steps no longer than this."""
        parts = max(min(math.ceil(self.step_min / longest_min - 1e-9), MOST_STEPS // max(self.depths_mm.size, 1)), 1)
        return Hyetograph(self.step_min / parts, np.repeat(self.depths_mm / parts, parts))
