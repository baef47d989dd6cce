"""The map of a basin over shaded relief."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ...basin.basin import Basin
from ...core.text import tr
from ...terrain.cells import Block
from ...terrain.drainage import Drainage
from ...terrain.streams import reaches, stream_cells
from ..pages.blocks import Picture
from .cartography import BLUE, NAVY, RED, draw_legend, map_of

_ORANGE = "#ff8c00"


def basin_map(basin: Basin) -> Picture:
    """With its streams, its longest path, where it is truncated, a scale bar and true north."""
    title = tr("The basin, its outlet and its longest flow path, over the DEM's relief")
    grid = basin.terrain.dem.grid
    rings = [np.array(grid.to_cells(*np.asarray(part.exterior.coords).T)) for part in basin.geometry.geoms]
    cuts = [np.array(grid.to_cells(*np.asarray(line.coords).T)) for line in getattr(basin.truncated_at, "geoms", ())]

    def draw(axes: Any, drainage: Drainage, block: Block) -> None:
        _streams(axes, drainage, block, basin.snap.area_km2)
        for place, (rows, cols) in enumerate(rings):
            axes.fill(cols, rows, facecolor=(0.08, 0.4, 0.65, 0.1), linewidth=0)
            axes.plot(cols, rows, color=RED, linewidth=1.5, label=None if place else tr("Basin"))
        for place, (rows, cols) in enumerate(cuts):
            label = None if place else tr("The basin may go on here")
            axes.plot(cols, rows, color=_ORANGE, linewidth=5, solid_capstyle="round", label=label)
        rows, cols = np.add(np.divmod(basin.descriptors.path_cells, grid.cols), 0.5)
        axes.plot(cols, rows, color=NAVY, linewidth=1.7, label=tr("Longest flow path"))
        axes.plot(cols[-1], rows[-1], "o", color=RED, markeredgecolor="white", markersize=8, label=tr("Outlet"))
        draw_legend(axes)

    return map_of(title, basin.terrain, np.hstack([*rings, *cuts])[::-1].T, draw)


def _streams(axes: Any, drainage: Drainage, block: Block, basin_km2: float) -> None:
    from matplotlib.collections import LineCollection

    least = max(basin_km2 / 120, drainage.channel_km2 / 2)
    found = [reach for reach in reaches(drainage, stream_cells(drainage, least, block)) if len(reach.cells) > 1]
    lines = [np.column_stack(np.divmod(reach.cells, drainage.grid.cols)[::-1]) + 0.5 for reach in found]
    widths = [min(0.4 + 0.35 * math.log10(reach.area_km2 / least), 1.5) for reach in found]
    axes.add_collection(LineCollection(lines, colors=BLUE, linewidths=widths))
