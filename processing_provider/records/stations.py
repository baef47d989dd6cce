"""Add a record's results to a copy of a layer of reference stations."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsFields, QgsGeometry, QgsPointXY

from ...algorithms.core.errors import ExutoireError
from ...algorithms.core.text import fold, mark, tr
from ...algorithms.core.values import to_number, to_switch
from ...algorithms.records import fields, flags
from ..core.job import Job
from ..core.layers import POINTS, Content, Row
from ..core.outputs import LayerOut
from ..core.parameters import Layer, Number, Position, Words
from ..core.sources import Record, lon_lat_crs, point_of

if TYPE_CHECKING:
    from ...algorithms.records.outcome import Outcome

NAME = Words("NAME", mark("Name of the station"), mark("A station of this name in the layer is updated."))
AREA_KM2 = Number("AREA_KM2", mark("Area of the station's basin (km²)"), decimals=3)
LOCATION = Position("LOCATION", mark("Position of the station"))
STATIONS = Layer(
    "STATIONS", mark("Layer of stations to add it to"), mark("It is copied, never changed."), kinds=("point", "table")
)
OUTPUT_STATIONS = LayerOut(
    "OUTPUT_STATIONS",
    mark("Reference stations"),
    mark("A layer for the studies and for fitting a region. A new station needs its area and its position."),
    kind="point",
)
AS_STATION = (NAME, AREA_KM2, LOCATION, STATIONS)


def station_area(job: Job) -> float | None:
    """The area given, or that of the station of this name in the layer."""
    if job[AREA_KM2] is not None or not job[NAME]:
        return job[AREA_KM2]  # type: ignore[no-any-return]
    same = (each.values for each in _records(job) if fold(str(each.values["name"] or "")) == fold(job[NAME]))
    return to_number(next(same, {}).get("area_km2"), "area_km2")


def put_station(job: Job, result: Outcome) -> None:
    """If `OUTPUT_STATIONS` is wanted, give it the stations and this one."""
    from ...algorithms.records.as_station import station_values, with_station

    if not job[OUTPUT_STATIONS]:
        if job[LOCATION] is not None or job[STATIONS] is not None:
            text = mark("The station was not saved. To use it in a study, ask for the output “{label}”.")
            job.feedback.pushWarning(tr(text, label=tr(OUTPUT_STATIONS.label)))
        return
    if not (area_km2 := station_area(job)):
        raise AREA_KM2.missing()
    layer, records = job[STATIONS], _records(job)
    crs = layer.crs if layer is not None and layer.has_geometry and layer.crs.isValid() else lon_lat_crs()
    values = station_values(result, job[NAME], area_km2)
    merged, place = with_station([_own_fields(each.values) for each in records], values)
    points, sources = [_point(each) for each in records] + [None], [each.feature for each in records] + [None]
    if job[LOCATION] is not None:
        lon, lat = job[LOCATION](lon_lat_crs())
        if abs(lon) > 360 or abs(lat) > 90:
            raise ExutoireError(tr("The station's position is not in degrees. Add its CRS, as in [EPSG:32622]."))
        points[place] = job[LOCATION](crs)
    if points[place] is None:
        raise LOCATION.missing()
    if place < len(records):
        job.warn([flags.STATION_UPDATED(name=values["name"])])
    shapes = [point and QgsGeometry.fromPointXY(QgsPointXY(*point)) for point in points]
    rows = [Row(*each) for each in zip(merged, shapes, sources)]  # type: ignore[arg-type]
    carried, ours = QgsFields() if layer is None else layer.fields, frozenset(each.name for each in fields.STATION)
    OUTPUT_STATIONS.put(job, Content(fields.STATION, rows, POINTS, crs, carried=carried, replaced=ours))


def _records(job: Job) -> list[Record]:
    if job[STATIONS] is None:
        return []
    job[STATIONS].require("name", "area_km2")
    return list(job[STATIONS].records())


def _own_fields(row: dict[str, Any]) -> dict[str, Any]:
    numbers = {each.name: to_number(row.get(each.name), each.name) for each in fields.STATION if each.kind is float}
    return {"name": row["name"], **numbers, "poor": to_switch(row.get("poor"), "poor")}


def _point(record: Record) -> tuple[float, float] | None:
    lon, lat = (to_number(record.values.get(name), name) for name in ("lon", "lat"))
    return point_of(record.geometry) or (None if lon is None or lat is None else (lon, lat))
