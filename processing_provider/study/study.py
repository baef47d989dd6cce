"""``exutoire:study``."""

from __future__ import annotations

from ...algorithms.core.text import mark
from ...algorithms.study.fields import STUDY
from ..basin.dialog import arranged
from ..basin.outlets import BASIN_FIELD, BASINS, ID_FIELD, OUTLET, OUTLETS, POINTS, TERRAIN, run_on_outlets
from ..basin.results import IMPACT_LEVEL, LAYERS, OUTPUT_TRUNCATED
from ..core.algorithm import Algorithm, Task
from ..core.hydrology import HYDROLOGY, P10_MM, PAN_MM, RETURN_PERIOD, SOIL_CATEGORY, read_inputs
from ..core.job import Job
from ..core.method import HYDROGRAPHS, ROW_FIELDS, put_hydrographs
from ..core.outputs import REPORT
from ..core.terrain import DEM
from ..core.title_block import TITLE_BLOCK
from .hec_ras import HEC_RAS, put_hec_ras


class Study(Algorithm):
    key = "study"
    title = mark("Basin study")
    task = Task.STUDY
    about = (
        mark(
            "From a DEM and points on rivers, or your own polygons: each basin, its descriptors, its floods with their "
            "intervals, its mean and low flows, and a calculation note. Flows are in m³/s."
        ),
        mark(
            "Anywhere in the tropics, a DEM and a point give a first estimate, from the plugin's own rain maps. Your "
            "rain, soil and gauging stations make it better. The retained flood weighs every method that suits the "
            "basin's size and climate, then is pulled towards the gauges. The guide's choice by size stands beside "
            "it, in q10_guide. A value that cannot be had is NULL, and the flags say why."
        ),
        ROW_FIELDS,
    )
    adds = STUDY
    parameters = arranged(
        (DEM, OUTLET, OUTLETS, BASINS, P10_MM, PAN_MM, SOIL_CATEGORY, RETURN_PERIOD),
        *(*TITLE_BLOCK, IMPACT_LEVEL, ID_FIELD, BASIN_FIELD, *HYDROLOGY, *POINTS, *TERRAIN),
        *(*LAYERS, OUTPUT_TRUNCATED, HYDROGRAPHS, HEC_RAS, REPORT),
    )

    def execute(self, job: Job) -> None:
        from ...algorithms.notes.study.hydrographs import hydrograph_rows
        from ...algorithms.notes.study.note import study_note

        share = 0.4 if job[REPORT] else 1
        outcomes = run_on_outlets(job, STUDY, read_inputs(job), share)
        put_hydrographs(job, lambda: hydrograph_rows(outcomes))
        put_hec_ras(job, outcomes)
        REPORT.put_note(job, lambda: study_note(outcomes, job[IMPACT_LEVEL]), 1 - share)
