"""From what the user gave to the method that it calls for."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Optional

from ..basin.site import Site
from ..core.errors import ExutoireError
from ..core.flags import Flag
from ..core.text import tr
from ..core.values import positive, to_numbers
from ..rain.curves import RainCurve
from ..rain.design.desbordes import DesignStorm, Timing, desbordes_from_curve, desbordes_from_depths
from ..rain.design.losses import Horton, NetRain, by_coefficient, by_horton
from ..rain.storm import Hyetograph
from ..regions.region import Region
from .inputs import Inputs
from .setting import Setting, settle

Given = Optional[float]


def numbers(given: Iterable[float] | float | str | None, name: str) -> tuple[float, ...]:
    """A few positive numbers, such as durations or return periods."""
    return tuple(positive(each, name) for each in to_numbers(given, name, most=50))


def curve_of(setting: Setting) -> tuple[RainCurve, list[Flag]]:
    """The user's curve, or else the region's with the flags that say so."""
    if setting.curve is None:
        raise ExutoireError(tr("This region has no rain curve. Give a Montana pair or an IDF table."))
    return setting.curve, [*setting.curve_flags, *setting.region_flags] if setting.curve_flags else []


def design_storm(
    timing: Timing,
    depths_mm: tuple[Given, Given],
    periods: tuple[Given, Given],
    curve: RainCurve | None,
    region: Region | None,
    pan_mm: Given,
) -> DesignStorm:
    """`depths_mm` are the total and the intense period's; `periods` are the intense period's and the total's."""
    if depths_mm != (None, None):
        if curve is not None or any(periods):
            raise ExutoireError(tr("Give either the two depths, or a rain curve and its return period, not both."))
        return desbordes_from_depths(timing, *depths_mm)
    raised: list[Flag] = []
    if curve is None:
        curve, raised = curve_of(settle(Site(1), Inputs(region=region, pan_mm=pan_mm)))
    years = 10 if periods[0] is None else periods[0]
    return desbordes_from_curve(timing, curve, years, years if periods[1] is None else periods[1], raised)


def net_rain(storm: Hyetograph, kr_pct: Given, horton: tuple[Given, Given, Given], interception_pct: float) -> NetRain:
    """`horton` is f0, fc and k."""
    f0, fc, k = horton
    if kr_pct is not None and horton == (None, None, None):
        return by_coefficient(storm, kr_pct)
    if kr_pct is not None or f0 is None or fc is None or k is None:
        raise ExutoireError(tr("Give either a runoff coefficient (KR_PCT), or all three of Horton's f0, fc and k."))
    return by_horton(storm, Horton(f0, fc, k, interception_pct))
