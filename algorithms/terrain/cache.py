"""Routed DEMs, kept in memory and in the user's cache folder. A cache that fails only costs time."""

from __future__ import annotations

import os
import re
import shutil
import sys
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ..core.errors import ExutoireError
from ..core.files import DEFAULT_CACHE_MB
from ..core.progress import Progress
from ..core.text import tr
from . import cache_file
from .drainage import Drainage
from .grid import Grid
from .spool import DISK_BYTES_PER_CELL, Spool, check_disk

_MEMORY_BYTES = 500_000_000  # kept besides the latest DEM
_MEMORY_ENTRIES = 16
_ABANDONED_S = 3600
_SUFFIX = ".drainage"
_TILES = ".tiles"  # the same format, routed in place
_OWN_FILE = re.compile(r"([0-9a-f]{40}|\.[0-9a-f]{32}\.part)\.drainage|[0-9a-f]{40}\.[0-9a-f]{32}\.tiles")


class _Entry(NamedTuple):
    drainage: Drainage
    path: Path
    mapped: tuple[int, int] | None  # the file's identity and size, when the arrays are mapped from it

    @property
    def memory_bytes(self) -> int:
        return 0 if self.mapped or self.drainage.spool else cache_file.size_of(self.drainage)


_memory: dict[str, _Entry] = {}  # the most recently used comes last
_memory_lock = threading.Lock()
_routing_lock = threading.Lock()
_limit_mb: Callable[[], float] = lambda: DEFAULT_CACHE_MB  # noqa: E731


def folder() -> Path:
    """The cache folder; ``EXUTOIRE_CACHE_DIR`` replaces the system's."""
    if chosen := os.environ.get("EXUTOIRE_CACHE_DIR"):
        return Path(chosen)
    home = Path(os.path.expanduser("~"))
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or home) / "exutoire" / "cache"
    if sys.platform == "darwin":
        return home / "Library" / "Caches" / "exutoire"
    return Path(os.environ.get("XDG_CACHE_HOME") or home / ".cache") / "exutoire"


def read_limit_from(setting: Callable[[], float]) -> None:
    """Take the folder's size cap, in MB, from an application's setting."""
    global _limit_mb
    _limit_mb = setting


def limit_bytes() -> float:
    """The folder's size cap; ``EXUTOIRE_CACHE_MB`` replaces the setting, and 0 keeps nothing on disk."""
    with suppress(KeyError, ValueError):
        return float(os.environ["EXUTOIRE_CACHE_MB"]) * 1e6
    return _limit_mb() * 1e6


def find(key: str, grid: Grid) -> Drainage | None:
    """The drainage stored under a key, if any."""
    with _memory_lock:
        entry = _memory.get(key)
    if entry is None or entry.mapped not in (None, _identity(entry.path)):
        entry = _load(key, grid)
    if entry is None:
        _forget(key)
        return None
    _remember(key, entry)
    with suppress(OSError):
        os.utime(entry.path)
    return entry.drainage


def _load(key: str, grid: Grid) -> _Entry | None:
    """A damaged file is left for its successor to replace: another QGIS may still be routing in it."""
    for path in _files(key):
        with suppress(OSError, cache_file.DamagedCache):
            return _Entry(cache_file.load(path, grid), path, _identity(path))
    return None


def _files(key: str) -> list[Path]:
    with suppress(OSError):
        return [folder() / (key + _SUFFIX), *folder().glob(f"{key}.*{_TILES}")]
    return []


@contextmanager
def obtain(
    key: str,
    grid: Grid,
    build: Callable[[Progress], Drainage],
    on_disk: bool,
    progress: Progress,
    rebuild: bool = False,
) -> Iterator[Drainage]:
    """The drainage stored under a key. If need be it is built, one DEM at a time, and saved while it is being used."""
    drainage, is_new = None if rebuild else find(key, grid), False
    if drainage is None:
        while not _routing_lock.acquire(timeout=0.1):
            progress.check()
        try:
            if rebuild or (drainage := find(key, grid)) is None:
                drainage, is_new = _build(key, build, progress), True
        finally:
            _routing_lock.release()
    if not (is_new and on_disk and drainage.spool is None and cache_file.size_of(drainage) <= limit_bytes()):
        yield drainage
        return
    with ThreadPoolExecutor(1) as pool:
        saving = pool.submit(_save, key, drainage, limit_bytes(), replace(progress, report=None))
        yield drainage
        saving.result()


