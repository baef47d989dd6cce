"""What the current basin calls for, each as one button: a remedy for a warning, or a further step."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from qgis.core import Qgis, QgsPointXY, QgsProject, QgsWkbTypes
from qgis.gui import QgsRubberBand
from qgis.PyQt.QtCore import QObject
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QAction, QPushButton

from ..algorithms.core.errors import ExutoireError
from ..algorithms.core.text import tr
from ..algorithms.floods.rodier import RANGE_KM2
from ..algorithms.study.study import Study
from ..processing_provider.core.layers import qgis_geometry
from . import result_layers, tiles
from .download import Downloads, is_downloaded
from .entries import Entry
from .form import ROUTING_KEYS
from .map_tool import moved
from .panel import Panel
from .session import Session


class Offer(NamedTuple):
    """`key` names its button."""

    key: str
    text: str
    action: Callable[[], object]


class Offers(QObject):
    """It also draws in red where the current basin leaves the DEM."""

    def __init__(self, iface: Any, session: Session, panel: Panel, downloads: Downloads) -> None:
        super().__init__(session)
        self._iface, self._canvas = iface, iface.mapCanvas()
        self._session, self._panel, self._form, self._downloads = session, panel, panel.form, downloads
        self.buttons: dict[str, QPushButton] = {}
        self._shown: dict[str, Offer] = {}
        self.cut = QgsRubberBand(self._canvas, QgsWkbTypes.GeometryType.LineGeometry)
        self.cut.setColor(QColor("#e4002b"))
        self.cut.setWidth(7)

    def refresh(self) -> None:
        entry, study = self._session.current, self._session.study
        self._shown = {each.key: each for each in self._offers(entry, study)} if entry and study else {}
        for key, offer in self._shown.items():
            if key not in self.buttons:
                self.buttons[key] = self._panel.add_offer()
                self.buttons[key].clicked.connect(lambda *_, key=key: self._session.guard(self._shown[key].action))
            self.buttons[key].setText(offer.text)
        for key, button in self.buttons.items():
            button.setVisible(key in self._shown)
        self.cut.reset(QgsWkbTypes.GeometryType.LineGeometry)
        if entry and study and study.basin.truncated_at is not None and self._panel.isVisible():
            self.cut.setToGeometry(qgis_geometry(study.basin.truncated_at), entry.crs)

    def _offers(self, entry: Entry, study: Study) -> Iterator[Offer]:
        session, state = self._session, self._form.state()
        if result_layers.edited_outline(entry.written, study, entry.crs) is not None:
            yield Offer("outline", tr("Recompute from the edited outline"), session.take_outline)
            return
        if state["dem"] == entry.state.get("dem"):
            if any(state[key] != entry.state.get(key) for key in ROUTING_KEYS):
                yield Offer("again", tr("Study this basin again, on the DEM as it is now set"), session.again)
                return
            yield from self._remedies(entry, study)
        if study.flows.setting.site.area_km2 > RANGE_KM2[1] and study.routed is None and entry.outline is None:
            yield Offer("split", tr("Split into sub-basins, and route their floods"), session.route_flood)

    def _remedies(self, entry: Entry, study: Study) -> Iterator[Offer]:
        basin, dem, raised = study.basin, self._form.dem.layer(), {flag.code: flag for flag in study.flags}
        if (river := basin.snap.larger) is not None:
            text = tr("Take the river of {area} km², {distance} m away", area=river.area_km2, distance=river.distance_m)
            yield Offer("larger", text, lambda: self._session.again((river.x, river.y), river.area_km2))
        if "sea_level_needed" in raised:
            level = raised["sea_level_needed"].values["level_m"]
            yield Offer("sea", tr("Set the sea level to {level} m", level=level), lambda: self._again_with(sea_m=level))
        if basin.truncated_at is None:
            return
        joined = self._form.controls["more_dems"].state() or []
        if is_downloaded(dem):
            point = QgsPointXY(*entry.point)
            yield Offer(
                "rest", tr("Download the rest of the basin"), lambda: self._downloads.offer(point, entry.crs, dem)
            )
        elif left := [each.id() for each in tiles.neighbours(dem) if each.id() not in joined]:
            yield Offer("tiles", tr("Join the neighbouring tiles"), lambda: self._again_with(more_dems=joined + left))
        yield Offer("cut", tr("Show where the basin leaves the DEM"), self._zoom_to_cut)

    def _again_with(self, **changes: object) -> None:
        self._form.restore(changes)
        self._form.save()
        self._session.forget_routing()
        self._session.again()

    def _zoom_to_cut(self) -> None:
        view = self.cut.asGeometry().boundingBox()
        if (entry := self._session.current) and (study := entry.study):
            box = qgis_geometry(study.geometry).boundingBox()
            view.combineExtentWith(moved(box, entry.crs, self._canvas.mapSettings().destinationCrs()) or view)
        view.scale(1.2)
        self._canvas.setExtent(view)
        self._canvas.refresh()

    def edit_outline(self) -> None:
        """Hand the current basin to QGIS's reshaping tool."""
        layer, entry = result_layers.layers().get("OUTPUT"), self._session.current
        if layer is None or entry is None or not result_layers.saved(entry.written):
            raise ExutoireError(tr("This basin is no longer in its layer. Click its outlet again."))
        self._iface.setActiveLayer(layer)
        layer.startEditing()
        self._canvas.setSelectionColor(QColor(255, 255, 0, 40))  # the divide is read on the ground beneath
        layer.editingStopped.connect(self._restore_selection_colour)
        layer.selectByIds([entry.written[layer.id()]])  # the tool then spares the basins that overlap it
        self._iface.mainWindow().findChild(QAction, "mActionReshapeFeatures").trigger()
        text = tr("Draw a line that crosses the outline twice, then right-click.")
        self._iface.messageBar().pushMessage("Exutoire", text, Qgis.MessageLevel.Info, 15)

    def _restore_selection_colour(self) -> None:
        self._canvas.setSelectionColor(QgsProject.instance().selectionColor())

    def remove(self) -> None:
        """Leave nothing on the canvas."""
        self._canvas.scene().removeItem(self.cut)
