"""Grids as dated values.

A grid's columns give one part of the date: the day, the month or the year. The other parts come from each row's
cells, from a merged cell above, or from the title of its page. To add a kind of grid, add a function to `_FINDERS`.
"""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import replace
from itertools import groupby, product
from typing import NamedTuple

import numpy as np

from ...core.errors import ExutoireError
from ...core.text import fold, tr
from . import names, source
from .cells import MISSING_CODES, MONTHS, BadCell, is_datum, is_missing, readings
from .dates import YEAR_IN_TEXT, first_year, looks_like_date, not_a_date, not_a_year, parse_dates, years_in
from .flags import TEXT_ROWS, UNDATED_ROWS, WATER_YEAR_ASSUMED
from .stations import station_columns
from .table import Table, filled_down
from .units import BRACKETS, words

_FILLERS = {0, 888, 999, 999.9, 8888, 9999, -1, -9, -99, -99.9, *MISSING_CODES}  # written on 30 February
_MARGINS = {*names.SUMMARY, *names.YEAR, "annuel", "annual", "anual"}
_MONTH_ORDERS = [*([(first + rank) % 12 + 1 for rank in range(12)] for first in range(12)), list(range(12, 0, -1))]


class Grid(NamedTuple):
    """`columns` each give a `part` of the date, whose value is in `labels`. `rows` names the columns of the others."""

    part: str
    columns: list[str]
    labels: list[str]
    rows: dict[str, str]  # by part, coarsest first; ``date`` gives the year and the month
    name: str = ""


def _month(cell: str) -> int | None:
    figures = re.fullmatch(r"0?(1[0-2]|[1-9])(?:[.,]0+)?", cell)
    return int(figures[1]) if figures else MONTHS.get(fold(cell))


def _day(cell: str) -> int | None:
    figures = re.fullmatch(r"0?(3[01]|[12]\d|[1-9])(?:er|[.,]0*)?", cell)
    return int(figures[1]) if figures else None


def _row_parts(table: Table, columns: list[str]) -> dict[str, str]:
    """The columns beside a grid that hold years, months and days, by their name or else by their cells."""
    others = [name for name in table.names if name not in columns and table.sample(name, 1)]
    leading = [name for name in table.names[: table.names.index(columns[0])] if name in others]
    leading = [name for name in leading if not names.is_meta(name)]
    found: dict[str, str] = {}
    for part, aliases, test in (
        ("year", names.YEAR, first_year),
        ("month", names.MONTH, lambda cell: fold(cell) in MONTHS),
        ("day", names.DAY, None),
    ):
        named = [name for name in others if names.bare(name) in aliases]
        alike = [name for name in leading if test and name not in found.values() and table.mostly(name, test)]
        if named or alike:
            found[part] = (named or alike)[0]
    return found


def _days_across(table: Table) -> Grid | None:
    """``1`` to ``31``, or ``Vazao01`` to ``Vazao31``, with a row a month."""
    runs: dict[str, dict[int, str]] = defaultdict(dict)
    for name in table.names:
        if numbered := re.fullmatch(r"(\D*?)[ _]?(\d\d?)(?:[.,]0+)?", BRACKETS.sub("", name).strip()):
            runs[numbered[1]][int(numbered[2])] = name
    stem = next((stem for stem, run in runs.items() if sorted(run) == list(range(1, 32))), None)
    if stem is None:
        return None
    columns = list(runs[stem].values())
    rows = _row_parts(table, columns)
    others = [name for name in table.names if name not in columns and not names.is_meta(name)]
    dates = [name for name in others if table.mostly(name, _is_month_start)]
    if dates:
        rows = {"date": dates[0]}
    elif "month" not in rows or "day" in rows:
        return None
    return Grid("day", columns, list(map(str, runs[stem])), rows, "" if _is_day_word(stem) else stem)


def _is_day_word(stem: str) -> bool:
    return fold(stem) in ("", "d", "j", *names.DAY)


def _is_month_start(cell: str) -> bool:
    is_date = (looks_like_date(cell) and not first_year(cell)) or re.fullmatch(r"[1-5]\d{4}", cell)
    return bool(is_date) and _month_starts([cell], None) is not None


def _month_starts(cells: list[str], order: str | None) -> np.ndarray | None:
    """Months since 1970, under the order of day and month that makes every date the first of its month."""
    for each in [order] if order else ["dmy", "mdy"]:
        try:
            days = parse_dates(cells, each).seconds.astype("datetime64[s]").astype("datetime64[D]")
        except BadCell:
            continue
        if (days == days.astype("datetime64[M]")).all():
            return days.astype("datetime64[M]").astype(int)
    return None


def _months_across(table: Table) -> Grid | None:
    """Twelve months from any of them, with a row a year or a row a day."""
    labels = [re.sub(r"[.,]0+$", "", name) if name[:1].isdigit() else names.bare(name) for name in table.names]
    spelt = [place for place, label in enumerate(labels) if label in MONTHS]  # codes may stand between them
    runs = [spelt, *(range(start, start + 12) for start in range(1, len(labels) - 11))]
    for places, months in product(runs, _MONTH_ORDERS):
        if len(places) == 12 and _are_months([labels[place] for place in places], months):
            return _of_months(table, [table.names[place] for place in places], months)
    is_bare = table.reading.layout == "headerless" and len(labels) in (13, 14)
    if is_bare and all(map(first_year, table.columns[0])) and len(set(table.columns[0])) == len(table):
        return _of_months(table, list(table.names[1:13]), list(range(1, 13)))
    return None


