"""Flags on what is drawn from gauged records."""

from ..core.flags import remark, warning
from ..core.text import mark

SHORT_RECORD = warning(
    "short_record",
    mark("Only {count} years could be used, where {fewest} are advised. Extend the record from a neighbour."),
)
TOO_FEW_YEARS = warning("too_few_years", mark("There is no {statistic}. {reason}"))
YEARS_LEFT_OUT = remark("years_left_out", mark("Incomplete years were left out of the low flows: {years}."))
MAXIMA_LEFT_OUT = remark("maxima_left_out", mark("Incomplete years were left out of the maxima: {years}."))
MAXIMA_KEPT = remark(
    "maxima_kept",
    mark("Incomplete years were kept for their high maxima, though the true ones may be higher: {years}."),
)
SEASON_MISSING = warning(
    "season_missing", mark("Some months of the year were never measured, so there is no annual mean. Give a full year.")
)
SEASONS_BALANCED = warning(
    "seasons_balanced",
    mark(
        "Gaps fall unevenly among the seasons, so the module is the mean of the twelve months. The mean of all the "
        "days is {mean} m³/s."
    ),
)
MONTHLY_RECORD = remark("monthly_record", mark("Monthly flows give no VCN, DCE, DC11 or flood. Give daily flows."))
DAILY_MAXIMA = warning(
    "daily_maxima",
    mark("Maxima of daily or monthly means lie below the true peaks. Size a structure on instantaneous peaks."),
)
DRY_YEARS = remark(
    "dry_years", mark("The river ran dry in {count} of {total} years. Those years have their own probability.")
)
RECORD_TREND = warning(
    "record_trend",
    mark(
        "The yearly values drift with time (Kendall's τ {tau}, p {p}), which the laws ignore. Look for a dam, a new "
        "rating or a change of climate."
    ),
)

MAXIMA_TAKEN = remark("maxima_taken", mark("The file holds a continuous record, so each year's maximum was taken."))
SEVERAL_A_YEAR = warning(
    "several_a_year",
    mark("There are {count} values for {years} years, so the return periods are not in years. Keep one value a year."),
)
NEGATIVE_MAXIMA = warning("negative_maxima", mark("Negative flows or rain were set aside ({count}). Check them."))
LAW_FAILED = remark("law_failed", mark("Some laws could not be fitted. {reasons}"))
LAW_REJECTED = warning(
    "law_rejected", mark("The retained law, {law}, fits the sample badly (p {p}). Look at the plot, and try another.")
)
LAW_BOUNDED = warning(
    "law_bounded", mark("Some of the observed values are impossible under these laws: {laws}. Prefer another.")
)
BELOW_BOUND = warning(
    "below_bound", mark("Values at or below the bound were left out of these laws: {laws}. Lower it to keep them.")
)
LAWS_DISAGREE = warning(
    "laws_disagree",
    mark(
        "Laws that all suit the sample give hundred-year values from {low} to {high}. The record cannot choose: take "
        "the higher where failure is costly."
    ),
)
PERIOD_BEYOND = remark(
    "period_beyond", mark("Return periods above {years} years, three times the record, rest on the law alone.")
)
EVENT_BEYOND = warning(
    "event_beyond", mark("The event has no return period under these laws, for which it is all but impossible: {laws}.")
)
FRANCOU_RANGE = warning(
    "francou_range", mark("Francou and Rodier's K is meant for basins above 100 km². Take it as an order of magnitude.")
)
STATION_UPDATED = remark("station_updated", mark("The layer already had a station “{name}”, which was updated."))

WEAK_LINK = warning(
    "weak_link", mark("The neighbour explains only {share} % of the variance. Try another lag, form or station.")
)
FEW_PAIRS = warning("few_pairs", mark("The line rests on only {count} pairs. Take the filled values as rough."))
SHORT_OVERLAP = warning(
    "short_overlap",
    mark(
        "The two records share {years} years, where {fewest} are needed to extend one. Fill short gaps with it if you "
        "must, but draw no module, QMNA5 or flood from the result."
    ),
)
SHORT_NEIGHBOUR = remark(
    "short_neighbour", mark("The neighbour has {years} years, where {fewest} are advised. Prefer a longer record.")
)
LINK_BENDS = warning("link_bends", mark("The pairs follow a curve more closely than this line. Fit a curve."))
SPREAD_LOST = remark(
    "spread_lost",
    mark("Least squares pull filled values towards the mean. Keep the variance before studying extremes."),
)
LINK_OUTLIERS = warning(
    "link_outliers", mark("Some pairs lie far from the line ({count}; the farthest is on {date}). Check them.")
)
LINK_EXTRAPOLATED = warning(
    "link_extrapolated", mark("Some filled values lie beyond the range of the pairs ({count}). They are marked.")
)
LINK_ZEROS = remark(
    "link_zeros", mark("Pairs with a value of zero or less have no logarithm, and were left out of the fit ({count}).")
)
BETTER_LAG = remark("better_lag", mark("A lag of {hours} h gives a closer link. Try it."))
NOTHING_FILLED = warning("nothing_filled", mark("The neighbour has no value where the record lacks one. Try another."))

GAUGINGS_LEFT_OUT = warning(
    "gaugings_left_out", mark("Gaugings with no stage, or no flow above zero, were left out ({count}).")
)
RATING_EXPONENT = warning(
    "rating_exponent",
    mark("An exponent of {exponent} is unusual for a river, where 1 to 3 is expected. Do not extrapolate this curve."),
)
RATING_MISFIT = warning(
    "rating_misfit", mark("The gaugings stray from the curve in long runs. Add a break where the section changes.")
)
RATING_OUTLIERS = warning(
    "rating_outliers", mark("Some gaugings lie far from the curve ({count}; the farthest is at {stage} m). Check them.")
)
RATING_EXTRAPOLATED = warning(
    "rating_extrapolated",
    mark("Some stages lie outside the gauged range, {low} to {high} m ({count}). Their flows are marked."),
)

FIXED_STEPS = remark(
    "fixed_steps",
    mark("Fixed steps split storms: maxima over {minutes} min or less are up to an eighth too low. Correct for it."),
)
GAPS_DRY = warning(
    "gaps_dry", mark("Times absent from the file were taken as dry. A gauge that was out of order would go unseen.")
)

FEW_FLOODS = warning("few_floods", mark("The shape rests on only {count} floods. Give a longer record."))
COARSE_FLOODS = warning(
    "coarse_floods", mark("The floods rise in under three time steps, so their shape is blurred. Give a finer record.")
)

SMALL_REGION = warning("small_region", mark("The curve rests on only {count} stations. Add more if you can."))
REGION_EXPONENT = warning(
    "region_exponent",
    mark("Q10 grows as S^{exponent}, where 0.5 to 1 is usual. Check that the stations belong to one region."),
)
REGION_NO_RATIOS = remark(
    "region_no_ratios", mark("The stations give no ratios that rise with the return period. Fill q20, q50 and q100.")
)
ENVELOPE_BESIDE = remark(
    "envelope_beside", mark("Up to 1000 km², a study shows this curve's flood beside the retained one, as q10_env.")
)

NOT_VALIDATED = warning(
    "not_validated", mark("The producer has not validated {count} of the {total} days. They may still change.")
)
DOUBTFUL_DAYS = warning(
    "doubtful_days", mark("The producer marks {count} of the {total} days as doubtful. Check them.")
)
