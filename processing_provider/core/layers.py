"""From results to the fields and features of a layer."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from qgis.core import QgsCoordinateReferenceSystem, QgsFeature, QgsField, QgsFields, QgsGeometry, QgsWkbTypes
from qgis.PyQt.QtCore import QVariant

from ...algorithms.core.fields import Field, Value
from ...algorithms.study.fields import FIELDS

# Unscoped on purpose: Qt 6 has no QVariant.Type, and QGIS supplies these names in its place.
_TYPES = {float: QVariant.Double, int: QVariant.Int, str: QVariant.String}
POLYGONS, POINTS, LINES = QgsWkbTypes.Type.MultiPolygon, QgsWkbTypes.Type.Point, QgsWkbTypes.Type.LineString


class Row(NamedTuple):
    """A feature to write. `geometry` is shapely's or QGIS's; `source` is the input feature to carry over."""

    values: Mapping[str, Value]
    geometry: Any = None
    source: QgsFeature | None = None


@dataclass(frozen=True)
class Content:
    """A layer to write.

    The `carried` fields of the input come first, less those named in `replaced`. One that has the
    name of one of ours is kept with ``_in`` added.
    """

    fields: Sequence[Field]
    rows: Sequence[Row]
    wkb_type: Any = QgsWkbTypes.Type.NoGeometry
    crs: QgsCoordinateReferenceSystem = field(default_factory=QgsCoordinateReferenceSystem)
    style: Callable[[Any], None] | None = None
    carried: QgsFields = field(default_factory=QgsFields)
    replaced: frozenset[str] = frozenset()

    def _kept(self) -> list[int]:
        return [place for place, name in enumerate(self.carried.names()) if name.lower() not in self.replaced]

    def qgis_fields(self) -> QgsFields:
        """The layer's columns. `styles` gives our aliases later: QGIS 3.40 warns of each one that a sink drops."""
        result = QgsFields()
        ours = {each.name for each in self.fields}
        taken = ours | {name.lower() for name in self.carried.names()}
        for place in self._kept():
            column = QgsField(self.carried.at(place))
            if column.name() in FIELDS:
                column.setAlias("")
            if column.name().lower() in ours:
                names = (column.name()[: 7 - len(str(n or ""))] + f"_in{n or ''}" for n in range(100))
                column.setName(next(name for name in names if name.lower() not in taken))
                taken.add(column.name().lower())
            result.append(column)
        for each in self.fields:
            result.append(QgsField(each.name, _TYPES[each.kind]))
        return result

    def features(self) -> Iterator[QgsFeature]:
        """The rows, with plain values: QGIS silently refuses numpy's."""
        columns, kept = self.qgis_fields(), self._kept()
        for values, geometry, source in self.rows:
            feature = QgsFeature(columns)
            given = source.attributes() if source is not None else [None] * len(self.carried)
            feature.setAttributes([given[place] for place in kept] + [_plain(each, values) for each in self.fields])
            if geometry is not None:
                feature.setGeometry(qgis_geometry(geometry))
            yield feature


def _plain(column: Field, values: Mapping[str, Value]) -> Value:
    value = values.get(column.name)
    if value is None or (column.kind is not str and not math.isfinite(float(value))):
        return None
    return column.kind(value)  # type: ignore[no-any-return]


def qgis_geometry(geometry: Any) -> QgsGeometry:
    """QGIS's geometry for shapely's."""
    if isinstance(geometry, QgsGeometry):
        return geometry
    result = QgsGeometry()
    result.fromWkb(geometry.wkb)
    return result
