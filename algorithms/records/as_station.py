"""A record's results as a reference station."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ..core.errors import ExutoireError
from ..core.fields import Value
from ..core.text import fold, tr
from . import fields, flags
from .outcome import Outcome
from .stations import QUANTITIES, stations_from

_POOR = {flags.SHORT_RECORD.code, flags.SEVERAL_A_YEAR.code}


def station_values(result: Outcome, name: str | None, area_km2: float | None) -> dict[str, Value]:
    """What a result knows of `fields.STATION`, checked as a study would check it."""
    known = {each.name: value for each in fields.STATION if (value := result.attributes.get(each.name)) is not None}
    if known.keys().isdisjoint(QUANTITIES):
        raise ExutoireError(
            tr("This result has no module, QMNA5 or Q10 for a station. Give a longer record of flows, and its area.")
        )
    values = {"name": (name or result.name).strip(), "area_km2": area_km2, **known}
    stations_from([values])
    return {**values, "poor": int(any(flag.code in _POOR for flag in result.flags))}


def with_station(
    rows: Sequence[Mapping[str, object]], values: Mapping[str, object]
) -> tuple[list[dict[str, object]], int]:
    """New rows, in which the station is added or its namesake updated, and its place among them.

    A station that was marked as poor stays so, since its other values may come from the poor record.
    """
    result = [dict(row) for row in rows]
    same = [place for place, row in enumerate(rows) if fold(str(row.get("name") or "")) == fold(str(values["name"]))]
    if len(same) > 1:
        raise ExutoireError(tr("Several stations are called “{name}”. Rename all but one.", name=values["name"]))
    if not same:
        return [*result, dict(values)], len(rows)
    result[same[0]].update({key: value for key, value in values.items() if key != "poor" or value})
    return result, same[0]
