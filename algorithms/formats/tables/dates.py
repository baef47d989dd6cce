"""Dates and times, read a whole column at a time."""

from __future__ import annotations

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core.errors import ExutoireError
from ...core.flags import Flag
from ...core.progress import SILENT, Progress
from ...core.text import fold, tr
from .cells import MONTHS, BadCell
from .flags import CENTURY_ASSUMED, LOCAL_MIDNIGHT

DAY_S = 86400
_BLOCK_CELLS = 20_000
_EASTERN_MIDNIGHTS_S = (13 * 3600, 23 * 3600)  # in UTC, from New Caledonia to West Africa
_EPOCH = datetime.date(1970, 1, 1).toordinal()
_SERIAL_EPOCH = datetime.date(1899, 12, 30).toordinal()
_TIME_START = re.compile(r"(?:T|,?\s+(?:à\s+)?|_)(?=\d\d?\s?[:hH]|\d{4,6}Z|(?<=T)\d)")
_CLOCK = re.compile(
    r"(\d\d?)(?:\s?[:h]\s?|(?=\d\d)|$)(\d\d)?(?::?(\d\d(?:[.,]\d+)?))?\s*(am|pm)?\s*(z|utc|tu|gmt)?\s*"
    r"(?:([+-])(\d\d?):?(\d\d)?)?"
)
_THREE = re.compile(r"(\d{1,4})[-/. ]+(\d\d?)[-/. ]+(\d{1,4})\.?")
_SERIAL = re.compile(r"\d{5}([.,]\d+)?|\d{3,4}[.,]\d+")
_YEARS = re.compile(r"(\d{4})\s?[-/–]\s?(\d{4}|\d\d)")
# Not a part of a longer number or of a date, nor followed by a unit.
YEAR_IN_TEXT = re.compile(
    r"(?<![\d/])(?<!\d[-.,])(?:1[89]|20)\d\d(?:\s?[-/–]\s?(?:\d{4}|\d\d))?"
    r"(?![-/.,]?\d|\s*(?:km|mm|m|ha|l/s)(?![a-zé]))"
)
_YEAR_WORD = re.compile(r"(?i)\b(ann[ée]e|year|a[ñn]o|an)\b[^\d,;]{0,20}$")

Parts = tuple[int, int, int, str]  # year, month, day; "either" if month and day may be swapped


@dataclass(frozen=True)
class Dates:
    """Seconds since 1970. `precision` is ``year``, ``month`` or ``day``; `utc` says that zones were converted."""

    seconds: np.ndarray
    precision: str = "day"
    utc: bool = False
    flags: tuple[Flag, ...] = ()


def not_a_date(cell: str) -> BadCell:
    """The error for a cell that is no date."""
    return BadCell(cell, tr("“{value}” is not a date. Write dates as 2024-12-31 or 31/12/2024.", value=cell[:60]))


def not_a_year(cell: str) -> str:
    """Why a cell is refused as a year."""
    return tr("“{value}” is not a year. Write it with four digits.", value=cell[:60])


def years_in(texts: Sequence[str]) -> list[str]:
    """The years or water years of some titles: those that follow the word “year”, or else all."""
    found = [
        (each[0], text[: each.start()]) for text in texts for each in YEAR_IN_TEXT.finditer(text) if first_year(each[0])
    ]
    named = [year for year, before in found if _YEAR_WORD.search(before)]
    return list(dict.fromkeys(named or [year for year, _ in found]))


def clock(text: str) -> tuple[int, int | None] | None:
    """A time of day in seconds, and its zone's offset if it has one."""
    found = _CLOCK.fullmatch(text.lower())
    if not found:
        return None
    hours, minutes, seconds = int(found[1]), int(found[2] or 0), float((found[3] or "0").replace(",", "."))
    if found[4]:
        if hours > 12:
            return None
        hours = hours % 12 + 12 * (found[4] == "pm")
    total = round(hours * 3600 + minutes * 60 + seconds)
    if minutes > 59 or seconds > 60 or total > DAY_S:
        return None
    if found[6]:
        return total, int(found[6] + "1") * (int(found[7]) * 3600 + int(found[8] or 0) * 60)
    return total, 0 if found[5] else None


def first_year(text: str) -> int | None:
    """The year of ``1990``, or the first of the water year ``1990-91``."""
    pair = _YEARS.fullmatch(text)
    if pair and int(pair[2]) in (int(pair[1]) + 1, (int(pair[1]) + 1) % 100):
        return int(pair[1])
    return int(text[:4]) if re.fullmatch(r"(1[6-9]|2[0-2])\d\d([.,]0+)?", text) else None


