"""The area that drains through each cell."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..core.progress import Progress
from .cells import OUTSIDE, Block, bands, in_threads, offsets
from .grid import Grid

_SLOPE_STEPS = 7  # at most 15 × 15 cells lie so near, which one byte can count
_TILE_CELLS = 1 << 19
_ROWS = 64
_SMALLEST_FRONTIER = 400  # below this, a round costs more in calls than in cells


class _Rivers(NamedTuple):
    """The cells of a band that are still to be summed, and what the other bands must know of them."""

    cells: np.ndarray  # sorted, counted from the band's first
    below: np.ndarray  # places in `cells`; a cell whose water leaves the band or the land has its own
    edge: np.ndarray  # the places of those in the first and last rows
    edge_ends: np.ndarray  # for each, the place in `edge` from which its water leaves for another band; else -1
    edge_km2: np.ndarray  # what the band itself sends through each of those


def accumulate(directions: np.ndarray, grid: Grid, progress: Progress, out: np.ndarray | None = None) -> np.ndarray:
    """Drained ground area in km², the cell's own included; 0 outside the land. `out` must hold zeros.

    Each band of rows sums its slopes and its brooks. What crosses the bands' edges is summed on those edges alone
    (after Barnes, 2017), and then carried down each band's rivers.
    """
    area = np.zeros(directions.shape, dtype=np.float32) if out is None else out
    width, rows = directions.shape[1], bands(directions.shape)

    def alone(own: slice) -> _Rivers:
        streams = _sum_slopes(directions, grid, own, area)
        progress.check()
        return _sum_brooks(directions[own], area[own].reshape(-1), streams)

    rivers = in_threads(alone, rows, progress.part(0, 0.85))
    first = np.cumsum([0] + [each.edge.size for each in rivers])
    edge = np.concatenate(
        [each.cells[each.edge].astype(np.intp) + own.start * width for each, own in zip(rivers, rows)]
    )
    ends = np.concatenate([np.where(each.edge_ends < 0, -1, each.edge_ends + n) for each, n in zip(rivers, first)])
    leaving = np.flatnonzero(ends == np.arange(ends.size))
    entries = np.searchsorted(edge, edge[leaving] + offsets(width).take(directions.take(edge[leaving])))
    below = np.where(ends[entries] < 0, np.arange(leaving.size), np.searchsorted(leaving, ends[entries]))
    sent = _sum_down(np.concatenate([each.edge_km2 for each in rivers])[leaving], below, progress)
    inflow = np.bincount(entries, sent, edge.size)

    def with_inflow(place: int) -> None:
        own, values = rivers[place], area[rows[place]].reshape(-1)
        sums = values.take(own.cells).astype(float)
        sums[own.edge] += inflow[first[place] : first[place + 1]]
        values[own.cells] = _sum_down(sums, own.below, progress)

    in_threads(with_inflow, range(len(rows)), progress.part(0.9, 1))
    return area


def _sum_slopes(directions: np.ndarray, grid: Grid, rows: slice, area: np.ndarray) -> np.ndarray:
    """Finish the cells near the divides, give the others the area of such cells beside them, and return the others.

    The cells above one are counted as having its own size: they are at most seven steps away.
    """
    width, halo = directions.shape[1], _SLOPE_STEPS + 2
    streams = np.zeros((rows.stop - rows.start, width), dtype=bool)
    count = -(-streams.size // _TILE_CELLS)
    for place in range(count):
        cols = slice(width * place // count, width * (place + 1) // count)
        cells, is_stream = _count_slopes(_padded(directions, (rows, cols), halo))
        inner = slice(halo, -halo), slice(halo, -halo)
        streams[:, cols] = is_stream[inner]
        for first in range(0, len(streams), _ROWS):
            own = slice(rows.start + first, min(rows.start + first + _ROWS, rows.stop))
            sizes_km2 = grid.cell_areas_m2(own, cols).astype(np.float32) * np.float32(1e-6)
            np.multiply(cells[inner][first : first + _ROWS], sizes_km2, out=area[own, cols])
    return np.flatnonzero(streams)


def _padded(directions: np.ndarray, block: Block, halo: int) -> np.ndarray:
    """A copy of a block with so many cells all round."""
    result = np.full([axis.stop - axis.start + 2 * halo for axis in block], OUTSIDE, dtype=np.uint8)
    part = directions[tuple(slice(max(axis.start - halo, 0), axis.stop + halo) for axis in block)]
    top, left = (max(halo - axis.start, 0) for axis in block)
    result[top : top + part.shape[0], left : left + part.shape[1]] = part
    return result


def _count_slopes(directions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each cell with the slopes that end in it, counted; and whether it is a stream, far from its farthest source."""
    codes, width = directions.reshape(-1), directions.shape[1]
    inner = slice(width + 1, codes.size - width - 1)
    around = [slice(inner.start + step, inner.stop + step) for step in offsets(width)[:8].tolist()]
    donors = [np.negative((codes[side] == code ^ 4).view(np.uint8)) for code, side in enumerate(around)]
    part = np.empty_like(donors[0])

    def received(values: np.ndarray) -> np.ndarray:
        result = np.zeros_like(values)
        total = result[inner]
        for side, mask in zip(around, donors):
            total += np.bitwise_and(values[side], mask, out=part)
        return result

    land = (codes != OUTSIDE).view(np.uint8)
    ring, above = land, np.zeros_like(land)
    for _ in range(_SLOPE_STEPS):
        above += ring
        ring = received(ring)
    above *= (ring == 0).view(np.uint8)
    return (received(above) + land).reshape(directions.shape), (ring > 0).reshape(directions.shape)


