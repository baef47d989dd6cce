"""Time series from files."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from ...core.progress import SILENT, Progress
from ...core.text import fold
from .dates import Dates
from .grids import unfolded
from .layouts import one_quantity, one_sensor
from .loading import Source, read_table
from .names import quantity
from .quantities import check_kind, choose_column, fitting_columns, no_column, no_values, read_quantity
from .series import Series, assemble
from .stations import by_station, one_station, station_codes
from .steps import step_of
from .table import Table
from .timeline import Timeline, dated_rows, read_times, require_timeline


def read_series(
    path: Source,
    kind: str,
    column: str | None = None,
    unit: str | None = None,
    station: str | None = None,
    date_order: str | None = None,
    sheet: str | None = None,
    progress: Progress = SILENT,
) -> Series:
    """Read one record of ``flow`` (m³/s), ``rain`` or ``pet`` (mm), ``stage`` (m), ``temperature`` (°C) or ``any``.

    `unit` is that of the file; `station` is a code, a name or a column; `date_order` is ``dmy`` or ``mdy``.
    """
    table, column = _opened(path, kind, column, sheet, station, progress)
    codes = station_codes(table)
    if codes:
        table = one_station(table, codes, station)
    elif station and not column and not any(fold(str(station)) in fold(title) for title in table.titles):
        column = str(station)
    table, column = one_sensor(table, column)
    timeline = require_timeline(table)
    name = choose_column(table, kind, column, timeline.columns)
    title = table.reading.station or (name if column and not quantity(name) else _stem(table))
    series = _series(table, timeline, name, title, kind, unit, date_order, {}, progress.part(0.7, 0.95))
    if series is None:
        raise no_values(table.reading.source)
    progress.at(1)
    return series


def read_several(
    path: Source,
    kind: str,
    column: str | None = None,
    unit: str | None = None,
    date_order: str | None = None,
    sheet: str | None = None,
    progress: Progress = SILENT,
) -> dict[str, Series]:
    """Read every station of a file, keyed on its code or on its column. One with no value is left out."""
    table, column = _opened(path, kind, column, sheet, None, progress)
    timeline = require_timeline(table)
    codes = station_codes(table)
    if codes and len(set(codes)) > 1:
        columns = dict.fromkeys(codes, choose_column(table, kind, column, timeline.columns))
    else:
        names = [table.require(column)] if column else fitting_columns(table, kind, timeline.columns, several=True)
        columns = {codes[0]: names[0]} if codes and len(names) == 1 else {name: name for name in names}
    if not columns:
        raise no_column(table)
    found = {}
    known: dict[int, Dates] = {}
    parts: Iterable[tuple[str, Table]] = ((key, table) for key in columns)
    if codes and list(columns) != list(columns.values()):
        parts = by_station(table, codes)
    for index, (key, rows) in enumerate(parts):
        share = progress.part(0.7, 1).part(index / len(columns), (index + 1) / len(columns))
        share.at(0)
        series = _series(
            rows, timeline, columns[key], key, kind, unit, date_order, known if rows is table else {}, share
        )
        if series is not None:
            found[key] = series
    if not found:
        raise no_values(table.reading.source)
    progress.at(1)
    return found


def _opened(
    path: Source, kind: str, column: str | None, sheet: str | None, station: str | None, progress: Progress
) -> tuple[Table, str | None]:
    check_kind(kind)
    table = read_table(path, sheet, progress.part(0, 0.7), station=station, kind=None if column else kind)
    if not len(table):
        raise no_values(table.reading.source)
    return one_quantity(unfolded(table, column), kind, column)


def _stem(table: Table) -> str:
    source = table.reading.source
    return Path(source.removesuffix(".gz")).stem if table.reading.encoding or table.reading.sheet else source


def _series(
    table: Table,
    timeline: Timeline,
    column: str,
    name: str,
    kind: str,
    unit: str | None,
    order: str | None,
    known: dict[int, Dates],
    progress: Progress,
) -> Series | None:
    """One column's series, or None if it has no value. `known` keeps the dates for the table's other columns."""
    table = dated_rows(table, timeline, column)
    if not len(table):
        return None
    if not known:
        known[0] = read_times(table, timeline, order, progress)
    step, _ = step_of(np.unique(known[0].seconds).astype("datetime64[s]"), known[0].precision)
    series = assemble(name, kind, known[0], *read_quantity(table, column, kind, unit, step))
    return series if series.reading.values else None
