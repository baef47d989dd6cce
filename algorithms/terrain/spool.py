"""The arrays of a DEM that is routed on disk, because it is too large for memory."""

from __future__ import annotations

import errno
import mmap
import os
import shutil
import tempfile
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import IO, NamedTuple

import numpy as np

from ..core.errors import ExutoireError
from ..core.progress import Progress
from ..core.text import tr
from .grid import Grid

DISK_BYTES_PER_CELL = 9
_SPARE_BYTES = 500_000_000  # left to the rest of the system
_RELEASE_S = 0.1


class Arrays(NamedTuple):
    """A drainage's grids, in the order of its file."""

    heights: np.ndarray
    area_km2: np.ndarray
    directions: np.ndarray


def arrays_in(data: mmap.mmap, grid: Grid) -> Arrays:
    """The grids at the start of a mapped file."""
    cells = grid.rows * grid.cols
    return Arrays(
        *(
            np.frombuffer(data, kind, cells, start * cells).reshape(grid.rows, grid.cols)
            for kind, start in ((np.float32, 0), (np.float32, 4), (np.uint8, 8))
        )
    )


class Spool:
    """A file of zeros, mapped into memory. With no `path`, it goes from `folder` when its arrays do."""

    def __init__(self, grid: Grid, folder: Path, path: Path | None) -> None:
        self.path = path
        size = DISK_BYTES_PER_CELL * grid.rows * grid.cols
        self.file: IO[bytes] = path.open("x+b") if path else tempfile.TemporaryFile(dir=folder)  # noqa: SIM115
        try:
            _reserve(self.file, size)
            self._data = mmap.mmap(self.file.fileno(), size)
        except OSError:
            self.discard()
            raise
        self.arrays = arrays_in(self._data, grid)
        self._released = 0.0

    def releasing(self, progress: Progress) -> Progress:
        """The same progress, whose checks also hand the pages used so far back to the system, which writes them."""

        def is_cancelled() -> bool:
            if time.monotonic() > self._released + _RELEASE_S and hasattr(mmap, "MADV_DONTNEED"):
                self._released = time.monotonic()
                self._data.madvise(mmap.MADV_DONTNEED)
            return progress.is_cancelled is not None and progress.is_cancelled()

        return replace(progress, is_cancelled=is_cancelled)

    def discard(self) -> None:
        """Delete the file. Windows refuses while it is mapped, and the cache then deletes it later."""
        with suppress(OSError):
            self.file.close()
        if self.path is not None:
            with suppress(OSError):
                self.path.unlink()


def _reserve(file: IO[bytes], size: int) -> None:
    """Take the room now where the system can: a mapped write to a full disk would end the process."""
    file.truncate(size)
    if hasattr(os, "posix_fallocate"):
        try:
            os.posix_fallocate(file.fileno(), 0, size)
        except OSError as error:
            if error.errno not in (errno.EOPNOTSUPP, errno.EINVAL):
                raise


def check_disk(grid: Grid, folder: Path, reclaimable: int) -> None:
    """Refuse a DEM whose drainage the folder's disk could not hold."""
    cells = grid.rows * grid.cols
    free = shutil.disk_usage(folder).free + reclaimable - _SPARE_BYTES
    if DISK_BYTES_PER_CELL * cells > free:
        raise ExutoireError(
            tr(
                "The DEM is too large: routing {cells} million cells needs {needed} GB of disk in {folder}, which has "
                "{free} GB to spare. Free some room, or give an extent (EXTENT) or a coarser cell size (CELL_M).",
                cells=cells / 1e6,
                needed=DISK_BYTES_PER_CELL * cells / 1e9,
                folder=str(folder),
                free=max(free, 0) / 1e9,
            )
        )
