"""The dock's inputs, which the project remembers."""

from __future__ import annotations

import json
import textwrap
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from qgis.core import QgsApplication, QgsProject
from qgis.PyQt.QtCore import QObject, pyqtSignal
from qgis.PyQt.QtWidgets import QFormLayout, QHBoxLayout, QLabel, QToolButton, QWidget

from ..algorithms.core.text import mark, tr
from ..algorithms.study.retained import FROM_KR
from ..processing_provider.basin.outlets import EXPECTED_KM2, SNAP_M
from ..processing_provider.basin.results import IMPACT_LEVEL
from ..processing_provider.core import hydrology, savanna, terrain
from ..processing_provider.core.parameters import Column, Parameter, Switch, Words
from ..processing_provider.core.title_block import TITLE_BLOCK
from ..processing_provider.study.embankments import CULVERTS
from . import tiles
from .controls import Control, LayerControl, NameControl, NumberControl, control_for

if TYPE_CHECKING:
    from ..algorithms.setting.setting import Used
    from ..algorithms.study.flows import Flows

FORMAT = 2  # 1 is the same with fewer keys
_ENTRY = "exutoire", "dock"
VIEW_ONLY = Switch(
    "VIEW_ONLY",
    mark("Route only what the map shows now"),
    mark("It leaves out the rest of the DEM. Untick and tick again to take a new view."),
)
ROUTING = (
    *(terrain.DEM, terrain.MORE_DEMS, terrain.Z_UNIT, terrain.SEA_M),
    *(terrain.RIVERS, CULVERTS, VIEW_ONLY, terrain.CELL_M),
)
PERIODS = Words("PERIODS", mark("Return periods (years)"), mark("Up to six, with spaces between them."))
_MAIN = (terrain.DEM, hydrology.P10_MM, hydrology.PAN_MM, hydrology.SOIL_CATEGORY, savanna.INFILTRATION)
_FIRST = (hydrology.KR_PCT, hydrology.IG_M_KM, hydrology.RETAIN, hydrology.REGION, hydrology.DONOR)
_OTHERS = [each for each in hydrology.HYDROLOGY if each not in (*_MAIN, *_FIRST) and not isinstance(each, Column)]
_MORE = (
    (mark("Rain, soils and stations"), (*_FIRST, *(each for each in _OTHERS if each not in savanna.SAVANNA))),
    (mark("Savanna and Sahel"), [each for each in _OTHERS if each in savanna.SAVANNA]),
    (mark("Next click"), (EXPECTED_KM2, SNAP_M)),
    (mark("Routing"), ROUTING[2:]),
)
FLOW_KEYS = frozenset(each.name.lower() for each in hydrology.HYDROLOGY)
ROUTING_KEYS = frozenset(each.name.lower() for each in ROUTING)
BASIN_KEYS = FLOW_KEYS | ROUTING_KEYS | {"snap_m", "expected_km2"}
"""What a basin's result rests on."""
OF_ONE_BASIN = (
    *("ig_m_km", "donor", "donor_2", "qbase_m3s", "overbank", "expected_km2"),
    *("checklist", "side_m_km", "alpha", "delayed_pct", "active_pct"),
)
"""A new click clears these, lest they pass unseen from one basin to the next."""
_SOILS = ("soil_category", "infiltration")
_MARKED = "font-weight: bold; color: #b45f06"


