"""The note of a frequency analysis."""

from __future__ import annotations

import numpy as np

from ...core.text import show, tr
from ...records import fields
from ...records.frequency import Frequency
from ...records.laws import LAWS, METHODS
from ...records.laws.bootstrap import DRAWS, hazen
from ..pages.blocks import Block, Document, Headline, Section, Steps, Table, table_of
from .common import document, interval_text, probability_plot, with_unit

_MOST_LISTED = 200


def frequency_note(result: Frequency) -> Document:
    """The laws side by side, then the retained one step by step."""
    law, unit = str(result.attributes["law"]), result.sample.unit
    low, high = result.laws[law].bounds(0.9, result.confidence_pct)[:, 0]
    headline = Headline(
        tr("Ten-year value: {value} {unit}", value=result.attributes["value_10"], unit=unit),
        tr("Law: {law}, fitted by {method}.", law=tr(LAWS[law]), method=tr(METHODS[result.method]))
        + f" {interval_text(low, high, unit, result.confidence_pct)}",
    )
    how = tr(
        "A value is ξ + α y, where y is the law's reduced variable at the probability 1 − 1/T; for Fréchet, and for "
        "Galton with a given bound, it is x0 + exp(ξ + α y). c1 and c2 are the mean and the spread of y."
    )
    sections = [
        Section(tr("The laws compared"), _compared(result, law)),
        Section(tr("Goodness of fit"), _goodness(result, law)),
        Section(tr("The retained law"), [how, Steps(result.steps)]),
        Section(tr("The sample"), [_sample(result)]),
    ]
    return document(tr("Frequency analysis"), result, headline, sections, ("billon",))


def _compared(result: Frequency, retained: str) -> list[Block]:
    periods = sorted({float(row["t_years"] or 0) for row in result.quantiles})
    names = sorted(result.laws, key=lambda name: name != retained)
    label = with_unit(tr("Value"), result.sample.unit)
    laws = [result.laws[name] for name in names]
    own = [[row[each.name] for each in fields.QUANTILE] for row in result.quantiles if row["law"] == retained]
    caption = tr(
        "The retained law. Bounds hold {share} % of its fits to {draws} samples drawn from it; they leave out the "
        "doubt on the law itself, and on the measurements.",
        share=result.confidence_pct,
        draws=DRAWS,
    )
    return [
        probability_plot(
            tr("The laws on Gumbel paper"), label, result.sample.values, laws, result.confidence_pct, max(periods)
        ),
        Table(
            [tr("Return period (years)"), *(tr(LAWS[name]) for name in names)],
            [[years, *(result.value(name, years) for name in names)] for years in periods],
            label,
        ),
        Table([tr("Return period (years)"), label, tr("Lower bound"), tr("Upper bound")], own, caption),
    ]


def _goodness(result: Frequency, retained: str) -> list[Block]:
    rows = [{**row, "law": tr(LAWS[str(row["law"])])} for row in result.fits if row["law"] in result.laws]
    fitted = table_of(fields.FITS[:7], rows)
    event = tr("The event of {value} {unit}", value=show(result.event, 6), unit=result.sample.unit).strip()
    return [
        tr(
            "p is the share of a law's own samples that it fits as badly; under 0.1 the law is doubtful. Unless you "
            "name a law, our rule retains Gumbel's, or, if that is doubtful, the law with the highest p."
        ),
        Table(fitted.headers, fitted.rows, highlight=list(result.laws).index(retained), digits=4),
        table_of((fields.LAW, *fields.FITS[7:10]), rows, event),
    ]


def _sample(result: Frequency) -> Table:
    sample = result.sample
    ranked = zip(np.argsort(-sample.values, kind="stable")[:_MOST_LISTED], hazen(len(sample)))
    rows = [(rank, sample.labels[at], sample.values[at], 1 / share) for rank, (at, share) in enumerate(ranked, 1)]
    headers = tr("Rank"), tr("Year"), with_unit(tr("Value"), sample.unit), tr("Return period (years)")
    caption = tr("The {count} largest values, at Hazen's positions: T = n / (rank − 0.5).", count=len(rows))
    return Table(headers, rows, caption, digits=4)
