"""How much memory routing needs, and how much the machine has."""

from __future__ import annotations

import ctypes
import os
import re
import sys
from contextlib import suppress
from pathlib import Path

from ..core.errors import ExutoireError
from ..core.text import Text, mark

BYTES_PER_CELL = 32
MAX_CELLS = 150_000_000  # more are routed on disk, whatever the memory
_SURELY_FITS = 100_000_000  # bytes, for which the memory is not even read


def holds(cells: int) -> bool:
    """Whether so many cells can be routed in memory."""
    if cells > MAX_CELLS:
        return False
    available = available_bytes()
    return available is None or cells * BYTES_PER_CELL <= available


def check_tiles(cells: int, band_cells: int) -> None:
    """Refuse to route a DEM on disk if memory could not hold the bands in hand, and the graph of their edges."""
    _check(
        2 * cells + 48 * band_cells,
        mark(
            "The DEM is too large: even on disk, its {cells} million cells need about {needed} GB of memory, and "
            "{free} GB are free. Give an extent around the basin (EXTENT), or a coarser cell size (CELL_M)."
        ),
        cells,
    )


def check_basin(cells: float, needed_bytes: float) -> None:
    """Refuse to measure a basin whose cells memory could not hold."""
    if needed_bytes > _SURELY_FITS:
        _check(
            needed_bytes,
            mark(
                "The basin is too large: measuring its {cells} million cells needs about {needed} GB of memory, and "
                "{free} GB are free. Give a coarser cell size (CELL_M)."
            ),
            cells,
        )


def _check(needed: float, message: str, cells: float) -> None:
    if (available := available_bytes()) is not None and needed > available:
        raise ExutoireError(str(Text(message, cells=cells / 1e6, needed=needed / 1e9, free=available / 1e9)))


def available_bytes() -> int | None:
    """The memory that routing may take, or None if unknown. ``EXUTOIRE_MEMORY_MB`` replaces the reading."""
    with suppress(KeyError, ValueError):
        return int(float(os.environ["EXUTOIRE_MEMORY_MB"]) * 1e6)
    if sys.platform == "win32":
        status = (ctypes.c_uint64 * 8)(64)  # MEMORYSTATUSEX: its size first, available physical memory third
        return int(status[2]) if ctypes.windll.kernel32.GlobalMemoryStatusEx(status) else None
    readings = []
    with suppress(OSError, ValueError):
        readings.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    with suppress(OSError):
        readings += [int(kb) * 1024 for kb in re.findall(r"MemAvailable:\s*(\d+)", _read("/proc/meminfo"))]
    for container_limit in ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"):
        with suppress(OSError, ValueError):
            readings.append(int(_read(container_limit)))
    return min(readings, default=None)


def _read(path: str) -> str:
    return Path(path).read_text(encoding="ascii")
