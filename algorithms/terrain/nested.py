"""The basins of many outlets at once. Each cell is walked once, and each basin is a run of the cells."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from ..core.progress import SILENT, Progress
from .cells import EXIT, Block, is_among, offsets
from .drainage import STEPS_PER_CHECK, Drainage
from .lengths import step_lengths_m
from .memory import check_basin

Value = TypeVar("Value")

_NEST_CELLS = 500_000  # rivers are walked together up to so many
_TOWARDS_CENTRE = np.arange(8, dtype=np.uint8) ^ 4
_SIEVE = (1 << 18) - 1


@dataclass(frozen=True, eq=False)
class Footprint:
    """Where a basin lies. The outlet is the first of its cells."""

    cells: np.ndarray
    heights: np.ndarray
    block: Block  # holds the basin and one more cell all round
    mask: np.ndarray  # of `block`


@dataclass(frozen=True, eq=False)
class Nest:
    """Some rivers, cut at their outlets into runs of cells. A run starts at its outlet, and those above it follow it.

    Runs and basins bear the number of their outlet. Each cell comes after its receiver, and has one of each value.
    """

    cells: np.ndarray
    receivers: np.ndarray  # places in `cells`; a river's mouth has its own
    heights: np.ndarray
    areas_m2: np.ndarray
    steps_m: np.ndarray  # to the receiver
    distances_m: np.ndarray  # to the run's outlet
    water_levels: np.ndarray  # the highest ground on the way there
    starts: list[int]  # of each run, then the end of the last
    parents: list[int]  # the run below each; -1 at a mouth

    def upwards(self, own: list[Value], combine: Callable[[Value, Value], Value]) -> list[Value]:
        """Each basin's value, from those of the runs."""
        result = list(own)
        for number in range(len(own) - 1, 0, -1):
            if (parent := self.parents[number]) >= 0:
                result[parent] = combine(result[parent], result[number])
        return result

    def totals(self, values: np.ndarray) -> list[float]:
        """Each basin's sum of some values of the cells."""
        return self.upwards(np.add.reduceat(values, self.starts[:-1], dtype=float).tolist(), float.__add__)

    def bounds(self, values: np.ndarray) -> tuple[list[float], list[float]]:
        """Each basin's least and greatest."""
        lows, highs = (pick.reduceat(values, self.starts[:-1]).tolist() for pick in (np.minimum, np.maximum))
        return self.upwards(lows, min), self.upwards(highs, max)

    def spans(self) -> list[slice]:
        """The cells of each basin."""
        return list(map(slice, self.starts, self.upwards(self.starts[1:], max)))

    def footprints(self, width: int) -> Iterator[Footprint]:
        """Each basin's, in order, on a grid so wide."""
        rows = self.cells // width
        cols = self.cells - rows * width
        ends = self.upwards(list(range(1, len(self.starts))), max)
        for number, (span, *limits) in enumerate(zip(self.spans(), *self.bounds(rows), *self.bounds(cols))):
            top, bottom, left, right = map(int, limits)
            block = slice(top - 1, bottom + 2), slice(left - 1, right + 2)
            if self.parents[number] < 0:
                # Each cell of a river bears the number of its run, and a basin holds a range of numbers.
                mouth, count, first_row, first_col = number, ends[number] - number, top - 1, left - 1
                kind = np.min_scalar_type(count)
                runs = np.full((bottom - top + 3, right - left + 3), count, dtype=kind)
                places = (rows[span] - first_row) * runs.shape[1] + (cols[span] - first_col)
                sizes = np.diff(self.starts[number : ends[number] + 1])
                runs.reshape(-1)[places] = np.repeat(np.arange(count, dtype=kind), sizes)
                del places
            own = runs[top - 1 - first_row : bottom + 2 - first_row, left - 1 - first_col : right + 2 - first_col]
            mask = own - kind.type(number - mouth) < ends[number] - number  # earlier runs wrap round
            yield Footprint(self.cells[span], self.heights[span], block, mask)


def nests(drainage: Drainage, outlets: np.ndarray, progress: Progress = SILENT) -> Iterator[Nest]:
    """The basins of some sorted, distinct cells."""
    above: dict[int, list[int]] = {}
    for place, below in enumerate(_next_outlets(drainage, outlets, progress).tolist()):
        above.setdefault(below, []).append(place)
    sizes = (drainage.area_km2.take(outlets) * (1e6 / drainage.grid.cell_m**2)).tolist()
    order: list[int] = []
    parents: list[int] = []
    cells = 0.0
    for mouth in above[-1]:
        waiting = [(mouth, -1)]
        while waiting:
            place, parent = waiting.pop()
            waiting += [(each, len(order)) for each in above.get(place, ())]
            order.append(place)
            parents.append(parent)
        cells += sizes[mouth]
        if cells > _NEST_CELLS or mouth == above[-1][-1]:
            check_basin(cells)
            yield _nest(drainage, outlets.take(order), parents, progress)
            order, parents, cells = [], [], 0.0


