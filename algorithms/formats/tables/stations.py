"""The stations of a table, and the rows of one."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...core.errors import ExutoireError
from ...core.text import fold, tr
from .cells import is_datum
from .flags import SPELLINGS_MERGED
from .names import STATION, STATION_NAME, bare
from .preamble import Row
from .table import Table, filled_down, listed
from .units import words


def station_columns(names: Sequence[str]) -> list[str]:
    """The columns that name a row's station, codes first."""
    present = {bare(name): name for name in names}
    return [present[alias] for alias in (*STATION, *STATION_NAME) if alias in present]


def _identity(code: str) -> tuple[str, ...]:
    """A station whatever its case, accents, punctuation and leading zeros. ``1-12`` is not ``11-2``."""
    parts = re.findall(r"\d+|\D+", " ".join(words(code)))
    return (code.lstrip("0"),) if code.isdecimal() else tuple(part.replace(" ", "") for part in parts)


def _is_called(cell: str, station: str) -> bool:
    return fold(cell).lstrip("0") == fold(str(station)).lstrip("0")


def _spellings(table: Table) -> list[str] | None:
    found = [name for name in station_columns(table.names) if table.sample(name, 1)]
    if not found:
        return None
    codes = table.cells(found[0])
    if "" in codes and len(found) > 1:
        codes = [code or other for code, other in zip(codes, table.cells(found[1]))]
    return filled_down(codes)


def station_codes(table: Table) -> list[str] | None:
    """Each row's station, in its first spelling, if a column gives it. A row with no figure names no station."""
    codes = _spellings(table)
    if codes is None:
        return None
    others = [column for name, column in zip(table.names, table.columns) if name not in station_columns(table.names)]
    first: dict[tuple[str, ...], str] = {}
    usual: dict[str, str] = {}
    for row, code in enumerate(codes):
        if code not in usual and any(is_datum(column[row]) for column in others):
            usual[code] = first.setdefault(_identity(code), code)
    stray = next(iter(usual.values()), codes[0])
    return [usual.get(code, stray) for code in codes]


def by_station(table: Table, codes: list[str]) -> Iterator[tuple[str, Table]]:
    """Each station, with its rows."""
    ranks = {code: rank for rank, code in enumerate(dict.fromkeys(codes))}
    of_rows = np.fromiter(map(ranks.__getitem__, codes), int, len(codes))
    for code, rank in ranks.items():
        yield code, _only(table, of_rows == rank, code)


def one_station(table: Table, codes: list[str], station: str | None) -> Table:
    """The rows of a station, given by its code or name; with none given, the file must hold only one."""
    present = list(dict.fromkeys(codes))
    if station:
        names = table.find(*STATION_NAME)
        pairs = dict.fromkeys(zip(codes, table.cells(names) if names else codes))
        found = [code for code in present if _identity(code) == _identity(str(station))] or list(
            {code for code, name in pairs if _is_called(code, station) or _is_called(name, station)}
        )
        if len(found) != 1:
            raise ExutoireError(
                tr(
                    "{file} has no single station “{station}”. Choose among: {names}.",
                    file=table.reading.source,
                    station=str(station),
                    names=listed(present),
                )
            )
    elif len(found := present) > 1:
        raise ExutoireError(
            tr(
                "{file} holds several stations. Choose among: {names}.",
                file=table.reading.source,
                names=listed(present),
            )
        )
    return _only(table, np.array([code == found[0] for code in codes]), found[0])


def _only(table: Table, keep: np.ndarray, code: str) -> Table:
    table = table.where(keep, "other_station")
    reading = replace(table.reading, station=code)
    written = [each for each in dict.fromkeys(_spellings(table) or ()) if _identity(each) == _identity(code)]
    return replace(table, reading=reading.noting(SPELLINGS_MERGED(names=listed(written))) if written[1:] else reading)


class Sieve:
    """Drops other stations' rows while a file is read, and counts them.

    It keeps each station's first row, and any row that a merged cell or a heading could depend on.
    """

    def __init__(self, names: Sequence[str], station: str) -> None:
        self.places = [names.index(name) for name in station_columns(names)]
        self.dropped = 0
        self._station = station

    def __call__(self, rows: Iterable[Row]) -> Iterator[Row]:
        wanted: dict[tuple[str, ...], bool] = {}
        codes: set[str] = set()  # the station's own, should its name change
        last: Row | None = None
        width = max(self.places) + 1
        for row in rows:
            cells = row[1]
            key = tuple([cells[place].strip() for place in self.places]) if len(cells) >= width else ("",)
            if "" in key or not any(cells[2:]):
                if last is not None:
                    self.dropped -= 1
                    yield last
            elif key not in wanted:
                wanted[key] = any(_is_called(cell, self._station) for cell in key)
                codes.update(key[:1] if wanted[key] else ())
            elif not wanted[key] and key[0] not in codes:
                self.dropped += 1
                last = row
                continue
            last = None
            yield row
