"""The parameters that cut culverts through a DEM's embankments."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsCoordinateReferenceSystem

from ...algorithms.core.text import mark
from ..core.job import Job
from ..core.parameters import Layer, Number
from ..core.sources import Record, shape_of
from ..core.terrain import read_terrain

if TYPE_CHECKING:
    from ...algorithms.terrain.terrain import Terrain

CULVERTS = Layer(
    "CULVERTS",
    mark("Culverts"),
    mark(
        "On LiDAR, an embankment dams or diverts the stream. Give a point on the road over each culvert or bridge, or "
        "a line from its inlet to its outlet."
    ),
    kinds=("point", "line"),
)
CULVERT_M = Number(
    "CULVERT_M",
    mark("Reach of a culvert point (m)"),
    mark("How far from its crest the foot of an embankment is sought: 40 m by default, and three cells at least."),
    decimals=1,
    advanced=True,
)
CUTTING = (CULVERTS, CULVERT_M)


def arrays_in(record: Record) -> list[Any]:
    """A feature's points and lines as arrays of (x, y); none if its geometry is unusable."""
    from shapely.errors import ShapelyError

    from ...algorithms.study.roads.features import arrays_of

    if record.geometry is None:
        return []
    found = []
    for part in record.geometry.asGeometryCollection():
        try:
            found += arrays_of(shape_of(part))
        except ShapelyError:  # such as a line of one point
            continue
    return found


def read_cut_terrain(job: Job) -> tuple[Terrain, QgsCoordinateReferenceSystem]:
    """As `read_terrain`, with the `CUTTING` options."""
    from ...algorithms.study.roads.embankments import cut_culverts

    terrain, crs = read_terrain(job)
    if job[CULVERTS] is not None:
        culverts = [arrays_in(record) for record in job[CULVERTS].records(crs)]
        terrain = cut_culverts(terrain, culverts, job[CULVERT_M], job.progress.part(0, 0))
    return terrain, crs
