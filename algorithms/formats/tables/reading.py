"""The account of what was read, for reports."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from ...core.flags import Flag, merged
from ...core.text import mark, number, show, tr

STEPS = {
    "irregular": mark("irregular"),
    "day": mark("daily"),
    "month": mark("monthly"),
    "year": mark("yearly"),
}
LAYOUTS = {
    "table": mark("Table with a header row"),
    "headerless": mark("Table with no header row"),
    "days": mark("Grid with a column a day"),
    "months": mark("Grid with a column a month"),
    "years": mark("Grid with a column a year"),
    "hubeau": "Hub'Eau",
    "hydroportail": "HydroPortail",
    "grdc": "GRDC",
    "meteofrance": "Météo-France",
    "banque_hydro": "Banque Hydro",
    "hydraccess": "Hydraccess",
    "hidroweb": "HidroWeb",
    "usgs": "USGS RDB",
    "power": "NASA POWER",
}
UNIT_ORIGINS = {
    "given": mark("as given"),
    "header": mark("from the header"),
    "column": mark("from the unit column"),
    "title": mark("from a title row"),
    "layout": mark("from the layout"),
    "assumed": mark("assumed"),
}
REASONS = {
    "title": mark("Title rows set aside"),
    "note": mark("Notes, totals and repeated headers set aside"),
    "undated": mark("Rows with no date set aside"),
    "other_station": mark("Rows of other stations set aside"),
    "other_quantity": mark("Rows of other quantities set aside"),
    "superseded": mark("Raw rows set aside for their corrected version"),
    "duplicate": mark("Duplicate rows set aside"),
    "conflict": mark("Rows set aside for conflicting values"),
    "negative": mark("Negative values set aside"),
    "code": mark("Missing-value codes set aside"),
}
_NOT_ITS_OWN = {"title", "note", "other_station", "other_quantity"}


@dataclass(frozen=True)
class Reading:
    """What was read. `unit` is the source's; `missing` counts empty steps, and `gaps` their runs."""

    source: str
    layout: str = ""
    encoding: str = ""
    sheet: str = ""
    rows: int | None = None
    station: str = ""
    column: str = ""
    unit: str = ""
    unit_from: str = ""
    period: tuple[str, str] | None = None
    utc: bool = False
    step: str = ""
    step_s: int = 0
    values: int | None = None
    missing: int | None = None
    gaps: int | None = None
    unsorted: int = 0
    set_aside: Mapping[str, int] = field(default_factory=dict)
    flags: tuple[Flag, ...] = ()

    def noting(self, *flags: Flag, **set_aside: int) -> Reading:
        """The same account, with more flags and more rows set aside."""
        counts = dict(self.set_aside)
        for reason, count in set_aside.items():
            if count:
                counts[reason] = counts.get(reason, 0) + int(count)
        return replace(self, flags=merged(self.flags + flags), set_aside=counts)

    def facts(self) -> list[tuple[str, str]]:
        """Translated labels and values."""
        origin = f" ({tr(UNIT_ORIGINS[self.unit_from])})" if self.unit_from else ""
        facts: list[tuple[str, object]] = [
            (tr("Source"), self.source),
            (tr("Sheet"), self.sheet),
            (tr("Layout"), tr(LAYOUTS.get(self.layout, ""))),
            (tr("Encoding"), self.encoding),
            (tr("Rows read"), self.rows),
            (tr("Station"), self.station),
            (tr("Column"), self.column),
            (tr("Unit read"), self.unit + origin if self.unit else self.column and tr("not stated")),
            (tr("Period"), self.period and tr("{first} to {last}", first=self.period[0], last=self.period[1])),
            (tr("Time zone"), "UTC" if self.utc else ""),
            (tr("Time step"), self._step()),
            (tr("Values"), self.values),
            (tr("Missing values"), self.missing),
            (tr("Gaps"), self.gaps),
            (tr("Rows out of order"), self.unsorted or None),
            (tr("Values set aside"), 0 if self.values and set(self.set_aside) <= _NOT_ITS_OWN else None),
            *((tr(REASONS[reason]), count) for reason, count in self.set_aside.items()),
        ]
        return [(label, show(value)) for label, value in facts if value not in (None, "")]

    def set_aside_text(self) -> str:
        """How many of the record's own rows and values were set aside, and why."""
        counts = [(tr(REASONS[why]), count) for why, count in self.set_aside.items() if why not in _NOT_ITS_OWN]
        return "; ".join(tr("{label}: {value}", label=label, value=count) for label, count in counts) or "0"

    def _step(self) -> str:
        if self.step != "subdaily":
            return tr(STEPS.get(self.step, ""))
        return f"{number(self.step_s / 60)} min" if self.step_s % 3600 else f"{self.step_s // 3600} h"
