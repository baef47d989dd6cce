"""The notes of the methods that run on a layer of basins: times of concentration, and Caquot."""

from __future__ import annotations

from collections.abc import Sequence

from ...core.fields import Field
from ...core.results import Estimate
from ...core.text import mark, tr
from ...floods.routing.concentration import RANGE_FLAGS
from ...floods.routing.fields import CONCENTRATION
from ...floods.urban.assembly import Assembled
from ...floods.urban.fields import ASSEMBLY, CAQUOT
from ..pages.blocks import Block, Document, Steps, Table, Warnings, facts_of
from ..pages.chapters import chapters
from .common import document

Cases = Sequence[tuple[str, Estimate]]
_SMALL = mark("Up to 2 km², slopes up to 15 %")
_RANGES = {
    "tc_kirpich": mark("Up to 2 km²"),
    "tc_passini": mark("Above 40 km², gentle or moderate slopes"),
    "tc_ventura": mark("Above 10 km², gentle or moderate slopes"),
    "tc_veloc": _SMALL,
    "tc_pipe": _SMALL,
    "tc_ibiza": mark("From 2 to 2000 km²"),
}
_CAQUOT = mark(
    "Caquot's formula gives the peak of a sewered basin, with A in ha, L in m, I in m/m and the impervious share C as "
    "a fraction. Its constants come from French towns, and Brochard and Monfort (2008) warn that they understate "
    "tropical floods. A rain curve that is not one Montana pair gives the pair that touches it at tc: that rule is "
    "ours."
)


def concentration_note(cases: Cases) -> Document:
    """Each basin's times, side by side."""

    def blocks_of(estimate: Estimate) -> list[Block]:
        kinds = {flag.kind for flag in estimate.flags}
        rows = [
            (field.alias, value, tr(_RANGES[field.name]), tr("No") if RANGE_FLAGS[field.name] in kinds else tr("Yes"))
            for field in CONCENTRATION
            if (value := estimate.number(field.name)) is not None
        ]
        table = Table((tr("Method"), tr("Value"), tr("Range"), tr("Within its range")), rows)
        return [table, *(str(flag) for flag in estimate.flags if not flag.warning), Steps(estimate.steps)]

    about = tr(
        "The formulas were fitted in temperate lands, but for IBIZA's, which is a storm's critical duration more than "
        "a travel time. S is in km², p in m/m, and L in km, or in m for Kirpich."
    )
    return document(tr("Times of concentration"), [about, *chapters(cases, blocks_of)])


def _caquot_blocks(estimate: Estimate, columns: Sequence[Field]) -> list[Block]:
    known = [field for field in columns if field.name in estimate.attributes]
    return [facts_of(known, estimate.attributes), Warnings(estimate.flags), Steps(estimate.steps)]


def caquot_note(cases: Cases) -> Document:
    """Caquot's method on each basin."""
    return document(tr("Caquot's method"), [tr(_CAQUOT), *chapters(cases, lambda each: _caquot_blocks(each, CAQUOT))])


def assembly_note(results: Sequence[Assembled]) -> Document:
    """The network, then each sub-basin with its assemblies."""
    columns = {"q10_caq": tr("Own Q10 (m³/s)"), "asm_km2": "A (km²)", "asm_km": "L (km)", "asm_m_m": "I (m/m)"}
    columns.update(asm_pct="C (%)", q10_asm=tr("Assembled Q10 (m³/s)"))
    rows = [(each.name, ", ".join(each.upstream), *map(each.number, columns)) for each in results]
    about = tr(
        "The basins that enter a sub-basin are assembled in parallel, numbered as in the second column. The result, "
        "numbered 1, is then assembled in series with the sub-basin, numbered 2."
    )
    blocks: list[Block] = [
        tr(_CAQUOT),
        Table([tr("Basin"), tr("Entered by"), *columns.values()], rows, about),
        *chapters([(each.name, each) for each in results], lambda each: _caquot_blocks(each, CAQUOT + ASSEMBLY)),
    ]
    return document(tr("Assembly of urban sub-basins"), blocks)
