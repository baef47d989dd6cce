"""Many culverts at once: the rows that fail keep their place, and the checked ones are ranked."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..core.errors import ExutoireError
from ..core.fields import STATUS, Value
from ..core.flags import BAD_INPUT, Flag
from ..core.progress import SILENT, Progress
from ..core.text import tr
from . import fields
from .brief import Options, Values, brief_of
from .culvert import Culvert, culvert_for
from .passage import Work
from .sections import Section


class Asked(NamedTuple):
    """A row's fields, keyed in lower case, and how to read its stream's slope on a DEM."""

    row: Values
    bed_slope: Callable[[], float | None] | None = None


@dataclass(frozen=True)
class Audited:
    """A row's culvert, or its `error`. Only a checked culvert has a `rank`."""

    name: str
    culvert: Culvert | None
    error: str | None = None
    rank: int | None = None

    @property
    def flags(self) -> tuple[Flag, ...]:
        return (BAD_INPUT(),) if self.culvert is None else self.culvert.flags

    @property
    def attributes(self) -> dict[str, Value]:
        """The fields of ``exutoire:culvert``, after the row's ``id``."""
        known = {**(self.culvert.attributes if self.culvert else {}), "rank": self.rank, "error": self.error}
        known["flags"] = ";".join(flag.code for flag in self.flags)
        return {"id": self.name, **{name: known.get(name) for name in (*fields.FIELDS, *(f.name for f in STATUS))}}


def audit(rows: Sequence[Asked], options: Options, progress: Progress = SILENT) -> list[Audited]:
    """Each row's result, in the rows' order."""
    done = []
    for place, (row, bed_slope) in enumerate(rows):
        progress.at(place / len(rows))
        name = str(row.get("id") or place + 1)
        try:
            done.append(Audited(name, required(culvert_for(brief_of(row, options, bed_slope)))))
        except ExutoireError as error:
            done.append(Audited(name, None, str(error)))
    checked = {at: each.culvert for at, each in enumerate(done) if each.culvert and each.culvert.brief.section}
    by_period = all(each.periods["t_cap"].variate is not None for each in checked.values() if each.brief.flow)
    for rank, at in enumerate(sorted(checked, key=lambda at: _margin(checked[at], by_period)), 1):
        done[at] = Audited(done[at].name, checked[at], None, rank)
    return done


def required(culvert: Culvert) -> Culvert:
    """Refuse a result that has neither a flow nor a size."""
    if culvert.brief.flow is None and culvert.work is None:
        raise ExutoireError(
            tr("There is no flow to size the culvert on. Give q_m3s, or a field {name}.", name=culvert.brief.flood)
        )
    return culvert


def _margin(culvert: Culvert, by_period: bool) -> tuple[int, float]:
    """The return period that it passes if all have one, else its capacity over its flow. With no flow, last."""
    capacity, variate = culvert.number("q_cap") or 0.0, culvert.periods["t_cap"].variate
    if by_period and variate is not None:
        return 0, variate
    return (0, capacity / culvert.brief.flow) if culvert.brief.flow else (1, capacity)


def worst_first(rows: Iterable[Audited]) -> list[Audited]:
    """The checked culverts by rank, then the other rows in their order."""
    return sorted(rows, key=lambda each: (each.rank is None, each.rank or 0))


class Quantity(NamedTuple):
    """What one size of barrel comes to over a schedule."""

    shape: str
    span_m: float
    rise_m: float
    works: int
    barrels: int
    total_m: float


def quantities(culverts: Iterable[Culvert | None]) -> list[Quantity]:
    """The totals of each size: pipes, then boxes, smallest first."""
    sizes: dict[Section, list[Work]] = {}
    for work in (each.work for each in culverts if each is not None and each.work is not None):
        sizes.setdefault(work.barrel.section, []).append(work)
    found = [
        Quantity(size.shape, size.span, size.rise, len(own), sum(w.count for w in own), sum(w.total_m for w in own))
        for size, own in sizes.items()
    ]
    return sorted(found, key=lambda each: (each.shape == "box", each))