class Form(QObject):
    """Values are keyed on the parameters' names in lower case."""

    changed = pyqtSignal(str)
    tucked_changed = pyqtSignal(int)  # how many of the inputs of `more` are set

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.controls: dict[str, Control] = {}
        self.labels: dict[str, QLabel] = {}
        self._tucked = [each.name.lower() for _, group in _MORE for each in group]
        self._asked = {"soil_category"}
        self._dem_id: str | None = None
        self._quiet = False
        self.extent: list[float] | None = None  # in the DEM's CRS, while VIEW_ONLY is ticked
        self.main, self.more, self.note = QWidget(parent), QWidget(parent), QWidget()
        self.download = QToolButton(icon=QgsApplication.getThemeIcon("/downloading_svg.svg"))
        self.download.setToolTip(tr("Download a DEM…"))
        self.soil_help = QToolButton(text="?", toolTip=tr("Describe the six categories"))
        self.class_help = QToolButton(text="?", toolTip=tr("Describe the five classes"))
        more_tiles = self.controls[self._make(terrain.MORE_DEMS, self.main)].widget
        more_tiles.setSizePolicy(self.download.sizePolicy())
        more_tiles.setFixedWidth(42)
        more_tiles.setToolTip(f"<b>{tr(terrain.MORE_DEMS.label)}</b><br>{tr(terrain.MORE_DEMS.help)}")
        self._beside = {
            "dem": (more_tiles, self.download),
            "soil_category": (self.soil_help,),
            "infiltration": (self.class_help,),
        }
        self._add(QFormLayout(self.note), (*TITLE_BLOCK, IMPACT_LEVEL))
        self._add(QFormLayout(self.main), _MAIN)
        self.main.layout().setContentsMargins(0, 0, 0, 0)
        self.main.layout().setVerticalSpacing(3)
        layout = QFormLayout(self.more)
        for title, parameters in _MORE:
            layout.addRow(QLabel(f"<b>{tr(title)}</b>"))
            self._add(layout, parameters, wrap=True)
        self._make(PERIODS, parent)

    def _make(self, parameter: Parameter[Any], parent: QWidget) -> str:
        key = parameter.name.lower()
        self.controls[key] = control = control_for(parameter, parent)
        self.labels[key] = QLabel(tr(parameter.label), toolTip=tr(parameter.help))
        control.changed.connect(lambda: self._changed(key))
        return key

    def _add(self, layout: QFormLayout, parameters: Sequence[Parameter[Any]], wrap: bool = False) -> None:
        layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for parameter in parameters:
            key = self._make(parameter, layout.parentWidget())
            if wrap:
                self.labels[key].setText(textwrap.fill(tr(parameter.label), 30))
            row = QHBoxLayout()
            row.addWidget(self.controls[key].widget, 1)
            for widget in self._beside.get(key, ()):
                row.addWidget(widget)
            layout.addRow(self.labels[key], row)

    def _changed(self, key: str) -> None:
        if key in self._tucked:
            self.labels[key].setStyleSheet("" if self.controls[key].state() is None else _MARKED)
            self.tucked_changed.emit(sum(self.controls[each].state() is not None for each in self._tucked))
        if key == "dem" and self.dem.state() != self._dem_id:  # another layer, which brings its own tiles
            self._dem_id, dem = self.dem.state(), self.dem.layer()
            if not self._quiet:
                self.restore({"more_dems": [each.id() for each in tiles.neighbours(dem)] if dem else None})
        if key in _SOILS:
            self._show_soils()
        if not self._quiet:
            self.changed.emit(key)

    @property
    def dem(self) -> LayerControl:
        return self.controls["dem"]  # type: ignore[return-value]

    def values(self) -> dict[str, Any]:
        """What the computation takes; safe to hand to another thread."""
        return {"extent": self.extent, **{key: control.value() for key, control in self.controls.items()}}

    def values_of(self, state: Mapping[str, Any]) -> dict[str, Any]:
        """The `values` that the form gave in an earlier state."""
        now = self.state()
        try:
            self.restore({key: state.get(key) for key in BASIN_KEYS})
            return {**self.values(), "extent": state.get("extent")}
        finally:
            self.restore(now)

    def state(self) -> dict[str, Any]:
        return {key: control.state() for key, control in self.controls.items()}

    def restore(self, state: Mapping[str, Any]) -> None:
        """Set some controls, without announcing it."""
        self._quiet = True
        try:
            for key in state.keys() & self.controls.keys():
                self.controls[key].restore(state[key])
        finally:
            self._quiet = False

    def show_defaults(self, flows: Flows | None) -> None:
        """In each empty box, what the current basin uses; its stations in the lists of donors; and its kind of soil."""
        setting = flows.setting if flows else None
        for key, name in (("p10_mm", "p10"), ("pan_mm", "pan"), ("kr_pct", "kr"), ("ig_m_km", "ig")):
            if isinstance(control := self.controls[key], NumberControl):
                is_known = setting and control.state() is None and not (name == "kr" and setting.soil_is_assumed)
                _show_used(control, getattr(setting, name) if is_known else None)
        self._asked = {"soil_category"}
        if flows and flows.attributes.get("q10_orst") is not None:
            self._asked = {"infiltration"} if flows.weights.keys().isdisjoint(FROM_KR) else set(_SOILS)
        self._show_soils()
        stations = setting and setting.stations
        for key in ("donor", "donor_2"):
            if isinstance(control := self.controls[key], NameControl):
                control.offer([each.name for each in stations.members] if stations else [])

    def _show_soils(self) -> None:
        """Rodier's category in the forest and ORSTOM's class in the savanna. One that is chosen is never hidden."""
        for key in _SOILS:
            for widget in (self.labels[key], self.controls[key].widget, *self._beside[key]):
                widget.setVisible(key in self._asked or self.controls[key].state() is not None)

    def save(self) -> None:
        """Write the inputs in the project."""
        state = {key: value for key, value in self.state().items() if value is not None and key not in OF_ONE_BASIN}
        text = json.dumps({"format": FORMAT, **state, "extent": self.extent}, sort_keys=True)
        if (state or self._stored()) and text != self._stored():
            QgsProject.instance().writeEntry(*_ENTRY, text)

    def load(self) -> None:
        """Take the inputs from the project; those that it lacks are cleared."""
        try:
            stored = dict(json.loads(self._stored() or "{}"))
        except (TypeError, ValueError):
            stored = {}
        self.extent = stored.get("extent")
        self.restore({key: stored.get(key) for key in self.controls})

    @staticmethod
    def _stored() -> str:
        return str(QgsProject.instance().readEntry(*_ENTRY)[0])


def _show_used(control: NumberControl, used: Used | None) -> None:
    if used is None or used.value is None:
        control.show_default(tr("Automatic"))
    elif used.from_grid:
        control.show_default(tr("{value}, from the map", value=used.value), used.value, stands_out=True)
    else:
        control.show_default(tr("Automatic: {value}", value=used.value), used.value)
