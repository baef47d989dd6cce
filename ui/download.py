"""A click with no DEM: offer the download, run it, and put the DEM in the project."""

from __future__ import annotations

from html import escape
from itertools import count
from typing import Any

from qgis.core import Qgis, QgsCoordinateReferenceSystem, QgsHillshadeRenderer, QgsPointXY, QgsProject, QgsRasterLayer
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ..algorithms.core.files import unwritable
from ..algorithms.core.progress import Progress
from ..algorithms.core.text import tr
from ..algorithms.formats.download.sources import SOURCES, source_named
from ..algorithms.terrain import cache
from ..algorithms.terrain.download.order import DownloadedDem
from ..processing_provider.core.network import qgis_fetch
from ..processing_provider.core.settings import cache_mb
from ..processing_provider.core.sources import lon_lat_crs
from .download_dialog import Consent, DownloadDialog, Held
from .map_tool import moved
from .tasks import Queue

_SOURCE = "exutoire/source"
_METRES_PER_DEGREE = 111_000
_RELIEF = 3  # the exaggeration of the hillshade


def is_downloaded(layer: QgsRasterLayer | None) -> bool:
    """Whether a layer shows a DEM that the dock downloaded, and can enlarge."""
    return layer is not None and layer.isValid() and layer.customProperty(_SOURCE) in [each.key for each in SOURCES]


class Downloads(QObject):
    """Nothing is asked of the network until the user accepts `dialog`."""

    ready = pyqtSignal(object, object)  # the layer, and the outlet in longitude and latitude

    def __init__(self, iface: Any, queue: Queue, parent: QObject) -> None:
        super().__init__(parent)
        self._iface, self._queue = iface, queue
        self._warnings: list[str] = []
        self.dialog: DownloadDialog | None = None

    def takes(self, layer: QgsRasterLayer | None, point: QgsPointXY, crs: QgsCoordinateReferenceSystem) -> bool:
        """Make the offer if a click has no DEM, or falls off one that was downloaded; and tell whether it did."""
        if layer is not None and (not is_downloaded(layer) or layer.extent().contains(_on(layer, point, crs))):
            return False
        self.offer(point, crs)
        return True

    def offer(
        self,
        point: QgsPointXY | None = None,
        crs: QgsCoordinateReferenceSystem | None = None,
        layer: QgsRasterLayer | None = None,
    ) -> None:
        """Open the dialog on an outlet, by default the middle of the map. A downloaded `layer` will be enlarged."""
        self.close()
        canvas, held = self._iface.mapCanvas(), None
        if point is None or crs is None:
            point = canvas.center()
            crs = canvas.mapSettings().destinationCrs() if canvas.layers() else QgsCoordinateReferenceSystem()
        there = moved(point, crs, lon_lat_crs()) if crs.isValid() else None
        if layer is not None and is_downloaded(layer):
            box, outlet = layer.extent(), _on(layer, point, crs)
            extent = box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()
            source, cell = source_named(layer.customProperty(_SOURCE)), round(layer.rasterUnitsPerPixelX(), 6)
            held = Held(source, cell, extent, (outlet.x(), outlet.y()), layer.crs().authid())
        lon_lat = None if there is None else ((there.x() + 180) % 360 - 180, there.y())
        self.dialog = dialog = DownloadDialog(self._iface.mainWindow(), lon_lat, held)
        layer_id = layer.id() if layer is not None else ""
        dialog.accepted.connect(lambda: self._start(dialog.consent, layer_id))
        dialog.show()

    def _start(self, consent: Consent | None, layer_id: str) -> None:
        if consent is None:
            return
        cache.read_limit_from(cache_mb)
        self._queue.add(
            tr("Downloading the DEM"),
            lambda progress: _download(consent, progress),
            lambda dem: self._show(dem, consent, layer_id),
        )

    def _show(self, dem: DownloadedDem, consent: Consent, layer_id: str) -> None:
        project, source = QgsProject.instance(), consent.order.service.source
        layer = project.mapLayer(layer_id) if consent.enlarges else None
        if layer is not None:
            layer.setDataSource(str(dem.path), layer.name(), "gdal", layer.dataProvider().ProviderOptions())
        else:
            was_empty = not project.mapLayers()
            layer = _layer(dem)
            layer.setCustomProperty(_SOURCE, source.key)
            _add_under_vectors(layer)
            if was_empty or not project.crs().isValid():
                project.setCrs(layer.crs())
        self._bring_into_view(layer, QgsPointXY(*consent.lon_lat))
        self.ready.emit(layer, QgsPointXY(*consent.lon_lat))
        self._warn([str(flag) for flag in dem.flags if flag.warning])

    def _warn(self, texts: list[str]) -> None:
        """The warnings stay until the user closes them, or until the next download."""
        bar = self._iface.messageBar()
        for item in bar.items():
            if item.text() in self._warnings:
                bar.popWidget(item)
        self._warnings = [escape(text, False) for text in texts]
        for text in self._warnings:
            bar.pushMessage("Exutoire", text, Qgis.MessageLevel.Warning, 0)

    def _bring_into_view(self, layer: QgsRasterLayer, outlet: QgsPointXY) -> None:
        """Unless the user is already looking at the outlet, and from near enough."""
        canvas = self._iface.mapCanvas()
        crs, view = canvas.mapSettings().destinationCrs(), canvas.extent()
        whole, there = moved(layer.extent(), layer.crs(), crs), moved(outlet, lon_lat_crs(), crs)
        if whole is not None and there is not None and not (view.contains(there) and view.width() < 10 * whole.width()):
            canvas.setExtent(whole)
            QTimer.singleShot(0, canvas.refresh)

    def close(self) -> None:
        """Withdraw the offer."""
        if self.dialog is not None:
            self.dialog.reject()
            self.dialog.deleteLater()
            self.dialog = None

    remove = close