def _build(key: str, build: Callable[[Progress], Drainage], progress: Progress) -> Drainage:
    _remember(key, None)
    drainage = build(progress.part(0, 0.97))
    if drainage.spool is None:
        _remember(key, _Entry(drainage, folder() / (key + _SUFFIX), None))
    else:
        _keep_spool(key, drainage, drainage.spool, progress.part(0.97, 1))
    return drainage


def _save(key: str, drainage: Drainage, limit: float, progress: Progress) -> None:
    with suppress(OSError):
        folder().mkdir(parents=True, exist_ok=True)
        _trim(limit - cache_file.size_of(drainage))
        cache_file.save(drainage, folder() / (key + _SUFFIX), progress)


def new_spool(key: str, grid: Grid, on_disk: bool) -> Spool:
    """A file in which to route a DEM. The latest such file is kept beyond the cap, and earlier ones within it."""
    size = DISK_BYTES_PER_CELL * grid.rows * grid.cols
    path = folder() / f"{key}.{uuid.uuid4().hex}{_TILES}" if on_disk and limit_bytes() > 0 else None
    try:
        folder().mkdir(parents=True, exist_ok=True)
        check_disk(grid, folder(), sum(_identity(each)[1] for each in folder().glob("*" + _TILES)))
        with _memory_lock:  # a deleted file takes its room until it is no longer mapped
            for other in [name for name, kept in _memory.items() if kept.path.suffix == _TILES]:
                del _memory[other]
        _trim(limit_bytes() - size if shutil.disk_usage(folder()).free > 2 * size else 0, _TILES)
        return Spool(grid, folder(), path)
    except OSError as error:
        raise ExutoireError(
            tr(
                "A DEM this large is routed on disk, but {folder} cannot be written ({reason}). Free some room, or "
                "name another folder in the environment variable EXUTOIRE_CACHE_DIR.",
                folder=str(folder()),
                reason=error.strerror or str(error),
            )
        ) from error


def _keep_spool(key: str, drainage: Drainage, spool: Spool, progress: Progress) -> None:
    """Its ending makes the file an entry. Without one, it still serves until it is forgotten."""
    entry = _Entry(drainage, folder() / (key + _TILES), None)
    with ExitStack() as failure, suppress(OSError), spool.file:
        failure.callback(spool.discard)
        if spool.path is not None:
            spool.file.seek(0, os.SEEK_END)
            spool.file.write(cache_file.ending(drainage, spool.releasing(progress)))
            spool.file.flush()
            failure.pop_all()
            entry = _Entry(drainage, spool.path, _identity(spool.path))
    _remember(key, entry)


def discard(key: str) -> None:
    """Forget one entry."""
    _forget(key)
    for path in _files(key):
        with suppress(OSError):
            path.unlink()


def _forget(key: str) -> None:
    with _memory_lock:
        _memory.pop(key, None)


def release_memory() -> None:
    """Forget what is in memory; the folder stays."""
    with _memory_lock:
        _memory.clear()


def clear() -> int:
    """Empty the cache, and return the bytes freed on disk. Other files in the folder are left alone."""
    release_memory()
    return _trim(0) + _trim(0, _TILES)


def _identity(path: Path) -> tuple[int, int]:
    try:
        status = path.stat()
    except OSError:
        return 0, 0
    return status.st_ino, status.st_size


def _remember(key: str, entry: _Entry | None) -> None:
    """Make room for an entry, and keep it if there is one."""
    with _memory_lock:
        _memory.pop(key, None)
        while len(_memory) >= _MEMORY_ENTRIES or sum(kept.memory_bytes for kept in _memory.values()) > _MEMORY_BYTES:
            del _memory[next(iter(_memory))]
        if entry is not None:
            _memory[key] = entry


def _trim(room: float, suffix: str = _SUFFIX) -> int:
    """Delete the least recently used files until the rest fits, and what crashed writers left."""
    files = []
    for path in folder().glob("*" + suffix):
        with suppress(OSError):
            if _OWN_FILE.fullmatch(path.name):
                status = path.stat()
                files.append((status.st_mtime, status.st_size, path))
    total = sum(size for _, size, _ in files)
    freed = 0
    for used, size, path in sorted(files):
        being_written = path.name.startswith(".")
        if (time.time() - used > _ABANDONED_S) if being_written else (total - freed > room):
            with suppress(OSError):  # Windows refuses while another QGIS has the file mapped
                path.unlink()
                freed += size
    return freed
