"""All the flows of one site."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from ..basin.site import Site
from ..basin.soils import CATEGORIES, SAFE_CATEGORY
from ..core.fields import Value
from ..core.flags import Flag, merged
from ..core.hydrograph import Hydrograph
from ..core.results import Estimate, withheld
from ..core.text import Text, mark, show
from ..setting.flags import KR_STEEP, SOIL_ASSUMED
from ..setting.inputs import Inputs
from ..setting.maps import least_cover_pct
from ..setting.setting import Setting, settle
from .advice import advice_flags
from .mean_flows import MeanFlows, mean_flows
from .methods import METHODS
from .retained import FROM_KR, Retained, method_for, retain

_LEFT_OUT = mark("{method}: not used, since this basin is outside its range.")
_SOIL_UNKNOWN = mark(
    "The soil is unknown. On impermeable ground (category 1), Q10 would be {q10} m³/s: have it surveyed."
)
_ALONE = 0.8
_WEIGHS = 0.1  # the warnings of a lighter method are only remarks


@dataclass(frozen=True)
class Flows:
    """Every method's result, keyed as in `METHODS`, and the retained flows."""

    setting: Setting
    estimates: Mapping[str, Estimate]
    retained: Estimate
    mean: MeanFlows
    modelled: Estimate | None = None  # mean and low flows by the user's regional model

    @property
    def method(self) -> str | None:
        """The key of the heaviest method."""
        return self.retained.method if isinstance(self.retained, Retained) else None

    @property
    def weights(self) -> dict[str, float]:
        """Of the methods in the retained flood, the heaviest first, before gauges pull it."""
        return {part.key: part.weight for part in self.retained.parts} if isinstance(self.retained, Retained) else {}

    @property
    def attributes(self) -> dict[str, Value]:
        setting = self.setting
        used = {"p10_used": setting.p10, "pan_used": setting.pan, "kr_used": setting.kr, "ig_used": setting.ig}
        known: dict[str, Value] = {"region": setting.region.name, **{name: each.value for name, each in used.items()}}
        known["map_pct"] = least_cover_pct(setting.inputs.flags)
        if setting.soil_is_assumed and not setting.inputs.follow_guide and not self.weights.keys().isdisjoint(FROM_KR):
            known["kr_likely"] = setting.likely_soil.kr_pct
        # Two methods may give the same field: the heavier comes last.
        ordered = (*self.estimates.values(), *(self.estimates[key] for key in reversed(self.weights)))
        for estimate in (*ordered, self.modelled or withheld(), self.retained, self.mean):
            known.update(estimate.attributes)
        return known

    @cached_property
    def concerns(self) -> tuple[Flag, ...]:
        """The flags that bear on the retained flows."""
        retained, raised = self.retained, []
        if isinstance(retained, Retained):
            for part in retained.parts:
                if part.weight * (1 - retained.gauged) >= _WEIGHS:
                    # Methods are stretched by design where they hand over: a range matters for one that stands alone.
                    stretched = f"{part.key}_range" if part.weight < _ALONE else ""
                    raised += [flag for flag in self.estimates[part.key].flags if flag.code != stretched]
            if self.setting.soil_is_assumed and not self.setting.inputs.follow_guide:
                told = Text(_SOIL_UNKNOWN, q10=_Impermeable(self.setting.site, self.setting.inputs))
                raised = [replace(flag, reworded=told) if flag.kind is SOIL_ASSUMED else flag for flag in raised]
                raised = [flag for flag in raised if flag.kind is not KR_STEEP]
            raised += advice_flags(self.setting, self.estimates, retained)
        else:
            raised += [*self.estimates[method_for(self.setting) or "ibiza"].flags, *self.estimates["tropical"].flags]
        raised += [*retained.flags, *self.setting.inputs.flags, *self.mean.flags]
        for key in filter(None, (self.mean.module_from, self.mean.low_from)):
            raised += [flag for flag in self.estimates[key].flags if flag.warning] if key in self.estimates else []
        return merged([*raised, *(self.modelled.flags if self.modelled else ())])

    @cached_property
    def flags(self) -> tuple[Flag, ...]:
        """`concerns`, then as remarks the flags of the other methods, which explain their values and their NULLs."""
        found = {flag.code: flag for flag in self.concerns}
        for estimate in self.estimates.values():
            found.update((flag.code, flag.as_remark()) for flag in estimate.flags if flag.code not in found)
        return tuple(found.values())

    @property
    def hydrograph(self) -> Hydrograph | None:
        """That of the heaviest method that draws one, scaled to the retained Q10."""
        drawn = (getattr(self.estimates[key], "hydrograph", None) for key in self.weights)
        if (shape := next(filter(None, drawn), None)) is None:
            return None
        return Hydrograph(shape.times_h, shape.flows_m3s * (self.retained.number("q10") or 0) / shape.peak_m3s)

    def by_category(self) -> dict[int, float | None]:
        """The retained Q10 for each soil category; empty if soils do not enter it."""
        if self.weights.keys().isdisjoint(FROM_KR):
            return {}
        return {number: _with_soil(self.setting.site, self.setting.inputs, number) for number in CATEGORIES}


def _with_soil(site: Site, inputs: Inputs, category: int) -> float | None:
    return estimate_flows(site, replace(inputs, soil_category=category, kr_pct=None)).retained.number("q10")


@dataclass(frozen=True)
class _Impermeable:
    """The flood of category 1, computed only if its sentence is shown."""

    site: Site
    inputs: Inputs

    def __str__(self) -> str:
        return show(_with_soil(self.site, self.inputs, SAFE_CATEGORY))


def estimate_flows(site: Site, inputs: Inputs, modelled: Estimate | None = None) -> Flows:
    """Run every method that applies to the site."""
    setting = settle(site, inputs)
    estimates = {}
    for name, method in METHODS.items():
        reason = method.barred(setting)
        if reason is not None and reason.warning:
            reason = reason.as_remark(Text(_LEFT_OUT, method=Text(method.title)))
        estimates[name] = method.run(setting) if reason is None else withheld(reason)
    return Flows(setting, estimates, retain(setting, estimates), mean_flows(setting, estimates, modelled), modelled)
