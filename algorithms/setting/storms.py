"""From what the user gave to the method that it calls for."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Optional

from ..basin.site import Site, site_from
from ..core.errors import ExutoireError
from ..core.flags import Flag
from ..core.text import tr
from ..core.values import positive, to_numbers
from ..rain.curves import RainCurve
from ..rain.derived_curves import FromDailyRain
from ..rain.design import flags
from ..rain.design.desbordes import DesignStorm, Timing, desbordes_from_curve, desbordes_from_depths
from ..rain.design.losses import Horton, NetRain, by_coefficient, by_horton
from ..rain.storm import Hyetograph
from ..regions.shipped import shipped
from .flags import RAIN_GRID_COARSE
from .inputs import Inputs, for_row
from .setting import settle

Given = Optional[float]


def numbers(given: Iterable[float] | float | str | None, name: str) -> tuple[float, ...]:
    """A few positive numbers, such as durations or return periods."""
    return tuple(positive(each, name) for each in to_numbers(given, name, most=50))


def curve_of(site: Site, inputs: Inputs, row: Mapping[str, object] | None = None) -> tuple[RainCurve, list[Flag]]:
    """The user's curve, else the region's, else the one that follows from the daily rain; and the flags that say so.

    A daily rain with no region and no position is taken at its word, and not for French Guiana's.
    """
    inputs = for_row(inputs, row or {})
    has_p10 = inputs.p10_mm is not None or bool(inputs.rain_station)
    if has_p10 and inputs.region is None and site.lon_lat is None:
        inputs = replace(inputs, region=shipped("other"))
    setting = settle(site, inputs)
    if setting.curve is None:
        raise ExutoireError(
            tr("No rain is known here. Give the ten-year daily rain, a position, a Montana pair or an IDF table.")
        )
    raised = [*setting.curve_flags, *setting.region_flags] if setting.curve_flags else []
    if not isinstance(setting.curve, FromDailyRain):
        is_scaled = inputs.curve is None and setting.region.p10_mm is not None
        raised += [flags.P10_UNUSED(name=setting.curve.title)] if has_p10 and not is_scaled else []
    elif setting.p10.from_grid and setting.wet_coast:
        raised.append(RAIN_GRID_COARSE())
    return setting.curve, raised


def design_storm(
    timing_for: Callable[[RainCurve | None], Timing],
    depths_mm: tuple[Given, Given],
    periods: tuple[Given, Given],
    inputs: Inputs,
    lon_lat: tuple[float, float] | None,
) -> DesignStorm:
    """`depths_mm` are the total and the intense period's; `periods` are the intense period's and the total's."""
    if depths_mm != (None, None):
        if inputs.curve or inputs.p10_mm or inputs.rain_station or any(periods):
            raise ExutoireError(tr("Give either the two depths, or a rain curve and its return period, not both."))
        return desbordes_from_depths(timing_for(None), *depths_mm)
    curve, raised = curve_of(site_from({"area_km2": 1}, ("area_km2",), lon_lat), inputs)
    years = 10 if periods[0] is None else periods[0]
    return desbordes_from_curve(timing_for(curve), curve, years, years if periods[1] is None else periods[1], raised)


def net_rain(storm: Hyetograph, kr_pct: Given, horton: tuple[Given, Given, Given], interception_pct: float) -> NetRain:
    """`horton` is f0, fc and k."""
    f0, fc, k = horton
    if kr_pct is not None and horton == (None, None, None):
        return by_coefficient(storm, kr_pct)
    if kr_pct is not None or f0 is None or fc is None or k is None:
        raise ExutoireError(tr("Give either a runoff coefficient (KR_PCT), or all three of Horton's f0, fc and k."))
    return by_horton(storm, Horton(f0, fc, k, interception_pct))
