"""The note and the tables of several culverts."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from ...core.text import tr
from ...works import fields
from ...works.audit import Audited, Quantity, quantities, worst_first
from ...works.culvert import Culvert
from ...works.passage import size_text
from ..pages.blocks import Block, Document, Section, Table
from ..pages.chapters import MOST_CHAPTERS
from ..pages.warning_key import numbered_warnings
from .culvert import REFERENCES, culvert_blocks, scope, title_of, verdict_of

MOST_ROWS = 2000


def culverts_note(rows: Sequence[Audited]) -> Document:
    """One culvert's calculation; or a table, worst first, and then the calculation of each."""
    if len(rows) == 1 and rows[0].culvert is not None:
        return Document(tr("Calculation note: culvert"), "", culvert_blocks(rows[0].culvert), REFERENCES)
    rows = worst_first(rows)
    culverts = [(each.name, each.culvert) for each in rows if each.culvert is not None]
    listed = culverts[:MOST_ROWS]
    summary: list[Block] = [scope()]
    if any(each.rank for each in rows):
        summary.append(tr("The checked culverts come first, from the worst to the best."))
    summary += culverts_blocks(listed) if listed else []
    summary += quantities_blocks(culvert for _, culvert in culverts if culvert.brief.section is None)
    if failed := [(each.name, each.error) for each in rows if each.error]:
        summary.append(Table((tr("Culvert"), tr("Why the row failed")), failed[:MOST_ROWS]))
    if len(culverts) > MOST_CHAPTERS:
        text = tr(
            "Only the first {listed} culverts are listed, and {detailed} detailed. The layer has them all.",
            listed=len(listed),
            detailed=MOST_CHAPTERS,
        )
        summary.append(text)
    blocks = [Section(tr("Summary"), summary)]
    for name, culvert in culverts[:MOST_CHAPTERS]:
        blocks.append(Section(tr("Culvert {name}", name=name), culvert_blocks(culvert), new_page=True))
    return Document(tr("Calculation note: {count} culverts", count=len(rows)), "", blocks, REFERENCES)


def culverts_blocks(culverts: Sequence[tuple[str, Culvert]]) -> list[Block]:
    """A line for each named culvert, and the key to their warnings."""
    numbers, key = numbered_warnings([culvert.flags for _, culvert in culverts])
    rows = []
    for (name, culvert), warnings in zip(culverts, numbers):
        periods = {field: str(each) for field, each in culvert.periods.items() if each.variate is not None}
        rows.append(
            {
                tr("Name"): name,
                tr("Culvert"): culvert.work and title_of(culvert.work),
                "Q": culvert.brief.flow,
                "HW/D": culvert.number("hw_d"),
                "V (m/s)": culvert.number("v_out_m_s"),
                tr("Capacity"): culvert.number("q_cap"),
                tr("Its period"): periods.get("t_cap"),
                tr("Road overtopped"): periods.get("t_over"),
                tr("Verdict"): verdict_of(culvert),
                tr("Warnings"): warnings,
            }
        )
    caption = tr("The culverts, as barrels × span × rise. Flows are in m³/s.")
    if any(culvert.brief.road is None and culvert.road_m for _, culvert in culverts):
        caption += " " + tr("Where its height is not given, the road is the lowest that keeps the freeboard.")
    return [filled_table(rows, caption), *key]


def filled_table(rows: Sequence[Mapping[str, object]], caption: str, kept: Sequence[str] = ()) -> Table:
    """Rows keyed on their headers, less the empty columns that are not `kept`."""
    headers = [key for key in rows[0] if key in kept or any(row[key] is not None for row in rows)]
    return Table(headers, [[row[key] for key in headers] for row in rows], caption)


def quantities_blocks(culverts: Iterable[Culvert | None]) -> list[Block]:
    """The total length of each size, if there is any."""
    rows = [
        (f"{tr(fields.SHAPES[each.shape])} {size_text(*each[:3])} m", each.works, each.barrels, each.total_m)
        for each in quantities(culverts)
    ]
    headers = (
        tr("Size of a barrel"),
        tr("Number of culverts"),
        tr("Number of barrels"),
        fields.FIELDS["total_m"].alias,
    )
    return [Table(headers, rows, tr("Quantities, by size."))] if rows else []


def quantities_rows(culverts: Iterable[Culvert | None]) -> tuple[Sequence[str], list[Quantity]]:
    """The same, for a spreadsheet."""
    return Quantity._fields, quantities(culverts)
