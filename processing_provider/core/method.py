"""The base of the algorithms that run one method of the study on a layer of basins."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, ClassVar

from qgis.core import QgsGeometry, QgsPointXY, QgsWkbTypes

from ...algorithms.core.fields import Field
from ...algorithms.core.results import Estimate
from ...algorithms.core.text import mark, show, tr
from ...algorithms.study.methods import METHODS
from .hydrology import read_inputs
from .job import Job
from .outputs import REPORT, FileOut
from .row_by_row import Computed, RowByRow
from .sources import Record, point_of

if TYPE_CHECKING:
    from ...algorithms.notes.study.hydrographs import Rows
    from ...algorithms.setting.inputs import Inputs

HYDROGRAPHS = FileOut("OUTPUT_HYDROGRAPHS", mark("Hydrographs"))
ROW_FIELDS = mark(
    "Fields named p10_mm, pan_mm, soil_cat, kr_pct, no_litter, overbank or qbase_m3s override the "
    "parameter for their feature."
)
_MOST_LOGGED = 20


def log_results(job: Job, columns: Sequence[Field], done: Sequence[Computed]) -> None:
    """The values of the first rows, so that one basin's answer is read without opening its table."""
    for name, _, estimate in done[:_MOST_LOGGED]:
        values = ((each.alias, estimate.attributes.get(each.name)) for each in columns)
        if facts := [f"{alias} = {show(value)}" for alias, value in values if value is not None]:
            job.say(tr("{label}: {value}", label=name, value=" · ".join(facts)))


def put_hydrographs(job: Job, table: Callable[[], Rows]) -> None:
    """Hand over `HYDROGRAPHS` if it is wanted, and say why if it is empty."""
    from ...algorithms.formats.tables import write_table

    if job[HYDROGRAPHS]:
        names, rows = table()
        if not rows:
            job.feedback.pushWarning(
                tr(
                    "The table of hydrographs is empty: only Rodier's and the Martinique methods draw one, and neither "
                    "applied. Above 200 km², use “{tool}”.",
                    tool=tr("Flood by sub-basins and routing"),
                )
            )
        HYDROGRAPHS.put(job, lambda path: write_table(path, names, rows))


class MethodAlgorithm(RowByRow):
    """Its `key` is the method's, whose declaration gives the fields."""

    optional: ClassVar[tuple[str, ...]] = ()  # descriptors that it reads if a row has them

    def __init_subclass__(cls) -> None:
        cls.needs, cls.adds = METHODS[cls.key].needs, METHODS[cls.key].adds

    def stale_flags(self, record: Record) -> set[str]:
        from ...algorithms.study.single import stale_flags

        return stale_flags(self.key, record.values)

    def inputs_at(self, record: Record, inputs: Inputs) -> Inputs:
        """The inputs of one feature, before its own fields."""
        return inputs

    def execute(self, job: Job) -> None:
        from ...algorithms.basin.site import site_from
        from ...algorithms.notes.study.hydrographs import method_rows
        from ...algorithms.notes.study.method import method_note
        from ...algorithms.setting.setting import setting_for
        from ...algorithms.study.single import run_method

        inputs = read_inputs(job)
        settings = {}

        def compute(record: Record) -> Estimate:
            outline = record.geometry

            def holds(lon: float, lat: float) -> bool:
                is_basin = outline is not None and outline.type() == QgsWkbTypes.GeometryType.PolygonGeometry
                return is_basin and outline.contains(QgsGeometry.fromPointXY(QgsPointXY(lon, lat)))  # type: ignore[union-attr]

            known = [name for name in self.optional if record.values.get(name)]
            site = site_from(record.values, (*self.needs, *known), point_of(outline), holds)
            settings[id(record.feature)] = setting = setting_for(site, self.inputs_at(record, inputs), record.values)
            return run_method(self.key, setting)

        done = self.add_fields(job, compute, 0.2 if job[REPORT] else 1)
        log_results(job, self.adds, done)
        put_hydrographs(job, lambda: method_rows((name, self.key, estimate) for name, _, estimate in done))
        cases = [(name, settings[id(record.feature)], estimate) for name, record, estimate in done]
        REPORT.put_note(job, lambda: method_note(self.key, cases), 0.8)
