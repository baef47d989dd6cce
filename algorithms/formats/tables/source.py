"""A file's bytes: the size limits, compression and encoding."""

from __future__ import annotations

import codecs
import gzip
import io
import zipfile
import zlib
from pathlib import Path
from typing import IO

from ...core.errors import ExutoireError
from ...core.progress import Progress
from ...core.text import tr

MAX_BYTES = 200_000_000
MAX_CELLS = 50_000_000
MAX_ROWS = 5_000_000
_BLOCK = 4_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
)


def too_large(name: str) -> ExutoireError:
    """The error for a file beyond the limits."""
    return ExutoireError(
        tr(
            "{file} is too large: the limit is {size} MB once uncompressed, {rows} rows and {cells} cells. "
            "Keep only the stations and columns that you need.",
            file=name,
            size=MAX_BYTES // 1_000_000,
            rows=MAX_ROWS,
            cells=MAX_CELLS,
        )
    )


def not_a_table(name: str) -> ExutoireError:
    """The error for a file of another kind."""
    return ExutoireError(
        tr("{file} is damaged, or is not a table that can be read. Save it as CSV, .xlsx or .ods.", file=name)
    )


def content(path: Path, progress: Progress) -> tuple[bytes, str]:
    """The uncompressed bytes, and their format: ``XLSX``, ``ODS`` or ``text``."""
    try:
        if path.stat().st_size > MAX_BYTES:
            raise too_large(path.name)
        with path.open("rb") as file:
            data = _bounded(file, path.name, progress)
    except OSError as error:
        raise ExutoireError(
            tr("{file} cannot be opened ({reason}). Check its path.", file=str(path), reason=error.strerror)
        ) from error
    try:
        if data.startswith(b"\x1f\x8b"):
            with gzip.open(io.BytesIO(data)) as unpacked:
                data = _bounded(unpacked, path.name, progress)
        return _unzipped(data, path.name, progress) if data.startswith(b"PK\x03\x04") else (data, "text")
    except (OSError, EOFError, RuntimeError, zlib.error, zipfile.BadZipFile) as error:
        raise not_a_table(path.name) from error


def _bounded(file: IO[bytes] | gzip.GzipFile, name: str, progress: Progress) -> bytes:
    blocks: list[bytes] = []
    size = 0
    while block := file.read(_BLOCK):
        progress.check()
        size += len(block)
        if size > MAX_BYTES:
            raise too_large(name)
        blocks.append(block)
    return b"".join(blocks)


def _unzipped(data: bytes, name: str, progress: Progress) -> tuple[bytes, str]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
            raise too_large(name)
        members = [each for each in archive.namelist() if not each.endswith("/") and not each.startswith("__MACOSX")]
        if "xl/workbook.xml" in members:
            return data, "XLSX"
        if "content.xml" in members:
            return data, "ODS"
        if len(members) != 1:
            raise not_a_table(name)
        with archive.open(members[0]) as file:
            return _bounded(file, name, progress), "text"


def encoding_of(data: bytes, name: str) -> str:
    """The encoding: as marked, else UTF-8 if valid, else the Western code page that fits."""
    for start, encoding in _MARKS:
        if data.startswith(start):
            return encoding
    head = data[:4096]
    if head[1::2].count(0) > len(head) / 3:
        return "UTF-16LE"
    if head[::2].count(0) > len(head) / 3:
        return "UTF-16BE"
    if (
        0 in head
        or head.startswith((b"%PDF", b"\xd0\xcf\x11\xe0"))
        or head.lstrip().startswith((b"<?", b"<!", b"<html"))
    ):
        raise not_a_table(name)
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        # Each code page has its own byte for é, the commonest accent of our headers.
        acute = {"Windows-1252": b"\xe9", "CP850": b"\x82", "MacRoman": b"\x8e"}
        return max(acute, key=lambda page: data.count(acute[page]))
    return "UTF-8"
