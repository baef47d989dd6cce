"""Hypsometry and slope indices."""

from __future__ import annotations

import bisect
import math

import numpy as np

from ..terrain.catchment import Catchment, step_lengths_m
from ..terrain.cells import BLOCK_CELLS
from ..terrain.drainage import Drainage

_LEVELS = 16384
_SHARES = np.linspace(0, 1 - 1e-9, 101)  # a little short, so that rounding settles no tie
_RELIEF_CLASSES_M = (10, 25, 50, 100, 250, 500)


def hypsometric_curve(heights: np.ndarray, areas: np.ndarray) -> np.ndarray:
    """The height above which 0, 1, … 100 % of the area lies, to 1/16,000 of the relief."""
    low, high = float(heights.min()), float(heights.max())
    if high == low:
        return np.full(101, low)
    step = (high - low) / _LEVELS
    above = np.cumsum(np.bincount(((high - heights) / step + 0.5).astype(np.intp), areas))
    curve = high - np.searchsorted(above, _SHARES * above[-1]) * step
    curve[[0, -1]] = high, low
    return curve


def equivalent_rectangle_km(area_km2: float, perimeter_km: float) -> float:
    """The length of the rectangle with this area and perimeter; a square's where none exists."""
    excess = perimeter_km**2 / 16 - area_km2
    return perimeter_km / 4 + math.sqrt(excess) if excess > 0 else math.sqrt(area_km2)


def relief_class(specific_relief_m: float) -> str:
    """ORSTOM's class, R1 to R7."""
    return f"R{bisect.bisect_right(_RELIEF_CLASSES_M, specific_relief_m) + 1}"


def roche_index(curve: np.ndarray, rectangle_km: float) -> float:
    """Σ √(share of area × drop) / √L over 20 slices of equal area, in metres: √slope on a plane."""
    return float(np.sqrt(-np.diff(curve[::5]) / 20).sum() / math.sqrt(1000 * rectangle_km))


def hillslope_gradient(drainage: Drainage, basin: Catchment) -> float:
    """The mean gradient by centred differences."""
    return float(basin.shared("gradients", lambda whole: _gradients(drainage, whole)).mean(dtype=float))


def _gradients(drainage: Drainage, basin: Catchment) -> np.ndarray:
    grid = drainage.grid
    squares = np.zeros(basin.cells.size, dtype=np.float32)
    for first in range(0, squares.size, BLOCK_CELLS):
        run = slice(first, first + BLOCK_CELLS)
        cells, own = basin.cells[run], basin.heights[run]
        rows = cells // grid.cols
        lengths, lines = step_lengths_m(grid, basin.block, rows, cells - rows * grid.cols)
        for offset, direction in ((1, 0), (grid.cols, 2)):
            before, after = drainage.heights.take(cells - offset), drainage.heights.take(cells + offset)
            spans = (2 * lengths[:, direction]).astype(np.float32).take(lines)
            for side in (before, after):  # beside the outside, the difference is one-sided
                missing = np.flatnonzero(side == np.inf)
                side[missing] = own[missing]
                spans[missing] /= 2
            squares[run] += ((after - before) / spans) ** 2
    return np.sqrt(squares)
