"""Where the edge of the land is a coast, and not a cut through it. The rules are ours; see docs/terrain.md."""

from __future__ import annotations

import numpy as np
from scipy import ndimage

from .cells import EXIT, offsets
from .margins import Margins
from .voids import high_shore_m, patches_among

_STRETCH_CELLS = 32
_MOST_INLAND = 0.2
_STRAIGHT_CELLS = 48
_CLIFF_CELLS, _CLIFF_M = 16, 40.0  # a lower shore may be a forest's canopy


def coast_cells(heights: np.ndarray, directions: np.ndarray, margins: Margins, cell_m: float) -> np.ndarray:
    """The cells of the rim whose water enters the sea.

    Along a coast the rim comes down to near sea level, and hardly any of it drains inland. A cut
    meets the relief at random, so that even in a low plain much of its rim does.
    """
    rows, cols = np.divmod(margins.rim, heights.shape[1])
    inner = (rows > 1) & (rows < heights.shape[0] - 2) & (cols > 1) & (cols < heights.shape[1] - 2)
    on_shore = np.isin(margins.rim, margins.shore, assume_unique=True)
    found = [margins.rim[:0]]
    for cells, rule in ((margins.rim[inner & ~on_shore], _nodata_coast), (margins.shore, _water_coast)):
        if cells.size:
            codes = directions.take(cells)
            inland = (codes < EXIT) & ~np.isin(cells + offsets(heights.shape[1]).take(codes), margins.rim)
            found.append(cells[rule(cells, heights.shape[1], heights.take(cells) - margins.sea_m, inland, cell_m)])
    return np.concatenate(found)


def _nodata_coast(cells: np.ndarray, width: int, z: np.ndarray, inland: np.ndarray, cell_m: float) -> np.ndarray:
    """No data is a collar unless it looks like a coast."""
    low_nearby, inland_nearby = _shares_nearby(cells, width, z <= 1 + cell_m / 10, inland)
    coast = (low_nearby >= 0.25) & (inland_nearby <= _MOST_INLAND) & (z <= 10 + cell_m)
    if coast.any():  # mangroves and cliffs each pass only one test: they count where they are a gap in a long coast
        gaps = np.flatnonzero(~coast)
        amid_coast = _share_of_run(cells, width, coast)[gaps] >= 0.5
        is_low = _share_of_run(cells[gaps], width, z[gaps] <= 1 + cell_m / 6) >= 0.75
        is_cliff = _share_of_run(cells[gaps], width, inland[gaps]) <= _MOST_INLAND
        coast[gaps] = amid_coast & (is_low | is_cliff)
    return coast


def _water_coast(cells: np.ndarray, width: int, z: np.ndarray, inland: np.ndarray, cell_m: float) -> np.ndarray:
    """Sea level is the sea, unless it looks like the zeros that fill a merged or clipped DEM."""
    high = z > high_shore_m(cell_m)
    high_nearby, inland_nearby = _shares_nearby(cells, width, high, inland)
    cut = (inland_nearby > _MOST_INLAND) & (high_nearby > 0.5)
    # A cut near the true coast is outnumbered by it. Unlike a cliff, it has land that slopes away from it.
    run = patches_among(cells[high], width).at(cells[high])
    size, total_m, sloping_away = (np.bincount(run, each)[run] for each in (None, z[high], inland[high]))
    cut[high] |= (size >= _CLIFF_CELLS) & (total_m > _CLIFF_M * size) & (sloping_away >= size / 10)
    return ~(cut | _straight_cut(cells, width, inland))


def _straight_cut(cells: np.ndarray, width: int, inland: np.ndarray) -> np.ndarray:
    """Which of some sorted cells lie in a long line, along a row or a column, much of which drains inland."""
    cut = np.zeros(cells.size, dtype=bool)
    for step, order in ((1, np.arange(cells.size)), (width, np.argsort(cells % width, kind="stable"))):
        line = np.r_[0, np.cumsum(np.diff(cells[order]) != step)]
        size = np.bincount(line)
        cut[order] |= ((size >= _STRAIGHT_CELLS) & (np.bincount(line, inland[order]) >= size / 10))[line]
    return cut


def _shares_nearby(cells: np.ndarray, width: int, *counted: np.ndarray) -> list[np.ndarray]:
    """For each of some sorted cells, the counted shares of those within about 50 cells."""
    shape = (int(cells[-1]) // width // _STRETCH_CELLS + 1, width // _STRETCH_CELLS + 1)
    stretch = cells // width // _STRETCH_CELLS * shape[1] + cells % width // _STRETCH_CELLS
    totals = (np.bincount(stretch, each, shape[0] * shape[1]).reshape(shape) for each in (None, *counted))
    everyone, *some = (ndimage.convolve(each, np.ones((3, 3)), mode="constant").take(stretch) for each in totals)
    return [each / everyone for each in some]


def _share_of_run(cells: np.ndarray, width: int, counted: np.ndarray) -> np.ndarray:
    """For each of some sorted cells, the counted share of those that are connected to it."""
    run = patches_among(cells, width).at(cells) - 1
    return (np.bincount(run, counted) / np.bincount(run))[run]
