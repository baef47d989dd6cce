"""Warnings in a table of many rows: each kind gets a number, which a key spells out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from numbers import Real

from ...core.flags import Flag
from ...core.text import Text, show, tr
from .blocks import Block, Table


def numbered_warnings(rows: Sequence[Iterable[Flag]]) -> tuple[list[str | None], list[Block]]:
    """Each row's numbers, and their key, the commonest first. Values that differ from row to row are left out."""
    warnings = [{flag.code: flag for flag in flags if flag.warning} for flags in rows]
    counts = Counter(code for row in warnings for code in row)
    numbers = {code: number for number, (code, _) in enumerate(counts.most_common(), 1)}
    cells = [", ".join(map(str, sorted(numbers[code] for code in row))) or None for row in warnings]
    key = [
        (str(number), _common([row[code] for row in warnings if code in row]), counts[code])
        for code, number in numbers.items()
    ]
    return cells, [Table((tr("No."), tr("Warning"), tr("Rows")), key)] if key else []


def _common(flags: Sequence[Flag]) -> str:
    """Values are compared, not sentences: some take a whole study to write."""
    first, *others = (flag.reworded or Text(flag.kind.message, **flag.values) for flag in flags)
    values = {
        name: value if all(_same(each.values.get(name), value) for each in others) else "…"
        for name, value in first.values.items()
    }
    return str(Text(first.template, **values))


def _same(one: object, other: object) -> bool:
    return one is other or (isinstance(one, (Real, str, Text)) and show(one) == show(other))
