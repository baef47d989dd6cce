"""Flags on the regional flood methods."""

from ..core.flags import remark, warning
from ..core.text import mark

RODIER_RANGE = warning(
    "rodier_range",
    mark(
        "Rodier's method holds from 2 to 200 km² (20 km² with no litter) and for Ig from 3 to 110 m/km. Here S is "
        "{area_km2} km² and Ig {ig_m_km} m/km: do not rely on it alone."
    ),
)
ELONGATED = warning(
    "elongated",
    mark(
        "The basin is long (Kc {kc}), so Rodier's times were lengthened. Without that the peak is {uncorrected} m³/s: "
        "check the shape on the map."
    ),
)
IBIZA_RANGE = warning(
    "ibiza_range",
    mark("IBIZA holds from 2 to 1000 km², stretching to 2000. Here S is {area_km2} km²: do not rely on it alone."),
)
RATIONAL_RANGE = warning(
    "rational_range",
    mark("The rational method holds up to 2 km², stretching to 5. Here S is {area_km2} km²: do not rely on it alone."),
)
ENVELOPE_RANGE = warning(
    "envelope_range",
    mark(
        "The envelope curves hold in {region}, from {low} to {high} km². This basin ({area_km2} km²) lies outside "
        "that: use another method."
    ),
)
NO_ENVELOPE = remark("no_envelope", mark("This region has no envelope curves. A region file can supply them."))
MARTINIQUE_RANGE = warning(
    "martinique_range",
    mark("The Martinique method holds from 4 to 80 km². Here S is {area_km2} km²: do not rely on it alone."),
)
PITONS_ONLY = warning(
    "pitons_only",
    mark(
        "The Martinique method was built on the windward rivers of the Pitons, whose floods were estimated, not "
        "gauged. Elsewhere it is untested: compare with another method."
    ),
)
NO_PERIOD = warning(
    "no_period",
    mark("The flood of {years} years cannot be had. Give a rain curve, or a region file, that reaches that period."),
)
TROPICAL_RANGE = warning(
    "tropical_range",
    mark(
        "The tropical model holds from 10 to 20,000 km², above 400 mm of rain a year. Here S is {area_km2} km² and the "
        "rain {pan_mm} mm: do not rely on it alone."
    ),
)
ISLAND_ANALOGY = warning(
    "island_analogy",
    mark("The flood follows Martinique's rivers, by an analogy that no gauge has checked. Look for local floods."),
)
NOT_ISLAND = remark("not_island", mark("The analogy with Martinique serves only on steep humid islands and coasts."))
