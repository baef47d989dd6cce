"""The note of a rain gauge's annual maxima."""

from __future__ import annotations

import numpy as np

from ...core.text import number, tr
from ...records.laws import METHODS
from ...records.rain_maxima import RainMaxima
from ..pages.blocks import Axis, Block, Document, Headline, Plot, Section, Steps, Table, Trace
from .common import document, interval_text, probability_plot, with_unit, year_start_text

_MOST_COLUMNS = 11


def rain_note(result: RainMaxima) -> Document:
    """The maxima by duration, and the law of the daily ones."""
    known, maxima = result.attributes, result.maxima
    interval = interval_text(known["p10_lo"], known["p10_hi"], "mm", result.confidence_pct)
    headline = Headline(
        tr("P10 {p10} mm, mean annual rain {pan} mm", p10=known["p10_mm"], pan=known["pan_mm"]),
        interval and tr("{label}: {value}", label="P10", value=interval),
    )
    rules = tr(
        "Each maximum is the largest sum over a sliding duration. A year counts if it lacks at most {share} % of its "
        "steps or, by our rule, if its maxima beat the median.",
        share=result.max_missing_pct,
    )
    blocks: list[Block] = [f"{year_start_text(maxima.start_month)} {rules}"]
    if result.corrected:
        blocks.append(tr("A sum of n fixed steps is divided by 1 − 1/(8 n). Calendar days are not corrected."))
    depth, depths = with_unit(tr("Rain"), "mm"), maxima.values[:, :-1]
    if len(result.durations_min) > 1:
        traces = [
            Trace(
                tr("Range of the years"), result.durations_min, depths.min(axis=0), "band", 0, upper=depths.max(axis=0)
            ),
            Trace(tr("Median"), result.durations_min, np.median(depths, axis=0), colour=0),
        ]
        axes = Axis(with_unit(tr("Duration"), "min"), log=True), Axis(depth, from_zero=True)
        blocks.append(Plot(tr("Annual maxima by duration"), *axes, traces))
    for first in range(0, len(result.durations_min), _MOST_COLUMNS):
        part = slice(first, first + _MOST_COLUMNS)
        rows = [[year, *row] for year, row in zip(maxima.labels, depths[:, part].round(1).tolist())]
        headers = [tr("Year"), *map(number, result.durations_min[part])]
        blocks.append(Table(headers, rows, tr("Rain in mm, by duration in minutes."), digits=4))
    daily: list[Block] = []
    if result.daily_law is not None:
        daily = [
            tr(
                "Gumbel's law is fitted by {method} to the wettest calendar day of each year, as a daily gauge would "
                "give it.",
                method=tr(METHODS[result.method]),
            ),
            Steps(result.steps),
            probability_plot(
                tr("Daily rain"), depth, maxima.values[:, -1], [result.daily_law], result.confidence_pct, 100
            ),
        ]
    days = list(zip(maxima.labels, maxima.values[:, -1].round(1), maxima.missing_pct.round(1)))
    daily.append(Table((tr("Year"), depth, tr("Missing (%)")), days, digits=4))
    sections = [Section(tr("Annual maxima by duration"), blocks), Section(tr("Daily rain"), daily)]
    return document(tr("Rain maxima"), result, headline, sections)
