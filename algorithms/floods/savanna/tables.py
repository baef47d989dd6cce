"""ORSTOM's runoff coefficients and times, from transcriptions of the bulletin. See docs/methods/orstom.md.

S is in km², Ig in m/km, Kr in per cent and times in minutes. f runs from 0 for class I to 1 for class P.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from ...core.blend import between, ramp
from ...setting.infiltration import Mix
from .lines import along, around

SAHEL, TROPICS = "sahel", "tropics"
Hyperbola = tuple[float, float, float]  # a / (S + b) + c

_SAHEL_PI: dict[float, tuple[Hyperbola | None, Hyperbola]] = {
    3: ((2239, 39, 22), (2727, 44, 25)),
    7: ((2636, 41, 23), (3656, 51, 26)),
    15: ((3650, 51, 27), (5528, 69, 28)),
}
KR: dict[str, dict[str, dict[float, tuple[Hyperbola | None, Hyperbola]]]] = {  # Kr70 and Kr100, by class and Ig
    SAHEL: {
        "PI": _SAHEL_PI,
        "I": {
            3: ((825, 25, 19), (1125, 32.5, 20)),
            7: ((1140, 30, 20), (1476, 37, 22)),
            15: ((1455, 33, 21), (1833, 38, 24)),
        },
        "RI": {
            3: ((164, 17, 10.5), (250, 20, 12)),
            7: ((239, 17.7, 14.5), (300, 20, 15)),
            15: ((329, 18.5, 16.5), (421, 20.5, 17.5)),
        },
        "P": {7: ((131, 13.8, 5), (150, 20, 6)), 15: (None, (200, 20, 8))},
        "TP": {7: ((35, 5, 1.5), (67, 14, 2))},
    },
    TROPICS: {
        "PI": _SAHEL_PI,  # ours: the bulletin has none
        "I": {
            3: ((1250, 100, 25), (1440, 100, 28)),
            7: ((1620, 100, 27.5), (1940, 100, 30)),
            15: ((2000, 100, 29.5), (2400, 100, 32)),
        },
        "RI": {
            3: ((150, 20, 15), (200, 30, 17)),
            7: ((200, 20, 18.5), (240, 30, 22)),
            15: ((250, 20, 21.7), (325, 30, 26)),
        },
        "P": {7: ((50, 15, 8), (55, 17, 9.5))},
        "TP": {7: ((0, 0, 2), (0, 0, 3))},
    },
}


class KrRow(NamedTuple):
    """A row of the table, read at the basin's area."""

    letters: str
    ig_m_km: float
    weight: float
    kr70: float
    kr100: float


class TimeRow(NamedTuple):
    """Likewise, for a time."""

    ig_m_km: float
    weight: float
    minutes: float
    formula: str
    numbers: tuple[float, ...]  # that fill the formula


def kr_rows(zone: str, mix: Mix, area: float, ig: float) -> list[KrRow]:
    """The rows whose weighted sums are a basin's Kr70 and Kr100."""
    found = []
    for letters, share in mix:
        rows = KR[zone][letters]
        for row, weight in around(rows, ig):
            found.append(KrRow(letters, row, share * weight, *_kr(rows, row, area)))
    return found


def _kr(rows: dict[float, tuple[Hyperbola | None, Hyperbola]], ig: float, area: float) -> tuple[float, float]:
    light, (a, b, c) = rows[ig]
    kr100 = a / (area + b) + c
    if light is None:  # ours: in the ratio of the row for Ig 7
        other70, other100 = _kr(rows, 7, area)
        return kr100 * other70 / other100, kr100
    return light[0] / (area + light[1]) + light[2], kr100


Reading = tuple[float, str, tuple[float, ...]]  # minutes, and a formula of {S} with places for its coefficients
Curve = Callable[[float, float], Reading]  # of S and f


def _power(a: float, power: float, b: float) -> Curve:
    return lambda area, f: (a * area**power + b, "%g × {S}^%g + %g", (a, power, b))


def _shifted(a: float, power: float, b: float) -> Curve:
    return lambda area, f: (a * (area - 0.5) ** power + b, "%g × ({S} − 0.5)^%g + %g", (a, power, b))


def _lines(sealed: tuple[float, float], permeable: tuple[float, float]) -> Curve:
    """Between a line for class I and one for class P."""

    def curve(area: float, f: float) -> Reading:
        a, b = (1 - f) * sealed[0] + f * permeable[0], (1 - f) * sealed[1] + f * permeable[1]
        return a * area + b, "%.4g × {S} + %.4g", (a, b)

    return curve


