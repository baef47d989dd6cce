"""Gauging stations whose flows are known."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from ..core.errors import ExutoireError
from ..core.flags import Flag
from ..core.interval import Interval
from ..core.sphere import EARTH_KM, on_sphere
from ..core.text import Text, fold, mark, tr
from ..core.values import positive, to_number, to_switch, within

QUANTITIES = ("qm_m3s", "qmna5_m3s", "q10")
_RARER = ("q20", "q50", "q100")
_MOST_MODULE = 0.5  # m³/s per km², or 16 m of runoff a year: more is in l/s


@dataclass(frozen=True)
class Station:
    """Flows are in m³/s; `pan_mm` is the mean annual rain over its basin."""

    name: str
    area_km2: float
    lon: float | None = None
    lat: float | None = None
    qm_m3s: float | None = None
    qmna5_m3s: float | None = None
    q10: float | None = None
    pan_mm: float | None = None
    poor: bool = False
    river: str = ""
    hubeau: str = ""
    q20: float | None = None
    q50: float | None = None
    q100: float | None = None

    @property
    def growth(self) -> dict[float, float]:
        """Its rarer floods over its Q10, by return period."""
        floods = {20: self.q20, 50: self.q50, 100: self.q100}
        return {years: flood / self.q10 for years, flood in floods.items() if flood and self.q10}

    @property
    def lon_lat(self) -> tuple[float, float] | None:
        return None if self.lon is None or self.lat is None else (self.lon, self.lat)

    def distance_km(self, lon_lat: tuple[float, float] | None) -> float | None:
        """Along a great circle; None if either position is unknown."""
        if lon_lat is None or self.lon is None or self.lat is None:
            return None
        chord = math.dist(on_sphere(self.lon, self.lat), on_sphere(*lon_lat))
        return 2 * EARTH_KM * math.asin(min(chord / (2 * EARTH_KM), 1))


@dataclass(frozen=True, eq=False)
class Stations:
    """Reference stations, and where they come from."""

    members: tuple[Station, ...]
    source: str | Text
    intervals: dict[object, Interval | None] = field(default_factory=dict, repr=False)  # kept by `transfer`
    flags: tuple[Flag, ...] = ()  # raised while their file was read

    def named(self, name: str) -> Station:
        """The station of this name, whatever its case and accents."""
        found = [station for station in self.members if fold(station.name) == fold(name)]
        if len(found) > 1:
            raise ExutoireError(tr("Several stations are called “{name}”. Rename all but one.", name=name))
        if not found:
            names = ", ".join(sorted(station.name for station in self.members)[:40])
            raise ExutoireError(tr("No station is called “{name}”. Choose among: {names}.", name=name, names=names))
        return found[0]


def stations_from(rows: Iterable[Mapping[str, object]], source: str | Text | None = None) -> Stations:
    """Check users' stations. Each row has ``name``, ``area_km2``, ``lon`` and ``lat``; some have `QUANTITIES`."""
    members = []
    lowered = [{key.strip().lower(): value for key, value in given.items()} for given in rows]
    fields = {key for row in lowered for key in row}
    for number, row in enumerate(lowered, 1):
        for wanted, among in ((("name",), row), (("area_km2",), row), (QUANTITIES, fields)):
            if not any(name in among for name in wanted):
                raise ExutoireError(tr("The stations have no field {name}. Add it.", name=" / ".join(wanted)))
        name = str(row["name"] or "").strip() or str(number)
        try:
            members.append(_station(name, row))
        except ExutoireError as error:
            raise ExutoireError(tr("Station “{name}”: {reason}", name=name, reason=error)) from error
    if not members:
        raise ExutoireError(tr("The layer of stations is empty. Add stations, or leave it out."))
    return Stations(tuple(members), source or Text(mark("Given")))


def _station(name: str, row: Mapping[str, object]) -> Station:
    area = positive(to_number(row["area_km2"], "area_km2"), "area_km2")
    limits = {"lon": (-180, 360), "lat": (-90, 90), "pan_mm": (50, 15_000), "qmna5_m3s": (0, 1e6)}
    known: dict[str, float] = {}
    for key in ("lon", "lat", "pan_mm", *QUANTITIES, *_RARER):
        if (value := to_number(row.get(key), key)) is not None and (key not in _RARER or value > 0):
            known[key] = within(value, *limits[key], key) if key in limits else positive(value, key)
    if max(known.get("qm_m3s", 0), known.get("qmna5_m3s", 0)) > _MOST_MODULE * area:
        raise ExutoireError(tr("Its mean or low flow is impossible for its area. Is it in l/s? Give it in m³/s."))
    floods = [known[key] for key in ("q10", *_RARER) if key in known]
    if floods != sorted(floods):  # ratios, or other units: the station's Q10 still serves
        known = {key: value for key, value in known.items() if key not in _RARER}
    river, code = (str(row.get(key) or "") for key in ("river", "hubeau"))
    return Station(name, area, **known, poor=bool(to_switch(row.get("poor"), "poor")), river=river, hubeau=code)
