"""Read and write region files. The format is in docs/regions.md."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

from ..core.errors import ExutoireError
from ..core.files import PathLike
from ..core.stored import read_stored, write_stored
from ..core.text import Text, mark, tr
from ..core.values import positive, to_number, to_switch, within
from ..rain.curves import DepthTable, PowerLaw, RainCurve, montana
from ..records.stations import stations_from
from .envelope import Envelope, Growth
from .region import Region, Sourced

FORMAT = 1
P10_MM, PAN_MM = (10, 1500), (50, 15_000)
_ENTRIES = {
    *("format", "name", "title", "note", "forest", "regional_flood", "outlines", "p10_mm", "pan_mm"),
    *("rain_gauges", "rain_curves", "envelope", "growth", "stations"),
}


def read_region(path: PathLike) -> Region:
    """The region in a file."""
    data = read_stored(path, FORMAT)
    try:
        return region_from(data)
    except ExutoireError as error:
        raise ExutoireError(tr("Region file {path}: {reason}", path=path, reason=error)) from error


def write_region(data: Mapping[str, Any], path: PathLike) -> Region:
    """Check a region's entries, and save them."""
    region = region_from(data)
    write_stored(data, path, FORMAT)
    return region


def region_from(data: Mapping[str, Any]) -> Region:
    """The region that a file's entries describe."""
    _only(data, *_ENTRIES)
    if not isinstance(data.get("name"), str) or not data["name"].strip():
        raise ExutoireError(tr("The entry “{name}” is missing. Add it.", name="name"))
    entries = {}
    for key, read in _READERS.items():
        try:
            if data.get(key) is not None:
                entries[key] = read(data[key])
        except ExutoireError as error:
            raise ExutoireError(f"{key}: {error}") from error
        except KeyError as error:
            raise ExutoireError(tr("The entry “{name}” is missing. Add it.", name=f"{key}.{error.args[0]}")) from error
        except (TypeError, ValueError, AttributeError, IndexError) as error:
            message = tr("The entry “{name}” has the wrong form. Compare it with a shipped region.", name=key)
            raise ExutoireError(message) from error
    return Region(data["name"], Text(str(data.get("title") or data["name"])), **entries)


def _only(entry: Mapping[str, Any], *names: str) -> None:
    """A misspelt entry would silently leave a default in its place."""
    if unknown := sorted(entry.keys() - {*names, "source", "note"}):
        raise ExutoireError(tr("The entry “{name}” is unknown. Check its spelling.", name=unknown[0]))


def _number(value: object) -> float:
    number = to_number(value, tr("A value"))
    if number is None:
        raise ValueError
    return number


def _numbers(values: Any, count: int | None = None) -> Any:
    if not isinstance(values, (list, tuple)) or count not in (None, len(values)):
        raise ValueError
    return tuple(map(_number, values))


def _source(entry: Mapping[str, Any]) -> Text:
    return Text(str(entry.get("source") or mark("Region file")))


def _rain(entry: Any, limits: tuple[float, float]) -> Sourced:
    entry = entry if isinstance(entry, dict) else {"value": entry}
    return Sourced(within(_number(entry["value"]), *limits, tr("A value")), _source(entry))


def _range(values: Any) -> tuple[float, float]:
    low, high = _numbers(values, 2)
    return positive(low, tr("A value")), within(high, low, math.inf, tr("A value"))


def _curve(entry: Mapping[str, Any]) -> tuple[float, RainCurve]:
    form = ("short", "long") if "short" in entry else ("montana",) if "montana" in entry else ("minutes", "depths_mm")
    _only(entry, "title", "min_pan_mm", "range_min", *form)
    title, source = Text(str(entry["title"])), _source(entry)
    span = _range(entry["range_min"]) if "range_min" in entry else None
    curve: RainCurve | None
    if "short" in entry:
        short, long = _numbers(entry["short"], 4), _numbers(entry["long"], 4)
        for hour, *powers in (short, long):
            within(hour, 5, 250, "H(1,1)")
            positive(powers[0], "a")
            within(max(map(abs, powers)), 0, 1, "a, b, c")
        curve = PowerLaw(short, long, span, title, source)
    elif "montana" in entry:
        curve = montana(*_numbers(entry["montana"], 2), range_min=span, title=title, source=source)
    else:
        depths = {_number(period): _numbers(row) for period, row in entry["depths_mm"].items()}
        curve = DepthTable(_numbers(entry["minutes"]), depths, title, source)
    if curve is None or not curve.covers(10):
        raise ExutoireError(tr("The rain curve does not give the ten-year rain. Add that return period."))
    return _number(entry.get("min_pan_mm", 0)), curve


def _envelope(entry: Mapping[str, Any]) -> Envelope:
    lower, upper = (
        (positive(c, "c"), within(n, 0, 2, "n")) for c, n in (_numbers(entry[key], 2) for key in ("lower", "upper"))
    )
    return Envelope(lower, upper, _range(entry["range_km2"]), _source(entry))


def _growth(entry: Mapping[str, Any]) -> Growth:
    _only(entry, "ratios", "min_km2")
    ratios = {
        within(_number(period), 1.01, 10_000, "T"): positive(_number(ratio), "Q(T)/Q10")
        for period, ratio in entry["ratios"].items()
    }
    ordered = [ratio for _, ratio in sorted({10: 1.0, **ratios}.items())]
    if ordered != sorted(ordered) or ratios.get(10, 1) != 1:
        raise ExutoireError(tr("The ratios must rise with the return period, and be 1 at ten years. Correct them."))
    return Growth(ratios, _number(entry.get("min_km2", 0)), _source(entry))


def _outline(ring: Any) -> tuple[tuple[float, float], ...]:
    points = [_numbers(point, 2) for point in ring]
    if len(points) < 3:
        raise ValueError
    return tuple((within(lon, -180, 180, "lon"), within(lat, -90, 90, "lat")) for lon, lat in points)


_READERS: dict[str, Any] = {
    "forest": lambda value: bool(to_switch(value, "forest")),
    "regional_flood": lambda value: ["", "martinique"][["", "martinique"].index(value)],
    "outlines": lambda rings: tuple(map(_outline, rings)),
    "p10_mm": lambda entry: _rain(entry, P10_MM),
    "pan_mm": lambda entry: _rain(entry, PAN_MM),
    "rain_gauges": lambda entry: {
        name: _rain({**entry, "value": value}, P10_MM) for name, value in entry["p10_mm"].items()
    },
    "rain_curves": lambda entries: tuple(sorted(map(_curve, entries), key=lambda pair: -pair[0])),
    "envelope": _envelope,
    "growth": _growth,
    "stations": lambda entry: stations_from(entry["list"], _source(entry)),
}
