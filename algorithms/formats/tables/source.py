"""A file's bytes: the size limits, compression and encoding."""

from __future__ import annotations

import codecs
import gzip
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, cast

from ...core.errors import ExutoireError
from ...core.progress import Progress
from ...core.text import tr
from .compound import SIGNATURE

MAX_BYTES = 200_000_000
MAX_SIFTED_BYTES = 2_000_000_000  # of a text of which only one station, or one quantity, is kept
MAX_CELLS = 50_000_000
MAX_ROWS = 5_000_000
_BLOCK = 4_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
)
# Each code page has its own bytes for the commonest accents of our headers. MacRoman's ó and ñ are Windows's dashes.
_ACCENTS = {"Windows-1252": "éóãñç", "CP850": "éóãñç", "MacRoman": "éãç"}


def too_large(name: str) -> ExutoireError:
    """The error for a file beyond the limits."""
    return ExutoireError(
        tr(
            "{file} is too large: the limit is {size} MB once uncompressed, {rows} rows and {cells} cells. "
            "Name the station to read, or keep only the stations and columns that you need.",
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


@contextmanager
def opened(path: Path, limit: int) -> Iterator[tuple[IO[bytes], str]]:
    """The uncompressed bytes, and their format: ``XLSX``, ``ODS``, ``XLS``, ``markup`` or ``text``."""
    with ExitStack() as stack:
        try:
            if path.stat().st_size > limit:
                raise too_large(path.name)
            file: IO[bytes] = stack.enter_context(path.open("rb"))
        except OSError as error:
            raise ExutoireError(
                tr("{file} cannot be opened ({reason}). Check its path.", file=str(path), reason=error.strerror)
            ) from error
        try:
            if _start(file).startswith(b"\x1f\x8b"):
                file = cast("IO[bytes]", stack.enter_context(gzip.open(file)))
            form = ""
            if _start(file).startswith(b"PK\x03\x04"):
                file, form = _unzipped(file, path.name, limit, stack)
            yield file, form or _form(_start(file))
        except (OSError, EOFError, zlib.error, zipfile.BadZipFile) as error:
            raise not_a_table(path.name) from error


def _start(file: IO[bytes]) -> bytes:
    file.seek(0)
    start = file.read(4096)
    file.seek(0)
    return start


def _form(start: bytes) -> str:
    if start.startswith(SIGNATURE):
        return "XLS"
    text = start.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").lower()
    return "markup" if text.startswith((b"<?", b"<!", b"<html", b"<table", b"<meta", b"<style", b"<div")) else "text"


def _unzipped(file: IO[bytes], name: str, limit: int, stack: ExitStack) -> tuple[IO[bytes], str]:
    archive = stack.enter_context(zipfile.ZipFile(file))
    members = [each for each in archive.namelist() if not each.endswith("/") and not each.startswith("__MACOSX")]
    form = "XLSX" if "xl/workbook.xml" in members else "ODS" if "content.xml" in members else ""
    if sum(member.file_size for member in archive.infolist()) > (MAX_BYTES if form else limit):
        raise too_large(name)
    if form:
        return file, form
    if len(members) != 1:
        raise not_a_table(name)
    try:
        return stack.enter_context(archive.open(members[0])), ""
    except RuntimeError as error:  # a password, or an unknown compression
        raise not_a_table(name) from error


def _blocks(file: IO[bytes], name: str, limit: int, progress: Progress) -> Iterator[bytes]:
    file.seek(0)
    size, has_lines = 0, True
    while block := file.read(_BLOCK):
        progress.check()
        size += len(block)
        has_lines &= len(block) < _BLOCK or b"\n" in block or b"\r" in block
        if size > (limit if has_lines else MAX_BYTES):
            raise too_large(name)
        yield block


def whole(file: IO[bytes], name: str, progress: Progress) -> bytes:
    """All the bytes, if they are within the limit."""
    return b"".join(_blocks(file, name, MAX_BYTES, progress))


def survey(file: IO[bytes], name: str, limit: int, progress: Progress) -> tuple[str, int]:
    """A text's encoding and size. The encoding is as marked, else UTF-8 if valid, else the code page that fits."""
    encoding, size = _marked(_start(file), name), 0
    decoder, is_utf8 = codecs.getincrementaldecoder("utf-8")(), not encoding
    votes: Counter[str] = Counter()
    for block in _blocks(file, name, limit, progress):
        size += len(block)
        try:
            if is_utf8:
                decoder.decode(block, len(block) < _BLOCK)
        except UnicodeDecodeError:
            is_utf8 = False
        if not (is_utf8 or encoding):
            votes.update({page: sum(map(block.count, letters.encode(page))) for page, letters in _ACCENTS.items()})
    file.seek(0)
    return encoding or ("UTF-8" if is_utf8 else max(_ACCENTS, key=votes.__getitem__)), size


def _marked(head: bytes, name: str) -> str:
    for start, encoding in _MARKS:
        if head.startswith(start):
            return encoding
    if head[1::2].count(0) > len(head) / 3:
        return "UTF-16LE"
    if head[::2].count(0) > len(head) / 3:
        return "UTF-16BE"
    if 0 in head or head.startswith(b"%PDF"):
        raise not_a_table(name)
    return ""
