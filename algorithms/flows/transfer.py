"""Carry a station's flows to a basin in proportion to area (Brochard and Monfort, 2008).

The choice of the donor and the intervals are ours; see docs/methods/transfer.md.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..core.errors import ExutoireError
from ..core.fields import TRANSFER, Value
from ..core.flags import Flag, merged
from ..core.interval import Interval, from_ratios
from ..core.results import Estimate, Step, withheld
from ..core.text import Text, mark, tr
from ..records.stations import Station, Stations
from ..regions.shipped import shipped
from ..setting.method import Method, resting_on
from ..setting.setting import Setting
from . import flags

_AREA_RATIO = 2
_EXPONENTS = (0.8, 1.2)
_ALIKE_RATIO = 10
_KM_PER_LOG_AREA = 50  # beyond `_ALIKE_RATIO`, a donor so much farther is as bad as one e times more unlike
_FAR_KM = 100
_MOST_LEFT_OUT = 200


class Target(NamedTuple):
    """The basin that receives the flows."""

    area_km2: float
    lon_lat: tuple[float, float] | None
    on_same_river: Callable[[Station], bool] = lambda station: False
    pan_mm: float | None = None  # given only to weight by rain


class _Quantity(NamedTuple):
    station_field: str
    symbol: str
    label: str
    fields: tuple[str, ...]  # the value, its donor, and its bounds if it has some
    missing: Callable[[], Flag]


_QUANTITIES = (
    _Quantity("qm_m3s", "Qm", mark("Module, from {donor}"), ("qm_m3s", "donor", "qm_lo", "qm_hi"), flags.NO_MODULE),
    _Quantity(
        "qmna5_m3s",
        "QMNA5",
        mark("QMNA5, from {donor}"),
        ("qmna5_m3s", "donor_low", "qmna5_lo", "qmna5_hi"),
        flags.NO_QMNA5,
    ),
    _Quantity("q10", "Q10", mark("Ten-year flood, from {donor}"), ("q10_trf", "donor_q10"), flags.NO_DONOR_FLOOD),
)


def transfer(target: Target, stations: Stations, donors: Sequence[str] = ()) -> Estimate:
    """Module, QMNA5 and Q10, each from the best station that has it, or from one or two named `donors`."""
    named = [stations.named(name) for name in donors]
    if len(named) > 1 and named[0].area_km2 == named[1].area_km2:
        raise ExutoireError(tr("Two donors of one area give no exponent. Choose two different stations, or one."))
    if not named and target.lon_lat is None:
        raise ExutoireError(tr("With no position, no donor can be chosen. Give a layer with geometry, or a DONOR."))
    attributes: dict[str, Value] = {}
    steps: list[Step] = []
    raised: list[Flag] = []
    for quantity in _QUANTITIES:
        having = [each for each in named or stations.members if getattr(each, quantity.station_field) is not None]
        if quantity.symbol == "Q10" and not named:  # floods do not grow in proportion to area
            having = [each for each in having if _log_ratio(each, target) <= math.log(_AREA_RATIO)]
        chosen = sorted(having, key=lambda each: _log_ratio(each, target)) if named else choose(target, having)
        if not chosen:
            raised.append(quantity.missing())
            continue
        own_steps, own_flags = _carry(quantity, target, chosen)
        steps += own_steps
        raised += own_flags
        value = own_steps[-1].value
        values: list[Value] = [value, " + ".join(station.name for station in chosen)]
        if len(quantity.fields) > len(values):
            if spread := interval(stations, quantity.station_field):
                values += [value * spread.low, value * spread.high]
            else:
                raised.append(flags.FEW_STATIONS())
        attributes.update(zip(quantity.fields, values))
    return Estimate(attributes, tuple(steps), merged(raised))


def _log_ratio(station: Station, target: Target) -> float:
    return abs(math.log(target.area_km2 / station.area_km2))


def choose(target: Target, candidates: Sequence[Station]) -> list[Station]:
    """The best donor; then a second one, if two stations of the same river lie on either side of the basin."""
    limit = math.log(_ALIKE_RATIO)
    placed = [(each, _log_ratio(each, target) - limit) for each in candidates if each.lon_lat is not None]
    alike = [station for station, unlike in placed if unlike <= 0]
    if on_river := sorted(filter(target.on_same_river, alike), key=lambda station: _log_ratio(station, target)):
        side = on_river[0].area_km2 - target.area_km2
        return [on_river[0], *[each for each in on_river if (each.area_km2 - target.area_km2) * side < 0][:1]]
    scores = [(each.distance_km(target.lon_lat) or 0) / _KM_PER_LOG_AREA + max(unlike, 0) for each, unlike in placed]
    return [placed[scores.index(min(scores))][0]] if placed else []


def _carry(quantity: _Quantity, target: Target, chosen: list[Station]) -> tuple[list[Step], list[Flag]]:
    donor = chosen[0]
    flows = [getattr(station, quantity.station_field) for station in chosen]
    ratio = target.area_km2 / donor.area_km2
    steps, raised = [], []
    formula, known, value = "{Qd} × {S} / {Sd}", {"Qd": flows[0], "S": target.area_km2, "Sd": donor.area_km2}, ratio
    if len(chosen) > 1 and min(flows) > 0:
        other = chosen[1]
        exponent = math.log(flows[0] / flows[1]) / math.log(donor.area_km2 / other.area_km2)
        label = Text(mark("Exponent, between {donor} and {other}"), donor=donor.name, other=other.name)
        pair = {"Q2": flows[1], "S2": other.area_km2}
        steps.append(Step(label, "a", exponent, "", "log({Qd} / {Q2}) / log({Sd} / {S2})", **known, **pair))
        if abs(exponent * math.log(ratio)) > math.log(1000):
            raise ExutoireError(tr("These two donors give an absurd exponent, {a}. Choose a single donor.", a=exponent))
        formula, known["a"], value = "{Qd} × ({S} / {Sd})^{a}", exponent, ratio**exponent
        if not _EXPONENTS[0] <= exponent <= _EXPONENTS[1]:
            raised.append(flags.TRANSFER_EXPONENT(exponent=exponent))
    elif target.pan_mm is not None and quantity.symbol != "Q10":
        if donor.pan_mm is None:
            raised.append(flags.RAIN_WEIGHT_UNUSED())
        else:
            formula, value = formula + " × {Pan} / {Pd}", value * target.pan_mm / donor.pan_mm
            known.update(Pan=target.pan_mm, Pd=donor.pan_mm)
            raised.append(flags.RAIN_WEIGHTED())
    steps.append(
        Step(Text(quantity.label, donor=donor.name), quantity.symbol, flows[0] * value, "m³/s", formula, **known)
    )
    if not 1 / _AREA_RATIO <= ratio <= _AREA_RATIO:
        raised.append(flags.TRANSFER_RANGE(ratio=ratio, donor=donor.name))
    raised += [flags.DONOR_POOR(donor=station.name) for station in chosen if station.poor]
    if (distance := donor.distance_km(target.lon_lat) or 0) > _FAR_KM:
        raised.append(flags.DONOR_FAR(donor=donor.name, distance_km=round(distance)))
    return steps, raised


def left_out(stations: Stations, station_field: str) -> list[tuple[Station, Station, float]]:
    """Each station, the donor that it gets when it is left out, and its true flow over the transferred one."""
    having = [station for station in stations.members if getattr(station, station_field) and station.lon_lat]
    result = []
    for station in having[:: len(having) // _MOST_LEFT_OUT + 1]:
        for donor in choose(
            Target(station.area_km2, station.lon_lat), [each for each in having if each is not station]
        ):
            own, other = (getattr(each, station_field) / each.area_km2 for each in (station, donor))
            result.append((station, donor, own / other))
    return result


def interval(stations: Stations, station_field: str) -> Interval | None:
    """The interval of a transferred flow, by leaving each station out."""
    if station_field not in stations.intervals:
        ratios = [ratio for _, _, ratio in left_out(stations, station_field)]
        source = Text(mark("{count} stations, each left out in turn"), count=len(ratios))
        stations.intervals[station_field] = from_ratios(ratios, source)
    return stations.intervals[station_field]


def _run(setting: Setting) -> Estimate:
    site, inputs = setting.site, setting.inputs
    stations = inputs.stations or setting.region.stations or (shipped("guyane").stations if inputs.donors else None)
    if stations is None:
        return withheld(flags.NO_STATIONS())
    target = Target(site.area_km2, site.lon_lat, site.on_same_river, inputs.pan_mm if inputs.rain_weight else None)
    unweighted = [flags.RAIN_WEIGHT_UNUSED()] if inputs.rain_weight and inputs.pan_mm is None else []
    return resting_on(transfer(target, stations, inputs.donors), unweighted)


METHOD = Method(
    key="transfer",
    place=60,
    title=mark("Specific-discharge transfer"),
    about=mark(
        "A station's flow Qd is carried from its area Sd to the basin's area S (Brochard and Monfort, 2008). The "
        "choice of the donor, and the intervals found by leaving each station out, are our rules."
    ),
    references=("brochard",),
    range_km2=(0, math.inf),
    needs=("area_km2",),
    inputs=(),
    adds=TRANSFER,
    flood="q10_trf",
    codes=frozenset(
        {
            *("no_stations", "no_module", "no_qmna5", "no_donor_flood", "few_stations", "transfer_range"),
            *("transfer_exponent", "donor_poor", "donor_far", "rain_weighted", "rain_weight_unused"),
        }
    ),
    run=_run,
    barred=lambda setting: None,
)
