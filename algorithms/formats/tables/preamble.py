"""The rows that agencies put round their tables, and that would pass for a header or for data."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence

Row = tuple[int, list[str]]  # a line number and its cells

BANQUE_HYDRO = ["code_station", "date", "QJO"]
_END = re.compile(r"(?i)\W*(end[ _](of[ _])?header|(werte|values|valeurs|valores|data|données|datos|dados)\s*:)\W*")
_WIDTH = re.compile(r"\d*[sdn]")


def preamble_length(lines: Sequence[str]) -> int:
    """The count of lines up to one such as ``-END HEADER-`` or ``Values:``, which says that the table starts."""
    ends = (number for number, line in enumerate(lines[:-1], 1) if len(line) < 200 and _END.fullmatch(line))
    return next(ends, 0)


def is_widths(cells: Sequence[str]) -> bool:
    """Whether a row gives the width and type of each column, as in an RDB file: ``5s 15s 20d``."""
    filled = list(filter(None, cells))
    return len(filled) > 2 and all(map(_WIDTH.fullmatch, filled))


def is_tagged(cells: Sequence[str]) -> bool:
    """Whether a row is a daily flow of the Banque Hydro, whose files tag each row with its kind."""
    return len(cells) > 3 and cells[0].strip().upper() == "QJO"


def untagged(rows: Iterable[Row]) -> Iterator[Row]:
    """The daily flows under a header, and the other rows as comments."""
    header = [(0, list(BANQUE_HYDRO))]
    for line, cells in rows:
        if is_tagged(cells):
            yield from header
            header = []
            yield line, cells[1:4]
        else:
            yield line, ["# " + " ".join(cells)]
