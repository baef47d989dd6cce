"""Tell land from sea, voids and the outside. All the rules here are ours; see docs/terrain.md."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..core.progress import Progress
from .cells import Block, any_neighbour, distinct, framed, in_threads, offsets, strips, to_global
from .patches import label_patches


class Margins(NamedTuple):
    """Sorted cell indices."""

    rim: np.ndarray  # land beside the frame, a nodata collar or the sea
    shore: np.ndarray  # the part of the rim beside a sea at height 0
    voids: np.ndarray  # bridged cells
    sea_m: float = 0.0


def settle_margins(
    heights: np.ndarray, progress: Progress, cell_m: float = 30.0, sea_m: float | None = None
) -> Margins:
    """Bridge the voids enclosed in land, and put a sea at height 0 outside. `heights` is changed."""
    voids = _enclosed_voids(heights, progress.part(0, 0.4))
    _bridge(heights, voids, progress)
    rim = _rim(heights, progress.part(0.4, 0.5))
    shore = rim[:0]
    sea = _sea(heights, rim, progress.part(0.5, 0.9))
    if sea is not None:
        heights[sea] = np.inf
        rim = _rim(heights, progress.part(0.9, 1))
        shore = rim[sea.take(rim[:, None] + offsets(heights.shape[1])[:8]).any(axis=1)]
    return Margins(rim, shore, voids, sea_m or 0.0)


def _rim(heights: np.ndarray, progress: Progress) -> np.ndarray:
    def find(block: Block) -> np.ndarray:
        outside = heights[framed(block)] == np.inf
        return to_global(np.flatnonzero(any_neighbour(outside) & ~outside[1:-1, 1:-1]), block, heights.shape[1])

    return np.concatenate(in_threads(find, strips(heights.shape, blocks=4), progress))


def _members(labels: np.ndarray, wanted: np.ndarray, progress: Progress) -> np.ndarray:
    """Where the patch's entry in `wanted` is true."""
    result = np.zeros(labels.shape, dtype=bool)

    def find(block: Block) -> None:
        if labels[block].any():
            result[block] = wanted.take(labels[block])

    in_threads(find, strips(labels.shape), progress)
    return result


def _enclosed_voids(heights: np.ndarray, progress: Progress) -> np.ndarray:
    labels, count = label_patches(heights.shape, lambda block: heights[block] == np.inf, progress.part(0, 0.7))
    enclosed = np.arange(count + 1) > 0
    for edge in (labels[1], labels[-2], labels[:, 1], labels[:, -2]):
        enclosed[edge] = False
    if not enclosed.any():
        return np.zeros(0, dtype=np.intp)
    return np.flatnonzero(_members(labels, enclosed, progress.part(0.7, 1)))


def _bridge(heights: np.ndarray, voids: np.ndarray, progress: Progress) -> None:
    """From the edge inwards, give each void cell its lowest neighbour's height: no dam is made."""
    steps = offsets(heights.shape[1])[:8]
    ring = voids
    while ring.size:
        progress.check()
        lowest = heights.take(ring + steps[0])
        for step in steps[1:]:
            np.minimum(lowest, heights.take(ring + step), out=lowest)
        heights.put(ring, lowest)
        around = (ring[lowest < np.inf, None] + steps).reshape(-1)
        ring = distinct(around[heights.take(around) == np.inf])


def _sea(heights: np.ndarray, rim: np.ndarray, progress: Progress) -> np.ndarray | None:
    """Water at exactly 0, at least three cells wide, that reaches the rim. Narrower rivers stay land."""
    at_zero = rim[heights.take(rim) == 0]
    if not at_zero.size:
        return None
    wide = np.zeros(heights.shape, dtype=bool)

    def erode(block: Block) -> None:
        wide[block] = ~any_neighbour(heights[framed(block)] != 0)

    in_threads(erode, strips(heights.shape, blocks=4), progress.part(0, 0.2))
    labels, count = label_patches(heights.shape, lambda b: any_neighbour(wide[framed(b)]), progress.part(0.2, 0.8))
    is_sea = np.zeros(count + 1, dtype=bool)
    is_sea[labels.take(at_zero)] = True
    is_sea[0] = False
    return _members(labels, is_sea, progress.part(0.8, 1)) if is_sea.any() else None
