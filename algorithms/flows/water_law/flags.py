"""Flags on the water-law checks."""

from ...core.flags import remark, warning
from ...core.text import mark

CHECK_TEXT = remark(
    "law_check_text", mark("These are French thresholds, and they change. Check the text in force before you file.")
)
NO_MODULE = remark("law_no_module", mark("The reserved flow needs the module. Give it, or transfer it from a station."))
NO_QMNA5 = remark(
    "law_no_qmna5", mark("The impact levels and the thresholds in per cent need the QMNA5. Give it, or estimate it.")
)
DRY_RIVER = warning(
    "law_dry_river", mark("The QMNA5 is zero: any withdrawal or discharge falls in the highest class. Gauge the river.")
)
BELOW_RESERVED = warning(
    "law_below_reserved",
    mark(
        "At the QMNA5, the withdrawal leaves {left} m³/s, less than the reserved flow of {reserved} m³/s. Plan to "
        "reduce or stop it in dry years."
    ),
)
UNCERTAIN = warning(
    "law_uncertain",
    mark(
        "The procedure or the impact level changes within the bounds of the QMNA5, {low} to {high} m³/s. Gauge the "
        "river at low water, or take the stricter case."
    ),
)
ALL = (CHECK_TEXT, NO_MODULE, NO_QMNA5, DRY_RIVER, BELOW_RESERVED, UNCERTAIN)
