"""Roads as continuous lines on a DEM's grid, and their chainage. Points are (row, column)."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...terrain.grid import WGS84, Grid, reproject

_NODE_M = 0.05  # ends are rounded to this to tell whether they touch


@dataclass(frozen=True, eq=False)
class Road:
    """A feature. `lines` are arrays of (x, y) in the DEM's CRS; `row` is keyed in lower case.

    Features that share a `name` are one road. One with no name is a road of its own.
    """

    lines: Sequence[np.ndarray]
    name: str | None = None
    row: Mapping[str, object] = field(default_factory=dict)


class Part(NamedTuple):
    """One line of a feature."""

    feature: int
    points: np.ndarray


Run = list[tuple[int, bool]]
"""Lines end to end: the place of each, and whether it is walked backwards."""


def parts_of(roads: Sequence[Road], grid: Grid) -> list[Part]:
    """The lines that have a length and lie wholly on the Earth, less their repeated points."""
    parts = []
    for feature, road in enumerate(roads):
        for line in road.lines:
            if len(line) > 1 and np.isfinite(line).all():
                points = np.column_stack(grid.to_cells(line[:, 0], line[:, 1]))
                points = points[np.r_[True, np.diff(points, axis=0).any(axis=1)]]
                if len(points) > 1:
                    parts.append(Part(feature, points))
    if not parts:
        return []
    corners = np.array([(part.points.min(axis=0), part.points.max(axis=0)) for part in parts]).reshape(-1, 2)
    lon, lat = reproject(grid.crs_wkt, WGS84, *grid.to_map(*corners.T))
    on_earth = ((np.abs(lon) <= 360) & (np.abs(lat) <= 90)).reshape(-1, 2).all(axis=1)
    return [part for part, kept in zip(parts, on_earth) if kept]


def leaves(points: np.ndarray, grid: Grid) -> bool:
    """Whether some points lie beyond a grid."""
    return bool((points < 0).any() or (points > (grid.rows, grid.cols)).any())


def string_together(lines: Sequence[np.ndarray], cell_m: float) -> list[Run]:
    """Join lines whose ends touch, taking the straightest way at a fork. Each run follows its first line."""

    def node(line: int, at_end: bool) -> tuple[int, int]:
        row, col = lines[line][-1 if at_end else 0].tolist()
        return round(row * cell_m / _NODE_M), round(col * cell_m / _NODE_M)

    def outwards(line: int, at_end: bool) -> np.ndarray:
        step = lines[line][-1] - lines[line][-2] if at_end else lines[line][0] - lines[line][1]
        return step / math.hypot(*step)

    ends: dict[tuple[int, int], list[tuple[int, bool]]] = {}
    for line in range(len(lines)):
        for at_end in (False, True):
            ends.setdefault(node(line, at_end), []).append((line, at_end))
    free = set(range(len(lines)))

    def follow(line: int, forwards: bool) -> Run:
        run: Run = []
        at_end = forwards
        while True:
            meeting, heading = ends[node(line, at_end)], outwards(line, at_end)
            # A branch that leaves from the start of the road does not move its origin.
            ways = [way for way in meeting if way[0] in free and (forwards or len(meeting) == 2 or way[1])]
            if not ways:
                return run
            line, entered_at_end = ways[int(np.argmin([heading @ outwards(*way) for way in ways]))]
            free.remove(line)
            run.append((line, entered_at_end == forwards))
            at_end = not entered_at_end

    runs = []
    for line in range(len(lines)):
        if line in free:
            free.remove(line)
            after = follow(line, True)
            runs.append([*reversed(follow(line, False)), (line, False), *after])
    return runs


def chainages_m(lines: Sequence[np.ndarray], places: Sequence[tuple[int, float]], grid: Grid) -> list[float]:
    """Ground distances from a road's start to places, each a line and a position counted in its vertices.

    Branches and separate stretches follow the first run, and gaps do not count.
    """
    points, origin = np.vstack(lines), np.zeros(2)
    runs = string_together(lines, grid.cell_m)
    if leaves(points, grid):  # a grid measures only what it covers
        origin = points.min(axis=0)
        rows, cols = (np.ptp(points, axis=0) + 1).astype(int).tolist()
        grid = grid.part(origin[0], origin[1], rows, cols)
    vertices = [grid.ground(*(line - origin).T) for line in lines]
    along = [np.r_[0, np.cumsum(np.linalg.norm(np.diff(each, axis=0), axis=1))] for each in vertices]
    starts, total = {}, 0.0
    for run in runs:
        for line, backwards in run:
            starts[line] = (total + along[line][-1], -1) if backwards else (total, 1)
            total += along[line][-1]
    found = []
    for line, position in places:
        vertex = min(int(position), len(lines[line]) - 2)
        point = lines[line][vertex] + (position - vertex) * (lines[line][vertex + 1] - lines[line][vertex])
        beyond = np.linalg.norm(grid.ground(*(point - origin))[0] - vertices[line][vertex])
        start, sign = starts[line]
        found.append(float(start + sign * (along[line][vertex] + beyond)))
    return found
