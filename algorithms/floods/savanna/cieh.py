"""The CIEH's regressions for the ten-year flood (FAO, 1996, table 11). See docs/methods/cieh.md for our rules."""

from __future__ import annotations

from dataclasses import dataclass
from statistics import median
from typing import NamedTuple

from ...core.fields import FLOW, Field, Value
from ...core.flags import Flag, merged
from ...core.interval import Interval
from ...core.results import Estimate, Step, withheld
from ...core.text import Text, mark
from ...setting.method import Method
from ...setting.setting import Setting
from . import domain, flags
from .case import LIKELY_CLASSES, Case, case_of
from .chain import runoff_flags, runoff_of, runoff_steps, zone_weights

RANGE_KM2, _RANGE_MM = (0.2, 1000), (400, 1150)
_SHOWN_MM = (150, 1200)  # in a study: the rains for which ORSTOM gives Kr


class Regression(NamedTuple):
    """Q10 = a S^s Ig^i Kr10^k, with Kr10 in per cent."""

    number: int
    a: float
    s: float
    i: float
    k: float

    def flood(self, case: Case, kr_pct: float) -> float:
        return float(self.a * case.area_km2**self.s * case.ig_m_km**self.i * kr_pct**self.k)

    @property
    def formula(self) -> str:
        terms = (f"{{{name}}}^{power}" for name, power in (("S", self.s), ("Ig", self.i), ("Kr10", self.k)) if power)
        return " × ".join((str(self.a), *terms))


class Group(NamedTuple):
    """The regressions fitted on one set of basins."""

    title: str
    rows: tuple[Regression, ...]


def _group(title: str, *rows: tuple[int, float, float, float, float]) -> Group:
    return Group(title, tuple(Regression(*row) for row in rows))


# Rows 9, 10 and 46 are left out: their exponents seem swapped.
_ARID = _group(mark("Pan under 400 mm"), (7, 0.553, 0.655, 0, 0.802), (1, 2.83, 0.624, 0.491, 0))
_SAHEL = _group(mark("Pan from 400 to 800 mm"), (8, 0.461, 0.54, 0, 0.941), (2, 2.03, 0.59, 0.588, 0))
_DRY = _group(mark("Pan under 1000 mm"), (11, 0.41, 0.524, 0, 0.982), (12, 0.095, 0.643, 0.406, 1.038))
_WEST = _group(
    mark("West of 10° W"), (16, 0.661, 0.375, 0, 0.91), (15, 0.224, 0.54, 0.622, 0.767), (13, 1.78, 0.557, 0.805, 0)
)
_MIDDLE = _group(mark("From 10° W to 10° E"), (18, 0.0678, 0.661, 0.412, 1.105))
_EAST = _group(
    mark("East of 10° E"), (22, 0.61, 0.523, 0, 0.908), (23, 0.134, 0.678, 0.374, 0.94), (20, 2.72, 0.626, 0.36, 0)
)
_WEST_AFRICA = _group(mark("West Africa"), (25, 1.41, 0.542, 0, 0.511), (27, 0.56, 0.619, 0.279, 0.51))
_WET = _group(mark("West Africa, Pan from 1200 to 1600 mm"), (3, 1.33, 0.596, 0.457, 0))
_CENTRAL_AFRICA = _group(mark("Central Africa"), (28, 0.521, 0.625, 0, 0.876), (30, 0.109, 0.771, 0.419, 0.887))
_SENEGAL = _group(mark("Senegal and Mauritania"), (32, 0.288, 0.405, 0, 1.117), (33, 0.195, 0.471, 0.239, 1.046))
_IVORY = _group(
    mark("Côte d'Ivoire"), (37, 0.38, 0.586, 0, 0.805), (38, 0.275, 0.618, 0.099, 0.798), (35, 2.29, 0.651, 0.216, 0)
)
_BURKINA = _group(mark("Burkina Faso"), (39, 0.41, 0.425, 0, 0.923), (40, 0.254, 0.462, 0.101, 0.976))
_NIGER = _group(mark("Burkina Faso, Mali and Niger"), (41, 0.407, 0.532, 0, 0.941), (42, 0.0912, 0.643, 0.399, 1.019))
_CHAD = _group(mark("Chad and north Cameroon"), (47, 0.525, 0.53, 0, 0.95), (48, 0.105, 0.709, 0.432, 0.949))
_OF_COUNTRY: dict[str | None, tuple[Group, ...]] = {
    **dict.fromkeys(("senegal", "mauritania"), (_SENEGAL,)),
    **dict.fromkeys(("mali", "niger"), (_NIGER,)),
    **dict.fromkeys(("chad", "north_cameroon"), (_CHAD,)),
    "cote_divoire": (_IVORY,),
    "burkina_faso": (_BURKINA, _NIGER),
    None: (),
}
ROCKS = {  # Kr10 = a Pan^b, in per cent
    mark("Granite and gneiss"): (2300, -0.67),
    mark("Sandstone"): (300, -0.375),
    mark("Sand"): (2e7, -2.2),
    mark("Clay"): (300, -0.3),
    mark("Schist"): (370, -0.375),
}


