"""``exutoire:flows``."""

from __future__ import annotations

from qgis.core import QgsWkbTypes

from ...algorithms.core.results import Estimate
from ...algorithms.core.text import mark
from ...algorithms.study.fields import FIELDS, FLOWS
from ..basin.dialog import arranged
from ..core.algorithm import Task
from ..core.hydrology import HYDROLOGY, P10_MM, PAN_MM, RETURN_PERIOD, SOIL_CATEGORY, STATIONS, read_inputs
from ..core.job import Job
from ..core.method import ROW_FIELDS, log_results
from ..core.outputs import REPORT
from ..core.row_by_row import INPUT, OUTPUT, RowByRow
from ..core.sources import Record, point_of, shape_of

_LOGGED = [FIELDS[name] for name in ("q10", "q10_lo", "q10_hi", "q100", "qm_m3s")]


class BasinFlows(RowByRow):
    key = "flows"
    title = mark("Flows of known basins (no DEM)")
    task = Task.STUDY
    about = (
        mark(
            "Every flow of the basin study, for points or polygons that carry their area in a field area_km2: the "
            "floods with their intervals, the module and the low flow, in m³/s. It needs no DEM, and no rain between "
            "30° S and 30° N."
        ),
        mark(
            "The fields ig_m_km, kc, stream_km, slope_m_m and z_max_m, where you have them, let more methods run. A "
            "table gives its position in lon and lat. A field river names the river whose stations correct the flood."
        ),
        ROW_FIELDS,
    )
    needs = ("area_km2",)
    adds = FLOWS
    parameters = arranged((INPUT, P10_MM, PAN_MM, SOIL_CATEGORY, STATIONS, RETURN_PERIOD), *HYDROLOGY, OUTPUT, REPORT)

    def stale_flags(self, record: Record) -> set[str]:
        from ...algorithms.study.single import FLOW_CODES

        return FLOW_CODES

    def execute(self, job: Job) -> None:
        from ...algorithms.notes.study.note import flows_note
        from ...algorithms.study.given_basin import GivenBasin, flows_of

        inputs, is_noted = read_inputs(job), bool(job[REPORT])

        def compute(record: Record) -> Estimate:
            shape = record.geometry
            if shape is not None and shape.type() == QgsWkbTypes.GeometryType.PolygonGeometry:
                found = flows_of(record.values, None, shape_of(shape), inputs)
            else:
                found = flows_of(record.values, point_of(shape), None, inputs)
            return found if is_noted else Estimate(found.attributes, (), found.flags)

        done = self.add_fields(job, compute, 0.2 if is_noted else 1)
        log_results(job, _LOGGED, done)
        cases = [(name, each.flows) for name, _, each in done if isinstance(each, GivenBasin)]
        REPORT.put_note(job, lambda: flows_note(cases), 0.8)
