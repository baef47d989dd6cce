"""Flags on IDF curves, design storms and losses."""

from ...core.flags import remark, warning
from ...core.text import mark

MINUTES_ASSUMED = warning(
    "minutes_assumed", mark("The durations have no unit, and were read as minutes. Write them as in “30 min”.")
)
DURATION_DROPPED = warning(
    "duration_dropped",
    mark("These durations have under {fewest} years, or no spread, and were left out: {minutes} min. Add years."),
)
MAXIMA_FALL = warning(
    "maxima_fall", mark("In some years a longer duration has less rain than a shorter one ({years}). Check them.")
)
IDF_SHORT = warning(
    "idf_short",
    mark("Some durations have only {count} years, so depths beyond {years} years are uncertain. Read their intervals."),
)
IDF_CROSSED = warning(
    "idf_crossed",
    mark(
        "The fitted depth fell as the duration grew, and was raised to the shorter duration's at {minutes} min. Check "
        "the data of these durations."
    ),
)
IDF_NO_TEN = warning(
    "idf_no_ten", mark("The table does not give the ten-year rain, which a study needs. Add that return period.")
)
MONTANA_POOR = warning(
    "montana_poor",
    mark(
        "One Montana pair misses the depths by up to {error_pct} %. Use the table itself, or the pair whose range "
        "holds your duration."
    ),
)
LAW_POOR = warning(
    "power_law_poor", mark("The law H(t, T) misses the gauge's depths by up to {error_pct} %. Prefer the IDF table.")
)
LAW_ONE_SIDE = remark(
    "power_law_one_side",
    mark("The gauge has two durations on one side of an hour only, so one formula serves from {low} to {high} min."),
)
WETTEST_ASSUMED = warning(
    "wettest_assumed", mark("With no mean annual rain, the formula of the wettest slopes was used. Give that rain.")
)
STORM_BLUNT = warning(
    "storm_blunt",
    mark("The intense period is too weak to make a peak: the storm dips in its middle. Shorten that period."),
)
STORM_COARSE = warning(
    "storm_coarse", mark("Steps of {step_min} min smooth the intense period away. Use a third of its length or less.")
)
STORM_FITTED = remark(
    "storm_fitted",
    mark("The storm's intense period was fitted to the basin: {minutes} min. Try other durations, and compare."),
)
INTENSE_FLOORED = warning(
    "intense_floored",
    mark(
        "The basin responds in {tc} min, but the rain is known only from {minutes} min, which was taken as the intense "
        "period. The peak may be higher: give a curve for shorter durations, or type that period."
    ),
)
P10_UNUSED = remark(
    "storm_p10_unused",
    mark(
        "The daily rain was not used, since there is a rain curve ({name}). For a curve from that rain, choose "
        "“Other region”."
    ),
)
HORTON_SLOW = warning(
    "horton_slow", mark("Horton's k, {k} per hour, is very low. If it is per minute, give {per_hour} instead.")
)
NO_NET_RAIN = warning(
    "no_net_rain", mark("The soil takes in the whole storm, so nothing runs off. Check Horton's rates, in mm/h.")
)
