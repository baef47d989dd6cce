"""``exutoire:fit_region``."""

from ...algorithms.core.text import mark
from ...algorithms.records import fields
from ..core.algorithm import Algorithm, Task
from ..core.hydrology import P10_MM, PAN_MM, REGION
from ..core.job import Job
from ..core.outputs import FLAGS, REPORT, FileOut, LayerOut, ValueOut
from ..core.parameters import Choice, Layer, Switch, Words
from ..records import common

INPUT = Layer(
    "INPUT",
    mark("Reference stations"),
    mark("With name, area_km2 and q10; q20, q50 and q100 give the ratios. Flows are in m³/s."),
    required=True,
    kinds=("point", "table"),
)
NAME = Words("NAME", mark("Name of the region"), mark("By default, that of the layer."))
BASED_ON = Choice(
    "BASED_ON",
    mark("Region to start from"),
    mark("It supplies what the stations do not, such as the rain curve."),
    options=(mark("No region"), *REGION.options[1:]),
)
FOREST = Switch("FOREST", mark("Humid tropical forest"), mark("Where Rodier's method and IBIZA were fitted."))
OUTPUT = FileOut("OUTPUT", mark("Region file"), usual=True, kinds=mark("Exutoire files (*.json)"))
ERRORS = LayerOut("OUTPUT_ERRORS", mark("Each station left out in turn"))
NUMBERS = {
    "c": ValueOut("COEFFICIENT", mark("Coefficient")),
    "n": ValueOut("EXPONENT", mark("Exponent")),
    "loo_pct": ValueOut("ERROR_PCT", mark("Median error on a station left out (%)")),
}


class FitRegion(Algorithm):
    key = "fit_region"
    title = mark("Fit a region to stations")
    task = Task.RECORDS
    about = (
        mark(
            "Fits Q10 = c Sⁿ, two envelopes and the ratios for rarer floods to your stations, and saves them with the "
            "stations as a region file for the studies. It needs four stations, and eight are advised. The curve "
            "holds over their areas; its error is found by leaving each out in turn."
        ),
    )
    adds = fields.REGIONAL
    parameters = (INPUT, NAME, BASED_ON, P10_MM, PAN_MM, FOREST, OUTPUT, ERRORS, REPORT, *NUMBERS.values(), FLAGS)

    def execute(self, job: Job) -> None:
        from ...algorithms.regions.shipped import NAMES
        from ...algorithms.setting.method import resting_on
        from ...api.records import fit_region, write_region

        layer = job[INPUT]
        rows, raised = layer.station_rows("q10")
        based_on = (None, *NAMES)[job[BASED_ON]]
        result = fit_region(rows, job[NAME] or layer.name, based_on=based_on, **job.keywords((P10_MM, PAN_MM, FOREST)))
        result = resting_on(result, raised)
        OUTPUT.put(job, lambda path: write_region(result, path))
        ERRORS.put_table(job, fields.REGIONAL, result.stations)
        common.conclude(job, result, **NUMBERS)
