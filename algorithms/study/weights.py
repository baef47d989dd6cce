"""The weight of each method and of each gauge in the retained flood. Ours; see docs/methods/retained.md."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

from ..core.blend import ramp
from ..core.interval import Interval
from ..core.results import Estimate, Step
from ..core.text import Text, mark
from ..rain.flags import CURVE_DEFAULT
from ..rain.grids import P10_ERROR
from ..records.stations import Station
from ..setting.flags import RAIN_FROM_GRID
from ..setting.method import Method
from ..setting.setting import Setting
from .methods import METHODS

EVERYWHERE = "tropical"
AREA_POWER = 0.8
_CURVE_ERROR = (0.7, 1.35)  # single stations around the default rain curve
_PULL_RATIO, _POOR_PULL = 4, 0.5
_GAUGE_ERRORS = (
    Interval(0.85, 1.18, Text(mark("the gauge's own record"))),
    Interval(0.6, 1.67, Text(mark("the gauge's own record"))),
)
_RANKED = sorted((each for each in METHODS.values() if each.flood and each.key != EVERYWHERE), key=lambda m: m.rank)


class Part(NamedTuple):
    """A method in the retained flood. `step` says how `flood_m3s` follows from the method's field, if they differ."""

    key: str
    weight: float
    flood_m3s: float
    error: Interval | None
    step: Step | None
    claim: float = 1.0  # its weight before it shared any with the tropical model


class Pull(NamedTuple):
    """A gauge of the same river. `flood_m3s` is its Q10, carried to the basin's area."""

    station: Station
    weight: float
    flood_m3s: float

    @property
    def error(self) -> Interval:
        return _GAUGE_ERRORS[self.station.poor]


def part_of(key: str, setting: Setting, estimate: Estimate) -> Part | None:
    """A method with all the weight, if it gives a flood. Its error holds that of the rain, where that was assumed."""
    method = METHODS[key]
    if not (flood := estimate.number(method.flood)):
        return None
    step = None if setting.inputs.follow_guide else method.central(setting, estimate)
    error, raised = method.error(setting, estimate), [flag.kind for flag in estimate.flags]
    if error is not None and key != EVERYWHERE:  # the tropical model was scored on the grids' rain
        if setting.p10.from_grid and RAIN_FROM_GRID in raised:
            error = error.widened(*P10_ERROR)
        if "p10" not in method.inputs and CURVE_DEFAULT in raised:
            error = error.widened(*_CURVE_ERROR)
    return Part(key, 1.0, flood if step is None else step.value, error, step)


def weigh(setting: Setting, estimates: Mapping[str, Estimate], ranked: Sequence[Method] = _RANKED) -> list[Part]:
    """The methods that weigh, the heaviest first. Each claims its share of what those before it have left."""
    everywhere, left, shared, parts = part_of(EVERYWHERE, setting, estimates[EVERYWHERE]), 1.0, 0.0, []
    for place, method in enumerate(ranked, 1):
        if not (estimates[method.key].steps and left and (claim := left * method.fit(setting))):
            continue
        if (part := part_of(method.key, setting, estimates[method.key])) is None:
            continue
        if method.lingers is not None:
            claim *= method.lingers(setting, partial(_gap, part, setting, estimates, ranked[place:]))
        if not claim:
            continue
        kept = 1.0
        if everywhere and everywhere.error and part.error and (sure := method.sure(setting)) < 1:
            own, other = part.error.sigma**-2, everywhere.error.sigma**-2
            kept = 1 - (1 - sure) * METHODS[EVERYWHERE].fit(setting) * other / (own + other)
        parts.append(part._replace(weight=claim * kept, claim=claim))
        left, shared = left - claim, shared + claim * (1 - kept)
    if everywhere and left + shared > 1e-12:
        parts.append(everywhere._replace(weight=left + shared))
    total = sum(part.weight for part in parts)
    return sorted((part._replace(weight=part.weight / total) for part in parts), key=lambda part: -part.weight)


def _gap(part: Part, setting: Setting, estimates: Mapping[str, Estimate], later: Sequence[Method]) -> float:
    others = weigh(setting, estimates, later)
    return abs(sum(each.weight * math.log(each.flood_m3s / part.flood_m3s) for each in others))


def pulls(setting: Setting) -> list[Pull]:
    """The gauges of the river, the heaviest first. Alone, one weighs 1 at its area, and 0 at a ratio of four.

    Several share the weight by their odds, w / (1 − w), which interpolates between two that are close.
    """
    site, odds = setting.site, []
    for station in setting.stations.members if setting.stations else ():
        ratio = site.area_km2 / station.area_km2
        if station.q10 and 1 / _PULL_RATIO < ratio < _PULL_RATIO and site.on_same_river(station):
            alone = ramp(max(ratio, 1 / ratio), _PULL_RATIO, 1) * (_POOR_PULL if station.poor else 1)
            odds.append(Pull(station, alone / max(1 - alone, 1e-12), station.q10 * ratio**AREA_POWER))
    total = 1 + math.fsum(each.weight for each in odds)
    return sorted((each._replace(weight=each.weight / total) for each in odds), key=lambda each: -each.weight)
