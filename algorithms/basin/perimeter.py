"""A perimeter like that of an outline drawn by hand.

The flood methods were fitted on such outlines. The edge of a DEM's cells is much longer, which
would lower Ig and make every basin look long. The rule is ours; see docs/basin.md.
"""

from __future__ import annotations

import math

import numpy as np
from shapely.geometry import MultiPoint

from ..terrain.grid import Grid

_STARTS = 8
_POINTS_PER_OPENING = 8


def divider_opening_m(area_km2: float, cell_m: float) -> float:
    """A tenth of the square root of the area, and at least three cells."""
    return max(100 * math.sqrt(area_km2), 3 * cell_m)


def smoothed_perimeter_km(ring: np.ndarray, grid: Grid, area_km2: float) -> float:
    """Walk dividers round a ring of (row, column) cell corners, and average over several starts."""
    opening = divider_opening_m(area_km2, grid.cell_m)
    closed = np.vstack([ring, ring[:1]])
    along = np.r_[0, np.cumsum(np.abs(np.diff(closed, axis=0)).sum(axis=1))]
    # The middles of the cells' sides lie nearer the true outline than their corners.
    stations = np.arange(0.5, along[-1], max(int(opening / grid.cell_m / _POINTS_PER_OPENING), 1))
    points = _on_plane(grid.ground(*(np.interp(stations, along, axis) for axis in closed.T)))
    planar = points[:, 0] + 1j * points[:, 1]
    outline, widest = planar.tolist(), float(np.abs(planar - np.roll(planar, 1)).max())
    inside = max(math.ceil(opening / widest) - 1, 0)
    starts = [len(outline) * start // _STARTS for start in range(_STARTS)]
    walked = sum(_walk(outline[start:] + outline[: start + 1], opening, inside) for start in starts) / _STARTS
    if opening > 250 * math.sqrt(area_km2):  # dividers this wide step across the basin
        walked = max(walked, MultiPoint(points).convex_hull.length, 2000 * math.sqrt(math.pi * area_km2))
    return float(walked) / 1000


def _on_plane(points: np.ndarray) -> np.ndarray:
    """Earth-centred points on the plane that fits them best."""
    centred = points - points.mean(axis=0)
    return centred @ np.linalg.eigh(centred.T @ centred)[1][:, 1:]


def _walk(outline: list[complex], opening: float, inside: int) -> float:
    """So many points after each foot are too near to need a look."""
    foot, squared = outline[0], opening**2
    steps, side, index, count = 0, 0, 1, len(outline)
    while index < count:
        point = outline[index]
        if abs(point - foot) < opening:
            index += 1
            continue
        # Where the side from `previous` to `point` leaves the circle round the foot.
        previous = foot if index == side else outline[index - 1]
        heading = (point - previous) / abs(point - previous)
        offset = (previous - foot) / heading
        across = squared - offset.imag * offset.imag
        foot = previous + heading * ((math.sqrt(across) if across > 0 else 0) - offset.real)
        steps, side, index = steps + 1, index, index + inside
    return steps * opening + abs(outline[-1] - foot)
