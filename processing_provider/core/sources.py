"""Read a vector layer as plain Python values."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import chain, islice
from typing import Any, NamedTuple, TypeVar

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsFeature,
    QgsFeatureRequest,
    QgsFields,
    QgsGeometry,
    QgsProcessingFeatureSource,
    QgsWkbTypes,
)

from ...algorithms.core.errors import ExutoireError
from ...algorithms.core.flags import Flag
from ...algorithms.core.progress import SILENT, Progress
from ...algorithms.core.text import tr
from .table_source import TableSource

Made = TypeVar("Made")
_PLAIN = {float, int, str, bool, type(None)}


def lon_lat_crs() -> QgsCoordinateReferenceSystem:
    """WGS 84."""
    return QgsCoordinateReferenceSystem("EPSG:4326")


def wkt_of(crs: QgsCoordinateReferenceSystem) -> str:
    """A CRS as the raster libraries read it."""
    return str(crs.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED_GDAL))


def point_of(geometry: QgsGeometry | None) -> tuple[float, float] | None:
    """A point itself, or the centre of any other geometry."""
    if geometry is None:
        return None
    point = geometry.centroid().asPoint()
    return point.x(), point.y()


def shape_of(geometry: QgsGeometry) -> Any:
    """A flat, straight-sided shapely geometry."""
    from shapely import wkb

    flat = geometry.constGet().segmentize()
    flat.dropZValue()
    flat.dropMValue()
    return wkb.loads(bytes(flat.asWkb()))


def _unless_null(value: Any) -> Any:
    return None if hasattr(value, "isNull") and value.isNull() else value


class Record(NamedTuple):
    """A feature. `values` are keyed in lower case, with None for NULL."""

    feature: QgsFeature
    values: dict[str, Any]
    geometry: QgsGeometry | None  # in the CRS asked for; None if there is none, or it cannot be put there


class Features:
    """A source of features, which is never changed. Invalid geometries are read as they are."""

    def __init__(self, source: Any, transforms: QgsCoordinateTransformContext, progress: Progress = SILENT) -> None:
        self._source, self._transforms, self._progress = source, transforms, progress
        self.name: str = source.sourceName()
        self.fields: QgsFields = source.fields()
        self.crs: QgsCoordinateReferenceSystem = source.sourceCrs()
        self.wkb_type = source.wkbType()
        self.names = [name.strip().lower() for name in self.fields.names()]
        self._made: dict[object, Any] = {}
        self.table = source.table if isinstance(source, TableSource) else None
        self.doubts = source.doubts if isinstance(source, TableSource) else {}

    @cached_property
    def _aliases(self) -> dict[str, str]:
        from ...algorithms.formats.tables.headings import aliases

        return aliases(self.names)

    def once(self, read: Callable[..., Made], *more: object) -> Made:
        """``read(self, *more)``, kept for the next call."""
        if (read, more) not in self._made:
            self._made[read, more] = read(self, *more)
        return self._made[read, more]  # type: ignore[no-any-return]

    @property
    def has_geometry(self) -> bool:
        return bool(QgsWkbTypes.geometryType(self.wkb_type) != QgsWkbTypes.GeometryType.NullGeometry)

    def require(self, *names: str) -> None:
        """Refuse a layer that lacks some of these fields, or in which their numbers can be read two ways."""
        for name in names:
            if name.strip().lower() in self.doubts:
                raise self.doubts[name.strip().lower()]
        if missing := [name for name in names if name.strip().lower() not in (*self.names, *self._aliases)]:
            raise ExutoireError(
                tr(
                    "The layer “{layer}” has no field {missing}. Add it, or rename one of: {names}.",
                    layer=self.name,
                    missing=", ".join(missing),
                    names=", ".join(self.fields.names()[:30]),
                )
            )

    def records(self, crs: QgsCoordinateReferenceSystem | None = None) -> Iterator[Record]:
        """Every feature, in the layer's order. A layer with no CRS is taken to be in `crs`."""
        moving = crs is not None and crs.isValid() and self.crs.isValid() and crs != self.crs
        transform = QgsCoordinateTransform(self.crs, crs, self._transforms) if moving else None
        is_parameter = isinstance(self._source, QgsProcessingFeatureSource)
        unchecked = [QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks] if is_parameter else []
        for feature in self._source.getFeatures(QgsFeatureRequest(), *unchecked):
            self._progress.check()
            values = [each if type(each) in _PLAIN else _unless_null(each) for each in feature.attributes()]
            geometry = feature.geometry()  # a copy
            geometry = None if geometry.isEmpty() else geometry
            try:
                if geometry is not None and transform is not None:
                    geometry.transform(transform)
            except QgsCsException:
                geometry = None
            row = dict(zip(self.names, values))
            row.update({ours: row[theirs] for ours, theirs in self._aliases.items()})
            yield Record(feature, row, geometry)

    def station_rows(self, *needed: str) -> tuple[list[dict[str, Any]], tuple[Flag, ...]]:
        """Points, or a table with ``lon`` and ``lat``. A file gives the same rows and flags as it does in Python."""
        from ...algorithms.regions.fitting import station_rows

        if self.table is not None:
            for name in needed:
                self.table.require(name)
            return station_rows(self.table)
        self.require("name", "area_km2", *needed)
        return [
            {**each.values, **dict(zip(("lon", "lat"), point_of(each.geometry) or ()))}
            for each in self.records(lon_lat_crs())
        ], ()

    def garbled(self) -> str | None:
        """A text, among the first rows, of which QGIS could not decode a letter."""
        cells = (each for record in islice(self.records(), 200) for each in record.values.values())
        return next((each for each in chain(self.names, cells) if isinstance(each, str) and "\ufffd" in each), None)

    def shapes(self, crs: QgsCoordinateReferenceSystem | None = None) -> list[tuple[Any, dict[str, Any]]]:
        """The shapely geometry and the values of each feature that has a geometry."""
        from shapely.errors import ShapelyError

        found = []
        for record in self.records(crs):
            try:
                if record.geometry is not None:
                    found.append((shape_of(record.geometry), record.values))
            except ShapelyError:  # such as a line of one point
                continue
        return found
