"""ORSTOM's calculation in one zone: its numbers, and apart from them its steps and its flags."""

from __future__ import annotations

from typing import NamedTuple

from ...core.blend import between
from ...core.errors import ExutoireError
from ...core.flags import Flag
from ...core.results import Step
from ...core.text import Text, mark, tr
from ...rain.areal import areal_reduction
from ...setting.checklist import CHECKLIST, USUAL_ALPHA
from ...setting.infiltration import CLASSES
from . import flags, tables
from .case import Case
from .lines import along
from .tables import SAHEL, TROPICS, KrRow, TimeRow

BLEND_MM = (800, 850)
ZONES = {SAHEL: mark("Sahel"), TROPICS: mark("Dry tropics")}
_RAIN_GROWTH = {SAHEL: 1.45, TROPICS: 1.38}
_LONG_CUT = (1.2, 1.3, 1.42, 1.54, 1.92), (0, 0.2, 0.3, 0.4, 0.5)  # Kc and the cut; the first point is ours
_HIGH_GROWTH = 3


class Runoff(NamedTuple):
    """The runoff coefficients, in per cent. With the user's Kr there are no rows."""

    rows: list[KrRow]
    kr70: float
    kr100: float
    kr10: float
    used: float  # after the check-list, and at most 100


class Chain(NamedTuple):
    """Times are in minutes."""

    zone: str
    area_km2: float  # that makes the flood
    reduction: Step
    runoff: Runoff
    volume_m3: float
    base_rows: list[TimeRow]
    rise_rows: list[TimeRow]
    long_storm: float
    base_min: float
    rise_min: float
    alpha: float
    delayed: float
    runoff_peak_m3s: float
    peak_factor: float  # of the check-list
    q10: float
    rain_growth: float
    growth: float

    @property
    def whole_volume_m3(self) -> float:
        return self.volume_m3 + 60 * self.delayed * self.runoff_peak_m3s * self.base_min


def zone_weights(pan_mm: float) -> list[tuple[str, float]]:
    """The Sahel, the dry tropics, or both between 800 and 850 mm (ours)."""
    share = along(pan_mm, *BLEND_MM)
    return [(zone, weight) for zone, weight in ((SAHEL, 1 - share), (TROPICS, share)) if weight]


def runoff_of(case: Case, zone: str, area_km2: float) -> Runoff:
    """Beyond 70 to 100 mm the line goes on, but never falls with the rain, nor under half of Kr70 (ours)."""
    rows, kr70, kr100, kr10 = [], 0.0, 0.0, case.kr_pct
    if kr10 is None:
        rows = tables.kr_rows(zone, case.mix, max(area_km2, 1), case.ig_m_km)
        for row in rows:
            kr70, kr100 = kr70 + row.weight * row.kr70, kr100 + row.weight * row.kr100
        rain = case.p10_mm if kr100 > kr70 else min(max(case.p10_mm, 70), 100)
        kr10 = max(kr70 + (kr100 - kr70) * (rain - 70) / 30, kr70 / 2)
    return Runoff(rows, kr70, kr100, kr10, min(kr10 * case.factor("kr"), 100))


def chain_of(case: Case, zone: str) -> Chain:
    """From the rain to the ten-year flood, and its ratio to the hundred-year one."""
    choices, ig = case.choices, case.ig_m_km
    area = case.area_km2 * (choices.active_pct or 100) / 100
    size = max(area, 1)
    f = sum(share * CLASSES[letters].permeability for letters, share in case.mix)
    reduction, runoff = areal_reduction(area, case.pan_mm), runoff_of(case, zone, area)
    volume = 10 * reduction.value * case.p10_mm * runoff.used * area

    base_rows, times = tables.time_rows(tables.BASE[zone], size, ig, f), case.factor("times")
    if zone == SAHEL:
        rise_rows, longer, sharper = tables.time_rows(tables.SAHEL_RISE, size, ig, f), 1.0, 1.0
    else:
        sealed = sum(share for letters, share in case.mix if CLASSES[letters].permeability < 1)
        rise_rows, (longer, sharper) = [], tables.long_storm(size, ig, sealed)
    base = _minutes(base_rows) * longer * times
    rise = _minutes(rise_rows) * times if rise_rows else tables.TROPICS_RISE_SHARE * base

    alpha = choices.alpha or USUAL_ALPHA * sharper * case.factor("alpha")
    delayed = tables.delayed_share(zone, area, f) if choices.delayed_pct is None else choices.delayed_pct / 100
    peak = alpha * volume / (60 * base)
    factor = case.factor("peak") * (1 - long_cut(case.kc) if "long" in choices.checklist else 1)
    rain_growth = _RAIN_GROWTH[zone] if choices.p100_mm is None else choices.p100_mm / case.p10_mm
    if rain_growth <= 1:
        raise ExutoireError(
            tr("The hundred-year daily rain must exceed the ten-year one, {p10} mm. Correct it.", p10=case.p10_mm)
        )
    growth = 1 + (rain_growth - 1) * (base / 1440) ** 0.12 / (runoff.used / 100)
    timing = base_rows, rise_rows, longer, base, rise
    q10 = (1 + delayed) * peak * factor
    return Chain(zone, area, reduction, runoff, volume, *timing, alpha, delayed, peak, factor, q10, rain_growth, growth)


