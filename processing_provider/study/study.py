"""``exutoire:study``."""

from __future__ import annotations

from ...algorithms.core.text import mark
from ...algorithms.study.fields import STUDY
from ..basin.outlets import POINTS, TERRAIN, run_on_outlets
from ..basin.results import IMPACT_LEVEL, LAYERS, PROJECT
from ..core.algorithm import Algorithm, Task
from ..core.hydrology import HYDROLOGY, read_inputs
from ..core.job import Job
from ..core.method import HYDROGRAPHS, ROW_FIELDS, put_hydrographs
from ..core.outputs import REPORT
from ..core.terrain import DEM


class Study(Algorithm):
    key = "study"
    title = mark("Basin study")
    task = Task.STUDY
    about = (
        mark(
            "From a DEM and points on rivers: each basin, its descriptors, its ten-year flood with an interval, its "
            "mean and low flows, and a calculation note. Flows are in m³/s."
        ),
        mark(
            "The retained flood follows the basin's size: the rational method under 2 km², Rodier to 200, IBIZA to "
            "1000, then the region's envelope curves. Martinique has its own method from 4 to 80 km². A value that "
            "cannot be had is NULL, and the flags say why."
        ),
        ROW_FIELDS,
    )
    adds = STUDY
    parameters = (DEM, *POINTS, *TERRAIN, *HYDROLOGY, PROJECT, IMPACT_LEVEL, *LAYERS, HYDROGRAPHS, REPORT)

    def execute(self, job: Job) -> None:
        from ...algorithms.notes.study.hydrographs import hydrograph_rows
        from ...algorithms.notes.study.note import study_note

        share = 0.4 if job[REPORT] else 1
        outcomes = run_on_outlets(job, STUDY, read_inputs(job), share)
        put_hydrographs(job, lambda: hydrograph_rows(outcomes))
        REPORT.put_note(job, lambda: study_note(outcomes, job[IMPACT_LEVEL], job[PROJECT] or ""), 1 - share)
