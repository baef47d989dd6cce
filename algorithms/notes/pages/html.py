"""A note as one self-contained HTML file.

The markup keeps to what Qt's text engine also understands, since that engine makes the PDF.
"""

from __future__ import annotations

import base64
import datetime
from collections.abc import Iterator, Sequence
from html import escape
from numbers import Real
from typing import NamedTuple

from ...core.files import version
from ...core.progress import SILENT, Progress
from ...core.text import language, number, show, tr
from . import plotting
from .blocks import Block, Document, Facts, Headline, Picture, Plot, Section, Steps, Table, Warnings
from .references import REFERENCES

WIDTH_PX = 660
_TABLE = '<table width="100%" cellspacing="0" cellpadding="3">'
STYLE = """
body { font-family: "Segoe UI", "Helvetica Neue", Arial, "DejaVu Sans", sans-serif; font-size: 12px; color: #1d272e; }
.h1 { font-weight: bold; font-size: 24px; color: #0f4c81; margin-top: 0; margin-bottom: 2px; }
.h2 { font-weight: bold; font-size: 17px; color: #0f4c81; margin-top: 22px; margin-bottom: 6px; }
.h3 { font-weight: bold; font-size: 14px; color: #0f4c81; margin-top: 16px; margin-bottom: 4px; }
.h4 { font-weight: bold; font-size: 12px; color: #0f4c81; margin-top: 12px; margin-bottom: 4px; }
p { margin-top: 6px; margin-bottom: 6px; }
table { border-collapse: collapse; margin-top: 6px; margin-bottom: 6px; }
th { padding: 3px 6px; background-color: #e4edf5; font-size: 11px; font-weight: bold; }
td { padding: 3px 6px; border-bottom: 1px solid #d5dde4; font-size: 11px; }
.quiet { color: #5c6770; font-size: 11px; }
.headline { background-color: #e4edf5; border-bottom: none; padding: 10px; font-size: 12px; }
.answer { font-size: 20px; font-weight: bold; color: #0f4c81; }
.warning { background-color: #fff4dc; }
.chosen { background-color: #e8f5ec; font-weight: bold; }
"""
_BROWSER_STYLE = """
@media screen { body { max-width: 760px; margin: 32px auto; padding: 0 16px; line-height: 1.4; zoom: 1.15; } }
@media print { h2, h3, h4 { break-after: avoid; } tr, img { break-inside: avoid; } }
img { max-width: 100%; height: auto; }
"""


class Piece(NamedTuple):
    """Some markup. A table's `rows` may be split between pages, each part under its `head`."""

    lead: str = ""
    rows: Sequence[str] = ()
    head: str = ""
    section: Section | None = None  # of which this is the heading

    def html(self, start: int = 0, stop: int | None = None) -> str:
        rows = "\n".join(f"<tr>{row}</tr>" for row in self.rows[start:stop])
        header = f"<thead><tr>{self.head}</tr></thead>" if self.head else ""
        return ("" if start else self.lead) + (f"{_TABLE}{header}{rows}</table>" if rows else "")


def pieces(document: Document, progress: Progress = SILENT) -> Iterator[Piece]:
    """A note from its title to its references, pictures included."""
    blocks = list(document.blocks)
    if document.references:
        blocks.append(Section(tr("References"), sorted({REFERENCES.get(key, key) for key in document.references})))
    flat = list(_flattened(blocks, ()))
    yield Piece(f'<h1 class="h1">{escape(document.title)}</h1><p class="quiet">{escape(stamp(document))}</p>')
    for place, (block, numbers) in enumerate(flat):
        progress.at(place / len(flat))
        yield Piece(_heading(block, numbers), section=block) if isinstance(block, Section) else piece(block)


def to_html(document: Document, progress: Progress = SILENT) -> str:
    """The whole page."""
    return (
        f'<!DOCTYPE html>\n<html lang="{language()}"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(document.title)}</title><style>{STYLE}{_BROWSER_STYLE}</style></head>\n"
        "<body>\n" + "\n".join(each.html() for each in pieces(document, progress)) + "\n</body></html>\n"
    )


