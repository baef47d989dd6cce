"""A widget for each kind of Processing parameter, so that the dock and the toolbox declare an input once."""

from __future__ import annotations

import operator
from collections.abc import Mapping
from contextlib import suppress
from functools import reduce
from typing import Any

from qgis.core import QgsMapLayerProxyModel, QgsProject, QgsProviderRegistry, QgsVectorLayerFeatureSource
from qgis.gui import QgsFileWidget, QgsMapLayerComboBox
from qgis.PyQt.QtCore import QObject, pyqtSignal
from qgis.PyQt.QtWidgets import QCheckBox, QComboBox, QLineEdit, QMenu, QPushButton, QSizePolicy, QWidget

from ..algorithms.core.text import tr
from ..processing_provider.core import parameters
from ..processing_provider.core.savanna import Ticks
from ..processing_provider.core.sources import Features
from ..processing_provider.core.table_source import TableSource, file_of, is_plain_table
from ..processing_provider.core.terrain import RasterFile, Rasters, raster_file
from . import tiles
from .boxes import NumberBox, ignore_wheel

_FILTERS = {
    "table": QgsMapLayerProxyModel.Filter.NoGeometry,
    "point": QgsMapLayerProxyModel.Filter.PointLayer,
    "line": QgsMapLayerProxyModel.Filter.LineLayer,
    "polygon": QgsMapLayerProxyModel.Filter.PolygonLayer,
}


class Control(QObject):
    """`state` is what a project stores, None if nothing is chosen; `value` is what the computation takes."""

    changed = pyqtSignal()
    widget: Any

    def state(self) -> Any:
        raise NotImplementedError

    def restore(self, state: Any) -> None:
        raise NotImplementedError

    def value(self) -> Any:
        return self.state()


class NumberControl(Control):
    def __init__(self, parameter: parameters.Number) -> None:
        super().__init__()
        step = 0.01 if parameter.decimals > 3 else 1
        self.widget = NumberBox(parameter.least, parameter.most, step, whole=not parameter.decimals)
        self._default = parameter.default
        if self._default is not None:
            self.show_default(tr("Automatic: {value}", value=self._default), self._default)
        self.widget.valueChanged.connect(self.changed)

    def show_default(self, text: str, automatic: float | None = None, stands_out: bool = False) -> None:
        """What the box shows while it is empty."""
        self.widget.show_default(text, automatic, stands_out)

    def state(self) -> Any:
        return self.widget.number()

    def restore(self, state: Any) -> None:
        self.widget.set_number(state if isinstance(state, (int, float)) else None)

    def value(self) -> float | None:
        return self._default if self.state() is None else self.state()


class ChoiceControl(Control):
    def __init__(self, parameter: parameters.Choice) -> None:
        super().__init__()
        self.widget = QComboBox()
        self.widget.addItems(parameter.definition().options())
        self.widget.currentIndexChanged.connect(self.changed)

    def state(self) -> int | None:
        return self.widget.currentIndex() or None

    def restore(self, state: Any) -> None:
        self.widget.setCurrentIndex(state if state in range(self.widget.count()) else 0)

    def value(self) -> int:
        return self.state() or 0


class SwitchControl(Control):
    def __init__(self) -> None:
        super().__init__()
        self.widget = QCheckBox()
        self.widget.toggled.connect(self.changed)

    def state(self) -> bool | None:
        return self.widget.isChecked() or None

    def restore(self, state: Any) -> None:
        self.widget.setChecked(state is True)

    def value(self) -> bool:
        return bool(self.state())


