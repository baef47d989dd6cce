"""``exutoire:muskingum``."""

from __future__ import annotations

from ...algorithms.core.text import mark
from ..core.algorithm import Algorithm, Task
from ..core.job import Job
from ..core.outputs import FLAGS, REPORT, ValueOut
from ..core.parameters import File, Number, Words
from .parameters import FLOOD, HYDROGRAPH, STRICKLER, VELOCITY_M_S, WIDTH_M, X, put_flood

INPUT = File(
    "INPUT",
    mark("Inflow hydrograph"),
    mark("Dates, or times with their unit as in “t (h)”, and flows in m³/s or in the unit of their header."),
    required=True,
)
REACH = (
    Number("K_H", mark("Travel time K (h)"), mark("Give this, or the reach's length and slope."), decimals=3),
    Number("LENGTH_KM", mark("Length of the reach (km)"), decimals=3),
    Number("SLOPE_M_M", mark("Slope of the reach (m/m)"), decimals=5),
    *(STRICKLER, WIDTH_M, VELOCITY_M_S, X),
    Number("FIRST_M3S", mark("First outflow (m³/s)"), mark("By default, the first inflow."), advanced=True),
    Words("COLUMN", mark("Column of the flows"), advanced=True),
)
TRAVEL = ValueOut("TRAVEL_H", mark("Travel time K (h)"))


class Muskingum(Algorithm):
    key = "muskingum"
    title = mark("Muskingum routing")
    task = Task.FLOODS
    about = (
        mark(
            "The hydrograph at the end of a reach, in m³/s, from the one that enters it. The travel time K is yours, "
            "or the length over the velocity that Manning–Strickler gives at 80 % of the peak."
        ),
        mark(
            "Any time step will do: the step or the reach is subdivided so that no flow turns negative. The method "
            "ignores backwater and tides, so it fails on very flat and coastal rivers."
        ),
    )
    parameters = (INPUT, *REACH, HYDROGRAPH, REPORT, *FLOOD, TRAVEL, FLAGS)

    def execute(self, job: Job) -> None:
        from ...algorithms.notes.floods.routing import muskingum_note
        from ...api.floods import muskingum

        result = muskingum(job[INPUT], **job.keywords(REACH))
        job.warn(result.flags)
        put_flood(job, result.hydrograph, result.number("v_out_m3"))
        TRAVEL.put(job, result.number("travel_h"))
        REPORT.put_note(job, lambda: muskingum_note(result), 0.8)
