"""Rodier's (1976) ten-year flood of small forest basins. See docs/methods/rodier.md for our rules."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cache, cached_property
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from ..core.blend import between, ramp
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
from . import flags, reference, soil_based

RANGE_KM2 = (2, 200)
COMPACT_KC = 1.299  # just under 1.3, so that 1 % more Kc takes less than 4 % off the flood
STORM_MIN = 300
_HANDOVER_KM2 = (150, 450)
_RANGE_IG = (3, 110)
_NO_LITTER_KM2, _NO_LITTER_IG = 20, 70
_BEND_KM2 = 40
_LOG_IG = [math.log(ig) for ig in (7, 10, 25, 70)]
_RISE = (1.5, 1, 1, 0.4), (2, 0, 0, 0)  # at each Ig, the factor of √S and the constant
_BASE = (3, 2, 2, 1), (6, 3, 3, 1)
_LONG_BASE = (1.5, 1.5, 1.5, 1.8)
DEFAULT_STORM = Hyetograph(20, np.array([0, 0.5, 1.2, 2, 3, 3, 5, 3, 6, 6.5, 8.5, 16.2, 1.4, 0, 0.1]))
"""The runoff of Rodier's sixth example. It serves with no litter: the other times already hold the storm's length."""


class ForestBasin(NamedTuple):
    """What the method needs to know of a basin."""

    area_km2: float
    ig_m_km: float
    kc: float
    no_litter: bool = False
    overbank: bool = False


@dataclass(frozen=True)
class Runoff:
    """The flood of one block of rain, and the `storm` whose blocks are summed, if any. It is drawn on demand."""

    rise_h: float
    base_h: float
    factor: float
    volume_m3: float
    storm: Hyetograph | None

    @property
    def unit_peak_m3s(self) -> float:
        return self.factor * self.volume_m3 / (3600 * self.base_h)

    @property
    def peak_m3s(self) -> float:
        return self.unit_peak_m3s if self.storm is None else self.hydrograph.peak_m3s

    @cached_property
    def shape(self) -> FloodShape:
        return shape_holding(self.rise_h, self.base_h, self.factor)

    @cached_property
    def hydrograph(self) -> Hydrograph:
        if self.storm is None:
            return self.shape.hydrograph(self.unit_peak_m3s)
        starts, shares = self.storm.starts_min / 60, self.storm.depths_mm / self.storm.total_mm
        corners = np.r_[starts, starts + self.rise_h, starts + self.base_h]
        times = np.unique(np.r_[np.linspace(0, corners[-1], 300), corners].round(9))
        flows = np.zeros(times.size)
        for start, share in zip(starts[shares > 0], shares[shares > 0]):
            during = slice(*times.searchsorted([start, start + self.base_h]))
            flows[during] += share * self.shape.at(times[during] - start)
        return Hydrograph(times, self.unit_peak_m3s * flows)


@dataclass(frozen=True)
class Rodier(Estimate):
    """`runoff` and `compact_peak_m3s`, which has no correction for long basins, are without the base flow."""

    runoff: Runoff
    compact_peak_m3s: float
    base_m3s: float
    triangle: bool

    # Scripts read these on the result of ``exutoire.rodier``.
    unit_peak_m3s = property(attrgetter("runoff.unit_peak_m3s"))
    shape = property(attrgetter("runoff.shape"))
    storm = property(attrgetter("runoff.storm"))
    summed_peak_h = property(attrgetter("runoff.hydrograph.peak_time_h"))

    @cached_property
    def hydrograph(self) -> Hydrograph:
        runoff = self.runoff
        corners = np.array([0, runoff.rise_h, runoff.base_h]), np.array([0, runoff.peak_m3s, 0])
        drawn = Hydrograph(*corners) if self.triangle else runoff.hydrograph
        return Hydrograph(drawn.times_h, drawn.flows_m3s + self.base_m3s)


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
    area, ig, kc, no_litter, overbank = basin
    volume = 10 * reduction.value * p10_mm * kr_pct * area
    formula = "{k} × {P10} × {Kr} / 100 × {S} × 1000"
    known = {"k": reduction.value, "P10": p10_mm, "Kr": kr_pct, "S": area}
    steps = [reduction, Step(mark("Runoff volume"), "V", volume, "m³", formula, **known), *_times(basin)]
    rise, base = steps[-2].value, steps[-1].value
    if overbank:
        steps.append(Step(mark("Base time, doubled by overbank flow"), "Tb", 2 * base, "h", "2 × {Tb}", Tb=base))
        base *= 2

    def flood(rise: float, base: float, kc: float) -> Runoff:
        blocks = storm.subdivided(30 * rise) if storm else DEFAULT_STORM if no_litter else None
        return Runoff(rise, base, _peak_factor(area, ig, kc), volume, blocks)

    runoff = compact = flood(rise, base, 1)
    if kc > COMPACT_KC and not no_litter:
        steps += _lengthened(rise, base, ig, kc)
        runoff = flood(steps[-2].value, steps[-1].value, kc)
    unit_peak, peak = runoff.unit_peak_m3s, runoff.peak_m3s
    known = {"K": runoff.factor, "V": volume, "Tb": runoff.base_h}
    steps += [
        Step(mark("Peak factor, for this area, slope and shape"), "K", runoff.factor),
        Step(mark("Runoff peak"), "Qr", unit_peak, "m³/s", "{K} × {V} / (3600 × {Tb})", **known),
    ]
    if runoff.storm is not None:
        label = Text(mark("Peak of the sum of {count} shifted hydrographs"), count=runoff.storm.depths_mm.size)
        steps.append(Step(label, "Qs", peak, "m³/s", "{Σ} × {Qr}", Σ=peak / unit_peak, Qr=unit_peak))
    formula = "{Qr} + {Qb}" if runoff.storm is None else "{Qs} + {Qb}"
    label = Text(mark("Ten-year flood, with the base flow"))
    steps.append(Step(label, "Q10", peak + qbase_m3s, "m³/s", formula, Qr=peak, Qs=peak, Qb=qbase_m3s))

    raised = []
    in_range = RANGE_KM2[0] <= area <= RANGE_KM2[1] and _RANGE_IG[0] <= ig <= _RANGE_IG[1]
    if not in_range or (no_litter and (area > _NO_LITTER_KM2 or ig < _NO_LITTER_IG)):
        raised.append(flags.RODIER_RANGE(area_km2=area, ig_m_km=ig))
    if runoff is not compact and kc > 1.3:
        raised.append(flags.ELONGATED(kc=kc, uncorrected=compact.peak_m3s + qbase_m3s))
    attributes = {"q10_rod": peak + qbase_m3s, "tm_h": runoff.rise_h, "tb_h": runoff.base_h, "vr_m3": volume}
    return Rodier(attributes, tuple(steps), tuple(raised), runoff, compact.peak_m3s, qbase_m3s, triangle)


def _peak_factor(area_km2: float, ig_m_km: float, kc: float) -> float:
    """Rodier's classes of size and relief, joined (ours), and his rise for very long basins in mountains."""
    plain = 1.9 + 0.3 * ramp(area_km2, 4, 6) + 0.1 * ramp(area_km2, 8, 12)
    return plain + ramp(ig_m_km, 25, 40) * (0.1 + 0.15 * ramp(kc, 1.5, 1.7))


