"""Storms and IDF curves as tables that the plugin reads back."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from ...core.files import PathLike
from ...formats.tables import write_table
from ..curves import DepthTable
from ..storm import Hyetograph
from .idf import Pair


def write_storm(storm: Hyetograph, path: PathLike) -> None:
    """Each row holds the rain of the step that ends at its time."""
    rows = np.column_stack([storm.starts_min + storm.step_min, storm.depths_mm])
    write_table(path, ("time_min", "rain_mm"), rows.round(6).tolist())


def write_curve(curve: DepthTable, path: PathLike, bounds_mm: Mapping[float, np.ndarray] | None = None) -> None:
    """One row per duration and return period, with the interval of the depth if it has one."""
    rows = [
        [
            minutes,
            years,
            depths[place],
            60 * depths[place] / minutes,
            *(bounds_mm[years][:, place] if bounds_mm else ()),
        ]
        for years, depths in curve.depths_mm.items()
        for place, minutes in enumerate(curve.minutes)
    ]
    names = ["duration_min", "t_years", "depth_mm", "intensity_mm_h", *(["lo_mm", "hi_mm"] if bounds_mm else [])]
    write_table(path, names, np.round(rows, 4).tolist())


def write_pairs(pairs: Sequence[Pair], path: PathLike) -> None:
    """One row per return period and range of durations."""
    write_table(path, Pair._fields, np.round(pairs, 4).tolist())
