"""One routed DEM in one file, mapped into memory so that a click reads only the rows it needs.

Layout: the heights, areas, directions, and some lists of cells; a JSON footer; the footer's length and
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
from .spool import DISK_BYTES_PER_CELL, arrays_in

FORMAT = 2
_BAND_ROWS = 16
_TRAILER = struct.Struct("<II")
_LISTS = ("voids", "partial", "doubtful")
_VALUES = ("burnt_cells", "likely_sea_m")


class DamagedCache(Exception):
    """A cache file does not hold what was written."""


def size_of(drainage: Drainage) -> int:
    """About how many bytes `save` writes."""
    return sum(array.nbytes for array in (*_grids(drainage), *_lists(drainage)))


def save(drainage: Drainage, path: Path, progress: Progress) -> None:
    """Write the file whole or not at all."""
    end = ending(drainage, progress)
    with atomic(path) as temporary, temporary.open("wb") as file:
        for array in _grids(drainage):
            for row in range(0, len(array), 32 * _BAND_ROWS):
                progress.check()
                file.write(array[row : row + 32 * _BAND_ROWS].data)
        file.write(end)


def ending(drainage: Drainage, progress: Progress) -> bytes:
    """All that follows the grids."""
    grids = _grids(drainage)
    bands = range(-(-drainage.grid.rows // _BAND_ROWS))
    cells = np.concatenate(_lists(drainage)).astype(np.int64).tobytes()
    footer = {
        "format": FORMAT,
        "shape": drainage.heights.shape,
        "bands": in_threads(lambda band: _checksum(grids, band), bands, progress),
        "cells": [[each.size for each in _lists(drainage)], len(cells), zlib.crc32(cells)],
        "values": {name: getattr(drainage, name) for name in _VALUES},
    }
    text = json.dumps(footer).encode()
    return cells + text + _TRAILER.pack(len(text), zlib.crc32(text))


def load(path: Path, grid: Grid) -> Drainage:
    """Map the file. Raises `DamagedCache` now, or later from the drainage's `verify`."""
    start = DISK_BYTES_PER_CELL * grid.rows * grid.cols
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
        heights, area, directions = grids = arrays_in(data, grid)
        counts, size, checksum = footer["cells"]
        listed = np.frombuffer(data[start : start + size], np.int64)
    except (ValueError, struct.error) as error:
        raise DamagedCache from error
    if zlib.crc32(listed.data) != checksum:
        raise DamagedCache
    unchecked = dict(enumerate(footer["bands"]))

    def verify(first_row: int, last_row: int) -> None:
        for band in range(first_row // _BAND_ROWS, last_row // _BAND_ROWS + 1) if unchecked else ():
            expected = unchecked.get(band)
            if expected is not None and _checksum(grids, band) != expected:
                raise DamagedCache
            unchecked.pop(band, None)

    values = {**footer["values"], **dict(zip(_LISTS, np.split(listed, np.cumsum(counts))))}
    return Drainage(grid, heights, directions, area, verify=verify, **values)


def _grids(drainage: Drainage) -> tuple[np.ndarray, ...]:
    return drainage.heights, drainage.area_km2, drainage.directions


def _lists(drainage: Drainage) -> list[np.ndarray]:
    return [getattr(drainage, name) for name in _LISTS]


def _checksum(grids: tuple[np.ndarray, ...], band: int) -> int:
    checksum = 0
    for array in grids:
        checksum = zlib.crc32(array[band * _BAND_ROWS : (band + 1) * _BAND_ROWS].data, checksum)
    return checksum
