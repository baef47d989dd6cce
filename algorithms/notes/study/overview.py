"""The maps of a road's crossings and of a river network. The axes are in (column, row)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...basin.zones import rings_of
from ...core.text import number, tr
from ...study.fields import FIELDS
from ...study.network.reaches import Network
from ...study.roads.crossings import Schedule
from ...study.roads.embankments import CutTerrain
from ...study.study import Study
from ...terrain.cells import Block
from ...terrain.drainage import Drainage
from ...terrain.grid import Grid
from ...terrain.streams import reaches, stream_cells
from ..basin.cartography import BLUE, RED, draw_legend, map_of
from ..pages.blocks import Picture
from ..pages.plotting import plain

_MOST_LABELS = 60
_MOST_STREAM_CELLS = 200_000
_FLOW_COLOURS = ("#8fc3e8", "#2f80c9", "#0b2f5b")


def crossings_map(schedule: Schedule) -> Picture:
    """The roads, the streams, and each crossing with its basin."""
    grid, terrain = schedule.terrain.dem.grid, schedule.terrain
    roads = [_placed(line, grid) for road in schedule.roads for line in road.lines if np.isfinite(line).all()]
    studies = [each for each in schedule.outcomes if isinstance(each, Study)]
    points = _placed(np.array([each.point for each in schedule.crossings]).reshape(-1, 2), grid)
    few = len(points) <= _MOST_LABELS
    outlines = [_placed(ring, grid) for each in studies if few for ring in rings_of(each.geometry)]
    cuts = [_placed(cut, grid) for cut in terrain.cuts] if isinstance(terrain, CutTerrain) else []

    def draw(axes: Any, drainage: Drainage, block: Block) -> None:
        cells = stream_cells(drainage, schedule.min_area_km2, block)
        if cells.size > _MOST_STREAM_CELLS:
            areas = drainage.area_km2.take(cells)
            cells = cells[areas >= np.sort(areas)[-_MOST_STREAM_CELLS]]
        streams = [np.column_stack(np.divmod(each.cells, grid.cols)[::-1]) + 0.5 for each in reaches(drainage, cells)]
        for lines, label, colour, width in (
            (outlines, tr("Basins"), RED, 0.6),
            (streams, tr("Streams"), BLUE, 0.8 if few else 0.5),
            (roads, tr("Roads"), "#263238", 1.4 if few else 0.5),
            (cuts, tr("Culverts"), "#e08e0b", 2),
        ):
            if lines:
                _lines(axes, lines, colors=colour, linewidths=width, label=label)
        look = {"markersize": 6 if few else 2.5, "markeredgewidth": 0.8 if few else 0.3, "markeredgecolor": "white"}
        axes.plot(*points.T, "o", color=RED, label=tr("Crossings"), **look)
        for place, (outcome, point) in enumerate(zip(schedule.crossings if few else (), points)):
            backing = {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0.8}
            name, offset = plain(str(outcome.attributes["id"])), (4, -9 if place % 2 else 4)
            axes.annotate(name, point, offset, textcoords="offset points", fontsize=6.5, bbox=backing)
        draw_legend(axes)

    return map_of(tr("The roads and their crossings, over the DEM's relief"), terrain, np.vstack(roads), draw)


def network_map(network: Network) -> Picture:
    """The reaches, darker and wider as their flow grows."""
    grid, field = network.terrain.dem.grid, FIELDS[network.drawn_by]
    lines = [_placed(np.asarray(reach.geometry.coords), grid) for reach in network.reaches]
    values = np.array([reach.attributes[field.name] or np.nan for reach in network.reaches], dtype=float)

    def draw(axes: Any, drainage: Drainage, block: Block) -> None:
        from matplotlib.colors import LinearSegmentedColormap

        ramp = LinearSegmentedColormap.from_list("flow", _FLOW_COLOURS)
        bounds = network.classes
        for rank, (low, high) in enumerate(zip(bounds, bounds[1:])):
            if own := [lines[place] for place in np.flatnonzero((values > low) & (values <= high))]:
                share, label = rank / max(len(bounds) - 2, 1), f"{number(low)} – {number(high)}"
                _lines(axes, own, colors=[ramp(share)], linewidths=0.5 + 1.5 * share, label=label)
        if unknown := [lines[place] for place in np.flatnonzero(np.isnan(values))]:
            _lines(axes, unknown, colors=RED, linewidths=1, label=tr("No value"))
        axes.legend(title=field.alias, title_fontsize=7.5, fontsize=7.5, loc="lower right", edgecolor="none")

    return map_of(tr("The river network, over the DEM's relief"), network.terrain, np.vstack(lines), draw)


def _placed(points: np.ndarray, grid: Grid) -> np.ndarray:
    return np.column_stack(grid.to_cells(points[:, 0], points[:, 1])[::-1])


def _lines(axes: Any, lines: Sequence[np.ndarray], **look: Any) -> None:
    from matplotlib.collections import LineCollection

    axes.add_collection(LineCollection(lines, **look))
