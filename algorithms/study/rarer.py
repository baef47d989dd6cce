"""From the ten-year flood to other return periods. See docs/methods/retained.md."""

from __future__ import annotations

from ..core.fields import Value
from ..core.flags import Flag
from ..core.results import Estimate, Step
from ..core.text import Text, mark
from ..floods import martinique
from ..floods.flags import NO_PERIOD
from ..regions.envelope import RARER_YEARS
from ..setting import flags
from ..setting.setting import Setting

RODIER_STORM_MIN = 300


def rarer_floods(setting: Setting, method: str, estimate: Estimate, q10: float) -> Estimate:
    """Q20, Q50, Q100 and the chosen period's flood, from the method itself, the region's ratios or the rain."""
    chosen = setting.inputs.return_period
    sources = ["rain", "ratios"] if setting.inputs.growth_from_rain else ["ratios", "rain"]
    wanted = [*((f"q{years}", years) for years in RARER_YEARS), *([("qt", chosen)] if chosen else [])]
    floods: dict[float, float] = {10: q10}
    steps: dict[tuple[str, float], Step] = {}
    raised: list[Flag] = []
    for source in ["martinique"] if method == "martinique" else sources:
        for _, years in wanted:
            found = None if years in floods else _flood(source, setting, method, estimate, q10, years)
            # A second source, or a curve extended far, may put a rarer flood below a commoner one.
            if found and all((found[0].value - flood) * (years - other) >= 0 for other, flood in floods.items()):
                steps[source, years], floods[years] = found[0], found[0].value
                raised += found[1]
    attributes: dict[str, Value] = {"t_years": chosen, "growth": "+".join(dict.fromkeys(s for s, _ in steps)) or None}
    for name, years in wanted:
        if years in floods:
            attributes[name] = floods[years]
        else:
            raised.append(NO_PERIOD(years=years) if name == "qt" else flags.NO_GROWTH())
    if found := _flood("rain", setting, method, estimate, q10, 100):
        steps["rain", 100], attributes["q100_rain"] = found[0], found[0].value
        raised += [flag.as_remark() for flag in found[1]]
    return Estimate(attributes, tuple(steps.values()), tuple(raised))


def carried_bounds(rarer: Estimate, q10: float, low: float, high: float) -> Estimate:
    """Q10's relative bounds, put on Q100 and on the chosen period's flood (ours). The growth's error comes on top."""
    attributes: dict[str, Value] = {}
    steps: dict[str, Step] = {}
    for name, years in (("q100", 100), ("qt", rarer.number("t_years"))):
        if (flood := rarer.number(name)) is None:
            continue
        for end, bound, text in (
            ("lo", low, mark("Lower bound for {years} years, from Q10's error alone")),
            ("hi", high, mark("Upper bound for {years} years, from Q10's error alone")),
        ):
            symbol, value = f"Q{years:g}{end}", flood * (bound / q10)
            attributes[f"{name}_{end}"] = value
            known = {"QT": flood, f"Q{end}": bound, "Q10": q10}
            steps[symbol] = Step(
                Text(text, years=years), symbol, value, "m³/s", f"{{QT}} × {{Q{end}}} / {{Q10}}", **known
            )
    return Estimate(attributes, tuple(steps.values()), ())


def _flood(
    source: str, setting: Setting, method: str, estimate: Estimate, q10: float, years: float
) -> tuple[Step, list[Flag]] | None:
    symbol = f"Q{years:g}"
    if source == "rain":
        return _from_rain(setting, method, estimate, q10, years)
    growth, raised = setting.region.growth, []
    if source == "martinique":
        within = martinique.PERIODS_YEARS[0] <= years <= martinique.PERIODS_YEARS[1]
        ratio = martinique.growth(years) / martinique.growth(10) if within else None
    else:
        ratio = growth.ratio(years) if growth else None
        if growth and setting.site.area_km2 < growth.min_km2:
            raised.append(flags.GROWTH_LOW(low=growth.min_km2))
    if ratio is None:
        return None
    label = Text(mark("Flood of {years} years, by the regional ratio"), years=years)
    return Step(label, symbol, ratio * q10, "m³/s", "{g} × {Q10}", g=ratio, Q10=q10), raised


def _from_rain(
    setting: Setting, method: str, estimate: Estimate, q10: float, years: float
) -> tuple[Step, list[Flag]] | None:
    """Runoff grows like the rain of the method's own storm, Kr staying as it is (ours)."""
    minutes = {
        "rational": estimate.number("tc_min"),
        "rodier": RODIER_STORM_MIN,
        "ibiza": 60 * (estimate.number("theta_h") or 0),
    }.get(method)
    if not minutes or (found := rarer_rain(setting, minutes, years)) is None:
        return None
    base = setting.inputs.qbase_m3s if method == "rodier" else 0
    rain10, rain = found[0].value, found[1].value
    label = Text(mark("Flood of {years} years, from the rain in {minutes} min"), years=years, minutes=minutes)
    formula = "{Qr} × {h} / {h10} + {Qb}" if base else "{Q10} × {h} / {h10}"
    known = {"Qr": q10 - base, "Q10": q10, "h": rain, "h10": rain10, "Qb": base}
    step = Step(label, f"Q{years:g}", (q10 - base) * rain / rain10 + base, "m³/s", formula, **known)
    return step, found[2]


def rarer_rain(setting: Setting, minutes: float, years: float) -> tuple[Step, Step, list[Flag]] | None:
    """A storm's depths for ten years and for another period, if the curve gives it, and the flags of their flood."""
    curve = setting.curve
    if curve is None or not curve.covers(years):
        return None
    rain10, rain = curve.depth(minutes), curve.depth(minutes, years)
    if (rain.value - rain10.value) * (years - 10) < 0:  # curves extended far beyond their table can cross
        return None
    return rain10, rain, [*curve.flags(minutes, years), *setting.curve_flags, flags.KR_CONSTANT()]
