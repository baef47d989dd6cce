"""The Earth as a sphere, for distances between gauges and outlines. Basins are measured on the ellipsoid."""

from __future__ import annotations

import math
from functools import lru_cache

EARTH_KM = 6371.0
DEGREE_KM = 111.2


@lru_cache(maxsize=1024)
def on_sphere(lon: float, lat: float) -> tuple[float, float, float]:
    """In km from the Earth's centre."""
    lon, lat = math.radians(lon), math.radians(lat)
    radius = EARTH_KM * math.cos(lat)
    return radius * math.cos(lon), radius * math.sin(lon), EARTH_KM * math.sin(lat)