def stamp(document: Document) -> str:
    """The subtitle, the plugin's version and the date."""
    return " · ".join(filter(None, (document.subtitle, f"Exutoire {version()}", datetime.date.today().isoformat())))


def _flattened(blocks: Sequence[Block], above: tuple[int, ...]) -> Iterator[tuple[Block, tuple[int, ...]]]:
    count = 0
    for block in blocks:
        count += isinstance(block, Section)
        yield block, (*above, count)
        if isinstance(block, Section):
            yield from _flattened(block.blocks, (*above, count))


def _heading(section: Section, numbers: tuple[int, ...]) -> str:
    level = min(len(numbers) + 1, 4)
    style = ' style="page-break-before: always"' if section.new_page else ""
    return f'<h{level} class="h{level}"{style}>{".".join(map(str, numbers))}. {escape(section.title)}</h{level}>'


def piece(block: Block) -> Piece:
    """One block that is not a section."""
    if isinstance(block, Table):
        return _table(block)
    if isinstance(block, Facts):
        width = 66 if all(len(show(value)) < 13 for _, value in block.pairs) else 45
        rows = (
            f'<td width="{width}%">{escape(label)}</td><td>{_lines(show(value))}</td>' for label, value in block.pairs
        )
        return Piece(rows=list(rows))
    if isinstance(block, Steps):
        return _steps(block)
    if isinstance(block, Warnings):
        return _warnings(block)
    if isinstance(block, Headline):
        detail = f"<br>{escape(block.detail)}" if block.detail else ""
        return Piece(rows=[f'<td class="headline"><span class="answer">{escape(block.text)}</span>{detail}</td>'])
    if isinstance(block, (Plot, Picture)):
        return Piece(_figure(block))
    return Piece(f"<p>{escape(str(block))}</p>")


def _lines(text: str) -> str:
    return escape(text).replace("\n", "<br>")


def _table(table: Table) -> Piece:
    sides = [
        "right" if any(isinstance(row[column], Real) for row in table.rows) else "left"
        for column in range(len(table.headers))
    ]
    head = "".join(f'<th align="{side}">{escape(text)}</th>' for side, text in zip(sides, table.headers))
    rows = []
    for place, row in enumerate(table.rows):
        chosen = ' class="chosen"' if place == table.highlight else ""
        cells = (escape(show(cell, table.digits)) for cell in row)
        rows.append("".join(f'<td align="{side}"{chosen}>{cell}</td>' for side, cell in zip(sides, cells)))
    caption = f'<p class="quiet">{escape(table.caption)}</p>' if table.caption else ""
    return Piece(caption, rows, head)


def _steps(block: Steps) -> Piece:
    rows = []
    for step in block.steps:
        working = f"{step.symbol} = {step.formula}" if step.formula else ""
        numbers = f'<br><span class="quiet">= {escape(step.numbers)}</span>' if step.formula else ""
        result = f"{step.symbol} = {number(step.value, 4)} {step.unit}".strip().replace(" ", "\u00a0")
        rows.append(
            f'<td width="30%">{escape(step.label)}</td><td>{escape(working)}{numbers}</td>'
            f'<td width="25%" align="right"><b>{escape(result)}</b></td>'
        )
    return Piece(rows=rows)


def _warnings(block: Warnings) -> Piece:
    rows = []
    for flag in block.flags:
        kind = "warning" if flag.warning else "quiet"
        code = f'<td width="19%" class="{kind}">{flag.code}</td>' if block.with_codes else ""
        rows.append(f'<td class="{kind}">{escape(str(flag))}</td>{code}')
    return Piece(rows=rows) if rows else piece(tr("No warning."))


def _figure(figure: Plot | Picture) -> str:
    title = escape(figure.title)
    if not plotting.can_plot():
        return f'<p class="quiet">{escape(tr("{title}: install matplotlib to see it.", title=figure.title))}</p>'
    data = base64.b64encode(plotting.png(figure)).decode()
    size = f'width="{WIDTH_PX}" height="{round(WIDTH_PX * plotting.aspect(figure))}"'
    return (
        f'<p align="center" class="quiet"><img alt="{title}" {size} src="data:image/png;base64,{data}"><br>{title}</p>'
    )
