"""Steepest descent among eight neighbours (D8; O'Callaghan and Mark, 1984)."""

from __future__ import annotations

import numpy as np

from ..core.progress import Progress
from .cells import BLOCK_CELLS, FLAT, OUTSIDE, in_threads, offsets
from .grid import Grid
from .window_grid import in_whole

_SIGN = -(2**31)


def steepest_descent(heights: np.ndarray, grid: Grid, progress: Progress, out: np.ndarray | None = None) -> np.ndarray:
    """Each cell's direction code: towards its steepest drop on the ground, else `FLAT` or `OUTSIDE`."""
    directions = np.empty(heights.shape, dtype=np.uint8) if out is None else out
    directions[[0, -1]] = OUTSIDE
    (rows, width), z, weights = heights.shape, heights.reshape(-1), _weights(grid)
    steps = offsets(width)[:4].tolist()

    def descend(own: tuple[int, int]) -> None:
        start, stop = own[0] * width + 1, own[1] * width - 1
        # Positive floats sort like their bits. With the code in the three lowest bits, one
        # maximum finds both the slope and its direction.
        best = np.zeros(stop - start, dtype=np.int32)
        room = np.empty(best.size + width + 1, dtype=np.float32)
        with np.errstate(invalid="ignore"):
            for code, step in enumerate(steps):
                slopes = np.subtract(z[start - step : stop], z[start : stop + step], out=room[: best.size + step])
                if weights[own[0], code] != 1:
                    slopes *= weights[own[0], code]
                bits = slopes.view(np.int32)
                bits &= ~7
                bits |= code
                np.maximum(best, bits[step:], out=best)
                bits ^= _SIGN | 4  # the same slopes, seen from their other ends
                np.maximum(best, bits[:-step], out=best)
        codes = best.astype(np.uint8) & 7
        # FLAT and OUTSIDE are above every direction, so a maximum puts them in.
        np.maximum(codes, (best < 8).view(np.uint8) * np.uint8(FLAT), out=codes)
        outside = (z[start:stop] == np.inf).view(np.uint8) * np.uint8(OUTSIDE)
        np.maximum(codes, outside, out=directions.reshape(-1)[start:stop])
        directions[slice(*own), :: width - 1] = OUTSIDE

    changes = np.flatnonzero((weights[2:-1] != weights[1:-2]).any(axis=1)) + 2
    firsts = sorted({*range(1, rows - 1, max(BLOCK_CELLS // width, 4)), *changes.tolist()})
    in_threads(descend, list(zip(firsts, [*firsts[1:], rows - 1])), progress)
    return directions


def _weights(grid: Grid) -> np.ndarray:
    """By row and for codes 0 to 3, a north-south step over the step in that direction.

    They are rounded so that square cells tie exactly, wherever the DEM was cropped.
    """
    whole, first_row, _ = in_whole(grid)
    right, down = whole.steps_m(np.arange(grid.rows) + first_row + 0.5, whole.cols / 2)
    lengths = [np.linalg.norm(step, axis=1) for step in (right, down + right, down, down - right)]
    return (2 ** np.round(np.log2(lengths[2] / np.array(lengths)), 3)).astype(np.float32).T