def long_cut(kc: float | None) -> float:
    """The share of the flood that the check-list takes from a long basin."""
    return between(kc, *_LONG_CUT) if kc else 0.0


def _minutes(rows: list[TimeRow]) -> float:
    return sum(row.weight * row.minutes for row in rows)


class Stages(NamedTuple):
    """A chain's steps, in the order of a report."""

    rain: list[Step]
    runoff: list[Step]
    times: list[Step]
    peak: list[Step]
    gradex: list[Step]


def stages_of(case: Case, chain: Chain) -> Stages:
    """Each line of the calculation."""
    area, kr, k = chain.area_km2, chain.runoff.used, chain.reduction.value
    rain = [
        chain.reduction,
        Step(mark("Mean rain on the basin"), "Pm10", k * case.p10_mm, "mm", "{k} × {P10}", k=k, P10=case.p10_mm),
    ]
    if active := case.choices.active_pct:
        formula = f"{active / 100:.4g} × {{S}}"
        rain.insert(0, Step(mark("Area that makes the flood"), "S", area, "km²", formula, S=case.area_km2))
    known = {"Pm10": k * case.p10_mm, "Kr10": kr, "S": area}
    volume = Step(mark("Runoff volume"), "Vr10", chain.volume_m3, "m³", "{Pm10} × {Kr10} / 100 × {S} × 1000", **known)
    given = case.choices.p100_mm
    label = mark("Growth of the daily rain, as given") if given else mark("Growth of the daily rain in this zone")
    known = {"P100/P10": chain.rain_growth, "Tb10": chain.base_min, "Kr10": kr}
    formula = "1 + ({P100/P10} − 1) × ({Tb10} / 1440)^0.12 / ({Kr10} / 100)"
    q100 = chain.growth * chain.q10
    gradex = [
        Step(label, "P100/P10", chain.rain_growth),
        Step(mark("Gradex factor"), "C", chain.growth, "", formula, **known),
        Step(mark("Hundred-year flood"), "Q100", q100, "m³/s", "{C} × {Q10}", C=chain.growth, Q10=chain.q10),
    ]
    return Stages(rain, [*runoff_steps(case, chain.runoff), volume], _times(case, chain), _peak(case, chain), gradex)


def runoff_steps(case: Case, runoff: Runoff) -> list[Step]:
    """Ends with the Kr10 to use."""
    rows, kr70, kr100, kr10, used = runoff
    if not rows:
        steps = [Step(mark("Ten-year runoff coefficient, as given"), "Kr10", kr10, "%")]
    else:
        on_line = abs(kr70 + (kr100 - kr70) * (case.p10_mm - 70) / 30 - kr10) < 1e-9
        label = mark("Ten-year runoff coefficient") if on_line else mark("Ten-year runoff coefficient, at its limit")
        formula = "{Kr70} + ({Kr100} − {Kr70}) × ({P10} − 70) / 30" if on_line else ""
        steps = [
            Step(mark("Runoff coefficient for 70 mm of rain"), "Kr70", kr70, "%"),
            Step(mark("Runoff coefficient for 100 mm of rain"), "Kr100", kr100, "%"),
            Step(label, "Kr10", kr10, "%", formula, Kr70=kr70, Kr100=kr100, P10=case.p10_mm),
        ]
    if used != kr10:
        formula = f"min(100; {case.factor('kr'):.4g} × {{Kr10}})"
        steps.append(Step(mark("Runoff coefficient, corrected"), "Kr10", used, "%", formula, Kr10=kr10))
    return steps


def _read(rows: list[TimeRow], chain: Chain, symbol: str, of_row: str, of_both: str) -> list[Step]:
    """A time on one curve, or on two and then between them."""
    names = [f"{symbol}10"] if len(rows) == 1 else ["T1", "T2"]
    steps = [
        Step(
            Text(of_row, row=row.ig_m_km), name, row.minutes, "min", row.formula % row.numbers, S=max(chain.area_km2, 1)
        )
        for name, row in zip(names, rows)
    ]
    if len(rows) == 1:
        return steps
    formula = f"{round(rows[0].weight, 4):g} × {{T1}} + {round(rows[1].weight, 4):g} × {{T2}}"
    return [
        *steps,
        Step(of_both, f"{symbol}10", _minutes(rows), "min", formula, T1=rows[0].minutes, T2=rows[1].minutes),
    ]


