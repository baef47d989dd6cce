"""Where the savanna methods hold, and how far they may err."""

from __future__ import annotations

import math

from ...core.blend import ramp
from ...core.flags import Flag
from ...core.interval import Interval
from ...core.results import Step
from ...core.text import Text, mark
from ...setting.method import STORM_CODES
from ...setting.setting import Setting
from . import flags
from .case import Case
from .lines import along

ERROR = 2.0
"""The factor that holds 58 to 85 % of the CIEH's own basins. None is known for ORSTOM, which borrows it (ours)."""
_COAST_KM, _COAST_P10_MM = 20, 150
SHARED_CODES = frozenset(
    {
        *("savanna_place", "savanna_coast", "savanna_rain", "p10_from_pan", "infil_assumed", "ig_corrected"),
        *("correction_skipped", "kr_chart", "kr_slope", "kr_borrowed", "kr_extended", "kr_capped", *STORM_CODES),
    }
)


def place_share(setting: Setting) -> float:
    """1 from the Atlantic to 24° E and from 5° to 24° N, fading over 2° (ours); 1 too if the place is unknown."""
    if setting.site.lon_lat is None:
        return 1.0
    lon, lat = longitude(setting.site.lon_lat), setting.site.lon_lat[1]
    return along(lon, -20, -18) * along(lon, 26, 24) * along(lat, 3, 5) * along(lat, 26, 24)


def longitude(lon_lat: tuple[float, float]) -> float:
    """From −180 to 180."""
    return (lon_lat[0] + 180) % 360 - 180


def inland_share(setting: Setting) -> float:
    """0 within 10 km of the ocean, and 1 beyond 20."""
    return 1.0 if setting.climate is None else ramp(setting.climate.sea_km, _COAST_KM / 2, _COAST_KM)


def misplaced(setting: Setting) -> Flag | None:
    """Why a study leaves both methods out. Elsewhere in the world, a class asks for them."""
    return None if setting.inputs.savanna.classes or place_share(setting) else flags.PLACE()


def place_flags(setting: Setting, case: Case) -> list[Flag]:
    """What is wrong with the basin's place."""
    raised = [] if place_share(setting) == 1 else [flags.PLACE()]
    return [*raised, flags.COAST()] if inland_share(setting) < 1 or case.p10_mm >= _COAST_P10_MM else raised


def interval(q10: float, by_class: tuple[float, float] | None) -> Interval:
    """With no class, `by_class` holds the floods of P and I, whose spread adds to the error in quadrature (ours)."""
    if by_class is None:
        return Interval(1 / ERROR, ERROR, Text(mark("the CIEH's own basins, 58 to 85 % of them within a factor of 2")))
    low, high = (math.exp(math.hypot(math.log(ERROR), math.log(flood / q10))) for flood in by_class)
    return Interval(1 / low, high, Text(mark("the CIEH's own basins, widened to cover classes P to I")))


def bound_steps(q10: float, spread: Interval) -> list[Step]:
    """The lower bound, then the upper."""
    return [
        Step(label, symbol, factor * q10, "m³/s", f"{factor:.4g} × {{Q10}}", Q10=q10)
        for label, symbol, factor in (
            (mark("Lower bound"), "Qlo", spread.low),
            (mark("Upper bound"), "Qhi", spread.high),
        )
    ]
