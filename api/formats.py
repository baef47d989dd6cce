"""A DEM from a public service."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ..algorithms.basin.download import basin_order
from ..algorithms.core.errors import ExutoireError
from ..algorithms.core.files import PathLike, atomic, unwritable
from ..algorithms.core.progress import SILENT, Progress
from ..algorithms.core.text import tr
from ..algorithms.core.values import to_numbers, within
from ..algorithms.formats.download.sources import DEFAULT_CELL_M, DEFAULT_MAX_MB, Source, source_named
from ..algorithms.formats.download.transfer import plain_fetch
from ..algorithms.terrain.download import tiles
from ..algorithms.terrain.download.order import DownloadedDem, Order, order_for
from ..algorithms.terrain.grid import WGS84

__all__ = ["clear_tiles", "download_dem"]


def download_dem(
    path: PathLike,
    extent: Sequence[float] | None = None,
    source: str = "glo30",
    *,
    outlet: Sequence[float] | None = None,
    crs: str = WGS84,
    cell_m: float = DEFAULT_CELL_M,
    max_mb: float = DEFAULT_MAX_MB,
    url: str | None = None,
    progress: Progress = SILENT,
) -> DownloadedDem:
    """Download a DEM as the GeoTIFF `path`: ``glo30``, ``glo90``, or ``rge_alti`` with cells of `cell_m`.

    It covers `extent` (west, south, east, north), the basin above `outlet` (x, y), or both; they are in `crs`.
    At most about `max_mb` are downloaded. It uses the system's proxy, and not QGIS's. `url` names a mirror.
    """
    chosen, target = source_named(source), geotiff(path)
    order = make_order(chosen, chosen.address(url), extent, outlet, crs, cell_m)
    try:
        with atomic(target) as temporary:
            dem = order.carry_out(temporary, within(max_mb, 0, 1e9, "max_mb"), plain_fetch, progress)
    except OSError as error:
        raise unwritable(target, error.strerror or str(error)) from error
    return replace(dem, path=target)


def clear_tiles() -> int:
    """Delete the downloaded tiles, and return the bytes freed. The DEMs made from them stay."""
    return tiles.trim(0)


def geotiff(path: PathLike) -> Path:
    """A path that is named as what will be written there."""
    if Path(path).suffix.lower() not in (".tif", ".tiff"):
        raise ExutoireError(tr("The DEM is saved as a GeoTIFF. Give a name that ends in .tif."))
    return Path(path)


def make_order(
    source: Source, url: str, extent: Sequence[float] | None, outlet: Sequence[float] | None, crs: str, cell_m: float
) -> Order:
    """What `download_dem` would fetch. Nothing is asked of the server."""
    box = None
    if extent is not None:
        if len(sides := to_numbers(extent, "extent")) != 4:
            raise ExutoireError(tr("The extent is empty. Give its west, south, east and north, in that order."))
        box = sides[0], sides[1], sides[2], sides[3]
    if outlet is not None:
        if len(point := to_numbers(outlet, "outlet", "separator")) != 2:
            raise ExutoireError(tr("The outlet must be two numbers, as in (longitude, latitude). Correct it."))
        return basin_order(source, url, (point[0], point[1]), box, crs, cell_m)
    if box is None:
        raise ExutoireError(tr("No place is given. Give an extent, or the outlet of a basin."))
    return order_for(source, url, box, crs, cell_m)
