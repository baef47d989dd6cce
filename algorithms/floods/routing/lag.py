"""A basin's lag, from the centre of its rain to the centre of its flood: by formula, or as observed."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...core.errors import ExutoireError
from ...core.flags import Flag
from ...core.hydrograph import Hydrograph
from ...core.results import Estimate, Step
from ...core.text import Text, mark, tr
from ...rain.storm import Hyetograph
from ..urban.caquot import LEAST_IMPERVIOUS, UrbanBasin
from . import flags
from .muskingum import unfinished


@dataclass(frozen=True)
class ObservedLag(Estimate):
    """The storm and the flood share their origin of time."""

    storm: Hyetograph
    flood: Hydrograph
    base: Hydrograph


def formula_lag(basin: UrbanBasin, storm: Hyetograph, intense_min: float, formula: int, peri_urban: bool) -> Estimate:
    """Formula 0 depends on the storm's most intense minutes; formula 1 on the basin alone."""
    area, length, slope, impervious = basin
    known = {"A": area, "I": 100 * slope, "C": impervious, "L": length}
    steps = []
    if formula:
        value = 0.254 * area**-0.0076 * (100 * slope) ** -0.401 * impervious**-0.512 * length**0.608
        written = "0.254 × {A}^(−0.0076) × {I}^(−0.401) × {C}^(−0.512) × {L}^0.608"
    else:
        minutes = min(intense_min, storm.step_min * storm.depths_mm.size)
        depth = most_intense_mm(storm, minutes)
        known.update(TP=minutes, HP=depth)
        steps.append(Step(Text(mark("Largest depth in {minutes} min"), minutes=minutes), "HP", depth, "mm"))
        factor, power = (0.8 * 5.07, 0.18) if area < 6 else (3.55, 0.27) if area <= 250 else (5.07, 0.18)
        value = factor * area**power * (100 * slope) ** -0.36 * (1 + impervious) ** -1.9
        value *= minutes**0.21 * length**0.15 * depth**-0.07
        written = f"{factor:.4g} × {{A}}^{power}"
        written += " × {I}^(−0.36) × (1 + {C})^(−1.9) × {TP}^0.21 × {L}^0.15 × {HP}^(−0.07)"
    steps.append(Step(mark("Lag, with A in ha, I in % and L in m"), "K", value, "min", written, **known))
    if peri_urban:
        steps.append(Step(mark("Lag, doubled for a peri-urban basin"), "K", 2 * value, "min", "2 × {K}", K=value))
    rural = [flags.LAG_RURAL()] if impervious < LEAST_IMPERVIOUS and not peri_urban else []
    return Estimate({"lag_min": steps[-1].value}, tuple(steps), (flags.LAG_FORMULA(), *rural))


def given_lag(minutes: float) -> Estimate:
    """The user's own."""
    return Estimate({"lag_min": minutes}, (Step(mark("Given lag"), "K", minutes, "min"),), ())


def most_intense_mm(storm: Hyetograph, minutes: float) -> float:
    """The largest depth in any window of this length."""
    edges = np.arange(storm.depths_mm.size + 1) * storm.step_min
    fallen = np.r_[0, storm.depths_mm.cumsum()]
    starts = np.r_[edges, edges - minutes]
    return float((np.interp(starts + minutes, edges, fallen) - np.interp(starts, edges, fallen)).max())


def observed_lag(storm: Hyetograph, flood: Hydrograph, known: tuple[Flag, ...] = ()) -> ObservedLag:
    """Ours: the base flow is the line from the foot of the rise to the last flow."""
    times, flows = flood.times_h, flood.flows_m3s
    top = int(flows.argmax())
    ends = [top - int(flows[top::-1].argmin()), -1]
    base = Hydrograph(times, np.minimum(np.interp(times, times[ends], flows[ends]), flows))
    runoff = np.where(times >= times[ends[0]], flows - base.flows_m3s, 0)
    if not storm.total_mm or not runoff.any():
        raise ExutoireError(tr("The observed event has no rain, or no flood. Give one storm with its whole flood."))
    fine = np.linspace(times[0], times[-1], 20 * times.size)
    flood_at, flood_spread = _moments(60 * fine, np.interp(fine, times, runoff))
    rain_at, rain_spread = _moments(storm.starts_min + storm.step_min / 2, storm.depths_mm)
    lag, spread = flood_at - rain_at, flood_spread - rain_spread - storm.step_min**2 / 12
    if lag <= 0:
        raise ExutoireError(tr("The observed flood comes before its rain. Check the times, and keep one storm alone."))
    steps = [
        Step(mark("Centre of the observed rain"), "tP", rain_at, "min"),
        Step(mark("Centre of the observed runoff"), "tQ", flood_at, "min"),
        Step(mark("Observed lag"), "K", lag, "min", "{tQ} − {tP}", tQ=flood_at, tP=rain_at),
    ]
    if spread > 0:
        label = mark("Reservoirs in series that would match the spread of the flood")
        steps += [
            Step(mark("Variance in time of the runoff, less the rain's"), "s2", spread, "min²"),
            Step(label, "n", lag**2 / spread, "", "{K}^2 / {s2}", K=lag, s2=spread),
        ]
    raised = (*known, *unfinished(flood))
    return ObservedLag({"lag_min": lag}, tuple(steps), raised, storm, flood, Hydrograph(times, flows - runoff))


def _moments(times: np.ndarray, weights: np.ndarray) -> tuple[float, float]:
    mean = float(np.average(times, weights=weights))
    return mean, float(np.average((times - mean) ** 2, weights=weights))
