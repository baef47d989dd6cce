"""``exutoire:coastal_marsh``."""

from __future__ import annotations

from typing import Any

from ...algorithms.core.text import mark
from ...algorithms.flows.marsh.fields import MARSH
from ..core.algorithm import Algorithm, Task
from ..core.job import Job
from ..core.outputs import FLAGS, REPORT, FileOut, ValueOut
from ..core.parameters import File, Layer, Number, Raster
from ..core.terrain import Z_UNIT, Z_UNITS, raster_file

CURVE = File(
    "CURVE",
    mark("Level–volume table"),
    mark("Columns “level (m)”, and “volume (m³)” or “area (ha)”, from the bottom up. Or give a DEM and an outline."),
)
DEM = Raster("DEM", mark("DEM"))
OUTLINE = Layer("OUTLINE", mark("Outline of the marsh"), kinds=("polygon",))
GIVEN = (
    Number("DRAIN_LENGTH_M", mark("Distance to the sea along the drain (m)"), required=True, decimals=1),
    Number("DRAIN_WIDTH_M", mark("Width of the drain (m)"), required=True),
    Number("DRAIN_DEPTH_M", mark("Mean depth of water in the drain (m)"), required=True),
    Number(
        "MANNING_N",
        mark("Manning's n"),
        mark("The source finds 0.019 at high flow and 0.6 at very low flow. The result is sensitive to it."),
        default=0.019,
        most=2,
        decimals=3,
    ),
    File(
        "TIDE", mark("Tide record"), mark("Dated levels, at most three hours apart. Or give a mean and an amplitude.")
    ),
    Number("TIDE_MEAN_M", mark("Mean level of the sea (m)"), least=-500),
    Number("TIDE_AMPLITUDE_M", mark("Amplitude of the tide, half its range (m)"), most=10),
    File("INFLOW", mark("River inflow record")),
    Number("INFLOW_M3S", mark("Or a constant inflow (m³/s)"), decimals=3),
    File("RAIN", mark("Rain record")),
    Number("RAIN_MM_DAY", mark("Or a constant rain (mm a day)")),
    Number("EVAPORATION_MM_DAY", mark("Evaporation (mm a day)")),
    Number("DAYS", mark("Length of the run, in days"), mark("By default, all that the records share, or else 30.")),
    Number(
        "ESTUARY_KM2",
        mark("Area of the estuary (km²)"),
        mark("For a drain that ends in an estuary, whose store delays the emptying. Give its lag too."),
        decimals=3,
        advanced=True,
    ),
    Number(
        "ESTUARY_LAG_H",
        mark("Lag of the estuary (h)"),
        mark("The time in which it sheds 63 % of a rise. A lag of 2 h leaves 70 % of a tide of 12.42 h, 1.6 h later."),
        advanced=True,
    ),
    File("EVAPORATION", mark("Evaporation record, in place of the constant"), advanced=True),
    Number("TIDE_PERIOD_H", mark("Period of the tide (h)"), default=12.42, advanced=True),
    Number(
        "TIDE_OFFSET_M",
        mark("Height added to the tide (m)"),
        mark("It brings the tide from chart datum to the datum of the marsh."),
        default=0,
        least=-500,
        advanced=True,
    ),
    Number("SILL_M", mark("Sill of the drain (m)"), mark("By default, the bottom."), least=-500, advanced=True),
    Number("FIRST_LEVEL_M", mark("First level (m)"), mark("By default, the sea's mean."), least=-500, advanced=True),
    Number("HIGH_FLOW_M3S", mark("Flow below which n grows (m³/s)"), mark("By default n is constant."), advanced=True),
    Number("LOW_FLOW_N", mark("Manning's n at very low flow"), default=0.6, most=2, decimals=3, advanced=True),
    Number("STEP_MIN", mark("Time step (min)"), default=15, least=0.1, most=120, decimals=1, advanced=True),
)
OUTPUT = FileOut("OUTPUT", mark("Levels, volumes and flows"), usual=True)
VALUES = tuple(ValueOut(field.name.upper(), field.label, unit=field.unit) for field in MARSH)


class CoastalMarsh(Algorithm):
    key = "coastal_marsh"
    title = mark("Coastal marsh")
    task = Task.LOW_FLOWS
    about = (
        mark(
            "The level in m, volume in m³ and residence time of a marsh that one drain joins to the sea, from the "
            "tide, the river, the rain and evaporation. All levels must share one datum. A supply left empty is zero."
        ),
        mark(
            "The model was made for marshes of 1 to 15 km² on the coast of French Guiana, and was never checked "
            "against measurements. Use it to compare cases, such as a wider or a silted drain."
        ),
    )
    parameters = (CURVE, DEM, OUTLINE, *GIVEN, Z_UNIT, OUTPUT, REPORT, *VALUES, FLAGS)

    def execute(self, job: Job) -> None:
        from ...algorithms.formats.tables import write_table
        from ...algorithms.notes.flows.marsh import marsh_note, series_table
        from ...api.flows import coastal_marsh

        result = coastal_marsh(**_storage(job), progress=job.progress.part(0.1, 0.7), **job.keywords(GIVEN))
        for field, output in zip(MARSH, VALUES):
            output.put(job, result.number(field.name))
        job.warn(result.flags)
        OUTPUT.put(job, lambda path: write_table(path, *series_table(result)))
        REPORT.put_note(job, lambda: marsh_note(result), 0.3)


def _storage(job: Job) -> dict[str, Any]:
    """The keywords that give the level–volume curve."""
    from shapely.geometry import GeometryCollection

    from ...algorithms.flows.marsh.storage import storage_from_dem
    from ...algorithms.terrain.sheets import DemFile

    if job[CURVE] or not (job[DEM] and job[OUTLINE]):
        return {"curve": job[CURVE], "dem": job[DEM] and job[DEM].source()}
    file = raster_file(job[DEM])
    outline = GeometryCollection([shape for shape, _ in job[OUTLINE].shapes(file.crs)])
    unit = Z_UNITS[job[Z_UNIT]]
    dem = DemFile(file.path, file.assigned_crs, file.nodata)
    return {"curve": storage_from_dem(dem, outline, None, file.assigned_crs, unit, job.progress.part(0, 0.1))}
