"""The fields of a culvert, and the words that they hold."""

from ..core.fields import FLOW, Field
from ..core.text import mark

SHAPES = {"pipe": mark("Pipe"), "box": mark("Box")}
# In the order of the DESIGN_FLOOD parameter: add new ones at the end.
FLOODS = {
    "q10": "Q10",
    "q10_hi": mark("Q10, upper bound"),
    "q20": "Q20",
    "q50": "Q50",
    "q100": "Q100",
    "qt": mark("Flood of the chosen return period"),
}
CONTROLS = {"inlet": mark("Inlet control"), "outlet": mark("Outlet control")}
REGIMES = {"free": mark("Free surface"), "submerged": mark("Inlet submerged"), "full": mark("Barrel under pressure")}
VERDICTS = {
    "ok": mark("Within the limits"),
    "protect": mark("Outlet to protect"),
    "too_small": mark("Too small"),
    "other_size": mark("No culvert of this kind"),
    "bridge": mark("Bridge needed"),
}
LENGTH_M, CREST_M, CHANNEL_N, CHANNEL_SIDE = 12.0, 20.0, 0.035, 1.5

SIZE = (
    Field("work", mark("Culvert: barrels × size in m"), kind=str),
    Field("verdict", mark("Verdict on the culvert"), kind=str),
    Field("barrels", mark("Number of barrels"), kind=int),
    Field("span_m", mark("Span, or diameter"), "m"),
    Field("rise_m", mark("Rise, or diameter"), "m"),
    Field("total_m", mark("Total length of the barrels"), "m"),
    Field("next_work", mark("Next best culverts"), kind=str),
)
HYDRAULICS = (
    Field("q_used", mark("Design flow"), FLOW),
    Field("hw_m", mark("Headwater HW"), "m"),
    Field("hw_d", mark("Headwater over rise, HW/D")),
    Field("control", mark("Control"), kind=str),
    Field("regime", mark("Flow regime"), kind=str),
    Field("v_out_m_s", mark("Outlet velocity"), "m/s"),
    Field("q_road", mark("Flow over the road"), FLOW),
)
MARGINS = (
    Field("q_cap", mark("Capacity at the allowed headwater"), FLOW),
    Field("t_cap", mark("Return period of the capacity, in years")),
    Field("t_cap_lo", mark("Return period of the capacity at the floods' upper bound, in years")),
    Field("road_min_m", mark("Least height of the road above the inlet"), "m"),
    Field("q_over", mark("Flow that overtops the road"), FLOW),
    Field("t_over", mark("Return period of overtopping, in years")),
    Field("t_over_lo", mark("Return period of overtopping at the floods' upper bound, in years")),
    Field("hw_q10_hi", mark("Headwater at Q10's upper bound"), "m"),
    Field("hw_q100", mark("Headwater at Q100"), "m"),
)
# Not named like the input fields: a result used as input would freeze them.
USED = (
    Field("sized", mark("Sized (1) or checked (0)"), kind=int),
    Field("shape_used", mark("Shape used"), kind=str),
    Field("inlet_used", mark("Inlet used"), kind=str),
    Field("len_used", mark("Length used"), "m"),
    Field("slope_used", mark("Slope used"), "m/m"),
    Field("n_used", mark("Manning's n used")),
    Field("tail_used", mark("Tailwater used"), "m"),
    Field("bed_m_m", mark("Slope of the stream at the crossing, from the DEM"), "m/m"),
)
RANK = (Field("rank", mark("Rank among the checked culverts, worst first"), kind=int),)
CULVERT = SIZE + HYDRAULICS + MARGINS + USED
FIELDS = {field.name: field for field in CULVERT + RANK}
