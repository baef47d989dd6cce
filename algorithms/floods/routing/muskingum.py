"""Muskingum's routing of a hydrograph along a reach. See docs/methods/muskingum.md for our rules."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter

from ...core.errors import ExutoireError
from ...core.flags import Flag, merged
from ...core.hydrograph import Hydrograph
from ...core.results import Estimate, Step
from ...core.text import mark, tr
from ...core.values import positive, within
from . import flags

MOST_STEPS = 1_000_000
_MOST_EVENED_STEPS = 5000
_TIMES_TO_SETTLE = 12
_USUAL_X = 0.2
_MUCH_FLATTENED = 0.9


class Scheme(NamedTuple):
    """A reach as it is computed: a pure delay, then a part whose three weights are not negative."""

    step_h: float
    delay_h: float
    k_h: float
    x: float

    @property
    def weights(self) -> tuple[float, float, float]:
        """On the new inflow, the old inflow and the old outflow."""
        step, stored, free = self.step_h, 2 * self.k_h * self.x, 2 * self.k_h * (1 - self.x)
        new, old, out = (
            term / (free + step) if term > 1e-12 * step else 0.0 for term in (step - stored, step + stored, free - step)
        )
        return new, old, out


@dataclass(frozen=True)
class Routed(Estimate):
    """`inflow` is on the times of `hydrograph`, the outflow."""

    scheme: Scheme
    inflow: Hydrograph
    hydrograph: Hydrograph


def check_weighting(x: float) -> float:
    """Muskingum's X. The guide's r = 0.8 is 1 − X."""
    if 0.5 < x <= 1:
        raise ExutoireError(
            tr("Muskingum's X cannot exceed 0.5. Is {x} its complement? Give {meant}.", x=x, meant=1 - x)
        )
    return within(x, 0, 0.5, "X")


def weighting(travel: Estimate, given: float | None) -> Step:
    """X as given, or else 0.2.

    Ours: where the depth is known, X rises to the Muskingum–Cunge value, with which the reach spreads
    the flood as its slope allows. Held at 0.2, a long or steep reach would flatten it far too much.
    """
    if given is not None:
        return Step(mark("Muskingum's weighting X"), "X", check_weighting(given))
    depth, slope, length = map(travel.number, ("route_h_m", "route_m_m", "route_km"))
    if depth is None or slope is None or length is None:
        return Step(mark("Muskingum's weighting X, assumed"), "X", _USUAL_X)
    value = max(_USUAL_X, 0.5 - 0.3 * depth / (1000 * slope * length))
    formula = "max(0.2; 0.5 − 0.3 × {h} / (1000 × {I} × {L}))"
    return Step(mark("Muskingum's weighting X"), "X", value, "", formula, h=depth, I=slope, L=length)


def check_size(steps: float) -> None:
    """Refuse a computation whose times are out of all proportion."""
    if steps > MOST_STEPS:
        raise ExutoireError(
            tr("This would take over a million time steps. Check the units of the times, and keep one flood alone.")
        )


def scheme_for(step_h: float, k_h: float, x: float) -> Scheme:
    """A step above 2K(1 − X) is subdivided; for one below 2KX the reach is split.

    Ours: the split keeps the reach's mean delay K and its spread K²(1 − 2X), so that the flood does
    not depend on the step. Equal parts with the same X would flatten it less and less.
    """
    step = step_h / max(math.ceil(step_h / (2 * k_h * (1 - x)) - 1e-9), 1)
    if step >= 2 * k_h * x:
        return Scheme(step, 0.0, k_h, x)
    part = (step + math.sqrt(step**2 + 4 * k_h**2 * (1 - 2 * x))) / 2
    return Scheme(step, k_h - part, part, step / (2 * part))


def route(inflow: Hydrograph, scheme: Scheme, first_m3s: float) -> Hydrograph:
    """The outflow at each step of the scheme. The last inflow is held until the outflow has joined it."""
    start, span = float(inflow.times_h[0]), float(inflow.times_h[-1] - inflow.times_h[0])
    count = (span + scheme.delay_h + _TIMES_TO_SETTLE * scheme.k_h) / scheme.step_h
    check_size(count)
    times = start + np.arange(math.ceil(count) + 3) * scheme.step_h
    flows = np.interp(times - scheme.delay_h, inflow.times_h, inflow.flows_m3s)
    new, old, out = scheme.weights
    later = lfilter([new, old], [1, -out], flows[1:], zi=[old * flows[0] + out * first_m3s])[0]
    outflows = settled(np.r_[first_m3s, later], flows[-1], round(span / scheme.step_h) + 1)
    return Hydrograph(times[: outflows.size], outflows)


def settled(flows: np.ndarray, last_m3s: float, fewest: int) -> np.ndarray:
    """The flows, cut once they stay within a hundred-thousandth of their swing from their last value."""
    gaps = np.abs(flows - last_m3s)
    return flows[: max(int(np.flatnonzero(gaps > 1e-5 * gaps.max()).max(initial=0)) + 2, fewest)]


def unfinished(flood: Hydrograph) -> list[Flag]:
    """A flag if the flood ends above a tenth of its rise."""
    low, last = float(flood.flows_m3s.min()), float(flood.flows_m3s[-1])
    return [flags.FLOOD_UNFINISHED(flow=last)] if last - low > 0.1 * (flood.peak_m3s - low) else []


def muskingum(
    inflow: Hydrograph, travel: Estimate, x: float | None, first_m3s: float | None = None, known: tuple[Flag, ...] = ()
) -> Routed:
    """Route a user's hydrograph. `travel` gives ``travel_h``; the first outflow is by default the first inflow."""
    k_h = positive(travel.number("travel_h"), "K_H")
    gaps = np.diff(inflow.times_h)
    step, raised = float(gaps.mean()), [*known, *travel.flags, *unfinished(inflow)]
    if not np.allclose(gaps, step, rtol=0.01, atol=0):
        span = float(gaps.sum())
        step = span / min(math.ceil(10 * span / gaps.min()), max(_MOST_EVENED_STEPS, gaps.size))
        raised.append(flags.STEP_EVENED(minutes=60 * step))
    weight = weighting(travel, x)
    scheme = scheme_for(step, k_h, weight.value)
    first = float(inflow.flows_m3s[0]) if first_m3s is None else within(first_m3s, 0, 1e6, "FIRST_M3S")
    outflow = route(inflow, scheme, first)
    if scheme.step_h < step:
        raised.append(flags.STEP_SUBDIVIDED(minutes=60 * scheme.step_h))
    if scheme.delay_h:
        raised.append(flags.REACH_SPLIT(hours=scheme.delay_h))
    if x is None and not weight.formula and outflow.peak_m3s < _MUCH_FLATTENED * inflow.peak_m3s:
        raised.append(flags.X_ASSUMED(loss_pct=100 - 100 * outflow.peak_m3s / inflow.peak_m3s))
    volumes = _volumes(inflow, outflow, scheme)
    attributes = {
        **travel.attributes,
        "route_x": weight.value,
        "q_in_m3s": inflow.peak_m3s,
        "q_out_m3s": outflow.peak_m3s,
        "t_out_h": outflow.peak_time_h,
        "v_in_m3": inflow.volume_m3,
        "v_out_m3": volumes[-1].value,
    }
    even = Hydrograph(outflow.times_h, np.interp(outflow.times_h, inflow.times_h, inflow.flows_m3s))
    steps = (*travel.steps, weight, *scheme_steps(scheme, k_h, weight.value), *volumes)
    return Routed(attributes, steps, merged(raised), scheme, even, outflow)


