"""What the notes of this folder share."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ...core.text import tr
from ...formats.tables import Series
from ..pages.blocks import Axis, Table

MOST_BASINS = 50
MONTH_NUMBERS = np.arange(1, 13)


def records_table(records: Iterable[Series]) -> Table:
    """What was read, one record a row."""
    headers = (
        tr("Source"),
        tr("Column"),
        tr("Unit read"),
        tr("Period"),
        tr("Values"),
        tr("Missing values"),
        tr("Set aside"),
    )
    readings = [each.reading for each in dict.fromkeys(records)]
    rows = [
        (
            " ".join([r.source, r.station]),
            r.column,
            r.unit,
            " – ".join(r.period or ()),
            r.values,
            r.missing,
            r.set_aside_text(),
        )
        for r in readings
    ]
    return Table(headers, rows, tr("The records, as they were read."))


def month_names() -> list[str]:
    """Short names, from January."""
    return tr("Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec").split()


def month_axis() -> Axis:
    """For `MONTH_NUMBERS`."""
    return Axis(tr("Month"), ticks=list(zip(MONTH_NUMBERS.tolist(), month_names())))
