"""A perimeter like that of an outline drawn by hand.

The flood methods were fitted on such outlines. The edge of a DEM's cells is much longer, which
would lower Ig and make every basin look long. The rule is ours; see docs/basin.md.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from shapely.geometry import MultiPoint

from ..terrain.grid import Grid

_STARTS = 8
_POINTS_PER_OPENING = 8
_AHEAD = np.arange(10)  # points looked at in one go


def divider_opening_m(area_km2: float, cell_m: float) -> float:
    """A tenth of the square root of the area, and at least three cells."""
    return max(100 * math.sqrt(area_km2), 3 * cell_m)


def smoothed_perimeter_km(ring: np.ndarray, grid: Grid, area_km2: float) -> float:
    """Walk dividers round a ring of (row, column) cell corners, and average over several starts."""
    return smoothed_perimeters_km([ring], grid, [area_km2])[0]


def smoothed_perimeters_km(rings: Sequence[np.ndarray], grid: Grid, areas_km2: Sequence[float]) -> list[float]:
    """The same for many rings, whose dividers all step together."""
    openings = np.array([divider_opening_m(area, grid.cell_m) for area in areas_km2])
    spacings = np.maximum((openings / grid.cell_m / _POINTS_PER_OPENING).astype(int), 1).tolist()
    stations = [_stations(ring, spacing) for ring, spacing in zip(rings, spacings)]
    counts = np.array([each.size for each in stations])
    cells = np.concatenate(stations)
    outlines = np.split(_on_planes(grid.ground(cells.real, cells.imag), counts), np.cumsum(counts)[:-1])
    walked = _walk(outlines, openings).tolist()
    for place, (points, area) in enumerate(zip(outlines, areas_km2)):
        if openings[place] > 250 * math.sqrt(area):  # dividers this wide step across the basin
            hull = MultiPoint(np.column_stack([points.real, points.imag])).convex_hull
            walked[place] = max(walked[place], hull.length, 2000 * math.sqrt(math.pi * area))
    return [each / 1000 for each in walked]


def _stations(ring: np.ndarray, spacing: int) -> np.ndarray:
    """Points, as row + column × i. The middles of the cells' sides lie nearer the true outline than their corners."""
    closed = np.concatenate([ring, ring[:1]], dtype=float)
    sides = np.abs(closed[1:] - closed[:-1])
    along = np.zeros(len(closed))
    np.cumsum(sides[:, 0] + sides[:, 1], out=along[1:])
    return np.interp(np.arange(0.5, along[-1], spacing), along, np.ascontiguousarray(closed).view(complex)[:, 0])


def _on_planes(points: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """Groups of earth-centred points, each on the plane that fits it best, as complex numbers."""
    starts = np.cumsum(counts) - counts
    axes = [axis - (np.add.reduceat(axis, starts) / counts).repeat(counts) for axis in points.T]
    spreads = np.zeros((counts.size, 3, 3))
    for row, col in zip(*np.tril_indices(3)):
        spreads[:, row, col] = np.add.reduceat(axes[row] * axes[col], starts)
    planes = np.linalg.eigh(spreads)[1]
    x, y, z = (axis * each.repeat(counts) for axis, each in zip(axes, (planes[..., 1] + 1j * planes[..., 2]).T))
    return x + y + z


def _walk(outlines: list[np.ndarray], openings: np.ndarray) -> np.ndarray:
    """The mean length of the walks round each outline."""
    sizes = np.array([each.size for each in outlines])
    firsts = 2 * (np.cumsum(sizes) - sizes)
    points = np.concatenate([each for each in outlines for _ in range(2)])
    gaps = np.abs(np.diff(points, append=0))
    gaps[firsts + 2 * sizes - 1] = 0
    # So many points after each foot are too near to need a look.
    inside = np.maximum(np.ceil(openings / np.maximum.reduceat(gaps, firsts)).astype(int) - 1, 0).repeat(_STARTS)
    side = (firsts[:, None] + sizes[:, None] * np.arange(_STARTS) // _STARTS).ravel()
    last, opening, walks = side + sizes.repeat(_STARTS), openings.repeat(_STARTS), np.arange(side.size)
    foot, index, length = points.take(side), side + 1, np.zeros(side.size)
    lengths = np.empty(side.size)
    while walks.size:
        away = points.take(index[:, None] + _AHEAD, mode="clip")
        away -= foot[:, None]
        beyond = away.real**2 + away.imag**2 >= (opening**2)[:, None]
        skipped = beyond.argmax(axis=1)
        has_left = beyond[:, 0] | (skipped > 0)
        index += np.where(has_left, skipped, _AHEAD.size)
        if (done := index > last).any():
            lengths[walks[done]] = length[done] + np.abs(points[last[done]] - foot[done])
            state = walks, foot, index, side, length, last, opening, inside, has_left
            walks, foot, index, side, length, last, opening, inside, has_left = (each[~done] for each in state)
        # Where the side from `previous` to the point leaves the circle round the foot.
        previous = np.where(index == side, foot, points.take(index - 1))
        heading = points.take(index) - previous
        heading /= np.maximum(np.abs(heading), 1e-12)
        offset = (previous - foot) * heading.conj()
        stride = np.sqrt(np.maximum(opening**2 - offset.imag**2, 0)) - offset.real
        foot, side = np.where(has_left, previous + heading * stride, foot), np.where(has_left, index, side)
        length += opening * has_left
        index += inside * has_left
    return lengths.reshape(-1, _STARTS).mean(axis=1)
