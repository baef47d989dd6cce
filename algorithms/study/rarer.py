"""From the ten-year flood to other return periods. See docs/methods/retained.md."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..core.blend import between, ramp
from ..core.fields import FLOW, Value
from ..core.flags import Flag
from ..core.interval import Interval
from ..core.results import Estimate, Step
from ..core.text import Text, mark
from ..floods.flags import NO_PERIOD
from ..floods.rodier import STORM_MIN
from ..rain.curves import rarity
from ..rain.derived_curves import GROWTH, FromDailyRain
from ..regions import tropical
from ..regions.envelope import RARER_YEARS
from ..setting import flags as setting_flags
from ..setting.setting import Setting
from . import flags
from .methods import METHODS
from .weights import Part, Pull

_EXTENDED_YEARS = (2, 500)
_SMALL_KM2 = (1000, 100)  # a basin's floods grow at least like its rain once it is this small
_MEASURED_GROWTH = 0.5  # a region's or a gauge's own ratios are taken to err half as much as the tropical formula


class Source(NamedTuple):
    """Floods over the ten-year one, by return period, and their weight in the retained growth."""

    name: str
    weight: float
    ratios: Mapping[float, float]
    flags: Sequence[Flag] = ()

    def weighing(self, factor: float) -> Source:
        return Source(self.name, self.weight * factor, self.ratios, self.flags)

    def covers(self, years: float) -> bool:
        return years in self.ratios or max(min(10, *self.ratios), 1.01) <= years <= max(10, *self.ratios)

    def ratio(self, years: float) -> float:
        """Along Gumbel's variate: beyond the ratios given, a line from ten years, and below them its power."""
        if years in self.ratios:
            return self.ratios[years]
        if len(self.ratios) == 1 and years >= 10 and 100 in self.ratios:  # the usual case, made quick
            return 1 + (self.ratios[100] - 1) * rarity(years)
        known = sorted((period, ratio) for period, ratio in {10: 1.0, **self.ratios}.items() if period > 1)
        (first, least), (last, most), at = known[0], known[-1], rarity(years)
        if years > last:
            return 1 + (most - 1) * at / rarity(last)
        if years < first:
            period, ratio = (last, most) if first == 10 else (first, least)
            return float(ratio ** (at / rarity(period)))
        return between(at, [rarity(period) for period, _ in known], [ratio for _, ratio in known])


@dataclass(frozen=True)
class Growth(Estimate):
    """The rarer floods, and where their ratios come from."""

    sources: Sequence[Source]


def rarer_floods(
    setting: Setting,
    estimates: Mapping[str, Estimate],
    parts: Sequence[Part],
    gauges: Sequence[Pull],
    q10: float,
    spread: Interval | None,
) -> Growth:
    """Q20, Q50, Q100 and the chosen period's flood. The growths are weighted as the floods were."""
    chosen = setting.inputs.return_period
    sources = _sources(setting, estimates, parts, gauges)
    attributes: dict[str, Value] = {"t_years": chosen, "qt": q10 if chosen == 10 else None}
    if not sources:
        return Growth(attributes, (), (setting_flags.NO_GROWTH(), *_no_period(chosen)), ())
    weights: dict[str, float] = {}
    for each in sources:
        weights[each.name] = weights.get(each.name, 0) + each.weight
    attributes["growth"] = "+".join(
        sorted((name for name in weights if weights[name] >= 0.005), key=lambda n: -weights[n])
    )
    raised = [flag if each.weight > 0.25 else flag.as_remark() for each in sources for flag in each.flags]
    wanted: dict[str, float] = {f"q{years}": years for years in RARER_YEARS}
    if chosen and all(each.covers(chosen) for each in sources):
        wanted["qt"] = chosen
    elif chosen and _EXTENDED_YEARS[0] <= chosen <= _EXTENDED_YEARS[1]:
        wanted["qt"] = chosen
        raised += [] if 10 <= chosen <= 100 else [flags.GROWTH_EXTENDED(years=chosen)]
    else:
        raised += _no_period(chosen)
    steps: dict[str, Step] = {}
    measured = sum(weights.get(name, 0) for name in ("ratios", "gauge", "martinique"))
    for name, years in wanted.items():
        growth, symbol = math.prod(each.ratio(years) ** each.weight for each in sources), f"Q{years:g}"
        attributes[name] = flood = growth * q10
        label = Text(mark("Flood of {years} years"), years=years)
        steps[symbol] = Step(label, symbol, flood, FLOW, "{g} × {Q10}", g=growth, Q10=q10)
        if spread is not None and name in ("q100", "qt"):
            own = tropical.model().error("growth")
            power = min(abs(rarity(max(years, 2))), 2) * (1 - (1 - _MEASURED_GROWTH) * measured)
            wider = spread.widened(own.low**power, own.high**power)
            for end, factor, text in (
                ("lo", wider.low, mark("Lower bound for {years} years, with the error of the growth")),
                ("hi", wider.high, mark("Upper bound for {years} years, with the error of the growth")),
            ):
                attributes[f"{name}_{end}"] = bound = factor * flood
                known = {"r": factor, "QT": flood}
                steps[symbol + end] = Step(Text(text, years=years), symbol + end, bound, FLOW, "{r} × {QT}", **known)
    heaviest = parts[0]
    minutes = METHODS[heaviest.key].storm_min(estimates[heaviest.key])
    if minutes and (rain := _from_rain(setting, minutes, _runoff_share(heaviest, estimates))) and 100 in rain.ratios:
        attributes["q100_rain"] = q10 * rain.ratios[100]
    return Growth(attributes, tuple(steps.values()), tuple(raised), sources)


