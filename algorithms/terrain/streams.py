"""The stream network as lines."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..core.progress import SILENT, Progress
from .cells import EXIT, NO_CELLS, Block, offsets, to_global
from .drainage import Drainage

_STRIP_CELLS = 1 << 24


class Reach(NamedTuple):
    """A stream between two confluences."""

    cells: list[int]  # downstream, up to and including the first cell of the next reach
    area_km2: float  # at its own last cell
    downstream: int | None  # the next reach's place in the list


def stream_cells(
    drainage: Drainage, min_area_km2: float, block: Block | None = None, progress: Progress = SILENT
) -> np.ndarray:
    """The sorted cells that drain at least an area, in a block or in the whole DEM."""
    rows, cols = block or (slice(0, drainage.grid.rows), slice(0, drainage.grid.cols))
    height = max(_STRIP_CELLS // max(cols.stop - cols.start, 1), 1)
    found = [NO_CELLS]
    for first in range(rows.start, rows.stop, height):
        progress.at((first - rows.start) / (rows.stop - rows.start))
        strip = slice(first, min(first + height, rows.stop)), cols
        drainage.verify(first, strip[0].stop)
        found.append(to_global(np.flatnonzero(drainage.area_km2[strip] >= min_area_km2), strip, drainage.grid.cols))
    return np.concatenate(found)


def reaches(drainage: Drainage, cells: np.ndarray, progress: Progress = SILENT) -> list[Reach]:
    """Chain sorted stream cells into reaches."""
    if not cells.size:
        return []
    codes = drainage.directions.take(cells)
    targets = cells + offsets(drainage.grid.cols).take(codes)
    below = np.minimum(np.searchsorted(cells, targets), cells.size - 1)
    below[(codes >= EXIT) | (cells[below] != targets)] = -1
    heads = np.flatnonzero(np.bincount(below[below >= 0], minlength=cells.size) != 1).tolist()
    reach_at = {head: place for place, head in enumerate(heads)}
    following, names, areas = below.data, np.ascontiguousarray(cells).data, drainage.area_km2.reshape(-1).data
    result = []
    for place, index in enumerate(heads):
        if place % 1024 == 0:
            progress.at(place / len(heads))
        path = [names[index]]
        while (index := following[index]) >= 0 and index not in reach_at:
            path.append(names[index])
        area_km2 = float(areas[path[-1]])
        result.append(Reach([*path, names[index]] if index >= 0 else path, area_km2, reach_at.get(index)))
    return result


def cell_centres(drainage: Drainage, cells: np.ndarray | list[int]) -> np.ndarray:
    """The map coordinates of cells, one (x, y) per line."""
    rows, cols = np.divmod(cells, drainage.grid.cols)
    return np.column_stack(drainage.grid.to_map(rows + 0.5, cols + 0.5))
