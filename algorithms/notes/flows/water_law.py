"""The water-law checks, in a study's note or in their own."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ...core.errors import ExutoireError
from ...core.results import Estimate
from ...core.text import mark, tr
from ...flows.water_law.checks import Project, WaterLaw, stormwater_procedure, thresholds, water_law
from ...flows.water_law.fields import WATER_LAW
from ..pages.blocks import Block, Document, Facts, Section, Steps, Table, Warnings
from ..pages.chapters import chapters
from .common import MOST_BASINS

_PROCEDURES = {"none": mark("no procedure"), "declaration": mark("declaration"), "authorisation": mark("authorisation")}


def in_words(result: Estimate) -> Estimate:
    """The checks, with the codes of the procedures translated."""
    values = {name: tr(_PROCEDURES[v]) if isinstance(v, str) else v for name, v in result.attributes.items()}
    return replace(result, attributes=values)


def water_law_section(
    area_km2: float, module_m3s: float | None, qmna5_m3s: float | None, withdrawal_m3s: float | None = None
) -> Section:
    """The reserved flow and the thresholds of a basin, and the class of a withdrawal if there is one."""
    try:
        blocks = _blocks(water_law(module_m3s, qmna5_m3s, Project(withdrawal_m3s)), area_km2)
    except ExutoireError as error:  # such as flows from two donors that disagree: the rest of the study stands
        blocks = [str(error)]
    return Section(tr("Water law"), blocks)


def water_law_note(cases: Sequence[tuple[str, WaterLaw]]) -> Document:
    """The checks of some named basins."""
    return Document(tr("Water law"), tr("Calculation note"), chapters(cases, _blocks, MOST_BASINS), ("brochard",))


def _blocks(result: WaterLaw, area_km2: float | None = None) -> list[Block]:
    project, rule = result.project, thresholds()
    values = in_words(result).attributes
    facts: list[tuple[str, object]] = [
        (tr("Module Qm (m³/s)"), result.module_m3s),
        ("QMNA5 (m³/s)", result.qmna5_m3s),
        (tr("Withdrawal Qp (m³/s)"), project.withdrawal_m3s),
        (tr("Discharge Pe (population equivalents)"), project.population_eq),
        (tr("Area intercepted (ha)"), project.intercepted_ha),
        *((field.alias, values.get(field.name)) for field in (WATER_LAW[0], *WATER_LAW[5:])),
    ]
    blocks: list[Block] = [Facts([fact for fact in facts if fact[1] is not None]), _withdrawals(result)]
    if result.steps:
        blocks.append(Steps(result.steps))
    if project.population_eq is not None:
        blocks.append(_discharges(project.ambitious))
    storm = rule["stormwater"]
    blocks.append(
        tr(
            "Stormwater (rubric {rubric}) needs a declaration above {low} ha and an authorisation from {high} ha, "
            "counting the project and the basin whose runoff it intercepts.",
            rubric=storm["rubric"],
            low=storm["declaration_above_ha"],
            high=storm["authorisation_from_ha"],
        )
    )
    if area_km2 is not None:
        procedure = tr(_PROCEDURES[stormwater_procedure(100 * area_km2)])
        text = mark("If a project intercepted the runoff of this whole basin, {area} ha: {procedure}.")
        blocks.append(tr(text, area=100 * area_km2, procedure=procedure))
    return [*blocks, Warnings(result.flags)]


def _withdrawals(result: WaterLaw) -> Table:
    rule = thresholds()["withdrawal"]
    either = mark("From {m3_h} m³/h, or {qmna5_pct} % of the QMNA5")
    rules = [tr(either, **rule[name]) for name in ("declaration", "authorisation")]
    rules += [f"QMNA5 / Qp ≤ {rule[name]}" for name in ("level_2_ratio", "level_3_ratio")]
    flows = [result.number(field.name) for field in WATER_LAW[1:5]]
    rows = [(tr(field.label), text, q, q and q * 3600) for field, text, q in zip(WATER_LAW[1:5], rules, flows)]
    caption = tr(
        "Withdrawals (rubric {rubric}). Source: {source}.", rubric=rule["rubric"], source=tr(thresholds()["source"])
    )
    return Table((tr("Threshold"), tr("Rule"), "m³/s", "m³/h"), rows, caption)


def _discharges(ambitious: bool) -> Table:
    rule = thresholds()["discharge"]
    low, high = rule["pe_per_l_s"]
    return Table(
        (tr("Quality objective"), f"r < {low}", f"{low} ≤ r < {high}", f"r ≥ {high}"),
        [(tr("Modest"), *rule["modest_levels"]), (tr("Ambitious"), *rule["ambitious_levels"])],
        tr("Impact level of a discharge. The guide gives no unit for the QMNA5 in this ratio; we take l/s."),
        highlight=int(ambitious),
    )
