"""What the maps of the notes share: relief, scale and north. The axes are in (column, row)."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ...core.text import number
from ...terrain.cells import Block
from ...terrain.dem import read_heights
from ...terrain.drainage import Drainage
from ...terrain.grid import Grid
from ...terrain.terrain import Terrain
from ...terrain.window_grid import in_whole
from ..pages.blocks import Picture

ASPECT = 0.68
_MOST_PIXELS = 1100
_MOST_READ_CELLS = 30_000_000
_BEYOND_DEM, _NO_LAND = "#efefef", (0.89, 0.93, 0.96)
NAVY, BLUE, RED = "#0b2f5b", "#2f80c9", "#d1495b"


def map_of(title: str, terrain: Terrain, shown: np.ndarray, draw: Callable[[Any, Drainage, Block], None]) -> Picture:
    """A picture that holds what the DEM has of the `shown` (column, row) points. `draw` adds to the relief."""
    grid = terrain.dem.grid
    size = np.array([grid.rows, grid.cols])
    points = shown[:, ::-1].clip(1, size - 1)
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    right, down = (step[0] for step in grid.steps_m(*centre))
    cell_m = np.linalg.norm([down, right], axis=1)
    proportions = np.array([ASPECT, 1])
    half = 0.58 * (np.maximum(np.ptp(points, axis=0), 12) * cell_m / proportions).max() * proportions / cell_m
    low, high = centre - half, centre + half
    first, last = low.clip(1, size - 1).astype(int).tolist(), (high + 1).clip(1, size - 1).astype(int).tolist()
    block = slice(first[0], last[0]), slice(first[1], last[1])
    # Rows that run the other way, as in a south-up DEM, would give a mirror image.
    way = -1 if np.cross(right, down) @ grid.ground(*centre)[0] > 0 else 1

    def whole(axes: Any, drainage: Drainage) -> None:
        if axes.artists:  # a second try, after a damaged cache
            axes.clear()
        axes.set_facecolor(_BEYOND_DEM)
        _relief(axes, *_heights(terrain, drainage, block, low, high), cell_m * (way, 1))
        draw(axes, drainage, block)
        axes.set(xlim=(low[1], high[1]), ylim=(high[0], low[0])[::way], xticks=[], yticks=[])
        _scale_bar(axes, 2 * half[1] * cell_m[1])
        _north_arrow(axes, grid, centre, right / cell_m[1], way * down / cell_m[0])

    return Picture(title, lambda axes: terrain.use(lambda drainage: whole(axes, drainage)), ASPECT)


def draw_legend(axes: Any) -> None:
    """Of all that has a label so far."""
    axes.legend(fontsize=7.5, loc="lower right", framealpha=0.9, edgecolor="none")


def _heights(
    terrain: Terrain, drainage: Drainage, block: Block, low: np.ndarray, high: np.ndarray
) -> tuple[np.ndarray, Block]:
    """The heights between two (row, column), and their block. A window on a large DEM may hold only some of them."""
    drainage.verify(block[0].start, block[0].stop)
    routed = drainage.heights[block]
    whole, *origin = in_whole(drainage.grid)
    first, last = ((each + origin).clip(1, (whole.rows - 1, whole.cols - 1)).astype(int) for each in (low, high + 1))
    if not routed.size < np.prod(last - first) <= _MOST_READ_CELLS:
        return routed, block
    dem = terrain.whole.dem
    z = read_heights(dem.part(*first.tolist(), *(last - first).tolist()))[1:-1, 1:-1]
    z[z == 0 if dem.sea_m is None else z <= dem.sea_m] = np.inf
    (top, left), (bottom, right) = (first - origin).tolist(), (last - origin).tolist()
    z[block[0].start - top : block[0].stop - top, block[1].start - left : block[1].stop - left] = routed
    return z, (slice(top, bottom), slice(left, right))


def _relief(axes: Any, heights: np.ndarray, block: Block, cell_m: np.ndarray) -> None:
    from ..pages.backdrop import Backdrop

    rows, cols = block
    step = (cols.stop - cols.start) // _MOST_PIXELS + 1
    z = np.array(heights[::step, ::step], dtype=float)
    land = np.isfinite(z)
    if min(z.shape) < 2 or not land.any():
        return
    z[~land] = z[land].min()
    south, east = np.gradient(z, *(cell_m * step))
    towards_light = (south + east) / math.sqrt(2)  # the light comes from the north-west
    shade = 0.86 + 0.17 * np.tanh(towards_light / (2 * max(float(towards_light[land].std()), 1e-6)))
    level = (z - z.min()) / max(float(np.ptp(z)), 1e-6)
    tints = ((0.80, 0.90, 0.76), (0.97, 0.95, 0.82), (0.87, 0.77, 0.66))
    colours = np.dstack([np.interp(level, (0, 0.45, 1), channel) * shade for channel in zip(*tints)])
    colours[~land] = _NO_LAND
    extent = cols.start, cols.start + z.shape[1] * step, rows.start + z.shape[0] * step, rows.start
    axes.add_artist(Backdrop(colours, extent))


def _scale_bar(axes: Any, width_m: float) -> None:
    power = 10 ** math.floor(math.log10(width_m / 4))
    length = max(size * power for size in (1, 2, 5) if size * power <= width_m / 4)
    ends = (0.04, 0.04 + length / width_m)
    for colour, width in (("white", 5), ("black", 2.5)):
        axes.plot(ends, (0.05, 0.05), color=colour, linewidth=width, transform=axes.transAxes, solid_capstyle="butt")
    label = f"{number(length / 1000)} km" if length >= 1000 else f"{number(length)} m"
    axes.text(sum(ends) / 2, 0.07, label, transform=axes.transAxes, ha="center", fontsize=8, fontweight="bold")


def _north_arrow(axes: Any, grid: Grid, centre: np.ndarray, right: np.ndarray, down: np.ndarray) -> None:
    up = grid.ground(*centre)[0]
    north = np.cross(up, np.cross([0, 0, 1], up))
    heading = np.array([north @ right * ASPECT, -north @ down]) / max(float(np.linalg.norm(north)), 1e-9)
    middle = np.array([0.95, 0.87])
    arrow = {"facecolor": "black", "edgecolor": "white", "width": 3, "headwidth": 10, "headlength": 11}
    axes.annotate("", middle + 0.055 * heading, middle - 0.055 * heading, xycoords="axes fraction", arrowprops=arrow)
    label = middle + 0.08 * heading
    axes.text(*label, "N", transform=axes.transAxes, ha="center", va="center", fontsize=9, fontweight="bold")
