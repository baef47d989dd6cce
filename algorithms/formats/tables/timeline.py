"""Finding the columns that date a table's rows."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np

from ...core.errors import ExutoireError
from ...core.progress import SILENT, Progress
from ...core.text import fold, tr
from . import names
from .cells import MONTHS, BadCell, is_datum, is_missing
from .dates import DAY_S, Dates, clock, looks_like_date, not_a_date, not_a_year, parse_dates
from .flags import UNDATED_ROWS
from .table import Table, listed
from .units import BRACKETS, words


@dataclass(frozen=True)
class Timeline:
    """The columns that give the time; `date` holds the year when there is a `month`, or else a `day` of the year."""

    date: str
    month: str | None = None
    day: str | None = None
    hour: str | None = None
    minute: str | None = None

    @property
    def columns(self) -> list[str]:
        return [name for name in (self.date, self.month, self.day, self.hour, self.minute) if name]


def _whole(table: Table, name: str, low: int, high: int) -> bool:
    sample = table.sample(name)
    return bool(sample) and all(cell.isdecimal() and low <= int(cell) <= high for cell in sample)


def _passes_31(table: Table, name: str) -> bool:
    """Whether a column of days runs on through the year. A year's flood has a day too, but only one."""
    return "32" in table.cells(name) and "33" in table.cells(name) and len(table) > 300


def _is_date(table: Table, name: str) -> bool:
    """In Portuguese, and not in English, ``Data`` is a date."""
    if names.bare(name) == "data" and name != table.names[-1]:
        return table.mostly(name, lambda cell: looks_like_date(cell) or re.fullmatch(r"[1-5]\d{4}([.,]\d+)?", cell))
    return names.is_date(name) and fold(name) != "dateprod" and bool(table.sample(name, 1))


def find_timeline(table: Table) -> Timeline | None:
    """The time columns, by their names or else by their content."""

    def named(aliases: tuple[str, ...], *taken: str | None) -> str | None:
        found = (name for name in table.names if names.bare(name) in aliases or words(name)[:1] in ([aliases[0]],))
        return next((name for name in found if name not in taken and table.sample(name, 1)), None)

    def with_clock(timeline: Timeline) -> Timeline:
        hour = named(names.HOUR, *timeline.columns)
        if hour is None:
            clocks = (name for name in table.names if table.mostly(name, re.compile(r"\d\d?[:h]\d\d").match))
            hour = next((name for name in clocks if name not in timeline.columns), None)
        minute = named(names.MINUTE) if hour and _whole(table, hour, 0, 24) else None
        return replace(timeline, hour=hour, minute=minute)

    year = named(names.YEAR)
    month = named(names.MONTH)
    dated = [name for name in table.names if _is_date(table, name)]
    full = [name for name in dated if table.mostly(name, looks_like_date)]
    if year and not full and not (month and named(names.DAY)):
        day = named(names.DAY)
        if ordinal := named(names.DAY_OF_YEAR) or (day if day and _passes_31(table, day) else None):
            return with_clock(Timeline(year, None, ordinal))
    if year and month and not full and not table.mostly(month, looks_like_date):
        day = named(names.DAY) or next(iter(dated), None)
        return with_clock(Timeline(year, month, day)) if day else Timeline(year, month)
    if full or (dated and not year):
        return with_clock(Timeline((full or dated)[0]))
    for name in table.names:
        if table.mostly(name, lambda cell: looks_like_date(cell) and not re.fullmatch(r"\d{4,6}|\d+[.,]\d+", cell)):
            return with_clock(Timeline(name))
    if month and table.mostly(month, looks_like_date):
        return Timeline(month)
    if year:
        return Timeline(year)
    first, *others = table.names
    if not others or names.quantity(first) or not table.mostly(first, looks_like_date):
        return None
    repeats = len(set(table.cells(first))) < len(table)
    if repeats and len(others) > 1 and _whole(table, others[0], 1, 12):
        day = others[1] if len(others) > 2 and _whole(table, others[1], 1, 31) else None
        hour = others[2] if day and len(others) > 3 and table.reading.layout == "headerless" else None
        return Timeline(first, others[0], day, hour if hour and _whole(table, hour, 0, 24) else None)
    return Timeline(first)


def require_timeline(table: Table) -> Timeline:
    """As `find_timeline`, for a table that must have dates."""
    timeline = find_timeline(table)
    if timeline is None:
        raise ExutoireError(
            tr(
                "{file} has no column of dates among: {names}. Name it “date”, or give “year”, “month” and “day”.",
                file=table.reading.source,
                names=listed(table.names),
            )
        )
    return timeline


