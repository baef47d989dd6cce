"""``exutoire:roche_hinge``."""

from __future__ import annotations

from dataclasses import replace

from ...algorithms.core.fields import FLOW
from ...algorithms.core.text import mark
from ...algorithms.flows.low_flows.fields import HINGE_QUANTILES, HINGE_YEARS, REGRESSIONS
from ..core.algorithm import Algorithm, Task
from ..core.job import Job
from ..core.outputs import FLAGS, REPORT, LayerOut, ValueOut
from ..core.parameters import Choice, File, Number, Switch, Words
from ..records.common import COLUMN, UNIT, YEAR_STARTS, flow_unit

GIVEN = (
    File(
        "RAIN",
        mark("Rain records"),
        mark("Monthly or daily, in mm. Several gauges are filled from one another, then averaged."),
        required=True,
    ),
    File("FLOWS", mark("Daily flows")),
    replace(COLUMN, label=mark("Column of the flows")),
    Choice(
        "HINGE_MONTH",
        mark("Month of the hinge"),
        mark("Soon after the high waters, yet surely on the recession."),
        options=YEAR_STARTS,
    ),
    Words("WET_MONTHS", mark("Wet months"), mark("Their numbers, such as 1 2 3. By default, the wettest quarter.")),
    Number("HINGE_DAY", mark("Day of the hinge"), default=1, least=1, most=28, decimals=0, advanced=True),
    Number(
        "MONTHS_BEFORE", mark("Months that lead to the hinge"), default=2, least=1, most=3, decimals=0, advanced=True
    ),
    Number("DRY_MONTHS", mark("Dry months from the hinge"), default=6, least=1, most=8, decimals=0, advanced=True),
    Number(
        "RECESSION_PER_DAY",
        mark("Recession constant, per day"),
        mark("By default it is fitted to the dry seasons."),
        most=0.5,
        decimals=4,
        advanced=True,
    ),
    Switch("NAMORONA", mark("Example: use the Namorona's published coefficients, with no flows"), advanced=True),
)
FORM = Choice("REGRESSIONS", mark("Regressions"), options=tuple(REGRESSIONS.values()), advanced=True)
OUTPUT = LayerOut("OUTPUT", mark("Low flows of each year"), required=True)
QUANTILES = LayerOut("OUTPUT_QUANTILES", mark("Dry quantiles"))
FIVE_YEARS = {
    "qmna_dry": ValueOut("QMNA5", mark("QMNA5"), unit=FLOW),
    "dce_dry": ValueOut("DCE5", mark("Five-year dry DCE"), unit=FLOW),
    "dc11_dry": ValueOut("DC11_5", mark("Five-year dry DC11"), unit=FLOW),
}


class RocheHinge(Algorithm):
    key = "roche_hinge"
    title = mark("Low flows by Roche's hinge method")
    task = Task.LOW_FLOWS
    about = (
        mark(
            "Extends a short record of daily flows with a long record of monthly rain (Roche, 1960). It gives the "
            "DCE, DC11 and QMNA of every year of rain in m³/s, and their dry quantiles."
        ),
        mark(
            "It needs a clear dry season, no snow, and at least five years with both flows and rain. The note gives "
            "each regression with its error, and the skill on years left out: read that before you use the result."
        ),
    )
    adds = HINGE_YEARS + HINGE_QUANTILES
    parameters = (*GIVEN[:3], UNIT, *GIVEN[3:], FORM, OUTPUT, QUANTILES, REPORT, *FIVE_YEARS.values(), FLAGS)

    def execute(self, job: Job) -> None:
        from ...algorithms.notes.flows.hinge import hinge_note
        from ...api.flows import roche_hinge

        result = roche_hinge(
            unit=flow_unit(job),
            regressions=list(REGRESSIONS)[job[FORM]],
            progress=job.progress.part(0, 0.5),
            **job.keywords(GIVEN),
        )
        for name, output in FIVE_YEARS.items():
            output.put(job, result.number(name))
        job.warn(result.flags)
        OUTPUT.put_table(job, HINGE_YEARS, result.rows)
        QUANTILES.put_table(job, HINGE_QUANTILES, result.quantiles)
        REPORT.put_note(job, lambda: hinge_note(result), 0.5)