def _times(case: Case, chain: Chain) -> list[Step]:
    base, factor = _minutes(chain.base_rows), case.factor("times")
    steps = _read(chain.base_rows, chain, "Tb", mark("Base time, on the curve of Ig {row}"), mark("Base time"))
    for label, times in (
        (mark("Base time, lengthened since the storm outlasts so quick a basin"), chain.long_storm),
        (mark("Base time, corrected by the check-list"), factor),
    ):
        if times != 1:
            steps.append(Step(label, "Tb10", times * base, "min", f"{times:.4g} × {{Tb10}}", Tb10=base))
            base *= times
    if not chain.rise_rows:
        formula = f"{tables.TROPICS_RISE_SHARE} × {{Tb10}}"
        return [*steps, Step(mark("Rise time"), "Tm10", chain.rise_min, "min", formula, Tb10=base)]
    rise = _minutes(chain.rise_rows)
    steps += _read(chain.rise_rows, chain, "Tm", mark("Rise time, on the curve of Ig {row}"), mark("Rise time"))
    if factor != 1:
        label, formula = mark("Rise time, corrected by the check-list"), f"{factor:.4g} × {{Tm10}}"
        steps.append(Step(label, "Tm10", chain.rise_min, "min", formula, Tm10=rise))
    return steps


def _peak(case: Case, chain: Chain) -> list[Step]:
    choices, alpha, peak, factor = case.choices, chain.alpha, chain.runoff_peak_m3s, chain.peak_factor
    mean = peak / alpha
    known = {"Vr10": chain.volume_m3, "Tb10": chain.base_min, "Qr10": peak, "r": chain.delayed}
    corrected = "" if choices.alpha or alpha == USUAL_ALPHA else f"{alpha / USUAL_ALPHA:.4g} × {USUAL_ALPHA}"
    of_alpha = mark("Peak coefficient, as given") if choices.alpha else mark("Peak coefficient")
    of_delayed = (
        mark("Share of delayed flow") if choices.delayed_pct is None else mark("Share of delayed flow, as given")
    )
    whole = "{Vr10} + 60 × {r} × {Qr10} × {Tb10}"
    steps = [
        Step(mark("Mean runoff flow"), "Qm10", mean, "m³/s", "{Vr10} / (60 × {Tb10})", **known),
        Step(mark("Peak coefficient, corrected") if corrected else of_alpha, "α", alpha, "", corrected),
        Step(mark("Runoff peak"), "Qr10", peak, "m³/s", "{α} × {Qm10}", α=alpha, Qm10=mean),
        Step(of_delayed, "r", chain.delayed),
        Step(mark("Volume of the whole flood"), "Vc10", chain.whole_volume_m3, "m³", whole, **known),
        Step(mark("Ten-year flood"), "Q10", chain.q10 / factor, "m³/s", "(1 + {r}) × {Qr10}", **known),
    ]
    if factor != 1:
        label, formula = mark("Ten-year flood, corrected by the check-list"), f"{factor:.4g} × {{Q10}}"
        steps.append(Step(label, "Q10", chain.q10, "m³/s", formula, Q10=chain.q10 / factor))
    return steps


def runoff_flags(case: Case, zone: str, area_km2: float, runoff: Runoff) -> list[Flag]:
    """Where Kr lies outside the tables."""
    ig = case.ig_m_km
    raised = [flags.KR_CAPPED()] if runoff.used < runoff.kr10 * case.factor("kr") else []
    if not runoff.rows:
        return raised
    if on_charts := zone == SAHEL and (area_km2 < 10 or ig > 15):
        raised.append(flags.KR_CHART(kr_pct=runoff.kr10))
    for row in runoff.rows:
        tabled = tables.KR[zone][row.letters]
        if not min(tabled) <= ig <= max(tabled) and not (on_charts and ig > 15):
            raised.append(flags.KR_SLOPE(letters=row.letters, ig_m_km=ig, row=row.ig_m_km))
        if tabled[row.ig_m_km][0] is None or (zone, row.letters) == (TROPICS, "PI"):
            raised.append(flags.KR_BORROWED(letters=row.letters))
    if not 70 <= case.p10_mm <= 100:
        raised.append(flags.KR_EXTENDED(p10_mm=case.p10_mm))
    return raised


def chain_flags(case: Case, chain: Chain) -> list[Flag]:
    """Where the chain lies outside the tables, and what the check-list suggests."""
    ig, area, ticked = case.ig_m_km, chain.area_km2, case.choices.checklist
    raised = runoff_flags(case, chain.zone, area, chain.runoff)
    if len(chain.base_rows) == 1 and (row := chain.base_rows[0].ig_m_km) != ig:
        raised.append(flags.TIMES_SLOPE(ig_m_km=ig, row=row))
    if area < 1:
        raised.append(flags.SMALL())
    if chain.growth > _HIGH_GROWTH:
        raised.append(flags.GRADEX_HIGH(ratio=chain.growth))
    if "long" in ticked and case.kc is None:
        raised.append(flags.NOT_CORRECTED(name="kc"))
    if case.pan_mm >= BLEND_MM[1]:
        raised += [
            flags.SAHEL_CORRECTION(name=Text(CHECKLIST[key].title)) for key in ticked if CHECKLIST[key].sahel_only
        ]
    elif "long" not in ticked and case.kc and case.kc >= 1.3:
        raised.append(flags.HINT_LONG(kc=case.kc, cut_pct=round(100 * long_cut(case.kc))))
    if case.choices.active_pct is None and area > (120 if ig < 4 else 350):
        raised.append(flags.HINT_LARGE())
    return raised
