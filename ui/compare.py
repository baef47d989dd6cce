"""The page that sets one basin's soils and return periods side by side."""

from __future__ import annotations

from qgis.PyQt.QtGui import QShowEvent
from qgis.PyQt.QtWidgets import QHBoxLayout, QLabel, QVBoxLayout, QWidget

from ..algorithms.core.progress import Progress
from ..algorithms.core.text import tr
from ..algorithms.notes.pages.blocks import Block, Table
from ..algorithms.notes.study.variants import variant_tables
from ..algorithms.study.study import Study
from ..algorithms.study.variants import PERIODS_YEARS, read_periods, variants_of
from .controls import Control
from .tasks import Latest, Outcome
from .views import BlockView


def comparison(study: Study, periods: str | None, progress: Progress) -> list[Table]:
    """`periods` as they were typed."""
    return variant_tables(variants_of(study.flows, read_periods(periods), progress))


class ComparePage(QWidget):
    """It computes in the background, and only while it is in sight."""

    def __init__(self, label: QLabel, periods: Control) -> None:
        super().__init__()
        self._periods = periods
        self._study: Study | None = None
        self.view = BlockView()
        self.computing = Latest(self, self._computed)
        periods.widget.setPlaceholderText(" ".join(f"{years:g}" for years in PERIODS_YEARS))
        periods.changed.connect(self._compute)
        row, layout = QHBoxLayout(), QVBoxLayout(self)
        row.addWidget(label)
        row.addWidget(periods.widget, 1)
        layout.setContentsMargins(3, 3, 3, 0)
        layout.addLayout(row)
        layout.addWidget(self.view)

    def display(self, study: Study | None) -> None:
        self._study = study
        self._compute()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._compute()

    def _compute(self) -> None:
        study, periods = self._study, self._periods.value()
        if study is None or not self.isVisible():
            self.computing.stop()
            self.view.display(())
        else:
            self.computing.ask(lambda progress: comparison(study, periods, progress))

    def _computed(self, outcome: Outcome) -> None:
        blocks: list[Block] = [outcome.message] if outcome.message else list(outcome.value or ())
        if len(blocks) == 1 and not outcome.message:
            blocks.append(tr("The soil does not enter the retained flood of this basin."))
        self.view.display(blocks)
