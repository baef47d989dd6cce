"""Users' storms and rain curves, from their files."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ..core.errors import ExutoireError
from ..core.files import PathLike
from ..core.text import Text, mark, tr
from ..formats.tables import read_curve, read_table
from .curves import DepthTable
from .storm import Hyetograph


def read_storm(path: PathLike) -> Hyetograph:
    """A table of times, and of depths or intensities."""
    curve = read_curve(path, "rain")
    if curve.step_min is None:
        raise ExutoireError(tr("The steps of the storm in {path} are uneven. Give it in equal steps.", path=path))
    return Hyetograph(curve.step_min, curve.values, curve.reading.flags)


def read_rain_curve(path: PathLike) -> DepthTable:
    """A table with ``duration_min``, ``t_years`` and ``depth_mm``: one row per duration and return period."""
    table = read_table(path)
    rows = np.column_stack([table.numbers(table.require(name)) for name in ("t_years", "duration_min", "depth_mm")])
    if np.isnan(rows).any():
        raise ExutoireError(tr("The rain curve in {path} has an empty cell. Fill it, or remove its row.", path=path))
    rows = np.unique(rows, axis=0)
    minutes = np.unique(rows[:, 1])
    depths = {period: rows[rows[:, 0] == period] for period in np.unique(rows[:, 0]).tolist()}
    if not all(np.array_equal(own[:, 1], minutes) for own in depths.values()):
        raise ExutoireError(
            tr("The rain curve in {path} needs one depth for each duration and return period.", path=path)
        )
    columns = {period: own[:, 2].tolist() for period, own in depths.items()}
    return DepthTable(minutes.tolist(), columns, Path(path).name, Text(mark("Given")), table.reading.flags)