def _split(cell: str) -> tuple[str, str]:
    if len(cell) in (10, 12, 14) and cell.isdecimal():
        return cell[:8], cell[8:]
    start = _TIME_START.search(cell, 6)
    return (cell[: start.start()], cell[start.end() :]) if start else (cell, "")


def _parts(text: str) -> Parts | None:
    three = _THREE.fullmatch(text)
    if three:
        first, second, third = map(int, three.groups())
        if len(three[1]) == 4:
            return first, second, third, "day"
        return (third, second, first, "either") if len(three[3]) in (2, 4) else None
    if text.isdecimal() and len(text) in (6, 8):
        return int(text[:4]), int(text[4:6]), int(text[6:] or 1), "day" if text[6:] else "month"
    tokens = re.findall(r"\d+|[^\W\d_]+", re.sub(r"(?<=\d)(er|st|nd|rd|th|º)\b|\b[dD][eE]\b", "", text))
    figures = [token for token in tokens if token.isdecimal()]
    months = [MONTHS.get(fold(token), 0) for token in tokens if not token.isdecimal()]
    if len(months) == 1 and months[0] and len(figures) in (1, 2) and max(map(len, figures)) <= 4:
        figures = figures[::-1] if len(figures[0]) == 4 else figures
        if len(figures[-1]) not in (2, 4):
            return None
        if len(figures) == 1:
            return int(figures[0]), months[0], 1, "month"
        return int(figures[1]), months[0], int(figures[0]), "day"
    if re.fullmatch(r"\d{4}[-/]\d\d?|\d\d?[-/]\d{4}|\d\d\.\d{4}", text):
        month, year = sorted(figures, key=len)
        return int(year), int(month), 1, "month"
    return None


def looks_like_date(cell: str) -> bool:
    """Whether a cell is a date, or a year, that no one would take for a measurement."""
    parts = _parts(_split(cell)[0])
    if parts and (cell.isdecimal() or re.fullmatch(r"\d+\.\d+", cell)):
        return 1600 <= parts[0] < 2300 and 1 <= parts[1] <= 12
    return bool(parts or first_year(cell))


def parse_dates(cells: Sequence[str], order: str | None = None, progress: Progress = SILENT) -> Dates:
    """Read dates. `order` is ``dmy`` or ``mdy``, for dates like 01/02/2024 that the column does not settle."""
    if order not in (None, "", "dmy", "mdy"):
        raise ExutoireError(tr("The date order “{order}” is unknown. Give dmy or mdy.", order=order))
    if all(map(first_year, cells)):
        years = np.array([first_year(cell) for cell in cells], dtype=np.int64)
        return Dates((years - 1970).astype("datetime64[Y]").astype("datetime64[s]").astype(np.int64), "year")
    if all(map(_SERIAL.fullmatch, cells[:1])) and all(re.fullmatch(r"\d{3,5}([.,]\d+)?", cell) for cell in cells):
        days = np.array([float(cell.replace(",", ".")) for cell in cells]) + _SERIAL_EPOCH - _EPOCH
        if not all(re.fullmatch(r"\d{4}[.,]\d+", cell) for cell in cells):
            return Dates(np.round(days * 1440).astype(np.int64) * 60)
    day_of: dict[str, int] = {}
    time_of: dict[str, int] = {}
    day_index, time_index = [], []
    for start in range(0, len(cells), _BLOCK_CELLS):
        progress.at(start / len(cells))
        for day, time in map(_split, cells[start : start + _BLOCK_CELLS]):
            day_index.append(day_of.setdefault(day, len(day_of)))
            time_index.append(time_of.setdefault(time, len(time_of)))
    examples = [cells[row] for row in np.unique(day_index, return_index=True)[1]]
    days, precision, flags = _days(list(day_of), examples, order)
    clocks = []
    for index, time in enumerate(time_of):
        found = clock(time) if time else (0, None)
        if found is None:
            raise not_a_date(cells[time_index.index(index)])
        clocks.append(found)
    if _are_eastern_midnights(clocks) and 1 < len(day_of) == len(set(zip(day_index, time_index))):
        flag = LOCAL_MIDNIGHT(time=f"{clocks[0][0] // 3600}:{clocks[0][0] // 60 % 60:02}")
        return Dates((days[day_index] + 1) * DAY_S, precision, False, (*flags, flag))
    # Daily values keep their local date, unless they are stamped at midnight UTC.
    daily = len({time for time, _ in clocks}) == 1 and any((time - (zone or 0)) % DAY_S for time, zone in clocks)
    utc = any(zone is not None for _, zone in clocks) and not daily
    times = np.array([time - (zone or 0) * utc for time, zone in clocks], dtype=np.int64)
    return Dates(days[day_index] * DAY_S + times[time_index], precision, utc, flags)


