"""``exutoire:desbordes``."""

from __future__ import annotations

from ...algorithms.core.text import mark
from ..core.algorithm import Algorithm, Task
from ..core.job import Job
from ..core.outputs import FLAGS, REPORT, FileOut, ValueOut
from .parameters import DESIGN, design_keywords

OUTPUT = FileOut("OUTPUT", mark("Storm"), required=True)
DEPTH = ValueOut("DEPTH_MM", mark("Depth of the storm (mm)"))
PEAK = ValueOut("PEAK_MM_H", mark("Peak intensity (mm/h)"))


class Desbordes(Algorithm):
    key = "desbordes"
    title = mark("Desbordes's design storm")
    task = Task.RAIN
    about = (
        mark(
            "A hyetograph shaped as a double triangle, which holds the rain curve's depth over the whole storm and "
            "over its intense period. It suits small and urban basins, for any return period that the curve gives."
        ),
        mark(
            "The result has the rain in mm of each step, at the minute when the step ends. Give it to any algorithm "
            "that takes a storm."
        ),
    )
    parameters = (*DESIGN, OUTPUT, REPORT, DEPTH, PEAK, FLAGS)

    def execute(self, job: Job) -> None:
        from ...algorithms.notes.rain.design import storm_note
        from ...api.rain import desbordes, write_storm

        result = desbordes(**design_keywords(job))
        job.warn(result.flags)
        DEPTH.put(job, result.number("storm_mm"))
        PEAK.put(job, result.number("imax_mm_h"))
        OUTPUT.put(job, lambda path: write_storm(result.storm, path))
        REPORT.put_note(job, lambda: storm_note(result), 0.8)
