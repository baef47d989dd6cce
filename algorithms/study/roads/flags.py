"""Flags on crossings, roads and culverts."""

from ...core.flags import remark, warning
from ...core.text import mark

CROSSING_MERGED = warning(
    "crossing_merged",
    mark(
        "The road meets this stream {count} times in {length_m} m, and only the lowest meeting is kept. Check on site "
        "how many structures are needed, or shorten the merging distance."
    ),
)
UPSTREAM_CROSSING = remark(
    "upstream_crossing",
    mark("This crossing lies upstream of crossing {name}, whose basin includes this one. Do not add their flows."),
)
NO_CROSSING = warning(
    "no_crossing", mark("No road crosses a stream that drains {area_km2} km² or more. Lower the least area.")
)
ROAD_OFF_DEM = warning(
    "road_off_dem",
    mark(
        "Some roads run off the DEM's land, where no crossing can be found: {names}. Check them, or use a larger DEM."
    ),
)
ROAD_UNUSABLE = warning(
    "road_unusable", mark("Some features have no usable line, and were left out: {names}. Correct their geometry.")
)
CULVERT_UNUSED = warning(
    "culvert_unused",
    mark("Some culverts are off the DEM or on no embankment, and were not cut: {names}. Draw them as lines."),
)
