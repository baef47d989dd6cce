"""Move a point onto the stream that its user meant. The rules are ours; see docs/terrain.md."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..core.errors import ExutoireError, OutletError
from ..core.flags import OUTSIDE_DEM, Flag
from ..core.text import tr
from ..core.values import positive
from . import flags
from .cells import offsets
from .drainage import Drainage

_MAX_RADIUS_CELLS = 2000
_SAME_SIZE = 1.5  # streams whose areas are within this ratio are one size
_EXPECTED_TOLERANCE = 1.2


@dataclass(frozen=True)
class River:
    """The nearest point of a far larger river, in the DEM's CRS. A click on it stays on it."""

    x: float
    y: float
    area_km2: float
    distance_m: float


@dataclass(frozen=True)
class Snap:
    """The outlet found for a point."""

    cell: int
    x: float
    y: float
    area_km2: float
    distance_m: float
    radius_m: float
    other_km2: float | None
    flags: tuple[Flag, ...]
    larger: River | None = None  # the river that `snap_small` or `snap_ambiguous` names


def default_radius_m(cell_m: float, expected_km2: float | None = None) -> float:
    """Three and a half cells, at least 20 m. A known area guards against the wrong stream, so it widens the search."""
    radius = max(3.5 * cell_m, 20.0)
    if expected_km2 is None:
        return radius
    return max(radius, min(300 * math.sqrt(expected_km2), 3000.0, 500 * cell_m))


def snap(
    drainage: Drainage, x: float, y: float, radius_m: float | None = None, expected_km2: float | None = None
) -> Snap:
    """The outlet for a point in the DEM's CRS. Every point of one cell gives the same outlet."""
    grid = drainage.grid
    if expected_km2 is not None:
        positive(expected_km2, tr("The expected area"))
    if radius_m is None:
        radius_m = default_radius_m(grid.cell_m, expected_km2)
    check_radius(radius_m, grid.cell_m)
    if not grid.holds(x, y):
        raise off_dem_error()
    row, col = map(float, grid.to_cells(x, y))
    right, down = (step[0] for step in grid.steps_m(int(row) + 0.5, int(col) + 0.5))
    cells, distance = _cells_within(drainage, int(row), int(col), right, down, radius_m)
    area = drainage.area_km2.take(cells).astype(float)
    if area[0] == 0:
        raise OutletError(
            tr("The outlet is on nodata or in the sea, where the DEM has no height. Move it onto a river."),
            OUTSIDE_DEM,
        )
    raised = []
    other = None
    if expected_km2 is not None:
        # A radius away costs as much as a 10 % miss on the area.
        miss = np.abs(np.log(np.maximum(area, 1e-12) / expected_km2))
        chosen = int(np.argmin(np.round(miss + 0.1 * distance / max(radius_m, 1), 6)))
        if miss[chosen] > math.log(_EXPECTED_TOLERANCE):
            raised.append(flags.AREA_MISMATCH(area_km2=area[chosen], expected_km2=expected_km2))
    elif (streams := np.flatnonzero(_is_stream(drainage, cells, area))).size:
        chosen = _nearest_stream(drainage, cells, area, distance / grid.cell_m, streams)
        rival = _rival(drainage, cells, area, distance / grid.cell_m, streams, chosen)
        if rival is not None:
            other = float(area[rival])
            raised.append(flags.SNAP_AMBIGUOUS(other_km2=other, distance_m=round(distance[rival])))
    else:
        chosen = int(np.argmax(area >= area.max() / 2))
        raised.append(flags.NO_STREAM(radius_m=round(radius_m)))
    cell = int(cells[chosen])
    centre = [index + 0.5 for index in divmod(cell, grid.cols)]
    moved = float(np.linalg.norm((centre[0] - row) * down + (centre[1] - col) * right))
    outlet_x, outlet_y = map(float, grid.to_map(*centre))
    return Snap(cell, outlet_x, outlet_y, float(area[chosen]), moved, radius_m, other, tuple(raised))


def off_dem_error() -> OutletError:
    """The error for a point beyond the grid."""
    return OutletError(
        tr("The outlet is outside the DEM. Check its coordinates and their CRS: longitude comes before latitude."),
        OUTSIDE_DEM,
    )


