"""One column of numbers, such as annual maxima."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from ...core.progress import SILENT, Progress
from ...core.text import fold
from .cells import is_datum
from .flags import LABELS_REPEATED
from .layouts import one_quantity, one_sensor
from .loading import Source, read_table
from .names import SUMMARY
from .quantities import check_kind, choose_column, no_values, read_quantity
from .reading import Reading
from .stations import one_station, station_codes
from .timeline import find_timeline
from .units import INTENSITIES, TARGETS

_YEAR_AS_NUMBER = re.compile(r"^([12])[\s.,]?(\d{3})(?:[.,]0+)?$")


@dataclass(frozen=True, eq=False)
class Values:
    """The known values of a column, in the file's order. `labels` are their years or dates as written, or blank."""

    name: str
    values: np.ndarray
    labels: tuple[str, ...]
    unit: str
    reading: Reading

    def __len__(self) -> int:
        return len(self.values)

    @property
    def years(self) -> tuple[int | None, ...]:
        """The first four-digit year in each label."""
        found = (re.search(r"(?<!\d)(1[6-9]|2[0-2])\d\d", label) for label in self.labels)
        return tuple(int(year[0]) if year else None for year in found)


def read_values(
    path: Source,
    column: str | None = None,
    kind: str = "any",
    unit: str | None = None,
    station: str | None = None,
    sheet: str | None = None,
    progress: Progress = SILENT,
) -> Values:
    """Read a sample. Missing values are left out and counted; a `kind` other than ``any`` converts the unit."""
    check_kind(kind)
    table, column = one_quantity(read_table(path, sheet, progress, station=station), kind, column)
    if not len(table):
        raise no_values(table.reading.source)
    codes = station_codes(table)
    if codes and (station or len(set(codes)) < len(codes)):
        table = one_station(table, codes, station)
    elif station and not column:
        column = station
    table, column = one_sensor(table, column)
    timeline = find_timeline(table)
    taken = timeline.columns if timeline else []
    name = choose_column(table, kind, column, taken)
    labelling = [each for each in taken if each != name]
    labelling = (
        labelling or [each for each in table.names if each != name and not all(map(is_datum, table.sample(each)))][:1]
    )
    if labelling:
        table = table.where(np.array([fold(cell) not in SUMMARY for cell in table.cells(labelling[0])]), "note")
    values, reading = read_quantity(table, name, kind, unit)
    known = ~np.isnan(values)
    if not known.any():
        raise no_values(reading.source)
    every = ["-".join(filter(None, row)) for row in zip(*map(table.texts, labelling))] or [""] * len(table)
    labels = tuple(
        _YEAR_AS_NUMBER.sub(r"\1\2", label) if timeline else label for label, keep in zip(every, known) if keep
    )
    reading = replace(reading, values=len(labels), missing=int((~known).sum()))
    if timeline:
        repeated = [label for label, count in Counter(labels).items() if label and count > 1]
        reading = reading.noting(*(LABELS_REPEATED(label=label) for label in repeated[:1]))
    as_read = kind == "any" or reading.unit in INTENSITIES
    result = Values(name, values[known], labels, reading.unit if as_read else TARGETS[kind], reading)
    years = list(filter(None, result.years))
    if timeline and years:
        return replace(result, reading=replace(reading, period=(str(min(years)), str(max(years)))))
    return result
