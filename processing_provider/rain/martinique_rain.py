"""``exutoire:martinique_rain``."""

from __future__ import annotations

from dataclasses import replace

from ...algorithms.core.text import mark
from ..core.algorithm import Algorithm, Task
from ..core.job import Job
from ..core.outputs import FLAGS, REPORT, ValueOut
from ..core.parameters import Switch
from .parameters import CURVE_OUT, GAUGE, INTENSITIES, PAN_MM, RETURN_PERIODS

ANNUAL_RAIN = replace(PAN_MM, advanced=False)
LEEWARD = Switch("LEEWARD", mark("Leeward slope"))
CONSTANTS = (
    ValueOut("H11_SHORT", mark("H(1,1) under an hour (mm)")),
    ValueOut("A_SHORT", mark("a under an hour")),
    ValueOut("B_SHORT", mark("b under an hour")),
    ValueOut("C_SHORT", mark("c under an hour")),
    ValueOut("H11_LONG", mark("H(1,1) from an hour on (mm)")),
    ValueOut("A_LONG", mark("a from an hour on")),
    ValueOut("B_LONG", mark("b from an hour on")),
    ValueOut("C_LONG", mark("c from an hour on")),
)


class MartiniqueRain(Algorithm):
    key = "martinique_rain"
    title = mark("Martinique rain law H(t, T)")
    task = Task.RAIN
    about = (
        mark(
            "The depth in mm of a storm of t hours and T years by Guiscafré and Moniod: H = H(1,1) × t^a × T^(b + c × "
            "log t), with one set of constants under an hour and one above. It holds from 5 minutes to 4 days, up to "
            "100 years. The result is an IDF table."
        ),
        mark(
            "With no table, Martinique's constants are chosen by annual rain and exposure. With a gauge's table, from "
            "any country, they are fitted to it."
        ),
    )
    parameters = (ANNUAL_RAIN, LEEWARD, GAUGE, INTENSITIES, RETURN_PERIODS, CURVE_OUT, REPORT, *CONSTANTS, FLAGS)

    def execute(self, job: Job) -> None:
        from ...algorithms.notes.rain.design import law_note
        from ...api.rain import martinique_rain, write_idf

        result = martinique_rain(job[GAUGE], **job.keywords((ANNUAL_RAIN, LEEWARD, INTENSITIES, RETURN_PERIODS)))
        job.warn(result.flags)
        for output, value in zip(CONSTANTS, (*result.law.short, *result.law.long)):
            output.put(job, value)
        CURVE_OUT.put(job, lambda path: write_idf(result, path))
        REPORT.put_note(job, lambda: law_note(result), 0.8)