def _cut(a: float, b: float, *cuts_pct: float) -> Curve:
    """A line for class I, and how much shorter class P is at 1, 5 and 10 km². The last cut holds beyond (ours)."""

    def curve(area: float, f: float) -> Reading:
        kept = 1 - f * between(area, (1, 5, 10)[: len(cuts_pct)], cuts_pct) / 100
        return (a * area + b) * kept, "(%g × {S} + %g) × %.4g", (a, b, kept)

    return curve


def _joined(small: Curve, until: float, a: float, b: float, start: float | None = None) -> Curve:
    """`small`, then a S^0.35 + b from `start`, joined in log S. Lines that meet are joined over a tenth (ours)."""
    large, start = _power(a, 0.35, b), start or 1.1 * until

    def curve(area: float, f: float) -> Reading:
        if not until < area < start:
            return small(area, f) if area <= until else large(area, f)
        first, last = small(until, f)[0], large(start, f)[0]
        formula = "%.4g + (%.4g − %.4g) × log({S} / %g) / log(%g / %g)"
        return first + (last - first) * ramp(area, until, start), formula, (first, last, first, until, start, until)

    return curve


def _with_steepest(curves: dict[float, Curve], small: Curve) -> dict[float, Curve]:
    """The row for Ig 60 stops at 12 km². Beyond, it keeps its ratio to that of Ig 25 (ours)."""

    def curve(area: float, f: float) -> Reading:
        if area <= 12:
            return small(area, f)
        ratio, (minutes, formula, numbers) = small(12, f)[0] / curves[25](12, f)[0], curves[25](area, f)
        return ratio * minutes, f"%.4g × ({formula})", (ratio, *numbers)

    return {**curves, 60: curve}


BASE: dict[str, dict[float, Curve]] = {
    SAHEL: _with_steepest(
        {
            3: _joined(_shifted(215, 0.45, 300), 7, 250, 300),
            7: _joined(_lines((13.9, 255), (19.6, 218)), 6, 126, 100),
            10: _joined(_lines((8.9, 183), (8.9, 165)), 10, 81, 80, 20),
            15: _joined(_lines((5, 139), (5, 120)), 10, 55, 30, 45),
            25: _joined(_lines((4.1, 116.5), (4.1, 101)), 10, 42, 20, 100),
        },
        _lines((2.7, 97), (2.3, 77)),
    ),
    TROPICS: {
        1: _power(560, 0.36, 400),
        3: _power(325, 0.36, 315),
        7: _power(163, 0.36, 142),
        10: _power(95, 0.36, 80),
        15: _power(75, 0.36, 55),
        25: _power(44, 0.36, 28),
        30: _power(35, 0.36, 20),
    },
}
SAHEL_RISE = _with_steepest(
    {
        3: _joined(_shifted(71, 0.5, 75), 11, 100, 75),
        7: _joined(_cut(2.5, 60, 10, 8), 6, 32, 23),
        15: _joined(_cut(1.2, 44, 15, 5), 10, 13, 15, 45),
        25: _joined(_cut(1.02, 33.8, 28, 18), 10, 9, 10, 100),
    },
    _cut(0.45, 27.5, 30, 20, 18),
)
TROPICS_RISE_SHARE = 0.33


def time_rows(curves: dict[float, Curve], area: float, ig: float, f: float) -> list[TimeRow]:
    """The rows whose weighted sum is a basin's time."""
    return [TimeRow(row, weight, *curves[row](area, f)) for row, weight in around(curves, ig)]


def long_storm(area: float, ig: float, sealed_share: float) -> tuple[float, float]:
    """The factors of Tb and α on small, steep, impermeable tropical basins, which the storm outlasts."""
    if area >= 15 or ig <= 12:
        return 1.0, 1.0
    share = sealed_share * (1 - along(area, 10, 15)) * along(ig, 12, 15)
    longer = (0.4 + 0.2 * along(ig, 15, 30)) * (1 - ramp(area, 2, 10) / 2)
    return 1 + share * longer, 1 + share * 0.1


def delayed_share(zone: str, area: float, f: float) -> float:
    """The delayed flow, as a share of the runoff peak."""
    if zone == SAHEL:
        return 0.03 + 0.03 * f
    large = ramp(area, 50, 200)
    return (1 - large) * (0.03 + 0.02 * f) + large * (0.125 + 0.05 * f)
