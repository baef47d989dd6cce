"""``exutoire:rodier``."""

from ...algorithms.core.text import mark
from ..core import hydrology as given
from ..core.algorithm import Task
from ..core.method import HYDROGRAPHS, ROW_FIELDS, MethodAlgorithm
from ..core.outputs import REPORT
from ..core.row_by_row import INPUT, OUTPUT


class Rodier(MethodAlgorithm):
    key = "rodier"
    title = mark("Rodier's flood (forest, 2–200 km²)")
    task = Task.FLOODS
    about = (
        mark(
            "The ten-year flood of a humid tropical forest basin by Rodier (1976): peak in m³/s, rise and base times, "
            "runoff volume and hydrograph. It holds from 2 to 200 km², for Ig from 3 to 110 m/km; outside that it "
            "answers with a flag."
        ),
        mark(
            "The layer needs area_km2, ig_m_km and kc, as “Delineate basins” gives them. Kc must come from a smoothed "
            "outline, not from the edges of cells. A storm of your own gives the timing of the rain, and is scaled to "
            "the ten-year daily rain."
        ),
        ROW_FIELDS,
    )
    parameters = (
        INPUT,
        *given.REGIONAL,
        *given.DAILY_RAIN,
        *given.RUNOFF,
        *given.RODIER_OPTIONS,
        OUTPUT,
        HYDROGRAPHS,
        REPORT,
    )
