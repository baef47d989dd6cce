"""The streams of a compound file, the container of .xls workbooks ([MS-CFB])."""

from __future__ import annotations

import struct
from collections.abc import Sequence

SIGNATURE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_LAST_SECTOR = 0xFFFFFFFA  # greater numbers end a chain, or mark a free sector
_STREAM = 2
_MINI_SECTOR = 64


def _numbers(data: bytes) -> tuple[int, ...]:
    return struct.unpack_from(f"<{len(data) // 4}I", data)


def _chain(data: bytes, size: int, table: Sequence[int], sector: int) -> bytes:
    parts: list[bytes] = []
    while sector <= _LAST_SECTOR:
        if len(parts) * size > len(data):
            raise ValueError("a chain of sectors loops")
        parts.append(data[sector * size : (sector + 1) * size])
        sector = table[sector]
    return b"".join(parts)


def stream(data: bytes, *names: str) -> bytes | None:
    """The first of these streams that the file has. Damage raises ValueError, IndexError or `struct.error`."""
    (shift,) = struct.unpack_from("<H", data, 30)
    directory_at, _, cutoff, mini_table_at, _, more_at = struct.unpack_from("<6I", data, 48)
    if shift not in (9, 12):
        raise ValueError("an unknown size of sector")
    size = 1 << shift
    body = data[size:]
    needed = len(body) // size // (size // 4) + 1  # sectors of the allocation table
    places = list(_numbers(data[76:512]))
    while more_at <= _LAST_SECTOR and len(places) < needed:
        *more, more_at = _numbers(body[more_at * size : (more_at + 1) * size])
        places += more
    table = _numbers(b"".join(body[place * size : (place + 1) * size] for place in places[:needed]))
    directory = _chain(body, size, table, directory_at)
    entries: dict[str, tuple[int, int]] = {}
    for at in range(0, len(directory) - 127, 128):
        if directory[at + 66] == _STREAM:
            name = directory[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0]
            entries.setdefault(name.lower(), struct.unpack_from("<II", directory, at + 116))
    found = next((entries[name.lower()] for name in names if name.lower() in entries), None)
    if found is None:
        return None
    start, length = found
    if length < cutoff:
        small = _chain(body, size, table, struct.unpack_from("<I", directory, 116)[0])
        content = _chain(small, _MINI_SECTOR, _numbers(_chain(body, size, table, mini_table_at)), start)
    else:
        content = _chain(body, size, table, start)
    if len(content) < length:
        raise ValueError("a stream is cut short")
    return content[:length]
