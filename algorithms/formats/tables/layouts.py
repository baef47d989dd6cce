"""The agencies' layouts: how each is recognised, and which column holds what. To add one, add it to `AGENCIES`."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...core.errors import ExutoireError
from ...core.text import fold, tr
from . import names
from .cells import MISSING_CODES, is_datum, is_missing, readings
from .stations import station_columns
from .table import Table, filled_down, listed


class Holds(NamedTuple):
    """The columns whose bare name matches `pattern` hold a quantity of this kind, in this unit if it is known."""

    kind: str
    pattern: str
    unit: str | None = None


@dataclass(frozen=True)
class Layout:
    """`signs` are patterns that some bare column name must each match. `holds` lists the best columns first.

    `tidy` mends the table. Of a `wide` one, only the columns of the quantity that is asked for are kept.
    """

    signs: tuple[str, ...]
    holds: tuple[Holds, ...] = ()
    title: str = ""
    decimal: str = ""
    tidy: Callable[[Table], Table] | None = None
    wide: bool = False


def _corrected(table: Table) -> Table:
    """GRDC's correction where there is one, and else the original value."""
    original, calculated = table.find("Original"), table.find("Calculated")
    if not (original and calculated):
        return table
    pairs = list(zip(table.cells(original), table.cells(calculated)))
    gaps = {cell for cell in set().union(*pairs) if is_missing(cell) or set(readings(cell).values()) & {*MISSING_CODES}}
    table = table.with_column("Calculated / Original", [old if new in gaps else new for old, new in pairs])
    return replace(
        table, reading=table.reading.noting(superseded=sum(not gaps & {*pair} and pair[0] != pair[1] for pair in pairs))
    )


def _best_checked(table: Table) -> Table:
    """Of HidroWeb's rows for one month, the checked rather than the raw, and daily means rather than readings."""
    grades = [table.cells(name) for name in map(table.find, ("NivelConsistencia", "MediaDiaria")) if name]
    days = [cells for name, cells in zip(table.names, table.columns) if re.fullmatch(r"\D+\d\d", name)]
    ranks = [(any(is_datum(cells[row]) for cells in days), *grade) for row, grade in enumerate(zip(*grades))]
    months = list(zip(table.cells("EstacaoCodigo"), table.cells("Data")))
    best = dict(sorted(zip(months, ranks)))
    return table.where(np.array([rank == best[month] for month, rank in zip(months, ranks)], bool), "superseded")


def _one_rdb(table: Table) -> Table:
    """USGS's sites as one table, with gaps where it gives their cause, such as ``Ice`` or ``Eqp``."""
    is_header = np.array([names.bare(cell) == "agencycd" for cell in table.cells("agency_cd")], bool)
    for row in np.flatnonzero(is_header):
        for name, cells in zip(table.names, table.columns):
            if cells[row].lstrip("0123456789").lower() != name.lstrip("0123456789").lower():
                raise table.error(name, row, tr("Another table starts here, with other columns. Save each on its own."))
    table = table.where(~is_header & ~np.array([cell == "5s" for cell in table.cells("agency_cd")], bool), "note")
    for name in table.names:
        if any(_matches(each.pattern, name) for each in AGENCIES["usgs"].holds):
            table = table.with_column(name, ["" if cell.isalpha() else cell for cell in table.cells(name)])
    return table


AGENCIES = {
    "hubeau": Layout(
        ("resultatobs(elab)?",),
        (Holds("flow", "resultatobs(elab)?", "l/s"), Holds("stage", "resultatobs(elab)?", "mm")),
    ),
    "meteofrance": Layout(
        ("numposte", r"aaaa\w*"),
        (
            *(Holds("rain", name, "mm") for name in ("rr1", "rr", "rr6")),
            *(Holds("temperature", name, "°C") for name in ("t", "tm", "tntxm")),
        ),
        decimal=".",
        wide=True,
    ),
    "grdc": Layout(
        ("yyyymmdd",),
        tuple(Holds("flow", name, "m³/s") for name in ("calculatedoriginal", "value", "calculated", "original")),
        title="GRDC",
        decimal=".",
        tidy=_corrected,
    ),
    "hydroportail": Layout(("date", "valeur", "statut", "qualification")),
    "banque_hydro": Layout(("codestation", "date", "qjo"), (Holds("flow", "qjo", "l/s"),)),
    "hydraccess": Layout(("idstation", "capteur", "date", "valeur")),
    "hidroweb": Layout(
        ("estacaocodigo", "nivelconsistencia", "data"),
        (Holds("flow", "vazao", "m³/s"), Holds("rain", "chuva", "mm"), Holds("stage", "cota", "cm")),
        tidy=_best_checked,
    ),
    "usgs": Layout(
        ("agencycd", "siteno"),
        (
            *(Holds("flow", name, "ft³/s") for name in (r"\d*0006000003", r"\d*00060(\d{5})?", "peakva")),
            *(Holds("stage", name, "ft") for name in (r"\d*0006500003", r"\d*00065(\d{5})?", "gageht")),
            Holds("rain", r"\d*00045(\d{5})?", "in"),
        ),
        decimal=".",
        tidy=_one_rdb,
    ),
    "power": Layout(("year",), title="NASA/POWER", decimal="."),
}
_NONE = Layout(())


