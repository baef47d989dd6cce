"""Linear reservoirs, in series or in parallel: from net rain to a hydrograph."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

from ...core.errors import ExutoireError
from ...core.flags import Flag, merged
from ...core.hydrograph import Hydrograph
from ...core.results import Estimate, Step
from ...core.text import Text, mark, tr
from ...core.values import positive, within
from ...rain.design.desbordes import DesignStorm
from ...rain.design.losses import NetRain
from ..rational import MOST_KM2
from . import flags
from .muskingum import check_size, settled

MOST_RESERVOIRS = 20
_STEPS_PER_LAG = 5
_LAGS_TO_EMPTY = 12


@dataclass(frozen=True)
class Reservoirs:
    """They are in parallel if each has a share of the rain, and in series if not."""

    lags_min: tuple[float, ...]
    shares_pct: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        within(len(self.lags_min), 1, MOST_RESERVOIRS, tr("The number of reservoirs"))
        for lag in self.lags_min:
            within(positive(lag, tr("A lag (min)")), 0.01, 100_000, tr("A lag (min)"))
        shares = self.shares_pct
        if shares and (len(shares) != len(self.lags_min) or min(shares) <= 0 or abs(sum(shares) - 100) > 1):
            raise ExutoireError(tr("Give one share of the rain for each lag, in per cent, so that they sum to 100."))

    @property
    def lag_min(self) -> float:
        """From the centre of the rain to the centre of the flood."""
        return float(np.average(self.lags_min, weights=self.shares_pct)) if self.shares_pct else sum(self.lags_min)


@dataclass(frozen=True)
class ReservoirFlood(Estimate):
    """`outflows` are those of each reservoir; `inflows_m3s` hold over the steps that end at the same times."""

    design: DesignStorm | None
    rain: NetRain
    lag: Estimate | None
    reservoirs: Reservoirs
    inflows_m3s: np.ndarray
    outflows: tuple[Hydrograph, ...]
    hydrograph: Hydrograph


def reservoir_flood(
    area_km2: float,
    rain: NetRain,
    reservoirs: Reservoirs,
    lag: Estimate | None = None,
    design: DesignStorm | None = None,
) -> ReservoirFlood:
    """Q' = e Q + (1 − e) inflow, with e = exp(−Δt/K). `lag` and `design` are where the lags and the storm came from."""
    lags, shares = reservoirs.lags_min, reservoirs.shares_pct
    parts = math.ceil(rain.storm.step_min * _STEPS_PER_LAG / min(lags) - 1e-9) or 1
    step = rain.storm.step_min / parts
    tail = math.ceil(_LAGS_TO_EMPTY * (max(lags) if shares else sum(lags)) / step)
    check_size(parts * rain.storm.depths_mm.size + tail)
    rates = np.repeat(rain.storm.depths_mm, parts) * area_km2 / (0.06 * rain.storm.step_min)
    inflows = np.r_[0, rates, np.zeros(tail)]
    outflows = _in_parallel(inflows, lags, shares, step) if shares else _in_series(inflows, lags, step)
    flows = settled(np.sum(outflows, axis=0) if shares else outflows[-1], 0, rates.size + 1)
    times = np.arange(flows.size) * step / 60
    flood = Hydrograph(times, flows)

    net, steps = rain.storm.total_mm, []
    for each in dict.fromkeys(lags):
        label = Text(mark("Share of the flow kept at each step, for a lag of {minutes} min"), minutes=each)
        steps.append(Step(label, "e", math.exp(-step / each), "", "exp(−{Δt} / {K})", Δt=step, K=each))
    steps.append(Step(mark("Runoff volume"), "V", 1000 * net * area_km2, "m³", "1000 × {Hn} × {S}", Hn=net, S=area_km2))
    if len(lags) == 1 and (top := int(flows.argmax())):
        known = {"e": steps[0].value, "Q": flows[top - 1], "Qe": inflows[top]}
        steps.append(Step(mark("Peak outflow"), "Qp", flows[top], "m³/s", "{e} × {Q} + (1 − {e}) × {Qe}", **known))
    raised: list[Flag] = [flag for each in (design, rain, lag) if each is not None for flag in each.flags]
    if parts > 1:
        raised.append(flags.STEP_SUBDIVIDED(minutes=step))
    if area_km2 > MOST_KM2:
        raised.append(flags.RESERVOIR_RANGE(area_km2=area_km2))
    attributes = {
        "q_out_m3s": flood.peak_m3s,
        "t_out_h": flood.peak_time_h if net else None,
        "v_out_m3": flood.volume_m3,
        "lag_min": reservoirs.lag_min,
    }
    own = tuple(Hydrograph(times, each[: times.size]) for each in outflows)
    return ReservoirFlood(
        attributes, tuple(steps), merged(raised), design, rain, lag, reservoirs, inflows[: times.size], own, flood
    )


def _drain(inflows: np.ndarray, lag_min: float, step_min: float) -> np.ndarray:
    kept = math.exp(-step_min / lag_min)
    return np.asarray(lfilter([1 - kept], [1, -kept], inflows))


def _in_parallel(
    inflows: np.ndarray, lags_min: Sequence[float], shares: Sequence[float], step_min: float
) -> list[np.ndarray]:
    return [_drain(inflows * share / sum(shares), lag, step_min) for lag, share in zip(lags_min, shares)]


def _in_series(inflows: np.ndarray, lags_min: Sequence[float], step_min: float) -> list[np.ndarray]:
    """Each receives the mean outflow of the one above over the step: its last flow would come half a step early."""
    outflows = []
    for lag in lags_min:
        outflows.append(_drain(inflows, lag, step_min))
        inflows = (inflows - lag * np.diff(outflows[-1], prepend=0) / step_min).clip(0)
    return outflows
