"""Steepest descent among eight neighbours (D8; O'Callaghan and Mark, 1984)."""

from __future__ import annotations

import numpy as np

from ..core.progress import Progress
from .cells import FLAT, OUTSIDE, Block, in_threads, shifted, tiles
from .grid import Grid
from .window_grid import in_whole


def steepest_descent(heights: np.ndarray, grid: Grid, progress: Progress, out: np.ndarray | None = None) -> np.ndarray:
    """Each cell's direction code: towards its steepest drop on the ground, else `FLAT` or `OUTSIDE`."""
    directions = np.empty(heights.shape, dtype=np.uint8) if out is None else out
    directions[[0, -1]] = OUTSIDE
    weights = _weights(grid)

    def descend(block: Block) -> None:
        directions[block[0], :: heights.shape[1] - 1] = OUTSIDE
        centre = np.ascontiguousarray(heights[block])
        slope = np.empty_like(centre)
        # Positive floats sort like their bits. With the code in the three lowest bits, one
        # maximum finds both the slope and its direction.
        bits = slope.view(np.int32)
        best = np.zeros_like(bits)
        with np.errstate(invalid="ignore"):
            for code in range(8):
                np.subtract(centre, heights[shifted(block, code)], out=slope)
                if code % 4 != 2:
                    slope *= weights[code % 4][block[0]]
                bits &= ~7
                bits |= code
                np.maximum(best, bits, out=best)
        codes = best.astype(np.uint8) & 7
        # FLAT and OUTSIDE are above every direction, so a maximum puts them in.
        np.maximum(codes, (best < 8).view(np.uint8) * np.uint8(FLAT), out=codes)
        np.maximum(codes, (centre == np.inf).view(np.uint8) * np.uint8(OUTSIDE), out=directions[block])

    in_threads(descend, tiles(heights.shape), progress)
    return directions


def _weights(grid: Grid) -> list[np.ndarray]:
    """For codes 0 to 3 and by row, a north-south step over the step in that direction.

    They are rounded so that square cells tie exactly, wherever the DEM was cropped.
    """
    whole, first_row, _ = in_whole(grid)
    right, down = whole.steps_m(np.arange(grid.rows) + first_row + 0.5, whole.cols / 2)
    lengths = [np.linalg.norm(step, axis=1) for step in (right, down + right, down, down - right)]
    return [(2 ** np.round(np.log2(lengths[2] / length), 3)).astype(np.float32)[:, None] for length in lengths]
