"""``exutoire:network``."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from qgis.core import QgsGradientColorRamp, QgsLineSymbol, QgsRuleBasedRenderer, QgsVectorLayer
from qgis.PyQt.QtGui import QColor

from ...algorithms.core.text import mark, number, tr
from ...algorithms.study.fields import FIELDS
from ...algorithms.study.network.fields import REACH
from ..basin.dialog import arranged
from ..core.algorithm import Algorithm, Task
from ..core.hydrology import HYDROLOGY, P10_MM, PAN_MM, REGION, SOIL_CATEGORY, STATIONS, read_inputs
from ..core.job import Job
from ..core.layers import LINES, Content, Row
from ..core.outputs import REPORT, LayerOut
from ..core.terrain import DEM, ROUTING
from ..core.title_block import PROJECT
from ..terrain.prepare import MIN_AREA_KM2
from .embankments import CUTTING, read_cut_terrain

OUTPUT = LayerOut("OUTPUT", mark("River network"), kind="line", required=True)


class RiverNetwork(Algorithm):
    key = "network"
    title = mark("River network study: flows of every reach")
    task = Task.STUDY
    about = (
        mark(
            "Every reach above a least area, as a line drawn by its flow: the next reach downstream, the Strahler "
            "order, the basin's descriptors, the ten-year flood, the module and the QMNA5. Flows are in m³/s."
        ),
        mark(
            "A reach has the values that “Basin study” gives on its last cell above the confluence, with the same "
            "methods and ranges. Rain and soils vary across a large network: give them as maps, or leave the rain "
            "to the built-in grids. The limit is 200,000 reaches."
        ),
    )
    adds = REACH
    parameters = arranged(
        (DEM, MIN_AREA_KM2, REGION, P10_MM, PAN_MM, SOIL_CATEGORY, STATIONS),
        *CUTTING,
        *ROUTING,
        *HYDROLOGY,
        OUTPUT,
        REPORT,
    )

    def execute(self, job: Job) -> None:
        from ...algorithms.notes.study.network import network_note
        from ...algorithms.study.network.reaches import study_network

        inputs = read_inputs(job)
        terrain, crs = read_cut_terrain(job)
        share = 0.9 if job[REPORT] else 1
        network = study_network(terrain, inputs, job[MIN_AREA_KM2], job.progress.part(0, share))
        job.say(tr("Reaches computed: {count}.", count=len(network.reaches)))
        job.warn(network.flags)
        for _, name, flag in network.warnings:
            job.warn([flag], tr("Reach {name}", name=name))
        rows = [Row(reach.attributes, reach.geometry) for reach in network.reaches]
        OUTPUT.put(job, Content(REACH, rows, LINES, crs, partial(_by_flow, network.drawn_by, network.classes)))
        REPORT.put_note(job, lambda: network_note(network, job[PROJECT] or ""), 1 - share)


def _by_flow(name: str, bounds: Sequence[float], layer: QgsVectorLayer) -> None:
    """Darker and wider as a field grows; red where it is NULL."""
    ramp = QgsGradientColorRamp(QColor("#8fc3e8"), QColor("#0b2f5b"))
    root = QgsRuleBasedRenderer.Rule(None)

    def add(colour: str, width_mm: float, rule: str, label: str) -> None:
        symbol = QgsLineSymbol.createSimple({"color": colour, "width": str(width_mm), "capstyle": "round"})
        root.appendChild(QgsRuleBasedRenderer.Rule(symbol, 0, 0, rule, label))

    for rank, (low, high) in enumerate(zip(bounds, bounds[1:])):
        share = rank / max(len(bounds) - 2, 1)
        label = tr("{label}: {value}", label=FIELDS[name].alias, value=f"{number(low)} – {number(high)}")
        add(ramp.color(share).name(), 0.25 + 1.1 * share, f'"{name}" > {low:g} AND "{name}" <= {high:g}', label)
    add("#d1495b", 0.5, "ELSE", tr("No value"))
    layer.setRenderer(QgsRuleBasedRenderer(root))
