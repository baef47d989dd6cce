"""A hyetograph or a hydrograph: values against elapsed time."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np

from ...core.errors import ExutoireError
from ...core.progress import SILENT, Progress
from ...core.text import tr
from .dates import looks_like_date
from .loading import Source, read_table
from .names import bare, quantity
from .quantities import check_kind, choose_column, no_values, read_quantity
from .reading import Reading
from .table import Table
from .timeline import find_timeline, read_times
from .units import INTENSITIES, SECONDS, TARGETS, unit_in, unit_named, words

_TIME_WORDS = {"t", "time", "temps", "duree", "duration", "elapsed", "instant", "minute", "minutes", "heure", "heures"}
_ELAPSED = re.compile(r"(\d+)[:h]([0-5]\d)(?::([0-5]\d))?")


@dataclass(frozen=True, eq=False)
class Curve:
    """Flows in m³/s at `minutes`, or the rain in mm of each step. Dates and clock times count from the first row."""

    name: str
    minutes: np.ndarray
    values: np.ndarray
    unit: str
    reading: Reading

    def __len__(self) -> int:
        return len(self.values)

    @property
    def step_min(self) -> float | None:
        """The time step, if it is constant."""
        steps = np.diff(self.minutes)
        return float(steps.mean()) if np.allclose(steps, steps.mean(), rtol=0.01) else None


def read_curve(
    path: Source,
    kind: str,
    column: str | None = None,
    unit: str | None = None,
    time_unit: str | None = None,
    date_order: str | None = None,
    sheet: str | None = None,
    progress: Progress = SILENT,
) -> Curve:
    """Read a curve of ``rain`` or ``flow``. `time_unit` (``min``, ``h``…) serves if the header has none."""
    check_kind(kind)
    table = read_table(path, sheet, progress)
    if len(table) < 2 or len(table.names) < 2:
        raise ExutoireError(
            tr(
                "{file} is not a curve. Give a column of times and one of values, with two rows or more.",
                file=table.reading.source,
            )
        )
    minutes, taken = _minutes(table, time_unit, date_order)
    wrong = np.isnan(minutes) | (np.diff(minutes, prepend=-np.inf) <= 0)
    if wrong.any():
        problem = tr("Each row needs a time, later than the one before. Correct it.")
        raise table.error(taken[0], int(wrong.argmax()), problem)
    name = choose_column(table, kind, column, taken)
    values, reading = read_quantity(table, name, kind, unit)
    if np.isnan(values).all():
        raise no_values(reading.source)
    if np.isnan(values).any():
        problem = tr("A curve cannot have a missing or negative value. Correct it.")
        raise table.error(name, int(np.isnan(values).argmax()), problem)
    if kind == "rain":
        if reading.unit_from == "assumed" and (bare(name) == "i" or bare(name).startswith("intensit")):
            raise ExutoireError(
                tr(
                    "{file}: “{column}” is an intensity with no unit. Write “(mm/h)” in its header.",
                    file=reading.source,
                    column=name,
                )
            )
        values = _depths(minutes, values, name, reading.unit)
    curve = Curve(name, minutes, values, TARGETS[kind] or reading.unit, reading)
    step_s = round((curve.step_min or 0) * 60)
    reading = replace(reading, values=len(values), step="subdaily" if step_s else "irregular", step_s=step_s)
    return replace(curve, reading=reading)


def _depths(minutes: np.ndarray, values: np.ndarray, name: str, unit: str) -> np.ndarray:
    """Rain per step. Where steps are uneven, an intensity holds over the step that ends at its time."""
    if unit in INTENSITIES:
        steps = np.diff(minutes)
        first = minutes[0] if minutes[0] > 0 and not np.allclose(steps, steps[0], rtol=0.01) else steps[0]
        return values * np.concatenate([[first], steps]) * 60 / INTENSITIES[unit]
    if "cumul" in bare(name) and (np.diff(values) >= 0).all():
        return np.diff(values, prepend=0)
    return values


def _time_unit(name: str) -> str | None:
    unit = unit_in(name) or unit_named(name)
    return unit if unit in SECONDS and (not quantity(name) or words(name)[0] in ("t", "h")) else None


def _minutes(table: Table, time_unit: str | None, order: str | None) -> tuple[np.ndarray, list[str]]:
    """Elapsed minutes, and the columns that gave them."""
    named = [name for name in table.names if _time_unit(name) or _TIME_WORDS.intersection(words(name)[:1])]
    name = (named or table.names)[0]
    timeline = find_timeline(table)
    if timeline and (
        timeline.month or any(looks_like_date(cell) and len(cell) > 5 for cell in table.sample(timeline.date, 1))
    ):
        dates = read_times(table, timeline, order or _same_day(table.cells(timeline.date)))
        return (dates.seconds - dates.seconds[0]) / 60, [*timeline.columns, *named]
    clocks = [_ELAPSED.fullmatch(cell) for cell in table.cells(name)]
    if all(clocks):
        minutes = np.array([int(each[1]) * 60 + int(each[2]) + int(each[3] or 0) / 60 for each in clocks if each])
        minutes += 1440 * np.cumsum(np.diff(minutes, prepend=minutes[0]) < -720)  # past midnight
        return minutes - minutes[0], [name, *named]
    stated, given = _time_unit(name), unit_named(time_unit or "")
    unit = stated or given
    if unit not in SECONDS or (time_unit and given != unit):
        raise ExutoireError(
            tr(
                "{file}: “{column}” may be in minutes or in hours. Write the unit in the header, as in “t (min)”.",
                file=table.reading.source,
                column=name,
            )
        )
    return table.numbers(name) * SECONDS[unit] / 60, [name, *named]


def _same_day(cells: list[str]) -> str | None:
    """Within one day, the order of day and month changes no elapsed time."""
    days = {cell.split(" ")[0] for cell in cells}
    return "dmy" if len(days) == 1 and re.match(r"\d\d?\D(0?\d|1[0-2])\D", cells[0]) else None
