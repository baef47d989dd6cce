"""``exutoire:delineate``."""

from __future__ import annotations

from ...algorithms.core import fields
from ...algorithms.core.text import mark
from ..core.algorithm import Algorithm, Task
from ..core.job import Job
from ..core.terrain import DEM
from .outlets import POINTS, TERRAIN, run_on_outlets
from .results import LAYERS, OUTPUT_TRUNCATED


class Delineate(Algorithm):
    key = "delineate"
    title = mark("Delineate basins")
    task = Task.STUDY
    about = (
        mark(
            "The basin above each point, with its descriptors and its longest flow path. Areas in km², lengths in km "
            "and slopes are true ground measures in any CRS. The result feeds the flood methods."
        ),
        mark("The DEM must cover the whole basin with at least 50 cells. If not, the flags say so."),
    )
    adds = fields.DELINEATION
    parameters = (DEM, *POINTS, *TERRAIN, *LAYERS, OUTPUT_TRUNCATED)

    def execute(self, job: Job) -> None:
        run_on_outlets(job, fields.DELINEATION, None)
