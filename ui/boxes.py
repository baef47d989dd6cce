"""Boxes and lists that lose nothing to the keyboard or the wheel."""

from __future__ import annotations

import re
from contextlib import suppress

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QCoreApplication, QEvent, QLocale, QObject, Qt
from qgis.PyQt.QtGui import QColor, QPalette, QValidator
from qgis.PyQt.QtWidgets import (
    QAbstractScrollArea,
    QAbstractSpinBox,
    QComboBox,
    QDoubleSpinBox,
    QLineEdit,
    QTabBar,
    QWidget,
)

from ..algorithms.core.errors import ExutoireError
from ..algorithms.core.text import tr
from ..algorithms.core.values import to_number

_EMPTY = -1e12
_ON_THE_WAY = re.compile(r"[+\-−]?[\d\s.,]*")
_FOUND_INK = "#1f78c1"  # legible on light and dark themes


class NumberBox(QDoubleSpinBox):
    """A number, or nothing. It takes either decimal mark.

    `least` and `most` bound only the arrows. Qt would drop the digit that leaves the range, and turn 350 into 35
    unseen; here the computation gets 350, and says what is wrong with it.
    """

    def __init__(self, least: float = 0, most: float = 1e9, step: float = 1, whole: bool = False) -> None:
        super().__init__()
        self._least, self._most = least, most
        self._automatic: float | None = None
        self.setDecimals(0 if whole else 6)
        self.setRange(_EMPTY, -_EMPTY)
        self.setSingleStep(step)
        self.setKeyboardTracking(False)
        icon = QgsApplication.getThemeIcon("/mIconClearText.svg")
        self.eraser = self.lineEdit().addAction(icon, QLineEdit.ActionPosition.TrailingPosition)
        self.eraser.triggered.connect(self.clear)
        self.lineEdit().textChanged.connect(self._show_eraser)
        self.valueChanged.connect(self._show_eraser)
        self.set_number(None)
        self.show_default(tr("Not set"))

    def number(self) -> float | None:
        return None if self.value() == _EMPTY else float(self.value())

    def set_number(self, number: float | None) -> None:
        if number != self.number():  # else what is being typed would be wiped
            self.setValue(_EMPTY if number is None else number)

    def clear(self) -> None:
        self.setValue(_EMPTY)

    def _show_eraser(self) -> None:
        self.eraser.setVisible(bool(self.text()))

    def show_default(self, text: str, automatic: float | None = None, stands_out: bool = False) -> None:
        """What the empty box shows. It is never a value; the arrows start from `automatic`."""
        self._automatic = automatic
        self.lineEdit().setPlaceholderText(text)
        palette = QPalette()
        if stands_out:
            palette.setColor(QPalette.ColorRole.PlaceholderText, QColor(_FOUND_INK))
        self.lineEdit().setPalette(palette)

    def textFromValue(self, value: float) -> str:
        if value == _EMPTY:
            return ""
        return f"{value:.6f}".rstrip("0").rstrip(".").replace(".", self.locale().decimalPoint())

    def valueFromText(self, text: str) -> float:
        read = _read(text, self.locale())
        return float(self.value() if read is None else read)

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        if not _ON_THE_WAY.fullmatch(text):
            return QValidator.State.Invalid, text, position
        is_whole = _read(text, self.locale()) is not None
        return QValidator.State.Acceptable if is_whole else QValidator.State.Intermediate, text, position

    def fixup(self, text: str) -> str:
        return text

    def stepBy(self, steps: int) -> None:
        self.interpretText()
        start = next(each for each in (self.number(), self._automatic, 0) if each is not None)
        step = self.singleStep()
        self.setValue(min(max((round(start / step) + steps) * step, self._least), self._most))
        self.selectAll()


def _read(text: str, locale: QLocale) -> float | None:
    """None if it is not a number yet. Only the locale can settle ``1,250``."""
    if not text.strip():
        return _EMPTY
    with suppress(ExutoireError):
        return to_number(text, "")
    value, is_number = locale.toDouble(text)
    return value if is_number else None


class _WheelGuard(QObject):
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.Wheel:
            return False
        above = watched.parent()
        while above is not None and not isinstance(above, QAbstractScrollArea):
            above = above.parent()
        if above is not None:
            QCoreApplication.sendEvent(above.verticalScrollBar(), event)
        event.accept()
        return True


_GUARD = _WheelGuard()


def ignore_wheel(root: QWidget) -> None:
    """Over a box, a list or a row of tabs within `root`, the wheel scrolls the page and changes nothing."""
    kinds = QAbstractSpinBox, QComboBox, QTabBar
    for widget in (root, *root.findChildren(kinds)):
        if isinstance(widget, kinds):
            widget.installEventFilter(_GUARD)
            if widget.focusPolicy() == Qt.FocusPolicy.WheelFocus:
                widget.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
