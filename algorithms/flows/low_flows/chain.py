"""Roche's chain of regressions, from monthly rain to the DCE and the DC11."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...core.errors import ExutoireError
from ...core.files import shipped_table
from ...core.text import tr
from .recession import Spell, hinge_flows, recession_constant
from .season import Season

Terms = tuple[tuple[int, ...], ...]
"""Each term is the mean rain of some months."""
_DRY_MARGIN, _WET_MARGIN = 0.25, 1  # of a span; wet years weigh less on dry quantiles


class Line(NamedTuple):
    """A least-squares line. `error` is its standard error, and `spread` the standard deviation of what it explains."""

    slopes: tuple[float, ...]
    constant: float = 0.0
    error: float | None = None
    spread: float | None = None
    years: int | None = None
    span: tuple[float, float] = (-np.inf, np.inf)  # the least and the most of what it explains, in those years

    def is_beyond(self, values: np.ndarray) -> np.ndarray:
        """Where its values lie outside its span, by more than a margin that is ours."""
        low, high = self.span
        return np.maximum((low - values) / _DRY_MARGIN, (values - high) / _WET_MARGIN) > high - low

    def at(self, *columns: np.ndarray) -> np.ndarray:
        return self.constant + np.column_stack(columns) @ self.slopes


class Month(NamedTuple):
    """A month's flow is `share` × the hinge flow, plus `line` on its rain; and at least `floor` × the hinge flow."""

    offset: int
    terms: Terms
    line: Line
    share: float = 0.0
    floor: float = 0.0
    holds_when_low: bool = True  # False where the source warns against its line at low flows


class Years(NamedTuple):
    """A row a year. `rain` and `flows` are those of `Season.by_year`.

    `near` holds the daily flows around the hinge, and `dry_flows` those from it to the end of the dry months.
    """

    years: np.ndarray
    rain: np.ndarray
    flows: np.ndarray
    near: np.ndarray
    dry_flows: np.ndarray
    spells: Sequence[Sequence[Spell]]
    lows: dict[str, np.ndarray]  # qmna, dce and dc11


class Rebuilt(NamedTuple):
    """Flows from rain. `flows` has a column for each month of the chain; `lows` has hinge, qmna, dce and dc11.

    `beyond` marks, in `flows`, each month that bears on the year's lows through a line used outside its data.
    """

    flows: np.ndarray
    lows: dict[str, np.ndarray]
    floored: int
    beyond: np.ndarray


@dataclass(frozen=True)
class Chain:
    """Every coefficient of the method."""

    season: Season
    per_day: float
    months: tuple[Month, ...]
    hinge: Line
    dce: Line
    dc11: Line

    def rebuild(self, rain: np.ndarray) -> Rebuilt:
        """Never negative; NaN in a year that lacks some rain."""
        lines = np.column_stack([month.line.at(*_columns(rain, month.terms)) for month in self.months])
        hinge = np.maximum(self.hinge.at(np.maximum(lines[:, : self.season.before], 0).mean(axis=1)), 0)
        raw = lines + np.outer(hinge, [month.share for month in self.months])
        flows = np.maximum(raw, np.outer(hinge, [month.floor for month in self.months]))
        one, two = driest(flows)
        lows = {"hinge": hinge, "qmna": one, "dce": self.dce.at(one), "dc11": self.dc11.at(two)}
        return Rebuilt(flows, lows, int((flows > raw + 1e-9).sum()), self._beyond(lines, flows, lows["dce"]))

    def _beyond(self, lines: np.ndarray, flows: np.ndarray, dce: np.ndarray) -> np.ndarray:
        """The lows rest on the two lowest months, and through the hinge on those before it."""
        rank = flows.argsort(axis=1).argsort(axis=1)
        outside = np.column_stack([month.line.is_beyond(each) for month, each in zip(self.months, lines.T)])
        beyond = outside & ((rank < 2) | [month.offset < 0 for month in self.months])
        beyond |= (rank < 2) & [not month.holds_when_low for month in self.months]
        beyond |= (rank == 0) & self.dce.is_beyond(dce)[:, None]
        return beyond & ~np.isnan(dce)[:, None]


