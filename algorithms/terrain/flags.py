"""Flags on the DEM, the outlet and the basin."""

from ..core.flags import warning
from ..core.text import mark

TRUNCATED = warning(
    "truncated",
    mark(
        "The basin may go on beyond the data, so its area and flows may be far too small. Use a larger DEM or extent."
    ),
)
SNAP_AMBIGUOUS = warning(
    "snap_ambiguous",
    mark(
        "Another stream, draining {other_km2} km², runs {distance_m} m from the point. If you meant that one, click "
        "on it or give the expected area."
    ),
)
NO_STREAM = warning(
    "no_stream",
    mark("No stream runs within {radius_m} m of the point. Move the point, or widen the search radius."),
)
AREA_MISMATCH = warning(
    "area_mismatch",
    mark(
        "The basin covers {area_km2} km², but {expected_km2} km² were expected. Check the point, widen the search "
        "radius, or burn in the rivers."
    ),
)
TOO_SMALL = warning(
    "too_small", mark("The basin has only {cells} cells: too few to measure its shape and slopes. Use a finer DEM.")
)
FLAT_BASIN = warning(
    "flat_basin", mark("The DEM shows no fall across this basin, so a slope is missing. Give Ig, or use a finer DEM.")
)
VOIDS_BRIDGED = warning(
    "voids_bridged",
    mark("Voids in the DEM were bridged ({cells} cells, {share_pct} % of the basin). Check the outline near them."),
)
DEPRESSIONS = warning(
    "depressions",
    mark(
        "Closed depressions, up to {depth_m} m deep, cover {share_pct} % of the basin and were taken to overflow. "
        "Check them on a map; if they are canopy or embankments, burn in the rivers."
    ),
)
RIVERS_UNUSED = warning(
    "rivers_unused", mark("None of the rivers to burn in lies on the DEM's land. Check the layer and its CRS.")
)
Z_UNIT_ASSUMED = warning(
    "z_unit_assumed",
    mark("The DEM's heights were read as metres, but its CRS is in feet or their unit is not known. Give their unit."),
)
SEA_LEVEL_NEEDED = warning(
    "sea_level_needed",
    mark(
        "The DEM seems to hold the sea, at or below {level_m} m, and streams were drawn across it. If so, give that "
        "sea level (SEA_M)."
    ),
)
SNAP_SMALL = warning(
    "snap_small",
    mark(
        "A far larger river, draining {river_km2} km², runs {distance_m} m from the point. If you meant that one, "
        "click on it or give the expected area."
    ),
)
