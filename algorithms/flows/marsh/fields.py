"""The results of a marsh's balance."""

from ...core.fields import Field
from ...core.text import mark

MARSH = (
    Field("level_min", mark("Lowest water level"), "m"),
    Field("level_mean", mark("Mean water level"), "m"),
    Field("level_max", mark("Highest water level"), "m"),
    Field("volume_m3", mark("Mean volume"), "m³"),
    Field("resid_days", mark("Residence time, in days")),
    Field("sea_pct", mark("Share of the sea in the inputs"), "%"),
    Field("dry_pct", mark("Share of the time dry"), "%"),
    Field("close_pct", mark("Error of the balance"), "%"),
)
