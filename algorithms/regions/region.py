"""What is known of a region."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ..core.text import Text
from ..rain.curves import RainCurve
from ..records.stations import Stations
from .envelope import Envelope, Growth


class Sourced(NamedTuple):
    """A value, and where it comes from."""

    value: float
    source: str | Text


@dataclass(frozen=True, eq=False)
class Region:
    """What is known of a region; anything may be missing. `region_file` reads it."""

    name: str
    title: str | Text
    forest: bool = False  # humid tropical forest, where Rodier's method and IBIZA were fitted
    regional_flood: str = ""
    outlines: tuple[tuple[tuple[float, float], ...], ...] = ()  # rings of (longitude, latitude)
    p10_mm: Sourced | None = None
    pan_mm: Sourced | None = None
    rain_gauges: Mapping[str, Sourced] = field(default_factory=dict)
    rain_curves: tuple[tuple[float, RainCurve], ...] = ()  # each with its least annual rain, the wettest first
    envelope: Envelope | None = None
    growth: Growth | None = None
    stations: Stations | None = None

    def holds(self, lon: float, lat: float) -> bool:
        """Whether a point lies within the region's rough outline."""
        lon = (lon + 180) % 360 - 180
        return any(
            sum(
                (y1 > lat) != (y2 > lat) and lon < x1 + (lat - y1) * (x2 - x1) / (y2 - y1)
                for (x1, y1), (x2, y2) in zip(ring, [*ring[1:], ring[0]])
            )
            % 2
            for ring in self.outlines
        )

    def rain_curve(self, pan_mm: float | None) -> RainCurve | None:
        """The curve for this annual rain; the wettest, which is the safe side, if that rain is unknown."""
        return next((curve for least, curve in self.rain_curves if pan_mm is None or pan_mm >= least), None)

    def flood_stations(self) -> list[tuple[float, float]]:
        """The area and Q10 of the stations that have one."""
        return [(each.area_km2, each.q10) for each in self.stations.members if each.q10] if self.stations else []
