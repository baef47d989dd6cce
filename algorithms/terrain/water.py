"""The flat water around a cell. The rule is ours; see docs/terrain.md.

Directions cross a flat by the shortest way, so a wide river is one thread along a bank, among many parallel brooks.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy import ndimage

from .cells import Block, to_global
from .drainage import Drainage

MOST_CELLS = 1024  # from the click
_SAMPLES = 32  # on each side of the click, while the width of the water is measured
_MARGIN_CELLS, _MARGIN_M = 8, 100.0
_EIGHT = np.ones((3, 3), dtype=bool)


def water_across(drainage: Drainage, row: int, col: int) -> np.ndarray:
    """The cells of the flat or the void under a cell, from bank to bank there; none unless it is three cells wide."""
    level = drainage.heights[block_around(drainage, row, col, 0)].item()
    in_void = _are_void(drainage, np.array([row * drainage.grid.cols + col]))[0]

    def is_water(block: Block) -> np.ndarray:
        if not in_void:
            return drainage.heights[block] == level
        rows, cols = np.ogrid[block]  # LiDAR has no data on water
        return _are_void(drainage, rows * drainage.grid.cols + cols)

    if level == np.inf or np.count_nonzero(is_water(block_around(drainage, row, col, 2))) < 9:
        return np.zeros(0, dtype=np.intp)
    centre, half_width = _widest_disc(drainage, is_water, row, col)
    if half_width < 2:
        return np.zeros(0, dtype=np.intp)
    # An integer DEM has small flats on dry land too, where a brook must stay apart from its river.
    reach = min(half_width + 0.5 if half_width < 3 else 2 * half_width, MOST_CELLS / 2)
    block = block_around(drainage, row, col, int(reach + np.abs(centre - (row, col)).max()) + 1)
    water = _patch(is_water(block), row - block[0].start, col - block[1].start)
    rows, cols = np.ogrid[block]
    # In a DEM resampled by nearest neighbour each old cell is a flat, and the river may run through the next one.
    margin = max(int(min(2 * half_width, _MARGIN_CELLS, _MARGIN_M / drainage.grid.cell_m)), 1)
    across = ndimage.maximum_filter(water, 2 * margin + 1) & (
        (rows - centre[0]) ** 2 + (cols - centre[1]) ** 2 <= reach**2
    )
    return to_global(np.flatnonzero(across), block, drainage.grid.cols)


def _are_void(drainage: Drainage, cells: np.ndarray) -> np.ndarray:
    return np.searchsorted(drainage.voids, cells, "right") > np.searchsorted(drainage.voids, cells)


def _widest_disc(
    drainage: Drainage, is_water: Callable[[Block], np.ndarray], row: int, col: int
) -> tuple[np.ndarray, float]:
    """The centre and the radius, in cells, of the widest disc of the flat that all but holds a cell."""
    step = 1
    while True:
        rows, cols = block_around(drainage, row, col, step * _SAMPLES)
        (i, first_row), (j, first_col) = divmod(row - rows.start, step), divmod(col - cols.start, step)
        water = is_water(
            (slice(rows.start + first_row, rows.stop, step), slice(cols.start + first_col, cols.stop, step))
        )
        radii = ndimage.distance_transform_edt(np.pad(_patch(water, i, j), 1))[1:-1, 1:-1]
        down, right = np.ogrid[-i : water.shape[0] - i, -j : water.shape[1] - j]
        radii[np.hypot(down, right) > 1.5 * radii] = 0  # the corner of a square is that far from its centre
        offset = np.subtract(np.unravel_index(np.argmax(radii), radii.shape), (i, j))
        if radii.max() < _SAMPLES / 3 or step * _SAMPLES >= MOST_CELLS:
            return offset * step + (row, col), float(radii.max()) * step
        step *= 2


def block_around(drainage: Drainage, row: int, col: int, reach: int) -> Block:
    """The verified cells within so many rows and columns of a cell."""
    drainage.verify(row - reach - 1, row + reach + 1)
    rows = slice(max(row - reach, 1), min(row + reach + 1, drainage.grid.rows - 1))
    return rows, slice(max(col - reach, 1), min(col + reach + 1, drainage.grid.cols - 1))


def _patch(members: np.ndarray, row: int, col: int) -> np.ndarray:
    labels = ndimage.label(members, _EIGHT)[0]
    return labels == labels[row, col]
