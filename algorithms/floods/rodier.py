"""Rodier's (1976) ten-year flood of small forest basins. See docs/methods/rodier.md for our rules."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..core.fields import FLOW, Field
from ..core.flags import Flag
from ..core.hydrograph import FloodShape, Hydrograph, shape_holding
from ..core.interval import Interval
from ..core.results import Estimate, Step, withheld
from ..core.text import Text, mark
from ..rain.storm import Hyetograph
from ..setting import flags as setting_flags
from ..setting.method import RUNOFF_CODES, STORM_CODES, Method, forest_flags, resting_on
from ..setting.setting import Setting
from ..terrain.flags import FLAT_BASIN
from . import flags

RANGE_KM2 = (2, 200)
_RANGE_IG = (3, 110)
_NO_LITTER_KM2, _NO_LITTER_IG = 20, 70
_BEND_KM2 = 40
_UNIT_STORM_H = 3  # a faster basin does not take the five-hour storm as one block
_LOG_IG = np.log([7, 10, 25, 70])
_RISE = (1.5, 1, 1, 0.4), (2, 0, 0, 0)  # at each Ig, the factor of √S and the constant
_BASE = (3, 2, 2, 1), (6, 3, 3, 1)
_LONG_BASE = (1.5, 1.5, 1.5, 1.8)
DEFAULT_STORM = Hyetograph(20, np.array([0, 0.5, 1.2, 2, 3, 3, 5, 3, 6, 6.5, 8.5, 16.2, 1.4, 0, 0.1]))
"""The runoff of Rodier's sixth example."""


class ForestBasin(NamedTuple):
    """What the method needs to know of a basin."""

    area_km2: float
    ig_m_km: float
    kc: float
    no_litter: bool = False


@dataclass(frozen=True)
class Rodier(Estimate):
    """The peaks are those of the runoff, without the base flow."""

    unit_peak_m3s: float  # had the storm fallen as one block
    compact_peak_m3s: float  # runoff, without the correction for long basins
    shape: FloodShape
    storm: Hyetograph | None  # the blocks that were summed, if any
    summed_peak_h: float
    hydrograph: Hydrograph


def rodier(
    basin: ForestBasin,
    p10_mm: float,
    reduction: Step,
    kr_pct: float,
    qbase_m3s: float = 0,
    storm: Hyetograph | None = None,
    triangle: bool = False,
) -> Rodier:
    """The flood and its hydrograph. `storm` spreads the rain in time; `triangle` draws the guide's hydrograph."""
    area, ig, kc, no_litter = basin
    volume = 10 * reduction.value * p10_mm * kr_pct * area
    formula = "{k} × {P10} × {Kr} / 100 × {S} × 1000"
    known = {"k": reduction.value, "P10": p10_mm, "Kr": kr_pct, "S": area}
    steps = [reduction, Step(mark("Runoff volume"), "V", volume, "m³", formula, **known)]
    steps += _times(basin)
    rise, base = steps[-2].value, steps[-1].value
    factor = (1.9 if area < 5 else 2.2 if area <= 10 else 2.3) + (0.1 if ig > 25 else 0)
    length = 0.0 if no_litter else min(max((kc - 1.4) / 0.1, 0), 1)
    compact = _runoff(rise, base, factor, volume, storm)[2].peak_m3s if length else None
    if length:
        steps += _lengthened(rise, base, ig, kc, length)
        rise, base = steps[-2].value, steps[-1].value

    shape, blocks, runoff = _runoff(rise, base, factor, volume, storm)
    unit_peak, peak = factor * volume / (3600 * base), runoff.peak_m3s
    steps += [
        Step(mark("Peak factor, for this area and slope"), "K", factor),
        Step(mark("Runoff peak"), "Qr", unit_peak, "m³/s", "{K} × {V} / (3600 × {Tb})", K=factor, V=volume, Tb=base),
    ]
    if blocks is not None:
        label = Text(mark("Peak of the sum of {count} shifted hydrographs"), count=blocks.depths_mm.size)
        steps.append(Step(label, "Qs", peak, "m³/s", "{Σ} × {Qr}", Σ=peak / unit_peak, Qr=unit_peak))
    formula = "{Qr} + {Qb}" if blocks is None else "{Qs} + {Qb}"
    label = Text(mark("Ten-year flood, with the base flow"))
    steps.append(Step(label, "Q10", peak + qbase_m3s, "m³/s", formula, Qr=peak, Qs=peak, Qb=qbase_m3s))

    raised = []
    in_range = RANGE_KM2[0] <= area <= RANGE_KM2[1] and _RANGE_IG[0] <= ig <= _RANGE_IG[1]
    if not in_range or (no_litter and (area > _NO_LITTER_KM2 or ig < _NO_LITTER_IG)):
        raised.append(flags.RODIER_RANGE(area_km2=area, ig_m_km=ig))
    if compact is not None:
        raised.append(flags.ELONGATED(kc=kc, uncorrected=compact + qbase_m3s))
    peak_h = runoff.peak_time_h
    if triangle:
        runoff = Hydrograph(np.array([0, rise, base]), np.array([0, peak, 0]))
    attributes = {"q10_rod": peak + qbase_m3s, "tm_h": rise, "tb_h": base, "vr_m3": volume}
    hydrograph = Hydrograph(runoff.times_h, runoff.flows_m3s + qbase_m3s)
    peaks = unit_peak, compact or peak
    return Rodier(attributes, tuple(steps), tuple(raised), *peaks, shape, blocks, peak_h, hydrograph)