class NameControl(Control):
    """One of a list of names, or none."""

    def __init__(self, names: list[str], nothing: str) -> None:
        super().__init__()
        self.widget = QComboBox()
        self.widget.addItem(nothing)
        self.offer(names)
        self.widget.currentIndexChanged.connect(self.changed)

    def offer(self, names: list[str]) -> None:
        """Replace the list, keeping the choice."""
        chosen = self.state()
        names = sorted({*names, *([chosen] if chosen else [])})
        if names != [self.widget.itemText(place) for place in range(1, self.widget.count())]:
            blocked = self.widget.blockSignals(True)
            while self.widget.count() > 1:
                self.widget.removeItem(1)
            self.widget.addItems(names)
            self.restore(chosen)
            self.widget.blockSignals(blocked)

    def state(self) -> str | None:
        return self.widget.currentText() if self.widget.currentIndex() > 0 else None

    def restore(self, state: Any) -> None:
        if isinstance(state, str) and self.widget.findText(state) < 0:
            self.widget.addItem(state)
        self.widget.setCurrentIndex(self.widget.findText(state) if isinstance(state, str) else 0)


class TicksControl(Control):
    """Any number of choices, in a button's menu."""

    def __init__(self, titles: Mapping[Any, str]) -> None:
        super().__init__()
        self._titles = titles
        self._ticked: list[Any] = []
        self.widget = QPushButton()
        self.widget.setMenu(QMenu(self.widget))
        self.widget.menu().aboutToShow.connect(self._fill)
        self.widget.setText(self._caption())

    def _choices(self) -> Mapping[Any, str]:
        return self._titles

    def _caption(self) -> str:
        return tr("Ticked: {count}", count=len(self._ticked))

    def _fill(self) -> None:
        menu = self.widget.menu()
        menu.clear()
        for key, title in self._choices().items():
            action = menu.addAction(title.replace("&", "&&"))
            action.setCheckable(True)
            action.setChecked(key in self._ticked)
            action.triggered.connect(lambda *_, key=key: self.restore(list({*self._ticked} ^ {key})))

    def state(self) -> list[Any] | None:
        return list(self._ticked) or None

    def restore(self, state: Any) -> None:
        ticked = [key for key in self._choices() if isinstance(state, list) and key in state]
        if ticked != self._ticked:
            self._ticked = ticked
            self.widget.setText(self._caption())
            self.changed.emit()


class TilesControl(TicksControl):
    """Rasters of the project."""

    def __init__(self) -> None:
        super().__init__({})
        QgsProject.instance().layersRemoved.connect(self._removed)

    def _choices(self) -> Mapping[Any, str]:
        return {layer.id(): layer.name() for layer in tiles.candidates()}

    def _caption(self) -> str:
        return f"+{len(self._ticked) or ''}"

    def _removed(self, _: list[str]) -> None:
        self.restore(self._ticked)

    def value(self) -> list[RasterFile]:
        return [raster_file(layer) for layer in map(QgsProject.instance().mapLayer, self._ticked) if layer is not None]


class TextControl(Control):
    def __init__(self) -> None:
        super().__init__()
        self.widget = QLineEdit()
        self.widget.editingFinished.connect(self.changed)

    def state(self) -> str | None:
        return self.widget.text().strip() or None

    def restore(self, state: Any) -> None:
        self.widget.setText(state if isinstance(state, str) else "")


class FileControl(Control):
    def __init__(self, parameter: parameters.File) -> None:
        super().__init__()
        self.widget = QgsFileWidget()
        self.widget.setFilter(tr(parameter.kinds))
        self.widget.lineEdit().editingFinished.connect(self.changed)
        self.widget.fileChanged.connect(
            lambda path: (path and self.widget.lineEdit().hasFocus()) or self.changed.emit()
        )

    def state(self) -> str | None:
        return self.widget.filePath().strip() or None

    def restore(self, state: Any) -> None:
        self.widget.setFilePath(state if isinstance(state, str) else "")


class _Snapshot:
    """A vector layer as it stands, readable on any thread and after the layer is gone."""

    def __init__(self, layer: Any) -> None:
        self.getFeatures = QgsVectorLayerFeatureSource(layer).getFeatures
        for name in ("sourceName", "fields", "sourceCrs", "wkbType"):
            setattr(self, name, lambda value=getattr(layer, name)(): value)  # noqa: B008


