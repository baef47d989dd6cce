"""The rings around a set of cells, and their polygon."""

from __future__ import annotations

import numpy as np
from shapely.geometry import MultiPolygon, Point

from .cells import Block
from .grid import Grid
from .shapes import polygons_of


class Outline:
    """The boundary of the true cells of `mask`, which covers `block` and is false all round.

    Its corners are listed row by row, so that each pair of them is a side along a row. A pinch, where two cells touch
    only at a corner, is listed twice. Rings keep the cells on their right.
    """

    def __init__(self, mask: np.ndarray, block: Block) -> None:
        width, flat = mask.shape[1], mask.reshape(-1)
        across, down = flat[1:] != flat[:-1], flat[width:] != flat[:-width]
        corners = ((across[width:] | across[:-width]) & (down[1:] | down[:-1])).nonzero()[0]
        is_pinch = across.take(corners) & across.take(corners + width)
        corners = corners.repeat(is_pinch + 1)  # each bears the index of the cell north-west of it
        self._pinches = (corners[1:] == corners[:-1]).nonzero()[0]
        self._is_falling = flat.take(corners.take(self._pinches))  # its cells lie north-west and south-east
        self._is_top = flat.take(corners[::2] + (width + 1))  # by side
        self._corners = np.empty((corners.size, 2), dtype=np.int32)
        np.divmod(corners, width, self._corners[:, 0], self._corners[:, 1], casting="unsafe")
        self._by_col = self._corners[:, 1].astype(np.min_scalar_type(width)).argsort(kind="stable")
        self._corners += (block[0].start + 1, block[1].start + 1)

    def outer_ring(self) -> np.ndarray:
        """The (row, column) corners of one ring round all the cells, through the points where they only touch."""
        following = self._following(join_pinches=True).data
        starts, start = [0], following[0]
        while start:
            starts.append(start)
            start = following[start]
        return self._corners.take(_with_ends(starts), axis=0)

    def polygon(self, grid: Grid) -> MultiPolygon:
        """A valid polygon on the map. Cells that touch only at a corner are separate parts."""
        loops = self._loops()
        bounds = np.cumsum([0] + [len(loop) for loop in loops]).tolist()
        row, col = self._corners[np.concatenate(loops)].T.astype(np.intp)
        swept = np.r_[0, np.cumsum(col[1:] * np.diff(row))]
        areas = (swept[np.subtract(bounds[1:], 1)] - swept[bounds[:-1]]).tolist()  # above zero if clockwise
        points = np.column_stack(grid.to_map(row, col))
        rings = [points[start:stop] for start, stop in zip(bounds, bounds[1:])]
        parts = {place: [ring] for place, ring in enumerate(rings) if areas[place] > 0}
        holes = [place for place, area in enumerate(areas) if area < 0]
        shells = {place: polygons_of([parts[place]]) for place in sorted(parts, key=areas.__getitem__) if holes}
        for hole in holes:
            start, end = self._corners[loops[hole][:2]]
            heading = np.sign(end - start)
            cell_on_right = Point(*grid.to_map(*(start + heading / 2 + np.array([heading[1], -heading[0]]) / 2)))
            parts[next(place for place, shell in shells.items() if shell.contains(cell_on_right))].append(rings[hole])
        return polygons_of(list(parts.values()))

    def _following(self, join_pinches: bool) -> np.ndarray:
        """From the start of each side along a row, the start of the next."""
        # The sides along a column pair its corners too, once each pinch says which of its two turns looks north.
        turns = np.arange(len(self._corners))
        swapped = self._pinches[self._is_falling == join_pinches]
        turns[swapped], turns[swapped + 1] = swapped + 1, swapped
        by_col = turns.take(self._by_col)
        following = np.empty_like(by_col)
        following[by_col[::2] ^ 1], following[by_col[1::2] ^ 1] = by_col[1::2], by_col[::2]
        return following

    def _loops(self) -> list[np.ndarray]:
        """Closed rings of places in `_corners`, none of which touches itself."""
        following = self._following(join_pinches=False).tolist()
        names = np.arange(len(following))
        names[self._pinches + 1] = self._pinches
        loops = []
        for first in (2 * np.arange(self._is_top.size) + ~self._is_top).tolist():
            starts, start = [], first
            while following[start] >= 0:
                starts.append(start)
                following[start], start = -1, following[start]
            if starts:
                loops += _simple_loops(names.take(_with_ends(starts)).tolist())
        return [np.array([*loop, loop[0]]) for loop in loops]


def _with_ends(starts: list[int]) -> np.ndarray:
    corners = np.array(starts).repeat(2)
    corners[1::2] ^= 1
    return corners


def _simple_loops(ring: list[int]) -> list[list[int]]:
    """Cut a ring wherever it touches itself."""
    if len(set(ring)) == len(ring):
        return [ring]
    loops = []
    path: list[int] = []
    seen: dict[int, int] = {}
    for corner in ring:
        if corner in seen:
            loops.append(path[seen[corner] :])
            del path[seen[corner] :]
        seen[corner] = len(path)
        path.append(corner)
    return [*loops, path]