def _by_slope(values: tuple[float, ...], ig: float) -> float:
    return float(np.interp(math.log(ig), _LOG_IG, values))


def _times(basin: ForestBasin) -> list[Step]:
    """Ends with the rise and base times of a compact basin."""
    area = basin.area_km2
    if area <= _BEND_KM2:
        root = Step(mark("Size term"), "R", math.sqrt(area), "", "√({S})", S=area)
    else:
        value = math.sqrt(_BEND_KM2) * (1 + math.log(area / _BEND_KM2) / 2)
        root = Step(mark("Size term, bent above 40 km²"), "R", value, "", "√(40) × (1 + ln({S} / 40) / 2)", S=area)
    steps = [root]
    for label, symbol, table, bare in (
        (mark("Rise time, from the curve for this Ig"), "Tm", _RISE, 0.1),
        (mark("Base time, from the curve for this Ig"), "Tb", _BASE, 0.5),
    ):
        times, plus = (bare, 0) if basin.no_litter else (_by_slope(row, basin.ig_m_km) for row in table)
        formula = f"{times:.4g} × {{R}}" + (f" + {plus:.4f}".rstrip("0").rstrip(".") if plus else "")
        steps.append(Step(label, symbol, times * root.value + plus, "h", formula, R=root.value))
    return steps


def _lengthened(rise: float, base: float, ig: float, kc: float, length: float) -> list[Step]:
    """Ends with the rise and base times of a long basin."""
    extra = _by_slope(_LONG_BASE, ig) - 1
    longer_base = f"{{Tb}} × (1 + {extra:.4g} × {{w}})"
    return [
        Step(mark("Share of the correction for long basins"), "w", length, "", "min(1; ({Kc} − 1.4) / 0.1)", Kc=kc),
        Step(mark("Rise time, lengthened"), "Tm", rise * (1 + length), "h", "{Tm} × (1 + {w})", Tm=rise, w=length),
        Step(mark("Base time, lengthened"), "Tb", base * (1 + extra * length), "h", longer_base, Tb=base, w=length),
    ]


def _runoff(
    rise: float, base: float, factor: float, volume: float, storm: Hyetograph | None
) -> tuple[FloodShape, Hyetograph | None, Hydrograph]:
    shape = shape_holding(rise, base, factor)
    peak = factor * volume / (3600 * base)
    if storm is None and rise >= _UNIT_STORM_H:
        return shape, None, shape.hydrograph(peak)
    blocks = DEFAULT_STORM if storm is None else storm.subdivided(30 * rise)
    starts, shares = blocks.starts_min / 60, blocks.depths_mm / blocks.total_mm
    corners = np.r_[starts, starts + rise, starts + base]
    times = np.unique(np.r_[np.linspace(0, corners[-1], 300), corners].round(9))
    flows = np.zeros(times.size)
    for start, share in zip(starts[shares > 0], shares[shares > 0]):
        during = slice(*times.searchsorted([start, start + base]))
        flows[during] += share * shape.at(times[during] - start)
    return shape, blocks, Hydrograph(times, peak * flows)


def _run(setting: Setting) -> Estimate:
    site, inputs, p10, ig, kr = setting.site, setting.inputs, setting.p10.value, setting.ig.value, setting.kr.value
    if ig is None or site.kc is None or kr is None:
        return withheld(FLAT_BASIN())
    if p10 is None:
        return withheld(*setting.p10.flags)
    basin = ForestBasin(site.area_km2, ig, site.kc, inputs.no_litter)
    result = rodier(basin, p10, setting.reduction, kr, inputs.qbase_m3s, inputs.storm, inputs.triangle)
    storm = [setting_flags.STORM_GIVEN(total_mm=inputs.storm.total_mm, p10_mm=p10)] if inputs.storm else []
    return resting_on(result, forest_flags(setting), setting.p10.flags, storm)


def _barred(setting: Setting) -> Flag | None:
    area = setting.site.area_km2
    inside = RANGE_KM2[0] <= area <= RANGE_KM2[1]
    return None if inside else flags.RODIER_RANGE(area_km2=area, ig_m_km=setting.ig.value)


def _error(setting: Setting, estimate: Estimate) -> Interval:
    from .reference import interval  # it runs the methods on Rodier's basins

    return interval("rodier")


METHOD = Method(
    key="rodier",
    place=20,
    title=mark("Rodier's method"),
    about=mark(
        "Rodier (1976) drew this method from 27 gauged forest basins, for 2 to 200 km². The interpolation between "
        "his curves, their bend above 40 km², the gradual correction for long basins and the shape of the "
        "hydrograph are our rules."
    ),
    references=("rodier", "vuillaume"),
    range_km2=RANGE_KM2,
    needs=("area_km2", "ig_m_km", "kc"),
    inputs=("p10", "pan", "kr", "ig", "rodier"),
    adds=(
        Field("q10_rod", mark("Q10 by Rodier"), FLOW),
        Field("tm_h", mark("Rise time"), "h"),
        Field("tb_h", mark("Base time"), "h"),
        Field("vr_m3", mark("Runoff volume"), "m³"),
    ),
    flood="q10_rod",
    codes=frozenset({"rodier_range", "elongated", "storm_given", "p10_missing", *RUNOFF_CODES, *STORM_CODES}),
    run=_run,
    barred=_barred,
    error=_error,
    guide=lambda setting: 2 * (setting.site.area_km2 <= RANGE_KM2[1]),
)