def _are_months(labels: list[str], months: list[int]) -> bool:
    """As names, initials, or numbers such as ``1`` and ``m01``."""
    return all(
        month == _month(re.sub(r"^m(?=\d)", "", label))
        or label in ("jfmamjjasond"[month - 1], "e" if month == 1 else "jui" if month in (6, 7) else None)
        for label, month in zip(labels, months)
    )


def _of_months(table: Table, columns: list[str], months: list[int]) -> Grid | None:
    rows, first = _row_parts(table, columns), table.names[0]
    if "month" in rows or table.mostly(first, lambda cell: looks_like_date(cell) and not first_year(cell)):
        return None
    before = table.names[table.names.index(columns[0]) - 1]
    if "day" not in rows and list(map(_day, table.sample(before, 31))) == list(range(1, 32)):
        rows["day"] = before
    if not rows and first in columns:
        return None
    return Grid("month", columns, list(map(str, months)), rows or {"year": first})


def _years_across(table: Table) -> Grid | None:
    """A column a year, with a row a month or a row a day."""
    columns = [name for name in table.names if first_year(BRACKETS.sub("", name).strip())]
    rows = _row_parts(table, columns) if columns else {}
    if "month" not in rows or "year" in rows or not table.mostly(rows["month"], _month):
        return None
    return Grid("year", columns, [BRACKETS.sub("", name).strip() for name in columns], rows)


_FINDERS = (_days_across, _months_across, _years_across)


