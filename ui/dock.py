"""The dock: it ties the panel, the map tool and the session to QGIS."""

from __future__ import annotations

from collections.abc import Callable
from html import escape
from pathlib import Path
from typing import Any

from qgis.core import Qgis, QgsPointXY, QgsProject, QgsRasterLayer, QgsRectangle
from qgis.gui import QgsDockWidget
from qgis.PyQt.QtCore import QTimer, QUrl
from qgis.PyQt.QtWidgets import QDialog, QVBoxLayout

from ..algorithms.core import sample
from ..algorithms.core.text import tr
from ..algorithms.notes.floods.infiltration import class_blocks
from ..algorithms.notes.pages.blocks import Block
from ..algorithms.notes.study.brief import soil_guide
from ..algorithms.terrain import cache
from ..processing_provider.core.outputs import FileOut
from ..processing_provider.core.sources import lon_lat_crs
from . import tiles
from .download import Downloads
from .entries import Entry
from .exports import CSV, GEOPACKAGES, NOTES, Exports, ask_path
from .form import FLOW_KEYS, ROUTING_KEYS
from .map_tool import RiverTool, Routed, moved
from .note_dialog import NoteDialog
from .offers import Offers
from .panel import Panel
from .sample import is_sample, sample_layer
from .session import Session
from .streams import StreamOverlay
from .views import BlockView

_SAMPLE_VIEW = (-5.87, 7.1, -5.71, 7.24)


