"""What a note is made of. Texts are plain and already translated; each format escapes them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, Union

from ...core.fields import Field, Value
from ...core.flags import Flag
from ...core.results import Step
from .title_block import TitleBlock

PALETTE = ("#1565a7", "#d1495b", "#2a9d6f", "#e08e0b", "#7b5ea7", "#5c6770", "#8c564b", "#17a2b8")
_UNSIGNED = TitleBlock()


@dataclass(frozen=True)
class Table:
    """Cells are texts, numbers or None. Numbers get `digits` significant digits, so give years as texts."""

    headers: Sequence[str]
    rows: Sequence[Sequence[object]]
    caption: str = ""
    highlight: int | None = None  # a row
    digits: int = 3


@dataclass(frozen=True)
class Facts:
    """Labels and their values."""

    pairs: Sequence[tuple[str, object]]


@dataclass(frozen=True)
class Steps:
    """A calculation, line by line."""

    steps: Sequence[Step]


@dataclass(frozen=True)
class Warnings:
    """Flags as sentences, a line each: the warnings first, then the remarks. Their codes stay in the attributes."""

    flags: Sequence[Flag]


@dataclass(frozen=True)
class Headline:
    """The answer, set apart."""

    text: str
    detail: str = ""


@dataclass(frozen=True)
class Axis:
    """`ticks` replace the usual ones, as on probability paper."""

    label: str
    log: bool = False
    from_zero: bool = False
    ticks: Sequence[tuple[float, str]] = ()


@dataclass(frozen=True, eq=False)
class Trace:
    """Numbers, or datetime64 for `x`; NaN leaves a gap. A trace with no label stays out of the legend.

    ``band`` fills up to `upper`; ``bars`` start at each x and last until the next one; ``marker`` is
    a point that stands out, with a whisker from `lower` to `upper` if they are given.
    """

    label: str
    x: Any
    y: Any
    style: Literal["line", "thin", "dashed", "points", "marker", "bars", "band"] = "line"
    colour: int | None = None  # a place in the palette; by default the trace's own
    lower: Any = None
    upper: Any = None
    names: Sequence[str] = ()  # written beside the points


@dataclass(frozen=True)
class Plot:
    """A chart."""

    title: str
    x: Axis
    y: Axis
    traces: Sequence[Trace]


@dataclass(frozen=True)
class Picture:
    """A drawing that is no chart, such as a map. `draw` receives matplotlib axes."""

    title: str
    draw: Callable[[Any], None]
    aspect: float = 0.72  # height over width


Block = Union[str, Table, Facts, Steps, Warnings, Headline, Plot, Picture, "Section"]


@dataclass(frozen=True)
class Section:
    """A numbered heading and what follows it; sections nest."""

    title: str
    blocks: Sequence[Block]
    new_page: bool = False


@dataclass(frozen=True)
class Document:
    """A note. `references` are keys of `references.REFERENCES`, or whole citations."""

    title: str
    subtitle: str
    blocks: Sequence[Block]
    references: Sequence[str] = ()
    title_block: TitleBlock = _UNSIGNED


def facts_of(fields: Iterable[Field], values: Mapping[str, Value]) -> Facts:
    """The values of some fields, under their aliases."""
    return Facts([(field.alias, values.get(field.name)) for field in fields])


def table_of(fields: Sequence[Field], rows: Iterable[Mapping[str, Value]], caption: str = "") -> Table:
    """Rows keyed on field names, under the fields' aliases."""
    return Table(
        [field.alias for field in fields], [[row.get(field.name) for field in fields] for row in rows], caption
    )
