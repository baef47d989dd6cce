"""Cut a basin along its streams into sub-basins, and the reaches that join their outlets."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...basin.perimeter import smoothed_perimeters_km
from ...basin.relief import equivalent_rectangle_km, hypsometric_curve
from ...core.progress import SILENT, Progress
from ...terrain.catchment import Catchment
from ...terrain.drainage import Drainage
from ...terrain.outline import Outline
from ...terrain.streams import cell_centres


class SubBasin(NamedTuple):
    """The land between an outlet and the outlets above it. Nodes are places in the basin's cells."""

    node: int
    below: int | None  # the next sub-basin's place in the list
    area_km2: float
    kc: float
    ig_m_km: float
    outline: Outline


class Reach(NamedTuple):
    """The river from a sub-basin's outlet, or from a confluence, to the next one."""

    node: int
    end: int
    area_km2: float  # drained at its head
    length_km: float
    slope_m_m: float  # of the filled surface
    points: np.ndarray


@dataclass(frozen=True)
class Split:
    """In both lists, each comes before those downstream of it."""

    sub_basins: tuple[SubBasin, ...]
    reaches: tuple[Reach, ...]


def split(drainage: Drainage, basin: Catchment, most_km2: float, progress: Progress = SILENT) -> Split:
    """Sub-basins of `most_km2` at most."""
    drained = drainage.area_km2.take(basin.cells).astype(float)
    outlets = sorted(find_cuts(basin.receivers, drained, most_km2), key=lambda node: drained[node])
    numbers = np.zeros(basin.cells.size, dtype=np.int16)
    numbers[outlets] = np.arange(len(outlets))
    owners = numbers[_outlets_of(basin.receivers, outlets)]
    order = np.argsort(owners, kind="stable")
    measured: list[tuple[float, float, Outline]] = []
    for places in np.split(order, np.bincount(owners).cumsum()[:-1]):
        progress.at(len(measured) / len(outlets))
        measured.append(_measures(basin, places, drainage.grid.cols))
    rings, areas = [outline.outer_ring() for *_, outline in measured], [area for area, *_ in measured]
    perimeters, sub_basins = smoothed_perimeters_km(rings, drainage.grid, areas), []
    for node, (area, relief_m, outline), perimeter in zip(outlets, measured, perimeters):
        below = int(owners[basin.receivers[node]]) if node else None
        kc, ig = 0.28 * perimeter / math.sqrt(area), relief_m / equivalent_rectangle_km(area, perimeter)
        sub_basins.append(SubBasin(node, below, area, kc, ig, outline))
    reaches = []
    for path in sorted(_paths(basin.receivers, outlets), key=lambda path: drained[path[0]]):
        head, end = path[0], path[-1]
        length_m = float(basin.distances_m[head] - basin.distances_m[end])
        slope = float(basin.water_levels[head] - basin.water_levels[end]) / length_m
        points = cell_centres(drainage, basin.cells[path])
        reaches.append(Reach(head, end, float(drained[head]), length_m / 1000, slope, points))
    return Split(tuple(sub_basins), tuple(reaches))


def find_cuts(receivers: np.ndarray, drained: np.ndarray, most: float) -> list[int]:
    """The sub-basins' outlets in a tree whose root is 0.

    Ours: a piece that is too large is cut at the cell that drains nearest to half of it. Drained area
    jumps at confluences, so most cuts fall on the mouth of a main branch.
    """
    streams = np.union1d(np.flatnonzero(drained >= most / 20), [0])  # no best cut drains less
    below, own = streams.searchsorted(receivers[streams]), drained[streams]
    cuts = [0]
    while True:
        owners, count = _outlets_of(below, cuts), len(cuts)
        for outlet in [cut for cut in cuts if own[cut] > most]:
            inside = np.setdiff1d(np.flatnonzero(owners == outlet), [outlet])
            if inside.size:
                cuts.append(cell := int(inside[np.abs(own[inside] - own[outlet] / 2).argmin()]))
                while cell != outlet:
                    cell = below[cell]
                    own[cell] -= own[cuts[-1]]
        if len(cuts) == count:
            return [int(cell) for cell in streams[cuts]]


def _outlets_of(receivers: np.ndarray, outlets: list[int]) -> np.ndarray:
    """For each cell, the first outlet that its water meets, by pointer jumping."""
    targets = receivers.copy()
    targets[outlets] = outlets
    while not np.array_equal(farther := targets.take(targets), targets):
        targets = farther
    return targets


def _paths(receivers: np.ndarray, outlets: list[int]) -> list[list[int]]:
    """The cells from each node to the next. Nodes are the outlets, and the cells where their waters meet."""
    nodes, wet = set(outlets), set(outlets)
    for outlet in outlets:
        cell = int(receivers[outlet])
        while cell not in wet:
            wet.add(cell)
            cell = int(receivers[cell])
        nodes.add(cell)
    paths = [[node, int(receivers[node])] for node in sorted(nodes - {0})]
    for path in paths:
        while path[-1] not in nodes:
            path.append(int(receivers[path[-1]]))
    return paths


def _measures(basin: Catchment, places: np.ndarray, width: int) -> tuple[float, float, Outline]:
    """The area, z5 − z95 and the outline."""
    rows, cols = np.divmod(basin.cells[places], width)
    block = slice(int(rows.min()) - 1, int(rows.max()) + 2), slice(int(cols.min()) - 1, int(cols.max()) + 2)
    mask = np.zeros([axis.stop - axis.start for axis in block], dtype=bool)
    mask[rows - block[0].start, cols - block[1].start] = True
    outline, areas = Outline(mask, block), basin.areas_m2[places]
    heights = hypsometric_curve(basin.heights[places], areas)
    return float(areas.sum()) / 1e6, float(heights[5] - heights[95]), outline
