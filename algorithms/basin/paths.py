"""The longest flow path of each basin of a nest."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..terrain.grid import Grid
from ..terrain.nested import Nest


class Path(NamedTuple):
    """From the source down to the outlet."""

    cells: np.ndarray
    km: np.ndarray  # from the source
    heights: np.ndarray  # raw


def longest_paths(grid: Grid, nest: Nest) -> list[Path]:
    """Of equal paths, that whose source is first in the grid. Basins with one source share the start of one path."""
    sources, receivers = _sources(nest), nest.receivers.data
    stems: dict[int, slice] = {}
    walked: list[int] = []
    for outlet, place in zip(nest.starts, sources):  # the lowest basin of each source comes first
        if place not in stems:
            first = len(walked)
            walked.append(place)
            while place != outlet:
                walked.append(place := receivers[place])
            stems[walked[first]] = slice(first, len(walked))
    places = np.array(walked)
    cells, heights = nest.cells.take(places), nest.heights.take(places).astype(float)
    rows, cols = np.divmod(cells, grid.cols)
    km = np.r_[0, np.linalg.norm(np.diff(grid.ground(rows + 0.5, cols + 0.5), axis=0), axis=1)] / 1000
    for stem in stems.values():
        km[stem.start] = 0
        km[stem] = km[stem].cumsum()
    paths, rising = [], -places
    for outlet, source in zip(nest.starts, sources):
        stem = stems[source]
        own = slice(stem.start, stem.start + int(rising[stem].searchsorted(-outlet)) + 1)
        paths.append(Path(cells[own], km[own], heights[own]))
    return paths


def _sources(nest: Nest) -> list[int]:
    """The place of each basin's farthest cell."""
    outlets = nest.starts[:-1]
    links_m = (nest.steps_m[outlets] + nest.distances_m[nest.receivers[outlets]]).tolist()
    below_m: list[float] = []
    for parent, link_m in zip(nest.parents, links_m):
        below_m.append(0 if parent < 0 else below_m[parent] + link_m)
    own_m = np.maximum.reduceat(nest.distances_m, outlets)
    places = np.flatnonzero(nest.distances_m == own_m.repeat(np.diff(nest.starts)))
    places = places[np.lexsort((nest.cells[places], np.searchsorted(outlets, places, side="right")))]
    places = places[np.searchsorted(np.sort(places), outlets)]
    ranks = list(zip((-own_m - below_m).tolist(), nest.cells[places].tolist(), places.tolist()))
    return [place for _, _, place in nest.upwards(ranks, min)]
