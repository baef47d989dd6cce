"""What the cells of each basin of a tree add up to. A basin is its own run of cells, and the basins just above it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..terrain.drainage import Drainage
from ..terrain.pieces import Piece
from ..terrain.tree import Tree
from . import relief
from .fills import Fill, Ponds, fill_of
from .stream_order import HEAD_KM2, strahler_orders


class Sums(NamedTuple):
    """Of a basin."""

    cells: int
    area_m2: float
    volume_m3: float
    gradients: float
    streams_m: float  # of those that drain `HEAD_KM2`
    order: int
    source: int  # the farthest cell; of equal ones, the first in the grid
    curve: np.ndarray
    fill: Fill


class _Handed(NamedTuple):
    """What the next basin down needs too."""

    totals: list[float]  # the first five `Sums`, with the outlet's own step
    farthest_m: float  # from the outlet's receiver
    slices: relief.Slices
    ponds: Ponds


class Survey:
    """Give it each piece of a tree, those upstream first. `sums` then has every outlet's number."""

    def __init__(self, drainage: Drainage, tree: Tree) -> None:
        self._drainage, self._tree = drainage, tree
        self._handed: dict[int, _Handed] = {}
        self.sums: dict[int, Sums] = {}

    def add(self, piece: Piece) -> None:
        """Finish the basins of a piece's outlets."""
        drainage, outlets, sizes = self._drainage, piece.starts[:-1], np.diff(piece.starts)
        is_stream = drainage.area_km2.take(piece.cells) >= HEAD_KM2
        streams_m = piece.steps_m * is_stream
        summed = piece.areas_m2, piece.heights * piece.areas_m2, relief.gradients(drainage, piece), streams_m
        totals = np.column_stack([sizes, *(np.add.reduceat(each, outlets, dtype=float) for each in summed)]).tolist()
        farthest_m = np.maximum.reduceat(piece.distances_m, outlets)
        farthest = np.flatnonzero(piece.distances_m == farthest_m.repeat(sizes))
        sources = np.minimum.reduceat(piece.cells[farthest], farthest.searchsorted(outlets)).tolist()
        streams = np.flatnonzero(is_stream)
        below, stream_starts = streams.searchsorted(piece.receivers.take(streams)), streams.searchsorted(piece.starts)
        highest = self._tree.highest[piece.first : piece.first + sizes.size]
        low = np.flatnonzero(
            np.maximum(piece.water_levels, np.array(highest, np.float32).repeat(sizes)) > piece.heights
        )
        ponds = np.array([each.take(low) for each in (piece.water_levels, piece.heights, piece.areas_m2)])
        pond_starts = low.searchsorted(piece.starts).tolist()

        for run in range(sizes.size - 1, -1, -1):
            own, first = slice(*piece.starts[run : run + 2]), stream_starts[run]
            above = [(self.sums[number], self._handed.pop(number), place) for number, place in piece.joins[run]]
            total, longest = totals[run], (-float(farthest_m[run]), sources[run])
            links, orders = (below[first : stream_starts[run + 1]] - first).tolist(), []
            for sums, handed, place in above:
                total = [one + other for one, other in zip(total, handed.totals)]
                longest = min(longest, (-handed.farthest_m - float(piece.distances_m[place]), sums.source))
                if sums.order:
                    links.append(int(streams.searchsorted(place) - first))
                    orders.append(sums.order)
            order = strahler_orders(links, orders)[0] if links else 0
            slices = relief.slices_of(piece.heights[own], piece.areas_m2[own], [each.slices for _, each, _ in above])
            sills = [(handed.ponds, float(piece.water_levels[place])) for _, handed, place in above]
            fill, left = fill_of(
                ponds[:, slice(*pond_starts[run : run + 2])], sills, highest[run], drainage.grid.cell_m
            )
            cells, area_m2, volume_m3, gradients, length_m = total
            length_m -= float(streams_m[own.start])
            found = Sums(int(cells), area_m2, volume_m3, gradients, length_m, order, longest[1], slices.curve(), fill)
            self.sums[piece.first + run] = found
            if self._tree.parents[piece.first + run] >= 0:
                reach_m = float(piece.steps_m[own.start]) - longest[0]
                self._handed[piece.first + run] = _Handed(total, reach_m, slices, left)
