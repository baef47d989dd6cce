"""The ground lengths of the steps between cells."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from .grid import Grid
from .window_grid import in_whole

_ROW_BITS, _COL_BITS = 9, 8  # of a page of cells, whose lengths vary by row alone
_UNIT_M = 2.0**-20  # sums of its multiples are exact, in any order


def step_lengths_m(grid: Grid, rows: np.ndarray, cols: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A table of the lengths of steps in directions 0 to 3, and the line of each of some cells in it.

    A cell has the same lengths in every basin and every window, so that a basin is the same alone and inside another.
    """
    whole, top, left = in_whole(grid)
    if top or left:
        rows, cols = rows + top, cols + left
    across = (whole.cols >> _COL_BITS) + 1
    pages = (rows >> _ROW_BITS) * across + (cols >> _COL_BITS)
    is_used = np.zeros(((whole.rows >> _ROW_BITS) + 1) * across, dtype=bool)
    is_used[pages] = True
    used = np.flatnonzero(is_used)
    firsts = np.zeros(is_used.size, dtype=np.intp)
    firsts[used] = (np.arange(used.size) - used // across) << _ROW_BITS
    return np.concatenate([_page(whole, *divmod(page, across)) for page in used.tolist()]), firsts.take(pages) + rows


@lru_cache(maxsize=2048)
def _page(grid: Grid, down: int, across: int) -> np.ndarray:
    rows = np.minimum(np.arange(down << _ROW_BITS, (down + 1) << _ROW_BITS), grid.rows - 1)
    right, south = grid.steps_m(rows + 0.5, ((across << _COL_BITS) + min((across + 1) << _COL_BITS, grid.cols)) / 2)
    lengths = np.linalg.norm(np.stack([right, south + right, south, south - right], axis=1), axis=2)
    return np.rint(lengths / _UNIT_M) * _UNIT_M
