"""Bring a file over a poor connection: ask again, and go on from where it stopped. The caller brings the network."""

from __future__ import annotations

import hashlib
import re
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from http.client import HTTPException
from pathlib import Path
from typing import NamedTuple
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import Request, build_opener

from ...core.errors import ExutoireError
from ...core.files import atomic
from ...core.progress import Progress
from ...core.text import tr

TIMEOUT_S = 60
PAUSES_S = (1.0, 3.0, 6.0)
LONGEST_PAUSE_S = 60
FIRST_BYTES, PIECE_BYTES, MOST_BYTES = 1 << 14, 1 << 21, 200_000_000
_PASSING = (None, 408, 429, 500, 502, 503, 504)


class Reply(NamedTuple):
    """An HTTP reply, its headers' names in lower case. `status` is None, and `problem` says why, if none came whole."""

    status: int | None
    body: bytes = b""
    headers: Mapping[str, str] = {}
    problem: str = ""


Fetch = Callable[[str, Mapping[str, str], Progress], Reply]
"""One request, from its address and headers."""


class Missing(ExutoireError):
    """The server has no such file, or will not say."""


def plain_fetch(url: str, headers: Mapping[str, str], progress: Progress) -> Reply:
    """Through Python's own library, with the system's proxy."""
    try:
        try:
            reply = build_opener().open(Request(url, headers=dict(headers)), timeout=TIMEOUT_S)
        except HTTPError as refusal:
            reply = refusal
        with reply:
            body = bytearray()
            while len(body) <= MOST_BYTES and (more := reply.read(1 << 16)):
                progress.check()
                body += more
            return Reply(reply.status, bytes(body), {name.lower(): value for name, value in reply.headers.items()})
    except (OSError, HTTPException, ValueError) as error:
        return Reply(None, problem=str(error))


def host_of(url: str) -> str:
    """How messages name a server."""
    return urlsplit(url).netloc


def ask(url: str, fetch: Fetch, progress: Progress, headers: Mapping[str, str] | None = None) -> Reply:
    """A whole and successful reply. A busy server or a broken connection is tried again, after a pause."""
    for pause_s in (*PAUSES_S, None):
        progress.check()
        reply = fetch(url, headers or {}, progress)
        progress.check()
        length = reply.headers.get("content-length", "")
        if reply.status in (200, 206) and length.isdecimal() and len(reply.body) < int(length):
            reply = Reply(None, problem=tr("the reply was cut short"))
        if reply.status not in _PASSING or pause_s is None:
            break
        wanted_s = reply.headers.get("retry-after", "")
        deadline = time.monotonic() + (min(int(wanted_s), LONGEST_PAUSE_S) if wanted_s.isdecimal() else pause_s)
        while time.monotonic() < deadline:
            progress.check()
            time.sleep(0.02)
    if reply.status not in (200, 206):
        raise _failure(host_of(url), reply)
    return reply


def _failure(host: str, reply: Reply) -> ExutoireError:
    if reply.status is None:
        return ExutoireError(
            tr(
                "{host} did not answer ({reason}). Check the connection, the proxy and the timeout, then try again: "
                "the download goes on from where it stopped.",
                host=host,
                reason=reply.problem,
            )
        )
    if reply.status in _PASSING:
        return ExutoireError(
            tr("{host} is busy or out of order (HTTP {status}). Try again later.", host=host, status=reply.status)
        )
    return (Missing if reply.status in (403, 404) else ExutoireError)(
        tr(
            "{host} refused the request (HTTP {reason}). Check the service's address, and the network's login.",
            host=host,
            reason=f"{reply.status} {complaint(reply.body)}".strip(),
        )
    )


def complaint(body: bytes) -> str:
    """The sentence in an error of a WMS or of S3, if the body is one."""
    found = re.search(r"<(?:ServiceException|Message)(?:\s[^>]*)?>([^<]*)", body[:4000].decode("utf-8", "replace"))
    return " ".join(found[1].split())[:200] if found else ""


def in_pieces(url: str, beside: Path, fetch: Fetch, progress: Progress) -> bytes:
    """A file, range by range. Until the last has come, each is kept next to `beside`, for a later call to find.

    Pieces are named after the file's size and version, so those of two versions are never joined.
    """

    def ask_range(start: int, stop: int) -> Reply:
        return ask(url, fetch, progress, {"Range": f"bytes={start}-{stop - 1}"})

    first = ask_range(0, FIRST_BYTES)
    if first.status == 200:  # this server takes no ranges
        return first.body
    size, version = _edition(first, 0)
    if not 0 < size <= MOST_BYTES:
        raise _garbled(url)
    label = hashlib.blake2b(f"{size} {version}".encode(), digest_size=6).hexdigest()
    starts = range(len(first.body), size, PIECE_BYTES)
    paths = [beside.with_name(f"{beside.name}.{label}-{start}.piece") for start in starts]
    pieces = [first.body]
    for start, path in zip(starts, paths):
        progress.at(start / size)
        length, piece = min(PIECE_BYTES, size - start), b""
        with suppress(FileNotFoundError):
            piece = path.read_bytes()
        if len(piece) != length:
            reply = ask_range(start, start + length)
            if len(piece := reply.body) != length or _edition(reply, start) != (size, version):
                raise _garbled(url)
            with atomic(path) as temporary:
                temporary.write_bytes(piece)
        pieces.append(piece)
    for path in paths:
        path.unlink(missing_ok=True)
    return b"".join(pieces)


def _edition(reply: Reply, start: int) -> tuple[int, str]:
    """The whole file's size, or 0 if the reply is not the range that begins at `start`; and its version."""
    found = re.fullmatch(rf"bytes {start}-{start + len(reply.body) - 1}/(\d+)", reply.headers.get("content-range", ""))
    return int(found[1]) if found else 0, reply.headers.get("etag") or reply.headers.get("last-modified", "")


def _garbled(url: str) -> ExutoireError:
    return ExutoireError(
        tr(
            "{host} sent parts that do not make one file; it may have changed meanwhile. Try again.",
            host=host_of(url),
        )
    )