def _no_period(chosen: float | None) -> list[Flag]:
    return [NO_PERIOD(years=chosen)] if chosen not in (None, 10) else []


def _runoff_share(part: Part, estimates: Mapping[str, Estimate]) -> float:
    """A base flow does not grow with the rain."""
    return 1 - getattr(estimates[part.key], "base_m3s", 0) / part.flood_m3s


def _sources(
    setting: Setting, estimates: Mapping[str, Estimate], parts: Sequence[Part], gauges: Sequence[Pull]
) -> list[Source]:
    """Their weights add up to 1."""
    found = [Source("gauge", each.weight, each.station.growth) for each in gauges if each.station.growth]
    left = 1 - sum(each.weight for each in found)
    for part in parts:
        method, estimate = METHODS[part.key], estimates[part.key]
        if own := method.growth(setting, estimate):
            sources = [Source("martinique" if part.key == "island" else part.key, 1, own)]
        else:
            sources = _general(setting, method.storm_min(estimate), _runoff_share(part, estimates))
        found += [each.weighing(part.weight * left) for each in sources]
    total = sum(each.weight for each in found)
    return [each.weighing(1 / total) for each in found if each.weight > 1e-9]


def _general(setting: Setting, minutes: float | None, runoff_share: float) -> list[Source]:
    """The region's ratios on large rivers; on small basins, a local rain curve, else the tropical model."""
    area, inputs, regional = setting.site.area_km2, setting.inputs, setting.region.growth
    if regional is not None and max(regional.ratios, default=0) <= 10:
        regional = None
    share = 0.0 if regional is None else ramp(area, regional.min_km2 / 10, regional.min_km2) if regional.min_km2 else 1
    if regional is not None and inputs.follow_guide:
        share = 1
    small = None
    if share < 1 or inputs.growth_from_rain:
        rain = _from_rain(setting, minutes or STORM_MIN, runoff_share)
        if rain and inputs.growth_from_rain:
            return [rain]
        is_local = rain and minutes and not isinstance(setting.curve, FromDailyRain)
        small = rain if is_local or setting.climate is None else _tropical(setting, rain, runoff_share)
    if regional is None or (small and not share):
        return [small] if small else []
    share = share if small else 1
    raised = [flags.GROWTH_LOW(low=regional.min_km2)] if area < regional.min_km2 and share > 0.5 else []
    return [Source("ratios", share, regional.ratios, raised), *([small.weighing(1 - share)] if small else [])]


def _tropical(setting: Setting, rain: Source | None, runoff_share: float) -> Source:
    area = setting.site.area_km2
    least = 1 + ((rain.ratio(100) if rain else GROWTH) - 1) * ramp(area, *_SMALL_KM2)
    own = tropical.model().hundred_over_ten(area, setting.pan.value or 0)
    return Source("tropical", 1, {100: max(1 + (own - 1) * runoff_share, least)})


def _from_rain(setting: Setting, minutes: float, runoff_share: float) -> Source | None:
    """Runoff grows like the rain of the method's own storm, Kr staying as it is (ours)."""
    curve = setting.curve
    if curve is None:
        return None
    growths = curve.growths(minutes, (*RARER_YEARS, setting.inputs.return_period or 10))
    ratios = {years: 1 + (growth - 1) * runoff_share for years, growth in growths.items()}
    periods = sorted({10, *ratios})
    ordered = [ratios.get(years, 1) for years in periods]
    if periods[-1] == 10 or ordered != sorted(ordered):  # curves extended far can cross
        return None
    raised = [flag.as_remark() for flag in (*curve.flags(minutes, periods[-1]), *setting.curve_flags)]
    raised.append(setting_flags.KR_CONSTANT())
    return Source("rain", 1, ratios, raised)


def rarer_rain(setting: Setting, minutes: float, years: float) -> tuple[Step, Step, list[Flag]] | None:
    """A storm's depths for ten years and for another period, if the curve gives it, and the flags of their flood."""
    curve = setting.curve
    if curve is None or not curve.covers(years):
        return None
    rain10, rain = curve.depth(minutes), curve.depth(minutes, years)
    if (rain.value - rain10.value) * (years - 10) < 0:  # curves extended far beyond their table can cross
        return None
    return rain10, rain, [*curve.flags(minutes, years), *setting.curve_flags, setting_flags.KR_CONSTANT()]