def _by_slope(values: tuple[float, ...], ig: float) -> float:
    return between(math.log(ig), _LOG_IG, values)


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


def _lengthened(rise: float, base: float, ig: float, kc: float) -> list[Step]:
    """Ends with the rise and base times of a long basin."""
    length, full = ramp(kc, COMPACT_KC, 1.5), _by_slope(_LONG_BASE, ig)
    share = f"min(1; ln({{Kc}} / {COMPACT_KC}) / ln(1.5 / {COMPACT_KC}))"
    known = {"Kc": kc, "Tm": rise, "Tb": base, "w": length}
    return [
        Step(mark("Share of the correction for long basins"), "w", length, "", share, **known),
        Step(mark("Rise time, lengthened"), "Tm", rise * 2**length, "h", "{Tm} × 2^{w}", **known),
        Step(mark("Base time, lengthened"), "Tb", base * full**length, "h", f"{{Tb}} × {full:.4g}^{{w}}", **known),
    ]


def likely_base_m3s(setting: Setting, peak_m3s: float) -> float:
    """The base flow of table I's basins under this annual rain. Rodier drops it from 1.5 to 2 m³/s/km² of peak.

    It fades slowly enough that a larger peak never gives a smaller sum.
    """
    area = setting.site.area_km2
    usual = reference.base_flow(setting.pan.value)
    return area * usual * between(peak_m3s / area, (min(1.5, 2 - usual), 2), (1, 0))


