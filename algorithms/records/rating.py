"""Rating curves Q = a (H − H0)^b, in segments that join. See docs/methods/rating_curve.md."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import optimize, stats

from ..core.errors import ExutoireError
from ..core.fields import FLOW, Value
from ..core.flags import Flag, merged
from ..core.results import Step
from ..core.text import Text, mark, tr
from ..formats.tables import Reading, Series, Table
from ..formats.tables.quantities import choose_column, read_quantity
from ..formats.tables.timeline import find_timeline
from . import flags
from .outcome import CONFIDENCE_PCT, Outcome, Rows, checked_confidence, marked_rows, outlying

MOST_GAUGINGS = 10_000
_FEWEST_STAGES = 4
_USUAL_EXPONENTS = (0.95, 3.5)
_DEPTHS = (1e-3, 3)  # of H0 below a segment's foot, over the gauged range
_TABLE_ROWS = 50


class Gaugings(NamedTuple):
    """Stages in m and flows in m³/s, with the accounts of both columns."""

    stages_m: np.ndarray
    flows_m3s: np.ndarray
    readings: tuple[Reading, ...] = ()


class Segment(NamedTuple):
    """Q = a (H − h0_m)^b, from `from_m` up to the next segment."""

    from_m: float
    a: float
    h0_m: float
    b: float


@dataclass(frozen=True, eq=False)
class RatingCurve:
    """ln Q is a constant, plus b times the rise of ln(H − H0) within each segment. `feet_m` are their lowest stages."""

    feet_m: np.ndarray
    zeros_m: np.ndarray
    coefficients: np.ndarray  # ln Q at the first foot, then each b

    def basis(self, stages_m: np.ndarray) -> np.ndarray:
        """The terms that `coefficients` multiply, a row for each stage."""
        logs = np.log(self._depths(stages_m) / (self.feet_m - self.zeros_m))
        return np.column_stack([np.ones(len(stages_m)), logs])

    def gradient(self, stages_m: np.ndarray) -> np.ndarray:
        """The derivatives of ln Q by each coefficient, then by each H0."""
        by_zero = self.coefficients[1:] * (1 / (self.feet_m - self.zeros_m) - 1 / self._depths(stages_m))
        return np.column_stack([self.basis(stages_m), by_zero])

    def flows(self, stages_m: Sequence[float] | np.ndarray) -> np.ndarray:
        """Flows in m³/s; zero at or below the first H0."""
        stages = np.atleast_1d(np.asarray(stages_m, float))
        return np.where(stages <= self.zeros_m[0], 0, np.exp(self.basis(stages) @ self.coefficients))

    @property
    def segments(self) -> list[Segment]:
        exponents = self.coefficients[1:]
        factors = self.flows(self.feet_m) / (self.feet_m - self.zeros_m) ** exponents
        return [Segment(*row) for row in np.column_stack([self.feet_m, factors, self.zeros_m, exponents]).tolist()]

    def _depths(self, stages_m: np.ndarray) -> np.ndarray:
        inside = np.clip(stages_m[:, None], np.r_[-np.inf, self.feet_m[1:]], np.r_[self.feet_m[1:], np.inf])
        return np.maximum(inside - self.zeros_m, 1e-9)


@dataclass(frozen=True)
class Rating(Outcome):
    """`attributes` are ``n_gaugings`` and ``scatter_pct``. `stages` is the record that the curve is applied to."""

    curve: RatingCurve
    gaugings: Gaugings
    covariance: np.ndarray
    deviation: float  # of the residuals of ln Q
    student: float
    confidence_pct: float
    stages: Series | None = None

    @property
    def flows(self) -> Series:
        """The flows of the record of stages."""
        if self.stages is None:
            raise ExutoireError(tr("There are no stages to turn into flows. Give a record of stages."))
        return replace(self.stages, values=self.curve.flows(self.stages.values), unit=FLOW, kind="flow")

    def bounds(self, stages_m: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Where a new gauging would fall: the scatter, and the doubt on the curve, which grows beyond the gaugings."""
        gradient = self.curve.gradient(stages_m)
        variance = self.deviation**2 + np.maximum((gradient @ self.covariance * gradient).sum(axis=1), 0)
        factor = np.exp(np.minimum(self.student * np.sqrt(variance), np.log(1000)))
        return self.curve.flows(stages_m) / factor, self.curve.flows(stages_m) * factor

    def status(self, stages_m: np.ndarray) -> np.ndarray:
        """``rated``, ``extrapolated`` or ``missing``."""
        beyond = (stages_m < self.gaugings.stages_m[0]) | (stages_m > self.gaugings.stages_m[-1])
        return np.select([np.isnan(stages_m), beyond], ["missing", "extrapolated"], "rated")

    def rating_table(self) -> Rows:
        """The curve at round stages, over the gaugings and the record."""
        low, high = self.span_m()
        step = 10 ** np.floor(np.log10((high - low) / _TABLE_ROWS) + 0.5)
        stages = (np.arange(np.floor(low / step), np.ceil(high / step) + 1) * step).round(9)
        columns = stages, self.curve.flows(stages), *self.bounds(stages), self.status(stages)
        return ("H (m)", f"Q ({FLOW})", "lo", "hi", "status"), zip(*(column.tolist() for column in columns))

    def span_m(self) -> tuple[float, float]:
        """The lowest and the highest of the gauged and the recorded stages."""
        stages = np.r_[self.gaugings.stages_m, self.stages.values if self.stages else []]
        return float(np.nanmin(stages)), float(np.nanmax(stages))

    def table(self) -> Rows:
        if self.stages is None:
            return self.rating_table()
        return marked_rows(self.flows, self.status(self.stages.values), *self.bounds(self.stages.values))


