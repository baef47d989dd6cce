"""Flags on the ORSTOM and CIEH methods."""

from ...core.flags import remark, warning
from ...core.text import mark

ORSTOM_RANGE = warning(
    "orstom_range",
    mark(
        "ORSTOM's method holds from 0.2 to 1500 km², under 150 to 1200 mm of rain a year. Here S is {area_km2} km² "
        "and Pan {pan_mm} mm: do not rely on it alone."
    ),
)
CIEH_RANGE = warning(
    "cieh_range",
    mark(
        "The CIEH's regressions hold from 0.2 to 1000 km², under 400 to 1150 mm of rain a year. Here S is {area_km2} "
        "km² and Pan {pan_mm} mm: do not rely on them alone."
    ),
)
PLACE = warning(
    "savanna_place",
    mark(
        "ORSTOM's and the CIEH's methods were fitted in the Sahel and the savanna, from the Atlantic to 24° E. This "
        "basin lies elsewhere: check with a local method."
    ),
)
COAST = warning(
    "savanna_coast",
    mark(
        "ORSTOM's and the CIEH's methods do not hold within 20 km of the ocean, nor under its daily rains of 150 mm "
        "and more. Check with another method."
    ),
)
NO_ANNUAL_RAIN = warning(
    "savanna_rain", mark("ORSTOM's and the CIEH's methods need the mean annual rain. Give it, or the basin's position.")
)
P10_FROM_PAN = warning(
    "p10_from_pan",
    mark(
        "The ten-year daily rain, {p10_mm} mm, was drawn from the annual rain, a rule that is too low in Senegal and "
        "western Mali. Give the nearest gauge's value."
    ),
)
CLASS_ASSUMED = warning(
    "infil_assumed",
    mark(
        "No infiltration class was given, so the savanna methods took the middle one, RI, and their interval covers "
        "classes P to I. Have the class checked on site."
    ),
)
KR_CHART = warning(
    "kr_chart",
    mark(
        "In the Sahel, under 10 km² or above Ig 15 m/km, FAO's bulletin 54 gives Kr only on charts (figures 9 and "
        "10). Its formulas were carried on, and give {kr_pct} %. Read Kr on the charts, and give it."
    ),
)
KR_SLOPE = warning(
    "kr_slope",
    mark(
        "ORSTOM's Kr for class {letters} is not tabled at Ig {ig_m_km} m/km, so the row of {row} m/km was used. That "
        "is too low for a steeper basin, and too high for a flatter one. Consider giving Kr."
    ),
)
KR_BORROWED = warning(
    "kr_borrowed",
    mark(
        "FAO's bulletin 54 has no Kr70 for class {letters} in this zone and on this slope, so it was drawn from "
        "other rows. Consider giving Kr."
    ),
)
KR_EXTENDED = warning(
    "kr_extended",
    mark("ORSTOM's Kr is tabled for storms of 70 and 100 mm, and was extended to {p10_mm} mm. Consider giving Kr."),
)
KR_CAPPED = warning("kr_capped", mark("ORSTOM's Kr came out above 100 %, and was held there. Check the class."))
TIMES_SLOPE = warning(
    "times_slope",
    mark(
        "ORSTOM's times are not tabled at Ig {ig_m_km} m/km, so the row of {row} m/km was used. The peak is too low "
        "for a steeper basin, and too high for a flatter one: compare with the CIEH's."
    ),
)
SMALL = remark("orstom_small", mark("Under 1 km², ORSTOM's Kr and times are those of 1 km²."))
GRADEX_HIGH = warning(
    "gradex_high",
    mark(
        "The gradex makes ORSTOM's Q100 {ratio} times its Q10, as it does on permeable ground, by letting all the "
        "extra rain run off. Take it as an upper bound."
    ),
)
IG_CORRECTED = remark(
    "ig_corrected", mark("The savanna methods use an Ig of {ig_m_km} m/km, corrected for side slopes of {side} m/km.")
)
NOT_CORRECTED = warning(
    "correction_skipped", mark("A correction that you chose was left out, for want of the field {name}. Add it.")
)
SAHEL_CORRECTION = warning(
    "checklist_zone",
    mark("The correction “{name}” was drawn for the Sahel, and this basin lies in the dry tropics. Check it on site."),
)
HINT_LONG = remark(
    "checklist_long",
    mark("The basin is long (Kc {kc}). The check-list would lower ORSTOM's flood by {cut_pct} %: consider ticking it."),
)
HINT_LARGE = remark(
    "checklist_large",
    mark(
        "On a basin this large or flat, the check-list takes only the lower half to quarter for ORSTOM's flood: "
        "consider giving that share. Above 350 km² in the dry tropics, it prefers the CIEH's flood."
    ),
)
NO_POSITION = remark(
    "cieh_place", mark("The basin has no position, so the CIEH's regressions were chosen by the annual rain alone.")
)
