"""A note as one self-contained HTML file.

The markup keeps to what Qt's text engine also understands, since that engine makes the PDF.
"""

from __future__ import annotations

import base64
from collections.abc import Iterator, Sequence
from html import escape
from typing import NamedTuple

from ...core.progress import SILENT, Progress
from ...core.text import language, tr
from .blocks import Block, Document
from .layout import Cell, Cells, Figure, Heading, Part, Span, part, parts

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
    heading: Heading | None = None

    def html(self, start: int = 0, stop: int | None = None) -> str:
        rows = "\n".join(f"<tr>{row}</tr>" for row in self.rows[start:stop])
        header = f"<thead><tr>{self.head}</tr></thead>" if self.head else ""
        return ("" if start else self.lead) + (f"{_TABLE}{header}{rows}</table>" if rows else "")


def pieces(document: Document, progress: Progress = SILENT) -> Iterator[Piece]:
    """A note from its title to its references, pictures included."""
    return map(_piece, parts(document, progress))


def piece(block: Block) -> Piece:
    """One block that is not a section."""
    return _piece(part(block))


def to_html(document: Document, progress: Progress = SILENT) -> str:
    """The whole page."""
    return (
        f'<!DOCTYPE html>\n<html lang="{language()}"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(document.title)}</title><style>{STYLE}{_BROWSER_STYLE}</style></head>\n"
        "<body>\n" + "\n".join(each.html() for each in pieces(document, progress)) + "\n</body></html>\n"
    )


def _piece(shown: Part) -> Piece:
    if isinstance(shown, Heading):
        level = min(len(shown.numbers) + 1, 4)
        style = ' style="page-break-before: always"' if shown.new_page else ""
        numbers = ".".join(map(str, shown.numbers)) + ". " if shown.numbers else ""
        return Piece(f'<h{level} class="h{level}"{style}>{numbers}{escape(shown.text)}</h{level}>', heading=shown)
    if isinstance(shown, Cells):
        caption = _piece(Span(shown.caption, "quiet")).lead if shown.caption else ""
        return Piece(caption, [_row(row, "td") for row in shown.rows], _row(shown.head, "th"))
    if isinstance(shown, Figure):
        image, title = shown.image, escape(shown.caption)
        source = f"data:image/{image.kind};base64,{base64.b64encode(image.data).decode()}"
        tag = f'<img alt="{title or tr("Logo")}" width="{image.width}" height="{image.height}" src="{source}">'
        return Piece(f'<p align="center" class="quiet">{tag}<br>{title}</p>' if title else f"<p>{tag}</p>")
    return Piece(f"<p{_attribute('class', shown.look)}>{escape(shown.text)}</p>")


def _row(cells: Sequence[Cell], tag: str) -> str:
    markup = ""
    for cell in cells:
        side, width = "right" if cell.right else "left", f"{cell.width_pct}%" if cell.width_pct else ""
        attributes = map(_attribute, ("align", "class", "width", "title"), (side, cell.look, width, cell.hint))
        markup += f"<{tag}{''.join(attributes)}>{''.join(map(_span, cell.spans))}</{tag}>"
    return markup


def _span(span: Span) -> str:
    text = escape(span.text).replace("\n", "<br>")
    if span.look == "strong":
        return f"<b>{text}</b>"
    return f'<span class="{span.look}">{text}</span>' if span.look else text


def _attribute(name: str, value: str) -> str:
    return f' {name}="{value}"' if value else ""