def read_gaugings(table: Table, stage_column: str | None, flow_column: str | None) -> Gaugings:
    """The two columns of a table of gaugings."""
    timeline = find_timeline(table)
    taken = [*(timeline.columns if timeline else []), *filter(None, [flow_column and table.require(flow_column)])]
    stage = choose_column(table, "stage", stage_column, taken)
    flow = choose_column(table, "flow", flow_column, [*taken, stage])
    stages, of_stages = read_quantity(table, stage, "stage", None)
    flows, of_flows = read_quantity(table, flow, "flow", None)
    return Gaugings(stages, flows, (of_stages, of_flows))


def fit_rating(
    given: Gaugings,
    breaks_m: Sequence[float] = (),
    zero_flow_m: float | None = None,
    stages: Series | None = None,
    confidence_pct: float = CONFIDENCE_PCT,
) -> Rating:
    """Least squares on ln Q, since a gauging's error is in proportion to its flow."""
    checked_confidence(confidence_pct)
    usable = np.isfinite(given.stages_m) & (given.flows_m3s > 0)
    order = np.argsort(given.stages_m[usable], kind="stable")
    heights, flows = given.stages_m[usable][order], given.flows_m3s[usable][order]
    _check(heights, breaks_m, zero_flow_m)
    curve = _fitted(heights, np.log(flows), np.r_[heights[0], breaks_m], zero_flow_m)
    if (curve.coefficients[1:] <= 0).any():
        raise ExutoireError(tr("The flow does not rise with the stage in every segment. Check the columns and breaks."))
    residuals = np.log(flows / curve.flows(heights))
    gradient = curve.gradient(heights)
    if zero_flow_m is not None:
        gradient[:, len(curve.coefficients)] = 0
    freedom = len(heights) - gradient.shape[1] + (zero_flow_m is not None)
    deviation = float(np.sqrt(residuals @ residuals / freedom))
    inverse = np.linalg.pinv(gradient)
    readings = (*given.readings, *([stages.reading] if stages else []))
    raised = [*(flag for each in readings for flag in each.flags), *_doubts(curve, heights, residuals, stages)]
    raised += [] if usable.all() else [flags.GAUGINGS_LEFT_OUT(count=int((~usable).sum()))]
    attributes: dict[str, Value] = {"n_gaugings": len(heights), "scatter_pct": 100 * deviation}
    name = stages.name if stages else readings[0].source if readings else tr("Gaugings")
    return Rating(
        *(attributes, tuple(_steps(curve, float(heights[-1]))), merged(raised), name, readings, curve),
        gaugings=Gaugings(heights, flows),
        covariance=deviation**2 * inverse @ inverse.T,
        deviation=deviation,
        student=float(stats.t.ppf(0.5 + confidence_pct / 200, freedom)),
        confidence_pct=confidence_pct,
        stages=stages,
    )


