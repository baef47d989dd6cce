"""A basin as the methods see it: from a DEM, or from a row of a table."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from ..core.errors import ExutoireError
from ..core.text import fold, tr
from ..core.values import positive, to_number, within
from ..records.stations import Station

_MOST = {"area_km2": 7e6, "ig_m_km": 2000, "stream_km": 7000, "slope_m_m": 2, "kc": 10, "hill_m_m": 5, "z_max_m": 9000}
DESCRIPTORS = ("ig_m_km", "kc", "stream_km", "slope_m_m", "hill_m_m", "z_max_m")
"""What a site may have beside its area."""
_LEAST_KC = 0.85
_AT_STATION_KM = 2  # published positions are rounded


@dataclass(frozen=True)
class Site:
    """The descriptors bear the names of their fields; one that is unknown is None."""

    area_km2: float
    ig_m_km: float | None = None
    kc: float | None = None
    stream_km: float | None = None
    slope_m_m: float | None = None
    lon_lat: tuple[float, float] | None = None
    on_same_river: Callable[[Station], bool] = lambda station: False
    hill_m_m: float | None = None
    z_max_m: float | None = None
    samples: Sequence[Sequence[float]] = ()  # (longitude, latitude) spread over the basin, where it is known


def site_from(
    row: Mapping[str, object],
    needed: tuple[str, ...],
    lon_lat: tuple[float, float] | None = None,
    holds: Callable[[float, float], bool] | None = None,
) -> Site:
    """Check the `needed` descriptors of a row. `holds` tells whether a position is inside the basin."""
    known = {name: positive(to_number(row.get(name), name), name) for name in needed}
    for name, value in known.items():
        within(value, _LEAST_KC if name == "kc" else 0, _MOST[name], name)
    if known.get("stream_km", 0) > 30 + 30 * known["area_km2"] ** 0.5:
        raise ExutoireError(tr("stream_km is too long for this area. Is it in metres? Give it in km."))
    lon, lat = (to_number(row.get(name), name) for name in ("outlet_lon", "outlet_lat"))
    if lon is not None and lat is not None:
        lon_lat = within(lon, -180, 360, "outlet_lon"), within(lat, -90, 90, "outlet_lat")
    elif lon_lat is not None:  # map coordinates would silently pick a region and a donor
        lon_lat = within(lon_lat[0], -180, 360, "longitude"), within(lon_lat[1], -90, 90, "latitude")

    river = fold(str(row.get("river") or ""))

    def on_same_river(station: Station) -> bool:
        """With no DEM: the row names the station's river, lies at the station, or holds it."""
        if river and river == fold(station.river):
            return True
        if station.lon_lat is None or lon_lat is None:
            return False
        if abs(station.lon_lat[1] - lon_lat[1]) < 0.1 and (station.distance_km(lon_lat) or 0) <= _AT_STATION_KM:
            return True
        return bool(holds and station.area_km2 <= known["area_km2"] and holds(*station.lon_lat))

    return Site(**known, lon_lat=lon_lat, on_same_river=on_same_river)  # type: ignore[arg-type]
