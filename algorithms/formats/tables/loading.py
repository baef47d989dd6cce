"""From a file to a table."""

from __future__ import annotations

import io
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple, Union

import numpy as np

from ...core.errors import ExutoireError
from ...core.files import PathLike
from ...core.progress import SILENT, Progress
from ...core.text import fold, tr
from . import source
from .cells import is_datum, is_missing, unescaped
from .dates import YEAR_IN_TEXT
from .delimited import text_rows
from .flags import TEXT_ROWS
from .header import data_columns, distinct, find_header, is_comment
from .layouts import recognised, useful_columns
from .markup import markup_rows
from .names import SUMMARY
from .preamble import Row, is_tagged, is_widths, preamble_length, untagged
from .reading import Reading
from .sheets import sheet_rows
from .stations import Sieve, station_columns
from .table import Table, ragged
from .xls import xls_rows

Source = Union[PathLike, Table]

_HEAD_ROWS = 300
_BLOCK_ROWS = 200  # rows that die young spare the garbage collector a walk through every column
_DECIMALS = {",": ".", ";": ",", "json": ".", "sheet": "."}


def read_table(
    path: Source,
    sheet: str | None = None,
    progress: Progress = SILENT,
    *,
    station: str | None = None,
    kind: str | None = None,
) -> Table:
    """Read text (plain, gzipped or zipped), JSON records, .xls, .xlsx or .ods. A `Table` is returned as it is.

    Given a `station` or a `kind` of quantity, it may leave out rows and columns that do not concern them.
    """
    if isinstance(path, Table):
        return recognised(path)
    name, size = Path(path).name, 0
    limit = source.MAX_SIFTED_BYTES if station or kind else source.MAX_BYTES
    rows: Iterable[Row]
    with source.opened(Path(path), limit) as (file, form), ExitStack() as stack:
        encoding, title, separator = "", "", "sheet"
        if form in ("text", "markup"):
            encoding, size = source.survey(file, name, limit, progress)
        if form == "text":
            stream = stack.enter_context(io.TextIOWrapper(file, encoding, errors="replace", newline=None))
            rows, separator = text_rows(stream, size, name, progress)
        elif form == "markup":
            text = source.whole(file, name, progress).decode(encoding, "replace")
            rows, title = markup_rows(text, name, sheet, progress)
            separator = "sheet" if ":spreadsheet" in text[:2000] else "page"
        elif form == "XLS":
            rows, title = xls_rows(source.whole(file, name, progress), name, sheet, progress)
        else:
            rows, title = sheet_rows(source.whole(file, name, progress), form, name, sheet, progress)
        reading = Reading(name, encoding=encoding, sheet=title)
        head, body = _head(iter(rows), name, separator)
        kept = useful_columns(head.names, kind)
        sieve = Sieve(head.names, station) if station and station_columns(head.names) else None
        if size > source.MAX_BYTES and sieve is None and len(kept) == len(head.names):
            raise source.too_large(name)
        table = _assembled(head, sieve(body) if sieve else body, kept, reading, separator)
    if sieve is not None:
        reading = replace(table.reading, rows=len(table) + sieve.dropped).noting(other_station=sieve.dropped)
        table = replace(table, reading=reading)
    progress.at(1)
    return recognised(table)


class _Head(NamedTuple):
    """What the first rows tell. `names` are blank if there is no header."""

    titles: list[Row]
    header: list[str] | None  # as written
    names: list[str]
    numeric: list[int]


def _filled(rows: Iterable[Row]) -> Iterator[Row]:
    for line, cells in rows:
        stripped = list(map(str.strip, cells))
        if any(stripped):
            yield line, stripped


def _text(row: list[str]) -> str:
    return " ".join(filter(None, row))


