"""All the flows of one site."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

from ..basin.site import Site
from ..basin.soils import CATEGORIES
from ..core.fields import Value
from ..core.flags import Flag, merged
from ..core.hydrograph import Hydrograph
from ..core.results import Estimate, withheld
from ..core.text import Text, mark
from ..setting.inputs import Inputs
from ..setting.maps import least_cover_pct
from ..setting.setting import Setting, settle
from .methods import METHODS
from .retained import FROM_KR, Retained, method_for, retain

_LEFT_OUT = mark("{method}: not used, since this basin is outside its range.")


@dataclass(frozen=True)
class Flows:
    """Every method's result, keyed as in `METHODS`, and the retained flood."""

    setting: Setting
    estimates: Mapping[str, Estimate]
    retained: Estimate

    @property
    def method(self) -> str | None:
        """The key of the retained method."""
        return self.retained.method if isinstance(self.retained, Retained) else None

    @property
    def attributes(self) -> dict[str, Value]:
        setting = self.setting
        used = {"p10_used": setting.p10, "pan_used": setting.pan, "kr_used": setting.kr, "ig_used": setting.ig}
        known: dict[str, Value] = {"region": setting.region.name, **{name: each.value for name, each in used.items()}}
        known["map_pct"] = least_cover_pct(setting.inputs.flags)
        for estimate in (*self.estimates.values(), self.retained):
            known.update(estimate.attributes)
        return known

    @property
    def flags(self) -> tuple[Flag, ...]:
        """Why a method gives no flood is only a remark, unless it was the one to retain."""
        wanted = self.method or method_for(self.setting)
        raised = [*self.estimates[wanted].flags, *self.retained.flags, *self.setting.inputs.flags]
        for name, estimate in self.estimates.items():
            answers = name == "transfer" or estimate.number(METHODS[name].flood) is not None
            raised += estimate.flags if answers else [flag.as_remark() for flag in estimate.flags]
        return merged(raised)

    @property
    def hydrograph(self) -> Hydrograph | None:
        """The retained method's, if it has one."""
        return getattr(self.estimates[self.method], "hydrograph", None) if self.method else None

    def by_category(self) -> dict[int, float | None]:
        """The retained method's Q10 for each soil category; empty if soils do not enter it."""
        if self.method not in FROM_KR:
            return {}
        method = METHODS[self.method]
        choices = {number: replace(self.setting.inputs, soil_category=number, kr_pct=None) for number in CATEGORIES}
        return {
            number: method.run(settle(self.setting.site, each)).number(method.flood) for number, each in choices.items()
        }


def estimate_flows(site: Site, inputs: Inputs) -> Flows:
    """Run every method that applies to the site."""
    setting = settle(site, inputs)
    estimates = {}
    for name, method in METHODS.items():
        reason = method.barred(setting)
        if reason is not None and reason.warning:
            reason = reason.as_remark(Text(_LEFT_OUT, method=Text(method.title)))
        estimates[name] = method.run(setting) if reason is None else withheld(reason)
    return Flows(setting, estimates, retain(setting, estimates))
