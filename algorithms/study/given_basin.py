"""The flows of a basin that someone else has measured: a row with an area and a position, and no DEM."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from shapely.affinity import scale
from shapely.geometry import MultiPolygon, Point
from shapely.geometry.base import BaseGeometry
from shapely.prepared import prep
from shapely.validation import make_valid

from ..basin.site import DESCRIPTORS, Site, site_from
from ..basin.zones import polygons_of
from ..core.errors import ExutoireError
from ..core.flags import merged
from ..core.results import Estimate
from ..core.sphere import DEGREE_KM
from ..core.text import tr
from ..core.values import to_number
from ..formats.raster import backend
from ..setting.inputs import Inputs, for_row
from ..setting.maps import RainMap
from ..terrain.grid import WGS84, Grid
from .fields import FLOWS
from .flows import Flows, estimate_flows

_SMALL_DEGREES, _SAMPLES = 0.05, 6  # a fifth of a cell of the rain grids; points on each side of a larger outline
_MAP_CELLS = 500


@dataclass(frozen=True)
class GivenBasin(Estimate):
    """The result of ``exutoire.flows``: `attributes` holds every flow field of a study."""

    flows: Flows


@dataclass(frozen=True, eq=False)
class _Outline:
    """What the user's maps read of a basin."""

    geometry: MultiPolygon
    crs_wkt: str

    @property
    def grid(self) -> Grid:
        west, south, east, north = self.geometry.bounds
        cell = max(east - west, north - south) / _MAP_CELLS
        return Grid(_MAP_CELLS + 2, _MAP_CELLS + 2, (west - cell, cell, 0, north + cell, 0, -cell), self.crs_wkt)


def flows_of(
    row: Mapping[str, object], lon_lat: tuple[float, float] | None, outline: BaseGeometry | None, inputs: Inputs
) -> GivenBasin:
    """`row` is keyed in lower case. `outline`, in longitude and latitude, may stand for the position."""
    polygon = _polygon(outline)
    site = _site(row, lon_lat, polygon)
    inputs = for_row(inputs, row)
    if inputs.maps:
        if polygon is None and not all(isinstance(each, RainMap) for each in inputs.maps):
            raise ExutoireError(tr("A map of soils needs the basin's outline. Give polygons, or a field for the soil."))
        around: Any = _Outline(polygon or _disc(site), backend().wkt1(WGS84))
        inputs = inputs.over(around)
    modelled = inputs.model.flows(site.area_km2, site.lon_lat, polygon, inputs.pan_mm) if inputs.model else None
    flows = estimate_flows(site, inputs, modelled)
    known = flows.attributes
    values = {field.name: known.get(field.name) for field in FLOWS}
    return GivenBasin(values, flows.retained.steps, merged(flows.flags), flows)


def _polygon(outline: BaseGeometry | None) -> MultiPolygon | None:
    if outline is None or not outline.area > 0:
        return None
    found = MultiPolygon(polygons_of(outline if outline.is_valid else make_valid(outline)))
    return None if found.is_empty else found


def _site(row: Mapping[str, object], lon_lat: tuple[float, float] | None, polygon: MultiPolygon | None) -> Site:
    # A flat basin has a slope of zero, which is no slope to the methods.
    known = ("area_km2", *(name for name in DESCRIPTORS if to_number(row.get(name), name)))
    if lon_lat is None and polygon is None:
        lon, lat = (to_number(row.get(name), name) for name in ("lon", "lat"))
        lon_lat = None if lon is None or lat is None else (lon, lat)
    if polygon is None:
        site = site_from(row, known, lon_lat)
    else:
        ready, middle = prep(polygon), polygon.representative_point()
        site = site_from(row, known, lon_lat or (middle.x, middle.y), lambda *point: bool(ready.contains(Point(point))))
        west, south, east, north = polygon.bounds
        points = [(middle.x, middle.y)]
        if max(east - west, north - south) > _SMALL_DEGREES:
            shares = ((np.arange(_SAMPLES) + 0.5) / _SAMPLES).tolist()
            lattice = ((west + x * (east - west), south + y * (north - south)) for x in shares for y in shares)
            points = [point for point in lattice if ready.contains(Point(point))] or points
        site = replace(site, samples=points)
    if site.lon_lat is None:
        raise ExutoireError(tr("This basin has no position. Give it a geometry with a CRS, or the fields lon and lat."))
    return site


def _disc(site: Site) -> MultiPolygon:
    """A rain map is averaged around a point, on the basin's area."""
    lon, lat = site.lon_lat or (0, 0)
    disc = Point(lon, lat).buffer(math.sqrt(site.area_km2 / math.pi) / DEGREE_KM, 4)
    return MultiPolygon([scale(disc, 1 / max(math.cos(math.radians(lat)), 0.1))])
