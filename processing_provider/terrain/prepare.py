"""``exutoire:prepare``."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...algorithms.core import fields
from ...algorithms.core.text import mark
from ..basin.outlets import TERRAIN
from ..core import styles
from ..core.algorithm import Algorithm, Task
from ..core.job import Job
from ..core.layers import LINES, Content, Row
from ..core.outputs import LayerOut, RasterOut, ValueOut
from ..core.parameters import Number
from ..core.terrain import DEM
from ..study.embankments import read_cut_terrain

if TYPE_CHECKING:
    from ...algorithms.terrain.drainage import Drainage

MIN_AREA_KM2 = Number(
    "MIN_AREA_KM2", mark("Least area of a stream (km²)"), mark("By default, that of 200 cells."), decimals=3
)
DIRECTIONS = RasterOut(
    "OUTPUT_DIRECTIONS",
    mark("Flow directions"),
    mark("1 is east, then 2, 4, … 128 clockwise. 0 is where the water leaves the land."),
)
AREA = RasterOut("OUTPUT_AREA", mark("Drained area (km²)"))
STREAMS = LayerOut("OUTPUT_STREAMS", mark("Streams"), kind="line")
CELLS = ValueOut("CELLS", mark("Cells routed"))


class Prepare(Algorithm):
    key = "prepare"
    title = mark("Prepare a DEM")
    task = Task.DEM
    about = (
        mark(
            "Routes a DEM ahead of time, so that later studies with the same options answer at once, even after QGIS "
            "restarts. It can export the flow directions and the drained area as GeoTIFF, and the streams."
        ),
        mark("A DEM too large for memory is routed on disk, at 9 bytes a cell in the cache's folder."),
    )
    adds = fields.STREAM
    parameters = (DEM, MIN_AREA_KM2, *TERRAIN, DIRECTIONS, AREA, STREAMS, CELLS)

    def execute(self, job: Job) -> None:
        from ...algorithms.terrain import export, flags

        terrain, crs = read_cut_terrain(job)
        share = 0.5 if job[DIRECTIONS] or job[AREA] or job[STREAMS] else 1

        def write(drainage: Drainage) -> None:
            if drainage.likely_sea_m is not None:
                job.warn([flags.SEA_LEVEL_NEEDED(level_m=drainage.likely_sea_m)])
            progress = job.progress.part(share, 1)
            DIRECTIONS.put(job, lambda path: export.write_directions(drainage, path, progress.part(0, 0.2)))
            AREA.put(job, lambda path: export.write_area(drainage, path, progress.part(0.2, 0.5)))
            if job[STREAMS]:
                lines = export.stream_lines(drainage, job[MIN_AREA_KM2], progress.part(0.5, 1))
                STREAMS.put(job, Content(fields.STREAM, [Row(*line) for line in lines], LINES, crs, styles.paths))

        terrain.use(write, job.progress.part(0, share))
        CELLS.put(job, (terrain.dem.grid.rows - 2) * (terrain.dem.grid.cols - 2))
