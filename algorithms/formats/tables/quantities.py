"""Choosing the column of a quantity, and reading it in the plugin's unit."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from ...core.errors import ExutoireError
from ...core.text import tr
from . import names
from .cells import MISSING_CODES, is_datum
from .flags import NEGATIVE_VALUES, SUSPECT_CODE, UNIT_ASSUMED
from .layouts import layout_column, layout_unit
from .reading import Reading
from .table import Table, listed
from .units import FACTORS, LOOSE, TARGETS, ZEROS, bracketed_unit, unit_in, unit_named, units_within, words

_SHORT_CODES = (-99, -99.9, -99.99)
_HIGH_CODES = (999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 999999)


def check_kind(kind: str, kinds: Collection[str] = tuple(TARGETS)) -> None:
    """Refuse an unknown kind of quantity."""
    if kind not in kinds:
        raise ExutoireError(
            tr("The quantity “{kind}” is unknown. Choose among: {names}.", kind=kind, names=listed(kinds))
        )


def _header_unit(name: str, kind: str) -> str | None:
    unit = unit_in(name)
    return None if unit in LOOSE and unit not in FACTORS.get(kind, ()) and not bracketed_unit(name) else unit


def fitting_columns(table: Table, kind: str, taken: Collection[str], several: bool = False) -> list[str]:
    """The columns that may hold a quantity: those named for it, or else those not named for another."""
    known = layout_column(table, kind)
    if known:
        return [known]
    free = [name for name in table.names if name not in taken and not names.is_meta(name) and not _is_time(name)]
    numeric = [name for name in free if any(map(is_datum, table.sample(name)))]
    numeric = [name for name in numeric if not _is_counter(table, name)] or numeric
    if kind == "any":
        return numeric
    possible = [name for name in numeric if _header_unit(name, kind) in (None, *FACTORS[kind])]
    unnamed = [name for name in possible if names.quantity(name) is None]
    # Among stations, "Pluviomètre du port" or "P. Noire" does not rule out the others.
    if several and len(unnamed) > len(numeric) / 2:
        return possible
    own = {"flow": FACTORS["flow"], "temperature": ("°C", "°F")}.get(kind, ())
    return (
        [name for name in possible if names.quantity(name) == kind or _header_unit(name, kind) in own]
        or [name for name in possible if kind == "rain" and names.quantity(name) == "pet"]
        # Named for the quantity, but empty or in a unit that will be refused: no other column stands in for it.
        or [name for name in free if names.quantity(name) == kind or _header_unit(name, kind) in own]
        or unnamed
    )


def _is_time(name: str) -> bool:
    return names.is_date(name) or names.bare(name) in (*names.YEAR, "month", "mois", "day", "jour")


def _is_counter(table: Table, name: str) -> bool:
    """Whether a column only numbers the rows."""
    cells = table.cells(name)
    if len(cells) < 3 or name != table.names[0] or names.quantity(name) or cells[0] not in ("0", "1"):
        return False
    return all(cell == str(number) for number, cell in enumerate(cells, int(cells[0])))


def choose_column(table: Table, kind: str, column: str | None, taken: Collection[str]) -> str:
    """The column asked for, or the only one that fits."""
    if column:
        return table.require(column)
    found = fitting_columns(table, kind, taken)
    if len(found) > 1:
        raise ExutoireError(
            tr(
                "{file} has several columns that may hold the values. Choose among: {names}.",
                file=table.reading.source,
                names=listed(found),
            )
        )
    if not found:
        raise no_column(table)
    return found[0]


def no_column(table: Table) -> ExutoireError:
    """The error for a table in which no column fits."""
    return ExutoireError(
        tr(
            "{file} has no column that seems to hold this quantity. Name the column to read, among: {names}.",
            file=table.reading.source,
            names=listed(table.names),
        )
    )


def no_values(source: str) -> ExutoireError:
    """The error for a table or a column with nothing to read."""
    return ExutoireError(tr("{file} holds no usable value. Check the file and the column.", file=source))


def _title_units(table: Table, kind: str) -> set[str]:
    found: set[str] = set()
    for title in table.titles:
        about = names.quantity(title) == kind or bool(set(words(title)) & set(names.UNIT))
        units = units_within(title) - {"in", "K", "°F"}
        if kind == "flow" or about:
            found |= units & set(FACTORS.get(kind, ()))
        if kind == "flow" and about and not units & set(FACTORS[kind]):
            found |= units & {"mm", "mm/d", "l/s/km²", "m³/s/km²", "m³", "hm³"}
    return found


def _stated_unit(table: Table, column: str, kind: str, given: str | None) -> tuple[str | None, str]:
    """The unit that the file states, and where."""
    header = _header_unit(column, kind)
    if header:
        return header, "header"
    unit_column = table.find(*names.UNIT)
    units = {unit_named(cell) or cell for cell in table.sample(unit_column)} if unit_column else set()
    origin = "column"
    if not units:
        known = layout_unit(table, column, kind)
        if known:
            return known, "layout"
        units, origin = _title_units(table, kind), "title"
        if given in units:
            return given, origin
    if len(units) > 1:
        raise ExutoireError(
            tr(
                "{file} mentions several units: {names}. Use one, and write it in the header, as in “Q (l/s)”.",
                file=table.reading.source,
                names=listed(sorted(units)),
            )
        )
    return next(iter(units), None), origin


def _with_unit(table: Table, column: str, kind: str, unit: str | None) -> Reading:
    given = (unit_named(unit) or unit) if unit else None
    stated, origin = _stated_unit(table, column, kind, given)
    if given and stated and given != stated and (kind == "any" or unit_named(stated)):
        raise ExutoireError(
            tr(
                "{file} gives “{column}” in {stated}, not {given} as asked. Omit the unit, or correct the file.",
                file=table.reading.source,
                column=column,
                stated=stated,
                given=given,
            )
        )
    used = given or stated or TARGETS[kind]
    if kind != "any" and used not in FACTORS[kind]:
        raise ExutoireError(
            tr(
                "{file}: “{column}” is in {unit}, which cannot be converted to {target}. Use one of: {names}.",
                file=table.reading.source,
                column=column,
                unit=used,
                target=TARGETS[kind],
                names=listed(FACTORS[kind]),
            )
        )
    origin = "given" if given else origin if stated else "assumed" if used else ""
    reading = replace(table.reading, column=column, unit=used, unit_from=origin)
    if origin == "assumed" and kind in ("flow", "stage"):
        return reading.noting(UNIT_ASSUMED(column=column, unit=used))
    return reading


def read_quantity(table: Table, column: str, kind: str, unit: str | None) -> tuple[np.ndarray, Reading]:
    """A column in the unit of its kind, with NaN for what is missing or impossible. Intensities stay as they are."""
    reading = _with_unit(table, column, kind, unit)
    values, reading = screened(table.numbers(column, keep_codes=True), kind, reading, table.lines)
    if kind == "any":
        return values, reading
    factor = FACTORS[kind][reading.unit]
    values = values - ZEROS.get(reading.unit, 0)
    # Dividing by 1000 gives the double nearest to the decimal; multiplying by 0.001 may not.
    return values / (1 / factor) if factor < 1 else values * factor, reading


def screened(
    values: np.ndarray, kind: str, reading: Reading, lines: np.ndarray, high_codes: bool = True
) -> tuple[np.ndarray, Reading]:
    """Set aside missing-value codes, and negative flows or rain."""
    codes = np.isin(values, MISSING_CODES)
    ordinary = values[~codes & ~np.isin(values, _SHORT_CODES) & ~np.isnan(values)]
    if kind in ("flow", "rain") or not (ordinary < -50).any():
        codes |= np.isin(values, _SHORT_CODES)
    top = ordinary.max(initial=0)
    others = ordinary[ordinary < top]
    if high_codes and top in _HIGH_CODES and len(others) >= 5 and top > 5 * others.max():
        codes |= values == top
        reading = reading.noting(SUSPECT_CODE(value=float(top), count=int((values == top).sum())))
    negative = (values < 0) & ~codes & (kind in ("flow", "rain"))
    if negative.any():
        row = int(negative.argmax())
        reading = reading.noting(NEGATIVE_VALUES(count=int(negative.sum()), value=values[row], line=str(lines[row])))
    return np.where(codes | negative, np.nan, values), reading.noting(code=codes.sum(), negative=negative.sum())
