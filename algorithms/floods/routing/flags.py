"""Flags on travel times, reservoirs and routing."""

from ...core.flags import remark, warning
from ...core.text import mark

KIRPICH_RANGE = warning("kirpich_range", mark("Kirpich's time serves up to 2 km². Do not use it for this basin."))
PASSINI_RANGE = warning("passini_range", mark("Passini's time holds above 40 km². Do not use it for this basin."))
VENTURA_RANGE = warning("ventura_range", mark("Ventura's time holds above 10 km². Do not use it for this basin."))
VELOCITY_RANGE = warning(
    "velocity_range",
    mark("The table of velocities serves up to 2 km², on slopes up to 15 %. Give a measured velocity."),
)
THETA_RANGE = warning("theta_range", mark("IBIZA's time holds from 2 to 2000 km². Do not use it for this basin."))
THETA_MISSING = remark("theta_missing", mark("IBIZA's time needs the field ig_m_km."))
NO_PIPE = remark("no_pipe", mark("The time in a pipe needs its length and its diameter."))
OF_TIMES = (KIRPICH_RANGE, PASSINI_RANGE, VENTURA_RANGE, VELOCITY_RANGE, THETA_RANGE, THETA_MISSING, NO_PIPE)

LAG_FORMULA = warning(
    "lag_formula",
    mark("The lag comes from a formula fitted in the towns of mainland France. Prefer an observed storm and flood."),
)
LAG_RURAL = warning(
    "lag_rural",
    mark("Under 20 % impervious, the lag formulas and the single reservoir do not hold. Measure the lag, and use two."),
)
RESERVOIR_RANGE = warning(
    "reservoir_range",
    mark("Reservoirs serve up to 2 km², and take the rain as uniform. Here S is {area_km2} km²: compare with Rodier."),
)
FLOOD_UNFINISHED = warning(
    "flood_unfinished",
    mark("The hydrograph ends at {flow} m³/s, before the flood is over. Extend it to the end of the recession."),
)
STEP_SUBDIVIDED = remark("step_subdivided", mark("The time step was too long, and was cut to {minutes} min."))
STEP_EVENED = remark("step_evened", mark("The uneven times were interpolated in steps of {minutes} min."))
REACH_SPLIT = remark(
    "reach_split",
    mark("So that no weight is negative, the reach was split into a pure delay of {hours} h and a shorter reach."),
)
X_ASSUMED = warning(
    "x_assumed",
    mark("The peak loses {loss_pct} % with an assumed X of 0.2. Give a measured X, or the reach's length and slope."),
)
CHANNEL_ASSUMED = warning(
    "channel_assumed", mark("The river's width was assumed from its flow. Give a surveyed width, or a velocity.")
)
REACH_FLAT = warning(
    "reach_flat",
    mark(
        "The river's slope is under 0.5 m/km over {length_km} km. Backwater and tides, which Muskingum ignores, may "
        "rule there: check with a hydraulic model."
    ),
)
COMPOSITE_RANGE = warning(
    "composite_range",
    mark(
        "Sub-basins and routing serve from 200 to 1000 km², under one storm that falls everywhere at once. Here S is "
        "{area_km2} km²: do not rely on them alone."
    ),
)
SUB_BASIN_RANGE = warning(
    "subbasin_range", mark("Some sub-basins lie outside Rodier's range ({names}). Read their flags and their Ig.")
)
SUB_BASIN_LONG = warning(
    "subbasin_long",
    mark(
        "Rodier's times were lengthened for long sub-basins ({names}). Without that the peak is {uncorrected} m³/s: "
        "check their shapes on the map."
    ),
)
BELOW_IBIZA = warning(
    "below_ibiza",
    mark(
        "IBIZA's peak, {q10} m³/s, lies above the whole interval of the routed flood. Do not size on the lower alone."
    ),
)
