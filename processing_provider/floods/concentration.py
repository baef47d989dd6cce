"""``exutoire:concentration``."""

from __future__ import annotations

from ...algorithms.core.text import mark
from ...algorithms.floods.routing import fields, flags
from ..core.algorithm import Task
from ..core.job import Job
from ..core.method import log_results
from ..core.outputs import REPORT
from ..core.parameters import Number, Switch
from ..core.row_by_row import INPUT, OUTPUT, RowByRow
from ..core.sources import Record

PATH = (
    Switch("PASTURE", mark("The water runs over pasture, not through woods")),
    Number("VELOCITY_M_S", mark("Overland velocity (m/s)"), mark("It replaces the table's."), advanced=True),
    Number("PIPE_KM", mark("Length of the pipe (km)"), mark("The last part of the longest flow path."), decimals=3),
    Number("PIPE_D_M", mark("Diameter of the pipe (m)")),
    Number("PIPE_M_M", mark("Slope of the pipe (m/m)"), mark("By default the basin's."), decimals=4, advanced=True),
    Number("STRICKLER", mark("Strickler's coefficient of the pipe"), default=fields.PIPE_STRICKLER, advanced=True),
)


class Concentration(RowByRow):
    key = "concentration"
    title = mark("Times of concentration")
    task = Task.FLOODS
    about = (
        mark(
            "Six times side by side, in minutes: Kirpich, velocities, and overland then in a full pipe, up to 2 km²; "
            "Ventura above 10 km²; Passini above 40 km²; IBIZA from 2 to 2000 km². Each is given, and flagged outside "
            "its range."
        ),
        mark(
            "The layer needs area_km2, stream_km and slope_m_m, and ig_m_km for IBIZA. Fields named pipe_km, pipe_d_m "
            "or pipe_m_m override the parameter for their feature."
        ),
    )
    needs = fields.NEEDS
    adds = fields.CONCENTRATION
    parameters = (INPUT, *PATH, OUTPUT, REPORT)

    def stale_flags(self, record: Record) -> set[str]:
        return {kind.code for kind in flags.OF_TIMES}

    def execute(self, job: Job) -> None:
        from ...algorithms.floods.routing.concentration import FlowPath, concentration_of
        from ...algorithms.notes.floods.small_basins import concentration_note

        path = FlowPath(**job.keywords(PATH))
        done = self.add_fields(job, lambda record: concentration_of(record.values, path), 0.5 if job[REPORT] else 1)
        log_results(job, self.adds, done)
        REPORT.put_note(job, lambda: concentration_note([(name, result) for name, _, result in done]), 0.5)
