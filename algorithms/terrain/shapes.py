"""Shapely geometries from arrays of (x, y). Shapely 1.8 reads WKB many times faster than it takes arrays."""

from __future__ import annotations

import struct
from collections.abc import Sequence

import numpy as np
from shapely import wkb
from shapely.geometry import LineString, MultiPolygon

_LINE, _POLYGON, _MULTIPOLYGON = 2, 3, 6


def line_of(points: np.ndarray) -> LineString:
    """Of two points or more."""
    return wkb.loads(struct.pack("<BI", 1, _LINE) + _points(points))


def polygons_of(parts: Sequence[Sequence[np.ndarray]]) -> MultiPolygon:
    """Each part is its closed outer ring, then its closed holes."""
    pieces = [struct.pack("<BII", 1, _MULTIPOLYGON, len(parts))]
    for rings in parts:
        pieces += [struct.pack("<BII", 1, _POLYGON, len(rings)), *map(_points, rings)]
    return wkb.loads(b"".join(pieces))


def _points(points: np.ndarray) -> bytes:
    return struct.pack("<I", len(points)) + points.astype("<f8", copy=False).tobytes()
