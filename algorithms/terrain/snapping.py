"""Move a point onto the stream that its user meant. The rules are ours; see docs/terrain.md."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple, Optional

import numpy as np

from ..core.errors import ExutoireError, OutletError
from ..core.flags import OUTSIDE_DEM, Flag
from ..core.text import tr
from ..core.values import positive
from . import flags
from .cells import Block, is_among, offsets, to_global
from .drainage import STEPS_PER_CHECK, Drainage
from .grid import Grid
from .water import block_around, water_across

_MAX_RADIUS_CELLS = 2000
_SAME_SIZE = 1.5  # streams whose areas are within this ratio are one size
_EXPECTED_TOLERANCE = 1.2
_FAR_LARGER = 50.0
_ROUNDING_M, _ROUNDING_CELLS = 2000.0, 250  # how far a catalogue's coordinates may lie from their river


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
    radius_m: float  # of the search, which flat water widens
    other_km2: float | None
    flags: tuple[Flag, ...]
    larger: River | None = None  # the river that `snap_small` or `snap_ambiguous` names


def default_radius_m(cell_m: float, expected_km2: float | None = None) -> float:
    """Three and a half cells, at least 20 m. A known area guards against the wrong stream, so it widens the search."""
    radius = max(3.5 * cell_m, 20.0)
    if expected_km2 is None:
        return radius
    return max(radius, min(300 * math.sqrt(expected_km2), 3000.0, 500 * cell_m))


def reach_cells(grid: Grid, radius_m: float | None = None, expected_km2: float | None = None) -> int:
    """How many rows and columns from a point on dry land `snap` may look, for an outlet or for a river to name."""
    radius = default_radius_m(grid.cell_m, expected_km2) if radius_m is None else radius_m
    check_radius(radius, grid.cell_m)
    if expected_km2 is None and radius:
        radius = _far_m(grid.cell_m, radius)
    return int(radius / np.linalg.norm(grid.steps_m(grid.rows / 2, grid.cols / 2), axis=2).min()) + 2


def _far_m(cell_m: float, radius_m: float) -> float:
    return max(radius_m, min(_ROUNDING_M, _ROUNDING_CELLS * cell_m))


class _Click(NamedTuple):
    """The clicked cell, and the ground vectors of a step from it."""

    drainage: Drainage
    row: int
    col: int
    right: np.ndarray
    down: np.ndarray

    def block(self, radius_m: float) -> Block:
        shortest = min(np.linalg.norm(self.right), np.linalg.norm(self.down))
        return block_around(self.drainage, self.row, self.col, int(radius_m / shortest) + 1)

    def distances_m(self, cells: np.ndarray) -> np.ndarray:
        rows, cols = np.divmod(cells, self.drainage.grid.cols)
        i, j, right, down = rows - self.row, cols - self.col, self.right, self.down
        return np.sqrt(i * i * (down @ down) + j * j * (right @ right) + 2 * i * j * (down @ right)).round(2)

    def cells_within(self, radius_m: float) -> np.ndarray:
        rows, cols = np.ogrid[self.block(radius_m)]
        cells = (rows * self.drainage.grid.cols + cols).ravel()
        return cells[self.distances_m(cells) <= radius_m]

    def river(self, cell: int) -> River:
        x, y = self.drainage.grid.to_map(*np.add(divmod(cell, self.drainage.grid.cols), 0.5))
        area = self.drainage.area_km2.take(cell)
        return River(float(x), float(y), float(area), float(self.distances_m(np.array(cell))))


def snap(
    drainage: Drainage, x: float, y: float, radius_m: float | None = None, expected_km2: float | None = None
) -> Snap:
    """The outlet for a point in the DEM's CRS. Every point of one cell gives the same outlet."""
    grid = drainage.grid
    if expected_km2 is not None:
        positive(expected_km2, tr("The expected area"))
    radius = default_radius_m(grid.cell_m, expected_km2) if radius_m is None else radius_m
    check_radius(radius, grid.cell_m)
    if not grid.holds(x, y):
        raise off_dem_error()
    row, col = map(float, grid.to_cells(x, y))
    right, down = (step[0] for step in grid.steps_m(int(row) + 0.5, int(col) + 0.5))
    click = _Click(drainage, int(row), int(col), right, down)
    near = click.cells_within(radius)
    if not drainage.area_km2.take(near).any():
        raise OutletError(
            tr("The outlet is on nodata or in the sea, where the DEM has no height. Move it onto a river."),
            OUTSIDE_DEM,
        )
    water = water_across(drainage, click.row, click.col) if radius else near[:0]
    allowed = water if radius_m is None else water[click.distances_m(water) <= radius]
    if expected_km2 is not None:
        cell, rival, raised = _best_match(click, np.union1d(near, allowed), radius, expected_km2)
    else:
        cell, rival, raised = _on_land(click, near, radius)
        if allowed.size and drainage.area_km2.take(allowed).max() > _SAME_SIZE * drainage.area_km2.take(cell):
            cell, rival, raised = _on_water(click, allowed)
    outlet, other = click.river(cell), None if rival is None else click.river(rival)
    if other is not None:
        raised.append(flags.SNAP_AMBIGUOUS(other_km2=other.area_km2, distance_m=round(other.distance_m)))
    larger = other if other is not None and other.area_km2 > _SAME_SIZE * outlet.area_km2 else None
    if expected_km2 is None and radius:
        # A click right on a stream is seldom an accident.
        on_stream = not outlet.distance_m and not water.size and flags.NO_STREAM not in [flag.kind for flag in raised]
        far = _far_larger(click, outlet, radius, 2 * radius if on_stream else math.inf, water)
        if far is not None and (larger is None or far.area_km2 > _SAME_SIZE * larger.area_km2):
            larger = far
            raised.append(flags.SNAP_SMALL(river_km2=far.area_km2, distance_m=round(far.distance_m)))
    centre = [index + 0.5 for index in divmod(cell, grid.cols)]
    moved = float(np.linalg.norm((centre[0] - row) * down + (centre[1] - col) * right))
    searched = float(click.distances_m(allowed).max(initial=radius))
    other_km2 = named.area_km2 if (named := other or larger) else None
    return Snap(cell, outlet.x, outlet.y, outlet.area_km2, moved, searched, other_km2, tuple(raised), larger)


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


