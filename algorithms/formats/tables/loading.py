"""From a file to a table."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path
from typing import Union

import numpy as np

from ...core.errors import ExutoireError
from ...core.files import PathLike
from ...core.progress import SILENT, Progress
from ...core.text import fold, tr
from . import source
from .cells import is_datum, is_missing, unescaped
from .delimited import Row, text_rows
from .flags import TEXT_ROWS
from .header import data_columns, distinct, find_header, is_comment
from .layouts import recognised
from .names import SUMMARY
from .reading import Reading
from .sheets import sheet_rows
from .table import Table, ragged

Source = Union[PathLike, Table]

_HEAD_ROWS = 300
_BLOCK_ROWS = 200  # rows that die young spare the garbage collector a walk through every column
_DECIMALS = {",": ".", ";": ",", "json": ".", "sheet": "."}


def read_table(path: Source, sheet: str | None = None, progress: Progress = SILENT) -> Table:
    """Read text (plain, gzipped or zipped), JSON records, .xlsx or .ods. A `Table` is returned as it is."""
    if isinstance(path, Table):
        return recognised(path)
    file = Path(path)
    data, form = source.content(file, progress)
    rows: Iterable[Row]
    if form == "text":
        reading = Reading(file.name, encoding=source.encoding_of(data, file.name))
        rows, separator = text_rows(data, reading.encoding, file.name, progress)
    else:
        rows, sheet = sheet_rows(data, form, file.name, sheet, progress)
        reading, separator = Reading(file.name, sheet=sheet), "sheet"
    table = recognised(_assembled(rows, reading, separator))
    progress.at(1)
    return table


def _filled(rows: Iterable[Row]) -> Iterator[Row]:
    for line, cells in rows:
        stripped = list(map(str.strip, cells))
        if any(stripped):
            yield line, stripped


def _assembled(rows: Iterable[Row], reading: Reading, separator: str) -> Table:
    remaining = _filled(rows)
    head = list(islice(remaining, _HEAD_ROWS))
    if not head:
        raise ExutoireError(tr("{file} is empty. Choose another file.", file=reading.source))
    cells = [row for _, row in head]
    numeric = data_columns(cells)
    header, titles, start = (cells[0], 0, 1) if separator == "json" else find_header(cells, numeric)
    if separator == " " and header and start < len(cells) and len(header) > len(cells[start]):
        raise ragged(reading.source, head[start][0], len(cells[start]), len(header))
    names = header or [""] * max(len(row) for row in cells[start:] if not is_comment(row))
    columns: list[list[str]] = [[] for _ in names]
    lines: list[int] = []
    notes = 0
    texts: list[Row] = []
    body = chain(head[start:], remaining)
    repeated = cells[: titles + 1] if header else []
    shared: dict[str, str] = {}  # equal cells share one string
    while block := list(islice(body, _BLOCK_ROWS)):
        kept = []
        for line, row in block:
            if row in repeated or (not row[0][:1].isdigit() and _is_note(row, numeric, len(names), separator)):
                notes += 1
                if not (row in repeated or is_comment(row) or fold(row[0]) in SUMMARY):
                    texts.append((line, row))
                continue
            if len(row) != len(names):
                # Blanks between spaces leave no trace, so a short row's cells have no sure column.
                if any(row[len(names) :]) or (separator == " " and len(row) > 1):
                    raise ragged(reading.source, line, len(row), len(names))
                row.extend([""] * (len(names) - len(row)))
            kept.append(row)
            lines.append(line)
        if len(lines) > source.MAX_ROWS or len(lines) * len(names) > source.MAX_CELLS:
            raise source.too_large(reading.source)
        if len(shared) > 20_000:
            shared.clear()
        for column, values in zip(columns, zip(*kept)):
            column.extend(map(shared.setdefault, values, values))
    used = [index for index, name in enumerate(names) if name or any(columns[index])]
    reading = replace(reading, layout="table" if header else "headerless", rows=len(lines))
    if among := [(line, row) for line, row in texts if lines and line < lines[-1]]:
        reading = reading.noting(TEXT_ROWS(count=len(among), text=among[0][1][0][:40], line=str(among[0][0])))
    return Table(
        distinct([unescaped(names[index]) for index in used]),
        tuple(columns[index] for index in used),
        np.array(lines, dtype=np.int64),
        reading.noting(title=titles, note=notes),
        tuple(" ".join(filter(None, row)) for row in cells[:titles]),
        _DECIMALS.get(separator, ""),
    )


def _is_note(row: list[str], numeric: list[int], width: int, separator: str) -> bool:
    """Whether a row is a comment, a total or a line of text across a column of figures."""
    if 0 not in numeric:
        return row[0].startswith("# ") and not any(row[1:])
    if is_comment(row) or fold(row[0]) in SUMMARY:
        return True
    if is_missing(row[0]) or is_datum(row[0]):
        return False
    if separator == " ":
        return row[0][0].isalpha() and len(row) != width
    return (width > 1 or " " in row[0]) and row[0][0].isalpha() and not any(map(is_datum, row[1:]))
