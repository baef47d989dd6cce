"""Fit Q10 = c Sⁿ, its envelopes and its growth ratios to stations. See docs/methods/own_region.md."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ..core.errors import ExutoireError
from ..core.fields import Value
from ..core.flags import Flag, merged
from ..core.results import Step
from ..core.text import Text, fold, mark, tr
from ..core.values import to_number
from ..formats.tables import Table
from ..formats.tables.cells import is_missing
from ..formats.tables.flags import UNIT_ASSUMED
from ..formats.tables.names import SUMMARY
from ..formats.tables.quantities import read_quantity
from ..records import fields, flags
from ..records.outcome import Outcome, Rows
from ..records.stations import QUANTITIES, Station, stations_from
from .envelope import LARGE_RIVER_KM2, RARER_YEARS
from .region import Region
from .region_file import region_from

_FEWEST_AREAS, _ADVISED_STATIONS = 4, 8
_USUAL_EXPONENTS = (0.5, 1)


@dataclass(frozen=True)
class RegionFit(Outcome):
    """`entries` are those of the region's file, and `stations` rows keyed on the names of `fields.REGIONAL`.

    `attributes` are ``c``, ``n``, ``loo_pct`` and ``loo_worst_pct``, and ``ratio_20`` to ``ratio_100``.
    """

    entries: Mapping[str, Any]
    region: Region
    stations: Sequence[Mapping[str, Value]]
    ratios: Mapping[int, Sequence[float]]  # each station's, by return period

    def table(self) -> Rows:
        return [each.name for each in fields.REGIONAL], (list(row.values()) for row in self.stations)


def fit_region(rows: Sequence[Mapping[str, object]], name: str, others: Mapping[str, Any]) -> RegionFit:
    """`others` are the region's other entries, such as its rain.

    Ours: the envelopes lie as far on each side of the least-squares line as the farthest station, so that they hold
    every station and their geometric mean, which a study retains, is that line.
    """
    members = stations_from(rows).members
    gauged = [each for each in members if each.q10]
    areas, floods = np.array([each.area_km2 for each in gauged]), np.array([each.q10 for each in gauged], float)
    if len(set(areas)) < _FEWEST_AREAS:
        raise ExutoireError(
            tr(
                "A region needs a q10 at {fewest} stations of different areas, and there are {count}. Add stations.",
                fewest=_FEWEST_AREAS,
                count=len(set(areas)),
            )
        )
    x, y = np.log10(areas), np.log10(floods)
    n, log_c = np.polyfit(x, y, 1).tolist()
    if not 0 < n <= 2:
        raise ExutoireError(tr("These stations give Q10 = c S^{n}, which no river follows. Check their units.", n=n))
    residuals = y - log_c - n * x
    leverage = 1 / len(x) + (x - x.mean()) ** 2 / (len(x) * x.var())
    left_out = 10 ** (y - residuals / (1 - leverage))
    errors = 100 * (left_out / floods - 1)
    c, width = 10**log_c, float(10 ** np.abs(residuals).max())
    ratios = _ratios(rows, members)
    means = {years: float(np.mean(each)) for years, each in ratios.items()}
    rising = bool(means) and list(means.values()) == sorted(means.values())
    source = tr("Fitted to {count} stations", count=len(gauged))
    entries = {key: value for key, value in others.items() if key not in ("format", "note")}
    entries.update(name=name, title=name, stations={"source": name, "list": list(map(_entry, members))})
    span = [float(areas.min()), float(areas.max())]
    entries["envelope"] = {"source": source, "lower": [c / width, n], "upper": [c * width, n], "range_km2": span}
    attributes: dict[str, Value] = {"c": c, "n": n, "loo_pct": float(np.median(np.abs(errors)))}
    attributes["loo_worst_pct"] = float(np.abs(errors).max())
    steps = _steps(x, y, n, c, width)
    if rising:
        entries["growth"] = {"source": source, "ratios": {str(t): g for t, g in means.items()}, "min_km2": span[0]}
        attributes.update({f"ratio_{years}": mean for years, mean in means.items()})
        for years, each in ratios.items():
            label = Text(mark("Mean ratio of Q{years} to Q10"), years=years)
            steps.append(Step(label, f"g{years}", means[years], "", "{Σg} / {N}", Σg=sum(each), N=len(each)))
    raised = [] if rising else [flags.REGION_NO_RATIOS()]
    raised += [flags.SMALL_REGION(count=len(gauged))] if len(gauged) < _ADVISED_STATIONS else []
    raised += [] if _USUAL_EXPONENTS[0] <= round(n, 2) <= _USUAL_EXPONENTS[1] else [flags.REGION_EXPONENT(exponent=n)]
    raised += [flags.ENVELOPE_BESIDE()] if span[0] < LARGE_RIVER_KM2 else []
    numbers = np.column_stack([areas, floods, c * areas**n, left_out, errors]).tolist()
    table = [dict(zip((each.name for each in fields.REGIONAL), (at.name, *row))) for at, row in zip(gauged, numbers)]
    return RegionFit(attributes, tuple(steps), merged(raised), name, (), entries, region_from(entries), table, ratios)


def station_rows(table: Table) -> tuple[list[dict[str, object]], tuple[Flag, ...]]:
    """The stations of a file, less its totals and its rows with neither name nor area; and the flags of its reading."""
    names = table.require("name", "nom", "station")
    rows = zip(table.cells(names), table.cells("area_km2"))
    keep = [fold(name) not in SUMMARY and not (is_missing(name) and is_missing(area)) for name, area in rows]
    table = table.where(np.array(keep, bool), "note")
    columns: dict[str, Sequence[object]] = {"name": table.texts(names)}
    raised = list(table.reading.flags)
    for key in ("area_km2", "lon", "lat", "pan_mm", *QUANTITIES, *(f"q{years}" for years in RARER_YEARS)):
        if (column := table.find(key)) and key.startswith("q"):
            flows, reading = read_quantity(table, column, "flow", None)
            columns[key] = flows.tolist()
            raised += [flag for flag in reading.flags if flag.kind is not UNIT_ASSUMED]  # these fields are in m³/s
        elif column:
            columns[key] = table.numbers(column).tolist()
    columns.update({key: table.texts(key) for key in ("poor", "river", "hubeau") if table.find(key)})
    return [dict(zip(columns, row)) for row in zip(*columns.values())], merged(raised)


def _entry(station: Station) -> dict[str, object]:
    return {key: value for key, value in asdict(station).items() if value is not None and value != ""}


def _ratios(rows: Sequence[Mapping[str, object]], members: Sequence[Station]) -> dict[int, list[float]]:
    ratios: dict[int, list[float]] = {years: [] for years in RARER_YEARS}
    for given, station in zip(rows, members):
        row = {key.strip().lower(): value for key, value in given.items()}
        for years, found in ratios.items():
            flood = to_number(row.get(f"q{years}"), f"{station.name}, q{years}")
            if flood is not None and station.q10:
                if flood < station.q10:
                    reason = tr("Its q{years} is below its q10. Give flows in m³/s, not ratios.", years=years)
                    raise ExutoireError(tr("Station “{name}”: {reason}", name=station.name, reason=reason))
                found.append(flood / station.q10)
    return {years: found for years, found in ratios.items() if found}


def _steps(x: np.ndarray, y: np.ndarray, n: float, c: float, width: float) -> list[Step]:
    """x and y are log S and log Q10."""
    sums = {"Sxy": float((x - x.mean()) @ (y - y.mean())), "Sxx": float(len(x) * x.var())}
    return [
        Step(mark("Exponent"), "n", n, "", "{Sxy} / {Sxx}", **sums),
        Step(mark("Coefficient"), "c", c, "", "10^({my} − {n} × {mx})", my=float(y.mean()), n=n, mx=float(x.mean())),
        Step(mark("Largest ratio between a station and the curve"), "w", width),
        Step(mark("Lower envelope"), "c1", c / width, "", "{c} / {w}", c=c, w=width),
        Step(mark("Upper envelope"), "c2", c * width, "", "{c} × {w}", c=c, w=width),
    ]