def _sum_brooks(directions: np.ndarray, area: np.ndarray, streams: np.ndarray) -> _Rivers:
    """Finish those of a band's `streams` that are short, and owe nothing to another band."""
    width, own = directions.shape[1], np.arange(streams.size)
    total = area.take(streams).astype(float)
    place = area.view(np.int32)  # these cells' areas are in `total`: their room holds their place in it
    place[streams] = own
    codes = directions.take(streams)
    targets = streams + offsets(width).take(codes)
    below = place.take(targets, mode="clip").astype(np.intp)
    on_edge = (streams < width) | (streams >= area.size - width)
    leaves = (targets < 0) | (targets >= area.size)
    below[leaves] = own[leaves]
    donors = np.bincount(below, minlength=streams.size).astype(np.uint8)  # the last of a river is its own donor
    donors += on_edge  # and this one never comes
    rest = _peel(below, total, donors)
    area[streams] = total

    own[rest] = np.arange(rest.size)
    below = ends = own.take(below.take(rest))
    while not np.array_equal(ends, further := ends.take(ends)):
        ends = further
    edge = np.flatnonzero(on_edge.take(rest))
    edge_ends = np.where(leaves[rest[ends[edge]]], np.searchsorted(edge, ends[edge]), -1)
    sent = np.bincount(ends, total.take(rest), rest.size)[edge]
    return _Rivers(streams.take(rest).astype(np.int32), below.astype(np.int32), edge, edge_ends, sent)


def _peel(receivers: np.ndarray, area: np.ndarray, donors: np.ndarray) -> np.ndarray:
    """Send down, round by round, the area of cells whose donors have all sent. Return those that have not sent."""
    frontier = np.flatnonzero(donors == 0)
    waiting = np.ones(area.size, dtype=bool)
    turn = np.empty(area.size, dtype=np.intp)
    while frontier.size >= _SMALLEST_FRONTIER:
        below = receivers.take(frontier)
        # One sender per receiver and per round; the others try again.
        turn[below] = frontier
        has_turn = turn.take(below) == frontier
        senders, below = frontier[has_turn], below[has_turn]
        area[below] = area.take(below) + area.take(senders)
        left = donors.take(below) - 1
        donors[below] = left
        waiting[senders] = False
        frontier = np.concatenate([frontier[~has_turn], below[left == 0]])
    return np.flatnonzero(waiting)


def _sum_down(values: np.ndarray, below: np.ndarray, progress: Progress) -> np.ndarray:
    """Add to each node of a forest those above it, by pointer doubling. A root is its own `below`."""
    size = values.size
    below = np.append(np.where(below == np.arange(size), size, below), size).astype(np.intp)
    sums = np.append(values, 0.0)
    while below.min() < size:
        progress.check()
        sums += np.bincount(below, sums, size + 1)
        sums[size] = 0
        below = below.take(below)
    return sums[:size]