def _volumes(inflow: Hydrograph, outflow: Hydrograph, scheme: Scheme) -> list[Step]:
    """What comes out of the water that entered. The outflow lasts longer than the inflow, and holds other water too."""
    first, last = float(inflow.flows_m3s[0]), float(inflow.flows_m3s[-1])
    _, delay, part, x = scheme
    held = 3600 * (delay * first + part * (x * first + (1 - x) * float(outflow.flows_m3s[0])))
    known = {"Qe": last, "T": float(outflow.times_h[-1] - inflow.times_h[-1]), "K": delay + part}
    later, whole = 3600 * last * (known["T"] - known["K"]), outflow.volume_m3
    label = mark("Volume of the outflow")
    if not held and not later:
        return [Step(label, "V", whole, "m³")]
    after = mark("Last inflow, held for T more hours, less what stays in the reach")
    return [
        Step(mark("Volume under the whole outflow hydrograph"), "Vh", whole, "m³"),
        Step(mark("Water in the reach at the start"), "V0", held, "m³"),
        Step(after, "V1", later, "m³", "3600 × {Qe} × ({T} − {K})", **known),
        Step(label, "V", whole - held - later, "m³", "{Vh} − {V0} − {V1}", Vh=whole, V0=held, V1=later),
    ]


def given_travel(k_h: float) -> Estimate:
    """The user's own K."""
    return Estimate({"travel_h": k_h}, (Step(mark("Travel time K"), "K", k_h, "h"),), ())


def scheme_steps(scheme: Scheme, k_h: float, x: float) -> list[Step]:
    """The working of the weights, for a reach's own K and X."""
    step, delay, part, part_x = scheme
    steps = [Step(mark("Time step"), "Δt", step, "h")]
    new, old, out = scheme.weights
    known = {"Δt": step, "K": k_h, "X": x, "K′": part, "D": 2 * k_h * (1 - x) + step}
    if delay:
        shorter = "({Δt} + √({Δt}^2 + 4 × {K}^2 × (1 − 2 × {X}))) / 2"
        steps += [
            Step(mark("Travel time of the routed part"), "K′", part, "h", shorter, **known),
            Step(mark("Weighting of the routed part"), "X′", part_x, "", "{Δt} / (2 × {K′})", **known),
            Step(mark("Pure delay"), "d", delay, "h", "{K} − {K′}", **known),
        ]
        formulas = "", "{Δt} / {K′}", "1 − {Δt} / {K′}"
    else:
        steps.append(Step(mark("Divisor of the weights"), "D", known["D"], "h", "2 × {K} × (1 − {X}) + {Δt}", **known))
        formulas = (
            "({Δt} − 2 × {K} × {X}) / {D}",
            "({Δt} + 2 × {K} × {X}) / {D}",
            "(2 × {K} × (1 − {X}) − {Δt}) / {D}",
        )
    return [
        *steps,
        Step(mark("Weight of the new inflow"), "C1", new, "", formulas[0], **known),
        Step(mark("Weight of the old inflow"), "C2", old, "", formulas[1], **known),
        Step(mark("Weight of the old outflow"), "C3", out, "", formulas[2], **known),
    ]