def _matches(pattern: str, name: str) -> bool:
    return re.fullmatch(pattern, names.bare(name)) is not None


def _agency(header: Sequence[str], titles: Sequence[str]) -> str:
    present = set(map(names.bare, header))
    for key, layout in AGENCIES.items():
        is_signed = all(any(re.fullmatch(sign, name) for name in present) for sign in layout.signs)
        if is_signed and any(layout.title in title for title in (*titles, "")):
            return key
    return ""


def recognised(table: Table) -> Table:
    """The table, named and mended if it is an agency's."""
    key = "" if table.reading.layout in AGENCIES else _agency(table.names, table.titles)
    if not key:
        return table
    layout = AGENCIES[key]
    table = replace(table, reading=replace(table.reading, layout=key), decimal=layout.decimal or table.decimal)
    return layout.tidy(table) if layout.tidy else table


def useful_columns(header: Sequence[str], kind: str | None) -> list[int]:
    """The columns to keep while a file is read for a quantity."""
    layout = AGENCIES.get(_agency(header, ()), _NONE)
    held = [name for name in header for each in layout.holds if each.kind == kind and _matches(each.pattern, name)]
    kept = {*held, *station_columns(header), *filter(names.is_date, header)}
    is_dated = any(map(names.is_date, header))
    return [place for place, name in enumerate(header) if name in kept or not (layout.wide and held and is_dated)]


def _held(table: Table) -> list[tuple[str, Holds]]:
    holds = AGENCIES.get(table.reading.layout, _NONE).holds
    said = _kind_of(table, table.about)
    return [
        (name, each)
        for each in holds
        for name in table.names
        if _matches(each.pattern, name) and said in (None, each.kind)
    ]


def layout_columns(table: Table, kind: str) -> list[str] | None:
    """The best columns in which an agency holds a quantity; None if its layout does not tell."""
    held = _held(table)
    found = [(name, each) for name, each in held if kind in ("any", each.kind)]
    if found:
        return [name for name, each in found if each == found[0][1]]
    return [name for name in table.names if names.quantity(name) == kind] if held else None


def layout_holds(table: Table, column: str, kind: str) -> Holds | None:
    """What an agency holds in a column. Where that may be one of several quantities, `kind` decides."""
    found = [each for name, each in _held(table) if name == column]
    return next((each for each in found if each.kind == kind or len({other.kind for other in found}) == 1), None)


def _kind_of(table: Table, label: str) -> str | None:
    return {"Q": "flow", "H": "stage"}.get(label[:1]) if table.reading.layout == "hubeau" else names.quantity(label)


def one_quantity(table: Table, kind: str, column: str | None) -> tuple[Table, str | None]:
    """Where a column gives each row's quantity, the rows of one, which `column` may name. Daily flows come first."""
    name = next((name for name in table.names if names.bare(name) in names.VARIABLE), None)
    if name and any(_kind_of(table, each) for each in table.sample(name)):
        spellings = {fold(each): each for each in reversed(table.sample(name))}
        usual = {cell: spellings.get(fold(cell), cell) for cell in set(table.cells(name))}
        table = table.with_column(name, filled_down([usual[cell] for cell in table.cells(name)]))
        present = table.sample(name)
        fitting = [each for each in present if kind in ("any", _kind_of(table, each))]
        if column in table.names and len(present) == 1:
            fitting = present
        fitting = [each for each in fitting if each in ("QmnJ", "QmJ")] or fitting
        table, column = _rows_of(table, name, fitting, column)
        table = replace(table, about=table.cells(name)[0])
    return table, column


def one_sensor(table: Table, column: str | None) -> tuple[Table, str | None]:
    """Hydraccess's rows of one sensor, which `column` may name."""
    sensors = table.sample("Capteur") if table.reading.layout == "hydraccess" else []
    return _rows_of(table, "Capteur", sensors, column) if sensors else (table, column)


def _rows_of(table: Table, name: str, fitting: list[str], column: str | None) -> tuple[Table, str | None]:
    if column in table.sample(name):
        fitting, column = [str(column)], None
    if len(fitting) != 1:
        raise ExutoireError(
            tr(
                "{file} holds these quantities: {names}. Name the one to read as the column, or choose another file.",
                file=table.reading.source,
                names=listed(table.sample(name)),
            )
        )
    return table.where(np.array([cell == fitting[0] for cell in table.cells(name)]), "other_quantity"), column