@dataclass(frozen=True)
class Cieh(Estimate):
    """`rows` enter the median; `others`, which do without Kr, are only shown."""

    case: Case
    runoff: tuple[Step, ...]
    rows: tuple[Step, ...]
    others: tuple[Step, ...]
    result: tuple[Step, ...]
    interval: Interval


def groups_for(pan_mm: float, lon: float | None, country: str | None) -> list[Group]:
    """The groups that suit a basin (ours)."""
    if pan_mm < 1000:
        found = [_ARID, _DRY] if pan_mm < 400 else [_SAHEL, _DRY] if pan_mm <= 800 else [_DRY]
        if lon is not None:
            found.append(_WEST if lon < -10 else _MIDDLE if lon <= 10 else _EAST)
    else:
        found = [] if lon is not None and lon > 10 else [_WEST_AFRICA, *[_WET] * (1200 <= pan_mm <= 1600)]
        if lon is None or lon > 10:
            found.append(_CENTRAL_AFRICA)
    return [*found, *_OF_COUNTRY[country]]


def cieh(case: Case, lon: float | None, raised: tuple[Flag, ...] = ()) -> Cieh:
    """The median of the regressions on Kr that suit the basin. `raised` joins its flags."""
    runoff, found = _runoff(case)
    kr, area = runoff[-1].value, case.area_km2
    used, rows, others = [], [], []
    for group in groups_for(case.pan_mm, lon, case.choices.country):
        for row in group.rows:
            label = Text(mark("Regression {number}: {group}"), number=row.number, group=Text(group.title))
            known = {"S": area, "Ig": case.ig_m_km, "Kr10": kr}
            step = Step(label, "Q10", row.flood(case, kr), "m³/s", row.formula, **known)
            if row.k:
                used.append(row)
                rows.append(step)
            else:
                others.append(step)
    floods = [step.value for step in rows]
    middle, factor = median(floods), case.factor("cieh")
    result = [Step(Text(mark("Median of the {count} regressions on Kr"), count=len(rows)), "Q10", middle, "m³/s")]
    if factor != 1:
        label, formula = Text(mark("Ten-year flood, corrected by the check-list")), f"{factor:.4g} × {{Q10}}"
        result.append(Step(label, "Q10", factor * middle, "m³/s", formula, Q10=middle))

    by_class = None
    if case.class_is_assumed:
        low, high = (_kr(case._replace(mix=mix)) for mix in LIKELY_CLASSES)
        by_class = median(row.flood(case, low) for row in used), median(row.flood(case, high) for row in used)
    error = domain.interval(middle, by_class)
    spread = Interval(min(error.low, min(floods) / middle), max(error.high, max(floods) / middle), error.source)
    result += domain.bound_steps(factor * middle, spread)

    found += [*case.flags, *raised, *([flags.NO_POSITION()] if lon is None else [])]
    if not (RANGE_KM2[0] <= area <= RANGE_KM2[1] and _RANGE_MM[0] <= case.pan_mm <= _RANGE_MM[1]):
        found.insert(0, flags.CIEH_RANGE(area_km2=area, pan_mm=case.pan_mm))
    listed = "; ".join(f"{row.number}: {float(f'{factor * flood:.4g}'):g}" for row, flood in zip(used, floods))
    attributes: dict[str, Value] = {"q10_cieh": factor * middle, "cieh_rows": listed}
    attributes.update(q10_ci_lo=result[-2].value, q10_ci_hi=result[-1].value)
    parts = tuple(runoff), tuple(rows), tuple(others), tuple(result)
    return Cieh(attributes, (*case.steps, *runoff, *rows, *others, *result), merged(found), case, *parts, spread)


