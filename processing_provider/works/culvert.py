"""``exutoire:culvert``."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from qgis.core import QgsWkbTypes

from ...algorithms.core.errors import ExutoireError
from ...algorithms.core.fields import STATUS
from ...algorithms.core.flags import BAD_INPUT
from ...algorithms.core.text import mark, tr
from ...algorithms.core.values import to_number
from ...algorithms.works import fields, flags
from ..basin.dialog import arranged
from ..core import terrain
from ..core.algorithm import Algorithm, Task
from ..core.job import Job
from ..core.layers import Content, Row
from ..core.outputs import FLAGS, REPORT, LayerOut
from ..core.parameters import Column, Layer, Number
from ..core.sources import Features, Record, lon_lat_crs, point_of
from .parameters import DESIGN_FLOOD, LENGTH_M, ROAD_M, SHAPE, SIZE, SIZING, SLOPE_M_M, options_of

if TYPE_CHECKING:
    from ...algorithms.works.audit import Audited

INPUT = Layer(
    "INPUT",
    mark("Crossings or existing culverts"),
    mark("Any layer or table with q_m3s or q10, such as a study's result. Leave it empty to type one flow."),
)
Q_M3S = Number("Q_M3S", mark("Design flow (m³/s)"), mark("It replaces the layer's design flood."), decimals=3)
FLOW_FIELD = Column("FLOW_FIELD", mark("Field of the design flow"), mark("In m³/s. It replaces the design flood."))
DEM = replace(
    terrain.DEM, help=mark("It gives the stream's slope at each point, where no slope is given."), required=False
)
OUTPUT = LayerOut("OUTPUT", mark("Culverts with their results"), required=True)
AUDIT = LayerOut("OUTPUT_AUDIT", mark("Checked culverts, worst first"))
_SHOWN = (INPUT, Q_M3S, DESIGN_FLOOD, SHAPE, LENGTH_M, SLOPE_M_M, ROAD_M, DEM)
_VALUES = (Q_M3S, *SIZE, *SIZING)
_SIZES = ("span_m", "rise_m", "barrels")
_MOST_LOGGED = 20


class CulvertAlgorithm(Algorithm):
    key = "culvert"
    title = mark("Size, check or audit culverts")
    task = Task.STUDY
    about = (
        mark(
            "Pipes and boxes by FHWA's HDS-5. A row with span_m, rise_m and barrels is checked, and ranked by the "
            "return period that it passes. A row with no size gets the smallest of a catalogue that passes its flow "
            "within the limits on headwater and velocity."
        ),
        mark(
            "A field overrides the parameter of the same name: q_m3s, shape (pipe or box), inlet, length_m, slope_m_m, "
            "tail_m, road_m and the others. With q10 and q100, return periods are given too. Sizes are in metres."
        ),
        mark("This is a hydraulic pre-design by FHWA's HDS-5, with no check of scour, debris or structure."),
    )
    adds = fields.CULVERT + fields.RANK
    parameters = arranged(_SHOWN, *_VALUES, FLOW_FIELD, *terrain.ROUTING, OUTPUT, AUDIT, REPORT, FLAGS)

    def execute(self, job: Job) -> None:
        from ...algorithms.notes.works.audit import culverts_note
        from ...algorithms.works.audit import Asked, audit

        options, layer = options_of(job.keywords(_VALUES), job[FLOW_FIELD]), job[INPUT]
        records: list[Record] = []
        if layer is not None:
            layer.require(*filter(None, [job[FLOW_FIELD]]))
            records = list(layer.records(lon_lat_crs()))
        slope = _slope_reader(job) if records and job[DEM] else None
        asked = [Asked(each.values, slope and partial(slope, each)) for each in records] if layer else [Asked({})]
        share = 0.2 if job[REPORT] else 1
        done = audit(asked, options, job.progress.part(0, share))
        _log(job, done)

        columns = (*self.adds, *STATUS)
        if layer is None:
            content = Content(columns, [Row(done[0].attributes)])
        else:
            rows = [_row(*each) for each in zip(records, done)]
            content = Content(columns, rows, layer.wkb_type, layer.crs, None, layer.fields, _replaced(layer))
        OUTPUT.put(job, content)
        ranked = sorted((each.rank, place) for place, each in enumerate(done) if each.rank)
        AUDIT.put(job, replace(content, rows=[content.rows[place] for _, place in ranked]))
        REPORT.put_note(job, lambda: culverts_note(done), 1 - share)


def _slope_reader(job: Job) -> Callable[[Record], float | None]:
    """The stream's slope at a study's outlet, or at the middle of a point or a line."""
    from ...algorithms.basin.basin import delineate
    from ...algorithms.terrain.grid import WGS84, reproject
    from ...algorithms.works.bed import bed_slope

    dem, _ = terrain.read_terrain(job)

    def slope(record: Record) -> float | None:
        place: Any = [to_number(record.values.get(name), name) for name in ("outlet_lon", "outlet_lat")]
        if None in place:
            if record.geometry is None or record.geometry.type() == QgsWkbTypes.GeometryType.PolygonGeometry:
                return None
            place = point_of(record.geometry)
        x, y = reproject(WGS84, dem.dem.grid.crs_wkt, *place)
        return bed_slope(delineate(dem, float(x[0]), float(y[0]), progress=replace(job.progress, report=None)))

    return slope


def _replaced(layer: Features) -> frozenset[str]:
    """Earlier results, and sizes held as numbers. Any other field that has one of our names is kept, with ``_in``."""
    numeric = {name for name, field in zip(layer.names, layer.fields) if field.isNumeric()}
    ours = fields.FIELDS.keys() if "sized" in layer.names else numeric.intersection(_SIZES)
    return frozenset((*ours, *(each.name for each in STATUS)))


def _row(record: Record, audited: Audited) -> Row:
    """The flags of earlier algorithms stay. So do the sizes of a row that failed, to be corrected."""
    values: dict[str, Any] = audited.attributes
    before = str(record.values.get("flags") or "").split(";")
    codes = [code for code in before if code and code not in flags.CODES and code != BAD_INPUT.code]
    values["flags"] = ";".join([*codes, *(flag.code for flag in audited.flags)])
    if audited.error:
        for name in (*_SIZES, "sized", "bed_m_m"):
            with suppress(ExutoireError):
                values[name] = to_number(record.values.get(name), name)
        if "sized" in record.values:
            values.update(work=record.values.get("work"), shape_used=record.values.get("shape_used"))
        elif record.values.get("q10", 0) is None:  # its study failed, which is the first cause
            values["error"] = record.values.get("error") or audited.error
    return Row(values, record.feature.geometry() if record.feature.hasGeometry() else None, record.feature)


def _log(job: Job, done: Sequence[Audited]) -> None:
    """The first results, and each warning once. If every row is bad, that reason stops the run."""
    from ...algorithms.notes.works.culvert import headline

    named = [(tr("Culvert {name}", name=each.name), each) for each in done]
    errors = [tr("{label}: {value}", label=name, value=each.error) for name, each in named if each.error]
    if errors and len(errors) == len(done):
        raise ExutoireError(errors[0])
    for message in errors[:_MOST_LOGGED]:
        job.feedback.pushWarning(message)
    seen: set[str] = set()
    for place, (name, each) in enumerate(named):
        if each.culvert is not None and place < _MOST_LOGGED:
            answer = headline(each.culvert)
            job.say(tr("{label}: {value}", label=name, value=f"{answer.text} · {answer.detail}"))
        job.warn([flag for flag in each.flags if flag.code not in seen], name)
        seen.update(flag.code for flag in each.flags)
