"""The streams of the routed DEM, drawn over the map in as much detail as the view can show."""

from __future__ import annotations

import math

import numpy as np
from qgis.core import QgsWkbTypes
from qgis.gui import QgsMapCanvas, QgsRubberBand
from qgis.PyQt.QtCore import QObject, pyqtSignal
from qgis.PyQt.QtGui import QColor
from shapely.geometry import MultiLineString

from ..algorithms.core.progress import Progress
from ..algorithms.terrain.drainage import Drainage
from ..algorithms.terrain.streams import cell_centres, reaches, stream_cells
from ..processing_provider.core.layers import qgis_geometry
from .map_tool import Routed, moved
from .tasks import Latest, Outcome

_HEADS_IN_VIEW = 1500
_MOST_VERTICES = 60_000


def visible_streams(drainage: Drainage, corners: np.ndarray, progress: Progress) -> list[MultiLineString]:
    """Brooks, rivers and large rivers within some (x, y) corners."""
    grid = drainage.grid
    cells = np.nan_to_num(np.array(grid.to_cells(*corners.T)))
    first, last = (
        np.clip(edge, 0, (grid.rows, grid.cols)).astype(int) for edge in (cells.min(1) - 1, cells.max(1) + 2)
    )
    least = max(drainage.channel_km2, np.prod(last - first) * grid.cell_m**2 / 1e6 / _HEADS_IN_VIEW)
    found = stream_cells(drainage, least, (slice(first[0], last[0]), slice(first[1], last[1])))
    step = found.size // _MOST_VERTICES + 1
    classes: list[list[np.ndarray]] = [[], [], []]
    for reach in reaches(drainage, found, progress):
        if len(reach.cells) > 1:
            size = min(int(math.log10(max(reach.area_km2 / least, 1))), 2)
            classes[size].append(cell_centres(drainage, [*reach.cells[:-1:step], reach.cells[-1]]))
    return [MultiLineString(lines) for lines in classes]


class StreamOverlay(QObject):
    """It adds no layer to the project."""

    viewed = pyqtSignal(object)  # the `Routed` whose streams are drawn
    failed = pyqtSignal(str)

    def __init__(self, canvas: QgsMapCanvas, parent: QObject) -> None:
        super().__init__(parent)
        self._canvas = canvas
        self._routed: Routed | None = None
        self.bands = [QgsRubberBand(canvas, QgsWkbTypes.GeometryType.LineGeometry) for _ in range(3)]
        for width, band in enumerate(self.bands, 1):
            band.setColor(QColor(40, 120, 210, 120 + 40 * width))
            band.setWidth(width)
        self.drawing = Latest(self, self._drawn)
        canvas.extentsChanged.connect(self._redraw)
        canvas.destinationCrsChanged.connect(self._redraw)

    def show(self, routed: Routed | None) -> None:
        self._routed = routed
        self._redraw()

    def _redraw(self) -> None:
        routed = self._routed
        if routed is None:
            self.drawing.stop()
            self._drawn(Outcome())
            return
        view = moved(self._canvas.extent(), self._canvas.mapSettings().destinationCrs(), routed.crs)
        grid = routed.terrain.dem.grid
        corners = np.column_stack(grid.to_map([0, grid.rows], [0, grid.cols]))
        if view is not None:
            corners = np.array(
                [(x, y) for x in (view.xMinimum(), view.xMaximum()) for y in (view.yMinimum(), view.yMaximum())]
            )
        bounds = (*corners.min(0).tolist(), *corners.max(0).tolist())

        def work(progress: Progress) -> tuple[Routed, list[MultiLineString]]:
            drainage = routed.drainage or routed.terrain.view(bounds, progress)
            return routed._replace(drainage=drainage), visible_streams(drainage, corners, progress) if drainage else []

        self.drawing.ask(work)

    def _drawn(self, outcome: Outcome) -> None:
        for band in self.bands:
            band.reset(QgsWkbTypes.GeometryType.LineGeometry)
        if outcome.message and self._routed is not None and self._routed.drainage is None:  # else a click will tell
            self.failed.emit(outcome.message)
        if outcome.value is None:
            return
        routed, classes = outcome.value
        for band, lines in zip(self.bands, classes):
            if not lines.is_empty:
                band.setToGeometry(qgis_geometry(lines), routed.crs)
        self.viewed.emit(routed)

    def remove(self) -> None:
        """Leave nothing on the canvas."""
        self._canvas.extentsChanged.disconnect(self._redraw)
        self._canvas.destinationCrsChanged.disconnect(self._redraw)
        self.drawing.stop(wait=True)
        self._routed = None
        for band in self.bands:
            self._canvas.scene().removeItem(band)
