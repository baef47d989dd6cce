"""``exutoire:transfer``."""

from ...algorithms.core.text import mark
from ..core import hydrology as given
from ..core.algorithm import Task
from ..core.method import MethodAlgorithm
from ..core.outputs import REPORT
from ..core.row_by_row import INPUT, OUTPUT


class Transfer(MethodAlgorithm):
    key = "transfer"
    title = mark("Transfer flows from a station")
    task = Task.LOW_FLOWS
    about = (
        mark(
            "The module, QMNA5 and ten-year flood in m³/s, carried from a gauging station in proportion to area. It "
            "holds for basins of half to twice the station's area. French Guiana's 20 stations come with the plugin, "
            "but have no QMNA5."
        ),
        mark(
            "The layer needs area_km2, and a geometry unless you name the donor. Stations inside the basin come "
            "first, then near ones of like size."
        ),
    )
    parameters = (INPUT, *given.REGIONAL, *given.DONORS, given.PAN_MM, OUTPUT, REPORT)
