"""Whether a basin may go on beyond the data. The rule is ours; see docs/terrain.md."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .cells import COAST, EXIT, OUTSIDE, STEPS, any_neighbour, distinct, is_among, offsets, to_global
from .drainage import STEPS_PER_CHECK, Drainage
from .footprints import Footprint
from .low_ground import LowGround
from .water import block_around

NOWHERE = np.zeros((0, 2, 2))
_NEAR_CELLS = 256  # farther from the edge, only a lake can be turned back
_VALLEY_CELLS = 10


class _Ways(NamedTuple):
    """Paths out of the land."""

    starts: np.ndarray
    ends: np.ndarray
    tops: np.ndarray  # the highest ground on each


def edge_noise_m(cell_m: float) -> float:
    """The highest bump behind which a river from the edge is looked for."""
    return min(0.6 * cell_m, 18.0)  # canopy is as high in a 30 m DEM as in a 90 m one


def open_sides(
    drainage: Drainage, basin: Footprint, ground: LowGround | None = None, noise_m: float | None = None
) -> np.ndarray:
    """Where a basin may go on: segments of two (x, y), none if it is whole.

    They follow the edge of the data where the basin touches it. Where only noise parts the basin from a river at that
    edge, they lead from the divide to the edge. The low `ground` only saves time. `noise_m` replaces
    `edge_noise_m`, and must be that of the low ground.
    """
    if ground is not None:
        rim = ground.rim_of(basin, drainage.grid.cols)
        if (rim := rim[rim != basin.outlet]).size:
            around = distinct(rim[:, None] + offsets(drainage.grid.cols)[:8])
            return _sides(drainage, around[drainage.directions.take(around) == OUTSIDE])
        if not (ground.near[basin.block] & basin.mask).any():
            return NOWHERE
    outlet = basin.outlet
    mask = np.pad(basin.mask, 1)
    if basin.size > 1 or drainage.directions.take(outlet) == COAST:
        # The outlet may lie on the edge: the water only leaves there.
        row, col = divmod(outlet, drainage.grid.cols)
        mask[row - basin.block[0].start + 1, col - basin.block[1].start + 1] = False
    around = to_global(np.flatnonzero(any_neighbour(mask) & ~basin.mask), basin.block, drainage.grid.cols)
    if (beyond := around[drainage.directions.take(around) == OUTSIDE]).size:
        return _sides(drainage, beyond)
    saddle = _low_saddle(drainage, basin, around, ground, noise_m or edge_noise_m(drainage.grid.cell_m))
    if saddle is None:
        return NOWHERE
    path = drainage.downstream(saddle)
    if len(path) == 1:
        cells = to_global(np.flatnonzero(basin.mask), basin.block, drainage.grid.cols)
        beside = saddle + offsets(drainage.grid.cols)[:8]
        path.insert(0, int(beside[is_among(beside, cells)][0]))
    points = np.column_stack(drainage.grid.to_map(*np.add(np.divmod(path, drainage.grid.cols), 0.5)))
    return np.stack([points[:-1], points[1:]], axis=1)


def _sides(drainage: Drainage, beyond: np.ndarray) -> np.ndarray:
    """The sides that some cells outside the land share with it."""
    rows, cols = np.divmod(beyond, drainage.grid.cols)
    sides = []
    for down, right in STEPS[::2]:
        there = (rows + down).clip(0, drainage.grid.rows - 1), (cols + right).clip(0, drainage.grid.cols - 1)
        land = drainage.directions[there] != OUTSIDE
        middle = rows[land, None] + 0.5 + down / 2, cols[land, None] + 0.5 + right / 2
        ends = np.array([-0.5, 0.5])
        sides.append(np.stack(drainage.grid.to_map(middle[0] + right * ends, middle[1] + down * ends), axis=2))
    return np.concatenate(sides)


def _low_saddle(
    drainage: Drainage, basin: Footprint, around: np.ndarray, ground: LowGround | None, noise_m: float
) -> int | None:
    """A cell around the basin where a river from the edge may have been turned back.

    A river that enters the DEM behind a bump of noise is routed back out of it. The divide then crosses the floor of
    its valley, hardly above the edge. The basin lies below that bump, or on the reach that was turned back.
    """
    bed_m = basin.lowest_m  # the outlet's own cell may be canopy
    own_end, own_top = _own_way(drainage, basin.outlet, bed_m - noise_m)
    cells = around
    if ground is not None:
        exits = ground.exits_of(around)
        falls_m = np.maximum(drainage.heights.take(around), own_top) - drainage.heights.take(exits)
        is_high = drainage.heights.take(exits) >= bed_m - noise_m / 4
        cells = around[(exits >= 0) & (exits != own_end) & is_high & (falls_m <= 1.001 * noise_m)]
        around = around[exits != own_end]
    if noise_m <= edge_noise_m(drainage.grid.cell_m) and not _is_near_edge(drainage, basin):
        cells = _on_flats(drainage, cells)  # a higher bump can turn back a longer reach
    floor = np.maximum(drainage.heights.take(cells) - noise_m, bed_m - noise_m / 4)
    ways = _ways_out(drainage, cells, floor, own_end, (EXIT,))
    rise_m = np.maximum(ways.tops, own_top) - drainage.heights.take(ways.ends)
    saddle = _in_valley(drainage, ways.starts, rise_m / noise_m)
    if saddle is not None or own_end < 0:
        return saddle
    noise_m, edge_m = 0.8 * noise_m, drainage.heights.take(own_end)
    low = around[np.maximum(drainage.heights.take(around), own_top) <= edge_m + noise_m]
    ways = _ways_out(drainage, low, np.full(low.size, -np.inf), own_end, (EXIT, COAST))
    return _in_valley(drainage, ways.starts, (np.maximum(ways.tops, own_top) - edge_m) / noise_m)


def _own_way(drainage: Drainage, cell: int, floor: float) -> tuple[int, float]:
    """Where a cell's water leaves the data, or -1 if it first falls below a floor; and the highest ground passed."""
    codes, heights = drainage.directions.reshape(-1).data, drainage.heights.reshape(-1).data
    steps, top, floor = offsets(drainage.grid.cols).tolist(), heights[cell], float(floor)
    while True:
        row = cell // drainage.grid.cols
        drainage.verify(row - STEPS_PER_CHECK, row + STEPS_PER_CHECK)
        for _ in range(STEPS_PER_CHECK):
            top = max(top, heights[cell])
            if codes[cell] >= EXIT:
                return (cell if codes[cell] == EXIT else -1), top
            cell += steps[codes[cell]]
        if heights[cell] < floor:
            return -1, top


