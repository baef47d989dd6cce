"""Every point where a road cuts the line of a stream. Points are (row, column)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from ...core.errors import ExutoireError
from ...core.progress import Progress
from ...core.text import tr
from ...terrain.cells import EXIT, OUTSIDE, STEPS, distinct, offsets
from ...terrain.drainage import Drainage
from ...terrain.grid import Grid
from .alignment import Part, Run

_NUDGE = np.array([1.3e-6, 2.9e-6])  # no road then runs exactly through the centre of a cell
_MOUTH_CELLS = 1.5  # a stream goes on so far beyond its last cell, under a road on the shore
_MOST_PIECES = 10_000_000
_PIECES_AT_ONCE = 100_000
_STEPS = np.array(STEPS, dtype=float)


class Pieces(NamedTuple):
    """The roads within the grid, cut into pieces no longer than a cell, in their order along each run."""

    starts: np.ndarray
    ends: np.ndarray
    parts: np.ndarray
    runs: np.ndarray
    positions: np.ndarray  # of each start and end in its part, counted in vertices


class Meeting(NamedTuple):
    """A road over the step from `cell` to its receiver."""

    cell: int
    share: float  # of that step
    piece: int
    position: float  # in the piece's part
    point: tuple[float, float]


def cut_in_pieces(parts: Sequence[Part], runs: Sequence[Run], grid: Grid) -> Pieces:
    """What lies beyond the grid is left out."""
    segments = []
    for number, run in enumerate(runs):
        for part, backwards in run:
            points = parts[part].points
            labelled = np.column_stack([points, np.arange(len(points)), np.full((len(points), 2), (part, number))])
            labelled = labelled[:: -1 if backwards else 1]
            segments.append(np.stack([labelled[:-1], labelled[1:]]))
    start, end = np.concatenate(segments, axis=1)
    span = end - start
    enter, leave = np.zeros(len(span)), np.ones(len(span))
    for axis, size in enumerate((grid.rows, grid.cols)):
        slope = np.where(np.abs(span[:, axis]) < 1e-12, 1e-12, span[:, axis])
        edges = -start[:, axis] / slope, (size - start[:, axis]) / slope
        enter, leave = np.maximum(enter, np.minimum(*edges)), np.minimum(leave, np.maximum(*edges))
    counts = np.ceil(np.hypot(span[:, 0], span[:, 1]) * np.maximum(leave - enter, 0)).astype(np.intp)
    if counts.sum() > _MOST_PIECES:
        raise ExutoireError(tr("The roads are over 10 million cells long. Select fewer roads, or use larger cells."))
    segment = np.repeat(np.arange(counts.size), counts)
    rank = np.arange(segment.size) - (np.cumsum(counts) - counts)[segment]
    share = (leave - enter)[segment] / counts[segment]
    first, last = (
        start[segment, :3] + (enter[segment] + (rank + step) * share)[:, None] * span[segment, :3] for step in (0, 1)
    )
    part_of, run_of = start[segment, 3:].astype(np.intp).T
    return Pieces(first[:, :2], last[:, :2], part_of, run_of, np.column_stack([first[:, 2], last[:, 2]]))


def cells_under(points: np.ndarray, grid: Grid) -> np.ndarray:
    """The cell of each point; the nearest one for a point beyond the grid."""
    rows, cols = np.clip(points, 0, (grid.rows - 1, grid.cols - 1)).astype(np.intp).T
    return rows * grid.cols + cols


def centres(cells: np.ndarray, grid: Grid) -> np.ndarray:
    """The middle of each cell."""
    return np.column_stack(np.divmod(cells, grid.cols)) + 0.5


def find_meetings(drainage: Drainage, pieces: Pieces, min_area_km2: float, progress: Progress) -> list[Meeting]:
    """With the streams that drain at least an area."""
    grid = drainage.grid
    around = (np.arange(-2, 3)[:, None] * grid.cols + np.arange(-2, 3)).ravel()
    found = []
    for first in range(0, len(pieces.starts), _PIECES_AT_ONCE):
        progress.at(first / len(pieces.starts))
        starts, ends = (points[first : first + _PIECES_AT_ONCE] + _NUDGE for points in (pieces.starts, pieces.ends))
        middles = (starts + ends) / 2
        drainage.verify(int(middles[:, 0].min()) - 4, int(middles[:, 0].max()) + 5)
        near = (distinct(cells_under(middles, grid))[:, None] + around).clip(0, grid.rows * grid.cols - 1)
        cells = distinct(near[drainage.area_km2.take(near) >= min_area_km2])
        if not cells.size:
            continue
        tails, steps = centres(cells, grid), _stream_steps(drainage, cells)
        pairs = cKDTree(middles).sparse_distance_matrix(cKDTree(tails + steps / 2), 1.3, output_type="ndarray")
        piece, link = pairs["i"], pairs["j"]
        before, after = (_cross(steps[link], points[piece] - tails[link]) for points in (starts, ends))
        sides = np.flatnonzero((before < 0) != (after < 0))
        piece, link, along = piece[sides], link[sides], before[sides] / (before - after)[sides]
        points = starts[piece] + along[:, None] * (ends - starts)[piece]
        shares = ((points - tails[link]) * steps[link]).sum(axis=1) / (steps[link] ** 2).sum(axis=1)
        for k in np.flatnonzero((shares >= 0) & (shares < 1)).tolist():
            low, high = pieces.positions[first + piece[k]]
            position, (row, col) = float(low + along[k] * (high - low)), points[k].tolist()
            found.append(Meeting(int(cells[link[k]]), float(shares[k]), first + int(piece[k]), position, (row, col)))
    return sorted(found, key=lambda meeting: (meeting.piece, meeting.position))


def _stream_steps(drainage: Drainage, cells: np.ndarray) -> np.ndarray:
    """From each cell to its receiver, or out to sea."""
    codes = drainage.directions.take(cells)
    steps = _STEPS[codes & 7]
    mouths = np.flatnonzero(codes >= EXIT)
    outside = drainage.directions.take(cells[mouths, None] + offsets(drainage.grid.cols)[:8]) == OUTSIDE
    seawards = outside @ _STEPS + 1e-3 * _STEPS[outside.argmax(axis=1)]
    steps[mouths] = _MOUTH_CELLS * seawards / np.linalg.norm(seawards, axis=1, keepdims=True)
    return steps


def _cross(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]
