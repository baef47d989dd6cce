"""The grid of a window on a large DEM."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .cells import Block
from .grid import Grid


@dataclass(frozen=True)
class WindowGrid(Grid):
    """Its ground measures are those of the `whole` grid, so that no result depends on where the window lies."""

    whole: Grid
    row: int  # where its frame starts in the whole
    col: int

    @classmethod
    def on(cls, whole: Grid, block: Block) -> WindowGrid:
        """The window whose inside is a block of a grid."""
        rows, cols = block
        part = whole.part(rows.start - 1, cols.start - 1, rows.stop - rows.start + 2, cols.stop - cols.start + 2)
        return cls(part.rows, part.cols, part.affine, part.crs_wkt, whole, rows.start - 1, cols.start - 1)

    @property
    def block(self) -> Block:
        """Its inside, in the whole grid."""
        return slice(self.row + 1, self.row + self.rows - 1), slice(self.col + 1, self.col + self.cols - 1)

    def edges(self) -> tuple[np.ndarray, np.ndarray]:
        """Its outermost cells: on the sides beyond which the DEM goes on, and on the others."""
        across, down = np.arange(1, self.cols - 1), np.arange(1, self.rows - 1) * self.cols
        sides = (
            (across + self.cols, self.row > 0),
            (across + (self.rows - 2) * self.cols, self.row + self.rows < self.whole.rows),
            (down + 1, self.col > 0),
            (down + self.cols - 2, self.col + self.cols < self.whole.cols),
        )
        cut, real = ([across[:0], *(cells for cells, is_cut in sides if is_cut == kind)] for kind in (True, False))
        return np.concatenate(cut), np.concatenate(real)

    def from_whole(self, cells: np.ndarray) -> np.ndarray:
        """Those of some cells of the whole grid that lie inside, numbered in this one."""
        rows, cols = np.divmod(cells, self.whole.cols) - np.array([[self.row], [self.col]])
        return (rows * self.cols + cols)[(rows > 0) & (rows < self.rows - 1) & (cols > 0) & (cols < self.cols - 1)]

    def ground(self, row: ArrayLike, col: ArrayLike) -> np.ndarray:
        return self.whole.ground(np.add(row, self.row), np.add(col, self.col))

    def steps_m(self, rows: ArrayLike, col: float) -> tuple[np.ndarray, np.ndarray]:
        return self.whole.steps_m(np.add(rows, self.row), col + self.col)

    def cell_areas_m2(self, rows: slice, cols: slice) -> np.ndarray:
        return self.whole.cell_areas_m2(
            slice(rows.start + self.row, rows.stop + self.row), slice(cols.start + self.col, cols.stop + self.col)
        )

    def areas_at(self, rows: np.ndarray, cols: np.ndarray) -> np.ndarray:
        return self.whole.areas_at(rows + self.row, cols + self.col)

    @cached_property
    def cell_m(self) -> float:
        return self.whole.cell_m


def in_whole(grid: Grid) -> tuple[Grid, int, int]:
    """The whole grid that a grid is or is a window on, and the row and column at which it starts there."""
    return (grid.whole, grid.row, grid.col) if isinstance(grid, WindowGrid) else (grid, 0, 0)
