"""A basin and its gauges on a plane, in kilometres from the basin's centre."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from shapely.geometry import MultiPolygon, Point, Polygon
from shapely.geometry.base import BaseGeometry
from shapely.validation import make_valid

from ...basin.coverage import coverage
from ...basin.zones import polygons_of, rings_of
from ...core.errors import ExutoireError
from ...core.sphere import EARTH_KM
from ...core.text import tr

LonLat = tuple[float, float]
_BLOCK_CELLS = 20


def to_plane(lon_lat: np.ndarray, centre: Sequence[float]) -> np.ndarray:
    """The azimuthal equidistant projection of points, one a row."""
    lon, lat = np.radians(np.atleast_2d(lon_lat)[:, :2] - (centre[0], 0)).T
    sin, cos = np.sin(np.radians(centre[1])), np.cos(np.radians(centre[1]))
    east, north = np.cos(lat) * np.sin(lon), cos * np.sin(lat) - sin * np.cos(lat) * np.cos(lon)
    angle = np.arctan2(np.hypot(east, north), sin * np.sin(lat) + cos * np.cos(lat) * np.cos(lon))
    return np.column_stack([east, north]) * (EARTH_KM / np.sinc(angle / np.pi))[:, None]


def check_position(name: str, lon_lat: Sequence[float | None] | None) -> LonLat:
    """A longitude and a latitude, which must be there."""
    lon, lat = (None, None) if lon_lat is None else lon_lat
    if lon is None or lat is None:
        raise ExutoireError(tr("“{name}” has no position. Give it a geometry, or fields lon and lat.", name=name))
    if not (-180 <= lon <= 360 and -90 <= lat <= 90):
        raise ExutoireError(tr("The position of “{name}” is no longitude and latitude. Check its CRS.", name=name))
    return float(lon), float(lat)


@dataclass(frozen=True, eq=False)
class Place:
    """A basin's centre and its polygons in longitude and latitude. With no polygon, it is a point."""

    centre: LonLat
    polygons: Sequence[Polygon] = ()

    @cached_property
    def shape(self) -> BaseGeometry:
        """On the plane."""
        if not self.polygons:
            return Point(0, 0)
        parts = [[to_plane(ring, self.centre) for ring in rings_of(part)] for part in self.polygons]
        return make_valid(MultiPolygon([(rings[0], rings[1:]) for rings in parts]))

    @cached_property
    def block(self) -> tuple[np.ndarray, np.ndarray]:
        """Points of the plane that stand for the basin, and the share of its area of each."""
        if not self.polygons:
            return np.zeros((1, 2)), np.ones(1)
        rings = [to_plane(ring, self.centre) for part in self.polygons for ring in rings_of(part)]
        points = np.vstack(rings)
        corner, cell = points.min(axis=0), np.ptp(points, axis=0) / _BLOCK_CELLS
        covered = coverage([(ring - corner) / cell for ring in rings], (_BLOCK_CELLS, _BLOCK_CELLS))
        inside = covered > 1e-9
        return corner + (np.argwhere(inside) + 0.5) * cell, covered[inside] / covered[inside].sum()


def place_of(name: str, shape: BaseGeometry | None, lon_lat: Sequence[float | None] | None = None) -> Place:
    """From a geometry in longitude and latitude, or else from a position."""
    if shape is None or shape.is_empty:
        return Place(check_position(name, lon_lat))
    centre = shape.centroid
    return Place(check_position(name, (centre.x, centre.y)), polygons_of(shape) if shape.area > 0 else ())
