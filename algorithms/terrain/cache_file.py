"""One routed DEM in one file, mapped into memory so that a click reads only the rows it needs.

Layout: the heights, areas, directions and void cells; a JSON footer; the footer's length and
CRC-32. The footer holds a CRC-32 for each band of rows, checked the first time the band is used.
"""

from __future__ import annotations

import json
import mmap
import struct
import zlib
from pathlib import Path

import numpy as np

from ..core.files import atomic
from ..core.progress import Progress
from .cells import in_threads
from .drainage import Drainage
from .grid import Grid

FORMAT = 1
_BAND_ROWS = 16
_TRAILER = struct.Struct("<II")
_TYPES = (np.float32, np.float32, np.uint8)


class DamagedCache(Exception):
    """A cache file does not hold what was written."""


def size_of(drainage: Drainage) -> int:
    """About how many bytes `save` writes."""
    return sum(array.nbytes for array in (*_grids(drainage), drainage.voids))


def save(drainage: Drainage, path: Path, progress: Progress) -> None:
    """Write the file whole or not at all."""
    grids = _grids(drainage)
    bands = range(-(-drainage.grid.rows // _BAND_ROWS))
    voids = drainage.voids.astype(np.int64)
    footer = {
        "format": FORMAT,
        "shape": drainage.heights.shape,
        "bands": in_threads(lambda band: _checksum(grids, band), bands, progress.part(0, 0.3)),
        "voids": [voids.size, zlib.crc32(voids.data)],
        "burnt_cells": drainage.burnt_cells,
        "likely_sea_m": drainage.likely_sea_m,
    }
    text = json.dumps(footer).encode()
    with atomic(path) as temporary, temporary.open("wb") as file:
        for array in grids:
            for row in range(0, len(array), 32 * _BAND_ROWS):
                progress.at(0.3 + 0.7 * file.tell() / size_of(drainage))
                file.write(array[row : row + 32 * _BAND_ROWS].data)
        file.write(voids.tobytes() + text + _TRAILER.pack(len(text), zlib.crc32(text)))


def load(path: Path, grid: Grid) -> Drainage:
    """Map the file. Raises `DamagedCache` now, or later from the drainage's `verify`."""
    cells = grid.rows * grid.cols
    try:
        with path.open("rb") as file:
            data = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        length, checksum = _TRAILER.unpack(data[-_TRAILER.size :])
        text = data[-_TRAILER.size - length : -_TRAILER.size]
        if zlib.crc32(text) != checksum:
            raise DamagedCache
        footer = json.loads(text)
        if footer["format"] != FORMAT or footer["shape"] != [grid.rows, grid.cols]:
            raise DamagedCache
        heights, area, directions = grids = tuple(
            np.frombuffer(data, kind, cells, start * cells).reshape(grid.rows, grid.cols)
            for kind, start in zip(_TYPES, (0, 4, 8))
        )
        voids = np.frombuffer(data[9 * cells : 9 * cells + 8 * footer["voids"][0]], np.int64)
    except (ValueError, struct.error) as error:
        raise DamagedCache from error
    if zlib.crc32(voids.data) != footer["voids"][1]:
        raise DamagedCache
    unchecked = dict(enumerate(footer["bands"]))

    def verify(first_row: int, last_row: int) -> None:
        for band in range(first_row // _BAND_ROWS, last_row // _BAND_ROWS + 1) if unchecked else ():
            expected = unchecked.get(band)
            if expected is not None and _checksum(grids, band) != expected:
                raise DamagedCache
            unchecked.pop(band, None)

    return Drainage(grid, heights, directions, area, voids, footer["burnt_cells"], verify, footer["likely_sea_m"])


def _grids(drainage: Drainage) -> tuple[np.ndarray, ...]:
    return drainage.heights, drainage.area_km2, drainage.directions


def _checksum(grids: tuple[np.ndarray, ...], band: int) -> int:
    checksum = 0
    for array in grids:
        checksum = zlib.crc32(array[band * _BAND_ROWS : (band + 1) * _BAND_ROWS].data, checksum)
    return checksum