def _head(rows: Iterator[Row], name: str, separator: str) -> tuple[_Head, Iterator[Row]]:
    """The head of a table, and the rows below it."""
    first = list(islice(_filled(rows), _HEAD_ROWS))
    if any(is_tagged(row) for _, row in first):
        rows = untagged(chain(first, rows))
        first = list(islice(_filled(rows), _HEAD_ROWS))
    skipped = preamble_length([_text(row) for _, row in first])
    preamble, first = first[:skipped], [each for each in first[skipped:] if not is_widths(each[1])]
    if not first:
        raise ExutoireError(tr("{file} is empty. Choose another file.", file=name))
    cells = [row for _, row in first]
    numeric = data_columns(cells)
    header, titles, start = (cells[0], 0, 1) if separator == "json" else find_header(cells, numeric)
    if separator == " " and header and start < len(cells) and len(header) > len(cells[start]):
        raise ragged(name, first[start][0], len(cells[start]), len(header))
    names = header or [""] * max(len(row) for row in cells[start:] if not is_comment(row))
    head = _Head([*preamble, *first[:titles]], cells[titles] if header else None, names, numeric)
    return head, chain(first[start:], rows)


def _assembled(head: _Head, body: Iterable[Row], kept: list[int], reading: Reading, separator: str) -> Table:
    width = len(head.names)
    columns: dict[int, list[str]] = {index: [] for index in kept}
    lines: list[int] = []
    notes = 0
    headings = [(line, _text(row)) for line, row in head.titles]
    texts: list[Row] = []
    repeated = [*(row for _, row in head.titles), head.header] if head.header else []
    # The title of a yearbook's next page differs only by its year.
    pages = {YEAR_IN_TEXT.sub("…", text) for _, text in headings if head.header and YEAR_IN_TEXT.search(text)}
    shared: dict[str, str] = {}  # equal cells share one string
    remaining = _filled(body)
    while block := list(islice(remaining, _BLOCK_ROWS)):
        data = []
        for line, row in block:
            is_title = row in repeated or (
                pages and (len(row) < width or not row[-1]) and YEAR_IN_TEXT.sub("…", _text(row)) in pages
            )
            if is_title or (not row[0][:1].isdigit() and _is_note(row, head.numeric, width, separator)):
                notes += 1
                if row != head.header and fold(row[0]) not in SUMMARY:
                    headings.append((line, _text(row)))
                    texts += [] if is_title or is_comment(row) else [(line, row)]
                continue
            if len(row) != width:
                # Blanks between spaces leave no trace, so a short row's cells have no sure column.
                if any(row[width:]) or (separator == " " and len(row) > 1):
                    raise ragged(reading.source, line, len(row), width)
                row.extend([""] * (width - len(row)))
            data.append(row)
            lines.append(line)
        if len(lines) + notes > source.MAX_ROWS or len(lines) * len(kept) > source.MAX_CELLS:
            raise source.too_large(reading.source)
        if len(shared) > 20_000:
            shared.clear()
        for index, values in zip(range(max(kept) + 1), zip(*data)):
            if index in columns:
                columns[index].extend(map(shared.setdefault, values, values))
    used = [index for index in kept if head.names[index] or any(columns[index])]
    reading = replace(reading, layout="table" if head.header else "headerless", rows=len(lines))
    if among := [(line, row) for line, row in texts if lines and line < lines[-1]]:
        reading = reading.noting(TEXT_ROWS(count=len(among), text=among[0][1][0][:40], line=str(among[0][0])))
    return Table(
        distinct([unescaped(head.names[index]) for index in used]),
        tuple(columns[index] for index in used),
        np.array(lines, dtype=np.int64),
        reading.noting(title=len(head.titles), note=notes),
        tuple(text for _, text in headings[: len(head.titles)]),
        _DECIMALS.get(separator, ""),
        tuple(headings),
    )


def _is_note(row: list[str], numeric: list[int], width: int, separator: str) -> bool:
    """Whether a row is a comment, a total or a line of text across a column of figures."""
    if 0 not in numeric:
        return row[0][:2] in ("#", "# ") and not any(row[1:])
    if is_comment(row) or fold(row[0]) in SUMMARY:
        return True
    if is_missing(row[0]) or is_datum(row[0]):
        return False
    if separator == " ":
        return row[0][0].isalpha() and len(row) != width
    return (width > 1 or " " in row[0]) and row[0][0].isalpha() and not any(map(is_datum, row[1:]))
