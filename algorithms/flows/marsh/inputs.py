"""A marsh's curve, tide and supplies, each of which can be given in two ways."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Union

import numpy as np
from shapely.geometry.base import BaseGeometry

from ...core.errors import ExutoireError
from ...core.files import PathLike
from ...core.text import tr
from ...formats.tables import Series
from ...rain.gauges.inputs import read_one
from .forcing import Sine, Supply
from .storage import Storage, read_storage, storage_from, storage_from_dem

CurveLike = Union[PathLike, Storage, Sequence[tuple[float, float]]]


def storage_of(curve: CurveLike | None, dem: PathLike | None, outline: BaseGeometry | None, crs: str | None) -> Storage:
    """From a curve, or from a DEM and an outline."""
    if curve is None and dem is not None and outline is not None:
        return storage_from_dem(dem, outline, crs)
    if curve is None or dem is not None:
        raise ExutoireError(tr("Give either a level–volume table, or a DEM and the marsh's outline."))
    if isinstance(curve, Storage):
        return curve
    if isinstance(curve, (str, os.PathLike)):
        return read_storage(curve)
    levels, volumes = np.array(curve, float).reshape(-1, 2).T
    return storage_from(levels, volumes, tr("Given"))


def tide_of(
    record: PathLike | Series | None, mean_m: float | None, amplitude_m: float | None, period_h: float
) -> Sine | Series:
    """From a record of levels, or from a mean level and an amplitude."""
    if record is None and mean_m is not None and amplitude_m is not None:
        return Sine(mean_m, amplitude_m, period_h)
    if record is None or mean_m is not None or amplitude_m is not None:
        raise ExutoireError(tr("Give either a record of the tide, or its mean level and its amplitude."))
    return read_one(record, "stage")


def supply_of(record: PathLike | Series | None, constant: float | None, kind: str) -> Supply:
    """A record of ``flow``, ``rain`` or ``pet``, or a constant; 0 with neither."""
    if record is None:
        return constant or 0.0
    series = read_one(record, kind)
    if constant is not None:
        raise ExutoireError(tr("{file} and a constant give the same input. Keep one.", file=series.reading.source))
    return series
