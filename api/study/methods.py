"""One method on descriptors that you already have. Each takes the keywords of `study` that concern it.

A method answers even out of its range: read the result's `flags` with its `attributes`.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...algorithms.basin.site import site_from
from ...algorithms.core.results import Estimate
from ...algorithms.setting.setting import setting_for
from ...algorithms.study.single import run_method
from ..setting import MethodKeywords, make_inputs, shows_keywords

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["envelope", "ibiza", "martinique", "rational", "rodier", "transfer"]

LonLat = tuple[float, float]


def _run(name: str, lon_lat: LonLat | None, inputs: MethodKeywords, **descriptors: float) -> Estimate:
    return run_method(name, setting_for(site_from(descriptors, tuple(descriptors), lon_lat), make_inputs(**inputs)))


@shows_keywords(
    "region",
    "p10_mm",
    "rain_station",
    "pan_mm",
    "soil_category",
    "kr_pct",
    "no_litter",
    "overbank",
    "add_base_flow",
    "qbase_m3s",
    "storm",
    "triangle",
)
def rodier(
    area_km2: float, ig_m_km: float, kc: float, *, lon_lat: LonLat | None = None, **inputs: Unpack[MethodKeywords]
) -> Estimate:
    """Rodier's ten-year flood and its `hydrograph`, for forest basins of 2 to 200 km²."""
    return _run("rodier", lon_lat, inputs, area_km2=area_km2, ig_m_km=ig_m_km, kc=kc)


@shows_keywords(
    "region", "p10_mm", "rain_station", "pan_mm", "soil_category", "kr_pct", "montana_a", "montana_b", "idf"
)
def ibiza(
    area_km2: float, ig_m_km: float, *, lon_lat: LonLat | None = None, **inputs: Unpack[MethodKeywords]
) -> Estimate:
    """IBIZA's ten-year peak, for 2 to 1,000 km²."""
    return _run("ibiza", lon_lat, inputs, area_km2=area_km2, ig_m_km=ig_m_km)


@shows_keywords(
    "region", "p10_mm", "rain_station", "pan_mm", "soil_category", "kr_pct", "montana_a", "montana_b", "idf"
)
def rational(
    area_km2: float,
    stream_km: float,
    slope_m_m: float,
    *,
    lon_lat: LonLat | None = None,
    **inputs: Unpack[MethodKeywords],
) -> Estimate:
    """The rational method's ten-year peak, for up to 2 km²."""
    return _run("rational", lon_lat, inputs, area_km2=area_km2, stream_km=stream_km, slope_m_m=slope_m_m)


@shows_keywords("region", "return_period")
def martinique(area_km2: float, *, lon_lat: LonLat | None = None, **inputs: Unpack[MethodKeywords]) -> Estimate:
    """The regional floods of Martinique and their `hydrograph`, for 4 to 80 km²."""
    return _run("martinique", lon_lat, inputs, area_km2=area_km2)


@shows_keywords("region")
def envelope(area_km2: float, *, lon_lat: LonLat | None = None, **inputs: Unpack[MethodKeywords]) -> Estimate:
    """Q10 to Q100 from a region's curves; French Guiana's hold above 1,000 km²."""
    return _run("envelope", lon_lat, inputs, area_km2=area_km2)


@shows_keywords("region", "pan_mm", "stations", "donor", "donor_2", "rain_weight")
def transfer(area_km2: float, *, lon_lat: LonLat | None = None, **inputs: Unpack[MethodKeywords]) -> Estimate:
    """Module, QMNA5 and Q10 from the stations near `lon_lat`, or from a named `donor`."""
    return _run("transfer", lon_lat, inputs, area_km2=area_km2)
