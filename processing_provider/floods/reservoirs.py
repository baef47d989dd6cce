"""``exutoire:reservoirs``."""

from __future__ import annotations

from dataclasses import replace

from ...algorithms.core.text import mark
from ..core import hydrology as given
from ..core.algorithm import Algorithm, Task
from ..core.job import Job
from ..core.outputs import FLAGS, REPORT, ValueOut
from ..core.parameters import Choice, File, Number, Switch, Words
from ..rain.parameters import DESIGN, LOSSES, design_keywords
from .parameters import FLOOD, HYDROGRAPH, put_flood

BASIN = (
    Number("AREA_KM2", mark("Area (km²)"), required=True, decimals=4),
    Number("STREAM_KM", mark("Longest flow path (km)"), decimals=3),
    Number("SLOPE_M_M", mark("Slope of that path (m/m)"), decimals=4),
    Number(
        "IMPERV_PCT",
        mark("Impervious share (%)"),
        mark(
            "With the length and the slope, it gives the lag. It is also the runoff coefficient, unless you give "
            "losses."
        ),
        most=100,
    ),
    Number(
        "COUNT", mark("Number of reservoirs"), mark("1 by default; 2 or more for a rural basin."), least=1, decimals=0
    ),
    Words(
        "LAG_MIN",
        mark("Lag (min)"),
        mark("The basin's, which reservoirs in series share equally. Or each reservoir's own, as in “20; 90”."),
    ),
    Words(
        "SHARES_PCT",
        mark("Shares of the rain, for reservoirs in parallel (%)"),
        mark("One for each lag, as in “30; 70”. With none, the reservoirs are in series."),
        advanced=True,
    ),
    File(
        "OBSERVED",
        mark("Observed storm and flood"),
        mark(
            "One table of times, rain in mm and flows, which gives the lag. Choose the event nearest to the design "
            "storm."
        ),
        advanced=True,
    ),
    Choice(
        "LAG_FORMULA",
        mark("Formula of the lag"),
        options=(mark("From the basin and the storm"), mark("From the basin alone")),
        advanced=True,
    ),
    Switch("PERI_URBAN", mark("Peri-urban basin: double the formula's lag"), advanced=True),
    replace(given.STORM, advanced=False),
)
FIT_STORM = Switch(
    "FIT_STORM",
    mark("Fit the storm to the basin"),
    mark(
        "While its duration is left at 30 min, the intense period lasts the basin's time of concentration. Untick "
        "this to keep 30 min."
    ),
    default=True,
    later=True,
)
FOLDED_LOSSES = (LOSSES[0], *(replace(each, advanced=True) for each in LOSSES[1:]))
LAG = ValueOut("BASIN_LAG_MIN", mark("Lag of the basin (min)"))


class Reservoirs(Algorithm):
    key = "reservoirs"
    title = mark("Linear reservoirs (under 2 km²)")
    task = Task.FLOODS
    about = (
        mark(
            "The flood hydrograph of a very small basin, in m³/s: one reservoir for an urban basin, or several in "
            "series or in parallel for a rural one. It serves up to 2 km². The storm is yours, or else Desbordes's."
        ),
        mark(
            "The lag runs from the centre of the rain to the centre of the flood. Give it, or an observed storm and "
            "flood. Failing that it comes from a French urban formula, which needs 20 % of impervious ground or more."
        ),
    )
    parameters = (*BASIN, *FOLDED_LOSSES, *DESIGN, FIT_STORM, HYDROGRAPH, REPORT, *FLOOD, LAG, FLAGS)

    def execute(self, job: Job) -> None:
        from ...algorithms.notes.floods.routing import reservoirs_note
        from ...api.floods import reservoirs

        # A script or a model that gives the intense period, and not the switch, means that period.
        fitted = job[FIT_STORM] and (FIT_STORM.is_given(job) or job.plain("INTENSE_MIN") is None)
        result = reservoirs(**job.keywords((*BASIN, *FOLDED_LOSSES)), **design_keywords(job, fitted))
        job.warn(result.flags)
        put_flood(job, result.hydrograph)
        LAG.put(job, result.number("lag_min"))
        REPORT.put_note(job, lambda: reservoirs_note(result), 0.8)
