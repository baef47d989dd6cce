"""Flags on the regional model and on Roche's method."""

from ...core.flags import remark, warning
from ...core.text import mark

RANGE = warning(
    "gr2m_range",
    mark(
        "GR2M was calibrated on basins of {low} to {high} km², and this one has {area} km². Take its flows as orders "
        "of magnitude."
    ),
)
FAR = warning(
    "gr2m_far",
    mark(
        "The nearest basin on which GR2M was calibrated is {distance_km} km away. Check that the soils and rocks are "
        "alike."
    ),
)
RAIN_RANGE = warning(
    "gr2m_rain_range",
    mark(
        "GR2M was calibrated under {low} to {high} mm of rain a year, and this basin has {rain} mm. Check the rain, "
        "and take the flows as orders of magnitude."
    ),
)
RAIN_SCALED = remark(
    "gr2m_rain_scaled", mark("GR2M's rain was multiplied by {factor} to match the annual rain that you gave.")
)
NO_BOUNDS = remark(
    "gr2m_no_bounds",
    mark("Fewer than five basins could be left out in turn, so a GR2M flow has no bounds. Calibrate on more basins."),
)
FEW_YEARS = remark(
    "gr2m_few_years", mark("There are too few complete years for a QMNA5 by GR2M ({count}). Give a longer record.")
)
SHORT = warning(
    "gr2m_short", mark("GR2M's QMNA5 rests on only {count} years. Give ten years of rain or more if you can.")
)
POOR = warning(
    "gr2m_poor",
    mark("GR2M scores only {score} in validation, under 0.5. Check the rain, the areas and the units of the flows."),
)
AT_BOUND = warning(
    "gr2m_at_bound",
    mark("A parameter of GR2M is at the end of its range. Check the rain, the areas and the units of the flows."),
)
NO_SPLIT = remark(
    "gr2m_no_split", mark("A record has under four years, too few to hold half of it out. Give a longer record.")
)
ONE_RAIN = warning(
    "gr2m_one_rain", mark("One rain record, {name}, serves every basin. Give each its own, or give rain gauges.")
)
PET_MEANS = remark("pet_means", mark("{count} months have no PET, and took the mean of their month of the year."))
APPLIED = (RANGE, FAR, RAIN_RANGE, RAIN_SCALED, NO_BOUNDS, FEW_YEARS, SHORT, POOR, AT_BOUND, PET_MEANS)

NO_DRY_SEASON = warning(
    "no_dry_season",
    mark(
        "The regime has no clear dry season: the driest quarter gets {share_pct} % of the rain of the wettest. Roche's "
        "method needs one; prefer GR2M."
    ),
)
LOWS_ELSEWHERE = warning(
    "hinge_lows_elsewhere",
    mark(
        "In {count} of {years} years the lowest month lies outside the dry months, where the method cannot see it. "
        "Move the hinge or add dry months."
    ),
)
SEASON_ASSUMED = remark(
    "hinge_assumed", mark("The hinge or the wet months were chosen from the mean regime. Check them on the plots.")
)
AVERAGED = remark("hinge_rain_averaged", mark("The basin's rain is the mean of these records: {names}."))
FLOORED = remark(
    "hinge_floored", mark("In {count} months a regression fell below the recession or below zero, and was raised.")
)
NO_SKILL = warning(
    "hinge_no_skill",
    mark(
        "On years left out, the DCE from rain is no better than the mean of the other years. Try the simple "
        "regressions or another hinge, or prefer GR2M."
    ),
)
OVERFITTED = warning(
    "hinge_few_years",
    mark(
        "Only {years} years fit up to {count} coefficients. Trust the errors on years left out, not those of the fit."
    ),
)
EXTRAPOLATED = warning(
    "hinge_extrapolated",
    mark("{count} years come out over 20 % drier than any gauged year. They are extrapolated: check their rain."),
)
LINE_BEYOND = warning(
    "hinge_line_beyond",
    mark(
        "The low flows of some years ({years}) rest on a line used outside its data, that of month {months}. They may "
        "be far off: check their rain, and the quantiles without them."
    ),
)
NO_QUANTILES = remark(
    "hinge_no_quantiles", mark("There are too few years for dry quantiles ({count}). Give a longer rain record.")
)
PUBLISHED = warning(
    "hinge_namorona",
    mark("These coefficients hold only for the Namorona at Vohiparara (380 km²). For another river, give its flows."),
)
