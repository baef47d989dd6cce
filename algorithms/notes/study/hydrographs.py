"""Hydrographs as one table."""

from __future__ import annotations

from collections.abc import Iterable

from ...core.results import Estimate
from ...study.batch import Outcome
from ...study.study import Study

Rows = tuple[list[str], list[tuple[object, ...]]]


def method_rows(results: Iterable[tuple[str, str, Estimate]]) -> Rows:
    """The column names and rows, from each basin's name, method and result."""
    rows: list[tuple[object, ...]] = []
    for name, method, estimate in results:
        if (curve := getattr(estimate, "hydrograph", None)) is not None:
            points = zip(curve.times_h.round(6).tolist(), curve.flows_m3s.round(6).tolist())
            rows += [(name, method, *point) for point in dict(points).items()]
    return ["id", "method", "time_h", "flow_m3s"], rows


def hydrograph_rows(outcomes: Iterable[Outcome]) -> Rows:
    """Every hydrograph of some studies."""
    studies = (each for each in outcomes if isinstance(each, Study))
    return method_rows(
        (each.basin.name, method, estimate)
        for each in studies
        for method, estimate in {**each.flows.estimates, "composite": each.routed}.items()
        if estimate is not None
    )
