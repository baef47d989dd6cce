"""The tables of a web page or of an Excel 2003 XML file, which agencies' sites send under the name .xls."""

from __future__ import annotations

from html.parser import HTMLParser

from ...core.progress import Progress
from .preamble import Row
from .sheets import chosen_sheet
from .source import not_a_table

_MOST_COLUMNS = 1000
_BLOCK = 500_000


class _Tables(HTMLParser):
    """A merged cell holds its text in its first place, as in a workbook."""

    def __init__(self) -> None:
        super().__init__()
        self.tables: dict[str, list[Row]] = {}
        self._open: list[list[Row]] = []
        self._title = ""
        self._cell: int | None = None  # the place of the cell being read
        self._spans: dict[int, int] = {}  # the last row that a cell from above covers, by column

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag, given = tag.rpartition(":")[2], {key.rpartition(":")[2]: value or "" for key, value in attrs}
        if tag == "worksheet":
            self._title = given.get("name", "")
        elif tag == "table":
            self._open.append(self.tables.setdefault(self._title or str(len(self.tables) + 1), []))
            self._cell, self._spans = None, {}
        elif tag in ("tr", "row") and self._open:
            self._open[-1].append((len(self._open[-1]) + 1, []))
            self._cell = None
        elif tag in ("td", "th", "cell") and self._open and self._open[-1]:
            self._start_cell({key: int(value) for key, value in given.items() if value.isdecimal() and len(value) < 7})
        elif tag == "br":
            self.handle_data(" ")
        elif tag in ("comment", "style", "script"):
            self._cell = None

    def _start_cell(self, given: dict[str, int]) -> None:
        line, cells = self._open[-1][-1]
        place = max(len(cells), given.get("index", 0) - 1)
        while self._spans.get(place, 0) >= line:
            place += 1
        end = min(place + max(given.get("colspan", given.get("mergeacross", 0) + 1), 1), _MOST_COLUMNS)
        cells += [""] * (end - len(cells))
        self._spans.update(dict.fromkeys(range(place, end), line + given.get("rowspan", 1) - 1))
        self._cell = place if place < end else None

    def handle_endtag(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if tag in ("td", "th", "cell", "tr", "row", "table"):
            self._cell = None
        if tag == "table" and self._open:
            self._open.pop()

    def handle_data(self, data: str) -> None:
        if self._cell is not None:
            self._open[-1][-1][1][self._cell] += data


def markup_rows(text: str, name: str, sheet: str | None, progress: Progress) -> tuple[list[Row], str]:
    """The rows of a table, and its name or rank."""
    parser = _Tables()
    try:
        for start in range(0, len(text), _BLOCK):
            progress.at(start / len(text))
            parser.feed(text[start : start + _BLOCK])
    except (AssertionError, NotImplementedError) as error:  # how Python's parser refuses a bad declaration
        raise not_a_table(name) from error
    if not parser.tables:
        raise not_a_table(name)
    return chosen_sheet({title: rows.copy for title, rows in parser.tables.items()}, name, sheet)
