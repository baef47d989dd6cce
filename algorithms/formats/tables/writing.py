"""Writing a table as CSV, .xlsx or .ods."""

from __future__ import annotations

import csv
import math
import re
from collections.abc import Iterable, Sequence
from numbers import Integral, Real
from pathlib import Path

import numpy as np

from ...core.errors import ExutoireError
from ...core.files import PathLike, atomic
from ...core.text import language, tr
from .cells import FORMULA, as_text, readings
from .header import distinct
from .sheets import write_sheet
from .table import ragged

_SHEET_ROWS = 1_048_575


def write_table(path: PathLike, names: Sequence[str], rows: Iterable[Sequence[object]]) -> Path:
    """Write a table, whole or not at all. None and NaN are blanks; dates are ISO text; text never becomes a formula."""
    target = Path(path)
    suffix = target.suffix.lower()
    if suffix not in (".csv", ".xlsx", ".ods"):
        raise ExutoireError(
            tr("{file} has an unknown extension. End its name with .csv, .xlsx or .ods.", file=target.name)
        )
    cells = [[_cell(value) for value in row] for row in rows]
    for line, row in enumerate(cells, 2):
        if len(row) != len(names):
            raise ragged(target.name, line, len(row), len(names))
    if suffix != ".csv" and len(cells) > _SHEET_ROWS:
        raise ExutoireError(
            tr("{file} would have more rows than a spreadsheet holds. Write a .csv file.", file=target.name)
        )
    try:
        with atomic(target) as temporary:
            if suffix == ".csv":
                _write_csv(temporary, [list(names), *cells])
            else:
                write_sheet(temporary, target.name, distinct(names), cells)
    except OSError as error:
        raise ExutoireError(
            tr(
                "{file} cannot be written ({reason}). Close it if it is open, or choose another folder.",
                file=str(target),
                reason=error.strerror,
            )
        ) from error
    return target


def _cell(value: object) -> str | float | None:
    if isinstance(value, (Integral, np.bool_)):
        return int(value)
    if isinstance(value, Real):
        return float(str(value) if isinstance(value, np.floating) else value) if math.isfinite(value) else None
    return as_text(value) or None


def inert_in_text(text: str) -> str:
    """A text for a CSV file, with an apostrophe if a spreadsheet would take it for a formula."""
    return "'" + text if FORMULA.match(text) and not readings(text) else text


def _write_csv(path: Path, rows: Sequence[Sequence[str | float | None]]) -> None:
    french = language() == "fr"

    def text(value: str | float | None) -> str:
        if isinstance(value, str):
            return inert_in_text(value)
        figures = as_text(value)
        # A fourth decimal keeps 1,250 from being read as thousands.
        if (french or len(rows[0]) == 1) and re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", figures):
            figures += "0"
        return figures.replace(".", ",") if french else figures

    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file, delimiter=";" if french else ",").writerows(map(text, row) for row in rows)
