"""The title block, shown before a note is saved."""

from __future__ import annotations

from dataclasses import astuple, replace

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QDialog, QDialogButtonBox, QLabel, QVBoxLayout, QWidget

from ..algorithms.core.errors import ExutoireError
from ..algorithms.core.text import tr
from ..algorithms.notes.pages.title_block import TitleBlock
from ..processing_provider.core.title_block import TITLE_BLOCK, remember, remembered
from .form import Form

_KEYS = [each.name.lower() for each in TITLE_BLOCK]


class NoteDialog(QDialog):
    """The project keeps its own block. One that has at most its name starts from the last block used."""

    def __init__(self, form: Form, parent: QWidget) -> None:
        super().__init__(parent, windowTitle=tr("Calculation note"))
        self._form = form
        self._problem = QLabel(wordWrap=True, styleSheet="color: #d1495b", visible=False)
        self._problem.setTextFormat(Qt.TextFormat.PlainText)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Save | QDialogButtonBox.StandardButton.Cancel)
        self.buttons.button(QDialogButtonBox.StandardButton.Save).setText(tr("Save") + "…")
        self.buttons.button(QDialogButtonBox.StandardButton.Cancel).setText(tr("Cancel"))
        form.controls["note_date"].widget.setPlaceholderText(tr("Today"))
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for widget in (form.note, self._problem, self.buttons):
            layout.addWidget(widget)
        self.setMinimumWidth(520)

    @property
    def block(self) -> TitleBlock:
        return TitleBlock(*(self._form.controls[key].value() for key in _KEYS))

    def ask(self) -> bool:
        """Whether the user goes on."""
        if (own := self.block) == TitleBlock(own.project):
            last = replace(remembered(), project=own.project or remembered().project)
            self._form.restore({key: value or None for key, value in zip(_KEYS, astuple(last))})
        self._problem.hide()
        self._form.controls[_KEYS[0]].widget.setFocus()
        return bool(self.exec())

    def accept(self) -> None:
        try:
            self.block.image()
        except ExutoireError as error:
            self._problem.setText(str(error))
            self._problem.show()
            return
        remember(self.block)
        self._form.save()
        super().accept()
