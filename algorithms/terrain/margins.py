"""Tell land from sea, voids and the outside. All the rules here are ours; see docs/terrain.md."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..core.progress import Progress
from .cells import Block, any_neighbour, offsets
from .runs import Patches, patches_of
from .voids import beside, bridge, erase_zero_fill, find_voids

_SEA_SHARE = 0.05  # of the rim
_SEA_FLOOR_M = -3.0  # the noise of a delta stays above it
_LAGOON_M = 3.0  # flat water so near the level of a sea is no other sea
_MOST_GEOID_M = 110.0  # the sea lies within so much of the ellipsoid


class Margins(NamedTuple):
    """Sorted cell indices, and levels."""

    rim: np.ndarray  # land beside the frame, a nodata collar or the sea
    shore: np.ndarray  # the part of the rim beside what was taken out for lying at sea level
    voids: np.ndarray  # bridged cells
    sea_m: float
    likely_sea_m: float | None  # the level of what looks like a sea, and was left as land


def settle_margins(
    heights: np.ndarray, progress: Progress, cell_m: float = 30.0, sea_m: float | None = None
) -> Margins:
    """Bridge the voids, and put the sea outside: at or below `sea_m`, else at exactly 0. `heights` is changed."""
    erase_zero_fill(heights, cell_m, progress.part(0, 0.3))
    rim = beside(heights, np.isinf, progress.part(0.3, 0.4))
    voids = find_voids(heights, rim, cell_m, progress.part(0.4, 0.6))
    if voids.size:
        bridge(heights, voids, progress)
        rim = _still_beside_no_data(heights, np.union1d(rim, voids))
    shore = rim[:0]
    if (sea := _sea(heights, rim, sea_m, progress.part(0.6, 0.9))) is not None:
        patches, is_sea = sea
        patches.fill(heights, is_sea, np.inf)
        rim = beside(heights, np.isinf, progress.part(0.9, 1))
        shore = rim[is_sea[patches.at(rim + offsets(heights.shape[1])[:8, None])].any(axis=0)]
    likely = _likely_sea_m(heights, rim, bool(shore.size)) if sea_m is None and rim.size else None
    return Margins(rim, shore, voids, sea_m or 0.0, likely)


def _still_beside_no_data(heights: np.ndarray, cells: np.ndarray) -> np.ndarray:
    touching = np.zeros(cells.size, dtype=bool)
    for step in offsets(heights.shape[1])[:8]:
        touching |= heights.take(cells + step) == np.inf
    return cells[touching]


def _sea(
    heights: np.ndarray, rim: np.ndarray, sea_m: float | None, progress: Progress
) -> tuple[Patches, np.ndarray] | None:
    """The patches of water at least three cells wide, and which reach the rim. Narrower rivers stay land."""

    def is_water(z: np.ndarray) -> np.ndarray:
        return z == 0 if sea_m is None else z <= np.float32(sea_m)

    def is_wide(block: Block) -> np.ndarray:
        first, last = block[0].start - 2, block[0].stop + 2
        water = is_water(heights[max(first, 0) : last])
        if not water.any():
            return water
        dry = np.pad(~water, ((int(first < 0), int(last > len(heights))), (1, 1)), constant_values=True)
        return any_neighbour(~any_neighbour(dry))

    wet = rim[is_water(heights.take(rim))]
    if not wet.size:
        return None
    patches = patches_of(heights.shape, is_wide, progress)
    is_sea = np.zeros(patches.count + 1, dtype=bool)
    is_sea[patches.at(wet)] = True
    is_sea[0] = False
    return (patches, is_sea) if is_sea.any() else None


def _likely_sea_m(heights: np.ndarray, rim: np.ndarray, has_sea: bool) -> float | None:
    """The level of wide flat water along the lowest part of the rim, or 0 if much of the rim lies well below that."""
    cells = rim[:: rim.size // 20_000 + 1]
    # The fourth lowest height around each cell: a faulty line of cells does not count.
    z = np.sort(heights.take(cells[:, None] + offsets(heights.shape[1])[:9]), axis=1)[:, 3]
    level = np.partition(z, z.size // 100)[z.size // 100]
    if (_LAGOON_M if has_sea else 0) < abs(level) <= _MOST_GEOID_M and (z == level).mean() >= _SEA_SHARE:
        return float(level)
    return 0.0 if (z < _SEA_FLOOR_M).mean() >= _SEA_SHARE else None
