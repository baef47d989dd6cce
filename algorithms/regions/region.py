"""What is known of a region."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from ..core.blend import ramp
from ..core.sphere import DEGREE_KM
from ..core.text import Text
from ..rain.curves import PowerLaw, RainCurve
from ..rain.derived_curves import Between, Joined
from ..records.stations import Stations
from .envelope import Envelope, Growth

_MOST_DEGREES = 1
_NEARING = 0.85


def _is_near(box: tuple[float, ...], lon: float, lat: float, degrees: float) -> bool:
    return box[0] - degrees <= lon <= box[2] + degrees and box[1] - degrees <= lat <= box[3] + degrees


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

    @property
    def is_martinique(self) -> bool:
        """Whether Martinique's own flood method holds here."""
        return self.regional_flood == "martinique"

    def holds(self, lon: float, lat: float) -> bool:
        """Whether a point lies within the region's rough outline."""
        lon = (lon + 180) % 360 - 180
        return any(
            sum(
                (y1 > lat) != (y2 > lat) and lon < x1 + (lat - y1) * (x2 - x1) / (y2 - y1)
                for (x1, y1), (x2, y2) in zip(ring, [*ring[1:], ring[0]])
            )
            % 2
            for ring, box in zip(self.outlines, self._boxes)
            if _is_near(box, lon, lat, 0)
        )

    def distance_km(self, lon: float, lat: float) -> float:
        """From a point to the region's outline, on a local plane: 0 within it, and infinite far from it."""
        if self.holds(lon, lat):
            return 0.0
        lon, across, least = (lon + 180) % 360 - 180, math.cos(math.radians(lat)), math.inf
        for ring in (ring for ring, box in zip(self.outlines, self._boxes) if _is_near(box, lon, lat, _MOST_DEGREES)):
            corners = [complex((x - lon) * across, y - lat) for x, y in ring]
            for start, end in zip(corners, [*corners[1:], corners[0]]):
                along = (start / (start - end)).real if start != end else 0
                least = min(least, abs(start + min(max(along, 0), 1) * (end - start)))
        return least * DEGREE_KM

    @cached_property
    def _boxes(self) -> list[tuple[float, ...]]:
        axes = (list(zip(*ring)) for ring in self.outlines)
        return [(min(lons), min(lats), max(lons), max(lats)) for lons, lats in axes]

    def smooth_curve(self, pan_mm: float | None) -> RainCurve | None:
        """`rain_curve` with no step, in the duration or in the annual rain: it nears the next wetter one (ours)."""
        wetter = None
        for least, each in self.rain_curves:
            curve = Joined(each) if isinstance(each, PowerLaw) else each
            if pan_mm is None or pan_mm >= least:
                share = ramp(pan_mm, _NEARING * wetter[0], wetter[0]) if wetter and pan_mm else 0
                return Between(curve, wetter[1], share) if wetter and share else curve
            wetter = least, curve
        return None

    def rain_curve(self, pan_mm: float | None) -> RainCurve | None:
        """The curve for this annual rain; the wettest, which is the safe side, if that rain is unknown."""
        return next((curve for least, curve in self.rain_curves if pan_mm is None or pan_mm >= least), None)

    def flood_stations(self) -> list[tuple[float, float]]:
        """The area and Q10 of the stations that have one."""
        return [(each.area_km2, each.q10) for each in self.stations.members if each.q10] if self.stations else []
