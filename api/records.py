"""Gauged records. Each function takes the name of a file, or a `Series` that is already read.

`station`, `sheet` and `date_order` settle what a file leaves open; see docs/files.md. Read each result's `flags`
with its `attributes`.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Union

import numpy as np

from ..algorithms.core.files import HUBEAU_URL, RESOURCES, PathLike
from ..algorithms.core.progress import SILENT, Progress
from ..algorithms.core.stored import read_stored
from ..algorithms.formats.download.transfer import plain_fetch
from ..algorithms.formats.tables import Series, read_series, read_table, write_table
from ..algorithms.notes.pages.title_block import TitleBlock
from ..algorithms.notes.pages.writing import write_document
from ..algorithms.notes.records.note import record_note
from ..algorithms.records import extension, rating, statistics
from ..algorithms.records import flood_shape as shapes
from ..algorithms.records import frequency as laws
from ..algorithms.records import rain_maxima as rains
from ..algorithms.records.as_station import station_values, with_station
from ..algorithms.records.hubeau import Download, download
from ..algorithms.records.laws.fitting import check_choice
from ..algorithms.records.maxima import MAX_MISSING_PCT
from ..algorithms.records.outcome import CONFIDENCE_PCT, Outcome, numbers_in
from ..algorithms.records.sample import read_sample, sample_of
from ..algorithms.regions import fitting as own_region
from ..algorithms.regions import region_file
from ..algorithms.regions.shipped import NAMES
from ..algorithms.setting.method import resting_on

__all__ = [
    "add_station",
    "extend_series",
    "fit_region",
    "flood_shape",
    "flow_statistics",
    "frequency",
    "hubeau",
    "rain_maxima",
    "rating_curve",
    "read_series",
    "write_record_note",
    "write_record_table",
    "write_region",
]

Record = Union[PathLike, Series]
Numbers = Union[str, Iterable[float], None]


def _series(
    record: Record,
    kind: str,
    column: str | None,
    unit: str | None,
    station: str | None,
    sheet: str | None,
    date_order: str | None,
    progress: Progress,
) -> Series:
    if isinstance(record, Series):
        return record
    return read_series(record, kind, column, unit, station, date_order, sheet, progress)


def hubeau(
    code: str,
    start: str | None = None,
    end: str | None = None,
    *,
    base_url: str | None = None,
    progress: Progress = SILENT,
) -> Download:
    """Download a French station's daily flows, as `series`. It uses the system's proxy, and not QGIS's."""
    return download(code, base_url or HUBEAU_URL, plain_fetch, start, end, progress)


def flow_statistics(
    record: Record,
    column: str | None = None,
    unit: str | None = None,
    *,
    method: str = "lmoments",
    start_month: int | None = None,
    flood_start_month: int | None = None,
    max_missing_days: int = 0,
    vcn_days: Numbers = statistics.VCN_DAYS,
    confidence_pct: float = CONFIDENCE_PCT,
    station: str | None = None,
    sheet: str | None = None,
    date_order: str | None = None,
    progress: Progress = SILENT,
) -> statistics.FlowStatistics:
    """The module, regime, flow-duration curve, low flows and annual maxima of a record of flows."""
    days = sorted({round(each) for each in numbers_in(vcn_days, "vcn_days", 1, 183)})
    flows = _series(record, "flow", column, unit, station, sheet, date_order, progress.part(0, 0.6))
    return statistics.flow_statistics(
        flows, method, start_month, flood_start_month, max_missing_days, days, confidence_pct, progress.part(0.6, 1)
    )


def frequency(
    values: PathLike | Sequence[float] | np.ndarray,
    column: str | None = None,
    *,
    method: str = "lmoments",
    lower_bound: float | None = None,
    shift: float | None = None,
    law: str | None = None,
    return_periods: Numbers = None,
    event: float | None = None,
    area_km2: float | None = None,
    confidence_pct: float = CONFIDENCE_PCT,
    start_month: int | None = None,
    station: str | None = None,
    sheet: str | None = None,
    date_order: str | None = None,
    progress: Progress = SILENT,
) -> laws.Frequency:
    """Seven laws on annual maxima: numbers, a file of them, or a continuous record. The unit stays the file's."""
    periods = numbers_in(return_periods, "return_periods", 1.01, 10_000) or laws.PERIODS_YEARS
    if isinstance(values, (str, os.PathLike)):
        sample = read_sample(values, column, station, sheet, date_order, start_month, progress.part(0, 0.4))
    else:
        sample = sample_of(values)
    return laws.frequency(
        sample, method, lower_bound, shift, law, periods, event, area_km2, confidence_pct, progress.part(0.4, 1)
    )


def add_station(
    result: statistics.FlowStatistics | laws.Frequency,
    name: str,
    area_km2: float,
    lon_lat: tuple[float, float] | None = None,
    stations: Iterable[Mapping[str, object]] = (),
) -> list[dict[str, object]]:
    """A new list for the `stations` of `study`, with this station added, or updated if its name is there."""
    values = {**station_values(result, name, area_km2), **dict(zip(("lon", "lat"), lon_lat or ()))}
    return with_station(list(stations), values)[0]


