"""The cells above an outlet, all in memory. The cost follows the size of the basin, not of the DEM."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..core.progress import SILENT, Progress
from .drainage import Drainage
from .footprints import Footprint, Footprints
from .memory import check_basin
from .pieces import Piece, pieces
from .tree import Tree

_BYTES_PER_CELL = 120


@dataclass(frozen=True, eq=False)
class Catchment(Footprint):
    """A basin's cells, the outlet first and each cell after its receiver, with one value per cell."""

    cells: np.ndarray
    heights: np.ndarray
    receivers: np.ndarray  # places in `cells`
    areas_m2: np.ndarray
    steps_m: np.ndarray  # to the receiver
    distances_m: np.ndarray  # to the outlet
    water_levels: np.ndarray  # the highest ground on the way to the outlet: the filled surface

    def as_piece(self) -> Piece:
        """That of a tree of one outlet."""
        values = self.receivers, self.areas_m2, self.steps_m, self.distances_m, self.water_levels
        return Piece(0, [0, self.size], [[]], self.cells, self.heights, *values)


def catchment(drainage: Drainage, outlet: int, progress: Progress = SILENT) -> Catchment:
    """Walk upstream from a cell."""
    drainage.verify_around(np.array([outlet]))
    size = float(drainage.area_km2.take(outlet)) * 1e6 / drainage.grid.cell_m**2
    check_basin(size, size * _BYTES_PER_CELL)
    tree = Tree.of_one(int(outlet))
    footprints = Footprints(tree, drainage.grid.cols)
    (piece,) = pieces(drainage, tree, replace(progress, report=None))
    footprints.add(piece)
    (own,) = footprints
    piece.steps_m[0] = 0
    return Catchment(own.outlet, own.size, own.lowest_m, own.block, own.mask, *piece[3:])