def unfolded(table: Table, column: str | None = None) -> Table:
    """A grid as a column of dates and one of values. Any other table is returned as it is.

    So is a grid if `column` names one of its margins, such as its totals.
    """
    grid = next(filter(None, (find(table) for find in _FINDERS)), None) if len(table) else None
    if grid is None or (column and table.find(column) not in (None, *grid.columns)):
        return table
    if len(table) * len(grid.columns) > source.MAX_ROWS:
        raise source.too_large(table.reading.source)
    whole, table = table, _dated_rows(table, grid)
    if not len(table):
        return table
    months, table = _months(table, grid)
    cells = np.array([table.cells(name) for name in grid.columns], object).T
    times = months.astype("datetime64[M]")
    real = np.ones(cells.shape, bool)
    if grid.part == "day" or "day" in grid.rows:
        days = np.array([list(map(int, grid.labels))]) if grid.part == "day" else _numbers(table, grid, "day")
        times = times.astype("datetime64[D]") + (days - 1).astype("timedelta64[D]")
        real = times.astype("datetime64[M]").astype(int) == months
    times = np.broadcast_to(times, cells.shape)
    for row, place in np.argwhere(~real):
        cell = cells[row, place]
        if not is_missing(cell) and not _FILLERS & set(readings(cell).values()):
            if grid.part == "day" and grid.name and table.reading.layout == "table" and "date" in grid.rows:
                return whole  # 31 numbered stations
            problem = tr("“{value}” falls on a day that its month does not have. Check the row's cells.", value=cell)
            raise table.error(grid.columns[place], row, problem)
    order = np.flatnonzero(real)[np.argsort(times[real], kind="stable")]
    return _long(table, grid, times.ravel()[order], cells.ravel()[order], order // len(grid.columns))


def _merged(table: Table) -> list[str]:
    """The columns of the station and the quantity, which may be written once for many rows."""
    return [*station_columns(table.names), *(each for each in table.names if names.bare(each) in names.VARIABLE)]


def _long(table: Table, grid: Grid, times: np.ndarray, values: np.ndarray, rows: np.ndarray) -> Table:
    units = {unit for name in (*grid.rows.values(), *grid.columns) for unit in BRACKETS.findall(name)}
    name = (grid.name or tr("Values")) + "".join(f" ({unit})" for unit in sorted(units))
    kept = [each for each in table.names if names.bare(each) in (*names.UNIT, *names.HOUR)]
    beside = {each: table.cells(each) for each in (*_merged(table), *kept)}
    layout = table.reading.layout
    return replace(
        table,
        names=("date", name, *beside),
        columns=(
            times.astype(str).tolist(),
            values.tolist(),
            *([cells[row] for row in rows] for cells in beside.values()),
        ),
        lines=table.lines[rows],
        reading=replace(table.reading, layout=f"{grid.part}s" if layout in ("table", "headerless") else layout),
    )


def _dated_rows(table: Table, grid: Grid) -> Table:
    """The rows less their totals and notes, with merged years and months filled in."""
    coarser = list(grid.rows.values())[:-1]
    keep, strays, undated, headings = [], [], [], list(table.headings)
    for row, (*above, cell) in enumerate(zip(*map(table.cells, grid.rows.values()))):
        texts = [each for each in (*above, cell) if each[:1].isalpha() and not (is_datum(each) or _month(each))]
        keep.append(not texts and not is_missing(cell))
        if keep[-1] or (texts and _MARGINS.intersection(words(texts[0])) and not YEAR_IN_TEXT.search(texts[0])):
            continue
        if not any(is_datum(table.cells(name)[row]) for name in grid.columns):
            headings.append((table.lines[row], " ".join(column[row] for column in table.columns)))
        elif texts:
            strays.append((row, texts[0]))
        else:
            undated.append(row)
    reading = table.reading
    if strays:
        line = str(table.lines[strays[0][0]])
        reading = reading.noting(TEXT_ROWS(count=len(strays), text=strays[0][1][:40], line=line))
    if undated:
        reading = reading.noting(UNDATED_ROWS(count=len(undated), line=str(table.lines[undated[0]])))
    for name in _merged(table):
        table = table.with_column(name, filled_down(table.cells(name)))
    table = replace(table, reading=reading, headings=tuple(headings)).where(np.array(keep, bool), "note")
    month = grid.rows.get("month")
    return table.with_column(month, filled_down(table.cells(month))) if month and month in coarser else table


def _numbers(table: Table, grid: Grid, part: str) -> np.ndarray:
    """Each row's month or day, as a column."""
    cells = table.cells(grid.rows[part])
    numbers = list(map(_day if part == "day" else _month, cells))
    if None in numbers:
        raise table.error(grid.rows[part], numbers.index(None), not_a_date(cells[numbers.index(None)]).problem)
    return np.array(numbers)[:, None]


def _months(table: Table, grid: Grid) -> tuple[np.ndarray, Table]:
    """The month of each cell, counted from 1970, and the table with a warning if water years were assumed."""
    if "date" in grid.rows:
        cells = table.cells(grid.rows["date"])
        if (starts := _month_starts(cells, None)) is None:
            row = next((row for row, cell in enumerate(cells) if _month_starts([cell], None) is None), 0)
            raise table.error(grid.rows["date"], row, tr("A row of 31 days must be dated on the first of its month."))
        return starts[:, None], table
    labels = grid.labels if grid.part == "year" else _year_labels(table, grid)
    years = np.array([first_year(label) for label in labels])
    if grid.part == "month":
        months = np.array([list(map(int, grid.labels))])
        first, word = 1 if months[0, 1] == 11 and months[0, 0] == 12 else months[0, 0], grid.columns[0]
    else:
        months = _numbers(table, grid, "month")
        start = _year_start(table, grid, months[:, 0].tolist(), labels)
        first, word = (1, "") if start is None else (months[start, 0], table.cells(grid.rows["month"])[start])
    if first > 1 and any(map(str.isdecimal, labels)):
        table = replace(table, reading=table.reading.noting(WATER_YEAR_ASSUMED(month=word)))
    years = years[None, :] if grid.part == "year" else years[:, None]
    return (years - 1970 + (months < first)) * 12 + months - 1, table


def _year_start(table: Table, grid: Grid, months: list[int], labels: list[str]) -> int | None:
    """The row that starts a water year, if the months of one year's rows run on from December to January."""
    written = table.cells(grid.rows["year"]) if "year" in grid.rows else [""] * len(months)
    own = np.cumsum([cell.isdecimal() for cell in written]).tolist()  # a calendar year on the row itself starts anew
    keys = list(zip(own, [""] * len(months) if grid.part == "year" else labels))
    runs = [list(rows) for _, rows in groupby(range(len(months)), keys.__getitem__)]
    wrapped = [rows for rows in runs if any((months[row - 1], months[row]) == (12, 1) for row in rows[1:])]
    return max(wrapped, key=len)[0] if wrapped else None


def _year_labels(table: Table, grid: Grid) -> list[str]:
    """Each row's year as written: in its own cell, in a merged one, or in the title of its page."""
    if "year" in grid.rows:
        written = table.cells(grid.rows["year"])
        labels = filled_down([re.sub(r"^([12])[\s.,](\d{3})$", r"\1\2", cell) for cell in written])
        for row, label in enumerate(labels):
            if first_year(label) is None:
                raise table.error(grid.rows["year"], row, not_a_year(label))
        return labels
    pages: dict[int, list[str]] = {0: []}  # the headings, by the first row below them
    for line, text in table.headings:
        pages.setdefault(int(np.searchsorted(table.lines, line)), []).append(text)
    labels = [""] * len(table)
    keys = list(zip(*map(table.cells, grid.rows.values())))
    for row, texts in pages.items():
        found = years_in(texts) or (years_in([table.reading.sheet]) if row == 0 else [])
        if row < len(table) and (len(found) > 1 or (not found and keys[row] == keys[0])):
            raise ExutoireError(
                tr(
                    "{file}, line {line}: no single year is given for this page. Write “Year 2001” above it, or add a "
                    "column of years.",
                    file=table.reading.source,
                    line=str(table.lines[row]),
                )
            )
        if row < len(table) and found:
            labels[row] = found[0]
    return filled_down(labels)
