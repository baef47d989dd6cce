"""A DEM with its routing options: routed once, then served from the cache."""

from __future__ import annotations

import functools
import hashlib
import os
import re
import uuid
from collections.abc import Callable, Sequence
from contextlib import closing
from pathlib import Path
from typing import TypeVar

import numpy as np

from ..core.progress import SILENT, Progress
from ..core.values import positive
from ..formats.raster import backend
from ..formats.raster.base import RasterFailure
from . import cache
from .cache_file import DamagedCache
from .dem import Dem, read_heights
from .drainage import BURN_M, Drainage, route

Result = TypeVar("Result")

_NOT_HEIGHTS = (".aux.xml", ".ovr")  # QGIS writes these; what matters in them is in the header


class Terrain:
    """A DEM as it stands now. `rivers` are arrays of (x, y) in its CRS, to burn in."""

    def __init__(self, dem: Dem, rivers: Sequence[np.ndarray] = (), burn_m: float = BURN_M) -> None:
        self.dem = dem
        self.rivers = rivers
        self.burn_m = positive(burn_m, "BURN_M")
        stamps = _stamps(dem.path, dem.header.files, set())
        self.on_disk = stamps is not None
        digest = hashlib.blake2b(_engine_digest(), digest_size=20)
        options = (dem.identity, burn_m if rivers else None)
        # With no date to tell a change by, the routing serves this object alone.
        digest.update(ascii((stamps or uuid.uuid4().hex, options)).encode())
        for line in rivers:
            digest.update(np.asarray(line, dtype=float).tobytes() + b"|")
        self.key = digest.hexdigest()

    def if_routed(self) -> Drainage | None:
        """The drainage, if it can be had at once."""
        return cache.find(self.key, self.dem.grid)

    def use(self, work: Callable[[Drainage], Result], progress: Progress = SILENT) -> Result:
        """Run `work` on the drainage, routing first if need be, and again if the cache proves damaged."""
        try:
            return work(cache.obtain(self.key, self.dem.grid, self.route, self.on_disk, progress))
        except DamagedCache:
            cache.discard(self.key)
        return work(cache.obtain(self.key, self.dem.grid, self.route, self.on_disk, progress, rebuild=True))

    def route(self, progress: Progress) -> Drainage:
        """Read and route the DEM, whatever the cache holds."""
        heights = read_heights(self.dem, progress.part(0, 0.15))
        return route(heights, self.dem.grid, self.rivers, self.burn_m, progress.part(0.15, 1), self.dem.sea_m)


@functools.cache
def _engine_digest() -> bytes:
    """A change to the engine's source outdates every entry."""
    sources = sorted(Path(__file__).parent.glob("*.py"))
    return hashlib.blake2b(b"".join(path.read_bytes() for path in sources)).digest()


def _stamps(path: str, files: Sequence[str], seen: set[str]) -> list[object] | None:
    """The name, size and dates of every file behind a raster; None if one is not a local file."""
    stamps: list[object] = []
    for name in files or (path,):
        if name.lower().endswith(_NOT_HEIGHTS) or name in seen:
            continue
        seen.add(name)
        archive = re.match(r"/vsi(?:zip|tar|gzip)/(.+?\.(?:zip|tar|tgz|gz))(/|$)", name, re.IGNORECASE)
        try:
            status = os.stat(archive.group(1) if archive else name)
            stamps.append((os.path.realpath(name), status.st_size, status.st_mtime_ns, status.st_ctime_ns))
            if name.lower().endswith(".vrt") and name != files[0]:
                with closing(backend().open(name)) as reader:
                    nested = _stamps(name, reader.header.files, seen)
                if nested is None:
                    return None
                stamps += nested
        except (OSError, RasterFailure):
            return None
    return stamps