def extend_series(
    record: Record,
    neighbour: Record | None = None,
    column: str | None = None,
    neighbour_column: str | None = None,
    *,
    kind: str = "flow",
    logarithmic: bool | None = None,
    curved: bool = False,
    lag_h: float = 0,
    keep_variance: bool = False,
    drop_outliers: bool = False,
    confidence_pct: float = CONFIDENCE_PCT,
    station: str | None = None,
    neighbour_station: str | None = None,
    sheet: str | None = None,
    neighbour_sheet: str | None = None,
    date_order: str | None = None,
    progress: Progress = SILENT,
) -> extension.Extension:
    """Fill a ``flow`` or ``stage`` record from a neighbour, by default in the same file. Flows are fitted log-log."""
    check_choice(kind, ("flow", "stage"))
    if neighbour is None:
        neighbour, neighbour_sheet = record, neighbour_sheet or sheet
    own = _series(record, kind, column, None, station, sheet, date_order, progress.part(0, 0.35))
    other = _series(
        neighbour,
        kind,
        neighbour_column,
        None,
        neighbour_station,
        neighbour_sheet,
        date_order,
        progress.part(0.35, 0.7),
    )
    logs = kind == "flow" if logarithmic is None else logarithmic
    return extension.extend(
        own, other, logs, lag_h, keep_variance, drop_outliers, confidence_pct, progress.part(0.7, 1), curved
    )


def rating_curve(
    gaugings: PathLike | Iterable[tuple[float, float]],
    stages: Record | None = None,
    *,
    stage_column: str | None = None,
    flow_column: str | None = None,
    breaks_m: Iterable[float] | str | None = None,
    zero_flow_m: float | None = None,
    confidence_pct: float = CONFIDENCE_PCT,
    sheet: str | None = None,
    stages_column: str | None = None,
    stages_sheet: str | None = None,
    station: str | None = None,
    date_order: str | None = None,
    progress: Progress = SILENT,
) -> rating.Rating:
    """Fit a curve to a file of gaugings, or to (stage in m, flow in m³/s) pairs, and apply it to `stages`."""
    breaks = numbers_in(breaks_m, "breaks_m", -1000, 10_000, commas=False)
    if isinstance(gaugings, (str, os.PathLike)):
        given = rating.read_gaugings(read_table(gaugings, sheet, progress.part(0, 0.1)), stage_column, flow_column)
    else:
        given = rating.Gaugings(*np.array(list(gaugings), float).reshape(-1, 2).T)
    if stages is not None:
        stages = _series(stages, "stage", stages_column, None, station, stages_sheet, date_order, progress.part(0.1, 1))
    return rating.fit_rating(given, breaks, zero_flow_m, stages, confidence_pct)


def rain_maxima(
    record: Record,
    column: str | None = None,
    unit: str | None = None,
    *,
    durations_min: Numbers = None,
    start_month: int | None = None,
    max_missing_pct: float = MAX_MISSING_PCT,
    absent_is_dry: bool = False,
    correct_steps: bool = False,
    method: str = "lmoments",
    confidence_pct: float = CONFIDENCE_PCT,
    station: str | None = None,
    sheet: str | None = None,
    date_order: str | None = None,
    progress: Progress = SILENT,
) -> rains.RainMaxima:
    """A rain gauge's annual maxima by duration, its ten-year daily rain and its mean annual rain."""
    durations = numbers_in(durations_min, "durations_min", 1, 43_200)
    rain = _series(record, "rain", column, unit, station, sheet, date_order, progress.part(0, 0.8))
    options = start_month, max_missing_pct, absent_is_dry, correct_steps, method, confidence_pct
    return rains.rain_maxima(rain, durations, *options, progress.part(0.8, 1))


def flood_shape(
    record: Record,
    column: str | None = None,
    unit: str | None = None,
    *,
    most_floods: int = shapes.MOST_FLOODS,
    min_peak_m3s: float | None = None,
    peak_m3s: float = 1,
    station: str | None = None,
    sheet: str | None = None,
    date_order: str | None = None,
    progress: Progress = SILENT,
) -> shapes.TypicalFlood:
    """The rise time and the recession of a river's simple floods. Its table is the hydrograph of `peak_m3s`."""
    flows = _series(record, "flow", column, unit, station, sheet, date_order, progress.part(0, 0.6))
    return shapes.flood_shape(flows, most_floods, min_peak_m3s, peak_m3s, progress.part(0.6, 1))


def fit_region(
    stations: PathLike | Iterable[Mapping[str, object]],
    name: str,
    *,
    based_on: str | None = None,
    p10_mm: float | None = None,
    pan_mm: float | None = None,
    forest: bool = False,
) -> own_region.RegionFit:
    """Fit a region to stations with ``name``, ``area_km2``, ``q10`` and, for its ratios, ``q20`` to ``q100``.

    It takes the rest from the shipped region that it is `based_on`. Give its `region` to `study`, or `write_region`.
    """
    others: dict[str, Any] = {}
    if based_on:
        check_choice(based_on, NAMES)
        others = read_stored(RESOURCES / "regions" / f"{based_on}.json", region_file.FORMAT)
    others.update({key: value for key, value in (("p10_mm", p10_mm), ("pan_mm", pan_mm), ("forest", forest)) if value})
    if isinstance(stations, (str, os.PathLike)):
        rows, raised = own_region.station_rows(read_table(stations))
        return resting_on(own_region.fit_region(rows, name, others), raised)
    return own_region.fit_region(list(stations), name, others)


def write_region(result: own_region.RegionFit, path: PathLike) -> None:
    """Save a fitted region as a ``.json`` file, for the `region` of `study`."""
    region_file.write_region(result.entries, path)


def write_record_table(result: Outcome, path: PathLike) -> None:
    """Write the main table of any result of this module as ``.csv``, ``.xlsx`` or ``.ods``."""
    write_table(path, *result.table())


def write_record_note(result: Outcome, path: PathLike, *, title_block: TitleBlock | None = None) -> None:
    """Write the calculation note of any result of this module as ``.html`` or ``.docx``."""
    write_document(record_note(result), path, title_block)
