"""IDF curves, design storms and net rain. The keywords are the algorithms' parameters in lower case."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ..algorithms.core.errors import ExutoireError
from ..algorithms.core.files import PathLike
from ..algorithms.core.progress import SILENT, Progress
from ..algorithms.core.text import tr
from ..algorithms.rain.curves import RainCurve
from ..algorithms.rain.design import fields, files
from ..algorithms.rain.design import idf as curves
from ..algorithms.rain.design.desbordes import DesignStorm, Timing, fitted_timing
from ..algorithms.rain.design.gauge import read_gauge
from ..algorithms.rain.design.losses import NetRain
from ..algorithms.rain.storm import Hyetograph
from ..algorithms.regions import rain_law as power_law
from ..algorithms.setting import storms as choices
from .setting import find_storm, make_inputs

__all__ = ["desbordes", "idf", "make_storm", "martinique_rain", "net_rain", "write_idf", "write_storm"]

Numbers = Iterable[float]


def idf(
    table: PathLike,
    *,
    intensities: bool = False,
    return_periods: Numbers | str | None = None,
    method: str = "lmoments",
    from_min: float | None = None,
    to_min: float | None = None,
    progress: Progress = SILENT,
) -> curves.Idf:
    """The IDF `curve` and Montana `pairs` of a table of annual maxima or of depths. `curve` serves as ``idf=``."""
    periods = choices.numbers(return_periods, "RETURN_PERIODS")
    return curves.idf(read_gauge(table, intensities), periods, method, from_min, to_min, progress)


def martinique_rain(
    table: PathLike | None = None,
    *,
    pan_mm: float | None = None,
    leeward: bool = False,
    intensities: bool = False,
    return_periods: Numbers | str | None = None,
) -> power_law.RainLaw:
    """Martinique's `law` H(t, T) and its `curve`, or the same law fitted to a gauge's table."""
    periods = choices.numbers(return_periods, "RETURN_PERIODS")
    if table is None:
        return power_law.martinique_law(pan_mm, leeward, periods)
    return power_law.fitted_law(read_gauge(table, intensities), periods)


def desbordes(
    *,
    duration_min: float = fields.DURATION_MIN,
    intense_min: float = fields.USUAL_INTENSE_MIN,
    step_min: float = fields.STEP_MIN,
    position: float = fields.POSITION,
    return_period: float | None = None,
    total_period: float | None = None,
    total_mm: float | None = None,
    intense_mm: float | None = None,
    montana_a: float | None = None,
    montana_b: float | None = None,
    idf: Any = None,
    region: Any = None,
    pan_mm: float | None = None,
    p10_mm: float | None = None,
    rain_station: str | None = None,
    lon_lat: tuple[float, float] | None = None,
    tc_min: float | None = None,
) -> DesignStorm:
    """Desbordes's `storm`: from two depths, else your rain curve, else the region's, else the daily rain.

    `lon_lat` finds the region and the daily rain. `tc_min`, a basin's time of concentration, fits the storm to it.
    """
    if tc_min is not None and intense_min is not fields.USUAL_INTENSE_MIN:
        raise ExutoireError(tr("Both an intense period and a time of concentration are given. Keep one."))

    def timing_for(curve: RainCurve | None) -> Timing:
        if tc_min is None:
            return Timing(duration_min, intense_min, step_min, position)
        return fitted_timing(tc_min, curve, duration_min, step_min, position)

    pair: dict[str, Any] = {"montana_a": montana_a, "montana_b": montana_b, "idf": idf}
    inputs = make_inputs(region=region, p10_mm=p10_mm, rain_station=rain_station, pan_mm=pan_mm, **pair)
    return choices.design_storm(timing_for, (total_mm, intense_mm), (return_period, total_period), inputs, lon_lat)


def net_rain(
    storm: PathLike | Hyetograph,
    *,
    kr_pct: float | None = None,
    f0_mm_h: float | None = None,
    fc_mm_h: float | None = None,
    k_per_h: float | None = None,
    interception_pct: float = fields.INTERCEPTION_PCT,
) -> NetRain:
    """The net `storm`, by a runoff coefficient or by interception and Horton's infiltration."""
    return choices.net_rain(find_storm(storm), kr_pct, (f0_mm_h, fc_mm_h, k_per_h), interception_pct)


def make_storm(step_min: float, depths_mm: Numbers) -> Hyetograph:
    """A storm of your own, to give wherever ``storm`` is asked for."""
    return Hyetograph(step_min, list(depths_mm))  # type: ignore[arg-type]


def write_storm(storm: Hyetograph, path: PathLike) -> None:
    """Write a storm as a ``.csv``, ``.xlsx`` or ``.ods`` table, which reads back as ``storm``."""
    files.write_storm(storm, path)


def write_idf(result: curves.Idf | power_law.RainLaw, path: PathLike) -> None:
    """Write the result of `idf` or `martinique_rain` as a table, which reads back as ``idf``."""
    files.write_curve(result.curve, path, getattr(result, "bounds_mm", None))
