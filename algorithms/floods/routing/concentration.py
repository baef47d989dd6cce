"""Times of concentration, side by side (Brochard and Monfort, 2008, B.6.3)."""

from __future__ import annotations

import bisect
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from ...basin.site import site_from
from ...core.errors import ExutoireError
from ...core.results import Estimate, Step
from ...core.text import mark, tr
from ...core.values import positive, to_number, within
from .. import ibiza, rational
from . import flags
from .fields import NEEDS

_PASSINI_KM2, _VENTURA_KM2 = 40, 10
_CLASS_LIMITS_PCT, _STEEPEST_PCT = (3.5, 7.5, 11.5), 15.5
_WOODS_M_S, _PASTURE_M_S = (0.3, 0.6, 0.9, 1.05), (0.45, 0.9, 1.3, 1.3)  # table 30
_MOST = {"velocity_m_s": 10, "pipe_km": 1000, "pipe_d_m": 10, "pipe_m_m": 1}
RANGE_FLAGS = {
    "tc_kirpich": flags.KIRPICH_RANGE,
    "tc_passini": flags.PASSINI_RANGE,
    "tc_ventura": flags.VENTURA_RANGE,
    "tc_veloc": flags.VELOCITY_RANGE,
    "tc_pipe": flags.VELOCITY_RANGE,
    "tc_ibiza": flags.THETA_RANGE,
}


@dataclass(frozen=True)
class FlowPath:
    """How the water travels. The pipe is the last part of the longest path, whose slope it has by default."""

    pasture: bool
    strickler: float
    velocity_m_s: float | None = None
    pipe_km: float | None = None
    pipe_d_m: float | None = None
    pipe_m_m: float | None = None

    def __post_init__(self) -> None:
        check_strickler(self.strickler)
        for name, most in _MOST.items():
            if (value := getattr(self, name)) is not None and (value or name != "pipe_km"):
                within(positive(value, name), 0, most, name)

    def for_row(self, row: Mapping[str, object]) -> FlowPath:
        """The same path, overridden by a feature's pipe."""
        own = {name: to_number(row.get(name), name) for name in ("pipe_km", "pipe_d_m", "pipe_m_m")}
        given = {"pipe_km": 0.0} if own["pipe_km"] == 0 else own
        return replace(self, **{name: value for name, value in given.items() if value is not None})  # type: ignore[arg-type]


def check_strickler(value: float) -> float:
    """Strickler's coefficient, which is easily confused with Manning's."""
    if 0 < value < 1:
        raise ExutoireError(
            tr(
                "Strickler's coefficient cannot be {value}. Is it Manning's n? Give {meant}.",
                value=value,
                meant=1 / value,
            )
        )
    return within(value, 1, 150, "STRICKLER")


def concentration_of(row: Mapping[str, object], path: FlowPath) -> Estimate:
    """Every time that a row's descriptors allow, in minutes, each flagged outside its range."""
    has_ig = to_number(row.get("ig_m_km"), "ig_m_km") is not None
    site, path = site_from(row, (*NEEDS, "ig_m_km") if has_ig else NEEDS), path.for_row(row)
    area, length, slope = site.area_km2, positive(site.stream_km, "stream_km"), positive(site.slope_m_m, "slope_m_m")
    speeds = _PASTURE_M_S if path.pasture else _WOODS_M_S
    speed = path.velocity_m_s or speeds[bisect.bisect_right(_CLASS_LIMITS_PCT, 100 * slope)]
    tabled = mark("Velocity on pasture, at this slope") if path.pasture else mark("Velocity in woods, at this slope")
    known = {"S": area, "L": length, "p": slope, "V": speed}
    passini, ventura = 6.48 * (area * length) ** (1 / 3) / math.sqrt(slope), 7.62 * math.sqrt(area / slope)
    times = {
        "tc_kirpich": [rational.kirpich(length, slope)],
        "tc_passini": [
            Step(mark("Time by Passini"), "tc", passini, "min", "6.48 × ({S} × {L})^(1 / 3) / √({p})", **known)
        ],
        "tc_ventura": [Step(mark("Time by Ventura"), "tc", ventura, "min", "7.62 × √({S} / {p})", **known)],
        "tc_veloc": [
            Step(mark("Given velocity") if path.velocity_m_s else tabled, "V", speed, "m/s"),
            Step(mark("Time by velocities"), "tc", length / speed / 0.06, "min", "1000 × {L} / (60 × {V})", **known),
        ],
    }
    outside = {
        flags.KIRPICH_RANGE: area > rational.MOST_KM2,
        flags.PASSINI_RANGE: area <= _PASSINI_KM2,
        flags.VENTURA_RANGE: area <= _VENTURA_KM2,
        flags.VELOCITY_RANGE: not path.velocity_m_s and (area > rational.MOST_KM2 or 100 * slope > _STEEPEST_PCT),
        flags.THETA_RANGE: bool(site.ig_m_km) and not ibiza.RANGE_KM2[0] <= area <= ibiza.STRETCHED_KM2,
        flags.THETA_MISSING: not site.ig_m_km,
        flags.NO_PIPE: not (path.pipe_km and path.pipe_d_m),
    }
    if path.pipe_km and path.pipe_d_m:
        times["tc_pipe"] = _piped(known, path.pipe_km, path.pipe_d_m, path.pipe_m_m or slope, path.strickler)
    if site.ig_m_km:
        times["tc_ibiza"] = [ibiza.characteristic_time(area, site.ig_m_km)]
    return Estimate(
        {name: steps[-1].value for name, steps in times.items()},
        tuple(step for steps in times.values() for step in steps),
        tuple(kind() for kind, raised in outside.items() if raised),
    )


def _piped(known: dict[str, float], pipe_km: float, diameter_m: float, slope: float, strickler: float) -> list[Step]:
    if pipe_km > known["L"]:
        raise ExutoireError(tr("The pipe is longer than the longest flow path. Give both in km."))
    speed = strickler * (diameter_m / 4) ** (2 / 3) * math.sqrt(slope)
    minutes = ((known["L"] - pipe_km) / known["V"] + pipe_km / speed) / 0.06
    full, total = "{Ks} × ({D} / 4)^(2 / 3) × √({I})", "1000 × (({L} − {Lp}) / {V} + {Lp} / {Vp}) / 60"
    return [
        Step(mark("Velocity in the full pipe"), "Vp", speed, "m/s", full, Ks=strickler, D=diameter_m, I=slope),
        Step(mark("Time overland, then in a pipe"), "tc", minutes, "min", total, Lp=pipe_km, Vp=speed, **known),
    ]
