"""The retained ten-year flood and its interval. See docs/methods/retained.md."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from ..basin.soils import CATEGORIES, LOWEST_LIKELY_CATEGORY, SAFE_CATEGORY
from ..core.fields import FLOW, Value
from ..core.flags import Flag
from ..core.interval import NINE_IN_TEN, Interval
from ..core.results import Estimate, Step, withheld
from ..core.text import Text, mark
from ..setting import flags as setting_flags
from ..setting.setting import Setting
from . import flags
from .methods import METHODS
from .rarer import Source, rarer_floods
from .weights import AREA_POWER, Part, Pull, part_of, pulls, weigh

FROM_KR = tuple(key for key, method in METHODS.items() if "kr" in method.inputs)
_REFERENCE_KM2 = (2, 200)
_DISAGREES = 2.5


@dataclass(frozen=True)
class Retained(Estimate):
    """The retained flood, and the rarer ones. The weights of `parts` add up to 1, before the gauges pull."""

    parts: Sequence[Part]
    pulls: Sequence[Pull]
    interval: Interval | None
    growth: Sequence[Source]

    @property
    def method(self) -> str:
        """The heaviest."""
        return self.parts[0].key

    @property
    def gauged(self) -> float:
        """The weight of all the gauges."""
        return sum(each.weight for each in self.pulls)


def method_for(setting: Setting) -> str | None:
    """The method that the guide gives to a basin of this size, if any."""
    claim, key = max((method.guide(setting), key) for key, method in METHODS.items())
    return key if claim else None


def _guides_choice(setting: Setting, estimates: Mapping[str, Estimate]) -> tuple[str | None, float | None]:
    key = method_for(setting)
    if key == "rodier" and estimates[key].number(METHODS[key].flood) is None:
        key = "ibiza"
    return key, estimates[key].number(METHODS[key].flood) if key else None


def retain(setting: Setting, estimates: Mapping[str, Estimate]) -> Estimate:
    """A `Retained`, or the reason why there is none."""
    key, by_guide = _guides_choice(setting, estimates)
    gauges: list[Pull] = []
    if setting.inputs.follow_guide:
        parts = [part] if key and (part := part_of(key, setting, estimates[key])) else []
    else:
        parts, gauges = weigh(setting, estimates), pulls(setting)
    if not parts:
        return withheld(flags.NO_FLOOD())
    steps = [part.step for part in parts if part.step]
    steps += _mean(parts, gauges, setting.site.area_km2)
    q10 = steps[-1].value
    gauged = sum(each.weight for each in gauges)
    mix = [f"{part.key} {part.weight:.2f}" for part in parts if part.weight >= 0.005]
    mix += [f"gauge {gauged:.2f}"] if gauged >= 0.005 else []
    attributes: dict[str, Value] = {"q10": q10, "q10_method": parts[0].key, "q10_mix": "; ".join(mix)}
    raised = _flags(setting, parts, gauges)
    spread = _interval(setting, estimates, parts, gauges)
    if spread is None:
        raised.append(flags.NO_INTERVAL())
    else:
        steps += bounds(q10, spread)
        attributes.update(q10_lo=steps[-2].value, q10_hi=steps[-1].value)
    rarer = rarer_floods(setting, estimates, parts, gauges, q10, spread)
    attributes.update(rarer.attributes, q10_guide=by_guide)
    return Retained(attributes, (*steps, *rarer.steps), (*raised, *rarer.flags), parts, gauges, spread, rarer.sources)


def _geometric(label: str, symbol: str, terms: Sequence[tuple[str, float, float]]) -> Step:
    """Each term is a symbol, a flood and its weight."""
    if len(terms) == 1:
        return Step(label, symbol, terms[0][1], FLOW)
    known = {name: flood for name, flood, _ in terms}
    known.update({f"w{place}": weight for place, (_, _, weight) in enumerate(terms, 1)})
    formula = " × ".join(f"{{{name}}}^{{w{place}}}" for place, (name, _, _) in enumerate(terms, 1))
    return Step(label, symbol, math.prod(flood**weight for _, flood, weight in terms), FLOW, formula, **known)


def _mean(parts: Sequence[Part], gauges: Sequence[Pull], area_km2: float) -> list[Step]:
    """Ends with Q10."""
    terms = [(METHODS[part.key].flood.replace("q10_", "Q"), part.flood_m3s, part.weight) for part in parts]
    label = mark("Weighted geometric mean of the methods") if len(parts) > 1 else mark("Ten-year flood")
    steps = [_geometric(label, "Qw" if gauges else "Q10", terms)]
    if not gauges:
        return steps
    terms = [("Qw", steps[0].value, 1 - sum(each.weight for each in gauges))]
    for place, (station, weight, flood) in enumerate(gauges, 1):
        carried = Text(mark("Flood of {name}, carried to this area"), name=station.name)
        known = {"Qg": station.q10 or 0, "S": area_km2, "Sg": station.area_km2}
        steps.append(Step(carried, f"Qg{place}", flood, FLOW, f"{{Qg}} × ({{S}} / {{Sg}})^{AREA_POWER}", **known))
        terms.append((f"Qg{place}", flood, weight))
    return [*steps, _geometric(mark("Ten-year flood, pulled to the gauges"), "Q10", terms)]


def _interval(
    setting: Setting, estimates: Mapping[str, Estimate], parts: Sequence[Part], gauges: Sequence[Pull]
) -> Interval | None:
    """The methods share inputs, so their errors are averaged and do not cancel. Their disagreement comes on top."""
    spread, total = None, 0.0
    for part in parts:
        if part.error is not None:
            total += part.weight
            spread = part.error if spread is None else spread.towards(part.error, part.weight / total)
    if spread is None:
        return None
    if len(parts) > 1:
        middle = sum(part.weight * math.log(part.flood_m3s) for part in parts)
        variance = sum(part.weight * (math.log(part.flood_m3s) - middle) ** 2 for part in parts)
        factor = math.exp(NINE_IN_TEN * math.sqrt(variance))
        spread = spread.widened(1 / factor, factor)
        for part in parts:
            if floods := METHODS[part.key].covers(estimates[part.key]):
                low, high = (each / math.exp(middle) for each in floods)
                spread = spread.towards(
                    replace(spread, low=min(spread.low, low), high=max(spread.high, high)), part.claim
                )
    if setting.inputs.follow_guide and setting.soil_is_assumed and parts[0].key in FROM_KR:
        spread = down_to_permeable(spread)
    total = 1 - sum(each.weight for each in gauges)
    for each in gauges:
        total += each.weight
        spread = spread.towards(each.error, each.weight / total)
    return spread


def down_to_permeable(spread: Interval) -> Interval:
    """The interval of a flood that takes an unknown soil as category 1: it reaches down to that of category 5."""
    ratio = CATEGORIES[LOWEST_LIKELY_CATEGORY].kr_pct / CATEGORIES[SAFE_CATEGORY].kr_pct
    return Interval(spread.low * ratio, spread.high, spread.source)


def bounds(q10: float, spread: Interval) -> list[Step]:
    """The lower bound, then the upper."""
    return [
        Step(mark("Lower bound"), "Qlo", spread.low * q10, FLOW, "{r} × {Q10}", r=spread.low, Q10=q10),
        Step(mark("Upper bound"), "Qhi", spread.high * q10, FLOW, "{r} × {Q10}", r=spread.high, Q10=q10),
    ]


def _flags(setting: Setting, parts: Sequence[Part], gauges: Sequence[Pull]) -> list[Flag]:
    raised, area, heaviest = [], setting.site.area_km2, parts[0].key
    gauged = sum(each.weight for each in gauges)
    if heaviest == "ibiza" and setting.p10.value is None and method_for(setting) == "rodier":
        raised.append(flags.METHOD_FALLBACK())
    if heaviest in FROM_KR and gauged < 0.5 and not _REFERENCE_KM2[0] <= area <= _REFERENCE_KM2[1]:
        raised.append(setting_flags.INTERVAL_BORROWED())
    if gauges:
        raised.append(flags.GAUGE_PULL(names=", ".join(each.station.name for each in gauges), share_pct=100 * gauged))
        ratio = gauges[0].flood_m3s / math.prod(part.flood_m3s**part.weight for part in parts)
        if not 1 / _DISAGREES <= ratio <= _DISAGREES:
            raised.append(flags.GAUGE_DISAGREES(names=gauges[0].station.name, ratio=ratio))
    return raised
