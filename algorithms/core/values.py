"""Numbers and switches as people type them in a table."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable

from .errors import ExutoireError
from .text import fold, tr

_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "–"}
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_GROUPED = {
    ".": re.compile(r"[+-]?\d{1,3}(,\d{3})+\.\d*", re.ASCII),
    ",": re.compile(r"[+-]?\d{1,3}(\.\d{3})+,\d*", re.ASCII),
}
_SPACED = re.compile(r"[+-]?\d{1,3}([\s'’]\d{3})+([.,]\d*)?")
_COMMA_OR_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}", re.ASCII)


def to_number(value: object, name: str) -> float | None:
    """Read a number, held as a number or as text; a blank or ``NA`` gives None.

    A comma is a decimal mark. ``1,250`` can be read two ways, and is refused.
    """
    if value is None:
        return None
    if type(value) is float and math.isfinite(value):
        return value
    text = str(value).strip().replace("−", "-")
    if text.lower() in _MISSING:
        return None
    if _COMMA_OR_THOUSANDS.fullmatch(text):
        raise ExutoireError(
            tr(
                "{name}: “{value}” can be read two ways. Write {whole} or {decimal}.",
                name=name,
                value=text,
                whole=text.replace(",", ""),
                decimal=text.replace(",", "."),
            )
        )
    if _SPACED.fullmatch(text):
        text = re.sub(r"[\s'’]", "", text)
    for decimal, pattern in _GROUPED.items():
        if pattern.fullmatch(text):
            text = text.replace("," if decimal == "." else ".", "")
    text = text.replace(",", ".")
    if not _PLAIN.fullmatch(text) or not math.isfinite(float(text)):
        raise ExutoireError(
            tr("{name}: “{value}” is not a number. Give the number alone, with no unit.", name=name, value=str(value))
        )
    return float(text)


def to_switch(value: object, name: str) -> bool | None:
    """Read yes or no, in English or French; a blank gives None."""
    if value is None or str(value).strip().lower() in _MISSING:
        return None
    word = {"1.0": "1", "0.0": "0"}.get(str(value), fold(str(value)))
    if word in ("1", "true", "t", "yes", "y", "oui", "o", "vrai", "x"):
        return True
    if word in ("0", "false", "f", "no", "n", "non", "faux"):
        return False
    raise ExutoireError(tr("{name}: “{value}” is neither yes nor no. Write 1 or 0.", name=name, value=str(value)))


def positive(value: float | None, name: str) -> float:
    """Return a value that must exist and be above zero."""
    if value is None:
        raise ExutoireError(tr("{name} is empty. Give it a value.", name=name))
    if not 0 < value < math.inf:
        raise ExutoireError(tr("{name} must be above zero, not {value}. Correct it.", name=name, value=value))
    return float(value)


def within(value: float, low: float, high: float, name: str) -> float:
    """Return a value that must lie between two bounds."""
    if not low <= value <= high:
        raise ExutoireError(
            tr(
                "{name} must lie between {low} and {high}, not {value}. Check its unit.",
                name=name,
                low=low,
                high=high,
                value=value,
            )
        )
    return float(value)


def to_numbers(given: object, name: str, lone_comma: str = "ask", most: int | None = None) -> list[float]:
    """Read a list of numbers, or a text with semicolons, spaces or commas between them. Blanks are skipped.

    ``2,5`` alone may be one number or two: `lone_comma` is ``decimal``, ``separator``, or ``ask`` to refuse it.
    """
    items = list(given) if isinstance(given, Iterable) else [given]
    if isinstance(given, str):
        if lone_comma == "ask" and re.fullmatch(r"\s*\d+,\d+\s*", given):
            raise ExutoireError(
                tr("{name}: “{value}” may be one number or two. Use a semicolon or a point.", name=name, value=given)
            )
        parts = re.split(r"\s*,?[;\s]+" if ";" in given else r"\s+,\s*|,?\s+", given.strip())
        commas_part = len(parts) == 1 and (lone_comma != "decimal" or given.count(",") > 1)
        items = [*(given.split(",") if commas_part else parts)]
    found = [number for item in items if (number := to_number(item, name)) is not None]
    if most is not None and len(found) > most:
        raise ExutoireError(tr("{name} has over {most} values. Give fewer.", name=name, most=most))
    return found
