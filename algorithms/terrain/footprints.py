"""Where each basin of a tree lies on the grid."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .cells import Block
from .memory import check_basin
from .pieces import Piece
from .tree import Tree

_BYTES_PER_CELL = 24  # while a basin is traced, in a block of twice its size


@dataclass(frozen=True, eq=False)
class Footprint:
    """A basin's place."""

    outlet: int
    size: int  # in cells
    lowest_m: float
    block: Block  # holds the basin and one more cell all round
    mask: np.ndarray  # of `block`


def check_size(cells: float) -> None:
    """Refuse a basin that memory could not trace."""
    check_basin(cells, cells * _BYTES_PER_CELL)


class Footprints:
    """Give it each piece of a tree; it then gives the footprint of each wanted basin, in order."""

    def __init__(self, tree: Tree, width: int) -> None:
        check_size(max(tree.sizes))
        self._tree, self._width = tree, width
        self._cells: dict[int, tuple[int, np.ndarray]] = {}  # of each run, after a first one, in few bytes
        self._limits: dict[int, list[float]] = {}  # first row and column, minus the last ones, lowest height, size

    def add(self, piece: Piece) -> None:
        """Pieces upstream must come first."""
        rows = piece.cells // self._width
        cols, origin = piece.cells - rows * self._width, int(rows.min()) * self._width
        cells = (piece.cells - origin).astype(np.min_scalar_type(piece.cells.max() - origin))
        own = [np.minimum.reduceat(axis, piece.starts[:-1]) for axis in (rows, cols, -rows, -cols, piece.heights)]
        for place, limits in reversed(list(enumerate(np.column_stack([*own, np.diff(piece.starts)]).tolist()))):
            self._cells[piece.first + place] = origin, cells[piece.starts[place] : piece.starts[place + 1]]
            for number, _ in piece.joins[place]:
                *above, size = self._limits[number]
                limits[:] = *map(min, limits, above), limits[-1] + size
            self._limits[piece.first + place] = limits

    def __iter__(self) -> Iterator[Footprint]:
        """Each cell of a river bears the rank of the first wanted outlet that it reaches, and a basin holds a range."""
        tree = self._tree
        counts = list(map(int, tree.is_wanted))
        for number in range(len(counts) - 1, 0, -1):
            if tree.parents[number] >= 0:
                counts[tree.parents[number]] += counts[number]
        for number in np.flatnonzero(tree.is_wanted).tolist():
            *corners, lowest_m, size = self._limits[number]
            top, left, bottom, right = map(int, corners)
            block = slice(top - 1, 2 - bottom), slice(left - 1, 2 - right)
            if tree.parents[number] < 0:
                ranks, rank, (first_row, first_col) = self._ranks(number, counts[number], block), 0, (top - 1, left - 1)
            own = ranks[top - 1 - first_row : 2 - bottom - first_row, left - 1 - first_col : 2 - right - first_col]
            mask = own - ranks.dtype.type(rank) < counts[number]  # lower ranks wrap round
            rank += 1
            yield Footprint(tree.outlets[number], int(size), lowest_m, block, mask)

    def _ranks(self, mouth: int, count: int, block: Block) -> np.ndarray:
        tree, (rows, cols), kind = self._tree, block, np.min_scalar_type(count)
        shape = rows.stop - rows.start, cols.stop - cols.start
        result = np.full(shape, count, dtype=kind)
        ranks, wanted = {-1: 0}, 0
        for number in range(mouth, len(tree.outlets)):
            if number > mouth and tree.parents[number] < 0:
                break
            ranks[number] = wanted if tree.is_wanted[number] else ranks[tree.parents[number]]
            wanted += tree.is_wanted[number]
            origin, kept = self._cells.pop(number)
            cells = kept.astype(np.intp) + (origin - rows.start * self._width - cols.start)
            result.reshape(-1)[cells - cells // self._width * (self._width - shape[1])] = ranks[number]
        return result
