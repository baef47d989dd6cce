"""The exact share of each cell of a grid that polygons cover.

A ring is a closed line of (row, column), which may go beyond the grid. Holes turn the other way from outer rings.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np


def signed_area(ring: np.ndarray) -> float:
    """Above zero if the ring goes down its left side."""
    return -float(np.diff(ring[:, 0]) @ (ring[1:, 1] + ring[:-1, 1] - 2 * ring[0, 1])) / 2


def coverage(rings: Sequence[np.ndarray], shape: tuple[int, ...]) -> np.ndarray:
    """The share of each cell within the rings of one polygon."""
    _, cells, steps = _steps(rings, shape)
    by_row = np.bincount(cells, steps, shape[0] * (shape[1] + 1)).reshape(shape[0], -1)
    return np.abs(np.cumsum(by_row, axis=1)[:, :-1])


class Overlay:
    """Some values in polygons, ready to be summed over any set of whole cells.

    Only the cells on the polygons' sides are stored, and a sum costs only the length of the set's outline.
    """

    def __init__(self, rings: Sequence[np.ndarray], values: np.ndarray, shape: tuple[int, ...]) -> None:
        """`values` has one line per ring. Outer rings have a `signed_area` above zero."""
        self._shape = shape
        ring, cells, steps = _steps(rings, shape)
        self._cells, place = np.unique(np.r_[0, cells], return_inverse=True)
        changes = [np.bincount(place[1:], steps * column[ring], self._cells.size) for column in values.T]
        self.levels = np.cumsum(np.column_stack(changes), axis=0, dtype=float)  # from each stored cell to the next
        self._before = np.zeros_like(self.levels)
        np.cumsum(self.levels[:-1] * np.diff(self._cells)[:, None], axis=0, out=self._before[1:])

    def means(self, rings: Sequence[np.ndarray], row_weights: np.ndarray) -> np.ndarray:
        """The mean of each value within rings that follow the sides of cells; 0 counts where there is no polygon."""
        _, cells, steps = _steps(rings, self._shape)
        rows, cols = np.divmod(cells, self._shape[1] + 1)
        weights = steps * row_weights[rows]
        last = np.searchsorted(self._cells, cells, side="right") - 1
        sums = self._before[last] + self.levels[last] * (cells - self._cells[last])[:, None]
        return weights @ sums / (weights @ cols)


def _steps(rings: Sequence[np.ndarray], shape: tuple[int, ...]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """By how much the cover changes from the cell on the left: the ring, the cell and the change.

    Cells are numbered as in a grid with one more column.
    """
    start, end = np.vstack([ring[:-1] for ring in rings]), np.vstack([ring[1:] for ring in rings])
    ring_of = np.repeat(np.arange(len(rings)), [len(ring) - 1 for ring in rings])
    slanted = np.flatnonzero(start[:, 0] != end[:, 0])
    start, end, ring_of = start[slanted], end[slanted], ring_of[slanted]
    sides, cuts = [np.arange(len(start))] * 2, [np.zeros(len(start)), np.ones(len(start))]
    for a, b, size in zip(start.T, end.T, shape):  # cut each side wherever it crosses a line of the grid
        first = (np.floor(np.minimum(a, b)) + 1).clip(0, size + 1)
        counts = np.maximum(np.ceil(np.maximum(a, b)).clip(0, size + 1) - first, 0).astype(np.intp)
        side = np.repeat(np.arange(counts.size), counts)
        lines = first[side] + np.arange(side.size) - (np.cumsum(counts) - counts)[side]
        sides.append(side)
        cuts.append((lines - a[side]) / (b - a)[side])
    side, cut = np.concatenate(sides), np.concatenate(cuts)
    order = np.lexsort((cut, side))
    side = side[order]
    points = np.clip(start[side] + cut[order, None] * (end - start)[side], 0, shape)
    same = np.flatnonzero(side[1:] == side[:-1])
    middle, height = (points[same + 1] + points[same]) / 2, points[same + 1, 0] - points[same, 0]
    row, col = np.minimum(middle, np.array(shape) - 1).astype(np.intp).T
    # Each piece covers what lies to its right: part of its own cell, and the whole of the next ones.
    left = middle[:, 1] - col
    cell = row * (shape[1] + 1) + col
    changes = np.concatenate([height * (1 - left), height * left])
    return np.tile(ring_of[side[same]], 2), np.concatenate([cell, cell + 1]), changes
