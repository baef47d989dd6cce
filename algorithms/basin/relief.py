"""Hypsometry and slope indices."""

from __future__ import annotations

import bisect
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..core.progress import Progress
from ..terrain.cells import BLOCK_CELLS
from ..terrain.drainage import Drainage
from ..terrain.lengths import step_lengths_m
from ..terrain.nested import Nest

_LEVEL_BITS = 14
_FINEST_POWER = -40
_SHARES = np.linspace(0, 1 - 1e-9, 101)  # a little short, so that rounding settles no tie
_RELIEF_CLASSES_M = (10, 25, 50, 100, 250, 500)


class _Slices(NamedTuple):
    """The area in slices of height, the highest first. They are 2^`power` m thick, so that thin ones add up exactly."""

    power: int
    levels: np.ndarray
    areas: np.ndarray


def hypsometric_curve(heights: np.ndarray, areas: np.ndarray) -> np.ndarray:
    """The height above which 0, 1, … 100 % of the area lies, to 1/8,000 of the relief."""
    return _hypsometry(heights, areas, float(heights.min()), float(heights.max()), ())[0]


def hypsometric_curves(nest: Nest, progress: Progress) -> list[np.ndarray]:
    """That of each basin."""
    lows, highs = nest.bounds(nest.heights)
    above: dict[int, list[_Slices]] = {}
    curves = []
    for number in range(len(lows) - 1, -1, -1):
        progress.check()
        run = slice(nest.starts[number], nest.starts[number + 1])
        parts = above.pop(number, ())
        curve, slices = _hypsometry(nest.heights[run], nest.areas_m2[run], lows[number], highs[number], parts)
        if nest.parents[number] >= 0:
            above.setdefault(nest.parents[number], []).append(slices)
        curves.append(curve)
    return curves[::-1]


def _hypsometry(
    heights: np.ndarray, areas: np.ndarray, low: float, high: float, parts: Sequence[_Slices]
) -> tuple[np.ndarray, _Slices]:
    """Of some cells and some other `parts`, which together lie between two heights."""
    power = max(math.frexp(high - low)[1] - _LEVEL_BITS, _FINEST_POWER) if high > low else _FINEST_POWER
    levels = np.floor(heights * 2.0**-power).astype(np.int64)
    if parts:
        levels = np.concatenate([levels, *(each.levels >> (power - each.power) for each in parts)])
        areas = np.concatenate([areas, *(each.areas for each in parts)])
    top = math.floor(high * 2.0**-power)
    by_depth = np.bincount(top - levels, areas)
    depths = (by_depth > 0).nonzero()[0]
    slices = _Slices(power, top - depths, by_depth.take(depths))
    above = slices.areas.cumsum()
    curve = np.maximum(slices.levels.take(above.searchsorted(_SHARES * above[-1])) * 2.0**power, low)
    curve[0], curve[-1] = high, low
    return curve, slices


def equivalent_rectangle_km(area_km2: float, perimeter_km: float) -> float:
    """The length of the rectangle with this area and perimeter; a square's where none exists."""
    excess = perimeter_km**2 / 16 - area_km2
    return perimeter_km / 4 + math.sqrt(excess) if excess > 0 else math.sqrt(area_km2)


def relief_class(specific_relief_m: float) -> str:
    """ORSTOM's class, R1 to R7."""
    return f"R{bisect.bisect_right(_RELIEF_CLASSES_M, specific_relief_m) + 1}"


def roche_index(curve: np.ndarray, rectangle_km: float) -> float:
    """Σ √(share of area × drop) / √L over 20 slices of equal area, in metres: √slope on a plane."""
    return float(np.sqrt((curve[:-5:5] - curve[5::5]) / 20).sum() / math.sqrt(1000 * rectangle_km))


def gradients(drainage: Drainage, nest: Nest, progress: Progress) -> np.ndarray:
    """The slope of the ground at each cell, by centred differences."""
    grid = drainage.grid
    squares = np.zeros(nest.cells.size, dtype=np.float32)
    for first in range(0, squares.size, BLOCK_CELLS):
        progress.check()
        run = slice(first, first + BLOCK_CELLS)
        cells, own = nest.cells[run], nest.heights[run]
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


class Fill(NamedTuple):
    """A basin's closed depressions, filled until they overflow."""

    area_m2: float
    depth_m: float
    deep_m2: float  # of what lies deeper than some noise


def fills(nest: Nest, noise_m: float, progress: Progress) -> list[Fill]:
    """Each basin's. Water stands as high as the highest ground on its way to that basin's own outlet."""
    sills = nest.water_levels[nest.receivers[nest.starts[:-1]]].tolist()  # between each outlet and the next one down
    highest: list[float] = []
    for parent, sill in zip(nest.parents, sills):
        highest.append(-math.inf if parent < 0 else max(highest[parent], sill))
    flooded = np.maximum(nest.water_levels, np.repeat(np.float32(highest), np.diff(nest.starts))) > nest.heights
    places = np.flatnonzero(flooded)
    water, heights, areas = (each.take(places) for each in (nest.water_levels, nest.heights, nest.areas_m2))
    result = []
    for span, sill in zip(nest.spans()[::-1], sills[::-1]):
        progress.check()
        own = slice(*places.searchsorted((span.start, span.stop)).tolist())
        depths = water[own] - heights[own]
        deepest = float(depths.max(initial=0))
        deep_m2 = float(areas[own].compress(depths > noise_m).sum()) if deepest > noise_m else 0.0
        result.append(Fill(float(areas[own].compress(depths > 0).sum()), deepest, deep_m2))
        np.maximum(water[own], sill, out=water[own])
    return result[::-1]
