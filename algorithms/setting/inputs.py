"""What the user chooses for a study, checked."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Protocol

from ..basin.soils import check_category, check_percentage
from ..core.errors import ExutoireError
from ..core.flags import Flag
from ..core.results import Estimate
from ..core.text import Text, mark, tr
from ..core.values import positive, to_number, to_switch, within
from ..rain.curves import RainCurve
from ..rain.storm import Hyetograph
from ..records.stations import Stations
from ..regions.region import Region
from ..regions.region_file import P10_MM, PAN_MM
from ..regions.shipped import gauge_p10
from .savanna import Savanna

if TYPE_CHECKING:
    from ..basin.basin import Basin

_FROM_FIELD = Text(mark("Field of the layer"))


class InputMap(Protocol):
    """A map that gives each basin its own inputs."""

    def apply(self, basin: Basin, inputs: Inputs) -> Inputs: ...


class FlowModel(Protocol):
    """A calibrated model of mean and low flows."""

    def flows(self, area_km2: float, lon_lat: Any, outline: Any, pan_mm: float | None) -> Estimate: ...


@dataclass(frozen=True)
class Inputs:
    """None leaves a value to the region. The names are those of ``exutoire.study``."""

    region: Region | None = None  # None: from the basin's position
    p10_mm: float | None = None
    rain_station: str | None = None
    pan_mm: float | None = None
    soil_category: int = 0
    kr_pct: float | None = None
    ig_m_km: float | None = None
    no_litter: bool = False
    qbase_m3s: float = 0.0
    curve: RainCurve | None = None
    storm: Hyetograph | None = None
    triangle: bool = False
    return_period: float | None = None
    growth_from_rain: bool = False
    stations: Stations | None = None
    donors: tuple[str, ...] = ()
    rain_weight: bool = False
    model: FlowModel | None = None
    withdrawal_m3s: float | None = None
    overbank: bool = False
    add_base_flow: bool = False
    follow_guide: bool = False
    savanna: Savanna = field(default_factory=Savanna)
    maps: tuple[InputMap, ...] = ()
    own: Mapping[str, Any] = field(default_factory=dict)  # from a feature's fields, which come before the maps
    origins: Mapping[str, Text] = field(default_factory=dict)  # of the values that were not simply given
    flags: tuple[Flag, ...] = ()  # raised while those were found

    def __post_init__(self) -> None:
        check_category(self.soil_category)
        for value, (low, high), name in (
            (self.p10_mm, P10_MM, tr("The ten-year daily rain (mm)")),
            (self.pan_mm, PAN_MM, tr("The mean annual rain (mm)")),
            (self.qbase_m3s, (0, 1e5), tr("The base flow (m³/s)")),
            (self.withdrawal_m3s, (0, 1e5), tr("Withdrawal (m³/s)")),
            (self.return_period, (1, 10_000), tr("The return period (years)")),
        ):
            if value is not None:
                within(value, low, high, name)
        if self.p10_mm and self.pan_mm and self.p10_mm > self.pan_mm:
            raise ExutoireError(tr("The daily rain exceeds the annual rain. Check that they are not swapped."))
        if self.kr_pct is not None:
            check_percentage(self.kr_pct, "Kr")
        if self.ig_m_km is not None:
            within(positive(self.ig_m_km, "Ig"), 0, 2000, "Ig")
        if self.storm is not None:
            positive(self.storm.total_mm, tr("The storm's depth"))
        if self.rain_station:
            gauge_p10(self.rain_station, self.region)
        if self.curve is not None and not self.curve.covers(10):
            raise ExutoireError(tr("The rain curve does not give the ten-year rain. Add that return period."))
        for name in self.donors if self.stations else ():
            self.stations.named(name)  # type: ignore[union-attr]

    def over(self, basin: Basin) -> Inputs:
        """The inputs with the maps read on a basin."""
        inputs = self
        for each in self.maps:
            inputs = each.apply(basin, inputs)
        return inputs.overridden(self.own, _FROM_FIELD) if self.maps and self.own else inputs

    def overridden(self, values: Mapping[str, Any], origin: Text, raised: tuple[Flag, ...] = ()) -> Inputs:
        """The same inputs with some values replaced. A category replaces a Kr that was given for all."""
        if "soil_category" in values:
            values = {"kr_pct": None, **values}
        origins = {**self.origins, **dict.fromkeys(values, origin)}
        return replace(self, **values, origins=origins, flags=self.flags + raised)


def for_row(inputs: Inputs, row: Mapping[str, object]) -> Inputs:
    """The inputs, overridden by a feature's fields. `row` is keyed in lower case."""
    if (savanna := inputs.savanna.for_row(row)) is not inputs.savanna:
        inputs = replace(inputs, savanna=savanna)
    values: dict[str, Any] = {
        name: to_number(row.get(name), name) for name in ("p10_mm", "pan_mm", "kr_pct", "qbase_m3s")
    }
    values["soil_category"] = check_category(to_number(row.get("soil_cat"), "soil_cat")) or None
    values.update({name: to_switch(row.get(name), name) for name in ("no_litter", "overbank")})
    given = {name: value for name, value in values.items() if value is not None}
    return replace(inputs.overridden(given, _FROM_FIELD), own=given) if given else inputs
