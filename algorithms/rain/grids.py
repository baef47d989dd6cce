"""The climate that comes with the plugin, from 30° S to 30° N. See docs/methods/rain_grids.md."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from ..core.files import RESOURCES

PATH = RESOURCES / "tropical" / "climate.npz"
MOST_LATITUDE = 30
P10_ERROR = (0.7, 1.5)
"""Gauged over mapped ten-year daily rain, at eight in ten of the gauges left out."""
UNITS = {"pan_mm": 1, "p10_mm": 1, "gauge_km": 10, "pet_mm": 5, "deficit_mm": 5, "sea_km": 5}
_PER_DEGREE = 4


class Climate(NamedTuple):
    """Yearly depths. `deficit_mm` sums what each month's evaporation takes beyond its rain."""

    pan_mm: float
    p10_mm: float
    gauge_km: float  # to the nearest gauge of daily rain
    pet_mm: float
    deficit_mm: float
    sea_km: float  # to the open sea, within a cell or two; held at 250


@cache
def _grids() -> np.ndarray:
    """For each cell, the fields of `Climate`, then 1 where there are data. All are 0 at sea."""
    with np.load(PATH) as stored:
        layers = [stored[name].cumsum(axis=1, dtype=np.int16) * np.int16(UNITS[name]) for name in Climate._fields]
    grids = np.stack([*layers, layers[0] > 0], axis=-1)
    return np.concatenate([grids, grids[-1:]])  # 30° S itself needs a row below


def climate_over(points: Iterable[Sequence[float]]) -> Climate | None:
    """The mean at some (longitude, latitude), bilinear among the cells that have data. Else None."""
    grids = _grids()
    width = grids.shape[1]
    cells: list[int] = []
    weights: list[float] = []
    for lon, lat in points:
        if abs(lat) <= MOST_LATITUDE:
            down, row = math.modf((MOST_LATITUDE - lat) * _PER_DEGREE)
            right, col = math.modf((lon + 180) % 360 * _PER_DEGREE % (width - 1))
            first = int(row) * width + int(col)
            cells += first, first + 1, first + width, first + width + 1
            weights += (1 - down) * (1 - right), (1 - down) * right, down * (1 - right), down * right
    if not cells:
        return None
    *sums, total = np.dot(weights, grids.reshape(-1, grids.shape[2]).take(cells, axis=0)).tolist()
    return Climate(*(each / total for each in sums)) if total > 1e-9 else None
