"""``exutoire:crossings``."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from qgis.core import QgsField, QgsFields
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime

from ...algorithms.core.text import mark, tr
from ...algorithms.study.roads.fields import CROSSING
from ..basin.dialog import arranged
from ..basin.results import IMPACT_LEVEL, LAYERS, basin_layers, put_basin_layers
from ..core.algorithm import Algorithm, Task
from ..core.hydrology import HYDROLOGY, P10_MM, PAN_MM, SOIL_CATEGORY, read_inputs
from ..core.job import Job
from ..core.method import HYDROGRAPHS, ROW_FIELDS, put_hydrographs
from ..core.outputs import FLAGS, REPORT, FileOut
from ..core.parameters import Column, Layer, Number
from ..core.terrain import DEM, ROUTING
from ..core.title_block import PROJECT, TITLE_BLOCK
from ..works.parameters import DESIGN_FLOOD, SIZING, options_of
from .embankments import CUTTING, arrays_in, read_cut_terrain

if TYPE_CHECKING:
    from ...algorithms.study.roads.crossings import Schedule

ROADS = Layer(
    "ROADS",
    mark("Roads"),
    mark("Roads, railways or any alignment, in any CRS. Each crossing keeps the attributes of its line."),
    required=True,
    kinds=("line",),
)
ID_FIELD = Column(
    "ID_FIELD",
    mark("Field that names each road"),
    mark("Features of one name are one road, with one chainage. With no name, chainage starts again on each feature."),
    parent="ROADS",
)
MIN_AREA_KM2 = Number(
    "MIN_AREA_KM2", mark("Least area of a stream (km²)"), mark("By default, that of 50 cells."), decimals=3
)
MERGE_M = Number(
    "MERGE_M",
    mark("Merging distance (m)"),
    mark(
        "A road and a stream that stay so near each other cross only once: three cells by default, and 30 m at least. "
        "0 keeps every meeting."
    ),
    decimals=1,
    advanced=True,
)
SCHEDULE = FileOut("OUTPUT_SCHEDULE", mark("Schedule of crossings"), usual=True)
QUANTITIES = FileOut("OUTPUT_QUANTITIES", mark("Total length of each size of culvert"))


class Crossings(Algorithm):
    key = "crossings"
    title = mark("Road study: stream crossings")
    task = Task.STUDY
    about = (
        mark(
            "Finds every stream that passes under a road or a railway, and runs the basin study on each. The results "
            "come road by road, in order of chainage (ground metres), with a schedule of crossings. Flows are in m³/s."
        ),
        mark(
            "A road that follows a valley, or a stream that wiggles under it, gives one crossing, at the lowest "
            "meeting. The streams are the DEM's, and may lie a few cells from the real ones: check the crossings on a "
            "map. The methods and their ranges are those of “Basin study”."
        ),
        mark(
            "Each crossing gets a culvert, as in “Size, check or audit culverts”: a hydraulic pre-design. A road's "
            "field culv_len_m gives the length of its culverts."
        ),
        ROW_FIELDS,
    )
    adds = CROSSING
    parameters = arranged(
        (DEM, ROADS, ID_FIELD, MIN_AREA_KM2, P10_MM, PAN_MM, SOIL_CATEGORY, DESIGN_FLOOD),
        *(*TITLE_BLOCK, IMPACT_LEVEL, *SIZING, *HYDROLOGY, MERGE_M, *CUTTING, *ROUTING),
        *(*LAYERS, SCHEDULE, QUANTITIES, HYDROGRAPHS, REPORT, FLAGS),
    )

    def execute(self, job: Job) -> None:
        from ...algorithms.formats.tables import write_table
        from ...algorithms.notes.study.crossings import crossings_note, schedule_rows
        from ...algorithms.notes.study.hydrographs import hydrograph_rows
        from ...algorithms.notes.works.audit import quantities_rows
        from ...algorithms.study.roads.crossings import find_crossings
        from ...algorithms.study.roads.features import road_from

        inputs, sizing, layer = read_inputs(job), options_of(job.keywords(SIZING)), job[ROADS]
        layer.require(*filter(None, [job[ID_FIELD]]))
        terrain, crs = read_cut_terrain(job)
        records = list(layer.records(crs))
        roads = [
            road_from(arrays_in(each), {name: _plain(value) for name, value in each.values.items()}, job[ID_FIELD])
            for each in records
        ]
        share = 0.2 if job[REPORT] else 1
        progress = job.progress.part(0, share)
        schedule = find_crossings(terrain, roads, inputs, job[MIN_AREA_KM2], job[MERGE_M], progress, sizing)
        outcomes = schedule.outcomes
        _log(job, schedule)

        contents = basin_layers(CROSSING, [each.attributes for each in schedule.crossings], outcomes, crs)
        for name, content in contents.items():
            sources = (records[each.feature].feature for each in schedule.crossings)
            rows = [row._replace(source=source) for row, source in zip(content.rows, sources)]
            contents[name] = replace(content, rows=rows, carried=_carried(layer.fields))
        put_basin_layers(job, contents)
        SCHEDULE.put(job, lambda path: write_table(path, *schedule_rows(schedule)))
        QUANTITIES.put(job, lambda path: write_table(path, *quantities_rows(c.culvert for c in schedule.crossings)))
        put_hydrographs(job, lambda: hydrograph_rows(outcomes))
        REPORT.put_note(job, lambda: crossings_note(schedule, job[IMPACT_LEVEL], job[PROJECT] or ""), 1 - share)


def _log(job: Job, schedule: Schedule) -> None:
    """Each warning and each error once, with the first crossing that has it."""
    job.say(tr("Crossings found: {count}.", count=len(schedule.crossings)))
    if lacking := sum(each.attributes["q10"] is None for each in schedule.crossings):
        job.feedback.pushWarning(tr("Crossings with no ten-year flood: {count}.", count=lacking))
    job.warn(schedule.flags)
    seen: set[object] = {None}
    for crossing in schedule.crossings:
        values = crossing.attributes
        name = tr("Crossing {name}", name=values["id"])
        warnings = [flag for flag in (*crossing.flood_concerns, *crossing.work_flags) if flag.warning]
        job.warn([flag for flag in warnings if flag.code not in seen], name)
        if values["error"] not in seen:
            job.feedback.pushWarning(tr("{label}: {value}", label=name, value=values["error"]))
        seen |= {values["error"], *(flag.code for flag in warnings)}


def _plain(value: object) -> object:
    return value.toString(Qt.DateFormat.ISODate) if isinstance(value, (QDate, QDateTime, QTime)) else value


def _carried(fields: QgsFields) -> QgsFields:
    """A road has many crossings, so its key is no key of theirs: ``fid`` becomes ``fid_in``."""
    taken = {name.lower() for name in fields.names()}
    free = next(name for number in range(100) if (name := f"fid_in{number or ''}") not in taken)
    result = QgsFields()
    for field in fields:
        name = free if field.name().lower() == "fid" else field.name()
        # A new field, with none of the constraints.
        result.append(QgsField(name, field.type(), field.typeName(), field.length(), field.precision()))
    return result
