"""Flags on a basin whose outline was given."""

from ...core.flags import remark, warning
from ...core.text import mark

DRAWN = remark(
    "drawn",
    mark(
        "The outline was given, not delineated: the area and the shape are the polygon's, and the relief is the DEM's."
    ),
)
DRAWN_OUTFLOW = warning(
    "drawn_outflow",
    mark(
        "On the DEM, only {share_pct} % of the outline drains to its outlet. The rest was led there over the lowest "
        "passes: check the outline."
    ),
)
DRAWN_INFLOW = warning(
    "drawn_inflow",
    mark(
        "On the DEM, at least {area_km2} km² outside the outline drain through it, and the flows leave them out. "
        "Check that the outline holds the whole basin."
    ),
)
DRAWN_BEYOND_DEM = warning(
    "drawn_beyond_dem",
    mark(
        "The DEM has no heights on {share_pct} % of the outline, so its relief is that of the rest. Use a larger DEM."
    ),
)