def _kr(case: Case) -> float:
    return sum(weight * runoff_of(case, zone, case.area_km2).used for zone, weight in zone_weights(case.pan_mm))


def _runoff(case: Case) -> tuple[list[Step], list[Flag]]:
    """Ends with Kr10: the user's, or else ORSTOM's."""
    zones = [(zone, weight, runoff_of(case, zone, case.area_km2)) for zone, weight in zone_weights(case.pan_mm)]
    raised = [flag for zone, _, runoff in zones for flag in runoff_flags(case, zone, case.area_km2, runoff)]
    if len(zones) == 1 or case.kr_pct is not None:
        return runoff_steps(case, zones[0][2]), raised
    known = {"Krs": zones[0][2].used, "Krt": zones[1][2].used, "w": zones[1][1]}
    label = mark("ORSTOM's runoff coefficient, between the Sahel's and the dry tropics'")
    return [Step(label, "Kr10", _kr(case), "%", "(1 − {w}) × {Krs} + {w} × {Krt}", **known)], raised


def _run(setting: Setting) -> Estimate:
    case, lon_lat = case_of(setting), setting.site.lon_lat
    if not isinstance(case, Case):
        return withheld(case)
    return cieh(case, None if lon_lat is None else domain.longitude(lon_lat), tuple(domain.place_flags(setting, case)))


def _barred(setting: Setting) -> Flag | None:
    area, pan = setting.site.area_km2, setting.pan.value
    if pan is not None and not (RANGE_KM2[0] <= area <= RANGE_KM2[1] and _SHOWN_MM[0] <= pan <= _SHOWN_MM[1]):
        return domain.misplaced(setting) or flags.CIEH_RANGE(area_km2=area, pan_mm=pan)
    return domain.misplaced(setting)


METHOD = Method(
    key="cieh",
    place=14,
    title=mark("The CIEH's regressions"),
    about=mark(
        "The CIEH's regressions, as revised in FAO's bulletin 54 (1996), were fitted on basins of West and Central "
        "Africa, mostly of 10 to 100 km². They hold up to 1000 km², under 400 to 1150 mm of rain a year. Their "
        "coefficients come from a transcription of the bulletin. The choice among them and their median are ours."
    ),
    references=("fao54",),
    range_km2=RANGE_KM2,
    needs=("area_km2", "ig_m_km"),
    inputs=("p10", "pan", "ig", "savanna"),
    adds=(
        Field("q10_cieh", mark("Q10 by the CIEH"), FLOW),
        Field("q10_ci_lo", mark("Q10 by the CIEH, lower bound"), FLOW),
        Field("q10_ci_hi", mark("Q10 by the CIEH, upper bound"), FLOW),
        Field("cieh_rows", mark("The CIEH's regressions, by number"), FLOW, str),
    ),
    flood="q10_cieh",
    codes=domain.SHARED_CODES | {"cieh_range", "cieh_place"},
    run=_run,
    barred=_barred,
    error=lambda setting, result: result.interval if isinstance(result, Cieh) else None,
)
