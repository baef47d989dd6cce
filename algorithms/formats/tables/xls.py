"""The cells of Excel 5 to 2003 workbooks ([MS-XLS]).

GDAL's own driver is optional, and does not read the results of formulas.
"""

from __future__ import annotations

import datetime
import re
import struct
from collections.abc import Iterator
from functools import partial

from ...core.errors import ExutoireError
from ...core.progress import Progress
from ...core.text import tr
from . import compound
from .cells import as_text
from .preamble import Row
from .sheets import chosen_sheet
from .source import not_a_table

BOF, EOF, CONTINUE, FILEPASS, CODEPAGE, DATE1904 = 0x809, 0x0A, 0x3C, 0x2F, 0x42, 0x22
SHEET, SST, FORMAT, XF = 0x85, 0xFC, 0x41E, 0xE0
NUMBER, RK, MULRK, LABEL, RSTRING, LABELSST, BOOLERR, FORMULA, STRING = (
    0x203,
    0x27E,
    0xBD,
    0x204,
    0xD6,
    0xFD,
    0x205,
    6,
    0x207,
)
_DATE_FORMATS = {*range(14, 23), *range(27, 37), 45, 47, *range(50, 59)}  # those that Excel has built in
_ELAPSED_FORMAT = 46
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?!h+\]|m+\])[^\]]*\]|general|standard')


def xls_rows(data: bytes, name: str, sheet: str | None, progress: Progress) -> tuple[list[Row], str]:
    """The rows of a sheet, and its name."""
    try:
        content = compound.stream(data, "Workbook", "Book")
        if content is None:
            raise _protected(name) if compound.stream(data, "EncryptionInfo") else not_a_table(name)
        book = _Book(content, name)
        return chosen_sheet({title: partial(book.rows, at, progress) for title, at in book.sheets.items()}, name, sheet)
    except ExutoireError:
        raise
    except (ValueError, LookupError, struct.error) as error:
        raise not_a_table(name) from error


def _protected(name: str) -> ExutoireError:
    return ExutoireError(tr("{file} is protected by a password. Save a copy without it.", file=name))


def _records(data: bytes, at: int) -> Iterator[tuple[int, list[bytes]]]:
    """The records from a BOF to its EOF, each with those that continue it, less those of embedded charts."""
    depth = 0
    while True:
        (kind,) = struct.unpack_from("<H", data, at)
        parts: list[bytes] = []
        while not parts or data[at : at + 2] == CONTINUE.to_bytes(2, "little"):
            (size,) = struct.unpack_from("<H", data, at + 2)
            parts.append(data[at + 4 : at + 4 + size])
            at += 4 + size
        depth += (kind == BOF) - (kind == EOF)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, parts