@cache
def on_reference(basin: reference.ReferenceBasin) -> tuple[float, float] | None:
    """The peak from a basin's own measured parameters, and ours from its category. Both take the same storm."""
    if basin.tm_h is None or basin.tb_h is None:
        return None
    storm = DEFAULT_STORM if basin.no_litter else None
    measured = Runoff(basin.tm_h, basin.tb_h, basin.peak_factor, basin.volume_m3, storm)
    forest = ForestBasin(basin.area_km2, basin.ig_m_km, basin.kc, basin.no_litter)
    return measured.peak_m3s, rodier(forest, basin.p10_mm, basin.reduction, basin.category_pct).runoff.peak_m3s


def interval() -> Interval:
    """For a known category."""
    return reference.interval(on_reference)


def _run(setting: Setting) -> Estimate:
    site, inputs, p10, ig, kr = setting.site, setting.inputs, setting.p10.value, setting.ig.value, setting.kr.value
    if ig is None or site.kc is None or kr is None:
        return withheld(FLAT_BASIN())
    if p10 is None:
        return withheld(*setting.p10.flags)
    basin = ForestBasin(site.area_km2, ig, site.kc, inputs.no_litter, inputs.overbank)
    result = rodier(basin, p10, setting.reduction, kr, inputs.qbase_m3s, inputs.storm, inputs.triangle)
    if inputs.add_base_flow and not inputs.qbase_m3s:
        peak = result.runoff.peak_m3s * (setting.likely_soil.kr_pct / kr if setting.soil_is_assumed else 1)
        result = rodier(
            basin, p10, setting.reduction, kr, likely_base_m3s(setting, peak), inputs.storm, inputs.triangle
        )
    storm = inputs.storm
    given = [setting_flags.STORM_GIVEN(total_mm=storm.total_mm, p10_mm=p10), *storm.flags] if storm else []
    return resting_on(result, forest_flags(setting), setting.p10.flags, given)


def _barred(setting: Setting) -> Flag | None:
    area = setting.site.area_km2
    return (
        None
        if soil_based.LEAST_KM2 < area < _HANDOVER_KM2[1]
        else flags.RODIER_RANGE(area_km2=area, ig_m_km=setting.ig.value)
    )


def _central(setting: Setting, estimate: Estimate) -> Step | None:
    return soil_based.central(setting, estimate.number("q10_rod") or 0, getattr(estimate, "base_m3s", 0))


def _error(setting: Setting, estimate: Estimate) -> Interval | None:
    """It bears on the runoff, not on the base flow. The upper bound covers the flood of a compact basin."""
    if not isinstance(estimate, Rodier):
        return None
    spread = soil_based.error(setting, interval())
    high = max(spread.high, estimate.compact_peak_m3s / estimate.runoff.peak_m3s)
    central = _central(setting, estimate)
    runoff = 1 - estimate.base_m3s / (central.value if central else estimate.runoff.peak_m3s + estimate.base_m3s)
    return Interval(1 + runoff * (spread.low - 1), 1 + runoff * (high - 1), spread.source)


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
    rank=50,
    fit=lambda setting: soil_based.share_by_size(setting, _HANDOVER_KM2),
    sure=soil_based.sure,
    central=_central,
    storm_min=lambda estimate: STORM_MIN,
    guide=lambda setting: 2 * (setting.site.area_km2 <= RANGE_KM2[1]),
)
