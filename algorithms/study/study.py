"""A basin with its flows."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from shapely.geometry import MultiPolygon
from shapely.ops import transform

from ..basin.basin import Basin, row
from ..basin.same_river import same_river_test
from ..basin.site import Site
from ..core.fields import Value
from ..core.flags import Flag, merged
from ..core.results import Estimate
from ..setting.inputs import Inputs, for_row
from ..terrain.grid import WGS84, reproject
from .fields import STUDY
from .flows import Flows, estimate_flows


@dataclass(frozen=True, eq=False)
class Study:
    """The result of ``exutoire.study``."""

    basin: Basin
    flows: Flows
    modelled: Estimate | None = None  # mean and low flows by the user's regional model
    routed: Estimate | None = None  # the flood by sub-basins, once it is asked for

    @property
    def flags(self) -> tuple[Flag, ...]:
        return merged([*self.basin.flags, *self.flows.flags, *(flag for each in self._extras for flag in each.flags)])

    @property
    def attributes(self) -> dict[str, Value]:
        """The fields of ``exutoire:study``; one that cannot be had is None."""
        raised, modelled = self.flags, self.modelled.attributes if self.modelled else {}
        known = {**self.basin.attributes, **self.flows.attributes, **modelled}
        return row(STUDY, known, raised)

    @property
    def _extras(self) -> list[Estimate]:
        return [each for each in (self.modelled, self.routed) if each is not None]

    @property
    def geometry(self) -> MultiPolygon:
        """The basin's outline, a shapely polygon in the DEM's CRS."""
        return self.basin.geometry


def site_of(basin: Basin) -> Site:
    """What the methods need of a delineated basin."""
    ig, kc, stream, slope = map(basin.descriptors.number, ("ig_m_km", "kc", "stream_km", "slope_m_m"))
    area = basin.descriptors.number("area_km2") or basin.snap.area_km2
    return Site(
        area, ig, kc, stream, slope, basin.lon_lat, same_river_test(basin), basin.descriptors.number("hill_m_m")
    )


def study_of(basin: Basin, inputs: Inputs, own_fields: Mapping[str, object] | None = None) -> Study:
    """Compute a basin's flows. A feature's own fields come before the maps, and those before the plain values."""
    site, inputs = site_of(basin), for_row(inputs, own_fields or {}).over(basin)
    modelled = None
    if inputs.model is not None:
        outline = transform(lambda x, y: reproject(basin.crs_wkt, WGS84, x, y), basin.geometry)
        modelled = inputs.model.flows(site.area_km2, site.lon_lat, outline, inputs.pan_mm)
    return Study(basin, estimate_flows(site, inputs), modelled)
