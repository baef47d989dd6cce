"""Users' roads and culverts, as arrays and names."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ...core.errors import ExutoireError
from ...core.text import tr
from .alignment import Road

_MOST_NAMED = 12


def arrays_of(shape: Any) -> list[np.ndarray]:
    """The points and lines of a shapely geometry or of a list of points, as arrays of (x, y). Anything else is none."""
    if hasattr(shape, "geoms"):
        return [array for part in shape.geoms for array in arrays_of(part)]
    try:
        points = np.atleast_2d(np.asarray(shape.coords if hasattr(shape, "geom_type") else shape, dtype=float))
    except (TypeError, ValueError, NotImplementedError):  # the last is a polygon's answer
        return []
    return [points[:, :2]] if points.ndim == 2 and points.shape[1] > 1 and len(points) else []


def road_from(lines: Sequence[np.ndarray], fields: Mapping[str, object], id_field: str | None) -> Road:
    """A road, named by one of its fields unless that is blank."""
    row = {key.strip().lower(): value for key, value in fields.items()}
    if not id_field:
        return Road(lines, None, row)
    if id_field.strip().lower() not in row:
        raise ExutoireError(tr("A road has no field {name}. Add it, or choose another.", name=id_field))
    name = row[id_field.strip().lower()]
    name = int(name) if isinstance(name, float) and name.is_integer() else name
    return Road(lines, None if name is None else str(name).strip() or None, row)


def some_of(names: Iterable[str]) -> str:
    """The first names, and how many there are if some are left out."""
    names = list(dict.fromkeys(names))
    return ", ".join(names[:_MOST_NAMED]) + (f"… ({len(names)})" if len(names) > _MOST_NAMED else "")
