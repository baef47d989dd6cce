"""Choosing the column of a quantity, and reading it in the plugin's unit."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from ...core.errors import ExutoireError
from ...core.text import tr
from . import names
from .cells import is_datum
from .codes import screened, without_marks
from .flags import UNIT_ASSUMED
from .layouts import layout_columns, layout_holds
from .reading import Reading
from .table import Table, listed
from .units import BRACKETS, FACTORS, LOOSE, TARGETS, ZEROS, bracketed_unit, unit_in, unit_named, units_within, words

_PLAIN_KINDS = {"flow", "rain", "pet", "temperature"}  # whose words, unlike “côte” or “vent”, are in no place name


class NoColumn(ExutoireError):
    """No column fits. A tool that cannot be told the column words it otherwise."""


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
    known = layout_columns(table, kind)
    if known is not None:
        return known
    free = [name for name in table.names if name not in taken and not names.is_meta(name) and not _is_time(name)]
    numeric = [name for name in free if any(map(is_datum, table.sample(name)))]
    numeric = [name for name in numeric if not _is_counter(table, name)] or numeric
    if kind == "any":
        return numeric
    possible = [name for name in numeric if _header_unit(name, kind) in (None, *FACTORS[kind])]
    unnamed = [name for name in possible if names.quantity(name) is None]
    # Among stations, "Pluviomètre du port" or "P. Noire" does not rule out the others.
    if several and len(unnamed) > len(numeric) / 2 and not (kind == "pet" and "pet" in map(names.quantity, possible)):
        return [name for name in possible if not _is_plainly_another(name, kind)]
    own = {"flow": FACTORS["flow"], "temperature": ("°C", "°F")}.get(kind, ())
    return (
        [name for name in possible if names.quantity(name) == kind or _header_unit(name, kind) in own]
        # Named for the quantity, but empty or in a unit that will be refused: no other column stands in for it.
        or [name for name in free if names.quantity(name) == kind or _header_unit(name, kind) in own]
        or ([] if len(unnamed) == 1 and _titled(table) not in (None, kind) else unnamed)
    )


def _is_plainly_another(name: str, kind: str) -> bool:
    is_alone = BRACKETS.sub("", name).strip().isalpha() and len(names.bare(name)) > 1  # gauges may be E, H1 or T2
    return names.quantity(name) not in (None, kind) and (is_alone or bool(_PLAIN_KINDS & {*names.quantities_in(name)}))


def _titled(table: Table) -> str | None:
    """The quantity that the rows name, or the only one that the titles do."""
    said = _PLAIN_KINDS & set(names.quantities_in(" ".join(table.titles)))
    return names.quantity(table.about) or (said.pop() if len(said) == 1 else None)


def nature(table: Table, column: str) -> str | None:
    """The quantity of a column, as far as its layout, its name, its unit or the titles tell."""
    held = layout_holds(table, column, "any")
    by_unit = next((kind for kind in ("flow", "temperature") if _header_unit(column, "any") in FACTORS[kind]), None)
    return held.kind if held else names.quantity(column) or by_unit or _titled(table)


def _is_time(name: str) -> bool:
    parts = (*names.YEAR, *names.DAY_OF_YEAR, "month", "mois", "mes", "day", "jour", "dia")
    return names.is_date(name) or names.bare(name) in parts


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
    return NoColumn(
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


def _legend_units(table: Table, column: str) -> set[str]:
    """The unit of a title that starts with the column's name, as ``PRECTOTCORR Precipitation (mm/day)`` does."""
    name = (table.about or column).casefold()
    legends = (title for title in table.titles if title.casefold().lstrip("# ").split()[:1] == [name])
    return set(filter(None, map(bracketed_unit, legends)))


def _stated_unit(table: Table, column: str, kind: str, given: str | None) -> tuple[str | None, str]:
    """The unit that the file states, and where."""
    header = _header_unit(column, kind) or bracketed_unit(table.about)
    if header:
        return header, "header"
    unit_column = table.find(*names.UNIT)
    units = {unit_named(cell) or cell for cell in table.sample(unit_column)} if unit_column else set()
    origin = "column"
    if not units:
        known = layout_holds(table, column, kind)
        if known and known.unit:
            return known.unit, "layout"
        about = (nature(table, column) or kind) if kind == "any" else kind
        units, origin = _legend_units(table, column) or _title_units(table, about), "title"
        if kind == "any" and len(units) > 1:
            return None, origin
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


def read_quantity(table: Table, column: str, kind: str, unit: str | None, step: str = "") -> tuple[np.ndarray, Reading]:
    """A column in the unit of its kind, with NaN for what is missing or impossible. Intensities stay as they are.

    `step` is that of a record. A sample of ``any`` kind has none, and keeps its negative values.
    """
    about = nature(table, column) if kind == "any" else kind
    table = without_marks(table, column, about)
    reading = _with_unit(table, column, kind, unit)
    is_daily = about in ("rain", "pet") and step not in ("", "month", "year")
    daily_mm = FACTORS["rain"].get(reading.unit, 1) if is_daily else 0
    numbers = table.numbers(column, keep_codes=True)
    values, reading = screened(numbers, about if step else kind, reading, table.lines, daily_mm=daily_mm)
    if kind == "any":
        return values, reading
    factor = FACTORS[kind][reading.unit]
    values = values - ZEROS.get(reading.unit, 0)
    # Dividing by 1000 gives the double nearest to the decimal; multiplying by 0.001 may not.
    return values / (1 / factor) if factor < 1 else values * factor, reading
