"""A rain gauge's table: annual maxima, or depths by return period, in long or wide form."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core.errors import ExutoireError
from ...core.text import tr
from ...formats.tables import Reading, Table, read_table
from ...formats.tables.loading import Source
from ...formats.tables.names import YEAR, bare, is_meta
from ...formats.tables.quantities import no_values, screened
from ...formats.tables.table import listed
from ...formats.tables.units import BRACKETS, FACTORS, INTENSITIES, SECONDS, unit_named, units_within
from . import flags

MOST_DURATIONS = 200
_DURATION = ("duration_min", "duration", "duree", "duree_min", "duration_h", "duree_h", "seuil", "pas de temps")
_PERIOD = ("t_years", "return period", "periode de retour", "temps de retour", "t_ans", "recurrence", "T")
_DEPTH = ("depth_mm", "depth", "hauteur", "hauteur_mm", "pluie", "pluie_mm", "rain", "rain_mm", "cumul", "h")
_INTENSITY = ("intensity_mm_h", "intensite_mm_h", "intensity", "intensite", "i")
_NUMBER = r"(\d+(?:[.,]\d+)?)"
_TIME = re.compile(_NUMBER + r"[\s_-]*(?:h\s*([0-5]\d)(?!\d)|(min|mn|'|h|j|d)(?:ute|eure|our|ay|r)?s?(?![a-z]))")
_YEARS = re.compile(r"(?:[a-z_ ]*[\s=_]*)" + _NUMBER + r"[\s_-]*(?:ans?|years?|yrs?|y)?(?:[\s_]*mm(?:[_/]h)?)?")
_BY_THE_HOUR = {1, 2, 3, 4, 24, 48, 72, 96}
_RECORD_HOUR_MM = 450  # the world's records lie under 450 √t mm, t in hours


@dataclass(frozen=True, eq=False)
class Gauge:
    """One row of `depths_mm` per label and one column per duration, with NaN for gaps.

    The labels are years, as texts, for annual maxima; else they are return periods, rising.
    """

    minutes: np.ndarray
    years: tuple[str, ...]
    periods: tuple[float, ...]
    depths_mm: np.ndarray
    reading: Reading


Cell = tuple[object, float, float]  # a year or a return period, a duration, and a depth


def read_gauge(source: Source, intensities: bool = False) -> Gauge:
    """The form is told by the columns. `intensities` says that values with no unit are in mm/h."""
    table = read_table(source)
    year, period, duration = _year_column(table), table.find(*_PERIOD), table.find(*_DURATION)
    label, reading = period or year, table.reading
    others = [name for name in table.names if name not in (year, period, duration) and not is_meta(name)]
    if label and duration:
        columns = [table.find(*_DEPTH, *_INTENSITY) or (others[0] if len(others) == 1 else table.require(_DEPTH[0]))]
    elif label:
        columns = [name for name in others if re.search(r"\d", _plain(name))]
    else:
        duration = duration or table.names[0]
        columns = [name for name in others if name != duration and _YEARS.fullmatch(_plain(name))]
    if not columns or (not label and not table.find(*_DURATION) and _minutes(table.cells(duration or "")[:1]) is None):
        raise ExutoireError(
            tr(
                "{file} is not a table of rain maxima. Give a column year or t_years, with duration_min and depth_mm "
                "or with one column per duration, as in “30 min”. Its columns are: {names}.",
                file=reading.source,
                names=listed(table.names),
            )
        )
    if duration:
        minutes, reading = _row_minutes(table, duration, reading)
    else:
        of_columns, reading = _checked_minutes(columns, None, reading)
    labels: Sequence[object] = _periods(table, period) if period else _years(table, year) if year else []
    cells: list[Cell] = []
    for place, name in enumerate(columns):
        own = minutes if duration else np.full(len(table), of_columns[place])
        values, reading = screened(table.numbers(name, keep_codes=True), "rain", reading, table.lines)
        heading = [] if label else [_figure(_YEARS.fullmatch(_plain(name))[1])] * len(table)  # type: ignore[index]
        cells += zip(labels or heading, own.tolist(), (values * _to_mm(table, name, own, intensities)).tolist())
    return _gauge(cells, bool(year and not period), reading)


def _year_column(table: Table) -> str | None:
    return next((name for name in table.names if bare(name) in YEAR), None)


def _plain(text: str) -> str:
    """In lower case, without accents or a bracketed unit of rain."""
    kept = BRACKETS.sub(lambda found: " " if unit_named(found[1]) in FACTORS["rain"] else f" {found[1]} ", text)
    return unicodedata.normalize("NFKD", kept.replace("’", "'")).encode("ascii", "ignore").decode().lower().strip()


def _figure(text: str) -> float:
    return float(text.replace(",", "."))


def _minutes(texts: Sequence[str]) -> list[float] | None:
    """Durations such as ``30 min``, ``Seuil 12 mn``, ``1h30`` or ``2 jours``; None if one has no unit."""
    found = [_TIME.search(_plain(text)) for text in texts]
    units = {"min": 1, "mn": 1, "'": 1, "h": 60, None: 60, "j": 1440, "d": 1440}
    minutes = [_figure(each[1]) * units[each[3]] + int(each[2] or 0) for each in found if each]
    return minutes if minutes and len(minutes) == len(texts) else None


def _checked_minutes(texts: Sequence[str], unit: str | None, reading: Reading) -> tuple[np.ndarray, Reading]:
    """With no unit anywhere, figures are minutes, unless they look like hours."""
    if (minutes := _minutes(texts)) is not None:
        return np.array(minutes), reading
    figures = [re.fullmatch(r"(?:[a-z][\s_]*)?" + _NUMBER, _plain(text)) for text in texts]
    values = np.array([_figure(each[1]) for each in figures if each])
    if values.size < len(texts) or (unit is None and (values.min() < 5 or _BY_THE_HOUR.intersection(values.tolist()))):
        raise ExutoireError(
            tr(
                "{file}: these durations are unclear: {names}. Write each with its unit, as in “30 min” or “2 h”.",
                file=reading.source,
                names=listed(dict.fromkeys(texts)),
            )
        )
    return values * SECONDS[unit or "min"] / 60, reading if unit else reading.noting(flags.MINUTES_ASSUMED())


def _row_minutes(table: Table, name: str, reading: Reading) -> tuple[np.ndarray, Reading]:
    texts, unit = table.cells(name), table.unit(name)
    if not texts:
        raise no_values(reading.source)
    if not any(_TIME.search(_plain(text)) for text in table.sample(name)):
        texts = [f"{value:f}" for value in _filled(table, name, table.numbers(name))]
    return _checked_minutes(texts, unit if unit in SECONDS else None, reading)


def _filled(table: Table, name: str, values: np.ndarray) -> np.ndarray:
    if not (values > 0).all():
        raise table.error(name, int((values > 0).argmin()), tr("This cell needs a number above zero. Correct it."))
    return values


def _periods(table: Table, name: str) -> list[float]:
    found = [_YEARS.fullmatch(_plain(text)) for text in table.cells(name)]
    if any(re.search("[a-z]", each[0]) for each in found if each):
        return _filled(table, name, np.array([_figure(each[1]) if each else 0 for each in found])).tolist()
    return _filled(table, name, table.numbers(name)).tolist()


def _years(table: Table, name: str) -> list[str]:
    years = [re.sub(r"[.,]0+$", "", text) for text in table.texts(name)]
    if not all(years):
        raise table.error(name, years.index(""), tr("The year is missing. Give it, or remove the row."))
    return years


def _to_mm(table: Table, name: str, minutes: np.ndarray, intensities: bool) -> np.ndarray | float:
    """What turns a column's values into depths. Its unit is in its header, or else in a title."""
    header = table.unit(name)
    named = {header} & set(FACTORS["rain"]) or units_within(" ".join(table.titles)) & {"mm", *INTENSITIES}
    if header and header not in FACTORS["rain"] and re.search(r"[^\W\d]/[^\W\d]", header):
        raise table.error(name, 0, tr("This unit is not one of rain. Give mm or mm/h."))
    unit = next(iter(named)) if len(named) == 1 else None
    if unit is None and not intensities and (named or bare(name).startswith("intensit") or bare(name) == "i"):
        raise table.error(name, 0, tr("These may be depths or intensities. Write “(mm)” or “(mm/h)” in the header."))
    if intensities and unit not in (None, *INTENSITIES):
        raise table.error(name, 0, tr("The file gives depths, not intensities. Untick INTENSITIES."))
    unit = unit or ("mm/h" if intensities else "mm")
    return 60 * minutes / INTENSITIES[unit] if unit in INTENSITIES else FACTORS["rain"][unit]


