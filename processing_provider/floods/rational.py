"""``exutoire:rational``."""

from ...algorithms.core.text import mark
from ..core import hydrology as given
from ..core.algorithm import Task
from ..core.method import ROW_FIELDS, MethodAlgorithm
from ..core.outputs import REPORT
from ..core.row_by_row import INPUT, OUTPUT


class Rational(MethodAlgorithm):
    key = "rational"
    title = mark("Rational method (under 2 km²)")
    task = Task.FLOODS
    about = (
        mark(
            "The ten-year peak in m³/s of a very small basin: Q = C × i × S / 3.6, where C is the runoff coefficient "
            "Kr and i is the intensity in mm/h over Kirpich's time of concentration. It holds up to 2 km², stretching "
            "to 5, and usually errs on the high side."
        ),
        mark(
            "The layer needs area_km2, stream_km and slope_m_m. The rain comes from your curve, else from the region's."
        ),
        ROW_FIELDS,
    )
    parameters = (INPUT, *given.REGIONAL, *given.RUNOFF, *given.CURVE, OUTPUT, REPORT)
