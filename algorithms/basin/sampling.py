"""A few points spread over a basin, at which coarse maps are read without drawing its outline."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from ..terrain.footprints import Footprint
from ..terrain.grid import WGS84, Grid, reproject
from ..terrain.window_grid import in_whole

_POINTS = 32
_FLATTENED = (1 - 1 / 298.257) ** 2  # from a latitude seen from the Earth's centre to a geodetic one


def sample_cells(basin: Footprint) -> np.ndarray:
    """The rows and the columns of the basin's cells on a square lattice; of one cell if the lattice misses it."""
    step = math.ceil(math.sqrt(basin.size / _POINTS))
    found = np.array(np.nonzero(basin.mask[step // 2 :: step, step // 2 :: step])) * step + step // 2
    if not found.size:
        found = np.array(np.unravel_index([np.argmax(basin.mask)], basin.mask.shape))
    return found + [[axis.start] for axis in basin.block]


def lon_lat(grid: Grid, cells: np.ndarray) -> np.ndarray:
    """The longitude and latitude of some rows and columns, one point per line, to some tens of metres."""
    points = _on_own_datum(grid, cells[0] + 0.5, cells[1] + 0.5) + _datum_shift(in_whole(grid)[0])
    points[:, 0] = (points[:, 0] + 180) % 360 - 180
    return points


def _on_own_datum(grid: Grid, rows: np.ndarray, cols: np.ndarray) -> np.ndarray:
    x, y, z = grid.ground(rows, cols).T
    return np.degrees([np.arctan2(y, x), np.arctan2(z, _FLATTENED * np.hypot(x, y))]).T


@lru_cache(maxsize=16)
def _datum_shift(grid: Grid) -> np.ndarray:
    """At the grid's middle; it holds the prime meridian too."""
    rows, cols = np.array([[grid.rows / 2], [grid.cols / 2]])
    return np.column_stack(reproject(grid.crs_wkt, WGS84, *grid.to_map(rows, cols))) - _on_own_datum(grid, rows, cols)
