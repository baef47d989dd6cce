"""Hydrographs as one table."""

from __future__ import annotations

import math
from collections.abc import Iterable

from ...core.hydrograph import Hydrograph
from ...core.results import Estimate
from ...study.batch import Outcome
from ...study.study import Study

Rows = tuple[list[str], list[tuple[object, ...]]]


def _rows(curves: Iterable[tuple[str, str, Hydrograph | None]]) -> Rows:
    rows: list[tuple[object, ...]] = []
    for name, method, curve in curves:
        if curve is not None:
            points = zip(curve.times_h.round(6).tolist(), curve.flows_m3s.round(6).tolist())
            rows += [(name, method, *point) for point in dict(points).items()]
    return ["id", "method", "time_h", "flow_m3s"], rows


def method_rows(results: Iterable[tuple[str, str, Estimate]]) -> Rows:
    """The column names and rows, from each basin's name, method and result."""
    return _rows((name, method, getattr(estimate, "hydrograph", None)) for name, method, estimate in results)


def hydrographs_of(study: Study) -> dict[str, Hydrograph]:
    """By method, those that a study has."""
    estimates = {**study.flows.estimates, "composite": study.routed}
    return {key: curve for key, each in estimates.items() if (curve := getattr(each, "hydrograph", None)) is not None}


def hydrograph_rows(outcomes: Iterable[Outcome]) -> Rows:
    """Every hydrograph of some studies. The retained flood has its own where no method gives it alone."""
    studies = (each for each in outcomes if isinstance(each, Study))
    return _rows((each.basin.name, *curve) for each in studies for curve in _with_retained(each).items())


def _with_retained(study: Study) -> dict[str, Hydrograph]:
    own, retained = hydrographs_of(study), study.flows.hydrograph
    is_new = retained is not None and not any(math.isclose(each.peak_m3s, retained.peak_m3s) for each in own.values())
    return {"retained": retained, **own} if retained is not None and is_new else own