_Choice = tuple[int, Optional[int], list[Flag]]
"""The outlet, a cell of another stream that may have been meant, and flags."""


def _nearest_first(click: _Click, cells: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The cells, their areas and their distances in metres."""
    distance = click.distances_m(cells)
    order = np.argsort(distance, kind="stable")
    return cells[order], click.drainage.area_km2.take(cells[order]).astype(float), distance[order]


def _best_match(click: _Click, cells: np.ndarray, radius_m: float, expected_km2: float) -> _Choice:
    """A radius away costs as much as a 10 % miss on the area."""
    cells, area, distance = _nearest_first(click, cells)
    miss = np.abs(np.log(np.maximum(area, 1e-12) / expected_km2))
    chosen = int(np.argmin(np.round(miss + 0.1 * distance / max(radius_m, 1), 6)))
    missed = miss[chosen] > math.log(_EXPECTED_TOLERANCE)
    raised = [flags.AREA_MISMATCH(area_km2=area[chosen], expected_km2=expected_km2)] if missed else []
    return int(cells[chosen]), None, raised


def _on_land(click: _Click, cells: np.ndarray, radius_m: float) -> _Choice:
    drainage = click.drainage
    cells, area, distance = _nearest_first(click, cells)
    streams = np.flatnonzero(_is_stream(drainage, cells, area))
    if not streams.size:
        return int(cells[np.argmax(area >= area.max() / 2)]), None, [flags.NO_STREAM(radius_m=round(radius_m))]
    distance = distance / drainage.grid.cell_m
    chosen = _nearest_stream(drainage, cells, area, distance, streams)
    rival = _rival(drainage, cells, area, distance, streams, chosen)
    return int(cells[chosen]), None if rival is None else int(cells[rival]), []


def _on_water(click: _Click, cells: np.ndarray) -> _Choice:
    """The nearest cell of the main thread. Two rivers can cross a lake side by side: the other is then the rival."""
    drainage = click.drainage
    cells, area, _ = _nearest_first(click, cells)
    chosen = int(np.argmax(area >= area.max() / _SAME_SIZE))
    if area[chosen] < drainage.channel_km2:
        return int(cells[chosen]), None, [flags.NO_STREAM(radius_m=round(float(click.distances_m(cells[-1]))))]
    outlet = int(cells[chosen])
    others = cells[area >= max(area[chosen] / 5, drainage.channel_km2)]
    most = 4 * math.isqrt(cells.size) + 32  # steps enough to leave these cells
    others = others[~is_among(others, np.sort(drainage.downstream(outlet, most)))]
    others = others[~_drain_to(drainage, others, outlet, most)]
    return outlet, int(others[0]) if others.size else None, []


def _drain_to(drainage: Drainage, cells: np.ndarray, outlet: int, most: int) -> np.ndarray:
    """Whether the water of each cell passes the outlet within about so many steps."""
    steps, outlet_km2 = offsets(drainage.grid.cols), drainage.area_km2.take(outlet)
    passes, places = np.zeros(cells.size, dtype=bool), np.arange(cells.size)
    for _ in range(0, most, STEPS_PER_CHECK):
        if not cells.size:
            break
        drainage.verify_around(cells)
        met = np.zeros(cells.size, dtype=bool)
        for _ in range(STEPS_PER_CHECK):
            cells = cells + steps.take(drainage.directions.take(cells))
            met |= cells == outlet
        passes[places[met]] = True
        going = ~met & (drainage.area_km2.take(cells) <= 1.001 * outlet_km2)
        cells, places = cells[going], places[going]
    return passes


def _far_larger(click: _Click, outlet: River, radius_m: float, most_m: float, water: np.ndarray) -> River | None:
    """A river that the point may have missed: the larger it is, the farther off it may lie."""
    drainage = click.drainage
    reach_m = min(_far_m(drainage.grid.cell_m, radius_m), most_m)
    block = click.block(reach_m)
    least_km2 = max(_FAR_LARGER * outlet.area_km2, 10 * drainage.channel_km2)
    cells = to_global(np.flatnonzero(drainage.area_km2[block] >= least_km2), block, drainage.grid.cols)
    cells, area, distance = _nearest_first(click, cells)
    likely = distance <= np.minimum(np.maximum(200 * np.sqrt(area), 2 * radius_m), reach_m)
    # The main thread of the water under the point counts at any distance and size.
    thread = water[drainage.area_km2.take(water) > _SAME_SIZE**2 * max(outlet.area_km2, drainage.channel_km2)]
    cells, area, distance = _nearest_first(click, np.union1d(cells[likely], thread))
    if not cells.size:
        return None
    best = np.argmax(np.log10(area) - distance / 1000)
    return click.river(int(cells[np.argmax(area >= area[best] / _SAME_SIZE)]))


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