def _check(stages: np.ndarray, breaks_m: Sequence[float], zero_flow_m: float | None) -> None:
    if len(stages) > MOST_GAUGINGS:
        raise ExutoireError(tr("There are more than {most} gaugings. Check the file.", most=MOST_GAUGINGS))
    counts = np.bincount(np.searchsorted(breaks_m, np.unique(stages)), minlength=len(breaks_m) + 1)
    if counts.min() < _FEWEST_STAGES:
        raise ExutoireError(
            tr(
                "Each segment needs gaugings at {fewest} different stages, and segment {number} has {count}. Add "
                "gaugings, or move the breaks, which are in metres.",
                fewest=_FEWEST_STAGES,
                number=int(counts.argmin()) + 1,
                count=int(counts.min()),
            )
        )
    if zero_flow_m is not None and not zero_flow_m < stages[0]:
        raise ExutoireError(
            tr("The stage of zero flow must lie below the lowest gauging, {stage} m. Correct it.", stage=stages[0])
        )


def _fitted(stages: np.ndarray, logs: np.ndarray, feet_m: np.ndarray, zero_flow_m: float | None) -> RatingCurve:
    """For given values of H0 the fit is linear, so only those are searched for, from several starts."""

    def curve_for(log_depths: np.ndarray) -> RatingCurve:
        zeros = feet_m - np.ptp(stages) * np.exp(log_depths)
        zeros[0] = zeros[0] if zero_flow_m is None else zero_flow_m
        curve = RatingCurve(feet_m, zeros, np.empty(0))
        return replace(curve, coefficients=np.linalg.lstsq(curve.basis(stages), logs, rcond=None)[0])

    def residuals(log_depths: np.ndarray) -> np.ndarray:
        curve = curve_for(log_depths)
        return curve.basis(stages) @ curve.coefficients - logs

    starts = [np.full(len(feet_m), np.log(depth)) for depth in (0.02, 0.2, 1.5)]
    if zero_flow_m is not None and len(feet_m) == 1:
        return curve_for(starts[0])
    found = [optimize.least_squares(residuals, start, bounds=tuple(np.log(_DEPTHS))) for start in starts]
    return curve_for(min(found, key=lambda each: each.cost).x)


def _steps(curve: RatingCurve, highest_m: float) -> Iterator[Step]:
    for number, (each, top) in enumerate(zip(curve.segments, [*curve.feet_m[1:].tolist(), highest_m]), 1):
        label = Text(mark("Flow at the top of segment {number}"), number=number)
        known = {"a": each.a, "H": top, "H0": each.h0_m, "b": each.b}
        yield Step(label, "Q", float(curve.flows([top])[0]), FLOW, "{a} × ({H} − {H0})^{b}", **known)


def _doubts(curve: RatingCurve, gauged: np.ndarray, residuals: np.ndarray, stages: Series | None) -> Iterator[Flag]:
    for each in curve.segments:
        if not _USUAL_EXPONENTS[0] <= each.b <= _USUAL_EXPONENTS[1]:
            yield flags.RATING_EXPONENT(exponent=each.b)
    # Durbin and Watson's ratio is near 2, within 2/√n, when neighbouring gaugings err independently.
    if residuals.std() > 0.01 and (np.diff(residuals) ** 2).sum() / (residuals**2).sum() < 2 - 5 / len(gauged) ** 0.5:
        yield flags.RATING_MISFIT()
    if (far := outlying(residuals, 0.1)).any():
        yield flags.RATING_OUTLIERS(count=int(far.sum()), stage=gauged[np.abs(residuals).argmax()])
    if stages is not None and (count := int(((stages.values < gauged[0]) | (stages.values > gauged[-1])).sum())):
        yield flags.RATING_EXTRAPOLATED(count=count, low=gauged[0], high=gauged[-1])
