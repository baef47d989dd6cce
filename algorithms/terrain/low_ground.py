"""The only ground where a basin can be truncated. Found once, it spares a search around each of many basins."""

from __future__ import annotations

import numpy as np

from ..core.progress import Progress
from .cells import EXIT, OUTSIDE, any_neighbour, framed, offsets, strips, to_global
from .drainage import Drainage

NEAR, LOW = 1, 2
_TOWARDS_CENTRE = np.arange(8, dtype=np.uint8) ^ 4


def low_ground(drainage: Drainage, noise_m: float, progress: Progress) -> np.ndarray:
    """A grid of marks. `LOW` cells drain to an edge of the data without rising above it by more than some noise.

    `NEAR` cells touch one of those, or the outside. The others are 0.
    """
    directions, width = drainage.directions, drainage.grid.cols
    marks = np.zeros(directions.shape, dtype=np.uint8)
    exits = []
    for block in strips(directions.shape, blocks=8):
        progress.check()
        drainage.verify(block[0].start - 1, block[0].stop + 1)
        marks[block] = any_neighbour(directions[framed(block)] == OUTSIDE)
        exits.append(to_global(np.flatnonzero(directions[block] == EXIT), block, width))
    cells, steps, flat = np.concatenate(exits), offsets(width)[:8], marks.reshape(-1)
    tops = drainage.heights.take(cells) + np.float32(1.001 * noise_m)
    found = [cells]
    while cells.size:
        progress.check()
        around = cells[:, None] + steps
        flat[around] = NEAR
        donors = (directions.take(around) == _TOWARDS_CENTRE).ravel().nonzero()[0]
        cells, tops = around.take(donors), tops.take(donors >> 3)
        is_low = drainage.heights.take(cells) <= tops
        cells, tops = cells[is_low], tops[is_low]
        found.append(cells)
    flat[np.concatenate(found)] = LOW
    return marks
