"""A study as the dock shows it."""

from __future__ import annotations

from ...basin.soils import CATEGORIES
from ...core import fields
from ...core.hydrograph import Hydrograph
from ...core.text import tr
from ...floods import reference
from ...study.study import Study
from ..pages.blocks import Block, Facts, Plot, Table, Warnings, facts_of
from .inputs import flow_inputs
from .plots import comparison_plot, hydrograph_plot, hypsometry_plot, profile_plot
from .summary import advice_of, flow_facts, headline, method_title, methods_table, shown_flags, shown_methods


def answer_blocks(study: Study) -> list[Block]:
    """The flood, then what bears on it, then the other flows."""
    flows, inputs = study.flows, study.flows.setting.inputs
    warnings, remarks = (
        [flag for flag in shown_flags(study.concerns) if flag.warning == kind] for kind in (True, False)
    )
    blocks: list[Block] = [headline(flows), *filter(None, [advice_of(flows)])]
    blocks += [*([Warnings(warnings)] if warnings else []), Facts(flow_facts(flows))]
    given = (
        ("Kr", inputs.kr_pct and "kr_pct" not in inputs.origins),
        ("Ig", inputs.ig_m_km),
        (tr("donor"), inputs.donors),
    )
    if overridden := [name for name, value in given if value]:
        blocks.append(tr("Overridden: {names}.", names=", ".join(overridden)))
    return [*blocks, methods_table(flows, study.routed), *([Warnings(remarks)] if remarks else [])]


def basin_blocks(study: Study) -> list[Block]:
    """The descriptors, and the inputs with their sources."""
    shown = [field for field in fields.BASIN if study.attributes[field.name] is not None and field.unit != "°"]
    return [facts_of(shown, study.attributes), flow_inputs(study.flows, study.basin)]


def study_plots(study: Study) -> list[Plot]:
    """The hydrographs if there are any, the comparison, the hypsometry and the profile."""
    flows, descriptors = study.flows, study.basin.descriptors
    curves: dict[str, Hydrograph | None] = {tr("Retained flood"): flows.hydrograph} if flows.hydrograph else {}
    if not curves:
        curves = {
            method_title(key) or "": getattr(flows.estimates[key], "hydrograph", None) for key in shown_methods(flows)
        }
    curves[tr("Flood by sub-basins and routing")] = getattr(study.routed, "hydrograph", None)
    drawn = {label: curve for label, curve in curves.items() if curve is not None}
    plots = [comparison_plot(flows), hypsometry_plot(descriptors), profile_plot(descriptors)]
    return [hydrograph_plot(tr("Hydrograph"), drawn), *plots] if drawn else plots


def soil_guide() -> list[Block]:
    """Rodier's six categories, with the basins that he put in each."""
    rows = [
        (
            f"{number}. {tr(category.title)}",
            tr(category.description),
            tr("{low} to {high}", low=category.low_pct, high=category.high_pct),
            ", ".join(basin.name for basin in reference.basins() if basin.category == number),
        )
        for number, category in CATEGORIES.items()
    ]
    return [
        tr(
            "The category sets the runoff coefficient Kr, and can change the flood fifteenfold. Take it from soil and "
            "geological maps, or from a few pits dug by a soil scientist. A clay is not always impermeable: its "
            "structure decides."
        ),
        Table((tr("Category"), tr("Soils and slopes"), "Kr (%)", tr("Rodier's basins")), rows),
    ]
