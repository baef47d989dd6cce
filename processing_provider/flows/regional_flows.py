"""``exutoire:regional_flows``."""

from __future__ import annotations

from ...algorithms.core.results import Estimate
from ...algorithms.core.text import mark, tr
from ...algorithms.core.values import positive, to_number
from ...algorithms.flows.low_flows import flags
from ...algorithms.flows.low_flows.fields import GR2M, REGIME
from ...algorithms.rain.gauges.flags import FAR
from ..core.algorithm import Task
from ..core.job import Job
from ..core.method import log_results
from ..core.outputs import REPORT, FileOut, LayerOut
from ..core.parameters import File, Number
from ..core.row_by_row import INPUT, OUTPUT, RowByRow
from ..core.sources import Record
from .common import EVAPORATION, named_cases, reading_codes, row_of

MODEL = File(
    "MODEL",
    mark("Regional model"),
    mark("The file saved by “Calibrate a regional model”."),
    required=True,
    kinds=mark("Exutoire files (*.json)"),
)
PAN_MM = Number(
    "PAN_MM", mark("Mean annual rain (mm)"), mark("The rain is scaled to it. A field pan_mm overrides it."), decimals=1
)
RAIN = File(
    "RAIN", mark("Rain records"), mark("In place of the model's: one record for all basins, or one for each by name.")
)
MONTHS = LayerOut("OUTPUT_REGIME", mark("Monthly regimes"))
SERIES = FileOut("OUTPUT_SERIES", mark("Monthly flows"))


class RegionalFlows(RowByRow):
    key = "regional_flows"
    title = mark("Flows from a regional model (GR2M)")
    task = Task.LOW_FLOWS
    about = (
        mark(
            "The module, monthly regime and QMNA5 of ungauged basins in m³/s, from a calibrated region. The layer "
            "needs area_km2 and a geometry. Rain and PET come from the model's file unless you give some."
        ),
        mark(
            "It holds from half the smallest calibration basin to twice the largest, within 150 km of one, and under "
            "a like rain; outside that it answers with a flag."
        ),
    )
    needs = ("area_km2",)
    adds = GR2M
    parameters = (INPUT, MODEL, PAN_MM, RAIN, *EVAPORATION, OUTPUT, MONTHS, SERIES, REPORT)

    def stale_flags(self, record: Record) -> set[str]:
        return {flag.code for flag in (*flags.APPLIED, FAR)} | reading_codes()

    def execute(self, job: Job) -> None:
        from ...algorithms.flows.low_flows.inputs import Evaporation, basin_flows
        from ...algorithms.flows.low_flows.regional_model import read_model
        from ...algorithms.formats.tables import write_table
        from ...algorithms.notes.flows import regional_model as note
        from ...algorithms.rain.gauges.inputs import read_records, site_of

        model, evaporation = read_model(job[MODEL]), Evaporation(**job.keywords(EVAPORATION))
        rain = read_records(job[RAIN], "rain") if job[RAIN] else {}

        def compute(record: Record) -> Estimate:
            area = positive(to_number(record.values["area_km2"], "area_km2"), "area_km2")
            own = to_number(record.values.get("pan_mm"), "pan_mm")
            site = site_of(row_of(record), tr("The basin"))
            return basin_flows(model, site, area, job[PAN_MM] if own is None else own, rain, evaporation)

        done = self.add_fields(job, compute, 0.3 if job[REPORT] else 1)
        log_results(job, self.adds, done)
        cases = named_cases(done)
        MONTHS.put_table(job, REGIME, ({"id": name, **row} for name, each in cases for row in each.regime))
        SERIES.put(job, lambda path: write_table(path, note.SERIES_COLUMNS, note.series_rows(cases)))
        records = [*rain.values(), *evaporation.records.values()]
        REPORT.put_note(job, lambda: note.flows_note(model, cases, records), 0.7)
