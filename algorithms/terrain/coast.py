"""Where nodata stands for the sea. The rule is ours; see docs/terrain.md."""

from __future__ import annotations

import numpy as np
from scipy import ndimage, sparse
from scipy.sparse import csgraph

from .cells import EXIT, offsets
from .margins import Margins

_STRETCH_CELLS = 32
_MOST_INLAND = 0.2


def coast_cells(heights: np.ndarray, directions: np.ndarray, margins: Margins, cell_m: float) -> np.ndarray:
    """The cells of the rim whose water enters the sea."""
    return np.union1d(nodata_coast(heights, directions, margins.rim, cell_m), margins.shore)


def nodata_coast(heights: np.ndarray, directions: np.ndarray, rim: np.ndarray, cell_m: float) -> np.ndarray:
    """The cells of the sorted `rim` that lie on a coast.

    Along a coast the rim comes down to near 0, and hardly any of it drains inland. A collar cuts
    the relief at random, so that even in a low plain much of its rim does.
    """
    rows, cols = np.divmod(rim, heights.shape[1])
    inner = (rows > 1) & (rows < heights.shape[0] - 2) & (cols > 1) & (cols < heights.shape[1] - 2)
    cells = rim[inner]
    if not cells.size:
        return cells
    codes = directions.take(cells)
    inland = (codes < EXIT) & ~np.isin(cells + offsets(heights.shape[1]).take(codes), rim)
    z = heights.take(cells)
    shape = (heights.shape[0] // _STRETCH_CELLS + 1, heights.shape[1] // _STRETCH_CELLS + 1)
    stretch = rows[inner] // _STRETCH_CELLS * shape[1] + cols[inner] // _STRETCH_CELLS

    def share_nearby(counted: np.ndarray) -> np.ndarray:
        totals = (np.bincount(stretch, each, shape[0] * shape[1]).reshape(shape) for each in (counted, np.ones(z.size)))
        some, everyone = (ndimage.convolve(each, np.ones((3, 3)), mode="constant").take(stretch) for each in totals)
        return some / everyone

    coast = (share_nearby(z <= 1 + cell_m / 10) >= 0.25) & (share_nearby(inland) <= _MOST_INLAND) & (z <= 10 + cell_m)
    if coast.any():  # mangroves and cliffs each pass only one test: they count where they are a gap in a long coast
        width, gaps = heights.shape[1], np.flatnonzero(~coast)
        amid_coast = _share_of_run(cells, width, coast)[gaps] >= 0.5
        is_low = _share_of_run(cells[gaps], width, z[gaps] <= 1 + cell_m / 6) >= 0.75
        is_cliff = _share_of_run(cells[gaps], width, inland[gaps]) <= _MOST_INLAND
        coast[gaps] = amid_coast & (is_low | is_cliff)
    return cells[coast]


def _share_of_run(cells: np.ndarray, width: int, counted: np.ndarray) -> np.ndarray:
    """For each of some sorted cells, the counted share of those that are connected to it."""
    if not cells.size:
        return np.zeros(0)
    wanted = cells[:, None] + offsets(width)[:4]
    found = np.searchsorted(cells, wanted).clip(max=cells.size - 1)
    own, side = np.nonzero(cells[found] == wanted)
    links = sparse.coo_matrix((np.ones(own.size), (own, found[own, side])), shape=(cells.size, cells.size))
    run = csgraph.connected_components(links, directed=False)[1]
    return (np.bincount(run, counted) / np.bincount(run))[run]
