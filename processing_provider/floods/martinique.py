"""``exutoire:martinique``."""

from ...algorithms.core.text import mark
from ..core import hydrology as given
from ..core.algorithm import Task
from ..core.method import HYDROGRAPHS, MethodAlgorithm
from ..core.outputs import REPORT
from ..core.row_by_row import INPUT, OUTPUT


class Martinique(MethodAlgorithm):
    key = "martinique"
    title = mark("Martinique flood (4–80 km²)")
    task = Task.FLOODS
    about = (
        mark(
            "The regional floods of Guiscafré and Moniod, in m³/s, for return periods of 1 to 100 years, with their "
            "hydrograph. They hold from 4 to 80 km² on the windward side of the Pitons."
        ),
        mark(
            "The layer needs area_km2. The implied runoff coefficient is a check of coherence: the source finds 29 to "
            "90 %."
        ),
    )
    parameters = (INPUT, given.RETURN_PERIOD, OUTPUT, HYDROGRAPHS, REPORT)
