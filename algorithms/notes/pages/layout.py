"""From blocks to the few parts that every format knows: headings, paragraphs, cells and images."""

from __future__ import annotations

import datetime
import re
from collections.abc import Iterator, Sequence
from numbers import Real
from typing import Literal, NamedTuple, Union

from ...core.files import version
from ...core.flags import Flag
from ...core.progress import SILENT, Progress
from ...core.results import Step
from ...core.text import number, show, tr
from . import plotting
from .blocks import Block, Document, Facts, Headline, Picture, Plot, Section, Steps, Table, Warnings
from .references import REFERENCES
from .title_block import Image

WIDTH_PX = 660


class Span(NamedTuple):
    """Some text, in which a new line is kept."""

    text: str
    look: Literal["", "strong", "quiet", "answer"] = ""


class Cell(NamedTuple):
    """Cells of one column have the same `width_pct`; 0 lets the text decide. `hint` shows under the pointer."""

    spans: Sequence[Span]
    look: Literal["", "quiet", "warning", "chosen", "headline"] = ""
    right: bool = False
    width_pct: int = 0
    hint: str = ""


class Cells(NamedTuple):
    """A table."""

    rows: Sequence[Sequence[Cell]]
    head: Sequence[Cell] = ()
    caption: str = ""


class Heading(NamedTuple):
    """That of a section, or with no `numbers` the note's title."""

    text: str
    numbers: tuple[int, ...] = ()
    new_page: bool = False


class Figure(NamedTuple):
    """An image. The logo has no `caption`."""

    image: Image
    caption: str = ""


Part = Union[Heading, Span, Cells, Figure]


def parts(document: Document, progress: Progress = SILENT) -> Iterator[Part]:
    """A note from its logo to its references."""
    blocks = list(document.blocks)
    if document.references:
        blocks.append(Section(tr("References"), sorted({REFERENCES.get(key, key) for key in document.references})))
    flat = list(_flattened(blocks, ()))
    yield from _opening(document)
    for place, (block, numbers) in enumerate(flat):
        progress.at(place / len(flat))
        yield Heading(block.title, numbers, block.new_page) if isinstance(block, Section) else part(block)


def stamp(document: Document) -> str:
    """The project, the subtitle, the plugin's version and the date."""
    names = dict.fromkeys((document.title_block.project, document.subtitle))
    return " · ".join(filter(None, (*names, f"Exutoire {version()}", _date(document))))


def _date(document: Document) -> str:
    return document.title_block.date or datetime.date.today().isoformat()


def _opening(document: Document) -> Iterator[Part]:
    block = document.title_block
    if logo := block.image():
        yield Figure(logo)
    yield Heading(document.title)
    named = (tr("Project"), block.project), (tr("Client"), block.client), (tr("Author"), block.author)
    if not any(value for _, value in named):
        yield Span(stamp(document), "quiet")
        return
    subtitle = "" if document.subtitle == block.project else document.subtitle
    yield Span(" · ".join(filter(None, (subtitle, f"Exutoire {version()}"))), "quiet")
    yield Cells(
        [
            (Cell([Span(label)], "quiet", width_pct=16), Cell([Span(value, "strong")], width_pct=84))
            for label, value in (*named, (tr("Date"), _date(document)))
            if value
        ]
    )


def _flattened(blocks: Sequence[Block], above: tuple[int, ...]) -> Iterator[tuple[Block, tuple[int, ...]]]:
    count = 0
    for block in blocks:
        count += isinstance(block, Section)
        yield block, (*above, count)
        if isinstance(block, Section):
            yield from _flattened(block.blocks, (*above, count))


def part(block: Block) -> Part:
    """One block that is not a section."""
    if isinstance(block, Table):
        return _table(block)
    if isinstance(block, Facts):
        pairs = [(label, show(value)) for label, value in block.pairs]
        width = 66 if all(len(value) < 13 for _, value in pairs) else 45
        return Cells([(Cell([Span(a)], width_pct=width), Cell([Span(b)], width_pct=100 - width)) for a, b in pairs])
    if isinstance(block, Steps):
        return Cells([_step(step) for step in block.steps])
    if isinstance(block, Warnings):
        flags = sorted(block.flags, key=lambda flag: not flag.warning)
        return Cells([[_flag(flag)] for flag in flags]) if flags else Span(tr("No warning."))
    if isinstance(block, Headline):
        detail = [Span("\n" + block.detail)] if block.detail else []
        return Cells([[Cell([Span(block.text, "answer"), *detail], "headline")]])
    if isinstance(block, (Plot, Picture)):
        if not plotting.can_plot():
            return Span(tr("{title}: install matplotlib to see it.", title=block.title), "quiet")
        data, kind = (plotting.png(block), "png") if isinstance(block, Plot) else (plotting.jpeg(block), "jpeg")
        return Figure(Image(data, kind, WIDTH_PX, round(WIDTH_PX * plotting.aspect(block))), block.title)
    return Span(str(block))


def _table(table: Table) -> Cells:
    sides = [any(isinstance(row[column], Real) for row in table.rows) for column in range(len(table.headers))]
    rows = [
        [
            Cell([Span(show(value, table.digits))], "chosen" if place == table.highlight else "", right)
            for value, right in zip(row, sides)
        ]
        for place, row in enumerate(table.rows)
    ]
    return Cells(rows, [Cell([Span(text)], right=right) for text, right in zip(table.headers, sides)], table.caption)


def _step(step: Step) -> list[Cell]:
    formula = step.formula
    working = [Span(f"{step.symbol} = {formula}"), Span(f"\n= {step.numbers}", "quiet")] if formula else []
    result = f"{step.symbol} = {number(step.value, 4)} {step.unit}".strip().replace(" ", "\u00a0")
    return [
        Cell([Span(step.label)], width_pct=30),
        Cell(working, width_pct=45),
        Cell([Span(result, "strong")], right=True, width_pct=25),
    ]


def _flag(flag: Flag) -> Cell:
    """A warning's first sentence, which states the fact, stands out from its remedy."""
    text = str(flag)
    if not flag.warning:
        return Cell([Span(text)], "quiet", hint=flag.code)
    end = found.end() if (found := re.search(r"[.?](?= [A-ZÀ-Ý])", text)) else len(text)
    return Cell([Span(text[:end], "strong"), Span(text[end:])], "warning", hint=flag.code)
