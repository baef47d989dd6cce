"""``exutoire:water_law``."""

from __future__ import annotations

from ...algorithms.core.results import Estimate
from ...algorithms.core.text import mark
from ...algorithms.core.values import to_number, to_switch
from ...algorithms.flows.water_law import flags
from ...algorithms.flows.water_law.fields import WATER_LAW
from ..core.algorithm import Task
from ..core.job import Job
from ..core.method import log_results
from ..core.outputs import REPORT
from ..core.parameters import Choice, Number, Switch
from ..core.row_by_row import INPUT, OUTPUT, RowByRow
from ..core.sources import Record
from .common import named_cases

SOURCE = Choice(
    "SOURCE",
    mark("Flows to use"),
    options=(mark("Fields qm_m3s and qmna5_m3s"), mark("Those of the regional model, qm_gr2m and qmna5_gr2m")),
)
WITHDRAWAL = Number("WITHDRAWAL_M3S", mark("Withdrawal (m³/s)"), mark("0.1 m³/s is 360 m³/h."), decimals=4)
POPULATION = Number("POPULATION_EQ", mark("Discharge (population equivalents)"), decimals=0)
AMBITIOUS = Switch("AMBITIOUS", mark("The river's quality objective is ambitious"))
INTERCEPTED = Number(
    "INTERCEPTED_HA", mark("Area intercepted (ha)"), mark("The project, and the basin whose runoff it intercepts.")
)
_FLOWS = ("qm_m3s", "qmna5_m3s", "qmna5_lo", "qmna5_hi"), ("qm_gr2m", "qmna5_gr2m", "qmna_gr_lo", "qmna_gr_hi")


class WaterLaw(RowByRow):
    key = "water_law"
    title = mark("Water-law checks")
    task = Task.LOW_FLOWS
    about = (
        mark(
            "From each basin's module and QMNA5 in m³/s: the reserved flow, the withdrawals that need a declaration "
            "or an authorisation under French law, and the impact level, 1 to 3, of a withdrawal or a discharge. "
            "Check the text in force before you file."
        ),
        mark("Fields named take_m3s, pop_eq, ambitious or interc_ha override the parameter for their feature."),
    )
    needs = ()
    adds = WATER_LAW
    parameters = (INPUT, SOURCE, WITHDRAWAL, POPULATION, AMBITIOUS, INTERCEPTED, OUTPUT, REPORT)

    def stale_flags(self, record: Record) -> set[str]:
        return {flag.code for flag in flags.ALL}

    def execute(self, job: Job) -> None:
        from ...algorithms.flows.water_law.checks import Project, water_law
        from ...algorithms.notes.flows.water_law import in_words, water_law_note

        names = _FLOWS[job[SOURCE]]
        if not set(names[:2]) & set(job[INPUT].names):
            job[INPUT].require(*names[:2])

        def compute(record: Record) -> Estimate:
            def own(name: str, default: float | None = None) -> float | None:
                value = to_number(record.values.get(name), name)
                return default if value is None else value

            ambitious = to_switch(record.values.get("ambitious"), "ambitious")
            project = Project(
                own("take_m3s", job[WITHDRAWAL]),
                own("pop_eq", job[POPULATION]),
                job[AMBITIOUS] if ambitious is None else ambitious,
                own("interc_ha", job[INTERCEPTED]),
            )
            module, qmna5, low, high = (own(name) for name in names)
            return water_law(module, qmna5, project, None if low is None or high is None else (low, high))

        done = self.add_fields(job, compute, 0.5)
        log_results(job, self.adds, [each._replace(estimate=in_words(each.estimate)) for each in done])
        cases = named_cases(done)
        REPORT.put_note(job, lambda: water_law_note(cases), 0.5)
