"""Flags on the inputs of the methods."""

from ..core.flags import remark, warning
from ..core.text import mark

REGION_ASSUMED = warning(
    "region_assumed", mark("The basin's position is unknown, so the data of {region} were used. Choose the region.")
)
SOIL_ASSUMED = warning(
    "soil_assumed",
    mark(
        "No soil category was given, so category 1, the most impermeable, was used. The flood may be up to seven "
        "times too large: have the soils surveyed."
    ),
)
KR_STEEP = warning(
    "kr_steep",
    mark("On impermeable soils steeper than Ig 30 m/km, Rodier expects Kr to rise towards 70 %. Consider giving Kr."),
)
P10_ASSUMED = warning(
    "p10_assumed", mark("The region's ten-year daily rain, {p10_mm} mm, was used. Give the nearest gauge's value.")
)
PAN_ASSUMED = warning(
    "pan_assumed", mark("The region's mean annual rain, {pan_mm} mm, was used. Give the basin's own value.")
)
PAN_MISSING = warning(
    "pan_missing",
    mark("With no mean annual rain, the storm was not reduced for area, which overstates the flood. Give that rain."),
)
P10_MISSING = warning("p10_missing", mark("Rodier's method needs the ten-year daily rain. Give it, or a rain gauge."))
IG_GIVEN = remark("ig_given", mark("The floods use the given Ig, {ig_m_km} m/km, in place of the DEM's."))


STORM_GIVEN = remark(
    "storm_given",
    mark("Rodier's runoff follows the given storm, scaled from its {total_mm} mm to the ten-year rain, {p10_mm} mm."),
)
NOT_MARTINIQUE = warning(
    "martinique_region", mark("The Martinique method does not hold in this region. Use the method for this size.")
)
MAP_PARTIAL = warning(
    "map_partial",
    mark("The map of {name} covers {share_pct} % of the basin, and that part stood for the whole. Extend the map."),
)
MAP_MISSING = warning(
    "map_missing", mark("The map of {name} does not reach the basin, and was not used. Check its extent and CRS.")
)
KR_CONSTANT = warning(
    "kr_constant",
    mark("Floods taken from the rain curve keep the ten-year Kr. Soils run off more in rarer storms: add a margin."),
)
NOT_FOREST = warning(
    "not_forest",
    mark(
        "Rodier's runoff coefficients come from humid tropical forest, and no basin has measured their error outside "
        "it. In savanna and in towns, floods can be much larger: check with a local method."
    ),
)
SOIL_STEEP = warning(
    "soil_steep",
    mark(
        "At Ig {ig_m_km} m/km, Rodier puts most permeable soils in category {number}, whose flood is {factor} times "
        "larger. Check the category."
    ),
)
RAIN_FROM_GRID = warning(
    "rain_from_grid", mark("The rain comes from the plugin's maps, and may be a third out. Give a local gauge's.")
)
RAIN_GRID_COARSE = warning(
    "rain_grid_coarse",
    mark("On steep islands and coasts, the plugin's maps can miss two thirds of the rain. Give the local rains."),
)
OUTSIDE_GRIDS = remark(
    "outside_grids",
    mark("The plugin's rain maps cover land from 30° S to 30° N, and not this basin. Check its position and CRS."),
)
INTERVAL_BORROWED = warning(
    "interval_borrowed",
    mark(
        "No reference basin is of this size, so the interval comes from larger or smaller ones. It may be too narrow."
    ),
)
NO_GROWTH = remark(
    "no_growth",
    mark("Floods rarer than ten years need a rain curve for several return periods, or a region file with ratios."),
)
