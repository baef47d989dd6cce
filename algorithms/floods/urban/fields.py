"""The results of Caquot's method."""

from ...core.fields import FLOW, Field
from ...core.text import mark

NEEDS = ("area_km2", "stream_km", "slope_m_m", "imperv_pct")
CAQUOT = (
    Field("q10_caq", mark("Q10 by Caquot"), FLOW),
    Field("qt_caq", mark("Caquot's flood of the chosen return period"), FLOW),
    Field("elong_caq", mark("Elongation M")),
    Field("tc_caq_min", mark("Caquot's characteristic time"), "min"),
)
ASSEMBLY = (
    Field("q10_asm", mark("Q10 with everything upstream"), FLOW),
    Field("qt_asm", mark("Flood of the chosen return period, with everything upstream"), FLOW),
    Field("asm_km2", mark("Assembled area"), "km²"),
    Field("asm_km", mark("Assembled length"), "km"),
    Field("asm_m_m", mark("Assembled slope"), "m/m"),
    Field("asm_pct", mark("Assembled imperviousness"), "%"),
)
