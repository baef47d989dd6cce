"""Downloaded tiles, kept in the user's cache folder. A tile is there whole, or not at all."""

from __future__ import annotations

import hashlib
import os
import re
import time
from contextlib import closing, suppress
from pathlib import Path

import numpy as np

from ...core.errors import ExutoireError
from ...core.files import atomic, unwritable
from ...core.progress import Progress
from ...core.text import tr
from ...formats.download.services import Service, Tile
from ...formats.download.transfer import Fetch, complaint, host_of
from ...formats.raster import backend
from ...formats.raster.base import RasterFailure, Window
from .. import cache

_TIFF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_OWN_FILE = re.compile(r"(Copernicus_DSM_|RGEALTI_).*\.(tif|piece)|tileList\.txt|\.[0-9a-f]{32}\.part\.\w+")


def folder() -> Path:
    """It holds a folder for each server, so that a mirror's tiles never pass for the service's."""
    return cache.folder() / "tiles"


def path_of(service: Service, tile: Tile) -> Path:
    """Where a tile is kept."""
    server = hashlib.blake2b(service.url.encode(), digest_size=6).hexdigest()
    return folder() / f"{service.source.key}-{server}" / f"{service.name(tile)}.tif"


def lacking(service: Service, window: Window) -> list[Tile]:
    """The tiles that would be asked of the server."""
    paths = {tile: path_of(service, tile) for tile in service.tiles(window)}
    return [tile for tile, path in paths.items() if not (path.is_file() or service.is_known_sea(tile, path.parent))]


def read(service: Service, tile: Tile, part: Window, fetch: Fetch, progress: Progress) -> np.ndarray | None:
    """Some cells of a tile, which is downloaded if it is not kept or proves damaged. None on the open sea."""
    path = path_of(service, tile)
    with suppress(RasterFailure, OSError):
        status = path.stat()
        heights = _checked(service, tile, path, part)
        with suppress(OSError):
            os.utime(path, (time.time(), status.st_mtime))  # when it was used, and when it came
        return heights
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        for _ in range(2):
            if (body := service.get(tile, path, fetch, progress)) is None:
                return None
            try:
                return _store(service, tile, path, body)[part.row :, part.col :][: part.rows, : part.cols]
            except RasterFailure as error:
                reason = str(error)
    except OSError as error:
        raise unwritable(path.parent, error.strerror or str(error)) from error
    raise ExutoireError(
        tr(
            "What {host} sent is not the tile {name} ({reason}). Check the service's address and the network's login, "
            "or try again later.",
            host=host_of(service.url),
            name=path.stem,
            reason=reason,
        )
    )


def _store(service: Service, tile: Tile, path: Path, body: bytes) -> np.ndarray:
    """Keep a file only once all its cells have been read."""
    if not body.startswith(_TIFF):  # GDAL would open anything, even a file that points to others
        raise RasterFailure(complaint(body) or tr("it is no GeoTIFF"))
    with atomic(path) as temporary:
        temporary.write_bytes(body)
        return _checked(service, tile, temporary, Window(0, 0, service.side, service.side))


def _checked(service: Service, tile: Tile, path: Path, part: Window) -> np.ndarray:
    """The CRS in the file is not looked at: IGN's is sometimes wrong."""
    with closing(backend().open(str(path))) as reader:
        header, expected = reader.header, service.affine(service.window_of(tile))
        if (header.rows, header.cols, header.bands, header.dtype) != (service.side, service.side, 1, "float32"):
            raise RasterFailure(f"{header.cols} × {header.rows} × {header.bands}, {header.dtype}")
        slack = service.cell * np.tile([0.51, 0.5 / service.side, 0.5 / service.side], 2)
        if (np.abs(np.subtract(header.affine, expected)) > slack).any():
            raise RasterFailure(tr("it lies elsewhere"))
        return reader.values(part)


def trim(room: float) -> int:
    """Delete the least recently used files until the rest fits in `room` bytes, and return the bytes freed."""
    files = []
    for path in folder().glob("*/*"):
        with suppress(OSError):
            if _OWN_FILE.fullmatch(path.name):
                status = path.stat()
                files.append((max(status.st_atime, status.st_mtime), status.st_size, path))
    excess, freed = sum(size for _, size, _ in files) - room, 0
    for _, size, path in sorted(files):
        if freed >= excess:
            break
        with suppress(OSError):
            path.unlink()
            freed += size
    return freed
