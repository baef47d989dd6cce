"""From results to the fields and features of a layer."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from math import isfinite
from typing import Any, NamedTuple

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsField,
    QgsFieldConstraints,
    QgsFields,
    QgsGeometry,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QVariant

from ...algorithms.core.fields import Field, Value
from ...algorithms.study.fields import FIELDS

# Unscoped on purpose: Qt 6 has no QVariant.Type, and QGIS supplies these names in its place.
TYPES = {float: QVariant.Double, int: QVariant.Int, str: QVariant.String}
POLYGONS, POINTS, LINES = QgsWkbTypes.Type.MultiPolygon, QgsWkbTypes.Type.Point, QgsWkbTypes.Type.LineString
# By extension: the columns that a format keeps for itself, and the bytes to which it cuts names.
_RESERVED = {".gpkg": ("fid", "geom"), ".sqlite": ("ogc_fid", "geometry"), ".gml": ("fid", "gml_id")}
_WIDTHS = {".shp": 10, ".dbf": 10, ".tab": 31, ".mif": 31, ".sqlite": 255}


class Row(NamedTuple):
    """A feature to write. `geometry` is shapely's or QGIS's; `source` is the input feature to carry over."""

    values: Mapping[str, Value]
    geometry: Any = None
    source: QgsFeature | None = None


@dataclass(frozen=True)
class Content:
    """A layer to write.

    The `carried` fields of the input come first, less those named in `replaced`. One whose name would be that of one
    of ours, or one that the format keeps for itself, is kept with ``_in`` added. A `suffix` is the file's extension.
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

    def _names(self, suffix: str) -> dict[int, str]:
        """The name under which each kept field is written."""
        ours = {each.name for each in self.fields}
        taken = ours | {_stored(name, suffix) for name in self.carried.names()}
        names: dict[int, str] = {}
        for place in self._kept():
            column = self.carried.at(place)
            name = column.name()
            is_reserved = name.lower() in _RESERVED.get(suffix, ()) and not _is_key(column)
            if is_reserved or _stored(name, suffix) in ours or name.lower() in map(str.lower, names.values()):
                endings = (f"_in{number or ''}" for number in count())
                others = (_cut(column.name(), 10 - len(ending)) + ending for ending in endings)
                name = next(each for each in others if _stored(each, suffix) not in taken)
                taken.add(_stored(name, suffix))
            names[place] = name
        return names

    def renamed(self, suffix: str = "") -> list[tuple[str, str]]:
        """The carried fields that change name, with their new one."""
        pairs = ((self.carried.at(place).name(), name) for place, name in self._names(suffix).items())
        return [(old, new) for old, new in pairs if old != new]

    def qgis_fields(self, suffix: str = "") -> QgsFields:
        """The layer's columns. `styles` gives our aliases later: QGIS 3.40 warns of each one that a sink drops."""
        result, inert = QgsFields(), _inert_for(suffix)
        for place, name in self._names(suffix).items():
            column = QgsField(self.carried.at(place))
            if column.name() in FIELDS:
                column.setAlias("")
            column.setName(inert(name) if inert else name)
            result.append(column)
        for each in self.fields:
            result.append(QgsField(each.name, TYPES[each.kind]))
        return result

    def features(self, suffix: str = "") -> Iterator[QgsFeature]:
        """The rows, with plain values: QGIS silently refuses numpy's."""
        columns, kept, inert = self.qgis_fields(suffix), self._kept(), _inert_for(suffix)
        names, kinds = [each.name for each in self.fields], [each.kind for each in self.fields]
        for values, geometry, source in self.rows:
            cells: list[Any] = [None] * len(kept) if source is None else list(map(source.attribute, kept))
            cells += [
                kind(value) if value is not None and (kind is str or isfinite(float(value))) else None
                for kind, value in zip(kinds, map(values.get, names))
            ]
            feature = QgsFeature(columns)
            feature.setAttributes([inert(each) if type(each) is str else each for each in cells] if inert else cells)
            if geometry is not None:
                feature.setGeometry(qgis_geometry(geometry))
            yield feature


def _cut(name: str, width: int) -> str:
    return name.encode()[:width].decode(errors="ignore")


def _stored(name: str, suffix: str) -> str:
    """A name as a format compares it."""
    return _cut(re.sub(r"\W", "_", name.strip()), _WIDTHS[suffix]).lower() if suffix in _WIDTHS else name.lower()


def _is_key(column: QgsField) -> bool:
    """Whether a field only numbers the features of the database that it comes from. QGIS numbers them anew."""
    is_unique = column.constraints().constraints() & QgsFieldConstraints.Constraint.ConstraintUnique
    return bool(is_unique and column.isNumeric() and "fid" in column.name().lower())


def _inert_for(suffix: str) -> Callable[[str], str] | None:
    """What keeps a text from becoming a formula, in a format that spreadsheets open."""
    if suffix not in (".csv", ".tsv", ".xlsx", ".ods"):
        return None
    from ...algorithms.formats.tables.sheets import inert_in_sheet
    from ...algorithms.formats.tables.writing import inert_in_text

    return inert_in_text if suffix in (".csv", ".tsv") else inert_in_sheet


def qgis_geometry(geometry: Any) -> QgsGeometry:
    """QGIS's geometry for shapely's."""
    if isinstance(geometry, QgsGeometry):
        return geometry
    result = QgsGeometry()
    result.fromWkb(geometry.wkb)
    return result
