"""Flags on rain curves."""

from ..core.flags import warning
from ..core.text import mark

CURVE_ASSUMED = warning(
    "curve_assumed", mark("The region's rain curve ({name}) was used. Give a local Montana pair if you have one.")
)
CURVE_MISSING = warning(
    "curve_missing", mark("The rain of a storm of {minutes} min is unknown. Give a ten-year Montana pair.")
)
CURVE_RANGE = warning(
    "curve_range",
    mark(
        "The rain curve holds from {low} to {high} min, and was extended to {minutes} min. Give a Montana pair that "
        "covers this duration."
    ),
)
P10_AS_STORM = warning(
    "p10_as_storm",
    mark("With no local rain curve, IBIZA took the daily rain for its storm of {hours} h. Give a Montana pair."),
)
MONTANA_HIGH = warning(
    "montana_high",
    mark("The Montana pair gives {depth_mm} mm in one hour, which is extreme. Check that a is in mm/min, not mm/h."),
)
PERIOD_EXTENDED = warning(
    "period_extended",
    mark("The rain curve stops at {years} years, and was extended by Gumbel's law. Take rarer floods with a margin."),
)
CURVE_DEFAULT = warning(
    "curve_default",
    mark("Short rains were drawn from the daily rain by our tropical curve. Give a local Montana pair to do better."),
)
