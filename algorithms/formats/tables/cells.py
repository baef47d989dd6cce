"""What a cell holds, and numbers read a whole column at a time."""

from __future__ import annotations

import datetime
import math
import re
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from ...core.text import fold, tr

MISSING_CODES = (-999, -999.9, -999.99, -999.999, -9999, -9999.9, -9999.99, -99999, -999999, -32768)
_MISSING = {
    *("", "–", "—", "?", "--:--", "na", "n/a", "n.a.", "<na>", "nan", "nat", "null"),
    *("none", "\\n", "nd", "n.d.", "n/d", "nr", "mq", "lacune", "lac", "manquant", "manquante", "missing", "nodata"),
    *("s/d", "s.d.", "s/i", "sin dato", "sin datos", "sem dado", "sem dados", "falha", "nulo", "lücke"),
    *("#n/a", "#n/d", "#div/0!", "#value!", "#valeur!", "#valor!", "#ref!", "#num!", "#nombre!"),
    *(sign * count for sign in "/*-." for count in range(1, 11)),
}
_TRACES = {"t", "tr", "trace", "traces", "traza", "trazas", "traco", "tracos", "tz", "ip", "inap"}
_MONTHS = (  # in English, French, Spanish and Portuguese
    "january janvier enero janeiro",
    "february fevrier febrero fevereiro",
    "march mars marzo marco",
    "april avril abril",
    "may mai mayo maio",
    "june juin junio junho",
    "july juillet julio julho",
    "august aout agosto",
    "september septembre septiembre setiembre setembro",
    "october octobre octubre outubro",
    "november novembre noviembre novembro",
    "december decembre diciembre dezembro",
)
MONTHS = {
    word[:length]: month
    for month, words in enumerate(_MONTHS, 1)
    for word in words.split()
    for length in (3, 4, 5, None)
    if word[:length] != "jui"
}
_DATE_WORDS = {*MONTHS, "t", "z", "h", "e", "am", "pm", "utc", "tu", "gmt", "er", "st", "nd", "rd", "th", "a", "de"}
FORMULA = re.compile(r"['\s]*[=+@-]")
_FIGURES = re.compile(r"[-+−–]?[.,]?\d[\d\s.,:/'’+-]*")
_LETTERS = re.compile(r"[^\W\d_]+")
_NUMBER = {
    decimal: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{group}\s'’]\d{{3}})+)(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?"
    )
    for decimal, group in (".,", ",.")
}
_GROUPS = {decimal: re.compile(rf"[{group}\s'’]") for decimal, group in (".,", ",.")}


class BadCell(Exception):
    """A cell that cannot be read, and why. The table adds where it lies."""

    def __init__(self, cell: str, problem: str) -> None:
        super().__init__(problem)
        self.cell = cell
        self.problem = problem


def is_missing(cell: str) -> bool:
    """Whether a cell is blank or says that it has no value."""
    return cell.lower() in _MISSING


def is_trace(cell: str) -> bool:
    """Whether a cell says that some rain fell, but too little to measure."""
    return len(cell) < 8 and fold(cell) in _TRACES


def is_datum(cell: str) -> bool:
    """Whether a cell looks like a number, a date or a time."""
    if _FIGURES.fullmatch(cell):
        return True
    words = [fold(word) for word in _LETTERS.findall(cell)]
    if not words or not any(map(str.isdigit, cell)):
        return False
    return (cell.lstrip("+-")[0].isdigit() or words[0] in MONTHS) and all(word in _DATE_WORDS for word in words)


def unescaped(cell: str) -> str:
    """A text without the apostrophe that kept it from being a formula."""
    return cell[1:] if cell[:1] == "'" and FORMULA.match(cell) else cell


def as_text(value: object) -> str:
    """A value from Python, JSON or a layer, as a cell."""
    if value is None or (hasattr(value, "isNull") and value.isNull()):
        return ""
    if isinstance(value, (float, np.floating)):
        return "" if math.isnan(value) else str(value).removesuffix(".0")
    for conversion in ("toPyDateTime", "toPyDate", "toPyTime"):
        if hasattr(value, conversion):
            return as_text(getattr(value, conversion)())
    if isinstance(value, np.datetime64):
        return "" if np.isnat(value) else str(value).replace("T", " ")
    return value.isoformat(" ") if isinstance(value, datetime.datetime) else str(value).strip()


def readings(cell: str) -> dict[str, float]:
    """A cell's value under each decimal mark that fits it."""
    text = cell.replace("−", "-").replace("–", "-")
    return {
        decimal: float(_GROUPS[decimal].sub("", text).replace(",", "."))
        for decimal, pattern in _NUMBER.items()
        if pattern.fullmatch(text)
    }


def marks_shown(cells: Iterable[str]) -> set[str]:
    """The decimal marks that some cell proves."""
    return {next(iter(found)) for found in map(readings, set(cells)) if len(found) == 1}


def parse_numbers(cells: Sequence[str], settle: Callable[[str], str | None] = lambda cell: None) -> np.ndarray:
    """A column's numbers. `settle` gives the decimal mark of a cell like ``1,250`` when the column does not."""
    found = {cell: readings(cell) for cell in dict.fromkeys(cells) if not is_missing(cell)}
    shown = {next(iter(values)) for values in found.values() if len(values) == 1}
    known: dict[str, float] = {}
    for cell, values in found.items():
        if not values or not all(map(math.isfinite, values.values())):
            raise BadCell(cell, tr("“{value}” is not a number. Correct it, or leave the cell empty.", value=cell[:60]))
        if len(set(values.values())) == 1:
            known[cell] = next(iter(values.values()))
            continue
        if not shown:
            shown = set(settle(cell) or "")
        if len(shown) != 1:
            raise BadCell(
                cell,
                tr(
                    "“{value}” can be read two ways. Write {whole} for thousands, or {decimal} for decimals, "
                    "and use one decimal mark throughout.",
                    value=cell,
                    whole=re.sub("[.,]", "", cell),
                    decimal=cell + "0",
                ),
            )
        known[cell] = values[next(iter(shown))]
    return np.array([known.get(cell, math.nan) for cell in cells], dtype=float)
