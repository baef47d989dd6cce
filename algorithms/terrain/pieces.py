"""Walk upstream from the outlets of a tree, a piece at a time. Each cell is met once, however many basins hold it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..core.progress import Progress
from . import tree as trees
from .cells import TOWARDS_CENTRE, is_among, offsets
from .drainage import STEPS_PER_CHECK, Drainage
from .lengths import step_lengths_m
from .tree import Tree

_SIEVE = (1 << 18) - 1


class Piece(NamedTuple):
    """The runs of some outlets in a row, with one value per cell. In a run, each cell comes after its receiver."""

    first: int  # the number of the first outlet
    starts: list[int]  # of each run, at its outlet; then the end of the last
    joins: list[list[tuple[int, int]]]  # for each run, the outlets that drain into it, and the places where they do
    cells: np.ndarray
    heights: np.ndarray
    receivers: np.ndarray  # places in `cells`; an outlet has its own
    areas_m2: np.ndarray
    steps_m: np.ndarray  # to the next cell down
    distances_m: np.ndarray  # to the run's outlet
    water_levels: np.ndarray  # the highest ground on the way there


def pieces(drainage: Drainage, tree: Tree, progress: Progress) -> Iterator[Piece]:
    """From the last outlet to the first, so that what lies upstream comes first."""
    own = list(tree.sizes)
    above: list[list[int]] = [[] for _ in own]
    for number, parent in enumerate(tree.parents):
        if parent >= 0:
            own[parent] -= tree.sizes[number]
            above[parent].append(number)
    stop, cells, done, total = len(own), 0.0, 0.0, max(sum(own), 1)
    for first in range(stop - 1, -1, -1):
        cells += own[first]
        if cells > trees.PIECE_CELLS or not first:
            progress.at(done / total)
            ends = sorted((each for run in above[first:stop] for each in run), key=tree.outlets.__getitem__)
            yield _piece(drainage, tree, range(first, stop), ends, progress)
            stop, done, cells = first, done + cells, 0.0


def _piece(drainage: Drainage, tree: Tree, numbers: range, ends: list[int], progress: Progress) -> Piece:
    grid, count = drainage.grid, len(numbers)
    outlets, stops = (np.array([tree.outlets[each] for each in some], dtype=np.intp) for some in (numbers, ends))
    cells, links, levels, entries = _walk(drainage, outlets, stops, progress)
    receivers, rows = links >> 3, cells // grid.cols
    cols = cells - rows * grid.cols
    lengths, lines = step_lengths_m(grid, rows, cols)
    steps, areas = lengths.take(lines * 4 + (links & 3)), grid.areas_at(rows, cols)
    del rows, cols, lines, links
    progress.check()
    heights = drainage.heights.take(cells)
    distances, water = steps.copy(), heights.copy()
    distances[:count] = 0
    runs = np.zeros(cells.size, dtype=np.min_scalar_type(count))
    runs[:count] = np.arange(count)
    for level in map(slice, levels[1:-1], levels[2:]):
        below = receivers[level]
        distances[level] += distances.take(below)
        np.maximum(heights[level], water.take(below), out=water[level])
        if count > 1:
            runs[level] = runs.take(below)
    values, starts = [cells, heights, receivers, areas, steps, distances, water], [0]
    if count > 1:
        order = np.argsort(runs, kind="stable")
        moved = np.empty_like(order)
        moved[order] = np.arange(order.size)
        values = [each.take(order) for each in values]
        values[2], entries, starts = moved.take(values[2]), moved.take(entries), moved[:count].tolist()
    joins: list[list[tuple[int, int]]] = [[] for _ in numbers]
    for number, place in zip(ends, entries.tolist()):
        joins[tree.parents[number] - numbers.start].append((number, place))
    return Piece(numbers.start, [*starts, cells.size], joins, *values)


def _walk(
    drainage: Drainage, outlets: np.ndarray, stops: np.ndarray, progress: Progress
) -> tuple[np.ndarray, np.ndarray, list[int], np.ndarray]:
    """Go upstream from some outlets together, as far as some sorted `stops`.

    Return the cells; for each, 8 × its receiver's place + its side; where each number of steps begins; and the place
    of each stop's receiver.
    """
    steps, codes = offsets(drainage.grid.cols)[:8], drainage.directions.reshape(-1)
    sieve, entries = np.zeros(_SIEVE + 1 if stops.size else 0, dtype=bool), np.zeros(stops.size, dtype=np.intp)
    sieve[stops & _SIEVE] = True
    drainage.verify_around(outlets)
    links, levels, starts = [8 * np.arange(outlets.size) + (codes.take(outlets) & 3)], [outlets], [0]
    while (frontier := levels[-1]).size:
        if len(levels) % STEPS_PER_CHECK == 0:
            progress.check()
            drainage.verify_around(frontier)
        around = frontier[:, None] + steps
        donors = (codes.take(around) == TOWARDS_CENTRE).ravel().nonzero()[0]
        cells = around.take(donors)
        donors += 8 * starts[-1]
        if stops.size and (met := sieve.take(cells & _SIEVE).nonzero()[0]).size:
            met = met[is_among(cells[met], stops)]
            entries[stops.searchsorted(cells[met])] = donors[met] >> 3
            going = np.ones(cells.size, dtype=bool)
            going[met] = False
            cells, donors = cells[going], donors[going]
        starts.append(starts[-1] + frontier.size)
        levels.append(cells)
        links.append(donors)
    return np.concatenate(levels), np.concatenate(links), starts, entries
