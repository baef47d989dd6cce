"""The only ground where a basin can be truncated. Found once, it spares a search around each of many basins."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..core.progress import Progress
from .cells import EXIT, OUTSIDE, TOWARDS_CENTRE, any_neighbour, framed, is_among, offsets, strips, to_global
from .drainage import Drainage
from .footprints import Footprint


class LowGround(NamedTuple):
    """The cells that drain to an edge of the data without rising above it by more than some noise."""

    cells: np.ndarray  # sorted
    exits: np.ndarray  # of each
    near: np.ndarray  # a grid, true beside those cells and beside the outside
    rim: np.ndarray  # the sorted land cells beside the outside

    def rim_of(self, basin: Footprint, width: int) -> np.ndarray:
        """The cells of a basin that are on the rim."""
        rows, cols = basin.block
        cells = self.rim[slice(*self.rim.searchsorted((rows.start * width, rows.stop * width)))]
        row, col = np.divmod(cells - (rows.start * width + cols.start), width)
        inside = col < cols.stop - cols.start
        return cells[inside][basin.mask[row[inside], col[inside]]]

    def exits_of(self, cells: np.ndarray) -> np.ndarray:
        """Where each of some cells drains; -1 if it is not low."""
        exits = np.full(cells.size, -1)
        is_low = is_among(cells, self.cells)
        exits[is_low] = self.exits[self.cells.searchsorted(cells[is_low])]
        return exits


def low_ground(drainage: Drainage, noise_m: float, progress: Progress) -> LowGround:
    """Walk up from every exit."""
    directions, width = drainage.directions, drainage.grid.cols
    near = np.zeros(directions.shape, dtype=bool)
    exits, rim = [], []
    for block in strips(directions.shape, blocks=8):
        progress.check()
        drainage.verify(block[0].start - 1, block[0].stop + 1)
        near[block] = any_neighbour(directions[framed(block)] == OUTSIDE)
        rim.append(to_global(np.flatnonzero(near[block] & (directions[block] != OUTSIDE)), block, width))
        exits.append(to_global(np.flatnonzero(directions[block] == EXIT), block, width))
    cells = ends = np.concatenate(exits)
    steps, found = offsets(width)[:8], [np.array([cells, ends])]
    while cells.size:
        progress.check()
        around = cells[:, None] + steps
        near.reshape(-1)[around] = True
        donors = (directions.take(around) == TOWARDS_CENTRE).ravel().nonzero()[0]
        cells, ends = around.take(donors), ends.take(donors >> 3)
        is_low = drainage.heights.take(cells) <= drainage.heights.take(ends) + np.float32(1.001 * noise_m)
        cells, ends = cells[is_low], ends[is_low]
        found.append(np.array([cells, ends]))
    cells, ends = np.hstack(found)
    order = np.argsort(cells)
    return LowGround(cells[order], ends[order], near, np.concatenate(rim))
