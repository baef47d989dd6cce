"""A basin with its flows."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from shapely.geometry import MultiPolygon
from shapely.ops import transform

from ..basin.basin import Basin, row
from ..basin.same_river import same_river_test
from ..basin.site import DESCRIPTORS, Site
from ..core.fields import Value
from ..core.flags import Flag, merged
from ..core.results import Estimate
from ..setting.inputs import Inputs, for_row
from ..terrain.grid import WGS84, reproject
from ..works.culvert import Culvert
from .fields import STUDY
from .flows import Flows, estimate_flows


@dataclass(frozen=True, eq=False)
class Study:
    """The result of ``exutoire.study``."""

    basin: Basin
    flows: Flows
    routed: Estimate | None = None  # the flood by sub-basins, once it is asked for
    work: Culvert | None = None  # the culvert at the outlet, which only the note shows

    @property
    def modelled(self) -> Estimate | None:
        """The mean and low flows by the user's regional model."""
        return self.flows.modelled

    @property
    def flags(self) -> tuple[Flag, ...]:
        return self._with(self.flows.flags)

    @property
    def concerns(self) -> tuple[Flag, ...]:
        """The flags to show a reader: none about a method that has no part in the retained flows."""
        return self._with(self.flows.concerns)

    def _with(self, of_flows: tuple[Flag, ...]) -> tuple[Flag, ...]:
        return merged([*self.basin.flags, *of_flows, *(self.routed.flags if self.routed else ())])

    @property
    def attributes(self) -> dict[str, Value]:
        """The fields of ``exutoire:study``; one that cannot be had is None."""
        return row(STUDY, {**self.basin.attributes, **self.flows.attributes}, self.flags)

    @property
    def geometry(self) -> MultiPolygon:
        """The basin's outline, a shapely polygon in the DEM's CRS."""
        return self.basin.geometry


def site_of(basin: Basin) -> Site:
    """What the methods need of a delineated basin."""
    measured = basin.descriptors
    return Site(
        measured.number("area_km2") or basin.snap.area_km2,
        **{name: measured.number(name) for name in DESCRIPTORS},
        lon_lat=basin.lon_lat,
        on_same_river=same_river_test(basin),
        samples=measured.samples.tolist(),
    )


def study_of(basin: Basin, inputs: Inputs, own_fields: Mapping[str, object] | None = None) -> Study:
    """Compute a basin's flows. A feature's own fields come before the maps, and those before the plain values."""
    site, inputs = site_of(basin), for_row(inputs, own_fields or {}).over(basin)
    modelled = None
    if inputs.model is not None:
        outline = transform(lambda x, y: reproject(basin.crs_wkt, WGS84, x, y), basin.geometry)
        modelled = inputs.model.flows(site.area_km2, site.lon_lat, outline, inputs.pan_mm)
    return Study(basin, estimate_flows(site, inputs, modelled))
