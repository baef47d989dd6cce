"""Reserved flow, procedures and impact levels. The thresholds are in ``resources/tables/water_law.json``."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ...core.errors import ExutoireError
from ...core.fields import FLOW, Value
from ...core.files import shipped_table
from ...core.results import Estimate, Step
from ...core.text import mark, tr
from ...core.values import within
from . import flags

_MOST_M3S = 300_000  # above the Amazon


@dataclass(frozen=True)
class Project:
    """What is planned. `ambitious` is the river's quality objective."""

    withdrawal_m3s: float | None = None
    population_eq: float | None = None
    ambitious: bool = False
    intercepted_ha: float | None = None

    def __post_init__(self) -> None:
        for name, most in (("withdrawal_m3s", _MOST_M3S), ("population_eq", 1e8), ("intercepted_ha", 1e9)):
            if (value := getattr(self, name)) is not None:
                within(value, 0, most, name)


@dataclass(frozen=True)
class WaterLaw(Estimate):
    """The checks, and what they were made on."""

    module_m3s: float | None
    qmna5_m3s: float | None
    project: Project


def thresholds() -> dict[str, Any]:
    """The shipped thresholds."""
    return shipped_table("water_law")


def stormwater_procedure(intercepted_ha: float) -> str:
    """For the area of the project and of the basin whose runoff it intercepts."""
    rule = thresholds()["stormwater"]
    if _reaches(intercepted_ha, rule["authorisation_from_ha"]):
        return "authorisation"
    return "declaration" if intercepted_ha > rule["declaration_above_ha"] else "none"


def water_law(
    module_m3s: float | None,
    qmna5_m3s: float | None,
    project: Project,
    qmna5_bounds: tuple[float, float] | None = None,
) -> WaterLaw:
    """Every check that the known flows allow. A ratio on the limit of two levels takes the higher one (ours)."""
    for name, flow in (("qm_m3s", module_m3s), ("qmna5_m3s", qmna5_m3s)):
        if flow is not None:
            within(flow, 0, _MOST_M3S, name)
    if module_m3s is not None and qmna5_m3s is not None and qmna5_m3s > module_m3s:
        raise ExutoireError(
            tr(
                "The QMNA5, {qmna5} m³/s, is above the module, {module} m³/s. Check both, and their units.",
                qmna5=qmna5_m3s,
                module=module_m3s,
            )
        )
    steps = {} if module_m3s is None else {"q_reserved": _reserved(module_m3s)}
    raised = [flags.NO_MODULE()] if module_m3s is None else []
    if qmna5_m3s is None:
        raised.append(flags.NO_QMNA5())
    elif qmna5_m3s == 0:
        raised.append(flags.DRY_RIVER())
    else:
        steps.update(_limits(qmna5_m3s), **_ratios(qmna5_m3s, project))
    classes = _classes(qmna5_m3s, project)
    if qmna5_bounds and _classes(qmna5_bounds[0], project) != _classes(qmna5_bounds[1], project):
        raised.append(flags.UNCERTAIN(low=qmna5_bounds[0], high=qmna5_bounds[1]))
    if project.withdrawal_m3s and qmna5_m3s is not None and steps.get("q_reserved"):
        left, reserved = max(qmna5_m3s - project.withdrawal_m3s, 0), steps["q_reserved"].value
        if left < reserved:
            raised.append(flags.BELOW_RESERVED(left=left, reserved=reserved))
    if project.intercepted_ha is not None:
        classes["storm_proc"] = stormwater_procedure(project.intercepted_ha)
    values = {**{name: step.value for name, step in steps.items()}, **classes}
    return WaterLaw(values, tuple(steps.values()), (*raised, flags.CHECK_TEXT()), module_m3s, qmna5_m3s, project)


def _reaches(value: float, limit: float) -> bool:
    return value > 0 and value >= limit * (1 - 1e-9)  # 400 m³/h is no round number of m³/s


def _reserved(module_m3s: float) -> Step:
    rule = thresholds()["reserved"]
    divisor = rule["large_divisor" if module_m3s > rule["large_above_m3s"] else "divisor"]
    return Step(mark("Reserved flow"), "Qr", module_m3s / divisor, FLOW, f"{{Qm}} / {divisor}", Qm=module_m3s)


def _limits(qmna5_m3s: float) -> dict[str, Step]:
    rule = thresholds()["withdrawal"]

    def procedure(label: str, symbol: str, m3_h: float, qmna5_pct: float) -> Step:
        formula = f"min({m3_h} / 3600; {qmna5_pct} / 100 × {{QMNA5}})"
        return Step(label, symbol, min(m3_h / 3600, qmna5_pct / 100 * qmna5_m3s), FLOW, formula, QMNA5=qmna5_m3s)

    def level(label: str, symbol: str, ratio: float) -> Step:
        return Step(label, symbol, qmna5_m3s / ratio, FLOW, f"{{QMNA5}} / {ratio}", QMNA5=qmna5_m3s)

    return {
        "q_declare": procedure(mark("Withdrawal that needs a declaration"), "QD", **rule["declaration"]),
        "q_authoris": procedure(mark("Withdrawal that needs an authorisation"), "QA", **rule["authorisation"]),
        "q_level2": level(mark("Withdrawal of medium impact"), "Q2", rule["level_2_ratio"]),
        "q_level3": level(mark("Withdrawal of high impact"), "Q3", rule["level_3_ratio"]),
    }


def _ratios(qmna5_m3s: float, project: Project) -> dict[str, Step]:
    steps = {}
    if (taken := project.withdrawal_m3s) is not None:
        label, formula = mark("Withdrawal as a share of the QMNA5"), "100 × {Qp} / {QMNA5}"
        steps["take_pct"] = Step(label, "p", 100 * taken / qmna5_m3s, "%", formula, Qp=taken, QMNA5=qmna5_m3s)
    if (people := project.population_eq) is not None:
        label, formula = mark("Population equivalents per l/s of QMNA5"), "{Pe} / (1000 × {QMNA5})"
        steps["pe_per_ls"] = Step(label, "r", people / (1000 * qmna5_m3s), "", formula, Pe=people, QMNA5=qmna5_m3s)
    return steps


def _classes(qmna5_m3s: float | None, project: Project) -> dict[str, Value]:
    rule, found = thresholds(), dict[str, Value]()
    taken, people = project.withdrawal_m3s, project.population_eq
    if qmna5_m3s is None:
        certain = taken is not None and _reaches(taken * 3600, rule["withdrawal"]["authorisation"]["m3_h"])
        return {"take_proc": "authorisation"} if certain else {}
    if taken is not None:
        reached = {name: _reaches(taken, step.value) for name, step in _limits(qmna5_m3s).items()}
        found["take_proc"] = ("none", "declaration", "authorisation")[reached["q_declare"] + reached["q_authoris"]]
        found["take_level"] = 1 + reached["q_level2"] + reached["q_level3"]
    if people is not None:
        column = sum(_reaches(people, limit * 1000 * qmna5_m3s) for limit in rule["discharge"]["pe_per_l_s"])
        found["pe_level"] = rule["discharge"]["ambitious_levels" if project.ambitious else "modest_levels"][column]
    return found
