"""Guiscafré and Moniod's floods of the windward Pitons of Martinique. See docs/methods/martinique.md."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from ..core.blend import between
from ..core.fields import FLOW, Field
from ..core.files import shipped_table
from ..core.flags import Flag
from ..core.hydrograph import FloodShape, Hydrograph
from ..core.interval import Interval, from_ratios
from ..core.results import Estimate, Step
from ..core.text import Text, mark
from ..rain.curves import PowerLaw
from ..setting import flags as setting_flags
from ..setting.method import Method, resting_on
from ..setting.setting import Setting
from . import flags

RANGE_KM2 = (4, 80)
PERIODS_YEARS = (1, 100)
_LAST_KM2 = 10 ** (7.0 / 2.7 - 1 / math.log(10))  # beyond, the formula's flood falls as the basin grows
_CHECK_RAIN = PowerLaw((55, 0.62, 0.25, 0.035), (55, 0.35, 0.25, 0), None, "", "")  # equations 7 and 8


@dataclass(frozen=True)
class Martinique(Estimate):
    """`hydrograph` is the flood of the chosen return period."""

    shape: FloodShape
    hydrograph: Hydrograph


def growth(t_years: float) -> float:
    """A flood over the yearly one: the source's mean row, interpolated in log T."""
    table = shipped_table("martinique")["growth"]
    return between(math.log(t_years), [math.log(float(period)) for period in table], list(table.values()))


def ratios(setting: Setting, estimate: Estimate) -> dict[float, float]:
    """Floods over the ten-year one, for the usual periods and the chosen one."""
    periods = (2, 20, 50, 100, setting.inputs.return_period or 10)
    return {years: growth(years) / growth(10) for years in periods if years <= PERIODS_YEARS[1]}


def ten_year_m3s(area_km2: float) -> float:
    """The flood alone."""
    return growth(10) * _yearly(area_km2).value * area_km2


def _yearly(area_km2: float) -> Step:
    value = 7.0 - 2.7 * math.log10(area_km2)
    return Step(mark("Yearly flood per km²"), "q1", value, "m³/s/km²", "7 − 2.7 × log({S})", S=area_km2)


def martinique(area_km2: float, t_years: float | None = None) -> Estimate:
    """The regional floods, a `Martinique` unless the basin is too large for the formula to mean anything."""
    raised = [] if RANGE_KM2[0] <= area_km2 <= RANGE_KM2[1] else [flags.MARTINIQUE_RANGE(area_km2=area_km2)]
    if area_km2 > _LAST_KM2:
        return Estimate({}, (), tuple(raised))
    if t_years is not None and not PERIODS_YEARS[0] <= t_years <= PERIODS_YEARS[1]:
        raised.append(flags.NO_PERIOD(years=t_years))
        t_years = None
    q1 = _yearly(area_km2)
    floods = {
        period: Step(
            Text(mark("Flood of {years} years"), years=period),
            f"Q{period:g}",
            growth(period) * q1.value * area_km2,
            "m³/s",
            "{g} × {q1} × {S}",
            g=growth(period),
            q1=q1.value,
            S=area_km2,
        )
        for period in (10, 100, t_years or 10)
    }
    table = shipped_table("martinique")["shape"]
    a, b = (float(np.interp(area_km2, table["area_km2"], table[name])) for name in ("a_h", "b"))
    check = implied_runoff(area_km2, t_years or 10)
    shape = FloodShape(check[0].value, a, b)
    steps = (
        q1,
        *floods.values(),
        Step(mark("Recession time, from the table for this area"), "a", a, "h"),
        Step(mark("Shape of the recession, from the same table"), "b", b),
        *check,
    )
    attributes = {
        "q10_mq": floods[10].value,
        "q100_mq": floods[100].value,
        "qt_mq": floods[t_years].value if t_years else None,
        "tm_mq_h": shape.rise_h,
        "a_mq_h": a,
        "b_mq": b,
        "kr_mq_pct": check[-1].value,
    }
    return Martinique(attributes, steps, tuple(raised), shape, shape.hydrograph(floods[t_years or 10].value))


