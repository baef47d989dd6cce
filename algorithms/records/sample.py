"""The sample of a frequency analysis: a file of annual values, or the maxima of a continuous record."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..core.errors import ExutoireError
from ..core.progress import SILENT, Progress
from ..core.text import tr
from ..formats.tables import Reading, Table, Values, read_series, read_table, read_values
from ..formats.tables.codes import negative_gaps
from ..formats.tables.flags import UNIT_ASSUMED
from ..formats.tables.grids import unfolded
from ..formats.tables.loading import Source
from ..formats.tables.names import quantity
from ..formats.tables.timeline import find_timeline
from ..formats.tables.units import FACTORS
from . import flags
from .maxima import yearly_maxima

_RECORD_VALUES_A_YEAR = 8


def read_sample(
    path: Source,
    column: str | None = None,
    station: str | None = None,
    sheet: str | None = None,
    date_order: str | None = None,
    start_month: int | None = None,
    progress: Progress = SILENT,
) -> Values:
    """Values in the file's own unit."""
    table = read_table(path, sheet, progress.part(0, 0.7), station=station)
    if not (column and table.find(column)):  # one column of a grid is a sample of its own
        table = unfolded(table)
    sample = read_values(table, column, station=station)
    if _is_record(table, sample):
        return _maxima(table, column, station, date_order, start_month, progress.part(0.7, 1))
    years = list(filter(None, sample.years))
    if years and len(years) > 1.25 * (span := max(years) - min(years) + 2):
        sample = replace(sample, reading=sample.reading.noting(flags.SEVERAL_A_YEAR(count=len(years), years=span - 1)))
    return _without_negatives(sample)


def sample_of(values: Sequence[float] | np.ndarray, unit: str = "") -> Values:
    """Numbers that are already at hand; None and NaN are missing."""
    try:
        numbers = np.array(values, float).ravel()
    except (TypeError, ValueError) as error:
        raise ExutoireError(tr("The values must be numbers, or the name of a file. Correct them.")) from error
    numbers = numbers[np.isfinite(numbers)]
    name = tr("Values")
    return Values(name, numbers, ("",) * len(numbers), unit, Reading(name, column=name, unit=unit, values=len(numbers)))


def as_flows(sample: Values) -> tuple[float, Reading]:
    """The factor that turns the sample into m³/s, and its account with a warning if that unit is assumed."""
    if sample.unit in FACTORS["flow"]:
        return FACTORS["flow"][sample.unit], sample.reading
    if sample.unit or quantity(sample.reading.column) not in (None, "flow"):
        raise ExutoireError(
            tr(
                "“{column}” does not hold flows, so it takes no area. Leave the area out, or choose another column.",
                column=sample.reading.column,
            )
        )
    return 1.0, sample.reading.noting(UNIT_ASSUMED(column=sample.reading.column, unit="m³/s"))


def _is_record(table: Table, sample: Values) -> bool:
    if find_timeline(table) is None:
        return False
    years = list(filter(None, sample.years))
    if not years:  # two-digit years, or a spreadsheet's numbers
        return len(sample) > 300
    return len(set(sample.labels)) >= _RECORD_VALUES_A_YEAR * len(set(years))


def _maxima(
    table: Table, column: str | None, station: str | None, order: str | None, month: int | None, progress: Progress
) -> Values:
    series = read_series(table, "any", column, station=station, date_order=order, progress=progress)
    maxima = yearly_maxima(series, month)
    raised = [flags.MAXIMA_TAKEN(), *maxima.flags]
    if series.step in ("day", "month") and _is_flow(series.reading):
        raised.append(flags.DAILY_MAXIMA())
    return Values(series.name, maxima.values[:, 0], tuple(maxima.labels), series.unit, series.reading.noting(*raised))


def _is_flow(reading: Reading) -> bool:
    return reading.unit in FACTORS["flow"] or quantity(reading.column) == "flow"


def _without_negatives(sample: Values) -> Values:
    negative = negative_gaps(sample.values, "flow" if _is_flow(sample.reading) else quantity(sample.reading.column))
    if not negative.any():
        return sample
    labels = tuple(label for label, out in zip(sample.labels, negative) if not out)
    reading = sample.reading.noting(flags.NEGATIVE_MAXIMA(count=int(negative.sum())), negative=negative.sum())
    return replace(sample, values=sample.values[~negative], labels=labels, reading=reading)
