"""Flags on a marsh's balance."""

from ...core.flags import remark, warning
from ...core.text import mark

UNVALIDATED = warning(
    "marsh_unvalidated",
    mark("The authors of this model never checked it against measurements. Compare it with levels read on the site."),
)
RANGE = warning(
    "marsh_range",
    mark("The water covers up to {area} km², and the model was made for marshes of 1 to 15 km². Use it with care."),
)
OVERTOPPED = warning(
    "marsh_overtopped",
    mark(
        "The water rises to {level} m, above the top of the curve at {top} m, where vertical banks were assumed. "
        "Extend the curve, and check that the tide and the marsh share one datum."
    ),
)
DRIES = remark("marsh_dries", mark("The marsh is dry for {share_pct} % of the time."))
NO_OUTFLOW = remark(
    "marsh_no_outflow", mark("No water leaves by the drain, so there is no residence time. Check the levels.")
)
SHORT = warning(
    "marsh_short",
    mark("The run is shorter than the residence time, so the first level still weighs on the results. Run for longer."),
)
VOIDS = warning(
    "marsh_voids",
    mark("The DEM has no height on {share_pct} % of the marsh, which was left out. Fill it, or give a table."),
)
SURFACE = warning(
    "marsh_dem_surface",
    mark("A DEM often shows the water or the plants, not the bottom. Check the curve against soundings."),
)
ESTUARY = remark(
    "marsh_estuary",
    mark(
        "The source gives no formula for the estuary: ours is one linear reservoir. Set its lag so that its tide "
        "matches the one read at the drain's mouth."
    ),
)
