"""Choose the ten-year flood by basin size (Brochard and Monfort, 2008), and give it an interval."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from ..basin.soils import CATEGORIES, LOWEST_LIKELY_CATEGORY, SAFE_CATEGORY
from ..core.fields import Value
from ..core.interval import Interval
from ..core.results import Estimate, Step, withheld
from ..core.text import Text, mark
from ..floods import rodier
from ..setting import flags
from ..setting.setting import Setting
from .methods import METHODS
from .rarer import carried_bounds, rarer_floods

FROM_KR = tuple(key for key, method in METHODS.items() if "kr" in method.inputs)
_REFERENCE_KM2 = (2, 200)


@dataclass(frozen=True)
class Retained(Estimate):
    """The retained flood, and the rarer ones."""

    method: str
    interval: Interval | None


def method_for(setting: Setting) -> str:
    """The method that the guide gives to a basin of this size."""
    return max(METHODS, key=lambda key: METHODS[key].guide(setting))


def retain(setting: Setting, estimates: Mapping[str, Estimate]) -> Estimate:
    """A `Retained`, or the reason why there is none."""
    floods = {name: estimate.number(METHODS[name].flood) for name, estimate in estimates.items()}
    method = method_for(setting)
    raised = []
    if method == "rodier" and floods["rodier"] is None and floods["ibiza"] is not None:
        method = "ibiza"
        raised.append(flags.METHOD_FALLBACK())
    q10, estimate = floods[method], estimates[method]
    if q10 is None:
        return withheld(flags.NO_FLOOD())
    attributes: dict[str, Value] = {"q10": q10, "q10_method": method}
    steps = []
    rarer = rarer_floods(setting, method, estimate, q10)
    carried = Estimate({}, (), ())
    spread = METHODS[method].error(setting, estimate)
    if spread is None:
        raised.append(flags.NO_INTERVAL())
    else:
        base, compact = (
            (setting.inputs.qbase_m3s, estimate.compact_peak_m3s) if isinstance(estimate, rodier.Rodier) else (0, 0)
        )
        steps += bounds(q10, spread, base, method in FROM_KR and setting.soil_is_assumed, compact)
        attributes.update(q10_lo=steps[0].value, q10_hi=steps[1].value)
        carried = carried_bounds(rarer, q10, steps[0].value, steps[1].value)
    if method in FROM_KR and not _REFERENCE_KM2[0] <= setting.site.area_km2 <= _REFERENCE_KM2[1]:
        raised.append(flags.INTERVAL_BORROWED())
    attributes.update({**rarer.attributes, **carried.attributes})
    return Retained(attributes, (*steps, *rarer.steps, *carried.steps), (*raised, *rarer.flags), method, spread)


def bounds(q10: float, spread: Interval, base: float, soil_is_assumed: bool, compact: float) -> list[Step]:
    """The errors of the reference basins bear on the runoff; a `base` flow is added as it was given.

    The upper bound also covers `compact`, the runoff without the correction for long basins.
    """
    formula = "{r} × {Q} + {Qb}" if base else "{r} × {Q}"
    low = high = q10 - base
    low_label, high_label = Text(mark("Lower bound")), Text(mark("Upper bound"))
    if soil_is_assumed:
        low *= CATEGORIES[LOWEST_LIKELY_CATEGORY].kr_pct / CATEGORIES[SAFE_CATEGORY].kr_pct
        low_label = Text(mark("Lower bound, from the flood of category {number}"), number=LOWEST_LIKELY_CATEGORY)
    factor = spread.high
    if compact > factor * high:
        high, factor = compact, 1.0
        high_label = Text(mark("Upper bound, the flood without the correction for long basins"))
    return [
        Step(low_label, "Qlo", spread.low * low + base, "m³/s", formula, r=spread.low, Q=low, Qb=base),
        Step(high_label, "Qhi", factor * high + base, "m³/s", formula, r=factor, Q=high, Qb=base),
    ]