def driest(flows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each row's lowest month, and the mean of its two lowest."""
    lowest = flows.min(axis=1)
    return lowest, (lowest + np.sort(flows, axis=1)[:, 1]) / 2


def fit_chain(
    season: Season, data: Years, used: np.ndarray, simple: bool, per_day: float | None, spare_years: int = 2
) -> Chain:
    """Fit on the years of a mask. Each regression needs `spare_years` more years than it has coefficients."""

    def fitted(name: str, y: np.ndarray, columns: Sequence[np.ndarray], constant: bool = False) -> Line:
        x = np.column_stack([*columns, *[np.ones(len(y))] * constant])
        known = used & ~np.isnan(y + x.sum(axis=1))
        x, y, count = x[known], y[known], x.shape[1]
        if len(y) < count + spare_years:
            raise ExutoireError(
                tr(
                    "The regression of {name} has {count} coefficients, and only {years} years have both flows and "
                    "rain; it needs {fewest}. Give longer records, or choose the simple regressions.",
                    name=name,
                    count=count,
                    years=len(y),
                    fewest=count + spare_years,
                )
            )
        found = np.linalg.lstsq(x, y, rcond=None)[0]
        error = float(np.sqrt(((y - x @ found) ** 2).sum() / (len(y) - count)))
        slopes = tuple(found[: len(columns)].tolist())
        span = float(y.min()), float(y.max())
        return Line(slopes, float(found[-1]) if constant else 0.0, error, float(y.std(ddof=1)), len(y), span)

    def month(offset: int, hinge: np.ndarray, share: float) -> Month:
        terms, flows = _terms(season, offset, simple), data.flows[:, offset]
        name = tr("month {number}", number=season.calendar_month(offset))
        line = fitted(name, flows - share * hinge, _columns(data.rain, terms), constant=offset > 0)
        seen = used & (hinge > 0) & ~np.isnan(flows)
        # The floor is the recession itself, unless the river has been seen below it.
        return Month(offset, terms, line, share, float((flows[seen] / hinge[seen]).min(initial=share)))

    months = [month(offset, np.zeros(len(used)), 0.0) for offset in range(-season.before, 0)]
    k = per_day or recession_constant([spell for year in np.flatnonzero(used) for spell in data.spells[year]])
    hinge = hinge_flows(data.near, k)
    months += [month(offset, hinge, float(np.exp(-k * season.days_to_middle(offset)))) for offset in range(season.dry)]
    one, two = driest(data.flows[:, season.offsets])
    return Chain(
        season,
        k,
        tuple(months),
        fitted("q0", hinge, [data.flows[:, -season.before :].mean(axis=1)], constant=True),
        fitted("DCE", data.lows["dce"], [one]),
        fitted("DC11", data.lows["dc11"], [two]),
    )


def namorona() -> Chain:
    """The coefficients that Roche (1960) prints. Ours: no month falls below the recession."""
    table = shipped_table("namorona")
    hinge, k = table["hinge_month"], table["recession_per_day"]
    season = Season(hinge, 1, tuple(each - hinge for each in table["wet_months"]), 0, 0)
    months = []
    for row in table["months"]:
        offset = row["month"] - hinge
        terms = tuple(tuple(each - hinge for each in term) for term, _ in row["rain"])
        slopes = tuple(slope for _, slope in row["rain"])
        line = Line(slopes, row.get("constant", 0.0), row.get("error"), row.get("spread"))
        floor = float(np.exp(-k * season.days_to_middle(offset))) if offset >= 0 else 0.0
        months.append(
            Month(offset, terms, line, row.get("share", 0.0), row.get("share", floor), row.get("holds_when_low", True))
        )
    return Chain(
        replace(season, before=-months[0].offset, dry=months[-1].offset + 1),
        k,
        tuple(months),
        Line((table["hinge"]["slope"],), table["hinge"]["constant"]),
        Line((table["dce_ratio"],), span=tuple(table["dce_span"])),
        Line((table["dc11_ratio"],)),
    )


def _terms(season: Season, offset: int, simple: bool) -> Terms:
    """The month's own rain; then that of the wet months, or that fallen since the hinge."""
    earlier = tuple(each for each in season.wet if each < offset) if offset < 0 else tuple(range(offset))
    apart = [(each,) for each in earlier] if offset < 0 else [earlier[-1:], earlier[:-1]]
    return ((offset,), *filter(None, [earlier] if simple else apart))


def _columns(rain: np.ndarray, terms: Terms) -> list[np.ndarray]:
    return [rain[:, term].mean(axis=1) for term in terms]
