"""Hypsometry and slope indices."""

from __future__ import annotations

import bisect
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..terrain.cells import BLOCK_CELLS
from ..terrain.drainage import Drainage
from ..terrain.lengths import step_lengths_m
from ..terrain.pieces import Piece

_LEVEL_BITS = 14
_FINEST_POWER = -40
_SHARES = np.linspace(0, 1 - 1e-9, 101)  # a little short, so that rounding settles no tie
_RELIEF_CLASSES_M = (10, 25, 50, 100, 250, 500)


class Slices(NamedTuple):
    """The area in slices of height, the highest first. They are 2^`power` m thick, so that thin ones add up exactly."""

    low: float
    high: float
    power: int
    levels: np.ndarray
    areas: np.ndarray

    def curve(self) -> np.ndarray:
        """The height above which 0, 1, … 100 % of the area lies, to 1/8,000 of the relief."""
        above = self.areas.cumsum()
        curve = np.maximum(self.levels.take(above.searchsorted(_SHARES * above[-1])) * 2.0**self.power, self.low)
        curve[0], curve[-1] = self.high, self.low
        return curve


def hypsometric_curve(heights: np.ndarray, areas: np.ndarray) -> np.ndarray:
    """The `Slices.curve` of some cells."""
    return slices_of(heights, areas, ()).curve()


def slices_of(heights: np.ndarray, areas: np.ndarray, parts: Sequence[Slices]) -> Slices:
    """Of some cells, with some other `parts`."""
    low = min([float(heights.min()), *(each.low for each in parts)])
    high = max([float(heights.max()), *(each.high for each in parts)])
    power = max(math.frexp(high - low)[1] - _LEVEL_BITS, _FINEST_POWER) if high > low else _FINEST_POWER
    levels = np.floor(heights * 2.0**-power).astype(np.int64)
    if parts:
        levels = np.concatenate([levels, *(each.levels >> (power - each.power) for each in parts)])
        areas = np.concatenate([areas, *(each.areas for each in parts)])
    top = math.floor(high * 2.0**-power)
    by_depth = np.bincount(top - levels, areas)
    depths = (by_depth > 0).nonzero()[0]
    return Slices(low, high, power, top - depths, by_depth.take(depths))


def equivalent_rectangle_km(area_km2: float, perimeter_km: float) -> float:
    """The length of the rectangle with this area and perimeter; a square's where none exists."""
    excess = perimeter_km**2 / 16 - area_km2
    return perimeter_km / 4 + math.sqrt(excess) if excess > 0 else math.sqrt(area_km2)


def relief_class(specific_relief_m: float) -> str:
    """ORSTOM's class, R1 to R7."""
    return f"R{bisect.bisect_right(_RELIEF_CLASSES_M, round(specific_relief_m, 6)) + 1}"


def roche_index(curve: np.ndarray, rectangle_km: float) -> float:
    """Σ √(share of area × drop) / √L over 20 slices of equal area, in metres: √slope on a plane."""
    return float(np.sqrt((curve[:-5:5] - curve[5::5]) / 20).sum() / math.sqrt(1000 * rectangle_km))


def gradients(drainage: Drainage, piece: Piece) -> np.ndarray:
    """The slope of the ground at each cell, by centred differences."""
    grid = drainage.grid
    squares = np.zeros(piece.cells.size, dtype=np.float32)
    for first in range(0, squares.size, BLOCK_CELLS):
        run = slice(first, first + BLOCK_CELLS)
        cells, own = piece.cells[run], piece.heights[run]
        rows = cells // grid.cols
        lengths, lines = step_lengths_m(grid, rows, cells - rows * grid.cols)
        for offset, direction in ((1, 0), (grid.cols, 2)):
            before, after = drainage.heights.take(cells - offset), drainage.heights.take(cells + offset)
            spans = (2 * lengths[:, direction]).astype(np.float32).take(lines)
            for side in (before, after):  # beside the outside, the difference is one-sided
                missing = np.flatnonzero(side == np.inf)
                side[missing] = own[missing]
                spans[missing] /= 2
            squares[run] += ((after - before) / spans) ** 2
    return np.sqrt(squares)
