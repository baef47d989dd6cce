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
DOWNLOAD_LIMIT = warning("download_limit", mark("The basin may go on beyond the DEM that was downloaded. {reason}"))
RIVER_DOUBTED = warning(
    "download_doubt",
    mark(
        "The land is so flat that a river from beyond the DEM may feed this basin unseen. Check its outline on a map "
        "of the rivers."
    ),
)
