"""The longest flow path of each basin of a tree."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..terrain.cells import is_among, offsets
from ..terrain.drainage import Drainage


class Path(NamedTuple):
    """From the source down to the outlet."""

    cells: np.ndarray
    km: np.ndarray  # from the source
    heights: np.ndarray  # raw


def longest_paths(drainage: Drainage, outlets: Sequence[int], sources: Sequence[int]) -> list[Path]:
    """Each outlet comes before those above it. Basins with one source share the start of one path."""
    grid, codes = drainage.grid, drainage.directions.reshape(-1).data
    steps, stems = offsets(grid.cols).tolist(), {}
    walked: list[int] = []
    for outlet, source in zip(outlets, sources):
        if source not in stems:
            first = len(walked)
            walked.append(cell := source)
            while cell != outlet:
                walked.append(cell := cell + steps[codes[cell]])
            stems[source] = slice(first, len(walked))
    cells = np.array(walked, dtype=np.intp)
    rows, cols = np.divmod(cells, grid.cols)
    km = np.r_[0, np.linalg.norm(np.diff(grid.ground(rows + 0.5, cols + 0.5), axis=0), axis=1)] / 1000
    for stem in stems.values():
        km[stem.start] = 0
        km[stem] = km[stem].cumsum()
    heights, places = drainage.heights.take(cells).astype(float), np.flatnonzero(is_among(cells, np.sort(outlets)))
    stops = dict(zip(cells[places].tolist(), (places + 1).tolist()))
    spans = (slice(stems[source].start, stops[outlet]) for outlet, source in zip(outlets, sources))
    return [Path(cells[own], km[own], heights[own]) for own in spans]
