"""``exutoire:extend_series``."""

from ...algorithms.core.text import mark
from ..core.algorithm import Algorithm, Task
from ..core.job import Job
from ..core.outputs import FLAGS, REPORT, FileOut, ValueOut
from ..core.parameters import Choice, File, Number, Switch, Words
from . import common
from .common import COLUMN, CONFIDENCE_PCT, READING

INPUT = File("INPUT", mark("Record to extend"), required=True)
NEIGHBOUR = File("NEIGHBOUR", mark("Record of the neighbour"), mark("By default, the same file."))
NEIGHBOUR_COLUMN = Words("NEIGHBOUR_COLUMN", mark("Column of the neighbour"))
NEIGHBOUR_STATION = Words("NEIGHBOUR_STATION", mark("Station of the neighbour"), advanced=True)
NEIGHBOUR_SHEET = Words("NEIGHBOUR_SHEET", mark("Sheet of the neighbour"), advanced=True)
KIND = Choice("KIND", mark("Quantity"), options=(mark("Flow"), mark("Stage")))
FORM = Choice(
    "FORM",
    mark("Form of the relation"),
    options=(mark("Log-log for flows, linear for stages"), mark("Linear"), mark("Log-log")),
    advanced=True,
)
CURVED = Switch(
    "CURVED",
    mark("Fit a curve, not a line"),
    mark("For two stations whose sections differ. The curve always rises, and goes on straight beyond the pairs."),
    later=True,
)
LAG_H = Number(
    "LAG_H",
    mark("Travel time from the neighbour (h)"),
    mark("Negative if the neighbour lies downstream."),
    default=0,
    least=-2400,
    most=2400,
)
KEEP_VARIANCE = Switch(
    "KEEP_VARIANCE",
    mark("Keep the variance"),
    mark("Better for floods and low flows than least squares, which give the best value for each date."),
)
DROP_OUTLIERS = Switch("DROP_OUTLIERS", mark("Leave outliers out of the fit"), advanced=True)
OUTPUT = FileOut("OUTPUT", mark("The extended record"), usual=True)
NUMBERS = {
    "slope": ValueOut("SLOPE", mark("Slope")),
    "intercept": ValueOut("INTERCEPT", mark("Intercept")),
    "r2": ValueOut("R2", "r²"),
    "n_years": ValueOut("COMMON_YEARS", mark("Years in common")),
    "n_filled": ValueOut("FILLED", mark("Values filled")),
}


class ExtendSeries(Algorithm):
    key = "extend_series"
    title = mark("Extend a record from a neighbour")
    task = Task.RECORDS
    about = (
        mark(
            "Fills the gaps of a record of flows or stages, and lengthens it, by a line or a curve fitted to a "
            "neighbouring station on their common dates. To lengthen a record, they should cover three years. Results "
            "are in m³/s or m."
        ),
        mark("Measured values are kept. Each other value is marked as filled or extrapolated, and has its bounds."),
    )
    parameters = (
        *(
            INPUT,
            COLUMN,
            NEIGHBOUR,
            NEIGHBOUR_COLUMN,
            KIND,
            FORM,
            CURVED,
            LAG_H,
            KEEP_VARIANCE,
            DROP_OUTLIERS,
            CONFIDENCE_PCT,
        ),
        *(*READING, NEIGHBOUR_STATION, NEIGHBOUR_SHEET, OUTPUT, REPORT, *NUMBERS.values(), FLAGS),
    )

    def execute(self, job: Job) -> None:
        from ...api.records import extend_series

        result = extend_series(
            job[INPUT],
            kind=("flow", "stage")[job[KIND]],
            logarithmic=(None, False, True)[job[FORM]],
            **job.keywords((COLUMN, NEIGHBOUR, NEIGHBOUR_COLUMN, NEIGHBOUR_STATION, NEIGHBOUR_SHEET)),
            **job.keywords((CURVED, LAG_H, KEEP_VARIANCE, DROP_OUTLIERS, CONFIDENCE_PCT)),
            **common.reading(job),
        )
        common.put_file(job, OUTPUT, result.table)
        common.conclude(job, result, **NUMBERS)
