"""The parameters that the algorithms of design rain share."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ...algorithms.core.text import mark
from ...algorithms.rain.design import fields
from ..core import hydrology as given
from ..core.outputs import FileOut
from ..core.parameters import File, Number, Position, Switch, Words
from ..core.sources import lon_lat_crs

if TYPE_CHECKING:
    from ..core.job import Job

GAUGE = File(
    "INPUT",
    mark("Annual maxima, or depths by return period"),
    mark(
        "A column year or t_years, with duration_min and depth_mm, or with one column per duration, as in “30 min” or "
        "“2 h”. Or one row per duration and one column per return period, as in “10 years”."
    ),
)
INTENSITIES = Switch("INTENSITIES", mark("The values are intensities in mm/h"), advanced=True)
RETURN_PERIODS = Words(
    "RETURN_PERIODS",
    mark("Return periods (years)"),
    mark("As in “2; 5; 10; 100”. By default 2 to 100 years, or those of the table. Ten years is always added."),
    advanced=True,
)
CURVE_OUT = FileOut("OUTPUT", mark("IDF table"), required=True)

TIMING = (
    Number("DURATION_MIN", mark("Duration of the storm (min)"), default=fields.DURATION_MIN, decimals=1),
    Number(
        "INTENSE_MIN",
        mark("Duration of its intense period (min)"),
        mark("Take it close to the basin's time of concentration or lag."),
        default=fields.INTENSE_MIN,
        decimals=1,
    ),
    Number(
        "TC_MIN",
        mark("Time of concentration of the basin (min)"),
        mark("It sets the intense period and the time step, and lengthens the storm if need be."),
        decimals=1,
        advanced=True,
    ),
    Number("STEP_MIN", mark("Time step (min)"), default=fields.STEP_MIN, advanced=True),
    Number(
        "POSITION",
        mark("Position of the intense period"),
        mark("0 at the start, 0.5 in the middle, 1 at the end."),
        default=fields.POSITION,
        most=1,
        advanced=True,
    ),
)
REGION = replace(
    given.REGION,
    help=mark("Its rain curve serves if you give none. With no region, position or daily rain, French Guiana's."),
    options=(mark("No region"), *given.REGION.options[1:]),
)
LOCATION = Position("LOCATION", mark("Position"), mark("It finds the region, and the daily rain if you give none."))
DAILY_RAIN = (
    replace(given.P10_MM, help=mark("Where neither you nor the region has a rain curve, one is built from it.")),
    given.RAIN_STATION,
)
PAN_MM = replace(given.PAN_MM, help=mark("In Martinique it chooses the rain formula."), advanced=True)
DEPTHS = (
    replace(given.RETURN_PERIOD, label=mark("Return period (years)"), help=mark("10 by default."), advanced=False),
    Number(
        "TOTAL_PERIOD",
        mark("Return period of the whole depth (years)"),
        mark("By default that of the intense period, which errs on the safe side."),
        least=1,
        most=10_000,
        advanced=True,
    ),
    Number("TOTAL_MM", mark("Depth of the storm (mm)"), mark("With the next, it replaces the curve."), advanced=True),
    Number("INTENSE_MM", mark("Depth of its intense period (mm)"), advanced=True),
)
CURVE = (given.MONTANA_A, given.MONTANA_B, replace(given.IDF, advanced=False))
DESIGN = (LOCATION, *DAILY_RAIN, *CURVE, REGION, given.REGION_FILE, PAN_MM, *DEPTHS, *TIMING)
LOSSES = (
    replace(given.KR_PCT, help=mark("Give this, or Horton's three values.")),
    Number("F0_MM_H", mark("Horton's initial infiltration rate f0 (mm/h)")),
    Number("FC_MM_H", mark("Horton's final infiltration rate fc (mm/h)")),
    Number("K_PER_H", mark("Horton's decay constant k (1/h)"), decimals=3),
    Number(
        "INTERCEPTION_PCT",
        mark("Interception, with Horton's losses (%)"),
        mark("5.6 % was measured under the forest of French Guiana. Give 0 for open ground."),
        default=fields.INTERCEPTION_PCT,
        most=100,
        advanced=True,
    ),
)


def design_keywords(job: Job, fitted: bool = False) -> dict[str, Any]:
    """The values of `DESIGN`, as `desbordes` takes them. The usual intense period gives way if `fitted`."""
    values = job.keywords(DESIGN)
    values["region"] = values.pop("region_file") or values["region"]
    values["lon_lat"] = (place := values.pop("location")) and place(lon_lat_crs())
    if values["intense_min"] == fields.INTENSE_MIN and (fitted or values["tc_min"] is not None):
        del values["intense_min"]
    return values
