"""``exutoire:composite``."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from qgis.core import QgsCoordinateReferenceSystem

from ...algorithms.core.fields import FLOW
from ...algorithms.core.text import mark
from ...algorithms.floods.routing import fields
from ..basin.outlets import EXPECTED_KM2, OUTLET, SNAP_M
from ..core import hydrology as given
from ..core import styles
from ..core.algorithm import Algorithm, Task
from ..core.job import Job
from ..core.layers import LINES, POLYGONS, Content, Row
from ..core.outputs import FLAGS, REPORT, FileOut, LayerOut, ValueOut
from ..core.parameters import Number
from ..core.terrain import DEM, ROUTING, read_terrain
from ..floods.parameters import STRICKLER, VELOCITY_M_S, VOLUME, WIDTH_M, X
from .hec_ras import HEC_RAS, put_hec_ras

if TYPE_CHECKING:
    from ...algorithms.study.composite.flood import Composite

POINT = replace(OUTLET, help="", required=True)
OPTIONS = (
    Number(
        "MAX_KM2",
        mark("Largest sub-basin (km²)"),
        mark("Smaller sub-basins give a higher peak. The note shows it for half and twice this size."),
        default=fields.DEFAULT_MAX_KM2,
        least=fields.SUB_BASIN_KM2[0],
        most=fields.SUB_BASIN_KM2[1],
        decimals=1,
    ),
    STRICKLER,
    replace(WIDTH_M, label=mark("Width of the flood at the outlet (m)")),
    VELOCITY_M_S,
    X,
)
OUTPUT = LayerOut("OUTPUT", mark("Sub-basins"), kind="polygon", required=True)
REACHES = LayerOut("OUTPUT_REACHES", mark("Reaches"), kind="line", usual=True)
HYDROGRAPH = FileOut("OUTPUT_HYDROGRAPH", mark("Ten-year hydrograph"), usual=True)
RARE_HYDROGRAPH = FileOut("OUTPUT_HYDROGRAPH_T", mark("Hydrograph of the chosen return period"))
VALUES = {
    "q10_cmp": ValueOut("Q10", mark("Q10 by sub-basins and routing (m³/s)")),
    "q10_cmp_lo": ValueOut("Q10_LO", mark("Q10, lower bound"), unit=FLOW),
    "q10_cmp_hi": ValueOut("Q10_HI", mark("Q10, upper bound"), unit=FLOW),
    "q10_ibz": ValueOut("Q10_IBIZA", mark("Q10 by IBIZA (m³/s)")),
    "qt_cmp": ValueOut("QT", mark("Flood of the chosen return period (m³/s)")),
    "vr_cmp_m3": VOLUME,
}


def composite_layers(result: Composite, crs: QgsCoordinateReferenceSystem) -> tuple[Content, Content]:
    """The sub-basins and the reaches."""
    sub_basins, reaches = (
        [Row(each.attributes, each.geometry) for each in parts] for parts in (result.sub_basins, result.reaches)
    )
    return (
        Content(fields.SUB_BASIN, sub_basins, POLYGONS, crs, styles.basins),
        Content(fields.REACH, reaches, LINES, crs, styles.paths),
    )


class CompositeFlood(Algorithm):
    key = "composite"
    title = mark("Flood by sub-basins and routing (200–1000 km²)")
    task = Task.FLOODS
    about = (
        mark(
            "From one point on a river: the basin is split along the DEM's streams, each sub-basin gives Rodier's "
            "flood under the whole basin's areal reduction, and Muskingum's method carries those floods to the "
            "outlet. The result is a hydrograph in m³/s, beside IBIZA's peak."
        ),
        mark(
            "It serves from 200 to 1000 km² of humid tropical forest, and answers with a flag up to 20 000 km². One "
            "storm is taken to fall everywhere at once. Maps of rain and soils are read on each sub-basin."
        ),
    )
    adds = (*fields.SUB_BASIN, *(field for field in fields.REACH if field not in fields.SUB_BASIN))
    parameters = (
        *(DEM, POINT, SNAP_M, EXPECTED_KM2, *ROUTING, *given.REGIONAL, *given.DAILY_RAIN, *given.RUNOFF, *OPTIONS),
        *(*given.CURVE, given.IG_M_KM, given.QBASE_M3S, given.STORM, given.RETURN_PERIOD, *given.MAPS),
        *(OUTPUT, REACHES, HYDROGRAPH, RARE_HYDROGRAPH, HEC_RAS, REPORT, FLAGS),
        *VALUES.values(),
    )

    def execute(self, job: Job) -> None:
        from ...algorithms.basin.basin import delineate
        from ...algorithms.notes.study.composite import composite_note
        from ...algorithms.study.study import study_of
        from ...api.floods import composite, write_hydrograph

        if job[RARE_HYDROGRAPH] and job[given.RETURN_PERIOD] is None:
            raise given.RETURN_PERIOD.missing()
        inputs, options = given.read_inputs(job), job.keywords(OPTIONS)
        terrain, crs = read_terrain(job)
        x, y = job[POINT](crs)
        basin = delineate(terrain, x, y, "1", job[SNAP_M], job[EXPECTED_KM2], job.progress.part(0, 0.5))
        result = composite(study_of(basin, inputs), progress=job.progress.part(0.5, 0.8), **options)
        job.warn(result.flags)
        for name, output in VALUES.items():
            output.put(job, result.attributes[name])
        for layer, content in zip((OUTPUT, REACHES), composite_layers(result, crs)):
            layer.put(job, content)
        HYDROGRAPH.put(job, lambda path: write_hydrograph(result.hydrograph, path))
        if (rare := result.rare_hydrograph) is not None:
            RARE_HYDROGRAPH.put(job, lambda path: write_hydrograph(rare, path))
        put_hec_ras(job, [result])
        REPORT.put_note(job, lambda: composite_note(result), 0.2)
