"""Route only around an outlet, and widen until its basin is that of the whole DEM. See docs/large_dems.md."""

from __future__ import annotations

import math
from dataclasses import replace
from itertools import count

import numpy as np

from ..core.errors import OutletError
from ..core.flags import warning
from ..core.progress import SILENT, Progress
from ..core.text import mark, tr
from ..core.values import positive
from .cells import CUT, NO_CELLS, is_among, offsets
from .drainage import Drainage
from .snapping import Snap, reach_cells, snap
from .terrain import FIRST_WINDOW, Terrain
from .window_grid import WindowGrid, in_whole

SNAP_PARTIAL = warning(
    "snap_partial",
    mark(
        "A stream {distance_m} m from the point comes from beyond the part of the DEM that was read, so it may be "
        "larger than it seems. If you meant that one, click on it or give the expected area."
    ),
)
LOW_PASS = warning(
    "low_pass",
    mark(
        "A low pass leads into the basin from land whose way out lies beyond the part of the DEM that was read. That "
        "land was taken to drain away. If it may be a closed depression, run “Prepare a DEM” first."
    ),
)
_CURIOUS_CELLS = 1_500_000  # a larger window no longer widens for the sake of the streams beside the outlet,
_PATIENT_CELLS = 8_000_000  # or for that of a pass
_LONGEST_BASIN = 4  # from end to end, over the square root of the area
_NEAR_SIDE = 0.15  # of the window


def around(
    terrain: Terrain,
    x: float,
    y: float,
    snap_m: float | None = None,
    expected_km2: float | None = None,
    progress: Progress = SILENT,
) -> Terrain:
    """A routed window in which the outlet for a point has its whole basin. At worst it is the whole DEM."""
    grid = terrain.dem.grid
    point = np.array(grid.to_cells(x, y))
    if expected_km2 is not None:
        positive(expected_km2, tr("The expected area"))
    reach = reach_cells(grid, snap_m, expected_km2)
    side = max(FIRST_WINDOW, 3 * reach, 2000 * math.sqrt(expected_km2 or 0) / grid.cell_m)

    def doubts(drainage: Drainage) -> np.ndarray:
        """The cells for whose sake the window must widen."""
        if not isinstance(drainage.grid, WindowGrid):
            return NO_CELLS
        try:
            outlet = snap(drainage, x, y, snap_m, expected_km2)
        except OutletError:  # on no data or at sea level, which may be a void or a lagoon that the window cuts
            return _beside_cut_gaps(drainage, drainage.grid)
        is_patient = drainage.directions.size < _PATIENT_CELLS
        if is_among(outlet.cell, drainage.doubtful if is_patient else drainage.partial):
            return np.array([outlet.cell])
        near = _doubtful_near(drainage, x, y, max(reach, outlet.radius_m / grid.cell_m))
        if expected_km2 is not None:  # one of the others may be the match
            return near[drainage.area_km2.take(near) < expected_km2] if outlet.flags else NO_CELLS
        return near if drainage.directions.size < _CURIOUS_CELLS else NO_CELLS

    for part, _ in terrain.windows_over(point - reach, point + reach):
        if not part.use(doubts).size:
            return part
    part = terrain.window(point - side / 2, point + side / 2)
    for attempt in count():
        share = progress.part(1 - 0.6**attempt, 1 - 0.6 ** (attempt + 1))
        wider = part.use(lambda drainage: _widened(drainage, doubts(drainage)), share)
        if wider is None:
            break
        part = terrain.window(*wider)
    return part


def snap_in(drainage: Drainage, x: float, y: float, snap_m: float | None, expected_km2: float | None) -> Snap:
    """The outlet for a point, flagged if a stream that the window cuts could not be weighed against it."""
    outlet, grid = snap(drainage, x, y, snap_m, expected_km2), drainage.grid
    if not drainage.doubtful.size:
        return outlet
    if is_among(outlet.cell, drainage.doubtful):
        return replace(outlet, other_km2=None, flags=(*outlet.flags, LOW_PASS()))
    near = _doubtful_near(drainage, x, y, max(reach_cells(grid, snap_m, expected_km2), outlet.radius_m / grid.cell_m))
    if not near.size:
        return outlet
    ground = grid.ground(*np.add(np.divmod(np.r_[outlet.cell, near], grid.cols), 0.5))
    distance_m = float(np.linalg.norm(ground[1:] - ground[0], axis=1).min())
    flag = SNAP_PARTIAL(distance_m=round(distance_m))
    if expected_km2 is not None or distance_m > outlet.radius_m + outlet.distance_m:
        flag = flag.as_remark()
    return replace(outlet, other_km2=None, flags=(*outlet.flags, flag))


def drains_to(terrain: Terrain, point: tuple[float, float], station: tuple[float, float], area_km2: float) -> bool:
    """Whether a point's water passes a station, which is snapped by its area. Only the station's basin is routed."""
    grid = terrain.dem.grid
    if not grid.holds(*station):
        return False
    ends = grid.ground(*grid.to_cells(*zip(point, station)))
    if np.linalg.norm(ends[1] - ends[0]) > 1000 * _LONGEST_BASIN * math.sqrt(area_km2):
        return False

    def passes(drainage: Drainage) -> bool:
        if not drainage.grid.holds(*point):
            return False
        try:
            found = snap(drainage, *station, None, area_km2)
        except OutletError:
            return False
        row, col = map(int, drainage.grid.to_cells(*point))
        return not found.flags and found.cell in drainage.downstream(row * drainage.grid.cols + col)

    return (around(terrain, *station, None, area_km2) if terrain.by_windows else terrain).use(passes)


def _doubtful_near(drainage: Drainage, x: float, y: float, reach: float) -> np.ndarray:
    (row, col), width = np.floor(drainage.grid.to_cells(x, y)), drainage.grid.cols
    cells = drainage.doubtful[slice(*np.searchsorted(drainage.doubtful, np.add(row, [-reach - 1, reach + 2]) * width))]
    return cells[np.hypot(cells // width - row, cells % width - col) <= reach + 1]


def _beside_cut_gaps(drainage: Drainage, grid: WindowGrid) -> np.ndarray:
    drainage.verify(0, grid.rows)
    cut = drainage.partial[drainage.directions.take(drainage.partial) == CUT]
    return np.setdiff1d(cut, grid.edges()[0])


def _widened(drainage: Drainage, cells: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
    """The corners of a window wider on the sides from which doubt comes to some cells. None if there are no cells."""
    if not cells.size:
        return None
    grid, doubtful = drainage.grid, drainage.doubtful
    drainage.verify(0, grid.rows)
    ends = np.searchsorted(doubtful, doubtful + offsets(grid.cols).take(drainage.directions.take(doubtful)))
    own = np.searchsorted(doubtful, cells)
    ends[own] = own
    while not np.array_equal(ends, further := ends.take(ends)):
        ends = further
    sources = np.array(np.divmod(doubtful[np.isin(ends, own)], grid.cols))
    whole, *corner = in_whole(grid)
    first, size = np.array(corner), np.array([grid.rows, grid.cols]) - 2
    room = np.array([first > 0, first + size + 2 < (whole.rows, whole.cols)])
    sides = room & np.array([sources.min(axis=1) < _NEAR_SIDE * size, sources.max(axis=1) > (1 - _NEAR_SIDE) * size])
    before, after = sides * 0.45 * size.max() if sides.any() else room * 0.24 * size.max()
    return first - before, first + size + after
