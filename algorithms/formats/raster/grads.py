"""Madagascar's Laborde grid, the one projection in grads of the tropics, whose GeoTIFFs are read in two ways."""

from __future__ import annotations

import re

_ORIGIN = re.compile(r'PARAMETER\["(latitude_of_center|longitude_of_center)",\s*([^\]]+)\]')
_GRADS = {"latitude_of_center": -21, "longitude_of_center": 49}
_DEGREES = {"latitude_of_center": -18.9, "longitude_of_center": 44.1}


def as_written(crs_wkt: str) -> str:
    """A file's CRS. Older GDALs wrote the origin in degrees, which newer ones read as grads, 500 km away."""
    origin = {name: round(float(value), 6) for name, value in _ORIGIN.findall(crs_wkt)}
    if origin != _DEGREES or 'UNIT["grad"' not in crs_wkt:
        return crs_wkt
    return _ORIGIN.sub(lambda found: f'PARAMETER["{found[1]}",{_GRADS[found[1]]}]', crs_wkt)
