"""The regions that come with the plugin."""

from __future__ import annotations

from functools import cache

from ..core.errors import ExutoireError
from ..core.text import fold, tr
from .catalogue import FOLDER, NAMES
from .region import Region, Sourced
from .region_file import read_region

_FOREST_EDGE_KM = 80


@cache
def shipped(name: str) -> Region:
    """One of `NAMES`."""
    return read_region(FOLDER / f"{name}.json")


def region_at(lon: float, lat: float) -> Region:
    """The region whose outline holds a point, else ``other``. Of two, the later one, which may refine the first."""
    return next((shipped(name) for name in reversed(NAMES) if shipped(name).holds(lon, lat)), shipped("other"))


def forest_share(lon: float, lat: float) -> float:
    """1 in a region of humid forest, and fading to 0 over 80 km around it, since its outline is rough (ours)."""
    forests = [region for region in map(shipped, NAMES) if region.forest]
    return max([0.0, *(1 - region.distance_km(lon, lat) / _FOREST_EDGE_KM for region in forests)])


def gauge_p10(name: str, region: Region | None) -> Sourced:
    """The ten-year daily rain of a gauge, in a region or else in the shipped ones."""
    for each in [region, *map(shipped, NAMES)] if region else map(shipped, NAMES):
        for gauge, rain in each.rain_gauges.items():
            if fold(gauge) == fold(name):
                return rain
    raise ExutoireError(tr("No rain gauge is called “{name}”. Choose one from the list, or give P10.", name=name))
