"""The standard sizes and the limits of a design: shipped as data, and replaced by a user's own file."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from ..core.errors import ExutoireError
from ..core.files import RESOURCES, PathLike
from ..core.stored import read_stored
from ..core.text import tr
from ..core.values import to_number, within
from .sections import Box, Pipe, Section

FORMAT = 1
SHIPPED = RESOURCES / "tables" / "culverts.json"
LIMITS = {"max_hw_d": (0.1, 10), "max_v_m_s": (0.1, 30), "freeboard_m": (0, 10)}
SIZES_M = (0.1, 15)
MOST_BARRELS = 50
_MOST_SIZES = 500


@dataclass(frozen=True)
class Catalogue:
    """`name` is that of a user's file, and empty for the shipped one."""

    name: str
    source: str
    sections: tuple[Section, ...]
    usual_concrete_pipe_m: float
    most_barrels: int
    max_hw_d: float
    max_v_m_s: float
    freeboard_m: float

    @cached_property
    def ranked(self) -> list[tuple[Section, int]]:
        """Each section with each number of barrels, smallest first."""
        return rank([(each, count) for each in self.sections for count in range(1, self.most_barrels + 1)])


def rank(sizes: list[tuple[Section, int]]) -> list[tuple[Section, int]]:
    """By total area, then by the number of barrels, then by height (ours)."""
    return sorted(sizes, key=lambda each: (round(each[0].full[0] * each[1], 6), each[1], each[0].rise))


def size_m(value: object, name: str) -> float | None:
    """A diameter, a span or a rise, which people often type in millimetres."""
    size = to_number(value, name)
    if size is not None and size > SIZES_M[1]:
        text = tr(
            "{name} is {value}: is that in millimetres or centimetres? Give it in metres, such as {metres}.",
            name=name,
            value=size,
            metres=size / (1000 if size >= 300 else 100),
        )
        raise ExutoireError(text)
    return None if size is None else within(size, *SIZES_M, name)


def barrel_count(value: object, name: str) -> int | None:
    count = to_number(value, name)
    if count is not None and within(count, 1, MOST_BARRELS, name) % 1:
        raise ExutoireError(tr("{name} must be a whole number, not {value}. Correct it.", name=name, value=count))
    return None if count is None else int(count)


@cache
def shipped() -> Catalogue:
    return _catalogue("", read_stored(SHIPPED, FORMAT))


def read_catalogue(path: PathLike) -> Catalogue:
    """A user's file. What it leaves out is taken from the shipped one."""
    own = {key.strip().lower(): value for key, value in read_stored(path, FORMAT).items() if value is not None}
    usual = read_stored(SHIPPED, FORMAT)
    try:
        if unknown := sorted(own.keys() - usual.keys()):
            raise ExutoireError(
                tr("“{name}” is unknown. Write one of: {names}.", name=unknown[0], names=", ".join(usual))
            )
        if "pipes_m" in own:  # whoever lists a pipe can get it
            usual["usual_concrete_pipe_m"] = None
        return _catalogue(Path(path).name, {**usual, "source": "", **own})
    except ExutoireError as error:
        raise ExutoireError(tr("{label}: {value}", label=Path(path).name, value=error)) from error


def _catalogue(name: str, data: Mapping[str, Any]) -> Catalogue:
    def given(value: Any, key: str) -> Any:
        if value is None:
            raise ExutoireError(tr("{name} is empty. Give it a value.", name=key))
        return value

    def size(value: object, key: str) -> Any:
        return given(size_m(value, key), key)

    pipes, boxes = data["pipes_m"], data["boxes_m"]
    if not isinstance(pipes, list):
        raise ExutoireError(tr("pipes_m must be a list of diameters. Write it as [0.8, 1.0]."))
    if not isinstance(boxes, list) or not all(isinstance(each, list) and len(each) == 2 for each in boxes):
        raise ExutoireError(tr("boxes_m must be a list of spans and rises. Write it as [[2, 1.5], [3, 2]]."))
    if len(pipes) + len(boxes) > _MOST_SIZES:
        raise ExutoireError(
            tr("{name} has over {most} values. Give fewer.", name="pipes_m + boxes_m", most=_MOST_SIZES)
        )
    sections: list[Section] = [Pipe(size(each, "pipes_m")) for each in pipes]
    sections += [Box(size(span, "boxes_m"), size(rise, "boxes_m")) for span, rise in boxes]
    least = within(to_number(data["least_rise_m"], "least_rise_m") or 0, 0, SIZES_M[1], "least_rise_m")
    kept = tuple(each for each in dict.fromkeys(sections) if each.rise >= least)
    if not kept:
        raise ExutoireError(tr("The catalogue has no size. List some in pipes_m or boxes_m, or lower least_rise_m."))
    return Catalogue(
        name,
        str(data["source"]),
        kept,
        size_m(data["usual_concrete_pipe_m"], "usual_concrete_pipe_m") or math.inf,
        given(barrel_count(data["most_barrels"], "most_barrels"), "most_barrels"),
        **{key: within(given(to_number(data[key], key), key), *bounds, key) for key, bounds in LIMITS.items()},
    )
