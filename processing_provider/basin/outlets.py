"""The outlets or outlines of ``study`` and ``delineate``, and the layers that they give."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from qgis.core import QgsCoordinateReferenceSystem

from ...algorithms.core import fields
from ...algorithms.core.errors import ExutoireError
from ...algorithms.core.text import mark, tr
from ...algorithms.study.fields import FIELDS
from ..core.job import Job
from ..core.parameters import Column, Layer, Number, Position
from ..core.sources import Features, Record, point_of, shape_of
from ..core.terrain import ROUTING
from ..study.embankments import CULVERT_M, CULVERTS, read_cut_terrain
from .results import basin_layers, log_outcomes, put_basin_layers, put_truncated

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
BASINS = Layer(
    "BASINS",
    mark("Or a layer of basins"),
    mark(
        "Your own outlines, in place of outlets. The area and the shape are the polygon's, and the relief is the DEM's."
    ),
    kinds=("polygon",),
)
BASIN_FIELD = Column("BASIN_FIELD", mark("Field that names each of your basins"), parent="BASINS", advanced=True)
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
    """Compute every outlet or outline, in `share` of the progress bar, and hand the layers to the job."""
    from ...algorithms.study.batch import Failure, run_outlets
    from ...algorithms.study.drawn import GivenBasin, run_outlines

    _check_one_source(job)
    terrain, crs = read_cut_terrain(job)
    layer, progress = job[BASINS] or job[OUTLETS], job.progress.part(0, share)
    named = _named_records(job, layer, crs) if layer else []
    if job[BASINS]:
        basins = [GivenBasin(name, _outline(record), record.values) for name, record in named]
        outcomes = run_outlines(terrain, basins, inputs, progress)
    else:
        outcomes = run_outlets(terrain, _outlets(job, named, crs), inputs, job[SNAP_M], progress)
    if layer is None and isinstance(outcomes[0], Failure):
        raise outcomes[0].error
    log_outcomes(job, outcomes)
    contents = basin_layers(columns, [each.attributes for each in outcomes], outcomes, crs)
    if layer is not None:
        is_result = {"flags", "snap_m", "perim_km"} <= set(layer.names)
        replaced = {*(FIELDS if is_result else ()), *(["id"] if _id_field(job) == "id" else ())}
        replaced -= {_id_field(job)} - {"id"}
        for name, content in contents.items():
            rows = [row._replace(source=record.feature) for row, (_, record) in zip(content.rows, named)]
            contents[name] = replace(content, rows=rows, carried=layer.fields, replaced=frozenset(replaced))
    put_basin_layers(job, contents)
    put_truncated(job, outcomes, crs)
    return outcomes


def _check_one_source(job: Job) -> None:
    if sum(job[each] is not None for each in (OUTLET, OUTLETS, BASINS)) == 1:
        return
    if job.algorithm.parameterDefinition(BASINS.name) is None:
        raise ExutoireError(tr("Give either one outlet (OUTLET) or a layer of outlets (OUTLETS)."))
    raise ExutoireError(
        tr("Give either one outlet (OUTLET), a layer of outlets (OUTLETS) or a layer of basins (BASINS).")
    )


def _id_field(job: Job) -> str:
    return ((job[BASINS] and job[BASIN_FIELD]) or job[ID_FIELD] or "id").strip().lower()


def _named_records(job: Job, layer: Features, crs: QgsCoordinateReferenceSystem) -> list[tuple[str, Record]]:
    layer.require(
        *filter(None, (job[BASIN_FIELD], job[ID_FIELD]) if job[BASINS] else (job[ID_FIELD], job[EXPECTED_FIELD]))
    )
    named = []
    for number, record in enumerate(layer.records(crs), 1):
        name = record.values.get(_id_field(job))
        name = int(name) if isinstance(name, float) and name.is_integer() else name
        named.append((str(number if name in (None, "") else name), record))
    if not named and job[BASINS]:
        raise ExutoireError(tr("The layer of basins is empty. Draw a polygon, or select some."))
    if not named:
        raise ExutoireError(tr("The layer of outlets is empty. Add points, or select some."))
    return named


def _outlets(job: Job, named: Sequence[tuple[str, Record]], crs: QgsCoordinateReferenceSystem) -> list[Outlet]:
    from ...algorithms.study.batch import Outlet

    if not named:
        return [Outlet("1", job[OUTLET](crs), job[EXPECTED_KM2])]
    outlets = []
    for name, record in named:
        expected = record.values.get((job[EXPECTED_FIELD] or "").strip().lower())
        outlets.append(Outlet(name, _point(record), job[EXPECTED_KM2] if expected is None else expected, record.values))
    return outlets


def _outline(record: Record) -> Any:
    """A shapely geometry, or the reason why there is none."""
    from shapely.errors import ShapelyError

    from ...algorithms.basin.drawn.polygon import beyond_dem_error, no_area_error

    if record.feature.geometry().isEmpty():
        return ExutoireError(tr("This feature has no geometry. Draw the basin's outline."))
    try:
        return beyond_dem_error() if record.geometry is None else shape_of(record.geometry)
    except ShapelyError:  # such as a ring of two points
        return no_area_error()


def _point(record: Record) -> tuple[float, float] | ExutoireError:
    from ...algorithms.terrain.snapping import off_dem_error

    if record.geometry is not None and record.geometry.constGet().nCoordinates() > 1:
        return ExutoireError(tr("This feature is not a single point. Give one point per outlet."))
    if record.feature.geometry().isEmpty():
        return ExutoireError(tr("This feature has no geometry. Place it on a river."))
    return point_of(record.geometry) or off_dem_error()
