"""Result fields: a stable name of at most ten characters, a label and a unit.

Those that several subjects share are here. A method declares its own, and so does a subject's ``fields.py``.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Union

from .text import mark, tr

Value = Union[float, int, str, None]


@dataclass(frozen=True)
class Field:
    """A column of the results."""

    name: str
    label: str
    unit: str = ""
    kind: type = float

    @property
    def alias(self) -> str:
        """The translated label, with the unit."""
        return f"{tr(self.label)} ({self.unit})" if self.unit else tr(self.label)


FLOW = "m³/s"

ID = (Field("id", mark("Basin"), kind=str),)
BASIN = (
    Field("area_km2", mark("Area"), "km²"),
    Field("perim_km", mark("Smoothed perimeter"), "km"),
    Field("kc", mark("Gravelius index Kc")),
    Field("rect_l_km", mark("Equivalent rectangle, length"), "km"),
    Field("rect_w_km", mark("Equivalent rectangle, width"), "km"),
    Field("z_min_m", mark("Lowest height"), "m"),
    Field("z_max_m", mark("Highest height"), "m"),
    Field("z_mean_m", mark("Mean height"), "m"),
    Field("z5_m", mark("Height with 5 % of the area above"), "m"),
    Field("z95_m", mark("Height with 95 % of the area above"), "m"),
    Field("ig_m_km", mark("Global slope index Ig"), "m/km"),
    Field("ds_m", mark("Specific relief Ds"), "m"),
    Field("relief", mark("Relief class"), kind=str),
    Field("ip_roche", mark("Roche's slope index")),
    Field("hill_m_m", mark("Mean hillslope gradient"), "m/m"),
    Field("stream_km", mark("Longest flow path"), "km"),
    Field("slope_m_m", mark("Slope of the longest path"), "m/m"),
    Field("dd_km_km2", mark("Drainage density"), "km/km²"),
    Field("strahler", mark("Strahler order"), kind=int),
    Field("head_km2", mark("Area at which streams begin"), "km²"),
    Field("fill_km2", mark("Area in closed depressions"), "km²"),
    Field("fill_m", mark("Deepest closed depression"), "m"),
    Field("snap_m", mark("Distance from the point to the outlet"), "m"),
    Field("other_km2", mark("Area of the other nearby stream"), "km²"),
    Field("outlet_lon", mark("Outlet longitude"), "°"),
    Field("outlet_lat", mark("Outlet latitude"), "°"),
)
RETAINED = (
    Field("q10", mark("Retained Q10"), FLOW),
    Field("q10_lo", mark("Q10, lower bound"), FLOW),
    Field("q10_hi", mark("Q10, upper bound"), FLOW),
    Field("q10_method", mark("Method of the retained Q10"), kind=str),
    Field("q10_mix", mark("Weights in the retained Q10"), kind=str),
    Field("q10_guide", mark("Q10 by the guide's choice of method"), FLOW),
    Field("q20", mark("Twenty-year flood"), FLOW),
    Field("q50", mark("Fifty-year flood"), FLOW),
    Field("q100", mark("Hundred-year flood"), FLOW),
    Field("q100_lo", mark("Q100, lower bound"), FLOW),
    Field("q100_hi", mark("Q100, upper bound"), FLOW),
    Field("growth", mark("Source of the rarer floods"), kind=str),
    Field("q100_rain", mark("Hundred-year flood from the rain curve"), FLOW),
    Field("t_years", mark("Chosen return period, in years")),
    Field("qt", mark("Flood of the chosen return period"), FLOW),
    Field("qt_lo", mark("Chosen flood, lower bound"), FLOW),
    Field("qt_hi", mark("Chosen flood, upper bound"), FLOW),
)
TRANSFER = (
    Field("qm_m3s", mark("Module, or mean annual flow"), FLOW),
    Field("qm_lo", mark("Module, lower bound"), FLOW),
    Field("qm_hi", mark("Module, upper bound"), FLOW),
    Field("donor", mark("Donor station"), kind=str),
    Field("qmna5_m3s", mark("QMNA5"), FLOW),
    Field("qmna5_lo", mark("QMNA5, lower bound"), FLOW),
    Field("qmna5_hi", mark("QMNA5, upper bound"), FLOW),
    Field("donor_low", mark("Donor of the QMNA5"), kind=str),
    Field("q10_trf", mark("Q10 by transfer"), FLOW),
    Field("donor_q10", mark("Donor of the Q10"), kind=str),
)
MEAN_AND_LOW = (
    Field("qm_method", mark("Method of the module"), kind=str),
    Field("may_dry", mark("The stream may run dry"), kind=int),
)
GR2M = (
    Field("qm_gr2m", mark("Module by GR2M"), FLOW),
    Field("qm_gr_lo", mark("Module by GR2M, lower bound"), FLOW),
    Field("qm_gr_hi", mark("Module by GR2M, upper bound"), FLOW),
    Field("qmna5_gr2m", mark("QMNA5 by GR2M"), FLOW),
    Field("qmna_gr_lo", mark("QMNA5 by GR2M, lower bound"), FLOW),
    Field("qmna_gr_hi", mark("QMNA5 by GR2M, upper bound"), FLOW),
    Field("pan_gr2m", mark("Annual rain given to GR2M"), "mm"),
    Field("pet_gr2m", mark("Annual PET given to GR2M"), "mm"),
)
# Not named like the input fields that override parameters: a result used as input would freeze them.
USED = (
    Field("region", mark("Region"), kind=str),
    Field("p10_used", mark("Ten-year daily rain used"), "mm"),
    Field("pan_used", mark("Mean annual rain used"), "mm"),
    Field("kr_used", mark("Runoff coefficient used"), "%"),
    Field("kr_likely", mark("Runoff coefficient taken for an unknown soil"), "%"),
    Field("ig_used", mark("Slope index used"), "m/km"),
    Field("map_pct", mark("Share of the basin on a partial map"), "%"),
)
STATUS = (Field("flags", mark("Flags"), kind=str), Field("error", mark("Why the row failed"), kind=str))
STREAM = (
    Field("reach", mark("Reach"), kind=int),
    Field("down_reach", mark("Next reach downstream"), kind=int),
    BASIN[0],
)

DELINEATION = ID + BASIN + STATUS
FIELDS = {field.name: field for field in ID + BASIN + RETAINED + TRANSFER + GR2M + USED + STATUS}
