"""A section for each basin of a note, up to a limit."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

from ...core.text import mark, tr
from .blocks import Block, Section

Result = TypeVar("Result")
MOST_CHAPTERS = 100


def too_many_chapters(count: int, most: int = MOST_CHAPTERS) -> list[Block]:
    """What a note says when it cannot detail every basin."""
    text = mark("Only the first {most} basins are detailed below. Select the others and run again to detail them.")
    return [tr(text, most=most)] if count > most else []


def chapters(
    cases: Sequence[tuple[str, Result]], blocks_of: Callable[[Result], Sequence[Block]], most: int = MOST_CHAPTERS
) -> list[Block]:
    """One section for each named basin."""
    sections = [Section(tr("Basin {name}", name=name), blocks_of(each)) for name, each in cases[:most]]
    return [*too_many_chapters(len(cases), most), *sections]