class _Cursor:
    """Reads on through a record and those that continue it."""

    def __init__(self, parts: list[bytes], at: int) -> None:
        self._parts, self._part, self._at = parts, 0, at

    def take(self, size: int) -> bytes:
        taken = b""
        while len(taken) < size:
            if self._at >= len(self._parts[self._part]):
                self._part, self._at = self._part + 1, 0
            more = self._parts[self._part][self._at : self._at + size - len(taken)]
            taken, self._at = taken + more, self._at + len(more)
        return taken

    def number(self, size: int) -> int:
        return int.from_bytes(self.take(size), "little")

    def unicode(self, length: int) -> str:
        """Where a text runs into the next record, it says again whether its letters take one byte or two."""
        options = self.number(1)
        trailer = (4 * self.number(2) if options & 8 else 0) + (self.number(4) if options & 4 else 0)
        units = b""
        while len(units) < 2 * length:
            if self._at >= len(self._parts[self._part]):
                options = self.number(1)
            width = 2 if options & 1 else 1
            room = max((len(self._parts[self._part]) - self._at) // width, 1)
            letters = self.take(min(length - len(units) // 2, room) * width)
            units += letters if width == 2 else letters.decode("latin-1").encode("utf-16-le")
        self.take(trailer)
        return units.decode("utf-16-le", "replace")


class _Book:
    """What a workbook's sheets share. `sheets` gives where each one starts."""

    def __init__(self, data: bytes, name: str) -> None:
        self._data, self._is_unicode, self._encoding = data, data[4:6] == b"\x00\x06", "cp1252"
        self._epoch = datetime.datetime(1899, 12, 30)
        self._strings: list[str] = []
        self.sheets: dict[str, int] = {}
        formats: dict[int, str] = {}
        styles: list[int] = []
        for kind, parts in _records(data, 0):
            head = int.from_bytes(parts[0][:2], "little")
            if kind == FILEPASS:
                raise _protected(name)
            if kind == CODEPAGE:
                self._encoding = {10000: "mac_roman", 32768: "mac_roman", 32769: "cp1252", 367: "cp1252"}.get(
                    head, f"cp{head}"
                )
            elif kind == DATE1904 and head:
                self._epoch = datetime.datetime(1904, 1, 1)
            elif kind == SHEET and parts[0][5] == 0:
                self.sheets[self._text(_Cursor(parts, 6), 1)] = struct.unpack_from("<I", parts[0])[0]
            elif kind == FORMAT:
                formats[head] = _LITERALS.sub("", self._text(_Cursor(parts, 2), 1 + self._is_unicode).lower())
            elif kind == XF:
                styles.append(struct.unpack_from("<H", parts[0], 2)[0])
            elif kind == SST:
                cursor = _Cursor(parts, 4)
                self._strings = [self._text(cursor) for _ in range(cursor.number(4))]
        self._shown = [_shown_as(number, formats.get(number)) for number in styles]

    def _text(self, cursor: _Cursor, count_size: int = 2) -> str:
        length = cursor.number(count_size)
        return cursor.unicode(length) if self._is_unicode else cursor.take(length).decode(self._encoding, "replace")

    def _number(self, value: float, style: int) -> str:
        shown = self._shown[style] if style < len(self._shown) else ""
        if not shown or not 0 <= value < 200_000:
            return as_text(float(f"{value:.15g}"))  # Excel's own precision
        seconds = round(value * 86400)
        if shown == "elapsed" or value < 1 or (shown == "time" and value < 366):
            return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
        is_early = self._epoch.year == 1899 and value < 60  # Excel counts a 29 February 1900
        return str(self._epoch + datetime.timedelta(int(is_early), seconds)).removesuffix(" 00:00:00")

    def _cells(self, at: int) -> Iterator[tuple[int, int, str]]:
        row = column = 0
        for kind, parts in _records(self._data, at):
            record = parts[0]
            if kind == STRING:  # the result of the formula just before
                yield row, column, self._text(_Cursor(parts, 0))
            if kind not in (NUMBER, RK, MULRK, LABEL, RSTRING, LABELSST, BOOLERR, FORMULA):
                continue
            row, column, style = struct.unpack_from("<HHH", record)
            if kind in (RK, MULRK):
                for rank in range((len(record) - 4) // 6):
                    style, packed = struct.unpack_from("<Hi", record, 4 + 6 * rank)
                    yield row, column + rank, self._number(_unpacked(packed), style)
            elif kind == LABELSST:
                yield row, column, self._strings[struct.unpack_from("<I", record, 6)[0]]
            elif kind in (LABEL, RSTRING):
                yield row, column, self._text(_Cursor(parts, 6))
            elif kind == BOOLERR:
                yield row, column, "#N/A" if record[7] else str(record[6])
            elif kind == NUMBER or record[12:14] != b"\xff\xff":
                yield row, column, self._number(struct.unpack_from("<d", record, 6)[0], style)
            else:
                yield row, column, {1: str(record[8]), 2: "#N/A"}.get(record[6], "")

    def rows(self, at: int, progress: Progress) -> list[Row]:
        """The rows of the sheet that starts at a place, all of one width."""
        found: dict[int, dict[int, str]] = {}
        for count, (row, column, text) in enumerate(self._cells(at)):
            if count % 20_000 == 0:
                progress.at(row / 65_536)
            if column > 255:
                raise ValueError("a cell lies beyond the last column")
            found.setdefault(row, {})[column] = text
        width = max((max(cells) + 1 for cells in found.values()), default=0)
        return [(row + 1, [found[row].get(column, "") for column in range(width)]) for row in sorted(found)]


def _shown_as(number: int, pattern: str | None) -> str:
    """Whether a format shows numbers as a ``date``, a ``time`` of day, an ``elapsed`` time, or as they are."""
    if pattern is None:
        is_time = number in (18, 19, 20, 21, 45, 47)
        return "elapsed" if number == _ELAPSED_FORMAT else "time" if is_time else "date" * (number in _DATE_FORMATS)
    if "[" in pattern:
        return "elapsed"
    if re.search("[dy]|mmm", pattern):
        return "date"
    return "time" if re.search("[hs]", pattern) and ":" in pattern else ""


def _unpacked(packed: int) -> float:
    """A number in four bytes: an integer or the top of a double, perhaps in hundredths."""
    value = packed >> 2 if packed & 2 else struct.unpack("<d", struct.pack("<ii", 0, packed & ~3))[0]
    return float(value / 100 if packed & 1 else value)
