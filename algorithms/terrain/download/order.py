"""What is to be downloaded, known before any request; and the DEM that it makes."""

from __future__ import annotations

import math
import os
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...core.errors import ExutoireError
from ...core.files import atomic
from ...core.flags import Flag
from ...core.progress import Progress
from ...core.text import tr
from ...formats.download.services import Box, Service, Tile, service_for, shared_part
from ...formats.download.sources import Source
from ...formats.download.transfer import Fetch
from ...formats.raster import backend
from ...formats.raster.base import RasterFailure, Window
from .. import cache, memory
from ..grid import WGS84, reproject
from . import tiles

MOST_CELLS = 260_000_000  # twenty tiles of GLO-30


@dataclass(frozen=True)
class DownloadedDem:
    """It serves wherever a DEM's path does. `fetched_mb` counts only the tiles that were not yet in the cache."""

    path: Path
    credit: str
    fetched_mb: float
    flags: tuple[Flag, ...]

    def __fspath__(self) -> str:
        return str(self.path)


@dataclass(frozen=True)
class Order:
    """Some cells of a service."""

    service: Service
    window: Window

    @property
    def size_mb(self) -> float:
        """About the most that is left to download."""
        return len(tiles.lacking(self.service, self.window)) * self.service.tile_mb

    def refusal(self, max_mb: float, spent_mb: float = 0.0) -> str | None:
        """Why it cannot be had, or routed, or downloaded with what is left of `max_mb`."""
        if reason := self.service.refusal(self.window):
            return reason
        cells = self.window.rows * self.window.cols
        most = min(MOST_CELLS, (memory.available_bytes() or math.inf) / memory.BYTES_PER_CELL)
        if cells > most:
            return tr(
                "The DEM would have {cells} million cells, and the limit on this machine is {most} million. Choose "
                "GLO-90, larger cells or a smaller extent.",
                cells=cells / 1e6,
                most=most / 1e6,
            )
        if (size_mb := self.size_mb) and spent_mb + size_mb > max_mb:
            return tr(
                "Up to {size} MB are left to download, which would pass the limit of {most} MB. Raise the limit, or "
                "choose a coarser source.",
                size=math.ceil(size_mb),
                most=max_mb,
            )
        return None

    def carry_out(self, path: Path, max_mb: float, fetch: Fetch, progress: Progress) -> DownloadedDem:
        """`write`, then bring the cache of tiles back to its size."""
        try:
            return self.write(path, max_mb, fetch, progress)
        finally:
            tiles.trim(cache.limit_bytes())

    def write(self, path: Path, max_mb: float, fetch: Fetch, progress: Progress) -> DownloadedDem:
        """Write the DEM as one GeoTIFF, which carries its source's credit; `OSError` if it cannot be written."""
        if reason := self.refusal(max_mb):
            raise ExutoireError(reason)
        service = self.service
        asked = tiles.lacking(service, self.window)
        with atomic(path) as temporary:
            temporary.touch()  # a folder that cannot be written is known before the download
            heights = self._heights(fetch, progress.part(0, 0.9))
            came = min((each.st_mtime for each in _statuses(service, service.tiles(self.window))), default=time.time())
            credit = service.credit(time.strftime("%Y-%m-%d", time.localtime(came)))
            try:
                place = service.affine(self.window), backend().wkt1(service.crs)
                backend().write(str(temporary), heights, *place, service.nodata, progress.part(0.9, 1).at, credit)
            except RasterFailure as error:
                raise OSError(str(error)) from error
        fetched_mb = sum(each.st_size for each in _statuses(service, asked)) / 1e6
        return DownloadedDem(path, credit, fetched_mb, tuple(service.remarks(heights)))

    def _heights(self, fetch: Fetch, progress: Progress) -> np.ndarray:
        service, window, side = self.service, self.window, self.service.side
        heights = np.zeros((window.rows, window.cols), dtype=np.float32)
        wanted = service.tiles(window)
        for place, tile in enumerate(wanted):
            share = progress.part(place / len(wanted), (place + 1) / len(wanted))
            share.at(0)
            top, left = tile[0] * side - window.row, tile[1] * side - window.col
            block = heights[max(top, 0) : top + side, max(left, 0) : left + side]
            part = Window(max(-top, 0), max(-left, 0), *block.shape)
            if (values := tiles.read(service, tile, part, fetch, share)) is not None:
                block[...] = service.cleaned(values)
        if not ((heights != 0) & (heights != service.nodata)).any():
            raise ExutoireError(tr("This source has no land there. Check the place and its CRS."))
        return heights


def _statuses(service: Service, wanted: list[Tile]) -> Iterator[os.stat_result]:
    for tile in wanted:
        with suppress(OSError):  # the open sea has no file
            yield tiles.path_of(service, tile).stat()


def box_in(box: Box, source: str, target: str) -> Box:
    """The box that holds another, in another CRS. Across 180°, its east is beyond 180."""
    x, y = np.meshgrid(np.linspace(box[0], box[2], 21), np.linspace(box[1], box[3], 21))
    x, y = reproject(source, target, x.ravel(), y.ravel())
    if not np.isfinite([x, y]).all() or (target == WGS84 and (np.abs(y).max() > 90 or np.abs(x).max() > 360)):
        raise ExutoireError(tr("These coordinates do not fit their CRS. Check the place and its CRS."))
    if target == WGS84 != source and np.ptp(x) > 180:
        x = x % 360
    return float(x.min()), float(y.min()), float(x.max()), float(y.max())


def order_for(source: Source, url: str, extent: Box, crs: str, cell_m: float) -> Order:
    """The cells of a source that cover an extent. In degrees, an extent from 179 to −179 crosses 180°."""
    west, south, east, north = extent
    if crs == WGS84 and west - east > 180:
        east += 360
    if not (west < east and south < north):
        raise ExutoireError(tr("The extent is empty. Give its west, south, east and north, in that order."))
    extent = west, south, east, north
    place = box_in(extent, crs, WGS84)
    service = service_for(source, url, place, cell_m)
    if service.land and (inland := shared_part(place, service.land)) and inland != place:
        extent, crs = inland, WGS84
    return Order(service, service.window(box_in(extent, crs, service.crs)))
