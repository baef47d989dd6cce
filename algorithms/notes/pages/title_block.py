"""Whose note it is: its project, client, author, date and logo."""

from __future__ import annotations

import os
import struct
from dataclasses import asdict, dataclass, fields
from typing import NamedTuple

from ...core.errors import ExutoireError
from ...core.files import PathLike
from ...core.stored import read_stored, write_stored
from ...core.text import tr

FORMAT = 1
_MOST_BYTES = 10_000_000
_ROOM_PX = 220, 70
_JPEG_FRAMES = frozenset(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}


class Image(NamedTuple):
    """A picture's file, and the size at which a note shows it, in pixels of 1/96 inch."""

    data: bytes
    kind: str  # png or jpeg
    width: int
    height: int


@dataclass(frozen=True)
class TitleBlock:
    """The head of a note. `date` is any text, by default the day of writing; `logo` is a PNG or JPEG file."""

    project: str = ""
    client: str = ""
    author: str = ""
    date: str = ""
    logo: str = ""

    def __post_init__(self) -> None:
        for name, value in asdict(self).items():  # scripts give paths, dates and None
            object.__setattr__(self, name, "" if value is None else str(value).strip())

    @classmethod
    def read(cls, path: PathLike) -> TitleBlock:
        """The block that `write` saved."""
        stored = read_stored(path, FORMAT)
        return cls(*(stored.get(field.name, "") for field in fields(cls)))

    def write(self, path: PathLike) -> None:
        """Save it as JSON. The logo is kept by its whole path."""
        write_stored({**asdict(self), "logo": self.logo and os.path.abspath(self.logo)}, path, FORMAT)

    def image(self) -> Image | None:
        """The logo, checked and fitted to its room."""
        if not self.logo:
            return None
        try:
            with open(self.logo, "rb") as file:
                data = file.read(_MOST_BYTES + 1)
        except OSError as error:
            raise ExutoireError(
                tr(
                    "The logo {path} cannot be opened ({reason}). Choose another, or none (LOGO).",
                    path=self.logo,
                    reason=error.strerror,
                )
            ) from error
        if len(data) > _MOST_BYTES:
            raise ExutoireError(tr("The logo {path} is larger than 10 MB. Save a smaller copy.", path=self.logo))
        kind, size = ("png", _png_size(data)) if data.startswith(b"\x89PNG") else ("jpeg", _jpeg_size(data))
        if not all(size):
            raise ExutoireError(
                tr("The logo {path} is not a whole PNG or JPEG picture. Save it again as one.", path=self.logo)
            )
        scale = min(room / side for room, side in zip(_ROOM_PX, size))
        return Image(data, kind, *(max(round(side * scale), 1) for side in size))


def _png_size(data: bytes) -> tuple[int, ...]:
    return struct.unpack(">II", data[16:24]) if data[12:16] == b"IHDR" and b"IEND" in data[24:] else (0, 0)


def _jpeg_size(data: bytes) -> tuple[int, ...]:
    at = 2 if data.startswith(b"\xff\xd8") else len(data)
    while at + 9 < len(data) and data[at] == 0xFF:
        if data[at + 1] in _JPEG_FRAMES and b"\xff\xd9" in data[at:]:
            return struct.unpack(">HH", data[at + 5 : at + 9])[::-1]
        at += 1 if data[at + 1] == 0xFF else 2 + int.from_bytes(data[at + 2 : at + 4], "big")
    return 0, 0
