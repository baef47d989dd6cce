"""What the notes on gauged records share."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...core.text import number, tr
from ...records.laws import LAWS
from ...records.laws.bootstrap import Bootstrap, hazen
from ...records.laws.families import Gumbel
from ...records.months import MONTHS
from ...records.outcome import Outcome
from ..pages.blocks import Axis, Block, Document, Facts, Headline, Plot, Section, Trace, Warnings

_PERIOD_TICKS = (1.1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 10_000)
_MOST_POINTS = 4000


def document(
    title: str, result: Outcome, headline: Headline, sections: Sequence[Block], references: Sequence[str] = ()
) -> Document:
    """The answer, its warnings, what was read, then the calculation."""
    read = [Section(tr("What was read"), [Facts(each.facts()) for each in result.readings])] if result.readings else []
    blocks = [headline, Warnings(result.flags), *read, *sections]
    return Document(tr("{label}: {value}", label=title, value=result.name), tr("Calculation note"), blocks, references)


def with_unit(label: str, unit: str) -> str:
    """An axis's or a column's label."""
    return f"{label} ({unit})" if unit else label


def interval_text(low: object, high: object, unit: str, confidence_pct: float) -> str:
    """An interval as a sentence; nothing if there is none."""
    if low is None:
        return ""
    text = tr("{share} % interval: {low} to {high} {unit}", share=confidence_pct, low=low, high=high, unit=unit)
    return text.strip() + "."


def year_start_text(start_month: int) -> str:
    """When the year starts."""
    return tr("First month of the year: {month}.", month=tr(MONTHS[start_month - 1]))


def probability_plot(
    title: str, label: str, values: np.ndarray, laws: Sequence[Bootstrap], confidence_pct: float, longest_years: float
) -> Plot:
    """Values on Gumbel paper, with some laws and the interval of the first."""

    def place(probability: np.ndarray | float) -> np.ndarray:
        return np.asarray(Gumbel().reduced(probability, 0))

    observed = place(hazen(len(values)))
    x = np.linspace(observed[0], max(observed[-1], place(1 - 1 / longest_years)), 50)
    probabilities = Gumbel().probability(x, 0)
    low, high = laws[0].bounds(probabilities, confidence_pct)
    traces = [Trace(tr("{share} % interval", share=confidence_pct), x, low, "band", 0, upper=high)]
    for rank, each in enumerate(laws):
        curve = each.law.quantile(probabilities)
        traces.append(Trace(tr(LAWS[each.law.law]), x, curve, "thin" if rank else "line", rank + (rank >= 5)))
    traces.append(Trace(tr("Observed"), observed, np.sort(values), "points", 5))
    ticks = [(float(place(1 - 1 / years)), number(years)) for years in _PERIOD_TICKS]
    return Plot(title, Axis(tr("Return period (years)"), ticks=ticks), Axis(label), traces)


def outline(times: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A long record as the lowest and the highest value of each stretch, which draw the same line much faster."""
    if len(times) <= 2 * _MOST_POINTS:
        return times, values
    starts = np.linspace(0, len(times), _MOST_POINTS, endpoint=False).astype(int)
    extremes = np.column_stack([np.fmin.reduceat(values, starts), np.fmax.reduceat(values, starts)])
    return np.repeat(times[starts], 2), extremes.ravel()
