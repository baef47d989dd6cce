"""The note of any result drawn from gauged records."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ...core.fields import FLOW
from ...core.text import tr
from ...records.extension import Extension
from ...records.flood_shape import TypicalFlood
from ...records.frequency import Frequency
from ...records.hubeau import Download
from ...records.outcome import Outcome
from ...records.rain_maxima import RainMaxima
from ...records.rating import Rating
from ...records.statistics import FlowStatistics
from ...regions.fitting import RegionFit
from ..pages.blocks import Axis, Document, Headline, Plot, Section, Trace
from .common import document, outline, with_unit
from .curves import extension_note, rating_note
from .floods import region_note, shape_note
from .frequency import frequency_note
from .rain import rain_note
from .statistics import statistics_note


def _download_note(result: Download) -> Document:
    flows = result.series.regular() if result.series.step == "day" else result.series
    record = Trace("", *outline(flows.times, flows.values), "thin")
    plot = Plot(tr("The record"), Axis(""), Axis(with_unit(tr("Flow"), FLOW), from_zero=True), [record])
    headline = Headline(tr("Days downloaded: {count}", count=result.attributes["n_days"]))
    return document("Hub'Eau", result, headline, [Section(tr("The record"), [plot])])


_NOTES: dict[type, Callable[[Any], Document]] = {
    Download: _download_note,
    Extension: extension_note,
    FlowStatistics: statistics_note,
    Frequency: frequency_note,
    RainMaxima: rain_note,
    Rating: rating_note,
    RegionFit: region_note,
    TypicalFlood: shape_note,
}


def record_note(result: Outcome) -> Document:
    """The note that suits the result."""
    return _NOTES[type(result)](result)
