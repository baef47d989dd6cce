"""A basin as both methods read it: its rain, its corrected slope, its classes and its corrections."""

from __future__ import annotations

import math
from typing import NamedTuple

from ...core.flags import Flag
from ...core.results import Step
from ...core.text import Text, mark
from ...setting.checklist import CHECKLIST
from ...setting.infiltration import Mix
from ...setting.savanna import Savanna
from ...setting.setting import Setting
from ...terrain.flags import FLAT_BASIN
from . import flags
from .lines import along

MIDDLE_CLASS: Mix = (("RI", 1.0),)
LIKELY_CLASSES: tuple[Mix, Mix] = (("P", 1.0),), (("I", 1.0),)
_LENGTHS_KM = (5, 25, 50)  # at each, Ig gains one more share against the side slope


class Case(NamedTuple):
    """`steps` lead to the slope and the rain, and `flags` go with them."""

    area_km2: float
    ig_m_km: float
    kc: float | None
    p10_mm: float
    pan_mm: float
    mix: Mix
    kr_pct: float | None  # the user's
    choices: Savanna
    steps: tuple[Step, ...] = ()
    flags: tuple[Flag, ...] = ()

    @property
    def class_is_assumed(self) -> bool:
        return not self.choices.classes and self.kr_pct is None

    def factor(self, quantity: str) -> float:
        """What the check-list makes of ``alpha``, ``times``, ``kr``, ``peak`` or ``cieh``."""
        keys = self.choices.checklist
        return math.prod(getattr(CHECKLIST[key], quantity) for key in keys) if keys else 1.0


def case_of(setting: Setting) -> Case | Flag:
    """The case, or why there is none."""
    site, choices = setting.site, setting.inputs.savanna
    ig, p10, pan = setting.ig.value, setting.p10.value, setting.pan.value
    if ig is None:
        return FLAT_BASIN()
    if pan is None:
        return flags.NO_ANNUAL_RAIN()
    steps, raised = _corrected_slope(setting, ig)
    ig = steps[-1].value if steps else ig
    raised += [*setting.pan.flags, *setting.ig.flags, *setting.inputs.flags]
    if p10 is None:
        p10 = 8.9 * pan**0.365
        steps.append(Step(mark("Ten-year daily rain, by our rule"), "P10", p10, "mm", "8.9 × {Pan}^0.365", Pan=pan))
        raised.append(flags.P10_FROM_PAN(p10_mm=p10))
    else:
        raised += setting.p10.flags
    kr = given_kr(setting)
    if not choices.classes and kr is None:
        raised.append(flags.CLASS_ASSUMED())
    mix = choices.classes or MIDDLE_CLASS
    return Case(site.area_km2, ig, site.kc, p10, pan, mix, kr, choices, tuple(steps), tuple(raised))


def given_kr(setting: Setting) -> float | None:
    """The user's Kr. The mean of a soil map, which may hold forest categories, gives way to an infiltration class."""
    inputs = setting.inputs
    from_map = "kr_pct" in inputs.origins and "kr_pct" not in inputs.own
    return None if from_map and inputs.savanna.classes else inputs.kr_pct


def _corrected_slope(setting: Setting, ig: float) -> tuple[list[Step], list[Flag]]:
    """Ends with the slope to use, if the user asks for the correction. Its thresholds are smoothed (ours)."""
    site, choices = setting.site, setting.inputs.savanna
    if choices.side_m_km is not None:
        side = Step(mark("Side slope, as given"), "IT", choices.side_m_km, "m/km")
    elif "side_slopes" not in choices.checklist:
        return [], []
    elif site.hill_m_m is None:
        return [], [flags.NOT_CORRECTED(name="hill_m_m")]
    else:
        side = Step(mark("Side slope, from the DEM's mean hillslope gradient"), "IT", 1000 * site.hill_m_m, "m/km")
    if not (share := along(abs(side.value / ig - 1), 0.2, 0.3)):
        return [side, Step(mark("Slope index, kept since IT is within 20 % of it"), "Igcor", ig, "m/km")], []
    if site.kc is None:
        return [], [flags.NOT_CORRECTED(name="kc")]
    half = site.kc / 1.12
    length = math.sqrt(site.area_km2) * (half + math.sqrt(half**2 - 1) if half > 1 else 1)
    weight = 2 + sum(along(length, 0.9 * limit, 1.1 * limit) for limit in _LENGTHS_KM)
    value = ig + share * (side.value - ig) / weight
    formula = "(({n} − 1) × {Ig} + {IT}) / {n}" if share == 1 else f"{{Ig}} + {share:.3g} × ({{IT}} − {{Ig}}) / {{n}}"
    steps = [
        side,
        Step(Text(mark("Weight, for an equivalent rectangle {length} km long"), length=length), "n", weight),
        Step(mark("Corrected slope index"), "Igcor", value, "m/km", formula, n=weight, Ig=ig, IT=side.value),
    ]
    return steps, [flags.IG_CORRECTED(ig_m_km=value, side=side.value)]
