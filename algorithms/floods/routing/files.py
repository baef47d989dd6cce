"""Hydrographs and observed events, in users' files."""

from __future__ import annotations

import os
from collections.abc import Sequence

import numpy as np

from ...core.errors import ExutoireError
from ...core.files import PathLike
from ...core.flags import Flag, merged
from ...core.hydrograph import Hydrograph
from ...core.text import tr
from ...formats.tables import read_curve, write_table
from ...rain.files import read_storm
from .lag import ObservedLag, observed_lag


def find_hydrograph(
    given: PathLike | Hydrograph | tuple[Sequence[float], Sequence[float]], column: str | None = None
) -> tuple[Hydrograph, tuple[Flag, ...]]:
    """A hydrograph, from a table or from its times in hours and its flows; and the flags of its reading."""
    if isinstance(given, (str, os.PathLike)):
        curve = read_curve(given, "flow", column)
        return _checked(curve.minutes / 60, curve.values), curve.reading.flags
    return _checked(*((given.times_h, given.flows_m3s) if isinstance(given, Hydrograph) else given)), ()


def _checked(times_h: Sequence[float] | np.ndarray, flows_m3s: Sequence[float] | np.ndarray) -> Hydrograph:
    times, flows = np.array(times_h, dtype=float), np.array(flows_m3s, dtype=float)
    paired = times.ndim == 1 and times.size > 1 and times.shape == flows.shape and np.isfinite([times, flows]).all()
    if not paired or (np.diff(times) <= 0).any() or flows.min() < 0 or not flows.any():
        raise ExutoireError(tr("A hydrograph needs rising times, each with a flow, and some water. Correct it."))
    return Hydrograph(times, flows)


def read_event(path: PathLike) -> ObservedLag:
    """The lag of a table of times, rain and flows. Each rain fell during the step that ends at its time."""
    storm, (flood, raised) = read_storm(path), find_hydrograph(path)
    times = flood.times_h - flood.times_h[0] + storm.step_min / 60
    return observed_lag(storm, Hydrograph(times, flood.flows_m3s), merged([*storm.flags, *raised]))


def write_hydrograph(flood: Hydrograph, path: PathLike) -> None:
    """Times in hours and flows, as `find_hydrograph` reads them."""
    write_table(path, ("time_h", "flow_m3s"), np.column_stack([flood.times_h, flood.flows_m3s]).round(6).tolist())
