"""Flags on Caquot's method."""

from ...core.flags import remark, warning
from ...core.text import mark

CAQUOT_RANGE = warning(
    "caquot_range",
    mark(
        "Caquot's method holds up to 2 km², from 20 % impervious, on slopes of 0.2 to 5 %. Here they are {area_km2} "
        "km², {imperv_pct} % and {slope_pct} %: do not rely on it alone."
    ),
)
CAQUOT_COMPACT = warning(
    "caquot_compact", mark("The elongation M is {m}, and was raised to Caquot's limit of 0.8. Check the length, in km.")
)
CAQUOT_BOUNDED = remark(
    "caquot_bounded", mark("The assembled flood was kept between the largest flood of its parts and their sum.")
)
