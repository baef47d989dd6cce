"""A DEM with its routing options: routed once, then served from the cache."""

from __future__ import annotations

import copy
import functools
import hashlib
import os
import re
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

import numpy as np

from ..core.progress import SILENT, Progress
from ..core.values import positive
from ..formats.raster import backend
from ..formats.raster.base import RasterFailure
from . import cache, memory
from .cache_file import DamagedCache
from .cells import bands, thread_count
from .dem import Dem, Extent, read_heights
from .drainage import BURN_M, Drainage, route
from .window_grid import WindowGrid

Result = TypeVar("Result")

LARGE_CELLS = 20_000_000  # fewer are routed whole, in a second or two
FIRST_WINDOW = 768  # cells a side, before rounding
WINDOW_STEP = 256
_MOST_OF_THE_DEM = 0.6
_MOST_VIEW_CELLS = 16_000_000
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
        self._whole: Terrain | None = None
        self._windows: dict[tuple[int, ...], Terrain] = {}

    @property
    def whole(self) -> Terrain:
        """The terrain that this one is a window on, else itself."""
        return self._whole or self

    @property
    def by_windows(self) -> bool:
        """Whether a click should route only around its basin: the DEM is large, and has not been routed whole."""
        cells = self.dem.grid.rows * self.dem.grid.cols
        large = cells > LARGE_CELLS or (cells > FIRST_WINDOW**2 and not memory.holds(cells))
        return large and self._whole is None and self.if_routed() is None

    def window(self, first: np.ndarray, last: np.ndarray) -> Terrain:
        """A window that holds what the DEM has between two (row, column), not yet routed.

        Its sides are rounded outwards, so that it serves again. If that is most of the DEM, it is the DEM itself.
        """
        grid = self.dem.grid
        size = np.array([grid.rows, grid.cols]) - 1
        low = (np.clip(first, 0, size - 1) // WINDOW_STEP * WINDOW_STEP + 1).astype(int)
        high = np.minimum(np.ceil(np.clip(last, low, size) / WINDOW_STEP) * WINDOW_STEP + 1, size).astype(int)
        low = np.maximum(np.minimum(low, high - 3), 1)
        if np.prod(high - low, dtype=float) > _MOST_OF_THE_DEM * grid.rows * grid.cols:
            return self
        top, left, bottom, right = corners = (*low.tolist(), *high.tolist())
        if corners not in self._windows:
            part = copy.copy(self)  # with whatever a subclass routes by
            own_grid = WindowGrid.on(grid, (slice(top, bottom), slice(left, right)))
            part.dem = replace(self.dem.part(top, left, bottom - top, right - left), grid=own_grid)
            part.key = hashlib.blake2b(f"{self.key} {corners}".encode(), digest_size=20).hexdigest()
            part._whole = self
            self._windows[corners] = part
        return self._windows[corners]

    def windows_over(self, first: np.ndarray, last: np.ndarray) -> Iterator[tuple[Terrain, Drainage]]:
        """The routed windows that hold all between two (row, column), the latest first."""
        low, high = np.maximum(first, 1), np.minimum(last, (self.dem.grid.rows - 1, self.dem.grid.cols - 1))
        (top, left), (bottom, right) = low.tolist(), high.tolist()
        for corners, part in reversed(list(self._windows.items())):
            holds = corners[0] <= top and corners[1] <= left and bottom <= corners[2] and right <= corners[3]
            if holds and (drainage := part.if_routed()) is not None:
                yield part, drainage

    def view(self, extent: Extent, progress: Progress = SILENT) -> Drainage | None:
        """A drainage that covers an extent. On a DEM routed by windows, None if that is off it, or too wide."""
        part, grid = self, self.dem.grid
        if self.by_windows:
            corners = np.array(grid.to_cells(np.repeat(extent[::2], 2), np.tile(extent[1::2], 2)))
            first, last = (np.clip(each, 1, (grid.rows - 1, grid.cols - 1)) for each in np.sort(corners)[:, [0, -1]].T)
            if not 0 < np.prod(last - first) <= _MOST_VIEW_CELLS:
                return None
            for _, drainage in self.windows_over(first, last):
                return drainage
            part = self.window(first - WINDOW_STEP, last + WINDOW_STEP)
        return part.use(lambda drainage: drainage, progress)

    def if_routed(self) -> Drainage | None:
        """The drainage, if it can be had at once."""
        return cache.find(self.key, self.dem.grid)

    def use(self, work: Callable[[Drainage], Result], progress: Progress = SILENT) -> Result:
        """Run `work` on the drainage, routing first if need be, and again if the cache proves damaged."""
        try:
            with cache.obtain(self.key, self.dem.grid, self.route, self.on_disk, progress) as drainage:
                return work(drainage)
        except DamagedCache:
            cache.discard(self.key)
        with cache.obtain(self.key, self.dem.grid, self.route, self.on_disk, progress, rebuild=True) as drainage:
            return work(drainage)

    def route(self, progress: Progress) -> Drainage:
        """Read and route the DEM, whatever the cache holds."""
        grid, spool = self.dem.grid, None
        with ExitStack() as failure:
            if not memory.holds(cells := grid.rows * grid.cols):
                tallest = max(rows.stop - rows.start for rows in bands((grid.rows, grid.cols)))
                memory.check_tiles(cells, min(thread_count() * tallest * grid.cols, cells))
                spool = cache.new_spool(self.key, grid, self.on_disk)
                failure.callback(spool.discard)
                progress = spool.releasing(progress)
            heights = read_heights(self.dem, progress.part(0, 0.15), spool.arrays.heights if spool else None)
            drainage = route(heights, grid, self.rivers, self.burn_m, progress.part(0.15, 1), self.dem.sea_m, spool)
            failure.pop_all()
        return drainage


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