def dated_rows(table: Table, timeline: Timeline, column: str) -> Table:
    """The rows that have a date; a value with none raises a flag."""
    blanks = set(filter(is_missing, table.cells(timeline.date)))
    if not blanks:
        return table
    keep = np.array([cell not in blanks for cell in table.cells(timeline.date)])
    lost = [row for row in np.flatnonzero(~keep) if is_datum(table.cells(column)[row])]
    if lost:
        flag = UNDATED_ROWS(count=len(lost), line=str(table.lines[lost[0]]))
        table = replace(table, reading=table.reading.noting(flag))
    return table.where(keep, "undated")


def read_times(table: Table, timeline: Timeline, order: str | None, progress: Progress = SILENT) -> Dates:
    """The time of every row."""
    cells = table.cells(timeline.date)
    if timeline.month:
        cells = _joined(table, timeline)
    elif timeline.day:
        cells = _ordinal_dates(table, timeline.date, timeline.day)
    header = fold("".join(BRACKETS.findall(timeline.date)) or timeline.date)
    order = order or ("dmy" if re.search("(jj|dd)mm", header) else "mdy" if re.search("^mm(jj|dd)", header) else None)
    try:
        dates = parse_dates(cells, order, progress)
    except BadCell as bad:
        raise table.error(timeline.date, cells.index(bad.cell), bad.problem) from None
    if timeline.hour is None or (dates.seconds % DAY_S).any():
        return dates
    with table.locating(timeline.hour):
        seconds = dates.seconds + _clock_column(table.cells(timeline.hour))
    if timeline.minute and _whole(table, timeline.minute, 0, 59):
        seconds += np.nan_to_num(table.numbers(timeline.minute)).astype(np.int64) * 60
    return replace(dates, seconds=seconds)


def _ordinal_dates(table: Table, year: str, day: str) -> list[str]:
    """Years and days of the year as ISO dates."""
    years, days = table.numbers(year), table.numbers(day)
    wrong = ~((years >= 1600) & (years < 2300) & (days >= 1) & (days <= 366) & (years % 1 + days % 1 == 0))
    if not wrong.any():
        starts = (years.astype(int) - 1970).astype("datetime64[Y]")
        dates = starts.astype("datetime64[D]") + (days.astype(int) - 1).astype("timedelta64[D]")
        wrong = dates.astype("datetime64[Y]") != starts
    if wrong.any():
        row = int(wrong.argmax())
        raise table.error(day, row, not_a_date(f"{table.cells(year)[row]}-{table.cells(day)[row]}").problem)
    return dates.astype(str).tolist()  # type: ignore[no-any-return]


def _joined(table: Table, timeline: Timeline) -> list[str]:
    """Year, month and day columns as one of ISO dates."""
    columns = [table.cells(name) for name in (timeline.date, timeline.month, timeline.day) if name]
    tidy = [{cell: re.sub(r"[.,]0+$", "", cell) for cell in set(column)} for column in columns]
    tidy[1] = {cell: str(MONTHS.get(fold(text), text)) for cell, text in tidy[1].items()}
    for cell, text in tidy[0].items():
        if len(text) != 4:
            raise table.error(timeline.date, columns[0].index(cell), not_a_year(cell))
    return ["-".join(known[cell] for known, cell in zip(tidy, row)) for row in zip(*columns)]


def _clock_column(cells: list[str]) -> np.ndarray:
    """Seconds from ``06:30``, ``6h30``, ``6``, ``630`` or a spreadsheet's fraction of a day."""
    texts = [cell for cell in dict.fromkeys(cells) if not is_missing(cell)]
    compact = any(cell.isdecimal() and len(cell) > 2 for cell in texts)
    fractions = all(re.fullmatch(r"0([.,]\d+)?", cell) for cell in texts)
    known = {}
    for cell in texts:
        text = re.sub(r"^1899[-/]12[-/]3[01][ T]", "", cell.zfill(4) if compact and cell.isdecimal() else cell)
        found = (round(float(cell.replace(",", ".")) * 1440) * 60, None) if fractions else clock(text)
        if found is None:
            raise BadCell(cell, tr("“{value}” is not a time of day. Write times as 18:30.", value=cell[:60]))
        known[cell] = found[0] - (found[1] or 0) * (len(texts) > 1)
    return np.array([known.get(cell, 0) for cell in cells], dtype=np.int64)
