"""What the rational method, Rodier's and IBIZA share in the retained flood: each is in proportion to Kr."""

from __future__ import annotations

import math

from ..core.blend import ramp
from ..core.interval import NINE_IN_TEN, Interval
from ..core.results import Step
from ..core.text import mark
from ..setting.setting import Setting

LEAST_KM2 = 1  # where the rational method starts to hand over
_OUTSIDE_FOREST = (0.6, 2.5)  # ours, and not measured: bare and crusted soils run off more


def sure(setting: Setting) -> float:
    """Rodier's categories hold in the forest, once the soil is surveyed."""
    return 0.0 if setting.soil_is_assumed else setting.forest


def central(setting: Setting, q10: float, base_m3s: float = 0) -> Step | None:
    """With an unknown soil, the flood of the likely Kr in place of category 1's."""
    if not setting.soil_is_assumed or setting.kr.value is None:
        return None
    known = {"Q": q10, "Qb": base_m3s, "Km": setting.likely_soil.kr_pct, "Kr": setting.kr.value}
    formula = "({Q} − {Qb}) × {Km} / {Kr} + {Qb}" if base_m3s else "{Q} × {Km} / {Kr}"
    value = (q10 - base_m3s) * known["Km"] / known["Kr"] + base_m3s
    return Step(mark("Flood with Km, the geometric mean of the likely Kr"), "Q", value, "m³/s", formula, **known)


def error(setting: Setting, measured: Interval, forest: float | None = None) -> Interval:
    """The error in the forest for a known soil, with that of an unknown soil, and that of another cover."""
    if setting.soil_is_assumed and not setting.inputs.follow_guide:
        factor = math.exp(NINE_IN_TEN * setting.likely_soil.sigma)
        measured = measured.widened(1 / factor, factor)
    outside = 1 - (setting.forest if forest is None else forest)
    return measured.widened(*(each**outside for each in _OUTSIDE_FOREST)) if outside else measured


def share_by_size(setting: Setting, handover_km2: tuple[float, float]) -> float:
    """For Rodier and IBIZA. The rational method claims the smallest basins first, where it has what it needs."""
    site = setting.site
    small = 1.0 if site.stream_km and site.slope_m_m and setting.curve else ramp(site.area_km2, LEAST_KM2, 3)
    return small * (1 - ramp(site.area_km2, *handover_km2))
