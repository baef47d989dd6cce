"""The slope of a stream at a basin's outlet."""

from __future__ import annotations

import numpy as np

from ..basin.basin import Basin

_CELLS, _LEAST_M, _MOST_POINTS = 10, 100, 40


def bed_slope(basin: Basin) -> float:
    """The median slope between pairs of cells, over the last ten cells or 100 m of the longest path (ours).

    A median is not misled by a pit, or by the embankment itself. A bed that seems to rise is level.
    """
    reach_m = max(_CELLS * basin.terrain.dem.grid.cell_m, _LEAST_M)
    along, heights = 1000 * basin.descriptors.path_km, basin.descriptors.path_m
    first = int(np.searchsorted(along, along[-1] - reach_m))
    kept = slice(first, None, 1 + (along.size - first) // _MOST_POINTS)
    runs, drops = along[kept] - along[kept, None], heights[kept, None] - heights[kept]
    return max(float(np.median(drops[runs > 0] / runs[runs > 0])), 0.0) if runs.size > 1 else 0.0
