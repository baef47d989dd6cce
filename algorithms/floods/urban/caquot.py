"""Caquot's peak flow of a sewered basin, as the 1977 French instruction gives it."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from ...basin.site import site_from
from ...basin.soils import check_percentage
from ...core.fields import Value
from ...core.flags import Flag, merged
from ...core.results import Estimate, Step
from ...core.text import Text, mark
from ...core.values import positive, to_number
from ...rain.curves import Montana, RainCurve
from ...setting.inputs import Inputs
from ...setting.storms import curve_of
from ..flags import NO_PERIOD
from . import flags
from .fields import NEEDS

_MOST_HA, LEAST_IMPERVIOUS, _SLOPES = 200, 0.2, (0.002, 0.05)
_LEAST_ELONGATION = 0.8
_TIME = "0.5 × ({M} / 2)^0.84 × {I}^(−0.41) × {A}^0.507 × {Q}^(−0.287)"
_PERIOD_CODES = ("no_period", "period_extended")
_CODES = (
    *("caquot_range", "caquot_compact", "caquot_bounded", *_PERIOD_CODES),
    *("curve_assumed", "curve_range", "montana_high", "region_assumed", "storm_p10_unused"),
    *("curve_default", "rain_from_grid", "rain_grid_coarse"),
)


class UrbanBasin(NamedTuple):
    """In the formula's units: the slope is in m/m, and `impervious` is a fraction."""

    area_ha: float
    length_m: float
    slope: float
    impervious: float

    @property
    def elongation(self) -> float:
        return self.length_m / (100 * math.sqrt(self.area_ha))


class Peak(NamedTuple):
    """The flood of one return period."""

    flow_m3s: float
    minutes: float
    steps: tuple[Step, ...]
    flags: tuple[Flag, ...]


@dataclass(frozen=True)
class UrbanRain:
    """The rain of a run. `guide_exponent` corrects for elongation with 0.7 b, as Brochard and Monfort do."""

    curve: RainCurve
    chosen_years: float | None = None
    guide_exponent: bool = False
    flags: tuple[Flag, ...] = ()

    @property
    def periods(self) -> dict[str, float]:
        """The return periods to compute, keyed on the start of their fields' names."""
        chosen = self.chosen_years
        return {"q10": 10, **({"qt": chosen} if chosen and self.curve.covers(chosen) else {})}


def rain_at(
    row: Mapping[str, object], lon_lat: tuple[float, float] | None, inputs: Inputs, guide_exponent: bool
) -> UrbanRain:
    """The user's curve, else that of the region where a row lies, else the one that follows from its daily rain."""
    site = site_from({**row, "area_km2": 1}, NEEDS[:1], lon_lat)
    curve, raised = curve_of(site, inputs, {name: row.get(name) for name in ("p10_mm", "pan_mm")})
    chosen = inputs.return_period
    if chosen and not curve.covers(chosen):
        raised.append(NO_PERIOD(years=chosen))
    return UrbanRain(curve, chosen, guide_exponent, tuple(raised))


def stale_flags(row: Mapping[str, object], in_use: set[str]) -> set[str]:
    """The flags to drop before the method runs on a row again. Those `in_use` by another method stay."""
    return set(_CODES).difference(in_use, () if row.get("t_years") is None else _PERIOD_CODES)


def urban_basin_from(row: Mapping[str, object]) -> UrbanBasin:
    """Check the four values of a row."""
    site = site_from(row, NEEDS[:3])
    share = check_percentage(positive(to_number(row.get("imperv_pct"), "imperv_pct"), "imperv_pct"), "imperv_pct")
    length, slope = positive(site.stream_km, "stream_km"), positive(site.slope_m_m, "slope_m_m")
    return UrbanBasin(100 * site.area_km2, 1000 * length, slope, share / 100)


def caquot(basin: UrbanBasin, rain: UrbanRain) -> Estimate:
    """The ten-year peak, and that of the chosen period."""
    peaks = {name: peak(basin, rain, years) for name, years in rain.periods.items()}
    attributes: dict[str, Value] = {f"{name}_caq": each.flow_m3s for name, each in peaks.items()}
    attributes.update(elong_caq=basin.elongation, tc_caq_min=peaks["q10"].minutes)
    steps = tuple(step for each in peaks.values() for step in each.steps)
    return Estimate(attributes, steps, merged([*(flag for each in peaks.values() for flag in each.flags), *rain.flags]))


