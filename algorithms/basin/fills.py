"""A basin's closed depressions, filled until they overflow."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np


class Fill(NamedTuple):
    """Of some cells."""

    area_m2: float = 0.0
    depth_m: float = 0.0
    deep_m2: float = 0.0  # of what lies deeper than the noise

    def plus(self, other: Fill) -> Fill:
        """With that of other cells."""
        return Fill(self.area_m2 + other.area_m2, max(self.depth_m, other.depth_m), self.deep_m2 + other.deep_m2)


class Ponds(NamedTuple):
    """What a basin hands downstream."""

    settled: Fill
    cells: np.ndarray  # that higher ground below may yet flood: rows of water level, height and area


def noise_m(cell_m: float) -> float:
    """The depth of the depressions that a DEM makes up (ours)."""
    return min(max(cell_m / 6, 1), 15)


def fill_of(own: np.ndarray, above: Sequence[tuple[Ponds, float]], highest: float, cell_m: float) -> tuple[Fill, Ponds]:
    """Of a run's cells, laid out as in `Ponds`, and of the basins `above`, each behind a sill.

    `highest` is the highest ground that the water meets further down.
    """
    settled, parts = Fill(), [own]
    for ponds, sill in above:
        settled = settled.plus(ponds.settled)
        np.maximum(ponds.cells[0], sill, out=ponds.cells[0])
        parts.append(ponds.cells)
    water, heights, areas = cells = np.concatenate(parts, axis=1)
    depths, is_open = water - heights, water < highest
    deep, flooded = areas * (depths > noise_m(cell_m)), areas * (depths > 0)
    whole = Fill(float(flooded.sum()), float(depths.max(initial=0)), float(deep.sum()))
    if is_open.any():  # depths only grow downstream, so the greatest may count those too
        closed = Fill(float(flooded[~is_open].sum()), whole.depth_m, float(deep[~is_open].sum()))
        return settled.plus(whole), Ponds(settled.plus(closed), cells.compress(is_open, axis=1))
    return settled.plus(whole), Ponds(settled.plus(whole), np.zeros((3, 0)))
