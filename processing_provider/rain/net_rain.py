"""``exutoire:net_rain``."""

from __future__ import annotations

from dataclasses import replace

from ...algorithms.core.text import mark
from ..core import hydrology as given
from ..core.algorithm import Algorithm, Task
from ..core.job import Job
from ..core.outputs import FLAGS, REPORT, FileOut, ValueOut
from .parameters import LOSSES

STORM = replace(given.STORM, required=True, advanced=False)
OUTPUT = FileOut("OUTPUT", mark("Net rain"), required=True)
DEPTH = ValueOut("NET_MM", mark("Net rain (mm)"))
SHARE = ValueOut("NET_PCT", mark("Share of the rain that runs off (%)"))


class NetRain(Algorithm):
    key = "net_rain"
    title = mark("Net rain")
    task = Task.RAIN
    about = (
        mark(
            "The part of a storm that runs off, in mm per step: by a runoff coefficient, or by interception and then "
            "Horton's infiltration, f = fc + (f0 − fc) × e^(−k × t), shifted in time to the depth already taken in."
        ),
        mark(
            "Horton's values should come from tests on the site; without them, expect an order of magnitude. The soil "
            "does not dry between showers, so give one storm at a time."
        ),
    )
    parameters = (STORM, *LOSSES, OUTPUT, REPORT, DEPTH, SHARE, FLAGS)

    def execute(self, job: Job) -> None:
        from ...algorithms.notes.rain.design import net_rain_note
        from ...api.rain import net_rain, write_storm

        result = net_rain(job[STORM], **job.keywords(LOSSES))
        job.warn(result.flags)
        DEPTH.put(job, result.number("net_mm"))
        SHARE.put(job, result.number("net_pct"))
        OUTPUT.put(job, lambda path: write_storm(result.storm, path))
        REPORT.put_note(job, lambda: net_rain_note(result), 0.8)