def peak(basin: UrbanBasin, rain: UrbanRain, t_years: float) -> Peak:
    """The closed formula, with i = a t^b in mm/min and b < 0."""
    area, length, slope, impervious = basin
    elongation = max(basin.elongation, _LEAST_ELONGATION)
    a, b = _pair(basin, elongation, rain.curve, t_years)
    k, u, v, w = 0.5**b * a / 6.6, 1 + 0.287 * b, -0.41 * b, 0.95 + 0.507 * b
    raw = (k * slope**v * impervious * area**w) ** (1 / u)
    power, written = (0.7 * b, "0.7 × {b}") if rain.guide_exponent else (0.84 * b / u, "0.84 × {b} / {u}")
    factor = (elongation / 2) ** power
    minutes = _minutes(basin, elongation, factor * raw)
    known = {"a": a, "b": b, "k": k, "u": u, "v": v, "w": w, "A": area, "L": length, "I": slope, "C": impervious}
    known.update(M=elongation, m=factor, Qb=raw, Q=factor * raw)
    lines: tuple[tuple[str | Text, str, float, str, str], ...] = (
        (Text(mark("Montana's a at this duration, for {years} years"), years=t_years), "a", a, "mm/min", ""),
        (mark("Montana's b, taken as negative"), "b", b, "", ""),
        (mark("Rain factor"), "k", k, "", "0.5^{b} × {a} / 6.6"),
        (mark("Common divisor of the exponents"), "u", u, "", "1 + 0.287 × {b}"),
        (mark("Exponent of the slope"), "v", v, "", "−0.41 × {b}"),
        (mark("Exponent of the area"), "w", w, "", "0.95 + 0.507 × {b}"),
        (mark("Peak for an elongation of 2"), "Qb", raw, "m³/s", "({k} × {I}^{v} × {C} × {A}^{w})^(1 / {u})"),
        (mark("Elongation M"), "M", elongation, "", "max(0.8; {L} / (100 × √({A})))"),
        (mark("Correction for elongation"), "m", factor, "", f"({{M}} / 2)^({written})"),
        (Text(mark("Flood of {years} years"), years=t_years), f"Q{t_years:g}", factor * raw, "m³/s", "{m} × {Qb}"),
        (mark("Caquot's characteristic time"), "tc", minutes, "min", _TIME),
    )
    raised = rain.curve.flags(minutes, t_years)
    if area > _MOST_HA or impervious < LEAST_IMPERVIOUS or not _SLOPES[0] <= round(slope, 9) <= _SLOPES[1]:
        raised.append(flags.CAQUOT_RANGE(area_km2=area / 100, imperv_pct=100 * impervious, slope_pct=100 * slope))
    if basin.elongation < _LEAST_ELONGATION:
        raised.append(flags.CAQUOT_COMPACT(m=basin.elongation))
    return Peak(factor * raw, minutes, tuple(Step(*line, **known) for line in lines), tuple(raised))


def _minutes(basin: UrbanBasin, elongation: float, flow_m3s: float) -> float:
    """The duration whose mean intensity i gives Q = i C A^0.95 / 6.6, which is the closed formula unfolded."""
    return 0.5 * (elongation / 2) ** 0.84 * basin.slope**-0.41 * basin.area_ha**0.507 * flow_m3s**-0.287


def _pair(basin: UrbanBasin, elongation: float, curve: RainCurve, t_years: float) -> tuple[float, float]:
    """Ours: any other curve gives the Montana pair that touches it at the basin's own duration."""
    if isinstance(curve, Montana):
        return curve.a, -curve.b
    minutes = 30.0
    for _ in range(20):  # each round divides the error by three or more
        intensity = curve.depth(minutes, t_years).value / minutes
        minutes = _minutes(basin, elongation, intensity * basin.impervious * basin.area_ha**0.95 / 6.6)
    depth, later = (curve.depth(minutes * factor, t_years).value for factor in (1, 1.0001))
    b = min(max(math.log(later / depth) / math.log(1.0001) - 1, -1), 0)
    return depth / minutes ** (1 + b), b
