"""Whether a station is upstream or downstream of an outlet."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import cache, lru_cache
from weakref import WeakKeyDictionary

from shapely.geometry import Point

from ..core.errors import OutletError
from ..records.stations import Station
from ..terrain.drainage import Drainage
from ..terrain.grid import WGS84, reproject
from ..terrain.snapping import snap
from ..terrain.terrain import Terrain
from ..terrain.windows import drains_to
from .basin import Basin

_AT_OUTLET_KM = 0.3
_Place = tuple[tuple[float, float], list[int]]
_places: WeakKeyDictionary[Terrain, dict[Station, _Place]] = WeakKeyDictionary()


def same_river_test(basin: Basin) -> Callable[[Station], bool]:
    """Stations are snapped by their area. One that the DEM cannot confirm counts in the basin, or at its outlet."""
    outlet = basin.snap

    @lru_cache(maxsize=1)
    def below() -> frozenset[int]:
        return frozenset(basin.terrain.use(lambda drainage: drainage.downstream(outlet.cell)))

    @cache
    def test(station: Station) -> bool:
        point, course = _place(basin.terrain, station)
        if course:
            return outlet.cell in course or (station.area_km2 > outlet.area_km2 / 2 and course[0] in below())
        if (station.distance_km(basin.lon_lat) or 0) <= _AT_OUTLET_KM and station.lon_lat is not None:
            return True
        if basin.terrain.whole is not basin.terrain and station.area_km2 > outlet.area_km2:  # beyond the window
            return drains_to(basin.terrain.whole, (outlet.x, outlet.y), point, station.area_km2)
        on_dem = basin.terrain.dem.grid.holds(*point)
        return on_dem and station.area_km2 <= outlet.area_km2 and bool(basin.geometry.contains(Point(point)))

    return test


def _place(terrain: Terrain, station: Station) -> _Place:
    """The station in the DEM's CRS, and its cells down to the sea if a river of its area is found."""
    known = _places.setdefault(terrain, {})
    if station not in known and station.lon_lat is not None:
        x, y = (float(axis[0]) for axis in reproject(WGS84, terrain.dem.grid.crs_wkt, *station.lon_lat))

        def course(drainage: Drainage) -> list[int]:
            with suppress(OutletError):
                found = snap(drainage, x, y, None, station.area_km2)
                return [] if found.flags else drainage.downstream(found.cell)
            return []

        known[station] = (x, y), terrain.use(course) if terrain.dem.grid.holds(x, y) else []
    return known[station]
