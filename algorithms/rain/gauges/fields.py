"""The fields of basin rain. ``pan_mm`` is named so that the other methods read it."""

from ...core.fields import Field
from ...core.text import mark

METHODS = {"kriging": mark("Ordinary kriging"), "thiessen": mark("Thiessen polygons"), "mean": mark("Arithmetic mean")}
BASIN_RAIN = (
    Field("pan_mm", mark("Mean annual rain"), "mm"),
    Field("pan_krig", mark("Annual rain by kriging"), "mm"),
    Field("pan_thies", mark("Annual rain by Thiessen polygons"), "mm"),
    Field("pan_mean", mark("Annual rain by the mean of the gauges"), "mm"),
    Field("krig_sd_mm", mark("Kriging error on one time step"), "mm"),
    Field("rain_years", mark("Years of rain")),
    Field("filled_pct", mark("Share of filled values"), "%"),
    Field("gauge_km", mark("Distance to the nearest rain gauge"), "km"),
)
