"""Flags on a downloaded DEM."""

from ...core.flags import remark, warning
from ...core.text import mark

SURFACE_MODEL = remark(
    "surface_model",
    mark(
        "This DEM maps the top of trees and buildings, not the ground. Under forest and in flat land, check the "
        "divides on a map, and burn in the rivers."
    ),
)
DEM_GAPS = remark(
    "dem_gaps", mark("The source has no heights for {share_pct} % of the extent: the sea, or land that it leaves out.")
)
DOWNLOAD_LIMIT = warning("download_limit", mark("The basin goes on beyond the DEM that was downloaded. {reason}"))
