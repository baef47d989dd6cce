"""Lointier's balance of a marsh with one drain to the sea (Brochard and Monfort, 2008)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from ...core.fields import FLOW
from ...core.flags import Flag, merged
from ...core.progress import SILENT, Progress
from ...core.results import Estimate, Step
from ...core.text import mark
from ...core.values import positive, within
from . import flags
from .estuary import Estuary
from .forcing import Forcing
from .storage import Storage

HIGH_FLOW_N, LOW_FLOW_N = 0.019, 0.6
RANGE_KM2 = (1, 15)
_DRY_M = 0.001


@dataclass(frozen=True)
class Drain:
    """A channel of constant rectangular section. No water leaves the marsh below `sill_m`.

    Ours: below `high_flow_m3s`, if it is given, n grows as 1/√Q from `manning_n` to at most `low_flow_n`.
    """

    length_m: float
    width_m: float
    depth_m: float
    manning_n: float = HIGH_FLOW_N
    high_flow_m3s: float | None = None
    low_flow_n: float = LOW_FLOW_N
    sill_m: float | None = None

    def __post_init__(self) -> None:
        for name in ("length_m", "width_m", "depth_m"):
            positive(getattr(self, name), f"drain_{name}")
        within(self.manning_n, 0.005, 2, "manning_n")
        if self.high_flow_m3s is not None:
            positive(self.high_flow_m3s, "high_flow_m3s")
            within(self.low_flow_n, self.manning_n, 2, "low_flow_n")
        if self.sill_m is not None:
            within(self.sill_m, -500, 9000, "sill_m")

    @cached_property
    def steps(self) -> tuple[Step, Step, Step]:
        """The section, the hydraulic radius, and the flow under one metre of head."""
        b, d, n = self.width_m, self.depth_m, self.manning_n
        area, radius = b * d, b * d / (b + 2 * d)
        flow = area * radius ** (2 / 3) / (n * math.sqrt(self.length_m))
        formula, known = "{A} × {Rh}^(2/3) / ({n} × √({L}))", {"A": area, "Rh": radius, "n": n, "L": self.length_m}
        return (
            Step(mark("Section of the drain"), "A", area, "m²", "{b} × {d}", b=b, d=d),
            Step(mark("Hydraulic radius"), "Rh", radius, "m", "{A} / ({b} + 2 × {d})", A=area, b=b, d=d),
            Step(mark("Flow of the drain under one metre of head"), "C", flow, FLOW, formula, **known),
        )

    def flow(self, head_m: float) -> float:
        """Towards the sea, in m³/s, when the marsh is so far above it."""
        flow = self.steps[2].value * math.sqrt(abs(head_m))
        if self.high_flow_m3s is not None and flow < self.high_flow_m3s:
            flow *= max(flow / self.high_flow_m3s, self.manning_n / self.low_flow_n)
        return math.copysign(flow, head_m)


@dataclass(frozen=True, eq=False)
class Marsh(Estimate):
    """The state at `hours` from the start. `drain_m3s`, towards the sea, is the mean of the step that ends then."""

    storage: Storage
    drain: Drain
    forcing: Forcing
    hours: np.ndarray
    level_m: np.ndarray
    volume_m3: np.ndarray
    area_m2: np.ndarray
    drain_m3s: np.ndarray
    estuary: Estuary | None
    outside_m: np.ndarray  # the level at the drain's far end: the estuary's, or the sea's

    @property
    def times(self) -> np.ndarray:
        """Dates if a record gave some, else hours."""
        start = self.forcing.start
        return self.hours if start is None else start + np.round(self.hours * 3600).astype("timedelta64[s]")


class _Half(NamedTuple):
    """The state after half a step, and the volumes that moved. `surplus_m` is what the marsh adds to the estuary."""

    volume: float
    surplus_m: float
    rain: float
    lost: float
    drained: float


class _Stepper:
    """Ours: the implicit midpoint rule, or two implicit half steps where that would overshoot."""

    def __init__(self, storage: Storage, drain: Drain, estuary: Estuary | None, step_s: float) -> None:
        self.storage, self.drain, self.half_s = storage, drain, step_s / 2
        self.sill_m = max(storage.levels_m[0], -math.inf if drain.sill_m is None else drain.sill_m)
        # The share of the surplus that half a step leaves, and the rise for each m³ drained meanwhile.
        self.kept = 1 / (1 + self.half_s / (3600 * estuary.lag_h)) if estuary else 0.0
        self.rise = self.kept / (1e6 * estuary.area_km2) if estuary else 0.0

    def _head(self, volume: float, outside: float) -> float:
        return max(self.storage.level(volume), self.sill_m) - max(outside, self.sill_m)

    def _half(
        self, volume: float, surplus: float, tide: float, inflow: float, rain: float, evaporation: float
    ) -> _Half:
        wetted = self.storage.area(volume) * self.half_s
        supplied = volume + inflow * self.half_s + rain * wetted
        lost = min(evaporation * wetted, supplied)
        closed, outside = supplied - lost, tide + self.kept * surplus

        def excess(trial: float) -> float:
            head = self._head(trial, outside + self.rise * (closed - trial))
            return trial - closed + self.half_s * self.drain.flow(head)

        # The drain moves the volume towards the one that is level with the outside, and never past it.
        level = self.storage.volume(max(outside, self.sill_m))
        at_closed, at_level = excess(closed), excess(level)
        if at_closed * at_level < 0:
            after = brentq(excess, closed, level, xtol=1e-9, rtol=1e-12, disp=False)
        else:
            after = closed if abs(at_closed) <= abs(at_level) else level
        return _Half(after, self.kept * surplus + self.rise * (closed - after), rain * wetted, lost, closed - after)

    def step(self, volume: float, surplus: float, tide: float, last_tide: float, *supplies: float) -> tuple[float, ...]:
        """As `_Half`, for a whole step. `tide` is that of its middle."""
        middle = self._half(volume, surplus, tide, *supplies)
        end, head = 2 * middle.volume - volume, self._head(middle.volume, tide + middle.surplus_m)
        area = self.storage.area(middle.volume)
        gentle = 4 * abs(middle.drained) * (1 + self.rise * area) <= abs(head) * area
        if gentle and end >= 0 and (middle.drained <= 0 or self.storage.level(end) >= self.sill_m):
            return end, 2 * middle.surplus_m - surplus, *(2 * each for each in middle[2:])
        last = self._half(middle.volume, middle.surplus_m, last_tide, *supplies)
        return *last[:2], *(first + second for first, second in zip(middle[2:], last[2:]))


def balance(
    storage: Storage,
    drain: Drain,
    forcing: Forcing,
    first_level_m: float | None = None,
    estuary: Estuary | None = None,
    progress: Progress = SILENT,
) -> Marsh:
    """Run from `first_level_m`; by default from the mean level of the sea, or the sill if that is higher."""
    stepper, sea = _Stepper(storage, drain, estuary, forcing.step_s), forcing.sea_m
    first = max(float(sea.mean()), stepper.sill_m) if first_level_m is None else first_level_m
    state: tuple[float, ...] = storage.volume(within(first, -500, 9000, "first_level_m")), 0, 0, 0, 0
    tide = estuary.tide(sea, forcing.step_s) if estuary else sea
    inputs = np.column_stack([tide[1::2], tide[2::2], forcing.inflow_m3s, forcing.rain_m_s, forcing.evaporation_m_s])
    states = np.tile(np.array(state), (len(inputs) + 1, 1))
    for index, row in enumerate(inputs, 1):
        if index % 500 == 1:
            progress.at(index / len(inputs))
        states[index] = state = stepper.step(*state[:2], *row.tolist())
    volumes, surplus, *_, drained = states.T
    levels, areas = (np.array([of(each) for each in volumes.tolist()]) for of in (storage.level, storage.area))
    hours, dry = np.arange(len(states)) * forcing.step_s / 3600, levels < storage.levels_m[0] + _DRY_M
    steps, values = _totals(states, float(forcing.inflow_m3s.sum() * forcing.step_s), float(hours[-1] / 24))
    values.update(level_min=float(levels.min()), level_mean=float(levels.mean()), level_max=float(levels.max()))
    values["dry_pct"] = 100 * float(dry[1:].mean())
    raised = [flags.UNVALIDATED(), *_flags(storage, values, float(areas.max()) / 1e6, hours[-1] / 24)]
    raised += [flags.ESTUARY()] if estuary else []
    raised += [flag for each in forcing.records for flag in each.reading.flags]
    flows = np.r_[np.nan, drained[1:] / forcing.step_s]
    series = hours, levels, volumes, np.where(volumes > 0, areas, 0), flows
    parts = storage, drain, forcing
    return Marsh(values, (*drain.steps, *steps), merged(raised), *parts, *series, estuary, tide[::2] + surplus)


def _totals(states: np.ndarray, river: float, days: float) -> tuple[list[Step], dict[str, float]]:
    volumes, _, rain, lost, drained = states.T
    terms = (
        (mark("First volume"), "V0", volumes[0]),
        (mark("From the river"), "Vr", river),
        (mark("From the rain"), "Vp", rain.sum()),
        (mark("From the sea"), "Vs", np.maximum(-drained, 0).sum()),
        (mark("To the sea"), "Vd", np.maximum(drained, 0).sum()),
        (mark("Evaporated"), "Ve", lost.sum()),
        (mark("Last volume"), "V1", volumes[-1]),
        (mark("Mean volume"), "V", volumes.mean()),
    )
    steps = [Step(label, symbol, float(value), "m³") for label, symbol, value in terms]
    first, _, fallen, sea, out, evaporated, last, mean = (step.value for step in steps)
    entered = river + fallen + sea
    values = {
        "volume_m3": mean,
        "sea_pct": 100 * sea / (entered or 1),
        "close_pct": round(100 * (first + entered - out - evaporated - last) / (first + entered or 1), 9) + 0.0,
    }
    if out > 1e-9 * (first + entered):
        values["resid_days"] = stay = mean * days / out
        steps.append(Step(mark("Residence time, in days"), "τ", stay, "", "{V} × {T} / {Vd}", V=mean, T=days, Vd=out))
    return steps, values


def _flags(storage: Storage, values: dict[str, float], largest_km2: float, days: float) -> list[Flag]:
    raised = list(storage.flags)
    if not RANGE_KM2[0] <= largest_km2 <= RANGE_KM2[1]:
        raised.append(flags.RANGE(area=largest_km2))
    if values["level_max"] > storage.levels_m[-1] + _DRY_M:
        raised.append(flags.OVERTOPPED(level=values["level_max"], top=storage.levels_m[-1]))
    if values["dry_pct"]:
        raised.append(flags.DRIES(share_pct=values["dry_pct"]))
    if "resid_days" not in values:
        raised.append(flags.NO_OUTFLOW())
    elif values["resid_days"] > days:
        raised.append(flags.SHORT())
    return raised
