"""Reading between the rows of a table, without numpy, which is slow on single numbers."""

from __future__ import annotations

from collections.abc import Iterable


def along(value: float, start: float, end: float) -> float:
    """0 up to `start`, 1 from `end`, and a line between."""
    share = (value - start) / (end - start)
    return 0.0 if share < 0 else 1.0 if share > 1 else share


def around(rows: Iterable[float], value: float) -> tuple[tuple[float, float], ...]:
    """The one or two rising `rows` to read for a value, with their weights. Beyond the ends, the nearest holds."""
    below = None
    for row in rows:
        if row >= value:
            if below is None or row == value:
                return ((row, 1.0),)
            share = (value - below) / (row - below)
            return (below, 1 - share), (row, share)
        below = row
    return () if below is None else ((below, 1.0),)
