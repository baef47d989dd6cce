"""``exutoire:envelope``."""

from ...algorithms.core.text import mark
from ..core import hydrology as given
from ..core.algorithm import Task
from ..core.method import MethodAlgorithm
from ..core.outputs import REPORT
from ..core.row_by_row import INPUT, OUTPUT


class Envelope(MethodAlgorithm):
    key = "envelope"
    title = mark("Envelope curves (above 1000 km²)")
    task = Task.FLOODS
    about = (
        mark(
            "The ten-year flood of a large river, in m³/s, between the two curves Q10 = f(S) of French Guiana or of "
            "your region file, with the floods of 20, 50 and 100 years. French Guiana's curves hold there alone, "
            "above 1000 km²; elsewhere they answer with a flag."
        ),
        mark("The layer needs area_km2."),
    )
    parameters = (INPUT, *given.REGIONAL, OUTPUT, REPORT)
