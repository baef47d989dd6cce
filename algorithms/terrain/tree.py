"""Which outlets lie above which. Large rivers get outlets of their own, so that they can be walked piece by piece."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..core.progress import Progress
from .cells import EXIT, distinct, is_among, offsets
from .drainage import STEPS_PER_CHECK, Drainage

PIECE_CELLS = 400_000  # about so many are in memory at once


class Tree(NamedTuple):
    """Outlets of whole rivers, each followed by those above it. An outlet's run is the cells that reach it first."""

    outlets: list[int]
    parents: list[int]  # the number of the next outlet down; -1 at a mouth
    is_wanted: list[bool]  # or only a cut
    sizes: list[float]  # about how many cells each basin has
    highest: list[float]  # ground on the way from each to its mouth

    @classmethod
    def of_one(cls, outlet: int) -> Tree:
        """With no cut."""
        return cls([outlet], [-1], [True], [0.0], [-math.inf])


def trees(drainage: Drainage, wanted: np.ndarray, progress: Progress) -> Iterator[Tree]:
    """Those of some sorted, distinct cells. Small rivers come several to a tree."""
    per_km2 = 1e6 / drainage.grid.cell_m**2
    drainage.verify_around(wanted)
    outlets = distinct(np.r_[wanted, _cuts(drainage, wanted, PIECE_CELLS / per_km2, progress)])
    below, sills = _next_outlets(drainage, outlets, progress)
    above: dict[int, list[int]] = {}
    for place, parent in enumerate(below):
        above.setdefault(parent, []).append(place)
    cells, is_wanted = outlets.tolist(), is_among(outlets, wanted).tolist()
    sizes = (drainage.area_km2.take(outlets) * per_km2).tolist()
    rows: list[tuple[int, int, bool, float, float]] = []
    total = 0.0
    for mouth in above[-1]:
        waiting = [(mouth, -1)]
        while waiting:
            place, parent = waiting.pop()
            waiting += [(each, len(rows)) for each in above.get(place, ())]
            highest = -math.inf if parent < 0 else max(rows[parent][-1], sills[place])
            rows.append((cells[place], parent, is_wanted[place], sizes[place], highest))
        total += sizes[mouth]
        if total > PIECE_CELLS or mouth == above[-1][-1]:
            yield Tree._make(map(list, zip(*rows)))
            rows, total = [], 0.0


def _cuts(drainage: Drainage, wanted: np.ndarray, piece_km2: float, progress: Progress) -> np.ndarray:
    """The cells above some whose receivers drain more whole pieces than they do, themselves draining one at least."""
    areas, codes = drainage.area_km2.reshape(-1).data, drainage.directions.reshape(-1).data
    width, cuts = drainage.grid.cols, []
    sides = [(step, code ^ 4) for code, step in enumerate(offsets(width)[:8].tolist())]
    waiting = wanted[drainage.area_km2.take(wanted) >= 2 * piece_km2].tolist()
    starts, steps = set(waiting), 0
    while waiting:  # along the great rivers alone
        cell = waiting.pop()
        if (steps := steps + 1) % 4096 == 0:
            progress.check()
        drainage.verify(cell // width - 1, cell // width + 1)
        for step, towards in sides:
            donor = cell + step
            if codes[donor] == towards and areas[donor] >= piece_km2 and donor not in starts:
                waiting.append(donor)
                if areas[donor] // piece_km2 < areas[cell] // piece_km2:
                    cuts.append(donor)
    return np.array(cuts, dtype=np.intp)


def _next_outlets(drainage: Drainage, outlets: np.ndarray, progress: Progress) -> tuple[list[int], list[float]]:
    """The place of the first other outlet that each one's water reaches, or -1; and the highest ground on the way."""
    steps, found, sills = offsets(drainage.grid.cols), np.full(outlets.size, -1), np.full(outlets.size, -np.inf)
    largest_km2 = 1.001 * drainage.area_km2.take(outlets).max()
    cells, places = outlets, np.arange(outlets.size)
    while cells.size and outlets.size > 1:
        progress.check()
        drainage.verify_around(cells)
        ways = np.empty((STEPS_PER_CHECK, cells.size), dtype=np.intp)
        for way in ways:
            cells = np.add(cells, steps.take(drainage.directions.take(cells)), out=way)
        met = is_among(ways, outlets) & (ways != outlets[places])
        has_met, first, lanes = met.any(axis=0), met.argmax(axis=0), np.arange(cells.size)
        tops = np.maximum.accumulate(drainage.heights.take(ways))[np.where(has_met, first, -1), lanes]
        sills[places] = np.maximum(sills[places], tops)
        found[places[has_met]] = outlets.searchsorted(ways[first, lanes][has_met])
        going = ~has_met & (drainage.directions.take(cells) < EXIT) & (drainage.area_km2.take(cells) <= largest_km2)
        cells, places = cells[going], places[going]
    return found.tolist(), sills.tolist()
