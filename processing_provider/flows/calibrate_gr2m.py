"""``exutoire:calibrate_gr2m``."""

from __future__ import annotations

from dataclasses import replace

from ...algorithms.core.text import mark
from ...algorithms.flows.low_flows.fields import CALIBRATED, CRITERIA
from ...algorithms.rain.gauges.fields import METHODS
from ..core.algorithm import Algorithm, Task
from ..core.job import Job
from ..core.outputs import FLAGS, REPORT, FileOut, LayerOut, ValueOut
from ..core.parameters import Choice, File, Layer
from ..records.common import START_MONTH, UNIT, flow_unit
from .common import EVAPORATION, GAUGES_HELP, METHOD, rows_of

INPUT = Layer(
    "INPUT",
    mark("Gauged basins"),
    mark("Polygons, or points at their centres, with area_km2 and a field name or id that their records bear."),
    required=True,
)
FLOWS = File(
    "FLOWS",
    mark("Flow records"),
    mark("Daily or monthly, with a column or a station code for each basin; or give each basin a field named file."),
)
RAIN = File(
    "RAIN",
    mark("Rain records"),
    mark("Those of the gauges, or with no gauges those of the basins. By default, they are read beside the flows."),
)
GAUGES = Layer("GAUGES", mark("Rain gauges"), GAUGES_HELP, kinds=("point", "table"))
CRITERION = Choice("CRITERION", mark("Criterion"), options=tuple(CRITERIA.values()), advanced=True)
MODEL = FileOut("OUTPUT_MODEL", mark("Regional model"), usual=True, kinds=mark("Exutoire files (*.json)"))
OUTPUT = LayerOut("OUTPUT", mark("Parameters and errors of each basin"), usual=True)
X1, X2 = ValueOut("X1_MM", mark("Soil store X1"), unit="mm"), ValueOut("X2", mark("Exchange factor X2"))


class CalibrateGr2m(Algorithm):
    key = "calibrate_gr2m"
    title = mark("Calibrate a regional model (GR2M)")
    task = Task.LOW_FLOWS
    about = (
        mark(
            "Fits the monthly model GR2M to one or several gauged basins, and saves it with the region's rain and PET. "
            "That file then gives the module, regime and QMNA5 of any basin in the region."
        ),
        mark(
            "Each record is tested on each half held out, and each basin is left out in turn. A basin needs 24 months "
            "of flow with rain, after six months of warm-up; bounds need five basins. The rivers must be natural, "
            "with no dam, large withdrawal or snow."
        ),
    )
    adds = CALIBRATED
    parameters = (
        *(INPUT, FLOWS, UNIT, RAIN, GAUGES, *EVAPORATION, replace(METHOD, advanced=True), CRITERION, START_MONTH),
        *(MODEL, OUTPUT, REPORT, X1, X2, FLAGS),
    )

    def execute(self, job: Job) -> None:
        from ...algorithms.flows.low_flows.regional_model import write_model
        from ...algorithms.notes.flows.regional_model import calibration_note
        from ...api.flows import calibrate_gr2m

        job[INPUT].require("area_km2")
        result = calibrate_gr2m(
            rows_of(job, INPUT),
            gauges=rows_of(job, GAUGES) if job[GAUGES] else None,
            unit=flow_unit(job),
            method=list(METHODS)[job[METHOD]],
            criterion=list(CRITERIA)[job[CRITERION]],
            progress=job.progress.part(0, 0.7),
            **job.keywords((FLOWS, RAIN, *EVAPORATION, START_MONTH)),
        )
        X1.put(job, result.model.x1_mm)
        X2.put(job, result.model.x2)
        job.warn(result.flags)
        MODEL.put(job, lambda path: write_model(result.model, path))
        OUTPUT.put_table(job, CALIBRATED, result.model.basins)
        REPORT.put_note(job, lambda: calibration_note(result), 0.3)
