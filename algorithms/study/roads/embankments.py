"""Cut culverts through the embankments of a DEM. The rules are ours; see docs/crossings.md."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ...core.flags import Flag
from ...core.progress import SILENT, Progress
from ...core.text import tr
from ...core.values import within
from ...terrain.burn import river_cells
from ...terrain.dem import Dem, read_heights
from ...terrain.drainage import Drainage
from ...terrain.grid import Grid
from ...terrain.terrain import Terrain
from . import flags
from .features import some_of
from .meetings import cells_under, centres

_HEADINGS = np.radians(np.arange(0, 180, 7.5))
_SECTOR = np.radians(np.arange(-45, 46, 7.5))
_MOST_SAMPLES = 200  # on each side of a point
_TOE_SLOPE = 0.1  # the foot of an embankment is where the ground falls less than this
_CREST_SLOPE = 0.05  # a farther crest must be higher by this much
_LEAST_BANK_M = 0.1


class CutTerrain(Terrain):
    """A terrain whose `cuts`, arrays of (x, y), are burnt in like rivers and lowered to a straight invert."""

    def __init__(self, terrain: Terrain, cuts: Sequence[np.ndarray], raised: tuple[Flag, ...] = ()) -> None:
        super().__init__(terrain.dem, [*terrain.rivers, *cuts], terrain.burn_m)
        self.cuts: list[np.ndarray] = [*getattr(terrain, "cuts", ()), *cuts]
        self.flags: tuple[Flag, ...] = (*culvert_flags(terrain), *raised)
        if self.cuts:  # a change to this file outdates the cached inverts
            made_from = f"{self.key} {len(self.cuts)}".encode() + Path(__file__).read_bytes()
            self.key = hashlib.blake2b(made_from, digest_size=20).hexdigest()

    def route(self, progress: Progress) -> Drainage:
        """Left at the road's height, an outlet would give its basin too gentle a slope, and a pond."""
        drainage = super().route(progress)
        grid, heights = drainage.grid, drainage.heights
        for cut in self.cuts:
            cells = river_cells([cut], grid, progress)
            cells = cells[heights.take(cells) < np.inf]
            ends = cells_under(np.column_stack(grid.to_cells(*cut[[0, -1]].T)), grid)
            if ends[0] != ends[1] and np.isfinite(levels := heights.take(ends)).all():
                distances = np.linalg.norm(centres(cells, grid)[:, None] - centres(ends, grid), axis=2)
                invert = distances[:, ::-1] @ levels / distances.sum(axis=1)
                heights.put(cells, np.minimum(heights.take(cells), invert))
        return drainage


def culvert_flags(terrain: Terrain) -> tuple[Flag, ...]:
    """What was raised while culverts were cut in a terrain."""
    return terrain.flags if isinstance(terrain, CutTerrain) else ()


def cut_culverts(
    terrain: Terrain,
    culverts: Sequence[Sequence[np.ndarray]],
    reach_m: float | None = None,
    progress: Progress = SILENT,
) -> CutTerrain:
    """Each culvert is some arrays of (x, y) in the DEM's CRS: lines, or single points.

    The cut of a point goes at most `reach_m` from the crest: by default 40 m, and three cells at least.
    """
    grid = terrain.dem.grid
    if reach_m is None:
        reach_m = max(40.0, 3 * grid.cell_m)
    within(reach_m, grid.cell_m, max(1000, 10 * grid.cell_m), tr("The reach of a culvert (m)"))
    cuts, unused = [], []
    for number, shapes in enumerate(culverts, 1):
        found = []
        for shape in shapes:
            if not np.isfinite(shape).all():
                continue
            if len(shape) > 1 and river_cells([shape], grid, progress).size:
                found.append(shape)
            elif len(shape) == 1 and grid.holds(*shape[0]):
                around = _around(terrain.dem, shape[0], reach_m)
                if (cut := cut_across(read_heights(around, progress), around.grid, shape[0], reach_m)) is not None:
                    found.append(cut)
        cuts += found
        if not found:
            unused.append(str(number))
    return CutTerrain(terrain, cuts, (flags.CULVERT_UNUSED(names=some_of(unused)),) if unused else ())


def _around(dem: Dem, point: np.ndarray, reach_m: float) -> Dem:
    """All that the cut of a point can reach: a survey may be far too large to read."""
    centre = np.array(dem.grid.to_cells(*point))
    reach = int(2 * reach_m / np.linalg.norm(dem.grid.steps_m(*centre), axis=2).min()) + 2
    first = np.maximum(centre.astype(int) - reach, 1)
    last = np.minimum(centre.astype(int) + reach + 1, (dem.grid.rows - 1, dem.grid.cols - 1))
    return dem.part(*first.tolist(), *(last - first).tolist())


def cut_across(heights: np.ndarray, grid: Grid, point: np.ndarray, reach_m: float) -> np.ndarray | None:
    """The (x, y) of one foot, the crest and the other foot of the embankment at a point; None if there is none."""
    centre = np.array(grid.to_cells(*point))
    cell_m = np.linalg.norm(np.vstack(grid.steps_m(*centre))[::-1], axis=1)
    count = min(math.ceil(2 * reach_m / cell_m.min()), _MOST_SAMPLES)

    def sample(origin: np.ndarray, headings: np.ndarray, distances_m: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        steps = np.column_stack([np.sin(headings), np.cos(headings)]) / cell_m
        cells = cells_under((origin + steps[:, None] * distances_m[:, None]).reshape(-1, 2), grid)
        return cells.reshape(headings.size, -1), heights.take(cells).reshape(headings.size, -1).astype(float)

    # The crest is the point of any profile that stands highest above the ground on both sides.
    along = np.linspace(-reach_m, reach_m, 2 * count + 1)
    cells, z = sample(centre, _HEADINGS, along)
    toe = _TOE_SLOPE * along
    before = np.minimum.accumulate(z - toe, axis=1) + toe
    after = np.minimum.accumulate((z + toe)[:, ::-1], axis=1)[:, ::-1] - toe
    near = np.isfinite(z) & (np.abs(along) <= reach_m / 2)
    standing = np.where(near, z, -np.inf) - np.maximum(before, after) - _CREST_SLOPE * np.abs(along)
    heading, place = np.unravel_index(np.argmax(standing), standing.shape)
    if not standing[heading, place] > 0:
        return None
    crest = centres(cells[heading, [place]], grid)[0]
    feet = []
    for side in (0, np.pi):
        around, ground = sample(crest, _HEADINGS[heading] + side + _SECTOR, along[count:])
        feet.append(around.take(np.argmin(ground + toe[count:])))
    if z[heading, place] - heights.take(feet).max() < _LEAST_BANK_M:
        return None
    return np.column_stack(grid.to_map(*centres(np.array([feet[0], cells[heading, place], feet[1]]), grid).T))
