"""A whole work: its barrels, the water below it, and the road that the rest of a flood passes over."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import brentq

from ..core.text import number
from .barrel import TRICKLE_M3S, Barrel, Head

# FHWA's chart in SI, abridged from EPA SWMM's reading of it: Cd by the head in m, and kt by the submergence.
_PAVED = ((0, 0.06, 0.21, 1.22), (1.57, 1.63, 1.67, 1.68))
_GRAVEL = ((0, 0.15, 0.30, 0.46, 0.61, 1.22), (1.38, 1.49, 1.55, 1.60, 1.64, 1.68))
_PAVED_KT = ((0.80, 0.85, 0.90, 0.95, 0.98, 1), (1, 0.98, 0.92, 0.80, 0.60, 0.40))
_GRAVEL_KT = ((0.75, 0.83, 0.89, 0.92, 0.96, 0.98, 1), (1, 0.97, 0.90, 0.80, 0.60, 0.50, 0.24))


def size_text(shape: str, span: float, rise: float) -> str:
    return f"Ø {number(rise, 4)}" if shape == "pipe" else f"{number(span, 4)} × {number(rise, 4)}"


@dataclass(frozen=True)
class Weir:
    """A road with a level crest, `height` above the inlet's invert."""

    height: float
    length: float
    gravel: bool = False

    def coefficients(self, hw_m: float, tail_m: float) -> tuple[float, float]:
        """Cd and kt, for a headwater over the crest. Both levels are above the inlet's invert."""
        head = hw_m - self.height
        free, drowned = (_GRAVEL, _GRAVEL_KT) if self.gravel else (_PAVED, _PAVED_KT)
        return float(np.interp(head, *free)), float(np.interp((tail_m - self.height) / head, *drowned))

    def flow(self, hw_m: float, tail_m: float) -> float:
        if hw_m <= self.height:
            return 0.0
        return math.prod(self.coefficients(hw_m, tail_m)) * self.length * math.pow(hw_m - self.height, 1.5)

    def level(self, flow: float, tail_m: float) -> float:
        """The headwater at which it passes a flow."""
        most = self.height + math.pow(4 * flow / self.length, 2 / 3)  # Cd kt is above 1/4
        return float(brentq(lambda hw_m: self.flow(hw_m, tail_m) - flow, self.height, most))


@dataclass(frozen=True)
class Channel:
    """A trapezoid below the outlet. Its banks run `side` metres out for each metre up."""

    width: float
    side: float
    slope: float
    manning_n: float

    def depth(self, flow: float) -> float:
        """That of uniform flow."""
        wanted = self.manning_n * flow / math.sqrt(self.slope)
        banks = 2 * math.hypot(1, self.side)

        def lacking(depth: float) -> float:
            area = (self.width + self.side * depth) * depth
            return wanted - math.pow(area, 5 / 3) / math.pow(self.width + banks * depth, 2 / 3)

        high = 1.0
        while lacking(high) > 0:
            high *= 4
        return float(brentq(lacking, 0, high, xtol=1e-9))


@dataclass(frozen=True)
class Passage:
    """A flow through a work. `each_m3s` passes through each barrel, and what is left over the road."""

    work: Work
    flow_m3s: float
    tail_m: float
    each_m3s: float
    head: Head

    @property
    def hw_m(self) -> float:
        return self.head.hw_m

    @property
    def hw_d(self) -> float:
        return self.hw_m / self.work.barrel.section.rise

    @property
    def road_m3s(self) -> float:
        return (
            0.0 if self.each_m3s == self.flow_m3s / self.work.count else self.flow_m3s - self.work.count * self.each_m3s
        )

    @cached_property
    def outlet_m(self) -> float:
        """The depth in the barrel, at its outlet."""
        return self.work.barrel.outlet_depth(self.each_m3s, self.tail_m, self.head)

    @property
    def velocity_m_s(self) -> float:
        return self.work.barrel.velocity(self.each_m3s, self.outlet_m) if self.each_m3s >= TRICKLE_M3S else 0.0

    @property
    def regime(self) -> str:
        """``full`` if the barrel is under pressure at either end, else ``submerged`` or ``free`` as its inlet is."""
        if max(self.head.entry_m or 0.0, self.outlet_m) >= self.work.barrel.section.rise:
            return "full"
        return "submerged" if self.hw_d > 1 else "free"


@dataclass(frozen=True)
class Work:
    """Like barrels side by side. `tail` is a depth above the outlet's invert, or the channel that sets it."""

    barrel: Barrel
    count: int = 1
    tail: float | Channel = 0.0
    road: Weir | None = None

    @property
    def area_m2(self) -> float:
        return self.count * self.barrel.section.full[0]

    @property
    def total_m(self) -> float:
        return self.count * self.barrel.length

    @property
    def label(self) -> str:
        """Such as ``2 × Ø 1.2``, or ``3 × 2 × 1.5`` for barrels, span and rise."""
        section = self.barrel.section
        return f"{self.count} × {size_text(section.shape, section.span, section.rise)}"

    def tail_m(self, flow: float) -> float:
        return self.tail.depth(flow) if isinstance(self.tail, Channel) else self.tail

    def through(self, flow: float, tail_m: float | None = None) -> Passage:
        """The whole flow through the barrels, however high the water stands."""
        tail_m = self.tail_m(flow) if tail_m is None else tail_m
        return Passage(self, flow, tail_m, flow / self.count, self.barrel.head(flow / self.count, tail_m))

    def passing(self, flow: float) -> Passage:
        """The flow shared between the barrels and the road, at one headwater."""
        alone, road, barrel = self.through(flow), self.road, self.barrel
        if road is None or alone.hw_m <= road.height or flow < TRICKLE_M3S:
            return alone
        tail_m = alone.tail_m
        below_m = tail_m - barrel.slope * barrel.length

        def surplus(each: float) -> float:
            return self.count * each + road.flow(barrel.head(each, tail_m).hw_m, below_m) - flow

        # kt never reaches 0: a drowned road may take the whole flow at the tailwater's own level.
        each = 0.0 if surplus(0) >= 0 else float(brentq(surplus, 0, alone.each_m3s * (1 + 1e-9), rtol=1e-7))
        head, spilt = barrel.head(each, tail_m), flow - self.count * each
        if spilt <= 1e-6 * flow:
            return alone
        if each and abs(surplus(each)) > 1e-3 * spilt:
            # A barrel's headwater leaps as its outlet takes control. Within that leap, the road sets the level.
            hw_m = road.level(spilt, below_m)
            head = Head(min(head.inlet_m, hw_m), hw_m, None)
        return Passage(self, flow, tail_m, each, head)

    def capacity(self, hw_m: float) -> float:
        """The flow that the barrels pass at a headwater."""
        barrel = self.barrel
        if barrel.head(0, self.tail_m(0)).hw_m >= hw_m:
            return 0.0
        most = barrel.section.full[0] * math.sqrt(20 * hw_m)  # its velocity head alone is higher
        most = self.count * float(brentq(lambda each: barrel.inlet_head(each) - hw_m, 0, most, rtol=1e-6))
        if self.through(most).hw_m <= hw_m * (1 + 1e-5):
            return most
        return float(brentq(lambda flow: self.through(flow).hw_m - hw_m, 0, most, rtol=1e-5))
