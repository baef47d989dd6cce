"""Flags on culverts."""

from ..core.flags import FlagType, remark, warning
from ..core.text import mark

NEEDS_BRIDGE = warning(
    "needs_bridge",
    mark("No culvert of the catalogue holds the headwater at {flow} m³/s: the crossing needs a bridge."),
)
OTHER_SIZE = warning(
    "other_size",
    mark("No culvert of this shape or number of barrels holds the headwater, but {work} does. Widen the choice."),
)
ROAD_TOO_LOW = warning(
    "road_too_low", mark("A culvert of {work} would do under a road {height} m above its inlet. Raise the road.")
)
OUTLET_PROTECTION = warning(
    "outlet_protection",
    mark("The water leaves at {velocity} m/s, above {limit} m/s: the outlet needs protection against scour."),
)
CULVERT_TOO_SMALL = warning(
    "culvert_too_small",
    mark("The headwater is {hw} m, above the {limit} m allowed. Enlarge the culvert, or add a barrel."),
)
ROAD_OVERTOPPED = warning(
    "road_overtopped",
    mark("At the design flow, {flow} m³/s pass over the road, {depth} m deep on {length} m. Check that crest length."),
)
ROAD_DROWNED = warning(
    "road_drowned",
    mark("The tailwater stands above the road, so the share of the flow is uncertain. Check the levels."),
)
OUTLET_DROWNED = remark(
    "outlet_drowned", mark("The tailwater covers the outlet, so the headwater follows it. Check that level on site.")
)
HEAD_UNTESTED = warning(
    "head_untested",
    mark("HW/D is above 3, where the laboratory tests stop. Give the road's height, if the water would pass over it."),
)
SLOPE_FROM_DEM = warning(
    "slope_from_dem",
    mark("The culvert's slope, {slope} m/m, is the stream's on the DEM. Survey it: it sets the outlet velocity."),
)
SLOPE_OF_BASIN = warning(
    "slope_of_basin",
    mark(
        "The culvert's slope, {slope} m/m, is that of the basin's longest path, often too steep for its outlet. "
        "Give the slope, or the DEM."
    ),
)
BARREL_ADVERSE = warning(
    "barrel_adverse", mark("The outlet is higher than the inlet, so the barrel will silt up. Check the slope's sign.")
)
BARREL_STEEP = warning(
    "barrel_steep", mark("The slope is above 10 %, beyond the method's range. Check its unit, or plan a drop inlet.")
)
LENGTH_ASSUMED = remark(
    "length_assumed", mark("The culvert is taken as {length} m long. Give its length, from the road's cross-section.")
)
OUTLET_FREE = remark(
    "outlet_free",
    mark("The outlet is taken as free. On flat ground, give the tailwater or the channel: it can raise the headwater."),
)
ROAD_ASSUMED = remark(
    "road_assumed",
    mark("Overtopping is that of the lowest road that keeps the freeboard, {height} m above the inlet. Give its own."),
)
NO_ROAD = remark("no_road", mark("Give the road's height above the inlet, to know when it is overtopped."))
NO_DESIGN_FLOW = remark("no_design_flow", mark("There is no design flow, so no headwater is computed. Give a flow."))
ZERO_FLOW = remark("zero_flow", mark("The flow is zero, so any culvert passes it. Check it."))
LARGE_CONCRETE_PIPE = remark(
    "large_concrete_pipe", mark("Concrete pipes are rare above {size} m. Consider a box, or a corrugated pipe.")
)
PERIOD_UNKNOWN = remark(
    "period_unknown", mark("Return periods need two floods or more, such as q10 and q100. Add them.")
)
PERIOD_ROUGH = remark(
    "period_rough",
    mark("A return period outside {low} to {high} years extends the floods on Gumbel paper. Take it as rough."),
)
PERIOD_SHORT = remark(
    "period_short", mark("A return period under {years} years is left empty: expect that flow in most years.")
)
PERIOD_LONG = remark("period_long", mark("A return period over {years} years is left empty: no flood here tells it."))

CODES = frozenset(each.code for each in list(globals().values()) if isinstance(each, FlagType))