def implied_runoff(area_km2: float, t_years: float) -> list[Step]:
    """The source's check of coherence (equations 5 to 12): from the storm's duration to Kr in per cent."""
    s = area_km2
    hours = (3.05 * s + 45) / (135 * (1 + 4 / s))
    half_base = 0.01 * (3.05 * s + 45)
    rain = _CHECK_RAIN.depth(60 * hours, t_years)
    k = 1 - (0.01 * math.log10(t_years) + 0.045) * math.log10(s)
    q = growth(t_years) * _yearly(s).value
    duration = "(3.05 × {S} + 45) / (135 × (1 + 4 / {S}))"
    kr = 100 * 3.6 * q * half_base / (k * rain.value)
    known = {"q": q, "θ": half_base, "k": k, "h": rain.value}
    return [
        Step(mark("Duration of the storm, taken as the rise time"), "t", hours, "h", duration, S=s),
        Step(mark("Half the base time of the equal triangle"), "θ", half_base, "h", "0.01 × (3.05 × {S} + 45)", S=s),
        rain,
        Step(mark("Areal reduction"), "k", k, "", "1 − (0.01 × log({T}) + 0.045) × log({S})", T=t_years, S=s),
        Step(mark("Implied runoff coefficient"), "Kr", kr, "%", "100 × 3.6 × {q} × {θ} / ({k} × {h})", **known),
    ]


def stations() -> list[tuple[str, float, float]]:
    """The name, area and ten-year flood of the source's stations."""
    rows = shipped_table("martinique")["stations"]
    return [(row["name"], row["area_km2"], row["area_km2"] * row["q10_m3s_km2"]) for row in rows]


@cache
def interval() -> Interval | None:
    """From the stations that the method was built on."""
    ratios = [q10 / ten_year_m3s(area) for _, area, q10 in stations()]
    return from_ratios(ratios, Text(mark("the {count} stations that the method was built on"), count=len(ratios)))


def _run(setting: Setting) -> Estimate:
    result = martinique(setting.site.area_km2, setting.inputs.return_period)
    elsewhere = not setting.region.is_martinique and not setting.region_flags
    return resting_on(result, [setting_flags.NOT_MARTINIQUE() if elsewhere else flags.PITONS_ONLY()])


def _barred(setting: Setting) -> Flag | None:
    area = setting.site.area_km2
    if not setting.region.is_martinique:
        return setting_flags.NOT_MARTINIQUE()
    inside = RANGE_KM2[0] <= area <= RANGE_KM2[1]
    return None if inside else flags.MARTINIQUE_RANGE(area_km2=area)


METHOD = Method(
    key="martinique",
    place=40,
    title=mark("Martinique method"),
    about=mark(
        "Guiscafré and Moniod drew this method from seven rivers of the windward Pitons, for 4 to 80 km². The "
        "formula for q1 and the rise time are ours. The implied Kr is a check: the source finds 29 to 90 %."
    ),
    references=("guiscafre",),
    range_km2=RANGE_KM2,
    needs=("area_km2",),
    inputs=(),
    adds=(
        Field("q10_mq", mark("Q10 by the Martinique method"), FLOW),
        Field("q100_mq", mark("Q100 by the Martinique method"), FLOW),
        Field("qt_mq", mark("Martinique flood of the chosen return period"), FLOW),
        Field("tm_mq_h", mark("Martinique flood, rise time"), "h"),
        Field("a_mq_h", mark("Martinique flood, recession time a"), "h"),
        Field("b_mq", mark("Martinique flood, shape b")),
        Field("kr_mq_pct", mark("Implied runoff coefficient"), "%"),
    ),
    flood="q10_mq",
    codes=frozenset({"martinique_range", "martinique_region", "pitons_only", "no_period"}),
    run=_run,
    barred=_barred,
    error=lambda setting, estimate: interval(),
    rank=10,
    fit=lambda setting: float(_barred(setting) is None),
    growth=ratios,
    guide=lambda setting: 4 * (_barred(setting) is None),
)