def check_radius(radius_m: float, cell_m: float) -> None:
    """Refuse a search radius that is negative, or too large to search at once."""
    if not 0 <= radius_m <= _MAX_RADIUS_CELLS * cell_m:
        raise ExutoireError(
            tr(
                "The search radius must lie between 0 and {most} m on this DEM, not {radius}. Correct it.",
                most=round(_MAX_RADIUS_CELLS * cell_m),
                radius=radius_m,
            )
        )


def _cells_within(
    drainage: Drainage, row: int, col: int, right: np.ndarray, down: np.ndarray, radius_m: float
) -> tuple[np.ndarray, np.ndarray]:
    """The cells within the radius of a cell and their distances in metres, nearest first."""
    grid = drainage.grid
    reach_rows, reach_cols = (int(radius_m / np.linalg.norm(step)) + 1 for step in (down, right))
    rows = np.arange(max(row - reach_rows, 1), min(row + reach_rows + 1, grid.rows - 1))[:, None]
    cols = np.arange(max(col - reach_cols, 1), min(col + reach_cols + 1, grid.cols - 1))
    drainage.verify(row - reach_rows - 1, row + reach_rows + 1)
    i, j = rows - row, cols - col
    distance = np.sqrt(i * i * (down @ down) + j * j * (right @ right) + 2 * i * j * (down @ right)).round(2).ravel()
    near = np.flatnonzero(distance <= radius_m)
    near = near[np.argsort(distance[near], kind="stable")]
    return (rows * grid.cols + cols).ravel()[near], distance[near]


def _is_stream(drainage: Drainage, cells: np.ndarray, area: np.ndarray) -> np.ndarray:
    """Cells that drain enough, and have a bank: on a smooth hillside all neighbours drain alike."""
    result = area >= drainage.channel_km2
    around = drainage.area_km2.take(cells[result, None] + offsets(drainage.grid.cols)[:8])
    result[result] = np.where(around > 0, around, np.inf).min(axis=1) * 2 <= area[result]
    return result


def _nearest_stream(
    drainage: Drainage, cells: np.ndarray, area: np.ndarray, distance: np.ndarray, streams: np.ndarray
) -> int:
    """The clicked cell if it is a stream. Else the nearest, a stream ten times larger counting as a cell nearer."""
    if streams[0] == 0:
        return 0
    best = streams[np.argmin(np.round(distance[streams] - np.log10(area[streams]), 4))]
    return int(np.argmax(_same_stream(drainage, cells, area, best, streams)))


def _same_stream(
    drainage: Drainage, cells: np.ndarray, area: np.ndarray, chosen: int, streams: np.ndarray
) -> np.ndarray:
    """Which of `cells` lie above or below the chosen one, with no sizeable confluence in between."""
    steps = offsets(drainage.grid.cols)
    receivers = cells[streams] + steps.take(drainage.directions.take(cells[streams]))
    links: dict[int, list[int]] = {}
    index_of = dict(zip(cells[streams].tolist(), streams.tolist()))
    for upper, receiver in zip(streams.tolist(), receivers.tolist()):
        lower = index_of.get(receiver, upper)
        if area[lower] <= max(_SAME_SIZE * area[upper], area[upper] + drainage.channel_km2):
            links.setdefault(upper, []).append(lower)
            links.setdefault(lower, []).append(upper)
    same = np.zeros(cells.size, dtype=bool)
    reached = [chosen]
    while reached:
        index = reached.pop()
        if not same[index]:
            same[index] = True
            reached += links.get(index, [])
    return same


def _rival(
    drainage: Drainage, cells: np.ndarray, area: np.ndarray, distance: np.ndarray, streams: np.ndarray, chosen: int
) -> int | None:
    """A clearly larger stream within the radius, else another stream about as near as the chosen one."""
    others = streams[~_same_stream(drainage, cells, area, chosen, streams)[streams]]
    larger = others[area[others] > _SAME_SIZE * area[chosen]]
    if larger.size:
        return int(larger[np.argmax(area[larger] >= area[larger].max() / _SAME_SIZE)])
    as_near = others[distance[others] <= min(distance[chosen] + 1.01, 2 * distance[chosen])]
    return int(as_near[0]) if as_near.size else None
