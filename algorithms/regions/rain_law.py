"""Guiscafré and Moniod's law H(t, T) = H(1,1) t^a T^(b + c log t): Martinique's, or fitted to a gauge."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..core.errors import ExutoireError
from ..core.flags import Flag, merged
from ..core.results import Estimate
from ..core.text import Text, mark, tr
from ..core.values import within
from ..rain.curves import DepthTable, PowerLaw
from ..rain.design import flags
from ..rain.design.desbordes import curve_depth
from ..rain.design.fields import PERIODS_YEARS
from ..rain.design.gauge import Gauge
from ..rain.design.idf import POOR_PCT, depths_of, idf, rising_table
from .region_file import PAN_MM
from .shipped import shipped

_MINUTES = (5, 10, 15, 30, 60, 120, 180, 360, 720, 1440, 2880, 5760)
_FITTED_YEARS = (2, 5, 10, 20)  # the source fits between 2 and 20 years, where the scatter is least
_MOST_YEARS = 100
_WETTEST_LEEWARD_MM = 3499


@dataclass(frozen=True)
class RainLaw(Estimate):
    """`curve` is the law as a table; `fitted` holds the gauge's depths that it was fitted to."""

    law: PowerLaw
    curve: DepthTable
    gauge: Gauge | None
    fitted: DepthTable | None


def martinique_law(pan_mm: float | None, leeward: bool, periods: Sequence[float] = ()) -> RainLaw:
    """The island's formulas. The wettest of them is for windward slopes only."""
    pan = PAN_MM[1] if pan_mm is None else within(pan_mm, *PAN_MM, tr("The mean annual rain (mm)"))
    law = shipped("martinique").rain_curve(min(pan, _WETTEST_LEEWARD_MM) if leeward else pan)
    if not isinstance(law, PowerLaw):
        raise TypeError("Martinique's rain curves are power laws")
    return _tabled(law, _MINUTES, periods, [flags.WETTEST_ASSUMED()] if pan_mm is None else [], None, None)


def fitted_law(gauge: Gauge, periods: Sequence[float] = ()) -> RainLaw:
    """Ours: least squares on the logarithms, on each side of an hour, where the source draws its lines by eye."""
    found = idf(gauge, _FITTED_YEARS if gauge.years else ())
    table = found.curve
    years = [each for each in table.depths_mm if each <= _MOST_YEARS]
    if len(years) < 2:
        raise ExutoireError(tr("The law H(t, T) needs two return periods up to 100 years. Add one to the table."))
    minutes, depths = np.array(table.minutes), np.array([table.depths_mm[each] for each in years])
    sides = [minutes <= 60, minutes >= 60]
    raised = [flag for flag in found.flags if flag.kind is not flags.MONTANA_POOR]
    if min(side.sum() for side in sides) < 2:
        sides = [minutes > 0] * 2
        raised.append(flags.LAW_ONE_SIDE(low=minutes[0], high=minutes[-1]))
    short, long = (_constants(minutes[side], years, depths[:, side]) for side in sides)
    law = PowerLaw(short, long, table.range_min, gauge.reading.source, Text(mark("Given")))
    error = 100 * float(np.abs(depths_of(law, table.minutes, years) / depths - 1).max())
    if error > POOR_PCT:
        raised.append(flags.LAW_POOR(error_pct=error))
    return _tabled(law, table.minutes, periods, raised, gauge, table, error)


def _constants(minutes: np.ndarray, years: Sequence[float], depths: np.ndarray) -> tuple[float, ...]:
    """H(1,1), a, b and c."""
    log_t, log_years = (axis.ravel() for axis in np.meshgrid(np.log10(minutes / 60), np.log10(years)))
    terms = np.column_stack([np.ones(log_t.size), log_t, log_years, log_t * log_years])
    log_h11, *exponents = np.linalg.lstsq(terms, np.log10(depths).ravel(), rcond=None)[0].tolist()
    return 10**log_h11, *exponents


def _tabled(
    law: PowerLaw,
    minutes: Sequence[float],
    periods: Sequence[float],
    raised: list[Flag],
    gauge: Gauge | None,
    fitted: DepthTable | None,
    error_pct: float | None = None,
) -> RainLaw:
    years = sorted({*(periods or PERIODS_YEARS), 10})
    for each in years:
        within(each, 1.01, _MOST_YEARS, tr("The return period (years)"))
    curve = rising_table(minutes, years, depths_of(law, minutes, years), law.title, raised)
    steps = tuple(curve_depth(law, each, 10, "h") for each in (minutes[0], minutes[-1]))
    return RainLaw({"error_pct": error_pct}, steps, merged(raised), law, curve, gauge, fitted)
