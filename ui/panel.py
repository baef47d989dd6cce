"""The dock's widgets, and how they show a session."""

from __future__ import annotations

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QLabel,
    QMenu,
    QProgressBar,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QTabWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ..algorithms.core.text import tr
from ..algorithms.notes.pages.blocks import Block, Headline
from ..algorithms.notes.study.brief import answer_blocks, basin_blocks, study_plots
from ..algorithms.notes.study.hydrographs import hydrograph_rows
from ..algorithms.notes.study.summary import headline
from ..processing_provider.core.algorithm import ICON
from . import result_layers
from .boxes import ignore_wheel
from .compare import ComparePage
from .culvert import CulvertPage
from .entries import Entry
from .form import Form
from .session import Session
from .tasks import Latest
from .views import BlockView, PlotView


def _row(*widgets: QWidget, stretched: int = 0) -> QWidget:
    row = QWidget()
    layout = QHBoxLayout(row)
    layout.setContentsMargins(0, 0, 0, 0)
    for place, widget in enumerate(widgets):
        layout.addWidget(widget, int(place == stretched))
    return row


class Panel(QWidget):
    """`dock` wires it."""

    def __init__(self) -> None:
        super().__init__()
        theme = QgsApplication.getThemeIcon
        self.form = Form(self)
        self._entry: Entry | None = None
        self.pick = QPushButton(QIcon(ICON), tr("Click the river"), checkable=True)
        self.sample = QPushButton(tr("Open the sample"))
        self.bar = QProgressBar(maximum=100)
        self.cancel = QPushButton(tr("Cancel"))
        self.working = _row(self.bar, self.cancel)
        self.working.hide()
        self.basins = QComboBox(editable=True, toolTip=tr("Choose a basin, or type its name"))
        self.basins.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.basins.setCompleter(None)
        self.basins.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.undo = QToolButton(icon=theme("/mActionUndo.svg"), toolTip=tr("Undo the last click"))
        self.answer, self.descriptors, self.plots = BlockView(), BlockView(), PlotView()
        more = QScrollArea(widgetResizable=True, horizontalScrollBarPolicy=Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        more.setWidget(self.form.more)
        self.compare = ComparePage(self.form.labels["periods"], self.form.controls["periods"])
        self.culvert = CulvertPage()
        self.outline = QPushButton(theme("/mActionReshape.svg"), tr("Correct the outline by hand"))
        basin = QWidget()
        column = QVBoxLayout(basin)
        column.setContentsMargins(0, 3, 0, 0)
        column.addWidget(self.outline)
        column.addWidget(self.descriptors)
        self.tabs = QTabWidget(documentMode=True, elideMode=Qt.TextElideMode.ElideRight, usesScrollButtons=False)
        self.tabs.setStyleSheet("QTabBar::tab { padding: 4px 5px }")
        for page, title in (
            (self.answer, tr("Flows")),
            (self.culvert, tr("Culvert")),
            (self.compare, tr("Compare")),
            (basin, tr("Basin")),
            (self.plots, tr("Plots")),
            (more, tr("Options")),
        ):
            self.tabs.addTab(page, title)
        self.form.tucked_changed.connect(self._show_tucked)
        self.problem = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText, styleSheet="color: #d1495b")
        self.tabs.currentChanged.connect(self._show_problem)
        self.flood = QLabel(styleSheet="font-weight: bold")  # in sight on every tab
        self.flood.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.download = QPushButton(self.form.download.icon(), tr("Download a DEM…"))
        self.note = QPushButton(theme("/mActionNewReport.svg"), tr("Calculation note…"))
        menu = QMenu(self)
        self.save_layers = menu.addAction(tr("The layers, as a GeoPackage…"))
        self.save_hydrographs = menu.addAction(tr("The hydrograph, as a table…"))
        self.save_hec_ras = menu.addAction(tr("The hydrograph, for HEC-RAS…"))
        self.save_comparison = menu.addAction(tr("The comparison, as a table…"))
        self.save_all = menu.addAction(tr("A note of all the basins…"))
        self.save = QPushButton(theme("/mActionFileSave.svg"), tr("Save"))
        self.save.setMenu(menu)
        layout = QVBoxLayout(self)
        layout.setSpacing(3)
        layout.setContentsMargins(4, 2, 4, 2)
        self._choice = _row(QLabel(tr("Basin")), self.basins, self.undo, stretched=1)
        top = _row(self.pick, self.sample, self._choice, stretched=2)
        self._offers = QVBoxLayout()
        self._offers.addWidget(self.download)
        self.form.main.setParent(None)  # the Tab key visits widgets in the order in which they are added
        layout.addWidget(top)
        layout.addWidget(self.form.main)
        layout.addWidget(self.tabs, 1)
        layout.addWidget(self.problem)
        layout.addLayout(self._offers)
        layout.addWidget(self.working)
        layout.addWidget(_row(self.flood, self.note, self.save))
        ignore_wheel(self)

    @property
    def workers(self) -> list[Latest]:
        """What the pages do in the background."""
        return [self.plots.drawing, self.compare.computing]

    def add_offer(self) -> QPushButton:
        """A button under the results."""
        button = QPushButton()
        button.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._offers.addWidget(button)
        return button

    def _show_problem(self) -> None:
        """The first tab tells it by itself."""
        self.problem.setVisible(bool(self.problem.text()) and self.tabs.currentWidget() is not self.answer)

    def _show_tucked(self, count: int) -> None:
        self.tabs.setTabText(self.tabs.count() - 1, tr("Options") + (f" ({count})" if count else ""))

    def show_work(self, label: str) -> None:
        self.bar.setFormat(f"{label}  %p%")
        self.bar.setValue(0)
        self.working.setVisible(bool(label))

    def show_progress(self, percent: float) -> None:
        self.bar.setValue(round(percent))

    def show_session(self, session: Session) -> None:
        entry = session.current
        study = session.study if session.problem is None else None
        self.basins.clear()
        self.basins.addItems([each.name for each in session.entries])
        self.basins.setCurrentIndex(next((i for i, each in enumerate(session.entries) if each is entry), -1))
        empty: list[Block] = [
            tr("Choose a DEM, then click a river on the map. The streams appear once the DEM is routed."),
            tr("With no DEM, click all the same: Exutoire offers to download one."),
            tr("New here? “Open the sample” gives a first result."),
        ]
        if session.entries:
            empty = [tr("Choose a basin in the list above, or click a river on the map.")]
        if session.problem is not None:
            empty = [Headline(tr("No result"), session.problem), tr("The layers keep this basin's last good values.")]
        self.answer.display(answer_blocks(study) if study else empty)
        self.descriptors.display(basin_blocks(study) if study else ())
        self.plots.display(study_plots(study) if study else ())
        self.compare.display(study)
        if entry is not self._entry:
            self._entry = entry
            self.culvert.restore(entry.culvert if entry else {})
        self.culvert.show_study(study)
        self.flood.setText(headline(study.flows).text if study else tr("No result") if session.problem else "")
        self.problem.setText(session.problem or "")
        self._show_problem()
        self.sample.setVisible(not session.entries)
        self._choice.setVisible(bool(session.entries))
        if session.problem is None:
            self.form.show_defaults(study.flows if study else None)
        self.save_all.setEnabled(bool(session.entries))
        self.undo.setEnabled(session.can_undo)
        for widget in (self.note, self.outline, self.save_comparison):
            widget.setEnabled(study is not None)
        for widget in (self.save_hydrographs, self.save_hec_ras):
            widget.setEnabled(study is not None and bool(hydrograph_rows([study])[1]))
        self.save.setEnabled(bool(session.entries or result_layers.layers()))
