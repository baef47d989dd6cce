"""``exutoire:caquot`` and ``exutoire:caquot_network``."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from ...algorithms.core.errors import ExutoireError
from ...algorithms.core.results import Estimate
from ...algorithms.core.text import mark
from ...algorithms.floods.urban import fields
from ..core import hydrology as given
from ..core.algorithm import Task
from ..core.job import Job
from ..core.method import log_results
from ..core.outputs import REPORT
from ..core.parameters import Column, Switch
from ..core.row_by_row import INPUT, OUTPUT, RowByRow
from ..core.sources import Record, lon_lat_crs, point_of
from ..rain.parameters import DAILY_RAIN, PAN_MM

if TYPE_CHECKING:
    from ...algorithms.floods.urban.caquot import UrbanRain
    from ...algorithms.setting.inputs import Inputs

GUIDE_EXPONENT = Switch(
    "GUIDE_EXPONENT",
    mark("Correct for elongation as the French Guiana guide does"),
    mark("Its exponent is 0.7 b, in place of 0.84 b / u."),
    advanced=True,
)
RAIN = (*DAILY_RAIN, *given.CURVE, *given.REGIONAL, PAN_MM, given.RETURN_PERIOD, GUIDE_EXPONENT)
ID_FIELD = Column("ID_FIELD", mark("Field of the id"), mark("By default, id."))
DOWN_FIELD = Column(
    "DOWN_FIELD", mark("Field of the downstream id"), mark("By default, down_id. Leave it empty at an outlet.")
)


def _rain(job: Job, inputs: Inputs, record: Record) -> UrbanRain:
    """At the feature's place."""
    from ...algorithms.floods.urban.caquot import rain_at

    return rain_at(record.values, point_of(record.geometry), inputs, job[GUIDE_EXPONENT])


class UrbanAlgorithm(RowByRow):
    task = Task.FLOODS
    needs = fields.NEEDS

    def stale_flags(self, record: Record) -> set[str]:
        from ...algorithms.floods.urban.caquot import stale_flags
        from ...algorithms.study.single import flags_in_use

        return stale_flags(record.values, flags_in_use(record.values))


class Caquot(UrbanAlgorithm):
    key = "caquot"
    title = mark("Caquot's method (urban, under 2 km²)")
    about = (
        mark(
            "The ten-year peak in m³/s of a sewered urban basin, corrected for its elongation. It holds up to 2 km², "
            "from 20 % impervious, on slopes of 0.2 to 5 %, in a network that is not surcharged. Its constants are "
            "French, and tend to understate tropical floods."
        ),
        mark(
            "The layer needs area_km2, stream_km, slope_m_m and imperv_pct. The rain comes from your curve, else from "
            "the region's, else from the ten-year daily rain: a field p10_mm, the value that you give, or the grid's."
        ),
    )
    adds = fields.CAQUOT
    parameters = (INPUT, *RAIN, OUTPUT, REPORT)

    def execute(self, job: Job) -> None:
        from ...algorithms.floods.urban.caquot import caquot, urban_basin_from
        from ...algorithms.notes.floods.small_basins import caquot_note

        inputs = given.read_inputs(job)

        def compute(record: Record) -> Estimate:
            return caquot(urban_basin_from(record.values), _rain(job, inputs, record))

        done = self.add_fields(job, compute, 0.5 if job[REPORT] else 1)
        log_results(job, self.adds, done)
        REPORT.put_note(job, lambda: caquot_note([(name, result) for name, _, result in done]), 0.5)


class CaquotNetwork(UrbanAlgorithm):
    key = "caquot_network"
    title = mark("Caquot's method: assembly of sub-basins")
    about = (
        mark(
            "The peak in m³/s at the outlet of each sub-basin of a sewer network, with everything upstream. Basins "
            "that meet are assembled in parallel, then in series with the one that they enter. Each assembly must stay "
            "within Caquot's range: up to 2 km², from 20 % impervious, on slopes of 0.2 to 5 %."
        ),
        mark(
            "The layer needs an id, a downstream id, area_km2, stream_km, slope_m_m and imperv_pct. A row of area 0 is "
            "a junction, which only joins the basins that enter it."
        ),
    )
    adds = fields.CAQUOT + fields.ASSEMBLY
    parameters = (INPUT, ID_FIELD, DOWN_FIELD, *RAIN, OUTPUT, REPORT)

    def execute(self, job: Job) -> None:
        from ...algorithms.floods.urban.assembly import Assembled, assemble, by_name
        from ...algorithms.notes.floods.small_basins import assembly_note

        layer = job[INPUT]
        ids = (job[ID_FIELD] or "id").strip().lower(), (job[DOWN_FIELD] or "down_id").strip().lower()
        layer.require(*ids, *self.needs)
        records = list(layer.records(lon_lat_crs()))
        results: list[Assembled | ExutoireError] = []
        if records:
            placed = next((each for each in records if each.geometry and layer.crs.isValid()), None)
            rain = _rain(job, given.read_inputs(job), placed or records[0]._replace(geometry=None))
            results = assemble([each.values for each in records], *ids, rain, replace(job.progress, report=None))
        found = [each for each in results if isinstance(each, Assembled)]
        if not found:
            by_name(results)  # names the first fault
        pending = iter(results)  # the layer is read in the same order again

        def compute(record: Record) -> Estimate:
            if isinstance(result := next(pending), ExutoireError):
                raise result
            return result

        done = self.add_fields(job, compute, 0.5 if job[REPORT] else 1)
        log_results(job, fields.ASSEMBLY, done)
        REPORT.put_note(job, lambda: assembly_note(found), 0.5)
