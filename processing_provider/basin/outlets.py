"""The outlets of ``study`` and ``delineate``, and the layers that they give."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from qgis.core import QgsCoordinateReferenceSystem

from ...algorithms.core import fields
from ...algorithms.core.errors import ExutoireError
from ...algorithms.core.text import mark, tr
from ...algorithms.study.fields import FIELDS
from ..core.job import Job
from ..core.parameters import Column, Layer, Number, Position
from ..core.sources import Record, point_of
from ..core.terrain import ROUTING
from ..study.embankments import CULVERT_M, CULVERTS, read_cut_terrain
from .results import basin_layers, log_outcomes, put_basin_layers

if TYPE_CHECKING:
    from ...algorithms.setting.inputs import Inputs
    from ...algorithms.study.batch import Outcome, Outlet

OUTLET = Position("OUTLET", mark("Outlet"), mark("A point on the river. Give this, or a layer of outlets."))
OUTLETS = Layer(
    "OUTLETS",
    mark("Layer of outlets"),
    mark("Each point gets its whole basin, and keeps its attributes. One that fails keeps its row and its reason."),
    kinds=("point",),
)
ID_FIELD = Column("ID_FIELD", mark("Field that names each basin"), parent="OUTLETS")
SNAP_M = Number(
    "SNAP_M",
    mark("Search radius (m)"),
    mark("How far a point may move to reach a stream: three and a half cells by default. 0 keeps the clicked cell."),
    decimals=1,
    advanced=True,
)
EXPECTED_KM2 = Number(
    "EXPECTED_KM2",
    mark("Expected area (km²)"),
    mark("If you know it, it decides between nearby streams, and widens the search."),
    decimals=3,
    advanced=True,
)
EXPECTED_FIELD = Column("EXPECTED_FIELD", mark("Field of the expected area (km²)"), parent="OUTLETS", advanced=True)
TERRAIN = (*ROUTING, replace(CULVERTS, advanced=True), CULVERT_M)
POINTS = (OUTLET, OUTLETS, ID_FIELD, SNAP_M, EXPECTED_KM2, EXPECTED_FIELD)


def run_on_outlets(
    job: Job, columns: Sequence[fields.Field], inputs: Inputs | None, share: float = 1.0
) -> list[Outcome]:
    """Compute every outlet, in `share` of the progress bar, and hand the layers to the job."""
    from ...algorithms.study.batch import Failure, run_outlets

    layer = job[OUTLETS]
    if (job[OUTLET] is None) == (layer is None):
        raise ExutoireError(tr("Give either one outlet (OUTLET) or a layer of outlets (OUTLETS)."))
    terrain, crs = read_cut_terrain(job)
    outlets, records = _read_outlets(job, crs)
    outcomes = run_outlets(terrain, outlets, inputs, job[SNAP_M], job.progress.part(0, share))
    if layer is None and isinstance(outcomes[0], Failure):
        raise outcomes[0].error
    log_outcomes(job, outcomes)
    contents = basin_layers(columns, [each.attributes for each in outcomes], outcomes, crs)
    if layer is not None:
        is_result = {"flags", "snap_m", "perim_km"} <= set(layer.names)
        replaced = {*(FIELDS if is_result else ()), *(["id"] if _id_field(job) == "id" else ())}
        replaced -= {_id_field(job)} - {"id"}
        for name, content in contents.items():
            rows = [row._replace(source=record.feature) for row, record in zip(content.rows, records)]
            contents[name] = replace(content, rows=rows, carried=layer.fields, replaced=frozenset(replaced))
    put_basin_layers(job, contents)
    return outcomes


def _id_field(job: Job) -> str:
    return (job[ID_FIELD] or "id").strip().lower()


def _read_outlets(job: Job, crs: QgsCoordinateReferenceSystem) -> tuple[list[Outlet], list[Record]]:
    from ...algorithms.study.batch import Outlet

    layer = job[OUTLETS]
    if layer is None:
        return [Outlet("1", job[OUTLET](crs), job[EXPECTED_KM2])], []
    layer.require(*filter(None, (job[ID_FIELD], job[EXPECTED_FIELD])))
    records = list(layer.records(crs))
    if not records:
        raise ExutoireError(tr("The layer of outlets is empty. Add points, or select some."))
    outlets = []
    for number, record in enumerate(records, 1):
        name = record.values.get(_id_field(job))
        name = int(name) if isinstance(name, float) and name.is_integer() else name
        expected = record.values.get((job[EXPECTED_FIELD] or "").strip().lower())
        expected = job[EXPECTED_KM2] if expected is None else expected
        outlets.append(Outlet(str(number if name in (None, "") else name), _point(record), expected, record.values))
    return outlets, records


def _point(record: Record) -> tuple[float, float] | ExutoireError:
    from ...algorithms.terrain.snapping import off_dem_error

    if record.geometry is not None and record.geometry.constGet().nCoordinates() > 1:
        return ExutoireError(tr("This feature is not a single point. Give one point per outlet."))
    if record.feature.geometry().isEmpty():
        return ExutoireError(tr("This feature has no geometry. Place it on a river."))
    return point_of(record.geometry) or off_dem_error()
