"""The methods of the Sahel and the savanna, on descriptors that you already have.

Each answers even out of its range: read the result's `flags` with its `attributes`.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from shapely.geometry.base import BaseGeometry

from ...algorithms.basin.site import site_from
from ...algorithms.core.results import Estimate
from ...algorithms.floods.savanna.alone import inputs_alone
from ...algorithms.setting.setting import setting_for
from ...algorithms.study.single import run_method
from ..setting import MethodKeywords, make_inputs, shows_keywords
from .methods import LonLat

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["cieh", "orstom"]

_SHARED = ("region", "p10_mm", "pan_mm", "infiltration", "infiltration_map", "kr_pct", "checklist", "side_m_km")


def _run(
    name: str, lon_lat: LonLat | None, outline: BaseGeometry | None, inputs: MethodKeywords, **descriptors: float | None
) -> Estimate:
    known = [key for key in ("kc", "hill_m_m") if descriptors[key] is not None]
    site = site_from(descriptors, ("area_km2", "ig_m_km", *known), lon_lat)
    return run_method(name, setting_for(site, inputs_alone(make_inputs(**inputs), outline, lon_lat is not None)))


@shows_keywords(*_SHARED, "alpha", "delayed_pct", "active_pct", "p100_mm")
def orstom(
    area_km2: float,
    ig_m_km: float,
    *,
    kc: float | None = None,
    hill_m_m: float | None = None,
    lon_lat: LonLat | None = None,
    outline: BaseGeometry | None = None,
    **inputs: Unpack[MethodKeywords],
) -> Estimate:
    """ORSTOM's Q10, Q100 and `hydrograph`, for the Sahel and the dry tropics, up to 1,500 km².

    `outline` is the basin's polygon, in the coordinates of `infiltration_map`, which alone needs it.
    """
    return _run("orstom", lon_lat, outline, inputs, area_km2=area_km2, ig_m_km=ig_m_km, kc=kc, hill_m_m=hill_m_m)


@shows_keywords(*_SHARED, "country")
def cieh(
    area_km2: float,
    ig_m_km: float,
    *,
    kc: float | None = None,
    hill_m_m: float | None = None,
    lon_lat: LonLat | None = None,
    outline: BaseGeometry | None = None,
    **inputs: Unpack[MethodKeywords],
) -> Estimate:
    """The median of the CIEH's regressions for the basin's rain and place, up to 1,000 km². See `orstom`."""
    return _run("cieh", lon_lat, outline, inputs, area_km2=area_km2, ig_m_km=ig_m_km, kc=kc, hill_m_m=hill_m_m)
