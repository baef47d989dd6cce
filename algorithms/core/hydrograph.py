"""Flood hydrographs, and the shape that Rodier's and the Martinique floods share."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

_RECESSION_POINTS = 120


@dataclass(frozen=True, eq=False)
class Hydrograph:
    """Flows at rising times, joined by straight lines."""

    times_h: np.ndarray
    flows_m3s: np.ndarray

    @property
    def peak_m3s(self) -> float:
        return float(self.flows_m3s.max())

    @property
    def peak_time_h(self) -> float:
        return float(self.times_h[self.flows_m3s.argmax()])

    @property
    def volume_m3(self) -> float:
        return float((self.flows_m3s[1:] + self.flows_m3s[:-1]) @ np.diff(self.times_h)) * 1800


@dataclass(frozen=True)
class FloodShape:
    """A straight rise to 1, then (a − t)/(a + b t) (Guiscafré and Moniod). b = 0 is a triangle."""

    rise_h: float
    a_h: float
    b: float

    def at(self, hours: np.ndarray) -> np.ndarray:
        """The share of the peak, so many hours after the flood began."""
        fall = np.clip(hours - self.rise_h, 0, self.a_h)
        return np.minimum(np.maximum(hours, 0) / self.rise_h, (self.a_h - fall) / (self.a_h + self.b * fall))

    def times_h(self) -> np.ndarray:
        """Times that draw the shape well, closer together just after the peak."""
        fall = np.linspace(0, 1, _RECESSION_POINTS + 1) ** 1.5
        return np.r_[np.linspace(0, self.rise_h, 10, endpoint=False), self.rise_h + self.a_h * fall]

    def hydrograph(self, peak_m3s: float) -> Hydrograph:
        return Hydrograph(self.times_h(), peak_m3s * self.at(self.times_h()))


def recession_fill(b: float) -> float:
    """The mean of the recession, as a share of the peak: ½ for b = 0, and falling as b grows."""
    return 0.5 - b / 6 if abs(b) < 1e-4 else ((b + 1) / b * math.log1p(b) - 1) / b


def shape_holding(rise_h: float, base_h: float, peak_factor: float) -> FloodShape:
    """The shape whose peak is `peak_factor` times its mean over the base time."""
    fill = (base_h / peak_factor - rise_h / 2) / (base_h - rise_h)
    low, high = -20.0, 20.0  # ln(b + 1)
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (middle, high) if recession_fill(math.expm1(middle)) > fill else (low, middle)
    return FloodShape(rise_h, base_h - rise_h, math.expm1(low))
