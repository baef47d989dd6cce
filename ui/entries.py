"""The clicks and their inputs, which the project keeps so that any basin can be studied again."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from qgis.core import QgsCoordinateReferenceSystem, QgsProject

from ..algorithms.study.study import Study
from . import result_layers
from .form import BASIN_KEYS

FORMAT = 2  # 1 is the same without "outline" and "culvert"
_ENTRY = "exutoire", "clicks"


@dataclass(eq=False)
class Entry:
    """A clicked basin. One of a reopened project has no `study` or `crs` until it is studied again."""

    name: str
    point: tuple[float, float]  # the click, in the DEM's CRS
    area_km2: float
    state: dict[str, Any]  # the form's at the click, with the inputs of the flows as they last stood
    written: result_layers.Written
    outline: str | None = None  # as WKT in the DEM's CRS, once the user has redrawn it
    culvert: dict[str, Any] = field(default_factory=dict)
    study: Study | None = None
    crs: QgsCoordinateReferenceSystem = field(default_factory=QgsCoordinateReferenceSystem)


def save(entries: Sequence[Entry]) -> None:
    """Write the clicks in the project."""
    clicks = [
        {
            "point": each.point,
            "area_km2": each.area_km2,
            "inputs": {key: value for key in (*BASIN_KEYS, "extent") if (value := each.state.get(key)) is not None},
            "outline": each.outline,
            "culvert": each.culvert,
            "features": each.written,
        }
        for each in entries
    ]
    QgsProject.instance().writeEntry(*_ENTRY, json.dumps({"format": FORMAT, "clicks": clicks}, sort_keys=True))


def is_from_later_release() -> bool:
    """Whether the project holds clicks that `load` cannot read."""
    try:
        return bool(json.loads(QgsProject.instance().readEntry(*_ENTRY)[0])["format"] > FORMAT)
    except (KeyError, TypeError, ValueError):
        return False


def load() -> list[Entry]:
    """The project's clicks whose basin is still in its layer, under the name that it has there."""
    found = []
    try:
        stored = json.loads(QgsProject.instance().readEntry(*_ENTRY)[0])
        for click in stored["clicks"] if stored["format"] in range(1, FORMAT + 1) else ():
            (x, y), area, written = click["point"], click["area_km2"], dict(click["features"])
            saved = result_layers.saved(written)
            if saved and not result_layers.differ(saved, {"area_km2": area}):
                since_format_2 = click.get("outline"), dict(click.get("culvert", {}))
                name = str(saved.get("id", ""))
                found.append(Entry(name, (x, y), area, dict(click["inputs"]), written, *since_format_2))
    except (KeyError, TypeError, ValueError):  # none, or damaged: the layers hold the results all the same
        return []
    return found
