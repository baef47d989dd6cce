"""What the French Guiana guide expects of a study (Brochard and Monfort, 2008, tables 1, 7, 13, 16, 19 and 21)."""

from __future__ import annotations

import bisect

from ...core.text import mark, tr
from ..pages.blocks import Block, Table

_SIZES_KM2 = (2, 200, 1000)
_CURVES = mark("The curves Q10 = f(S)")
_STATISTICS = mark("Correlation with a gauged station, then frequency analysis")
_METHODS = (
    (
        mark("The rational method"),
        mark("Linear reservoirs, or the rational method, or both compared"),
        mark("Linear reservoirs, or frequency analysis"),
    ),
    (
        mark("IBIZA"),
        mark("Rodier's method, or IBIZA, or both compared"),
        mark("Rodier's method, or frequency analysis"),
    ),
    (mark("IBIZA"), mark("Rodier's method on sub-basins with Muskingum routing, or IBIZA"), _STATISTICS),
    (_CURVES, _CURVES, _STATISTICS),
)
_LEVELS = (
    (mark("1. Low impact"), mark("None needed"), mark("Module, Q10 and QMNA5")),
    (mark("2. Medium impact"), mark("1 to 2 years, with a rating curve"), mark("Those, and the monthly means")),
    (mark("3. High impact"), mark("3 years or more, with a rating curve"), mark("Those, and the flow-duration curves")),
)


def impact_blocks(area_km2: float, level: int) -> list[Block]:
    """The three levels for a basin of this size; `level` is the project's, or 0."""
    methods = _METHODS[bisect.bisect_right(_SIZES_KM2, area_km2)]
    rows = [list(map(tr, (name, method, *rest))) for (name, *rest), method in zip(_LEVELS, methods)]
    headers = tr("Level"), tr("Method for Q10"), tr("Rain and flow records"), tr("Flows to give")
    blocks: list[Block] = [
        tr(
            "For a basin of this size, the French Guiana guide (Brochard and Monfort, 2008) asks for the following. At "
            "every level it also asks for the geology, the soils, the climate and the uses of water downstream."
        ),
        Table(headers, rows, highlight=level - 1 if level else None),
    ]
    if level > 1:
        blocks.append(
            tr("At level {level}, this note is not enough: measurements on the site must support it.", level=level)
        )
    return blocks
