"""The layouts of the data services, and the rows of one station and one quantity."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...core.errors import ExutoireError
from ...core.text import fold, tr
from .names import STATION, STATION_NAME, bare
from .table import Table, listed

_HUBEAU_VALUES = ("resultat_obs_elab", "resultat_obs")
_HUBEAU_LETTERS = {"flow": "Q", "stage": "H", "any": ""}
_METEOFRANCE = {"rain": ("RR1", "RR", "RR6"), "temperature": ("T", "TM", "TNTXM")}


def recognised(table: Table) -> Table:
    """The table, with its layout named if it is a data service's."""
    names = set(map(bare, table.names))
    if names & set(map(fold, _HUBEAU_VALUES)):
        layout = "hubeau"
    elif "numposte" in names and any(name.startswith("aaaa") for name in names):
        layout = "meteofrance"
    elif any("GRDC" in title for title in table.titles) and "yyyymmdd" in names:
        layout = "grdc"
    elif {"date", "valeur", "statut", "qualification"} <= names:
        layout = "hydroportail"
    else:
        return table
    decimal = "." if layout in ("meteofrance", "grdc") else table.decimal
    return replace(table, reading=replace(table.reading, layout=layout), decimal=decimal)


def layout_column(table: Table, kind: str) -> str | None:
    """The column in which a known layout holds a quantity."""
    if table.reading.layout == "hubeau":
        return table.find(*_HUBEAU_VALUES)
    if table.reading.layout == "meteofrance" and kind in _METEOFRANCE:
        return table.require(*_METEOFRANCE[kind])
    return table.find("Value", "Calculated") if table.reading.layout == "grdc" else None


def layout_unit(table: Table, column: str, kind: str) -> str | None:
    """The unit in which a known layout holds a column."""
    layout = table.reading.layout
    if layout == "hubeau" and column == layout_column(table, kind):
        quantity = table.find("grandeur_hydro_elab", "grandeur_hydro")
        letter = "".join(table.sample(quantity, 1))[:1] if quantity else _HUBEAU_LETTERS.get(kind)
        return {"Q": "l/s", "H": "mm"}.get(letter or "")
    if layout == "meteofrance":
        return next(
            (unit for key, unit in (("rain", "mm"), ("temperature", "°C")) if column in _METEOFRANCE[key]), None
        )
    return "m³/s" if layout == "grdc" else None


def one_quantity(table: Table, kind: str, column: str | None) -> tuple[Table, str | None]:
    """Hub'Eau's rows of one quantity, which `column` may name; daily flows come first."""
    name = table.find("grandeur_hydro_elab", "grandeur_hydro") if table.reading.layout == "hubeau" else None
    if name is None or not len(table):
        return table, column
    present = table.sample(name)
    if column in present:
        fitting, column = [str(column)], None
    else:
        fitting = [each for each in present if each.startswith(_HUBEAU_LETTERS.get(kind, "?"))]
        fitting = [each for each in fitting if each in ("QmnJ", "QmJ")] or fitting
    if len(fitting) != 1:
        raise ExutoireError(
            tr(
                "{file} holds these quantities: {names}. Name the one to read as the column, or choose another file.",
                file=table.reading.source,
                names=listed(present),
            )
        )
    return table.where(np.array([cell == fitting[0] for cell in table.cells(name)]), "other_quantity"), column


def station_codes(table: Table) -> list[str] | None:
    """Each row's station, if a column gives it."""
    present = {bare(name): name for name in table.names}
    found = [
        present[alias] for alias in (*STATION, *STATION_NAME) if alias in present and table.sample(present[alias], 1)
    ]
    if not found:
        return None
    codes = table.cells(found[0])
    if "" not in codes:
        return codes
    if len(found) > 1:
        return [code or other for code, other in zip(codes, table.cells(found[1]))]
    # A merged cell names its station once, on its first row.
    last = ""
    return [last := code or last for code in codes]


def one_station(table: Table, codes: list[str], station: str | None) -> Table:
    """The rows of a station, given by its code or name; with none given, the file must hold only one."""
    present = list(dict.fromkeys(codes))
    if station:
        names = table.find(*STATION_NAME)
        pairs = dict.fromkeys(zip(codes, table.cells(names) if names else codes))
        wanted = fold(str(station)).lstrip("0")
        found = [code for code in present if code == station] or list(
            {code for code, name in pairs if wanted in (fold(code).lstrip("0"), fold(name))}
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
    table = table.where(np.array([code == found[0] for code in codes]), "other_station")
    return replace(table, reading=replace(table.reading, station=found[0]))
