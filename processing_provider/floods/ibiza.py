"""``exutoire:ibiza``."""

from ...algorithms.core.text import mark
from ..core import hydrology as given
from ..core.algorithm import Task
from ..core.method import ROW_FIELDS, MethodAlgorithm
from ..core.outputs import REPORT
from ..core.row_by_row import INPUT, OUTPUT


class Ibiza(MethodAlgorithm):
    key = "ibiza"
    title = mark("IBIZA flood (2–1000 km²)")
    task = Task.FLOODS
    about = (
        mark(
            "The ten-year peak in m³/s by Ibiza (1987), from the rain of a storm as long as the basin's "
            "characteristic time θ. It holds from 2 to 1000 km², stretching to 2000, and gives an order of magnitude."
        ),
        mark(
            "The layer needs area_km2 and ig_m_km. The rain comes from your curve, else from the region's; with "
            "neither, the daily rain serves if θ is five hours or more."
        ),
        ROW_FIELDS,
    )
    parameters = (INPUT, *given.REGIONAL, *given.DAILY_RAIN, *given.RUNOFF, *given.CURVE, OUTPUT, REPORT)
