"""From what the user gave to a reach's travel time, or to a set of reservoirs."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from ...basin.site import site_from
from ...core.errors import ExutoireError
from ...core.files import PathLike
from ...core.results import Estimate, Step
from ...core.text import mark, tr
from ...core.values import positive, within
from ..rational import kirpich
from ..urban.caquot import UrbanBasin, urban_basin_from
from .channel import Channel, travel_time
from .fields import NEEDS
from .files import read_event
from .lag import given_lag
from .muskingum import given_travel
from .reservoirs import MOST_RESERVOIRS, Reservoirs

_DEPTHS = (
    *("return_period", "total_period", "total_mm", "intense_mm", "montana_a", "montana_b", "idf"),
    *("p10_mm", "rain_station", "tc_min"),
)


def travel(
    k_h: float | None, length_km: float | None, slope_m_m: float | None, channel: Channel, peak_m3s: float
) -> Estimate:
    """A given K, or that of a reach."""
    if k_h is not None and length_km is None:
        return given_travel(k_h)
    if k_h is not None or length_km is None or (slope_m_m is None and channel.velocity_m_s is None):
        raise ExutoireError(tr("Give either the travel time (K_H), or the reach's length with its slope or velocity."))
    return travel_time(channel, within(positive(length_km, "LENGTH_KM"), 0, 500, "LENGTH_KM"), slope_m_m, peak_m3s)


def check_no_design(design: Mapping[str, object]) -> None:
    """A user's storm is taken as it is, so what would set a design storm's depth must not pass unnoticed."""
    if given := [name.upper() for name in _DEPTHS if design.get(name) is not None]:
        raise ExutoireError(
            tr("A storm is given, so {names} would not be used. Keep one or the other.", names=", ".join(given))
        )


def reservoirs(
    lags_min: tuple[float, ...],
    shares_pct: tuple[float, ...],
    count: int | None,
    observed: PathLike | None,
    descriptors: Mapping[str, object],
    by_formula: Callable[[UrbanBasin], Estimate] | None,
) -> tuple[Reservoirs, Estimate | None]:
    """Several lags are each reservoir's own. One is the basin's, which `count` reservoirs in series share equally."""
    if lags_min and observed is not None:
        raise ExutoireError(tr("Both a lag and an observed flood are given. Keep one."))
    if len(lags_min) > 1 or shares_pct:
        if not lags_min or count not in (None, len(lags_min)):
            raise ExutoireError(tr("Give one lag for each reservoir, as in “20; 90”."))
        return Reservoirs(lags_min, shares_pct), None
    if lags_min:
        lag = given_lag(lags_min[0])
    elif observed is not None:
        lag = read_event(observed)
    elif by_formula is None or None in descriptors.values():
        raise ExutoireError(
            tr("The lag is unknown. Give it, or an observed flood, or the basin's length, slope and imperviousness.")
        )
    else:
        lag = by_formula(urban_basin_from(descriptors))
    number = int(within(1 if count is None else count, 1, MOST_RESERVOIRS, tr("The number of reservoirs")))
    return Reservoirs(((lag.number("lag_min") or 0) / number,) * number), lag


def response_time(
    lags_min: tuple[float, ...],
    shares_pct: tuple[float, ...],
    count: int | None,
    observed: PathLike | None,
    descriptors: Mapping[str, object],
) -> Step:
    """The time of concentration, by Kirpich. Ours: a given or observed lag stands for it, if that is longer."""
    times = []
    if all(descriptors[name] is not None for name in NEEDS):
        site = site_from(descriptors, NEEDS)
        times.append(kirpich(positive(site.stream_km, "stream_km"), positive(site.slope_m_m, "slope_m_m")))
    if lags_min or observed is not None or not times:
        lag = reservoirs(lags_min, shares_pct, count, observed, descriptors, None)[0].lag_min
        times.append(Step(mark("Time of concentration, taken as the lag"), "tc", lag, "min"))
    return max(times, key=lambda step: step.value)