def _next_outlets(drainage: Drainage, outlets: np.ndarray, progress: Progress) -> np.ndarray:
    """The place of the first other outlet that each one's water reaches, or -1."""
    steps, found = offsets(drainage.grid.cols), np.full(outlets.size, -1)
    drainage.verify_around(outlets)
    largest_km2 = 1.001 * drainage.area_km2.take(outlets).max()
    cells, places = outlets, np.arange(outlets.size)
    while cells.size and outlets.size > 1:
        progress.check()
        drainage.verify_around(cells)
        for _ in range(STEPS_PER_CHECK):
            codes = drainage.directions.take(cells)
            cells = cells + steps.take(codes)
            going = codes < EXIT
            if (met := going & is_among(cells, outlets)).any() or not going.all():
                found[places[met]] = np.searchsorted(outlets, cells[met])
                cells, places = cells[going & ~met], places[going & ~met]
        going = drainage.area_km2.take(cells) <= largest_km2
        cells, places = cells[going], places[going]
    return found


def _nest(drainage: Drainage, outlets: np.ndarray, parents: list[int], progress: Progress) -> Nest:
    grid, count = drainage.grid, outlets.size
    cells, receivers, sides, levels = _walk(drainage, outlets, np.array(parents) >= 0, progress)
    rows = cells // grid.cols
    lengths, lines = step_lengths_m(grid, rows, cells - rows * grid.cols)
    steps = lengths.take(lines * 4 + (sides & 3))
    del rows, lines, sides
    steps[:count] *= np.array(parents) >= 0
    progress.check()
    heights = drainage.heights.take(cells)
    distances, water = steps.copy(), heights.copy()
    distances[:count] = 0
    runs = np.zeros(cells.size, dtype=np.min_scalar_type(count))
    runs[:count] = np.arange(count)
    for level in map(slice, levels[1:-1], levels[2:]):
        progress.check()
        below = receivers[level]
        distances[level] += distances.take(below)
        np.maximum(heights[level], water.take(below), out=water[level])
        if count > 1:
            runs[level] = runs.take(below)
    starts = [0, cells.size]
    if count > 1:
        order = np.argsort(runs, kind="stable")
        starts = [*np.flatnonzero(order < count).tolist(), cells.size]
        moved = np.empty_like(order)
        moved[order] = np.arange(order.size)
        receivers = moved.take(receivers.take(order))
        progress.check()
        cells, heights, steps, distances, water = (
            each.take(order) for each in (cells, heights, steps, distances, water)
        )
        del order, moved
    progress.check()
    rows = cells // grid.cols
    areas = grid.areas_at(rows, cells - rows * grid.cols)
    return Nest(cells, receivers, heights, areas, steps, distances, water, starts, parents)


def _walk(
    drainage: Drainage, outlets: np.ndarray, is_nested: np.ndarray, progress: Progress
) -> tuple[np.ndarray, np.ndarray, np.ndarray, list[int]]:
    """Go upstream from all the outlets together, as far as the next ones.

    Return the cells, the places of their receivers, their directions, and where each number of steps begins.
    """
    steps, codes = offsets(drainage.grid.cols)[:8], drainage.directions.reshape(-1)
    order = np.flatnonzero(is_nested)[np.argsort(outlets[is_nested])]
    nested = outlets[order]
    sieve = np.zeros(_SIEVE + 1 if nested.size else 0, dtype=bool)
    sieve[nested & _SIEVE] = True
    # Each cell is found as 8 × its receiver's place + the side on which it lies.
    found, levels, starts = [8 * np.arange(outlets.size) + (codes.take(outlets) & 3)], [outlets], [0]
    while levels[-1].size:
        frontier = levels[-1]
        if len(levels) % STEPS_PER_CHECK == 1 or frontier.size > _NEST_CELLS:
            progress.check()
            drainage.verify_around(frontier)
        around = frontier[:, None] + steps
        donors = (codes.take(around) == _TOWARDS_CENTRE).ravel().nonzero()[0]
        cells = around.take(donors)
        donors += 8 * starts[-1]
        if nested.size and (met := sieve.take(cells & _SIEVE).nonzero()[0]).size:
            met = met[is_among(cells[met], nested)]
            found[0][order[np.searchsorted(nested, cells[met])]] = donors[met]
            cells, donors = np.delete(cells, met), np.delete(donors, met)
        starts.append(starts[-1] + frontier.size)
        levels.append(cells)
        found.append(donors)
    links = np.concatenate(found)
    return np.concatenate(levels), links >> 3, links.astype(np.uint8), starts
