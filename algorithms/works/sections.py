"""The cross-section of one barrel: its geometry, and its critical and normal depths."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Union

import numpy as np

G = 9.81

# A pipe of diameter 1, by the angle that its water subtends. Its depths are read back from these columns.
_ANGLES = np.linspace(0, 2 * math.pi, 4001)[1:-1]
_AREAS = (_ANGLES - np.sin(_ANGLES)) / 8
_DEPTHS = [0.0, *((1 - np.cos(_ANGLES / 2)) / 2).tolist()]
_CRITICAL = [0.0, *np.sqrt(G * _AREAS**3 / np.sin(_ANGLES / 2)).tolist()]
_CONVEYANCES = _AREAS ** (5 / 3) / (_ANGLES / 2) ** (2 / 3)
_RISING = [0.0, *_CONVEYANCES[: _CONVEYANCES.argmax() + 1].tolist()]  # it peaks at a depth of 0.938


def _depth_at(value: float, column: Sequence[float]) -> float:
    """The depth at which a rising column has a value; 1 if it never does."""
    place = bisect_left(column, value, 1)
    if place == len(column):
        return 1.0
    share = (value - column[place - 1]) / (column[place] - column[place - 1])
    return _DEPTHS[place - 1] + share * (_DEPTHS[place] - _DEPTHS[place - 1])


@dataclass(frozen=True)
class Pipe:
    """A circle, whose diameter is its `rise`."""

    shape: ClassVar[str] = "pipe"
    rise: float

    @property
    def span(self) -> float:
        return self.rise

    @cached_property
    def full(self) -> tuple[float, float]:
        """The area and the wetted perimeter of the full barrel."""
        return math.pi * self.rise**2 / 4, math.pi * self.rise

    def wetted(self, depth: Any) -> tuple[Any, Any]:
        """The area and the wetted perimeter under a free surface, at one depth or an array of them."""
        acos, sin = (np.arccos, np.sin) if isinstance(depth, np.ndarray) else (math.acos, math.sin)
        angle = 2 * acos(1 - 2 * depth / self.rise)
        return (angle - sin(angle)) * (self.rise**2 / 8), angle * (self.rise / 2)

    def moment(self, depth: float) -> float:
        """The wetted area times the depth of its centroid under the water level, which may be above the crown."""
        wet = min(depth, self.rise)
        return float(self.wetted(wet)[0] * (depth - self.rise / 2) + 2 / 3 * (wet * (self.rise - wet)) ** 1.5)

    def critical(self, flow: float) -> float:
        return self.rise * _depth_at(flow / self.rise**2.5, _CRITICAL)

    def normal(self, conveyance: float) -> float:
        """The depth of uniform flow for n q / √S; the rise if there is none."""
        return self.rise * _depth_at(conveyance / self.rise ** (8 / 3), _RISING)


@dataclass(frozen=True)
class Box:
    """A rectangle. Its members are those of `Pipe`."""

    shape: ClassVar[str] = "box"
    span: float
    rise: float

    @cached_property
    def full(self) -> tuple[float, float]:
        return self.span * self.rise, 2 * (self.span + self.rise)

    def wetted(self, depth: Any) -> tuple[Any, Any]:
        return self.span * depth, self.span + 2 * depth

    def moment(self, depth: float) -> float:
        wet = min(depth, self.rise)
        return self.span * wet * (depth - wet / 2)

    def critical(self, flow: float) -> float:
        return min(math.pow(flow / self.span, 2 / 3) / G ** (1 / 3), self.rise)

    def normal(self, conveyance: float) -> float:
        depth, wide = self.rise, math.pow(conveyance / self.span, 0.6)
        if wide * (1 + 2 * depth / self.span) ** 0.4 >= depth:
            return depth
        for _ in range(4):  # Newton's method, on a function that is nearly straight
            walls = 1 + 2 * depth / self.span
            guess = wide * walls**0.4
            depth += (guess - depth) / (1 - 0.8 * guess / (walls * self.span))
        return depth


Section = Union[Pipe, Box]