def _are_eastern_midnights(clocks: list[tuple[int, int | None]]) -> bool:
    """Whether times written in UTC are all one zone's midnight, summer time included."""
    times = [time for time, _ in clocks]
    late = _EASTERN_MIDNIGHTS_S[0] <= min(times) and max(times) <= _EASTERN_MIDNIGHTS_S[1]
    return late and max(times) - min(times) in (0, 3600) and all(zone == 0 and time % 900 == 0 for time, zone in clocks)


def _days(texts: list[str], cells: list[str], order: str | None) -> tuple[np.ndarray, str, tuple[Flag, ...]]:
    parts: list[Parts] = []
    for text, cell in zip(texts, cells):
        found = _parts(text)
        if found is None or (parts and (found[3] == "month") != (parts[0][3] == "month")):
            raise not_a_date(cell)
        parts.append(found)
    swap = _month_comes_first(parts, cells, order)
    centuries = _centuries({year for year, *_ in parts if year < 100})
    days = []
    for (year, month, day, form), cell in zip(parts, cells):
        try:
            date = datetime.date(
                centuries.get(year, year), *((day, month) if swap and form == "either" else (month, day))
            )
        except ValueError:
            raise not_a_date(cell) from None
        if not 1600 <= date.year < 2300:
            raise not_a_date(cell)
        days.append(date.toordinal() - _EPOCH)
    result = np.array(days, dtype=np.int64)
    _refuse_half_converted(parts, cells, result)
    years = sorted(centuries.values())
    flags = (CENTURY_ASSUMED(first=str(years[0]), last=str(years[-1])),) if years else ()
    return result, "month" if parts[0][3] == "month" else "day", flags


def _month_comes_first(parts: list[Parts], cells: list[str], order: str | None) -> bool:
    either = [(part, cell) for part, cell in zip(parts, cells) if part[3] == "either"]
    if order or not either:
        return order == "mdy"
    day_first = [cell for part, cell in either if part[2] > 12]
    month_first = [cell for part, cell in either if part[1] > 12]
    if day_first or month_first:
        return len(month_first) > len(day_first)
    doubtful = [cell for part, cell in either if part[1] != part[2]]
    if not doubtful:
        return False
    firsts, seconds = {part[2] for part, _ in either}, {part[1] for part, _ in either}
    # The first of every month, year after year, is not the first twelve days of each January.
    if len(either) > 12 and {len(firsts), len(seconds)} == {1, 12}:
        return len(seconds) == 1
    raise BadCell(
        doubtful[0],
        tr(
            "“{value}” may be day/month or month/day, and no other date settles it. Give the date order, or write "
            "dates as 2024-12-31.",
            value=doubtful[0],
        ),
    )


def _refuse_half_converted(parts: list[Parts], cells: list[str], days: np.ndarray) -> None:
    """A spreadsheet set to the other order converts days 1 to 12, swapped, and leaves the rest as text."""
    converted = [(part, cell) for part, cell in zip(parts, cells) if part[3] == "day"]
    steps = np.diff(days)
    if not 0 < len(converted) < len(parts) or (steps > 0).all() or (steps < 0).all():
        return
    if all(part[2] <= 12 for part, _ in converted):
        cell = next((cell for part, cell in converted if part[1] != part[2]), converted[0][1])
        raise BadCell(
            cell,
            tr(
                "Dates are written in two ways, and a spreadsheet seems to have swapped day and month in “{value}”. "
                "Import the original file again.",
                value=cell,
            ),
        )


def _centuries(years: set[int]) -> dict[int, int]:
    """Full years for two-digit ones: the shortest span, as late as is not in the future."""
    if not years:
        return {}
    last = max(sorted(years), key=lambda year: min((other - year - 1) % 100 for other in years))
    today = datetime.date.today().year
    end = today - (today - last) % 100
    return {year: end - (last - year) % 100 for year in years}