def _on(layer: QgsRasterLayer, point: QgsPointXY, crs: QgsCoordinateReferenceSystem) -> QgsPointXY:
    """A point in the layer's CRS, on the layer's side of 180°."""
    there = moved(point, crs, layer.crs()) or QgsPointXY()
    if layer.crs().isGeographic():
        there.setX(there.x() + 360 * round((layer.extent().center().x() - there.x()) / 360))
    return there


def _download(consent: Consent, progress: Progress) -> DownloadedDem:
    """Into a new file, which only a success leaves."""
    lon, lat = consent.lon_lat
    stem = f"{consent.order.service.source.key}_{abs(lat):.3f}{'NS'[lat < 0]}_{abs(lon):.3f}{'EW'[lon < 0]}"
    names = (f"{stem}_{number}.tif" if number > 1 else f"{stem}.tif" for number in count(1))
    try:
        consent.folder.mkdir(parents=True, exist_ok=True)
        path = next(path for path in map(consent.folder.joinpath, names) if not path.exists())
        try:
            return consent.order.carry_out(path, consent.max_mb, qgis_fetch, progress)
        except BaseException:
            path.unlink(missing_ok=True)
            raise
    except OSError as error:
        raise unwritable(consent.folder, error.strerror or str(error)) from error


def _layer(dem: DownloadedDem) -> QgsRasterLayer:
    layer = QgsRasterLayer(str(dem.path), dem.path.stem)
    shade = QgsHillshadeRenderer(layer.dataProvider(), 1, 315, 45)
    shade.setZFactor(_RELIEF / _METRES_PER_DEGREE if layer.crs().isGeographic() else 1)
    shade.setOpacity(0.6)
    layer.setRenderer(shade)
    metadata = layer.metadata()
    metadata.setRights([dem.credit])
    layer.setMetadata(metadata)
    return layer


def _add_under_vectors(layer: QgsRasterLayer) -> None:
    """Above the first raster, which may be a basemap, so that it hides no road and no basin."""
    project = QgsProject.instance()
    root = project.layerTreeRoot()
    is_raster = [hasattr(node, "layer") and isinstance(node.layer(), QgsRasterLayer) for node in root.children()]
    root.insertLayer([*is_raster, True].index(True), project.addMapLayer(layer, False))
