"""One site's retained flood at several return periods, under each soil that it might have."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ..basin.soils import CATEGORIES
from ..core.errors import ExutoireError
from ..core.progress import SILENT, Progress
from ..core.text import tr
from ..core.values import to_numbers, within
from ..setting.infiltration import CLASSES
from .flows import Flows, estimate_flows

PERIODS_YEARS = (10.0, 20.0, 50.0, 100.0)
MOST_PERIODS = 6
Floods = list["float | None"]
"""In m³/s, one for each period."""


class Variants(NamedTuple):
    """Soils that would not change the flood are left out, and so are ORSTOM's classes outside its domain."""

    periods: Sequence[float]
    studied: Floods
    low: Floods
    high: Floods
    by_category: Mapping[int, Floods]
    by_class: Mapping[str, Floods]


def read_periods(text: str | None) -> list[float]:
    """Years as people list them: ``10 25 100``."""
    name = tr("The return period (years)")
    periods = sorted({within(years, 1, 10_000, name) for years in to_numbers(text or "", name)})
    if len(periods) > MOST_PERIODS:
        raise ExutoireError(tr("At most {count} return periods fit side by side. Remove some.", count=MOST_PERIODS))
    return periods or list(PERIODS_YEARS)


def variants_of(flows: Flows, periods: Sequence[float] = PERIODS_YEARS, progress: Progress = SILENT) -> Variants:
    """Each value is the one that a study with that soil and that period would retain."""

    def values(**changes: Any) -> dict[str, Any]:
        progress.check()
        return estimate_flows(flows.setting.site, replace(flows.setting.inputs, **changes)).attributes

    def floods(**changes: Any) -> Floods:
        usual = values(**changes)
        return [
            usual.get(f"q{years:g}") if years in PERIODS_YEARS else values(**changes, return_period=years).get("qt")
            for years in periods
        ]

    own = [values(return_period=years) for years in periods]
    studied, low, high = ([each.get(name) for each in own] for name in ("qt", "qt_lo", "qt_hi"))
    by_category = {number: floods(soil_category=number, kr_pct=None) for number in CATEGORIES}
    savanna = flows.setting.inputs.savanna
    classes = () if flows.attributes.get("q10_orst") is None else CLASSES
    by_class = {key: floods(savanna=replace(savanna, classes=((key, 1.0),))) for key in classes}
    return Variants(periods, studied, low, high, _if_they_differ(by_category), _if_they_differ(by_class))


def _if_they_differ(choices: dict[Any, Floods]) -> dict[Any, Floods]:
    return choices if len({tuple(each) for each in choices.values()}) > 1 else {}
