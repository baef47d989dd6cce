"""The dock's pages of results."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QPixmap, QResizeEvent, QShowEvent
from qgis.PyQt.QtWidgets import QLabel, QScrollArea, QTextBrowser, QVBoxLayout, QWidget

from ..algorithms.core.progress import Progress
from ..algorithms.core.text import tr
from ..algorithms.notes.pages import plotting
from ..algorithms.notes.pages.blocks import Block, Plot
from ..algorithms.notes.pages.html import piece
from ..processing_provider.core.notes import for_qt
from .tasks import Latest, Outcome

_PAPER = "background: white; color: #1d272e"
_DPI = 96


class BlockView(QTextBrowser):
    """The blocks of a note, on white whatever QGIS's theme."""

    def __init__(self) -> None:
        super().__init__()
        self.setStyleSheet(f"QTextBrowser {{ {_PAPER} }}")
        self.setOpenLinks(False)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)  # tables overflow by a pixel

    def display(self, blocks: Sequence[Block]) -> None:
        position = self.verticalScrollBar().value()
        self.setHtml(for_qt("".join(piece(block).html() for block in blocks), "td, th, .quiet { font-size: 12px }"))
        self.verticalScrollBar().setValue(position)


class PlotView(QScrollArea):
    """Plots, drawn in the background and only while they are in sight."""

    def __init__(self) -> None:
        super().__init__()
        self._plots: Sequence[Plot] = ()
        self._asked: tuple[Sequence[Plot], int] | None = None
        self.drawing = Latest(self, self._drawn)
        self.setWidgetResizable(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self._drawn(Outcome())

    def display(self, plots: Sequence[Plot]) -> None:
        self._plots = plots
        self._draw()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._draw()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._draw()

    def _draw(self) -> None:
        plots, width, ratio = self._plots, max(self.viewport().width() - 12, 200), self.devicePixelRatioF()
        if not self.isVisible() or (self._asked and self._asked[0] is plots and self._asked[1] == width):
            return
        self._asked = plots, width
        if not plotting.can_plot():
            self._drawn(Outcome(message=tr("Install matplotlib to see the plots.")))
            return

        def draw(progress: Progress) -> list[tuple[str, bytes]]:
            pictures = []
            for plot in plots:
                progress.check()
                pictures.append((plot.title, plotting.png(plot, width / _DPI, _DPI * ratio, 0.62 * width / _DPI)))
            return pictures

        self.drawing.ask(draw)

    def _drawn(self, outcome: Outcome) -> None:
        position, page = self.verticalScrollBar().value(), QWidget()
        page.setStyleSheet(_PAPER)
        layout = QVBoxLayout(page)
        layout.setContentsMargins(6, 6, 6, 6)
        if outcome.message:
            layout.addWidget(QLabel(outcome.message, wordWrap=True, textFormat=Qt.TextFormat.PlainText))
        for title, data in outcome.value or ():
            picture = QPixmap()
            picture.loadFromData(data)
            picture.setDevicePixelRatio(self.devicePixelRatioF())
            layout.addWidget(QLabel(title, styleSheet="font-weight: bold", textFormat=Qt.TextFormat.PlainText))
            layout.addWidget(QLabel(pixmap=picture))
        layout.addStretch()
        self.setWidget(page)
        page.adjustSize()
        self.verticalScrollBar().setValue(position)
