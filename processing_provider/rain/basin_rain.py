"""``exutoire:basin_rain``."""

from __future__ import annotations

from ...algorithms.core.results import Estimate
from ...algorithms.core.text import mark, tr
from ...algorithms.rain.gauges import flags
from ...algorithms.rain.gauges.fields import BASIN_RAIN, METHODS
from ..core.algorithm import Task
from ..core.job import Job
from ..core.method import log_results
from ..core.outputs import REPORT, FileOut
from ..core.parameters import Choice, File, Layer, Switch
from ..core.row_by_row import INPUT, OUTPUT, RowByRow
from ..core.sources import Record
from ..flows.common import GAUGES_HELP, METHOD, named_cases, reading_codes, row_of, rows_of

GAUGES = Layer("GAUGES", mark("Rain gauges"), GAUGES_HELP, required=True, kinds=("point", "table"))
RAIN = File("RAIN", mark("Rain records"), mark("In mm, with a column or a station code for each gauge."))
STEP = Choice("STEP", mark("Time step"), options=(mark("Month"), mark("Day")))
FILL = Switch("FILL", mark("Fill gaps from the best correlated gauge"), default=True, advanced=True)
SERIES = FileOut("OUTPUT_SERIES", mark("Rain series of the basins"), usual=True)
FILLED = FileOut("OUTPUT_GAUGES", mark("Rain series of the gauges, filled values marked"))


class BasinRain(RowByRow):
    key = "basin_rain"
    title = mark("Basin rain from gauges")
    task = Task.LOW_FLOWS
    about = (
        mark(
            "The monthly or daily rain of each basin in mm, and its annual mean, by ordinary kriging, Thiessen "
            "polygons or the mean of the gauges. Gaps are filled by regression on another gauge, and marked."
        ),
        mark(
            "It takes up to 300 gauges, and knows nothing of relief: where the gauges are in the valleys, mountain "
            "rain comes out too low. The series can go straight into Roche's method or the regional model."
        ),
    )
    needs = ()
    adds = BASIN_RAIN
    parameters = (INPUT, GAUGES, RAIN, METHOD, STEP, FILL, OUTPUT, SERIES, FILLED, REPORT)

    def stale_flags(self, record: Record) -> set[str]:
        return {flag.code for flag in flags.ALL} | reading_codes()

    def execute(self, job: Job) -> None:
        from ...algorithms.formats.tables import write_table
        from ...algorithms.notes.rain import basin_rain as note
        from ...algorithms.rain.gauges.areal import basin_rain
        from ...algorithms.rain.gauges.inputs import read_gauges, site_of

        waiting = job.progress.part(0, 0)
        gauges = read_gauges(rows_of(job, GAUGES), job[RAIN], ("month", "day")[job[STEP]], job[FILL], waiting)

        def compute(record: Record) -> Estimate:
            return basin_rain(
                gauges, site_of(row_of(record), tr("The basin")).place, list(METHODS)[job[METHOD]], waiting
            )

        done = self.add_fields(job, compute, 0.5)
        log_results(job, self.adds, done)
        cases = named_cases(done)
        SERIES.put(job, lambda path: write_table(path, note.SERIES_COLUMNS, note.series_rows(cases)))
        FILLED.put(job, lambda path: write_table(path, note.GAUGE_COLUMNS, note.gauge_rows(gauges.table)))
        REPORT.put_note(job, lambda: note.basin_rain_note(gauges, cases), 0.5)
