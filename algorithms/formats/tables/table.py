"""A table of text cells, which are read as numbers on demand."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import numpy as np

from ...core.errors import ExutoireError
from ...core.text import fold, tr
from .cells import MISSING_CODES, BadCell, as_text, is_missing, marks_shown, parse_numbers, unescaped
from .header import distinct
from .names import bare
from .reading import Reading
from .units import BRACKETS, unit_in


@dataclass(frozen=True, eq=False)
class Table:
    """Named columns. `lines` gives each row's line in the source; `decimal` is the mark that its format suggests.

    `headings` are the rows of text, titles included, with their line. `about` is the quantity that the rows name.
    """

    names: tuple[str, ...]
    columns: tuple[list[str], ...] = field(repr=False)
    lines: np.ndarray = field(repr=False)
    reading: Reading
    titles: tuple[str, ...] = ()
    decimal: str = ""
    headings: tuple[tuple[int, str], ...] = field(default=(), repr=False)
    about: str = ""

    def __len__(self) -> int:
        return len(self.lines)

    def find(self, *aliases: str) -> str | None:
        """The column of the first alias that has one, whatever its case, accents, punctuation or bracketed unit."""
        for alias in aliases:
            if alias in self.names:
                return alias
            for key in (fold, bare):
                found = [name for name in self.names if key(name) == fold(alias) != ""]
                if len(found) > 1:
                    raise ExutoireError(
                        tr(
                            "{file} has several columns that may be “{name}”: {names}. Rename or remove all but one.",
                            file=self.reading.source,
                            name=alias,
                            names=listed(found),
                        )
                    )
                if found:
                    return found[0]
        return None

    def require(self, *aliases: str) -> str:
        """As `find`, for a column that must exist."""
        name = self.find(*aliases)
        if name is None:
            raise ExutoireError(
                tr(
                    "{file} has no column “{name}”. Its columns are: {names}.",
                    file=self.reading.source,
                    name=aliases[0],
                    names=listed(self.names),
                )
            )
        return name

    def cells(self, name: str) -> list[str]:
        """A column as written. The list is the table's own."""
        return self.columns[self.names.index(self.require(name))]

    def texts(self, name: str) -> list[str]:
        """A column as text; a blank is an empty string."""
        return list(map(unescaped, self.cells(name)))

    def numbers(self, name: str, keep_codes: bool = False) -> np.ndarray:
        """A column as numbers. Blanks, ``NA`` and, unless kept, codes such as −999 give NaN."""
        with self.locating(name):
            values = parse_numbers(self.cells(name), lambda cell: self._decimal_mark(name, cell))
        return values if keep_codes else np.where(np.isin(values, MISSING_CODES), np.nan, values)

    def unit(self, name: str) -> str | None:
        """The unit in a column's header: in its usual spelling if known, else as written in brackets."""
        name = self.require(name)
        return unit_in(name) or next((text.strip() for text in reversed(BRACKETS.findall(name))), None)

    def sample(self, name: str, size: int = 50) -> list[str]:
        """The first different values of a column."""
        found: dict[str, None] = {}
        for cell in self.cells(name):
            if cell and cell not in found and not is_missing(cell):
                found[cell] = None
                if len(found) == size:
                    break
        return list(found)

    def mostly(self, name: str, test: Callable[[str], object]) -> bool:
        """Whether most of the first different values of a column pass a test."""
        sample = self.sample(name)
        return sum(bool(test(cell)) for cell in sample) > len(sample) / 2

    def with_column(self, name: str, cells: list[str]) -> Table:
        """The table with a column replaced, or added."""
        columns = {**dict(zip(self.names, self.columns)), name: cells}
        return replace(self, names=tuple(columns), columns=tuple(columns.values()))

    def where(self, keep: np.ndarray, reason: str) -> Table:
        """The rows of a mask; the others are counted as set aside."""
        if keep.all():
            return self
        rows = np.flatnonzero(keep).tolist()
        return replace(
            self,
            columns=tuple([column[row] for row in rows] for column in self.columns),
            lines=self.lines[keep],
            reading=self.reading.noting(**{reason: len(self) - len(rows)}),
        )

    def error(self, name: str, row: int, problem: str) -> ExutoireError:
        """An error that says where a cell lies."""
        return ExutoireError(
            tr(
                "{file}, line {line}, column “{name}”: {problem}",
                file=self.reading.source,
                line=str(self.lines[row]),
                name=name,
                problem=problem,
            )
        )

    @contextmanager
    def locating(self, name: str) -> Iterator[None]:
        """Turn a column's `BadCell` into an error that gives its line."""
        try:
            yield
        except BadCell as bad:
            row = next((row for row, cell in enumerate(self.cells(name)) if cell == bad.cell), 0)
            raise self.error(name, row, bad.problem) from None

    def _decimal_mark(self, name: str, cell: str) -> str | None:
        """The decimal mark of a column in which every mark has three digits after it."""
        shown = marks_shown(each for column in self.columns for each in column[:1000])
        written = "," if "," in cell else "."
        if shown == {written} or (self.decimal == written == "."):
            return written
        if len(shown) == 1 and self.decimal in shown:
            return self.decimal
        hundreds = any(len(each) == 3 and each.isdigit() for each in self.cells(name))
        return written if not shown and self.decimal == written and not hundreds else None


def filled_down(cells: list[str]) -> list[str]:
    """A column of merged cells, each of which has its value on its first row only."""
    last = ""
    return [last := cell or last for cell in cells] if "" in cells else cells


def listed(names: Iterable[str], most: int = 30) -> str:
    """Names for a message."""
    names = list(names)
    return ", ".join(name[:60] for name in names[:most]) + ("…" if len(names) > most else "")


def table_from_rows(names: Sequence[str], rows: Iterable[Sequence[object]], source: str = "") -> Table:
    """A table of values from a layer or from Python. None, NULL and NaN are blanks."""
    source = source or tr("The table")
    cells = [[as_text(value) for value in row] for row in rows]
    for line, row in enumerate(cells, 1):
        if len(row) != len(names):
            raise ragged(source, line, len(row), len(names))
    columns = tuple([row[index] for row in cells] for index in range(len(names)))
    reading = Reading(source, "table", rows=len(cells))
    return Table(distinct([str(name) for name in names]), columns, np.arange(1, len(cells) + 1), reading, decimal=".")


def ragged(source: str, line: int, found: int, expected: int) -> ExutoireError:
    """The error for a row whose cells cannot be matched with the columns."""
    return ExutoireError(
        tr(
            "{file}, line {line}: {found} cells for {expected} columns. Check the separators and decimal commas, "
            "and give every column a name.",
            file=source,
            line=str(line),
            found=found,
            expected=expected,
        )
    )
