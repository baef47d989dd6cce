"""Several outputs that replace earlier ones together, or not at all."""

from __future__ import annotations

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .errors import ExutoireError
from .files import PathLike, unwritable
from .text import tr

_APPENDED = ("-wal", "-shm", "-journal", ".aux.xml", ".ovr")
_SHAPEFILE = (".shp", ".shx", ".dbf", ".prj", ".qpj", ".cpg", ".qix", ".sbn", ".sbx", ".idm", ".ind")


def check_writable(path: PathLike) -> None:
    """Refuse a file that could not be replaced. `tempfile` would retry a protected Windows folder for hours."""
    target = Path(os.path.realpath(path))
    probe = target.with_name(_hidden_name())
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        if target.exists():
            target.open("r+b").close()
        probe.open("xb").close()
        probe.unlink()
    except OSError as error:
        raise unwritable(path, error.strerror or str(error)) from error


def _hidden_name() -> str:
    return f".{uuid.uuid4().hex[:12]}.part"


def _companions(target: Path) -> list[Path]:
    """The indexes and journals that describe a file, and would misdescribe the next one."""
    others = [target.with_suffix(each) for each in _SHAPEFILE] if target.suffix.lower() == ".shp" else []
    return [*others, *(target.with_name(target.name + each) for each in _APPENDED)]


class Staging:
    """Each output is written, under its own name, in a hidden folder beside its target."""

    def __init__(self) -> None:
        self._folders: dict[Path, Path] = {}  # by target

    def path_for(self, path: PathLike) -> Path:
        """Where to write a file, with any that go with it."""
        target = Path(os.path.realpath(path))
        if target not in self._folders:
            self._folders[target] = target.with_name(_hidden_name())
            try:
                (self._folders[target] / "new").mkdir(parents=True)
            except OSError as error:
                raise unwritable(path, error.strerror or str(error)) from error
        return self._folders[target] / "new" / target.name

    @contextmanager
    def replacing(self) -> Iterator[None]:
        """Put the new files in place. If one is refused, or the block fails, the earlier ones all come back."""
        done: list[tuple[Path, Path]] = []  # a changed file, and the copy of what it was if it was there
        try:
            for target, folder in self._folders.items():
                new = {target.with_name(each.name): each for each in sorted((folder / "new").iterdir())}
                stale = [each for each in _companions(target) if each not in new and each.is_file()]
                for path in (*stale, *new):
                    _change(path, new.get(path), folder / f"old {path.name}")
                    done.append((path, folder / f"old {path.name}"))
            yield
        except BaseException:
            self._restore(done)
            raise

    def _restore(self, done: list[tuple[Path, Path]]) -> None:
        stranded = []
        for path, copy in reversed(done):
            try:
                if copy.exists():
                    os.replace(copy, path)
                elif path.is_dir():
                    shutil.rmtree(path)
                else:
                    path.unlink()
            except OSError:
                stranded += [copy] if copy.exists() else []
        if stranded:
            kept = {copy.parent for copy in stranded}
            self._folders = {target: folder for target, folder in self._folders.items() if folder not in kept}
            raise ExutoireError(
                tr(
                    "The outputs could not all be replaced, nor the earlier ones put back. Those are kept as {paths}.",
                    paths=", ".join(map(str, stranded)),
                )
            )

    def discard(self) -> None:
        """Remove the hidden folders."""
        for folder in self._folders.values():
            shutil.rmtree(folder, ignore_errors=True)
        self._folders.clear()


def _change(path: Path, new: Path | None, copy: Path) -> None:
    """Replace or remove a file. It is copied aside, not moved, so that a crash leaves it under its name."""
    try:
        if path.exists():
            shutil.copy2(path, copy)
        if new is None:
            path.unlink()
        else:
            os.replace(new, path)
    except OSError as error:
        raise unwritable(path, error.strerror or str(error)) from error
