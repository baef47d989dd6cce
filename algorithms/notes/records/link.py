"""The relation between two stations, as a reader can redo it."""

from __future__ import annotations

from ...core.text import tr
from ...records.extension import Extension
from ..pages.blocks import Block, Table


def form_of(result: Extension) -> str:
    """The relation in symbols."""
    x, y = ("ln x", "ln y") if result.logarithmic else ("x", "y")
    return f"{y} = f({x})" if result.link.is_curved else f"{y} = a {x} + b"


def knots_of(result: Extension) -> list[Block]:
    """A curve's table; nothing for a line."""
    link = result.link
    if not link.is_curved:
        return []
    caption = tr(
        "The knots of the curve f. Its slope changes steadily from one knot to the next, and holds beyond them."
    )
    headers = (*(("ln x", "ln y") if result.logarithmic else ("x", "y")), tr("Slope"))
    return [Table(headers, list(zip(link.knots, link.at(link.knots), link.slopes)), caption, digits=4)]