class LayerControl(Control):
    """Only the user chooses: QGIS's list would move to another layer when the chosen one is removed."""

    def __init__(self, parameter: parameters.Layer | parameters.Raster) -> None:
        super().__init__()
        self.widget = box = QgsMapLayerComboBox()
        self._id: str | None = None
        self._features: Features | None = None
        self._is_raster = isinstance(parameter, parameters.Raster)
        if isinstance(parameter, parameters.Layer):
            box.setFilters(reduce(operator.or_, (_FILTERS[kind] for kind in parameter.kinds)))
        else:
            box.setFilters(QgsMapLayerProxyModel.Filter.RasterLayer)
            box.setExcludedProviders([key for key in QgsProviderRegistry.instance().providerList() if key != "gdal"])
        box.setAllowEmptyLayer(True)
        box.setLayer(None)
        box.layerChanged.connect(self._chosen)
        QgsProject.instance().layersWillBeRemoved.connect(self._removing)

    def layer(self) -> Any:
        return QgsProject.instance().mapLayer(self._id) if self._id else None

    def _chosen(self, layer: Any) -> None:
        if (None if layer is None else layer.id()) == self._id:
            return
        if (before := self.layer()) is not None:
            with suppress(TypeError):
                before.dataChanged.disconnect(self._outdated)
                before.crsChanged.disconnect(self._outdated)
        self._id = None if layer is None else layer.id()
        if layer is not None:
            layer.dataChanged.connect(self._outdated)
            layer.crsChanged.connect(self._outdated)
        self._outdated()

    def _removing(self, ids: list[Any]) -> None:
        if self._id in [each if isinstance(each, str) else each.id() for each in ids]:
            self.widget.setCurrentIndex(0)

    def _outdated(self) -> None:
        self._features = None
        self.changed.emit()

    def state(self) -> str | None:
        return self._id

    def restore(self, state: Any) -> None:
        self.widget.setLayer(QgsProject.instance().mapLayer(state) if isinstance(state, str) else None)

    def value(self) -> Any:
        if (layer := self.layer()) is None:
            return None
        if self._is_raster:
            return raster_file(layer)
        if self._features is None or layer.isModified():
            source = TableSource(file_of(layer), layer) if is_plain_table(layer) else _Snapshot(layer)
            self._features = Features(source, QgsProject.instance().transformContext())
        return self._features


def control_for(parameter: parameters.Parameter[Any], parent: QWidget) -> Control:
    """The control of a parameter, which can shrink to the dock's width."""
    control: Control
    if isinstance(parameter, parameters.Number):
        control = NumberControl(parameter)
    elif isinstance(parameter, parameters.Choice):
        control = ChoiceControl(parameter)
    elif isinstance(parameter, parameters.Switch):
        control = SwitchControl()
    elif isinstance(parameter, parameters.File):
        control = FileControl(parameter)
    elif isinstance(parameter, (parameters.Layer, parameters.Raster)):
        control = LayerControl(parameter)
    elif isinstance(parameter, Rasters):
        control = TilesControl()
    elif isinstance(parameter, Ticks):
        control = TicksControl(dict(enumerate(map(tr, parameter.options))))
    elif parameter.name.startswith("DONOR"):
        control = NameControl([], tr("Automatic"))
    elif isinstance(parameter, parameters.Words) and parameter.hints is not None:
        control = NameControl(parameter.hints(), tr("Not set"))
    else:
        control = TextControl()
    control.setParent(parent)
    control.widget.setObjectName(parameter.name)
    control.widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
    control.widget.setMinimumWidth(130)
    control.widget.setToolTip(tr(parameter.help))
    ignore_wheel(control.widget)
    if isinstance(control.widget, QComboBox):
        control.widget.view().setMinimumWidth(control.widget.view().sizeHintForColumn(0) + 30)
    return control
