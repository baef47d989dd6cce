"""Hydrographs at a constant step, to paste into HEC-RAS's flow hydrograph table. See docs/notes.md."""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...core.errors import ExutoireError
from ...core.files import PathLike, write_text
from ...core.hydrograph import Hydrograph
from ...core.text import tr
from ...formats.tables import write_table
from ...study.composite.flood import Composite
from ...study.study import Study
from .hydrographs import hydrographs_of

STEPS_MIN = (1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30, 60, 120, 180, 240, 360, 480, 720, 1440)  # those of HEC-RAS's list
_FLOODS = ("q10", "q20", "q50", "q100", "qt")
_STEPS_TO_PEAK = 10


class Ordinates(NamedTuple):
    """Columns of flows in m³/s, all at the same step."""

    step_min: int
    columns: list[tuple[str, np.ndarray]]
    left_out: list[str]  # the basins with no hydrograph

    @property
    def length(self) -> int:
        return len(self.columns[0][1])

    @property
    def advice(self) -> str:
        """What to do in HEC-RAS."""
        hours, minutes = divmod(self.step_min, 60)
        interval = f"{minutes} Minute" if minutes else "1 Day" if hours == 24 else f"{hours} Hour"
        text = tr(
            "In HEC-RAS, set “Data time interval” to {interval} and “No. Ordinates” to {count} or more, then paste one "
            "column of flows. The project must be in SI units.",
            interval=interval,
            count=self.length,
        )
        missing = tr("These basins have no hydrograph: {names}.", names=", ".join(self.left_out[:20]))
        return f"{text} {missing}" if self.left_out else text


def ordinates(results: Iterable[object]) -> Ordinates | None:
    """For each `Study` or `Composite`, the retained floods, then the methods' own. None if there is no hydrograph."""
    outcomes = (replace(each.study, routed=each) if isinstance(each, Composite) else each for each in results)
    studies = [(each.basin.name, _curves(each)) for each in outcomes if isinstance(each, Study)]
    curves = [
        (f"{key}_{name}" if len(studies) > 1 else key, curve) for name, own in studies for key, curve in own.items()
    ]
    if not curves:
        return None
    rise_min = 60 * min(curve.peak_time_h - curve.times_h[0] for _, curve in curves)
    step_min = max((each for each in STEPS_MIN if each <= rise_min / _STEPS_TO_PEAK), default=1)
    step_h = step_min / 60
    count = math.ceil(max(curve.times_h[-1] for _, curve in curves) / step_h) + 2
    # Each curve is delayed by less than a step, so that its peak is an ordinate.
    columns = [
        (key, np.interp(np.arange(count) * step_h - (-each.peak_time_h) % step_h, each.times_h, each.flows_m3s))
        for key, each in curves
    ]
    return Ordinates(step_min, columns, [name for name, own in studies if not own])


def _curves(study: Study) -> dict[str, Hydrograph]:
    """The retained floods take the study's shape, or else that of the hydrograph whose peak is nearest (ours)."""
    drawn = {key: curve for key, curve in hydrographs_of(study).items() if curve.peak_m3s > 0}
    values = study.attributes
    if (peak := values.get("q10_rat")) and (minutes := values.get("tc_min")):
        drawn["rational"] = Hydrograph(np.arange(3) * float(minutes) / 60, np.array([0, peak, 0], dtype=float))
    peaks = {key: float(peak) for key in _FLOODS if (peak := values.get(key))}
    rare = getattr(study.routed, "rare_hydrograph", None)
    own = drawn if rare is None else {**drawn, "composite_t": rare}
    if not drawn or "q10" not in peaks:
        return own
    shape = study.flows.hydrograph or min(
        drawn.values(), key=lambda curve: abs(math.log(curve.peak_m3s / peaks["q10"]))
    )
    scaled = {key: Hydrograph(shape.times_h, shape.flows_m3s * peak / shape.peak_m3s) for key, peak in peaks.items()}
    return {**scaled, **own}


def no_hydrograph() -> str:
    """Why there is no table."""
    return tr(
        "There is no hydrograph for HEC-RAS: no method that draws one applies to this basin. For a large basin, use "
        "“{tool}”.",
        tool=tr("Flood by sub-basins and routing"),
    )


def write_ordinates(table: Ordinates, path: PathLike) -> None:
    """A CSV has commas and decimal points in every language, as HEC-RAS's own files."""
    names = ["time_h", *(name for name, _ in table.columns)]
    times = np.arange(table.length) * table.step_min / 60
    rows = np.column_stack([times, *(flows for _, flows in table.columns)]).round(4).tolist()
    if Path(path).suffix.lower() != ".csv":
        write_table(path, names, rows)
        return
    text = io.StringIO()
    csv.writer(text).writerows([names, *([f"{value:.4f}" for value in row] for row in rows)])
    write_text(path, "\ufeff" * (not all(name.isascii() for name in names)) + text.getvalue())


def write_hec_ras(results: Iterable[object], path: PathLike) -> str:
    """Write the table, and return what to do with it in HEC-RAS."""
    if (table := ordinates(results)) is None:
        raise ExutoireError(no_hydrograph())
    write_ordinates(table, path)
    return table.advice
