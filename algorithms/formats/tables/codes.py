"""The codes and marks that stand where a measurement should."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...core.flags import FlagType
from ...core.text import number
from .cells import MISSING_CODES, is_trace, readings
from .flags import CODE_KEPT, DOTS_DRY, DOTS_MISSING, NEGATIVE_VALUES, SUSPECT_CODE, TRACES
from .reading import Reading
from .table import Table

UNSIGNED = ("flow", "rain", "pet")
_SHORT_CODES = (-99, -99.9, -99.99)
_HIGH_CODES = (999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999)
_DAILY_CODE_MM = 999


def without_marks(table: Table, column: str, kind: str | None) -> Table:
    """A trace of rain as 0. A dot is a dry day, as in yearbooks, in rain that has no 0; elsewhere it is a gap."""
    cells = table.cells(column)
    distinct = set(cells)
    zeros = set(filter(is_trace, distinct)) if kind in ("rain", None) else set()
    reading = table.reading.noting(TRACES(count=sum(map(cells.count, zeros)))) if zeros else table.reading
    if "." in distinct:
        facts = {"count": cells.count("."), "line": str(table.lines[cells.index(".")])}
        if kind == "rain" and not any(0 in readings(cell).values() for cell in distinct):
            zeros.add(".")
            reading = reading.noting(DOTS_DRY(**facts))
        else:
            reading = reading.noting(DOTS_MISSING(**facts), code=cells.count("."))
    if zeros:
        table = table.with_column(column, ["0" if cell in zeros else cell for cell in cells])
    return replace(table, reading=reading)


def negative_gaps(values: np.ndarray, kind: str | None) -> np.ndarray:
    """The negative values that are no measurements.

    Ours: of an unknown quantity, they are gaps if they take only one or two whole values, such as −1.
    """
    negative = values < 0
    distinct = np.unique(values[negative])
    is_coded = kind is None and len(distinct) <= 2 and not (distinct % 1).any() and (values > 0).any()
    return negative & (kind in UNSIGNED or is_coded)


def screened(
    values: np.ndarray,
    kind: str | None,
    reading: Reading,
    lines: np.ndarray,
    high_codes: bool = True,
    daily_mm: float = 0,
) -> tuple[np.ndarray, Reading]:
    """Set aside missing-value codes and impossible negatives. In daily or finer rain, `daily_mm` is the unit's size."""
    codes = np.isin(values, MISSING_CODES)
    ordinary = values[~codes & ~np.isin(values, _SHORT_CODES) & ~np.isnan(values)]
    if kind in UNSIGNED or not (ordinary < -50).any():
        codes |= np.isin(values, _SHORT_CODES)
    if high_codes:
        nines = np.isin(values, _HIGH_CODES)
        others = ordinary[~np.isin(ordinary, _HIGH_CODES)]
        top = others.max(initial=0)
        suspect = nines & (values > 5 * top) & (len(others) >= 5)
        suspect |= (nines | (values == 99.99)) & (values * daily_mm >= _DAILY_CODE_MM)
        codes |= suspect
        for flag, which in ((SUSPECT_CODE, suspect), (CODE_KEPT, nines & ~suspect & (values > top))):
            reading = _noting(reading, flag, which, values, lines)
    negative = negative_gaps(np.where(codes, np.nan, values), kind)
    reading = _noting(reading, NEGATIVE_VALUES, negative, values, lines)
    return np.where(codes | negative, np.nan, values), reading.noting(code=codes.sum(), negative=negative.sum())


def _noting(reading: Reading, flag: FlagType, which: np.ndarray, values: np.ndarray, lines: np.ndarray) -> Reading:
    if not which.any():
        return reading
    row = int(which.argmax())
    return reading.noting(flag(count=int(which.sum()), value=number(values[row], 7), line=str(lines[row])))