def _is_near_edge(drainage: Drainage, basin: Footprint) -> bool:
    rows, cols = (slice(axis.start - _NEAR_CELLS, axis.stop + _NEAR_CELLS, 8) for axis in basin.block)
    if min(rows.start, cols.start, drainage.grid.rows - rows.stop, drainage.grid.cols - cols.stop) <= 0:
        return True
    drainage.verify(rows.start, rows.stop)
    return bool(drainage.directions[rows, cols].max() == OUTSIDE)


def _on_flats(drainage: Drainage, cells: np.ndarray) -> np.ndarray:
    """Those whose neighbours all have their height."""
    for step in offsets(drainage.grid.cols)[:8]:
        cells = cells[drainage.heights.take(cells + step) == drainage.heights.take(cells)]
    return cells


def _ways_out(drainage: Drainage, cells: np.ndarray, floor: np.ndarray, known: int, kinds: tuple[int, ...]) -> _Ways:
    """The paths from `cells` to an exit of these `kinds`, other than the `known` one, that stay above their floor."""
    width = drainage.grid.cols
    steps = offsets(width)
    starts, tops = cells, drainage.heights.take(cells)
    found = [(starts[:0], cells[:0], tops[:0])]
    while cells.size:
        drainage.verify(cells.min() // width - STEPS_PER_CHECK, cells.max() // width + STEPS_PER_CHECK)
        for _ in range(STEPS_PER_CHECK // 2):
            cells = cells + steps.take(drainage.directions.take(cells))
            heights = drainage.heights.take(cells)
            np.maximum(tops, heights, out=tops)
        codes, high = drainage.directions.take(cells), heights >= floor
        out = high & ((codes == kinds[0]) | (codes == kinds[-1])) & (cells != known)
        found.append((starts[out], cells[out], tops[out]))
        cells, floor, starts, tops = (each[high & (codes < EXIT)] for each in (cells, floor, starts, tops))
    return _Ways(*map(np.concatenate, zip(*found)))


def _in_valley(drainage: Drainage, cells: np.ndarray, bumps: np.ndarray) -> int | None:
    """The cell whose bump, as a share of the noise, is lowest of those that noise can explain.

    The deeper a cell lies below the ground around it, in standard deviations, the higher its bump may be: a saddle
    on a ridge is no bed of a river.
    """
    order = np.argsort(bumps, kind="stable")
    for place in order[bumps[order] <= 1].tolist():
        cell = int(cells[place])
        z = drainage.heights[block_around(drainage, *divmod(cell, drainage.grid.cols), _VALLEY_CELLS)]
        z = z[z < np.inf] - drainage.heights.take(cell)
        if bumps[place] <= 0.25 + 1.25 * z.mean() / max(z.std(), 0.01):
            return cell
    return None
