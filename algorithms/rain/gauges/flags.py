"""Flags on basin rain."""

from ...core.flags import remark, warning
from ...core.text import mark

FILLED = remark("rain_filled", mark("{count} missing rain values were filled by regression on another gauge."))
UNFILLED = warning(
    "rain_unfilled",
    mark(
        "{count} missing rain values could not be filled, so the other gauges share their weight. Check the series "
        "for a break."
    ),
)
GAPS = warning("rain_gaps", mark("No gauge has a value for {count} time steps. Complete the rain records if you can."))
UNMATCHED = warning(
    "rain_unmatched", mark("These gauges have no record, and were left out: {names}. Check their names in the file.")
)
UNPLACED = warning(
    "rain_unplaced", mark("These rain records have no position, and were left out: {names}. Add them to the gauges.")
)
FAR = warning(
    "rain_gauge_far",
    mark("The nearest rain record is {distance_km} km from the basin. Check that the basin has the same rain."),
)
SHORT = warning(
    "rain_short", mark("The rain covers only {years} years, so its annual mean is uncertain. Give ten years or more.")
)
NO_YEAR = remark(
    "rain_no_year", mark("Some months of the year have no rain value, so there is no annual mean. Give a whole year.")
)
LINEAR = remark(
    "variogram_linear", mark("Fewer than six gauges overlap, too few to fit a variogram: kriging used a linear one.")
)
ALL = (FILLED, UNFILLED, GAPS, UNMATCHED, UNPLACED, FAR, SHORT, NO_YEAR, LINEAR)
