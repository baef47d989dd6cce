"""Telling title rows, the header and the data apart."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from ...core.text import tr
from .cells import is_datum, is_missing, is_trace
from .dates import looks_like_date
from .names import bare, is_label, quantity
from .units import LOOSE, bracketed_unit, unit_named


def is_comment(cells: Sequence[str]) -> bool:
    """Whether a row is a ``#`` comment, rather than ``#N/A`` or a basin named ``#1``."""
    first = cells[0]
    return first.startswith("#") and not is_missing(first) and (first.startswith("# ") or not any(cells[1:]))


def data_columns(rows: Sequence[list[str]]) -> list[int]:
    """The columns that mostly hold numbers or dates."""
    rows = [row for row in rows if not is_comment(row)]
    found: set[int] = set()
    for part in (rows, rows[len(rows) // 2 :]):
        balance: Counter[int] = Counter()
        seen = set()
        for row in part:
            for index, cell in enumerate(row):
                if is_datum(cell):
                    seen.add(index)
                    balance[index] += 1
                elif not (is_missing(cell) or (index in seen and is_trace(cell))):
                    balance[index] -= 1
        found.update(index for index in seen if balance[index] >= 0)
    # In a short table, titles and notes may outnumber the dates.
    dated = [is_datum(row[0]) and looks_like_date(row[0]) for row in rows[:30]]
    if any(map(all, zip(dated, dated[1:]))):
        found.add(0)
    return sorted(found)


def find_header(rows: Sequence[list[str]], numeric: list[int]) -> tuple[list[str] | None, int, int]:
    """The header, if any, the count of title rows before it, and the index of the first row of data."""
    filled = [sum(map(bool, row)) for row in rows]
    usual = sorted(filled[len(rows) // 2 :])[len(rows) // 4]
    enough = max(min(2, max(filled)), (usual + 1) // 2)

    def is_data(row: list[str]) -> bool:
        cells = (row[index] for index in numeric if index < len(row) and not is_missing(row[index]))
        return not is_comment(row) and is_datum(next(cells, ""))

    def has_names(row: list[str]) -> bool:
        return not all(is_missing(row[index]) for index in numeric if index < len(row))

    def score(index: int) -> tuple[bool, int, int, int]:
        texts = [cell for cell in rows[index][: numeric[-1] + 1] if cell and not is_datum(cell)]
        known = sum(is_label(cell) or bool(quantity(cell)) for cell in texts)
        full = all(column < len(rows[index]) and rows[index][column] for column in numeric[1:])
        return not is_comment(rows[index]), full * len(rows[index]) >= usual, known + len(texts), index

    first = next((i for i, row in enumerate(rows) if is_data(row) and filled[i] >= min(enough, usual)), None)
    if first is None:
        at = filled.index(max(filled))
        return rows[at], at, at + 1
    # A header of figures, such as "Station;2;5;10" or "6 h;1 h;year".
    is_labelled = any(is_label(cell) for index, cell in enumerate(rows[first]) if index == 0 or index in numeric)
    is_labelled |= bare(rows[first][-1]) in ("month", "mois", "mes")
    if is_labelled and len(rows) > first + 1 and all(count < enough for count in filled[:first]):
        return rows[first], first, first + 1
    candidates = [
        index
        for index in range(first)
        if filled[index] >= min(enough, usual) and not is_data(rows[index]) and has_names(rows[index])
        if not is_comment(rows[index]) or (index == first - 1 and len(rows[index]) == len(rows[first]))
    ]
    if not candidates:
        start = next(index for index, row in enumerate(rows) if is_data(row) or all(map(is_missing, row)))
        return None, start, start
    at = max([index for index in candidates if not _is_units(rows[index])] or candidates, key=score)
    names = [rows[at][0].lstrip("# ") or rows[at][0], *rows[at][1:]]
    if at + 1 < first and _is_units(rows[at + 1]):
        units = [*rows[at + 1], *[""] * len(names)]
        return [f"{n} ({u.strip('()[]')})" if not is_missing(u) else n for n, u in zip(names, units)], at, at + 2
    return names, at, at + 1


def _is_units(row: list[str]) -> bool:
    """Whether a row only gives the units of the header above it."""
    cells = [cell for cell in row if not is_missing(cell)]
    units = [cell for cell in cells if unit_named(cell) or (cell[0] in "([" and bracketed_unit(cell))]
    plain = [cell for cell in units if unit_named(cell) not in LOOSE - {"m"} or cell[0] in "([°"]
    others = [cell for cell in cells if cell not in units]
    return bool(plain) and not any(is_datum(cell) or quantity(cell) for cell in others) and len(others) <= len(units)


def distinct(names: Sequence[str]) -> tuple[str, ...]:
    """Names for every column: blanks are numbered, and so are twins."""
    tidy = [" ".join(name.split()) or tr("Column {number}", number=index) for index, name in enumerate(names, 1)]
    totals = Counter(tidy)
    seen: Counter[str] = Counter()
    result = []
    for name in tidy:
        seen[name] += 1
        result.append(f"{name} #{seen[name]}" if totals[name] > 1 else name)
    return tuple(result)
