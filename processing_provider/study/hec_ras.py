"""The output of hydrographs for HEC-RAS."""

from __future__ import annotations

from collections.abc import Sequence

from ...algorithms.core.text import mark
from ..core.job import Job
from ..core.outputs import FileOut

HEC_RAS = FileOut(
    "OUTPUT_HEC_RAS",
    mark("Hydrographs for HEC-RAS"),
    mark("One column per flood, at a constant step, to paste into HEC-RAS. The log gives the step."),
)


def put_hec_ras(job: Job, results: Sequence[object]) -> None:
    """Hand over the table if it is wanted, and say in the log how to use it, or why there is none."""
    from ...algorithms.notes.study.hec_ras import no_hydrograph, ordinates, write_ordinates

    if not job[HEC_RAS]:
        return
    if (table := ordinates(results)) is None:
        job.feedback.pushWarning(no_hydrograph())
        return
    HEC_RAS.put(job, lambda path: write_ordinates(table, path))
    job.say(table.advice)
