"""``exutoire:idf``."""

from __future__ import annotations

from dataclasses import replace

from ...algorithms.core.text import mark
from ..core.algorithm import Algorithm, Task
from ..core.job import Job
from ..core.outputs import FLAGS, REPORT, FileOut, ValueOut
from ..core.parameters import Number
from ..records.common import METHOD, method
from .parameters import CURVE_OUT, GAUGE, INTENSITIES, RETURN_PERIODS

INPUT = replace(GAUGE, required=True)
FROM_MIN = Number("FROM_MIN", mark("Shortest duration of the Montana pairs (min)"), decimals=1)
TO_MIN = Number("TO_MIN", mark("Longest duration of the Montana pairs (min)"), decimals=1)
PAIRS = FileOut("OUTPUT_MONTANA", mark("Montana pairs"), usual=True)
TEN_YEARS = {
    "montana_a": ValueOut("MONTANA_A", mark("Montana a, for ten years")),
    "montana_b": ValueOut("MONTANA_B", mark("Montana b, for ten years")),
    "error_pct": ValueOut("ERROR_PCT", mark("Largest error of that pair (%)")),
}


class Idf(Algorithm):
    key = "idf"
    title = mark("IDF curves and Montana pairs")
    task = Task.RAIN
    about = (
        mark(
            "From a gauge's annual maxima, by Gumbel's law on each duration, or from a table of depths: the rain in mm "
            "by duration and return period. Give the result to the study or to any flood method as its IDF table."
        ),
        mark(
            "Montana pairs come with their range of durations and their largest error: depth in mm = a × t^(1 − b), "
            "with t in minutes. A duration needs five years at least, and twenty or more to be trusted."
        ),
    )
    parameters = (
        *(INPUT, FROM_MIN, TO_MIN, INTENSITIES, RETURN_PERIODS, METHOD),
        *(CURVE_OUT, PAIRS, REPORT, FLAGS),
        *TEN_YEARS.values(),
    )

    def execute(self, job: Job) -> None:
        from ...algorithms.notes.rain.design import idf_note
        from ...algorithms.rain.design.files import write_pairs
        from ...api.rain import idf, write_idf

        options = job.keywords((INTENSITIES, RETURN_PERIODS, FROM_MIN, TO_MIN))
        result = idf(job[INPUT], method=method(job), progress=job.progress, **options)
        job.warn(result.flags)
        for name, output in TEN_YEARS.items():
            output.put(job, result.attributes[name])
        CURVE_OUT.put(job, lambda path: write_idf(result, path))
        PAIRS.put(job, lambda path: write_pairs(result.pairs, path))
        REPORT.put_note(job, lambda: idf_note(result), 0.8)
