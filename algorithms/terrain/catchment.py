"""The cells above an outlet. The cost follows the size of the basin, not of the DEM."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..core.progress import SILENT, Progress
from .drainage import Drainage
from .nested import Footprint, Nest, nests


@dataclass(frozen=True, eq=False)
class Catchment(Footprint):
    """A basin's cells, the outlet first and each cell after its receiver, with one value per cell."""

    receivers: np.ndarray  # places in `cells`
    areas_m2: np.ndarray
    steps_m: np.ndarray  # to the receiver
    distances_m: np.ndarray  # to the outlet
    water_levels: np.ndarray  # the highest ground on the way to the outlet: the filled surface

    def alone(self) -> Nest:
        """The nest of this one basin."""
        values = self.heights, self.areas_m2, self.steps_m, self.distances_m, self.water_levels
        return Nest(self.cells, self.receivers, *values, [0, self.cells.size], [-1])


def catchment(drainage: Drainage, outlet: int, progress: Progress = SILENT) -> Catchment:
    """Walk upstream from a cell."""
    (nest,) = nests(drainage, np.array([outlet], dtype=np.intp), progress)
    (own,) = nest.footprints(drainage.grid.cols)
    values = nest.receivers, nest.areas_m2, nest.steps_m, nest.distances_m, nest.water_levels
    return Catchment(own.cells, own.heights, own.block, own.mask, *values)
