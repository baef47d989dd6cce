"""The results of the design storm and of its losses."""

from ...core.fields import Field
from ...core.text import mark

DURATION_MIN, INTENSE_MIN, STEP_MIN, POSITION = 240, 30, 5, 0.5  # of a storm, by default


class Usual(int):
    """A default, which can be told from the same number given on purpose."""


USUAL_INTENSE_MIN = Usual(INTENSE_MIN)
INTERCEPTION_PCT = 5.6  # under the forest of French Guiana
PERIODS_YEARS = (2, 5, 10, 20, 30, 50, 100)

STORM = (
    Field("storm_mm", mark("Depth of the storm"), "mm"),
    Field("intense_mm", mark("Depth of the intense period"), "mm"),
    Field("di_min", mark("Duration of the intense period"), "min"),
    Field("imax_mm_h", mark("Peak intensity"), "mm/h"),
    Field("imax_min", mark("Time of the peak intensity"), "min"),
)
NET_RAIN = (
    STORM[0],
    Field("net_mm", mark("Net rain"), "mm"),
    Field("net_pct", mark("Share of the rain that runs off"), "%"),
)
