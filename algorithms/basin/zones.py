"""Polygons as people draw them, in any CRS, laid over a DEM's grid."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from shapely.geometry import MultiPolygon, Polygon, box
from shapely.geometry.base import BaseGeometry
from shapely.ops import unary_union
from shapely.prepared import prep
from shapely.validation import make_valid

from ..terrain.grid import Grid, reproject
from .coverage import Overlay, signed_area

_SIDES_PER_DEM = 200  # longer sides are cut, since they bend in another CRS
_OVERLAP = 1.05  # the cover of a cell, beyond a sliver


def polygons_of(shape: BaseGeometry) -> list[Polygon]:
    """The polygons in any geometry."""
    if isinstance(shape, Polygon):
        return [] if shape.is_empty else [shape]
    return [polygon for part in getattr(shape, "geoms", ()) for polygon in polygons_of(part)]


def rings_of(shape: BaseGeometry) -> list[np.ndarray]:
    """Arrays of (x, y): the outer rings anticlockwise, and the holes clockwise."""
    rings = []
    for polygon in polygons_of(shape):
        for place, ring in enumerate([polygon.exterior, *polygon.interiors]):
            points = np.asarray(ring.coords)[:, :2]
            rings.append(points if (signed_area(points) > 0) == (place == 0) else points[::-1])
    return rings


def overlay(zones: Sequence[BaseGeometry], values: np.ndarray, crs: str, grid: Grid) -> Overlay | None:
    """None if no zone is on the grid. Each zone's first value must be 1. Of two that overlap, the smaller holds."""
    side = np.linspace(0, 1, 21)
    rows, cols = np.meshgrid(side * grid.rows, side * grid.cols)
    places = np.column_stack(reproject(grid.crs_wkt, crs, *grid.to_map(rows.ravel(), cols.ravel())))
    places = places[np.isfinite(places).all(axis=1)]
    if not places.size:
        return None
    size = np.ptp(places, axis=0)
    frame = box(*(places.min(axis=0) - size / 50), *(places.max(axis=0) + size / 50))
    near = np.flatnonzero(_touching(_bounds(zones), frame))
    valid = [zones[place] if zones[place].is_valid else make_valid(zones[place]) for place in near]
    order = np.argsort([zone.area for zone in valid], kind="stable")
    shapes = [MultiPolygon(polygons_of(valid[place])) for place in order]
    shapes = [shape if frame.contains(shape.envelope) else shape.intersection(frame) for shape in shapes]
    longest = float(size.max()) / _SIDES_PER_DEM
    found = _lay(shapes, values[near[order]], crs, grid, longest)
    if found is not None and found.levels[:, 0].max() > _OVERLAP:
        return _lay(_without_overlaps(shapes), values[near[order]], crs, grid, longest)
    return found


def _bounds(shapes: Sequence[BaseGeometry]) -> np.ndarray:
    bounds = np.array([(np.nan,) * 4 if shape.is_empty else shape.bounds for shape in shapes]).reshape(-1, 4)
    return np.where(np.isfinite(bounds), bounds, np.nan)


def _touching(bounds: np.ndarray, shape: BaseGeometry) -> np.ndarray:
    other = _bounds([shape])[0]
    return (bounds[:, :2] <= other[2:]).all(axis=1) & (bounds[:, 2:] >= other[:2]).all(axis=1)


def _without_overlaps(shapes: Sequence[BaseGeometry]) -> list[BaseGeometry]:
    """Each shape, less the earlier ones."""
    shapes = [MultiPolygon(polygons_of(shape)) for shape in shapes]
    bounds = _bounds(shapes)
    result = []
    for place, shape in enumerate(shapes):
        ready = prep(shape)
        over = [shapes[at] for at in np.flatnonzero(_touching(bounds[:place], shape)) if ready.intersects(shapes[at])]
        result.append(shape.difference(unary_union(over)) if over else shape)
    return result


def _lay(shapes: Sequence[BaseGeometry], values: np.ndarray, crs: str, grid: Grid, longest: float) -> Overlay | None:
    owned = [(place, _with_short_sides(ring, longest)) for place, each in enumerate(shapes) for ring in rings_of(each)]
    if not owned:
        return None
    points = np.column_stack(grid.to_cells(*reproject(crs, grid.crs_wkt, *np.vstack([ring for _, ring in owned]).T)))
    moved = np.split(points, np.cumsum([len(ring) for _, ring in owned])[:-1])
    kept = [
        (place, after if (signed_area(after) > 0) == (signed_area(before) > 0) else after[::-1])
        for (place, before), after in zip(owned, moved)
        if np.isfinite(after).all()
    ]
    if not kept:
        return None
    return Overlay([ring for _, ring in kept], values[[place for place, _ in kept]], (grid.rows, grid.cols))


def _with_short_sides(ring: np.ndarray, longest: float) -> np.ndarray:
    counts = np.maximum(np.ceil(np.abs(np.diff(ring, axis=0)).max(axis=1) / longest), 1)
    vertices = np.r_[0, np.cumsum(counts)]
    return np.column_stack([np.interp(np.arange(vertices[-1] + 1), vertices, axis) for axis in ring.T])