def _gauge(cells: Sequence[Cell], are_maxima: bool, reading: Reading) -> Gauge:
    known: dict[tuple[object, float], float] = {}
    for label, minutes, depth in cells:
        if not math.isnan(depth) and known.setdefault((label, round(minutes, 4)), depth) != depth:
            raise ExutoireError(
                tr(
                    "{file} has two depths for {label} and {minutes} min. Keep one, and one gauge in a file.",
                    file=reading.source,
                    label=label,
                    minutes=minutes,
                )
            )
    if not known:
        raise no_values(reading.source)
    labels, durations = (sorted(set(each)) for each in zip(*known))
    if not 2 <= len(durations) <= MOST_DURATIONS or durations[0] <= 0 or len(labels) > 10_000:
        raise ExutoireError(
            tr(
                "{file} must have 2 to {most} durations above zero, and 10 000 years at most. Correct it.",
                file=reading.source,
                most=MOST_DURATIONS,
            )
        )
    depths = np.array([[known.get((label, each), math.nan) for each in durations] for label in labels])
    years, periods = (tuple(labels), ()) if are_maxima else ((), tuple(labels))
    gauge = Gauge(np.array(durations), years, periods, depths, reading)
    _check_depths(gauge)
    return gauge


def _check_depths(gauge: Gauge) -> None:
    file, depths = gauge.reading.source, gauge.depths_mm
    typical = np.nanmedian(depths, axis=0)
    if typical[-1] < typical[0]:
        raise ExutoireError(
            tr("In {file} the rain falls as the duration grows. Is it in mm/h? Then tick INTENSITIES.", file=file)
        )
    beyond = depths > _RECORD_HOUR_MM * np.sqrt(gauge.minutes / 60)
    if beyond.any():
        raise ExutoireError(
            tr(
                "{file} has {depth} mm in {minutes} min, above the world's record. Check the value and the units.",
                file=file,
                depth=float(depths[beyond][0]),
                minutes=float(gauge.minutes[beyond.nonzero()[1][0]]),
            )
        )