class Dock(QgsDockWidget):
    """Call `remove` before it is deleted."""

    def __init__(self, iface: Any) -> None:
        super().__init__("Exutoire", iface.mainWindow())
        self.setObjectName("ExutoireDock")
        self._iface, self._canvas = iface, iface.mapCanvas()
        self.panel = Panel()
        self.form = self.panel.form
        self.setWidget(self.panel)
        self.session = Session(self.form, self)
        self.streams = StreamOverlay(self._canvas, self)
        self.tool = RiverTool(self._canvas, self.streams.drawing)
        self.exports = Exports(self.session, self.form, self._saved)
        self.note_dialog = NoteDialog(self.form, self)
        self.downloads = Downloads(iface, self.session.queue, self)
        self.offers = Offers(iface, self.session, self.panel, self.downloads)
        self._on_sample = False
        self._new_layers: set[str] = set()
        # After the project has settled: not while it is being read or cleared.
        self._soon = QTimer(self, singleShot=True, interval=0, timeout=self._settle)
        self._pending: set[str] = set()
        project = QgsProject.instance()
        self._links = [
            (project.cleared, self._project_changed),
            (project.readProject, self._project_changed),
            (project.layersAdded, self._layers_added),
            (self._canvas.mapCanvasRefreshed, self.offers.refresh),  # as after each edit of an outline
        ]
        for signal, slot in self._links:
            signal.connect(slot)
        self._wire()
        self._project_changed()

    def _wire(self) -> None:
        panel, session = self.panel, self.session
        self.form.changed.connect(self._input_changed)
        self.downloads.ready.connect(lambda *given: session.guard(lambda: self._downloaded(*given)))
        self.streams.viewed.connect(lambda routed: setattr(self.tool, "routed", routed))
        panel.culvert.changed.connect(lambda: session.keep_culvert(panel.culvert.state()))
        session.changed.connect(lambda: panel.show_session(session))
        session.changed.connect(self.offers.refresh)
        session.routed.connect(self._show_routed)
        session.failed.connect(self.warn)
        self.streams.failed.connect(self.warn)
        session.queue.busy.connect(panel.show_work)
        session.queue.progressed.connect(panel.show_progress)
        self.tool.setButton(panel.pick)
        self.tool.clicked.connect(self._clicked)
        self.closed.connect(self._closed)
        panel.basins.activated.connect(lambda place: session.guard(lambda: session.select(session.entries[place])))
        panel.basins.lineEdit().editingFinished.connect(lambda: session.rename(panel.basins.currentText().strip()))
        actions: list[tuple[Any, Callable[[], object]]] = [
            (
                panel.pick.clicked,
                lambda: self.start() if panel.pick.isChecked() else self._canvas.unsetMapTool(self.tool),
            ),
            (panel.sample.clicked, self.open_sample),
            (panel.cancel.clicked, session.queue.stop),
            (panel.download.clicked, self.downloads.offer),
            (self.form.download.clicked, self.downloads.offer),
            (self.form.soil_help.clicked, lambda: self.explain(tr("Rodier's soil categories"), soil_guide())),
            (self.form.class_help.clicked, lambda: self.explain(tr("ORSTOM's infiltration classes"), class_blocks())),
            (panel.outline.clicked, self.offers.edit_outline),
            (panel.undo.clicked, session.undo),
            (panel.note.clicked, lambda: self._save_note([session.current] if session.current else [])),
            (panel.save_all.triggered, lambda: self._save_note(list(session.entries))),
            (panel.save_hydrographs.triggered, self._save_hydrographs),
            (panel.save_hec_ras.triggered, self._save_hec_ras),
            (panel.save_comparison.triggered, self._save_comparison),
            (panel.save_layers.triggered, self._save_layers),
        ]
        for signal, action in actions:
            signal.connect(lambda *_, action=action: session.guard(action))

    def start(self) -> None:
        """Show the dock, take the click tool, and route the DEM."""
        self.setUserVisible(True)
        self._canvas.setMapTool(self.tool)
        self.streams.show(self.session.shown)
        self._soon.start()

    def _closed(self) -> None:
        self._canvas.unsetMapTool(self.tool)
        self.streams.show(None)
        self.offers.cut.reset()

    def _clicked(self, point: QgsPointXY) -> None:
        dem, crs = self.form.dem.layer(), self._canvas.mapSettings().destinationCrs()
        self.session.guard(lambda: None if self.downloads.takes(dem, point, crs) else self.session.click(point, crs))

    def _downloaded(self, layer: QgsRasterLayer, point: QgsPointXY) -> None:
        """A DEM that has grown to hold the current basin gives that basin again; any other gives a new one."""
        entry, study = self.session.current, self.session.study
        self._leave_sample(layer)
        self.session.forget_routing()
        self.form.restore({**dict.fromkeys(ROUTING_KEYS - {"rivers", "culverts"}), "dem": layer.id()})
        self.form.save()
        self.start()
        was_cut = entry and study and entry.state.get("dem") == layer.id() and study.basin.truncated_at is not None
        if entry and was_cut and point.compare(moved(QgsPointXY(*entry.point), entry.crs, lon_lat_crs()), 1e-4):
            self.session.again()
        else:
            self.session.click(point, lon_lat_crs())

    def _show_routed(self, routed: Routed | None) -> None:
        self.tool.routed = routed
        self.streams.show(routed if self.isVisible() else None)

    def _project_changed(self, *_: object) -> None:
        self._pending.clear()
        self._new_layers.clear()
        self.downloads.close()
        self.session.open()
        self._on_sample = is_sample(self.form.dem.layer())
        self._layers_added([])

    def _layers_added(self, layers: list[Any]) -> None:
        self._new_layers.update(each.id() for each in layers)
        self._pending.add("layers")
        self._soon.start()

    def _leave_sample(self, dem: QgsRasterLayer | None) -> None:
        """Its rain and soil would be wrong anywhere else."""
        if self._on_sample and not is_sample(dem):
            self._on_sample = False
            self.session.select(None)
            self.form.restore({name: None for name, value in sample.INPUTS.items() if self.form.state()[name] == value})

    def _input_changed(self, key: str) -> None:
        dem = self.form.dem.layer()
        if key == "dem":
            self._leave_sample(dem)
        if key in ("dem", "view_only"):
            view = dem and moved(self._canvas.extent(), self._canvas.mapSettings().destinationCrs(), dem.crs())
            is_limited = view is not None and self.form.controls["view_only"].value()
            self.form.extent = (
                [view.xMinimum(), view.yMinimum(), view.xMaximum(), view.yMaximum()] if is_limited else None
            )
        if key in ROUTING_KEYS:
            self.session.forget_routing()
        self._pending.add(key)
        self._soon.start()

    def _settle(self) -> None:
        if "layers" in self._pending:
            self._take_new_layers()
        keys, self._pending = self._pending, set()
        if keys - {"layers"}:
            self.form.save()
        self.tool.search = self.form.controls["snap_m"].value(), self.form.controls["expected_km2"].value()
        self.panel.download.setVisible(self.form.dem.layer() is None)
        self.offers.refresh()
        if keys & FLOW_KEYS:
            self.session.guard(self.session.recompute)
        if self.tool.isActive() and (keys <= {"layers"} or keys & ROUTING_KEYS):
            self.session.guard(self.session.route)

    def _take_new_layers(self) -> None:
        """The project's only DEM is chosen, and a new tile that continues the DEM is joined to it."""
        new, self._new_layers = self._new_layers, set()
        if (dem := self.form.dem.layer()) is not None:
            more = self.form.controls["more_dems"]
            more.restore([*(more.state() or ()), *(each.id() for each in tiles.neighbours(dem) if each.id() in new)])
        elif (dem := tiles.only_dem(tiles.candidates())) is not None:
            self.form.dem.restore(dem.id())

    def open_sample(self) -> None:
        """Load the sample DEM, and study its basin."""
        was_empty = not QgsProject.instance().mapLayers()
        layer = sample_layer()
        self.session.select(None)
        self.session.forget_routing()
        self.form.restore({**dict.fromkeys(FLOW_KEYS | ROUTING_KEYS), **sample.INPUTS, "dem": layer.id()})
        self._on_sample = True
        self.form.save()
        if was_empty or not QgsProject.instance().crs().isValid():
            QgsProject.instance().setCrs(layer.crs())
        self.start()
        self._zoom_to_sample()
        QTimer.singleShot(0, self._zoom_to_sample)  # QGIS zooms to a project's first layer by itself
        self.session.click(QgsPointXY(*sample.OUTLET), lon_lat_crs())
        text = tr("In this sample, the annual rain and the soil category are assumptions.")
        self._iface.messageBar().pushMessage("Exutoire", text, Qgis.MessageLevel.Info, 8)

    def _zoom_to_sample(self) -> None:
        view = moved(QgsRectangle(*_SAMPLE_VIEW), lon_lat_crs(), self._canvas.mapSettings().destinationCrs())
        if view is not None:
            self._canvas.setExtent(view)
            self._canvas.refresh()

    def explain(self, title: str, blocks: list[Block]) -> None:
        """Some help, in a window that can stay open."""
        dialog, view = QDialog(self, windowTitle=title, objectName="help"), BlockView()
        view.display(blocks)
        QVBoxLayout(dialog).addWidget(view)
        dialog.resize(820, 520)
        dialog.finished.connect(dialog.deleteLater)
        dialog.show()

    def _save_note(self, entries: list[Entry]) -> None:
        name = "note " + (entries[0].name if len(entries) == 1 else "")
        if entries and self.note_dialog.ask() and (path := ask_path(self, tr("Calculation note"), name, NOTES)):
            block = self.note_dialog.block
            self.session.with_studies(entries, lambda studied: self.exports.note(studied, block, path))

    def _save_hec_ras(self) -> None:
        study = self.session.study
        if study and (path := ask_path(self, "HEC-RAS", f"HEC-RAS {study.basin.name}", CSV)):
            self.exports.hec_ras(study, path)

    def _save_hydrographs(self) -> None:
        study, title = self.session.study, tr("Hydrograph")
        if study and (path := ask_path(self, title, f"{title} {study.basin.name}", FileOut.kinds)):
            self.exports.hydrographs([study], path)

    def _save_comparison(self) -> None:
        study, title = self.session.study, tr("Comparison")
        if study and (path := ask_path(self, title, f"{title} {study.basin.name}", FileOut.kinds)):
            self.exports.comparison(study, path)

    def _save_layers(self) -> None:
        if path := ask_path(self, tr("Basins"), tr("Basins"), GEOPACKAGES):
            self.exports.layers(path)

    def _saved(self, path: Path, advice: str = "") -> None:
        link = (
            f'<a href="{escape(QUrl.fromLocalFile(str(path)).toString(QUrl.ComponentFormattingOption.FullyEncoded))}">'
        )
        text = tr("Saved: {file}", file=f"{link}{escape(path.name)}</a>")
        self._iface.messageBar().pushMessage(
            "Exutoire", f"{text} {escape(advice, False)}".strip(), Qgis.MessageLevel.Success, 0 if advice else 12
        )

    def warn(self, message: str) -> None:
        """A message in the bar, in place of the same one."""
        bar, text = self._iface.messageBar(), escape(message, False)
        for item in bar.items():
            if item.text() == text:
                bar.popWidget(item)
        bar.pushMessage("Exutoire", text, Qgis.MessageLevel.Warning, 12)

    def remove(self) -> None:
        """Stop all work, and leave nothing in QGIS but the result layers."""
        for signal, slot in self._links:
            signal.disconnect(slot)
        self.form.blockSignals(True)
        self._soon.stop()
        self.session.close(wait=True)
        for worker in self.panel.workers:
            worker.stop(wait=True)
        self.panel.culvert.stop()
        for part in (self.downloads, self.offers, self.streams):
            part.remove()
        self.tool.remove()
        cache.release_memory()
        self._iface.removeDockWidget(self)
        self.deleteLater()
