"""The flow through one barrel: inlet control, outlet control by a backwater profile, and the outlet's velocity.

Depths are in metres above the invert. Above the rise, a depth is a pressure head.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .inlets import Inlet
from .sections import G, Section

FREE_UP_TO, SUBMERGED_FROM, TESTED_HW_D, STEEPEST = 3.5, 4.0, 3.0, 0.1
TRICKLE_M3S = 1e-6  # a lesser flow is none
_SHARES = (1 - np.cos(np.linspace(0, math.pi, 61))) / 2  # sixty steps in depth, closer at both ends

Stretch = tuple[Any, Any]  # distances along the barrel, and the depths there


class Head(NamedTuple):
    """The headwater under each control. `outlet_m` is None where the outlet has no hold on a steep barrel."""

    inlet_m: float
    outlet_m: float | None
    entry_m: float | None  # the depth just inside the inlet, if the backwater reaches it

    @property
    def hw_m(self) -> float:
        return max(self.inlet_m, self.outlet_m or 0.0)

    @property
    def control(self) -> str:
        return "inlet" if self.inlet_m >= (self.outlet_m or 0.0) else "outlet"


@dataclass(frozen=True)
class Barrel:
    """A straight barrel. A negative `slope` is adverse."""

    section: Section
    inlet: Inlet
    length: float
    slope: float
    manning_n: float

    def intensity(self, flow: float) -> float:
        """HDS-5's discharge intensity x, in the US units of its constants."""
        return 1.811 * flow / (self.section.full[0] * math.sqrt(self.section.rise))

    @property
    def slope_term(self) -> float:
        """Ks S, with the slope held to the range of the tests (ours)."""
        return self.inlet.ks * min(max(self.slope, 0.0), STEEPEST)

    def velocity(self, flow: float, depth: float) -> float:
        return float(flow / self.section.wetted(min(depth, self.section.rise))[0])

    def energy(self, flow: float, depth: float, loss: float = 0.0) -> float:
        """The specific energy, plus a loss in velocity heads."""
        return depth + (1 + loss) * self.velocity(flow, depth) ** 2 / (2 * G)

    def critical_head(self, flow: float) -> float:
        """The headwater under outlet control, were the depth critical at the inlet."""
        return self.energy(flow, self.section.critical(flow), self.inlet.ke)

    def inlet_head(self, flow: float) -> float:
        """The headwater under inlet control: a cheap lower bound of the true one."""
        if flow < TRICKLE_M3S:
            return 0.0
        inlet, x = self.inlet, self.intensity(flow)
        critical_m = self.energy(flow, self.section.critical(flow))
        if x <= FREE_UP_TO:
            ratio = self._free_ratio(x, critical_m)
        elif x < SUBMERGED_FROM:
            ends = self.transition()
            ratio = ends[0] + (ends[1] - ends[0]) * (x - FREE_UP_TO) / (SUBMERGED_FROM - FREE_UP_TO)
        elif (ratio := self._submerged_ratio(x)) > TESTED_HW_D:  # an orifice, which joins the tested curve (ours)
            ratio = 0.5 + (TESTED_HW_D - 0.5) * inlet.c * x**2 / (TESTED_HW_D - inlet.y - self.slope_term)
        return max(ratio * self.section.rise, critical_m)

    def transition(self) -> tuple[float, float]:
        """HW/D where the free range ends, and where the submerged one starts."""
        flow = FREE_UP_TO / self.intensity(1)
        critical_m = self.energy(flow, self.section.critical(flow))
        return self._free_ratio(FREE_UP_TO, critical_m), self._submerged_ratio(SUBMERGED_FROM)

    def _free_ratio(self, x: float, critical_m: float) -> float:
        ratio = self.inlet.k * math.pow(x, self.inlet.m)
        return ratio + critical_m / self.section.rise + self.slope_term if self.inlet.form == 1 else ratio

    def _submerged_ratio(self, x: float) -> float:
        return self.inlet.c * x**2 + self.inlet.y + self.slope_term

    def head(self, flow: float, tail_m: float) -> Head:
        """The headwater for a flow and a tailwater."""
        if flow < TRICKLE_M3S:
            still_m = max(tail_m - self.slope * self.length, 0.0)
            return Head(0.0, still_m or None, still_m or None)
        inlet_m = self.inlet_head(flow)
        if (entry_m := self.backwater(flow, tail_m)[1]) is not None:
            # Just above the critical depth, the entrance loss falls faster than the energy rises. The floor (ours)
            # keeps a deeper barrel from lowering the headwater.
            return Head(inlet_m, max(self.energy(flow, entry_m, self.inlet.ke), self.critical_head(flow)), entry_m)
        return Head(inlet_m, self._held_head(flow, tail_m, inlet_m), None)

    def _held_head(self, flow: float, tail_m: float, inlet_m: float) -> float | None:
        """The headwater at the last flow whose backwater reached the inlet, if that is above `inlet_m` (ours).

        Without it, the headwater would drop as a rising flow sweeps the backwater out of a steep barrel.
        """
        low, high = 0.0, flow
        for _ in range(14):
            middle = (low + high) / 2
            if self.backwater(middle, tail_m)[1] is not None:
                low = middle
            elif self.critical_head(middle) <= inlet_m:
                return None
            else:
                high = middle
        held_m = self.critical_head(high)
        return held_m if held_m > inlet_m else None

    def friction(self, flow: float, area: Any, perimeter: Any) -> Any:
        """The slope of the energy line, by Manning."""
        return (self.manning_n * flow / area) ** 2 * (perimeter / area) ** (4 / 3)

    def normal(self, flow: float) -> float:
        """The depth of uniform flow; the rise if there is none."""
        if self.slope <= 0:
            return self.section.rise
        return self.section.normal(self.manning_n * flow / math.sqrt(self.slope))

    def backwater(self, flow: float, tail_m: float) -> tuple[list[Stretch], float | None]:
        """The profile up from the outlet, and its depth at the inlet: None if it sinks to the critical depth first."""
        rise, critical = self.section.rise, self.section.critical(flow)
        gain = self.friction(flow, *self.section.full) - self.slope  # of head, per metre of full barrel
        depth, done = max(tail_m, critical), 0.0
        stretches: list[Stretch] = []
        if depth >= rise:
            if (entry := depth + gain * self.length) >= rise:
                return [((0.0, self.length), (depth, entry))], entry
            done = (rise - depth) / gain
            stretches.append(((0.0, done), (depth, rise)))
            depth = rise
        if self.friction(flow, *self.section.wetted(depth)) > self.slope:
            normal = self.normal(flow)
            target = normal if normal > depth - 1e-4 * rise else rise  # a pipe is full above its upper normal depth
        elif depth <= critical:
            return stretches, None
        else:
            target = max(self.normal(flow), critical)
        distances, depths = self._steps(flow, depth, target)
        distances += done
        stretches.append((distances, depths))
        if (left := self.length - distances[-1]) <= 0:
            return stretches, float(np.interp(self.length, distances, depths))
        if target <= critical:
            return stretches, None
        entry = float(target + max(gain, 0.0) * left) if target >= rise else target
        return [*stretches, ((distances[-1], self.length), (target, entry))], entry

    def _steps(self, flow: float, start: float, end: float) -> Stretch:
        """The direct-step method between two depths of a free surface."""
        depths = np.minimum(start + (end - start) * _SHARES, self.section.rise)
        area, perimeter = self.section.wetted(depths)
        energy, friction = depths + flow**2 / (2 * G) / (area * area), self.friction(flow, area, perimeter)
        excess = np.abs(friction[1:] + friction[:-1] - 2 * self.slope) + 1e-15
        distances = np.zeros(depths.size)
        np.add.accumulate(2 * np.abs(energy[1:] - energy[:-1]) / excess, out=distances[1:])
        return distances, depths

    def shooting(self, flow: float) -> Stretch:
        """The supercritical profile of a steep barrel, down from the inlet."""
        critical = self.section.critical(flow)
        return self._steps(flow, critical, min(self.normal(flow), critical))

    def momentum(self, flow: float, depth: float) -> float:
        return flow * self.velocity(flow, depth) / G + self.section.moment(depth)

    def outlet_depth(self, flow: float, tail_m: float, head: Head) -> float:
        """The depth at the outlet, at most the rise. `head` is that of the same flow."""
        critical = self.section.critical(flow)
        if head.entry_m is None and flow >= TRICKLE_M3S:
            depth = float(np.interp(self.length, *self.shooting(flow)))
            if tail_m <= critical or self.momentum(flow, tail_m) <= self.momentum(flow, depth):
                return depth  # no jump in the barrel
        return min(max(tail_m, critical), self.section.rise)

    def surface(self, flow: float, tail_m: float) -> Stretch:
        """Depths all along the barrel, from the inlet. A jump stands where the backwater has the greater momentum."""
        along = np.linspace(0, self.length, 201)
        if flow < TRICKLE_M3S:
            return along, np.maximum(tail_m - self.slope * (self.length - along), 0)
        stretches, entry_m = self.backwater(flow, tail_m)
        depths = np.zeros(along.size) if entry_m is not None else np.interp(along, *self.shooting(flow))
        if stretches:
            distances, known = map(np.concatenate, zip(*stretches))
            backed = np.interp(self.length - along, distances, known)
            holds = [not a or self.momentum(flow, b) > self.momentum(flow, a) for a, b in zip(depths, backed)]
            depths = np.where(np.logical_and.accumulate(holds[::-1])[::-1], backed, depths)
        return along, depths
