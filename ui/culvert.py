"""The dock's page that sizes the culvert at the current basin's outlet."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QShowEvent
from qgis.PyQt.QtWidgets import QFormLayout, QScrollArea, QToolButton, QVBoxLayout, QWidget

from ..algorithms.core.progress import SILENT
from ..algorithms.core.text import mark, tr
from ..algorithms.notes.pages.blocks import Block, Headline, Warnings
from ..algorithms.notes.works.culvert import answer_blocks, headline, scope
from ..algorithms.notes.works.plots import culvert_plots
from ..algorithms.study.study import Study
from ..algorithms.study.work import culvert_at
from ..algorithms.works import fields
from ..algorithms.works.culvert import Culvert
from ..processing_provider.core.parameters import Parameter, Switch
from ..processing_provider.works import parameters
from .controls import Control, NumberControl, control_for
from .tasks import attempt
from .views import BlockView, PlotView

IN_NOTE = Switch("IN_NOTE", mark("Put this culvert in the note"))
_MAIN = (parameters.DESIGN_FLOOD, parameters.SHAPE, parameters.LENGTH_M, parameters.SLOPE_M_M, parameters.ROAD_M)
_MORE = (parameters.TAIL_M, *parameters.SIZE, *parameters.DETAILS)


def with_culvert(study: Study, state: Mapping[str, Any] | None) -> Study:
    """The study as its note shows it, for a `CulvertPage.state`. Safe on any thread."""
    return replace(study, work=_culvert(study, state)) if state and state.get("in_note") else study


def _culvert(study: Study, state: Mapping[str, Any]) -> Culvert:
    return culvert_at(study, parameters.options_of(state))


class _Text(BlockView):
    """As tall as its text, so that only the page scrolls."""

    def __init__(self) -> None:
        super().__init__()
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.document().documentLayout().documentSizeChanged.connect(self._fit)

    def _fit(self, size: Any) -> None:
        self.setFixedHeight(round(size.height()) + 2 * self.frameWidth() + 1)


class _Plots(PlotView):
    """As tall as its plots."""

    def setWidget(self, page: QWidget) -> None:
        super().setWidget(page)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFixedHeight(page.sizeHint().height() + 2 * self.frameWidth())


class CulvertPage(QScrollArea):
    """The size first, then the usual inputs, the margins and the plots. It computes only while it is in sight."""

    changed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.controls: dict[str, Control] = {}
        self.culvert: Culvert | None = None
        self._study: Study | None = None
        self._quiet = False
        self.answer, self.details, self.plots = _Text(), _Text(), _Plots()
        self.unfold = QToolButton(text=tr("Tailwater, size to check, limits"), checkable=True, autoRaise=True)
        self.unfold.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.unfold.toggled.connect(self._unfold)
        page = QWidget()
        layout = QVBoxLayout(page)
        layout.setContentsMargins(4, 4, 4, 4)
        layout.setSpacing(3)
        layout.addWidget(self.answer)
        layout.addWidget(self._form((IN_NOTE, *_MAIN)))
        layout.addWidget(self.unfold)
        self._more = self._form(_MORE)
        for widget in (self._more, self.details, self.plots):
            layout.addWidget(widget)
        layout.addStretch()
        self.setWidget(page)
        self.setWidgetResizable(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self._unfold(False)

    def _form(self, shown: Sequence[Parameter[Any]]) -> QWidget:
        form = QWidget()
        layout = QFormLayout(form)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setVerticalSpacing(3)
        layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for parameter in shown:
            key = parameter.name.lower()
            self.controls[key] = control = control_for(parameter, form)
            if isinstance(parameter, Switch):
                control.widget.setText(tr(parameter.label))
                layout.addRow(control.widget)
            else:
                layout.addRow(textwrap.fill(tr(parameter.label), 32), control.widget)
            control.changed.connect(lambda key=key: self._changed(key))
        return form

    def _unfold(self, is_open: bool) -> None:
        self._more.setVisible(is_open)
        self.unfold.setArrowType(Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.RightArrow)

    def _changed(self, key: str) -> None:
        if self._quiet:
            return
        if key != "in_note":  # whoever works on the culvert wants it in the note
            self.restore({**self.state(), "in_note": True})
        self.changed.emit()

    def state(self) -> dict[str, Any]:
        """The inputs that are set, as plain values."""
        return {key: value for key, control in self.controls.items() if (value := control.state()) is not None}

    def restore(self, state: Mapping[str, Any] | None) -> None:
        """Set every input, without announcing it. The fold opens on any that it would hide."""
        self._quiet = True
        try:
            for key, control in self.controls.items():
                if (wanted := (state or {}).get(key)) != control.state():
                    control.restore(wanted)
        finally:
            self._quiet = False
        if self.state().keys() & {each.name.lower() for each in _MORE}:
            self.unfold.setChecked(True)
        self._refresh()

    def show_study(self, study: Study | None) -> None:
        self._study = study
        self._refresh()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        study = self._study
        outcome = attempt(lambda _: study and _culvert(study, self.state()), SILENT)
        self.culvert = culvert = outcome.value
        answer: Block = tr("Click a river on the map, to size its culvert.")
        details: list[Block] = []
        if outcome.message:
            answer = Headline(tr("No result"), outcome.message)
        elif culvert is not None:
            answer = headline(culvert)
            warnings, remarks = ([flag for flag in culvert.flags if flag.warning == kind] for kind in (True, False))
            details = [*([Warnings(warnings)] if warnings else []), *answer_blocks(culvert)]
            details += [*([Warnings(remarks)] if remarks else []), scope()]
        self.answer.display([answer])
        self.details.display(details)
        self.plots.display(culvert_plots(culvert) if culvert else ())
        self.details.setVisible(culvert is not None)
        self.plots.setVisible(culvert is not None and culvert.work is not None)
        self._show_defaults(culvert)

    def _show_defaults(self, culvert: Culvert | None) -> None:
        """In each empty box, what is used in its place."""
        found: dict[str, float | None] = {"length_m": fields.LENGTH_M, "crest_m": fields.CREST_M}
        found.update(chan_side=fields.CHANNEL_SIDE, chan_n=fields.CHANNEL_N)
        if culvert is not None:
            found.update({key: getattr(culvert.brief, key) for key in ("max_hw_d", "max_v_m_s", "freeboard_m")})
            found.update({key: culvert.number(key) for key in ("span_m", "rise_m", "barrels")})
            found.update(slope_m_m=culvert.brief.slope, manning_n=culvert.number("n_used"))
        for key, control in self.controls.items():
            if isinstance(control, NumberControl):
                value = found.get(key)
                control.show_default(tr("Not set") if value is None else tr("Automatic: {value}", value=value), value)

    def stop(self) -> None:
        """End the drawing, before the page is deleted."""
        self.plots.drawing.stop(wait=True)
