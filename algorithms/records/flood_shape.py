"""The typical flood of a record (Guiscafré and Moniod, sections 3.2 to 3.4). See docs/methods/flood_shape.md."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from ..core.errors import ExutoireError
from ..core.fields import FLOW, Value
from ..core.flags import merged
from ..core.hydrograph import FloodShape, recession_fill
from ..core.progress import SILENT, Progress
from ..core.results import Step
from ..core.text import mark, tr
from ..core.values import positive, within
from ..formats.tables import Series
from . import flags
from .laws.bootstrap import SEED, central
from .outcome import CONFIDENCE_PCT, Outcome, Rows
from .simple_floods import Flood, simple_floods

MOST_FLOODS = 20
_ADVISED_FLOODS = 5
_RESAMPLES = 100
# Disturbances only ever thicken a flood, so the source draws its curve between the middle of the cloud and its
# inner edge. Ours: at the first third.
_DEPTH_IN_CLOUD = 1 / 3


@dataclass(frozen=True)
class TypicalFlood(Outcome):
    """`attributes` are ``rise_h``, ``a_h`` and ``b``, each with ``_lo`` and ``_hi``, and ``n_floods``."""

    shape: FloodShape
    floods: Sequence[Flood]
    peak_m3s: float

    def table(self) -> Rows:
        flood = self.shape.hydrograph(self.peak_m3s)
        return ("t (h)", f"Q ({FLOW})"), zip(flood.times_h.tolist(), flood.flows_m3s.tolist())


def flood_shape(
    record: Series,
    most_floods: int = MOST_FLOODS,
    min_peak_m3s: float | None = None,
    peak_m3s: float = 1,
    progress: Progress = SILENT,
) -> TypicalFlood:
    """Overlay the largest simple floods, and fit a straight rise and the fall (a − t)/(a + b t)."""
    within(most_floods, 1, 200, "most_floods")
    positive(peak_m3s, "peak_m3s")
    if record.step in ("month", "year"):
        raise ExutoireError(tr("The time step of {name} is too long for this. Give a finer record.", name=record.name))
    floods = simple_floods(record, most_floods, min_peak_m3s, progress.part(0, 0.6))
    if not floods:
        raise ExutoireError(
            tr(
                "{name} has no single-peaked flood that is recorded whole. Lower the least peak, or give a longer or "
                "finer record.",
                name=record.name,
            )
        )
    shape = _fitted(floods)
    names = ("rise_h", "a_h", "b")
    attributes: dict[str, Value] = {"n_floods": len(floods), **{name: getattr(shape, name) for name in names}}
    raised = list(record.reading.flags)
    if len(floods) < _ADVISED_FLOODS:
        raised.append(flags.FEW_FLOODS(count=len(floods)))
    else:
        drawn = []
        for place, picks in enumerate(
            np.random.default_rng(SEED).integers(len(floods), size=(_RESAMPLES, len(floods)))
        ):
            progress.at(0.6 + 0.4 * place / _RESAMPLES)
            each = _fitted([floods[pick] for pick in picks])
            drawn.append([getattr(each, name) for name in names])
        for name, (low, high) in zip(names, central(np.array(drawn), CONFIDENCE_PCT).T.tolist()):
            attributes.update({f"{name}_lo": low, f"{name}_hi": high})
    if np.median([((each.hours < 0) & (each.shares > 0.05)).sum() for each in floods]) < 2:
        raised.append(flags.COARSE_FLOODS())
    steps = _steps(shape, peak_m3s)
    return TypicalFlood(attributes, steps, merged(raised), record.name, (record.reading,), shape, floods, peak_m3s)


def _fitted(floods: Sequence[Flood]) -> FloodShape:
    typical_h = float(np.median([each.hours[-1] for each in floods]))
    hours = np.linspace(0, 1.5 * typical_h, 150)
    cloud = np.quantile([np.interp(hours, each.hours, each.shares) for each in floods], _DEPTH_IN_CLOUD, axis=0)
    rise_h = float(np.quantile([each.rise_h for each in floods], _DEPTH_IN_CLOUD))

    def shape(logs: np.ndarray) -> FloodShape:
        return FloodShape(rise_h, typical_h * float(np.exp(logs[0])), float(np.expm1(logs[1])))

    limits = (-2, -0.5), (np.log(1.5), 4)
    return shape(optimize.least_squares(lambda logs: shape(logs).at(rise_h + hours) - cloud, [0, 1.5], bounds=limits).x)


def _steps(shape: FloodShape, peak_m3s: float) -> tuple[Step, ...]:
    triangular_h = 2 * shape.a_h * recession_fill(shape.b)
    formula = "2 × {a} / {b} × (({b} + 1) / {b} × ln({b} + 1) − 1)" if abs(shape.b) > 1e-3 else ""
    volume = 1800 * peak_m3s * (shape.rise_h + triangular_h)
    known = {"Q0": peak_m3s, "Tm": shape.rise_h, "TDT": triangular_h}
    return (
        Step(mark("Rise time"), "Tm", shape.rise_h, "h"),
        Step(mark("Recession time"), "a", shape.a_h, "h"),
        Step(mark("Shape"), "b", shape.b),
        Step(mark("Fall of the triangle of equal volume"), "TDT", triangular_h, "h", formula, a=shape.a_h, b=shape.b),
        Step(mark("Runoff volume"), "V", volume, "m³", "1800 × {Q0} × ({Tm} + {TDT})", **known),
    )
