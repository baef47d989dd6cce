"""What the tools on gauged records share."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..core.results import Estimate
from ..core.values import to_numbers, within
from ..formats.tables import Reading, Series
from ..formats.tables.steps import CALENDAR

CONFIDENCE_PCT = 90
Rows = tuple[Sequence[str], Iterable[Sequence[object]]]
_OUTLIER_SIGMAS = 3.5
_MOST_NUMBERS = 30


@dataclass(frozen=True)
class Outcome(Estimate):
    """An estimate drawn from files, with the account of what was read in each."""

    name: str
    readings: tuple[Reading, ...]

    def table(self) -> Rows:
        """The names and the rows of its main table."""
        raise NotImplementedError


def checked_confidence(confidence_pct: float) -> float:
    """The share that intervals hold."""
    return within(confidence_pct, 50, 99, "confidence_pct")


def numbers_in(
    given: str | Iterable[float] | None, name: str, low: float, high: float, commas: bool = True
) -> list[float]:
    """Distinct rising numbers. In a text, spaces or semicolons separate them; failing those, `commas` may."""
    found = to_numbers(given, name, "separator" if commas else "decimal", _MOST_NUMBERS)
    return sorted({within(value, low, high, name) for value in found})


def outlying(residuals: np.ndarray, least: float) -> np.ndarray:
    """Residuals beyond 3.5 robust standard deviations from their median, and beyond `least` (ours)."""
    distances = np.abs(residuals - np.median(residuals))
    return distances > max(_OUTLIER_SIGMAS * 1.4826 * np.median(distances), least)


def stamps(series: Series) -> list[str]:
    """A record's times, as precisely as its step calls for."""
    return [text.replace("T", " ") for text in series.times.astype(CALENDAR.get(series.step, "M8[s]")).astype(str)]


def marked_rows(series: Series, status: np.ndarray, low: np.ndarray, high: np.ndarray) -> Rows:
    """A computed record as a table that every tool reads, with the status and the bounds of each value."""
    header = f"{'Q' if series.kind == 'flow' else 'H'} ({series.unit})"
    columns = (each.round(9).tolist() for each in (series.values, low, high))
    return ("date", header, "lo", "hi", "status"), zip(stamps(series), *columns, status.tolist())
