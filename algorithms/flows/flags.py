"""Flags on transferred flows."""

from ..core.flags import remark, warning
from ..core.text import mark

NO_STATIONS = remark(
    "no_stations", mark("There is no reference station to transfer flows from. Give a layer of stations.")
)
NO_MODULE = remark(
    "no_module", mark("No usable station has a mean flow. Give stations with a position and a qm_m3s field.")
)
NO_QMNA5 = remark("no_qmna5", mark("No usable station has a QMNA5. Give stations with a qmna5_m3s field."))
NO_DONOR_FLOOD = remark(
    "no_donor_flood", mark("No usable station of like size has a ten-year flood, so none was transferred.")
)
TRANSFER_RANGE = warning(
    "transfer_range",
    mark(
        "The basin is {ratio} times the area of {donor}, and transfer holds from 0.5 to 2. Take the transferred flows "
        "as orders of magnitude, and gauge the river."
    ),
)
TRANSFER_EXPONENT = warning(
    "transfer_exponent",
    mark("The two stations give an exponent of {exponent}, outside 0.8 to 1.2. Check them, or choose a single donor."),
)
DONOR_POOR = warning("donor_poor", mark("The record of {donor} is of poor quality. Compare with another donor."))
DONOR_FAR = warning(
    "donor_far", mark("{donor} is {distance_km} km away. Check that its rain and soils are like the basin's.")
)
FEW_STATIONS = remark("few_stations", mark("Fewer than five stations have this flow, so it has no interval. Add more."))
RAIN_WEIGHTED = remark(
    "rain_weighted", mark("The transferred flows were weighted by annual rain. This rule is ours, not the guide's.")
)
RAIN_WEIGHT_UNUSED = warning(
    "rain_weight_unused",
    mark("The transfer was not weighted by rain. Give the basin's annual rain, and stations with a pan_mm field."),
)
LOW_FLOW_BOUNDS = remark(
    "low_flow_bounds",
    mark("No gauge is near enough to give a QMNA5, only its bounds. Gauge the river in the dry season."),
)
MAY_RUN_DRY = warning(
    "may_run_dry", mark("The stream may run dry. Before any intake, visit it late in the dry season.")
)
