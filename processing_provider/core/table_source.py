"""Text files and workbooks that are given as layers go through the one reader, as they do in Python."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsDataProvider,
    QgsFeature,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsPointXY,
    QgsProviderRegistry,
    QgsWkbTypes,
)

from ...algorithms.core.errors import ExutoireError
from ...algorithms.core.progress import SILENT, Progress
from .layers import POINTS, TYPES

if TYPE_CHECKING:
    from ...algorithms.formats.tables import Table

_SUFFIXES = (".csv", ".txt", ".tsv", ".xls", ".xlsx", ".ods")
_CODE = re.compile(r"0\d+|\+\d{8,}|\d{16,}")  # figures that a number would not give back
_COORDINATES = (("lon", "longitude"), ("lat", "latitude"), "EPSG:4326"), (("x",), ("y",), "")


def is_table_file(value: object) -> bool:
    """Whether a value names a file for the reader, which QGIS itself may be unable to open."""
    return isinstance(value, str) and value.lower().removesuffix(".gz").endswith(_SUFFIXES) and Path(value).is_file()


def file_of(layer: Any) -> str:
    """The file that holds a layer, or nothing."""
    return str(QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()).get("path") or "")


def is_plain_table(layer: Any) -> bool:
    """Whether a layer is a table's file and no more: no geometry, filter, join, added field or unsaved edit."""
    return bool(
        layer.providerType() in ("ogr", "delimitedtext")
        and is_table_file(file_of(layer))
        and not (layer.isSpatial() or layer.subsetString() or layer.isModified())
        and len(layer.fields()) == len(layer.dataProvider().fields())
    )


def _sheet_of(layer: Any) -> str | None:
    """The sheet that QGIS shows: the one named, or the first of several."""
    if layer is None or layer.providerType() != "ogr":
        return None
    parts = QgsProviderRegistry.instance().decodeUri("ogr", layer.source())
    if parts.get("layerName"):
        return str(parts["layerName"])
    sheets = [each.split(QgsDataProvider.sublayerSeparator())[1] for each in layer.dataProvider().subLayers()]
    return str(sheets[parts.get("layerId") or 0]) if len(sheets) > 1 else None


class TableSource:
    """A source for `Features`. With `points`, columns ``lon`` and ``lat``, or ``x`` and ``y``, give the geometry.

    `doubts` holds the error of each column whose numbers can be read two ways. It is left as text.
    """

    def __init__(self, path: str, layer: Any = None, points: bool = False, progress: Progress = SILENT) -> None:
        from ...algorithms.formats.tables import read_table

        self.table: Table = read_table(path, _sheet_of(layer), progress)
        self.doubts: dict[str, ExutoireError] = {}
        self._name = Path(path).name.partition(".")[0] if layer is None else layer.name()
        self._fields, self._columns = QgsFields(), []
        for name in self.table.names:
            kind, values = self._typed(name)
            self._fields.append(QgsField(name, TYPES[kind]))
            self._columns.append(values)
        self._places: list[tuple[float, float]] = []
        self._crs = QgsCoordinateReferenceSystem()
        for east, north, crs in _COORDINATES if points else ():
            if (x := self.table.find(*east)) and (y := self.table.find(*north)):
                self._places = list(zip(self.table.numbers(x).tolist(), self.table.numbers(y).tolist()))
                self._crs = QgsCoordinateReferenceSystem(crs)
                break

    def _typed(self, name: str) -> tuple[type, list[Any]]:
        from ...algorithms.formats.tables.cells import is_missing, readings
        from ...algorithms.formats.tables.names import is_label

        cells = {cell for cell in set(self.table.cells(name)) if not is_missing(cell)}
        if cells and not is_label(name) and all(map(readings, cells)) and not any(map(_CODE.fullmatch, cells)):
            try:
                numbers = self.table.numbers(name).tolist()
            except ExutoireError as doubt:
                self.doubts[name.lower()] = doubt
            else:
                kind = int if all(re.fullmatch(r"-?\d{1,9}", cell) for cell in cells) else float
                return kind, [None if math.isnan(each) else kind(each) for each in numbers]
        return str, [text or None for text in self.table.texts(name)]

    def sourceName(self) -> str:
        return str(self._name)

    def fields(self) -> QgsFields:
        return self._fields

    def sourceCrs(self) -> QgsCoordinateReferenceSystem:
        return self._crs

    def wkbType(self) -> Any:
        return POINTS if self._places else QgsWkbTypes.Type.NoGeometry

    def getFeatures(self, request: object = None) -> Iterator[QgsFeature]:
        for row, values in enumerate(zip(*self._columns)):
            feature = QgsFeature(self._fields, row + 1)
            feature.setAttributes(list(values))
            if self._places and not math.isnan(sum(self._places[row])):
                feature.setGeometry(QgsGeometry.fromPointXY(QgsPointXY(*self._places[row])))
            yield feature
