"""Whether a basin may go on beyond the data. The rule is ours; see docs/terrain.md."""

from __future__ import annotations

import numpy as np

from .catchment import Catchment
from .cells import COAST, EXIT, OUTSIDE, STEPS, any_neighbour, offsets, to_global
from .drainage import STEPS_PER_CHECK, Drainage

NOWHERE = np.zeros((0, 2, 2))


def open_sides(drainage: Drainage, basin: Catchment) -> np.ndarray:
    """Where a basin may go on: segments of two (x, y), none if it is whole.

    They follow the edge of the data where the basin touches it. Where only noise parts the basin from a river at that
    edge, they lead from the divide to the edge.
    """
    outlet = int(basin.cells[0])
    mask = np.pad(basin.mask, 1)
    if basin.cells.size > 1 or drainage.directions.take(outlet) == COAST:
        # The outlet may lie on the edge: the water only leaves there.
        row, col = divmod(outlet, drainage.grid.cols)
        mask[row - basin.block[0].start + 1, col - basin.block[1].start + 1] = False
    around = to_global(np.flatnonzero(any_neighbour(mask) & ~basin.mask), basin.block, drainage.grid.cols)
    if (beyond := around[drainage.directions.take(around) == OUTSIDE]).size:
        return _sides(drainage, beyond)
    # A river that enters the DEM behind a bump of noise is routed back out of it. Its basin then
    # stops short of the edge, at a divide that is no higher than the noise.
    noise_m = min(drainage.grid.cell_m / 6, 15.0)
    below = drainage.downstream(outlet)
    heights = drainage.heights.take(around)
    floor = np.maximum(heights - noise_m, basin.heights[0] - noise_m / 3)
    starts = _leaving(drainage, around, floor, below[-1], (EXIT,))
    spill_m = drainage.heights.take(below).max()
    turned_back = spill_m - drainage.heights.take(below[-1]) <= noise_m
    if not starts.size and drainage.directions.take(below[-1]) == EXIT and turned_back:
        # The outlet may be on the reach that was turned back.
        low = around[heights <= spill_m + noise_m / 3]
        starts = _leaving(drainage, low, np.full(low.size, -np.inf), below[-1], (EXIT, COAST))
    if not starts.size:
        return NOWHERE
    path = drainage.downstream(int(starts[np.argmin(drainage.heights.take(starts))]))
    if len(path) == 1:
        path.insert(0, int(basin.cells[np.isin(basin.cells, path[0] + offsets(drainage.grid.cols)[:8])][0]))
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


def _leaving(
    drainage: Drainage, cells: np.ndarray, floor: np.ndarray, known: int, kinds: tuple[int, ...]
) -> np.ndarray:
    """Those of `cells` that drain to an exit of these `kinds`, other than the `known` one, above their floor."""
    width = drainage.grid.cols
    steps = offsets(width)
    starts, found = cells, [cells[:0]]
    while cells.size:
        drainage.verify(cells.min() // width - STEPS_PER_CHECK, cells.max() // width + STEPS_PER_CHECK)
        for _ in range(STEPS_PER_CHECK // 4):
            for _ in range(4):
                cells = cells + steps.take(drainage.directions.take(cells))
            high = drainage.heights.take(cells) >= floor
            cells, floor, starts = cells[high], floor[high], starts[high]
            if not cells.size:
                break
        codes = drainage.directions.take(cells)
        found.append(starts[np.isin(codes, kinds) & (cells != known)])
        cells, floor, starts = (each[codes < EXIT] for each in (cells, floor, starts))
    return np.concatenate(found)
