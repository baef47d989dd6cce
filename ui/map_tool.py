"""The click tool, which shows where a click would snap."""

from __future__ import annotations

from contextlib import suppress
from typing import Any, NamedTuple

from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsCsException, QgsPointXY, QgsProject
from qgis.gui import QgsMapCanvas, QgsMapTool, QgsVertexMarker
from qgis.PyQt.QtCore import QEvent, QObject, QPoint, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QLabel

from ..algorithms.core.errors import ExutoireError
from ..algorithms.core.text import show, tr
from ..algorithms.terrain.cache_file import DamagedCache
from ..algorithms.terrain.drainage import Drainage
from ..algorithms.terrain.snapping import snap
from ..algorithms.terrain.terrain import Terrain
from .tasks import Latest

_MOST_PREVIEW_CELLS = 150  # a wider search would make the cursor lag


class Routed(NamedTuple):
    """A DEM and its layer's CRS. One that is routed by windows has the view's `drainage`, or none."""

    terrain: Terrain
    drainage: Drainage | None
    crs: QgsCoordinateReferenceSystem


def moved(thing: Any, source: QgsCoordinateReferenceSystem, target: QgsCoordinateReferenceSystem) -> Any:
    """A point or a rectangle in another CRS; None if it cannot be put there."""
    transform = QgsCoordinateTransform(source, target, QgsProject.instance())
    try:
        return transform.transform(thing) if isinstance(thing, QgsPointXY) else transform.transformBoundingBox(thing)
    except QgsCsException:
        return None


class RiverTool(QgsMapTool):
    """`clicked` gives the point in the canvas's CRS."""

    clicked = pyqtSignal(QgsPointXY)

    def __init__(self, canvas: QgsMapCanvas, streams: Latest) -> None:
        super().__init__(canvas)
        self._streams = streams
        self.routed: Routed | None = None
        self.search: tuple[float | None, float | None] = None, None  # the radius and the expected area
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.marker = QgsVertexMarker(canvas)
        self.marker.setIconType(QgsVertexMarker.IconType.ICON_CIRCLE)
        self.marker.setColor(QColor("#d1495b"))
        self.marker.setPenWidth(3)
        self.marker.setIconSize(12)
        self.label = QLabel(canvas)
        self.label.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.label.setStyleSheet("background: white; color: #0f4c81; border: 1px solid #0f4c81; padding: 2px")
        self._hide()
        canvas.installEventFilter(self)

    def canvasReleaseEvent(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.clicked.emit(event.mapPoint())

    def canvasMoveEvent(self, event: Any) -> None:
        self._hide()
        if self.routed is None:
            return
        (_, drainage, crs), view = self.routed, self.canvas().mapSettings().destinationCrs()
        if drainage is None:
            self._tell(
                tr("Routing the DEM") + "…" if self._streams.is_busy else tr("Zoom in to see the streams"), event
            )
            return
        point = moved(event.mapPoint(), view, crs)
        if point is None or (self.search[0] or 0) > _MOST_PREVIEW_CELLS * drainage.grid.cell_m:
            return
        with suppress(ExutoireError, DamagedCache):  # a click will say why, or route again
            outlet = snap(drainage, point.x(), point.y(), *self.search)
            if (centre := moved(QgsPointXY(outlet.x, outlet.y), crs, view)) is not None:
                self.marker.setCenter(centre)
                self.marker.show()
                at_least = "≥ " if drainage.is_partial(outlet.cell) else ""
                self._tell(f"{at_least}{show(outlet.area_km2)} km²", event)

    def _tell(self, text: str, event: Any) -> None:
        self.label.setText(text)
        self.label.adjustSize()
        self.label.move(event.pixelPoint() + QPoint(16, 16))
        self.label.show()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Leave:
            self._hide()
        return False

    def deactivate(self) -> None:
        self._hide()
        super().deactivate()

    def _hide(self) -> None:
        self.marker.hide()
        self.label.hide()

    def remove(self) -> None:
        """Leave nothing on the canvas."""
        self.canvas().removeEventFilter(self)
        self.canvas().unsetMapTool(self)
        self.canvas().scene().removeItem(self.marker)
        self.label.deleteLater()
        self.routed = None
        self.deleteLater()
