"""Which meetings of a road and a stream are one crossing. The rules are ours; see docs/crossings.md."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph
from scipy.spatial import cKDTree

from ...core.progress import Progress
from ...terrain.drainage import Drainage
from .meetings import Meeting, Pieces, centres


class Cluster(NamedTuple):
    """The meetings of one crossing."""

    lowest: Meeting
    meets: int
    length_m: float  # from the lowest to the farthest
    downstream: int | None  # the next cluster's place in the list


def default_merge_m(cell_m: float) -> float:
    """Three cells, and 30 m at least."""
    return max(3 * cell_m, 30.0)


def merge_meetings(
    drainage: Drainage,
    pieces: Pieces,
    meetings: Sequence[Meeting],
    names: Sequence[str | None],
    merge_m: float,
    progress: Progress,
) -> list[Cluster]:
    """`names` are those of each meeting's road: roads of different names never share a crossing."""
    if not meetings:
        return []
    grid = drainage.grid
    scale = np.linalg.norm(np.vstack(grid.steps_m(grid.rows / 2, grid.cols / 2))[::-1], axis=1)
    points = np.array([meeting.point for meeting in meetings]) * scale
    runs = [int(pieces.runs[meeting.piece]) for meeting in meetings]
    in_cell: dict[int, list[int]] = {}
    for place in sorted(range(len(meetings)), key=lambda place: (round(meetings[place].share, 4), -place)):
        in_cell.setdefault(meetings[place].cell, []).append(place)

    def follow_each_other(upper: int, lower: int, stream: np.ndarray) -> bool:
        first, last = sorted((meetings[upper].piece, meetings[lower].piece))
        ends = points[[upper, lower]]
        road, water = np.vstack([ends, pieces.ends[first:last] * scale]), np.vstack([ends, stream * scale])
        return all(cKDTree(a).query(b)[0].max() <= merge_m for a, b in ((road, water), (water, road)))

    links: list[tuple[int, int]] = []
    below: dict[int, int] = {}  # the next meeting downstream
    height: dict[int, tuple[int, int]] = {}  # rises upstream
    for done, (cell, own) in enumerate(in_cell.items()):
        progress.at(done / len(in_cell))
        course = drainage.downstream(cell)
        areas = drainage.area_km2.take(course)
        # A stream that more than doubles has joined a larger one, which is another river.
        same_river = int(np.argmax(np.r_[areas[1:] > 2 * areas[:-1], True]))
        later = [(step, place) for step, each in enumerate(course) if each in in_cell for place in in_cell[each]]
        for rank, upper in enumerate(own):
            height[upper] = len(course), -rank
            if later[rank + 1 :]:
                below[upper] = later[rank + 1][1]
            tried = False
            for step, lower in later[rank + 1 :]:
                if names[lower] != names[upper] or not merge_m:
                    continue
                apart_m = math.dist(points[upper], points[lower])
                if step > same_river:
                    if apart_m <= min(grid.cell_m, merge_m):  # the DEM cannot tell on which side they join
                        links.append((upper, lower))
                elif runs[lower] != runs[upper]:  # two carriageways, or the branches of a fork
                    if apart_m <= merge_m / 2:
                        links.append((upper, lower))
                elif not tried:
                    tried = True
                    if follow_each_other(upper, lower, centres(np.array(course[1 : step + 1], dtype=np.intp), grid)):
                        links.append((upper, lower))

    pairs = np.array(links, dtype=np.intp).reshape(-1, 2).T
    graph = sparse.coo_matrix((np.ones(len(links)), tuple(pairs)), shape=(len(meetings),) * 2)
    count, labels = csgraph.connected_components(graph, directed=False)
    members: list[list[int]] = [[] for _ in range(count)]
    for place, label in enumerate(labels.tolist()):
        members[label].append(place)
    kept = {min(group, key=height.__getitem__): label for label, group in enumerate(members)}
    clusters = []
    for lowest, label in kept.items():
        following = below.get(lowest)
        while following is not None and following not in kept:
            following = below.get(following)
        length_m = float(np.linalg.norm(points[members[label]] - points[lowest], axis=1).max())
        downstream = None if following is None else kept[following]
        clusters.append(Cluster(meetings[lowest], len(members[label]), length_m, downstream))
    return clusters
