"""``exutoire:clear_cache``."""

from __future__ import annotations

from ...algorithms.core.text import mark
from ..core.algorithm import Algorithm, Task
from ..core.job import Job
from ..core.outputs import ValueOut
from ..core.parameters import Switch

TILES = Switch("TILES", mark("Delete the downloaded tiles too"), later=True)
FOLDER = ValueOut("FOLDER", mark("Cache folder"), is_text=True)
FREED_MB = ValueOut("FREED_MB", mark("Space freed (MB)"))


class ClearCache(Algorithm):
    key = "clear_cache"
    title = mark("Clear the cache of routed DEMs")
    task = Task.DEM
    about = (
        mark(
            "Frees the memory and the disk space that routed DEMs take. Nothing is lost: a DEM is routed again when it "
            "is next used. The cache's size, 4000 MB by default, is in the Processing options under Providers."
        ),
    )
    parameters = (TILES, FOLDER, FREED_MB)

    def execute(self, job: Job) -> None:
        from ...algorithms.terrain import cache
        from ...algorithms.terrain.download import tiles

        FOLDER.put(job, str(cache.folder()))
        FREED_MB.put(job, (cache.clear() + (tiles.trim(0) if job[TILES] else 0)) / 1e6)
