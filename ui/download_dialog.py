"""The offer of a download: what, from whom, how large. It asks nothing of the network."""

from __future__ import annotations

import math
from pathlib import Path
from typing import NamedTuple

from qgis.core import QgsApplication, QgsProject
from qgis.gui import QgsFileWidget
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QLabel, QVBoxLayout, QWidget

from ..algorithms.basin.download import BasinOrder, basin_order
from ..algorithms.core.errors import ExutoireError
from ..algorithms.core.text import tr
from ..algorithms.core.values import within
from ..algorithms.formats.download.flags import SURFACE_MODEL
from ..algorithms.formats.download.services import Box
from ..algorithms.formats.download.sources import DEFAULT_CELL_M, DEFAULT_MAX_MB, RGE_ALTI, SOURCES, Source
from ..algorithms.formats.download.transfer import host_of
from ..algorithms.terrain.grid import WGS84
from ..processing_provider.core.settings import dem_url
from .boxes import NumberBox, ignore_wheel


class Held(NamedTuple):
    """A DEM downloaded earlier, which the new one must hold too. `extent` is in `crs`, as is `outlet`."""

    source: Source
    cell_m: float
    extent: Box
    outlet: tuple[float, float]
    crs: str


class Consent(NamedTuple):
    """What the user agrees to. `enlarges` tells whether the order holds the earlier DEM."""

    order: BasinOrder
    lon_lat: tuple[float, float]
    max_mb: float
    folder: Path
    enlarges: bool


def _label(text: str = "") -> QLabel:
    return QLabel(text, wordWrap=True, textFormat=Qt.TextFormat.PlainText)


class DownloadDialog(QDialog):
    """`consent` is None for as long as what is typed cannot be downloaded."""

    def __init__(self, parent: QWidget, lon_lat: tuple[float, float] | None, held: Held | None = None) -> None:
        super().__init__(parent, windowTitle=tr("Download a DEM"))
        self._held = held
        self.consent: Consent | None = None
        self.lon, self.lat = NumberBox(-180, 180, 0.01), NumberBox(-90, 90, 0.01)
        for box, value in zip((self.lon, self.lat), lon_lat or (None, None)):
            box.set_number(value)
            box.setEnabled(held is None)
        self.source = QComboBox()
        self.source.addItems([tr(source.title) for source in SOURCES])
        self.source.setCurrentIndex(SOURCES.index(held.source) if held else 0)
        self.cell_m, self.max_mb = NumberBox(1, 100), NumberBox(step=100, whole=True)
        self.cell_m.set_number(held.cell_m if held and held.source == RGE_ALTI else DEFAULT_CELL_M)
        self.max_mb.set_number(DEFAULT_MAX_MB)
        self.folder = QgsFileWidget()
        self.folder.setStorageMode(QgsFileWidget.StorageMode.GetDirectory)
        home = QgsProject.instance().homePath()
        self.folder.setFilePath(home or str(Path(QgsApplication.qgisSettingsDirPath()) / "exutoire"))
        self.summary, self.caution = _label(), _label(str(SURFACE_MODEL()))
        self.summary.setStyleSheet("font-weight: bold")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel, accepted=self.accept, rejected=self.reject)
        buttons.button(QDialogButtonBox.StandardButton.Cancel).setText(tr("Cancel"))
        self.start = buttons.addButton(tr("Download"), QDialogButtonBox.ButtonRole.AcceptRole)
        self._lay_out(buttons)
        for box in (self.lon, self.lat, self.cell_m, self.max_mb):
            box.lineEdit().textChanged.connect(self._refresh)
        self.source.currentIndexChanged.connect(self._refresh)
        self.folder.fileChanged.connect(self._refresh)
        self._refresh()

    def _lay_out(self, buttons: QWidget) -> None:
        self._form = form = QFormLayout()
        form.addRow(tr("Longitude of the outlet (°, west is negative)"), self.lon)
        form.addRow(tr("Latitude of the outlet (°, south is negative)"), self.lat)
        form.addRow(tr("Source"), self.source)
        form.addRow(tr("Cell size of RGE ALTI (m)"), self.cell_m)
        form.addRow(tr("Download at most (MB)"), self.max_mb)
        form.addRow(tr("Folder of the DEM"), self.folder)
        layout = QVBoxLayout(self)
        layout.addWidget(
            _label(
                tr(
                    "Exutoire can download the terrain around this outlet, then more as its basin proves to need it. "
                    "The service learns which tiles you ask for, and nothing else."
                )
            )
        )
        layout.addLayout(form)
        layout.addWidget(self.caution)
        layout.addStretch()
        layout.addWidget(self.summary)
        layout.addWidget(buttons)
        ignore_wheel(self)
        self.resize(640, 400)

    def _refresh(self) -> None:
        is_ign = SOURCES[self.source.currentIndex()] == RGE_ALTI
        self.cell_m.setEnabled(is_ign)
        self._form.labelForField(self.cell_m).setEnabled(is_ign)
        self.caution.setVisible(not is_ign)
        try:
            self.consent = self._read()
            self.summary.setText(_summary(self.consent))
        except ExutoireError as error:
            self.consent = None
            self.summary.setText(str(error))
        self.start.setEnabled(self.consent is not None)

    def _read(self) -> Consent:
        lon, lat, cell_m, max_mb = (_typed(box) for box in (self.lon, self.lat, self.cell_m, self.max_mb))
        if lon is None or lat is None:
            raise ExutoireError(tr("Type the outlet's longitude and latitude, in decimal degrees."))
        if not self.folder.filePath().strip():
            raise ExutoireError(tr("Choose a folder for the DEM."))
        lon_lat = within(lon, -180, 180, tr("Longitude")), within(lat, -90, 90, tr("Latitude"))
        source, held = SOURCES[self.source.currentIndex()], self._held
        cell_m, max_mb = cell_m or DEFAULT_CELL_M, max_mb or 0
        if held and (held.source != source or (source == RGE_ALTI and held.cell_m != cell_m)):
            held = None
        outlet, extent, crs = (held.outlet, held.extent, held.crs) if held else (lon_lat, None, WGS84)
        order = basin_order(source, dem_url(source), outlet, extent, crs, cell_m)
        if reason := order.refusal(max_mb):
            raise ExutoireError(reason)
        return Consent(order, lon_lat, max_mb, Path(self.folder.filePath()), held is not None)


def _typed(box: NumberBox) -> float | None:
    """What the box shows now, before the user leaves it."""
    return box.valueFromText(box.text()) if box.text().strip() and box.hasAcceptableInput() else None


def _summary(consent: Consent) -> str:
    values = {"host": host_of(consent.order.service.url), "most": consent.max_mb}
    if size := math.ceil(consent.order.size_mb):
        return tr("Up to {size} MB from {host} at first, and at most {most} MB in all.", size=size, **values)
    return tr("The first tiles are in the cache. At most {most} MB more will come from {host}.", **values)
