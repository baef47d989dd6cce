"""How the retained flows follow from the methods, so that a reader can redo them by hand."""

from __future__ import annotations

from ...core.results import Estimate
from ...core.text import mark, tr
from ...regions.envelope import RARER_YEARS
from ...study.flows import Flows
from ...study.methods import METHODS
from ...study.retained import Retained
from ..pages.blocks import Block, Section, Steps, Table
from .plots import comparison_plot
from .summary import categories_table, methods_table

_GROWTHS = {
    "ratios": mark("The region's ratios"),
    "rain": mark("The growth of the rain"),
    "gauge": mark("The gauge's own ratios"),
}


def retained_section(flows: Flows, routed: Estimate | None) -> list[Block]:
    """The weights, the interval and the rarer floods."""
    retained = flows.retained
    if not isinstance(retained, Retained):
        return []
    blocks: list[Block] = [_rule(flows, retained), methods_table(flows, routed), Steps(retained.steps)]
    if retained.interval is not None:
        blocks += _errors(retained)
    blocks += _growth(retained)
    by_guide = retained.number("q10_guide")
    if by_guide and flows.setting.forest == 1 and abs(by_guide / (retained.number("q10") or 1) - 1) > 0.005:
        text = mark("The choice by size of the French Guiana guide (Brochard and Monfort, 2008) gives {q10} m³/s.")
        blocks.append(tr(text, q10=by_guide))
    if (soils := categories_table(flows)).rows:
        blocks += [tr("With the soil surveyed, the retained flood would be:"), soils]
    return [Section(tr("The retained flood"), [*blocks, comparison_plot(flows)])]


def _rule(flows: Flows, retained: Retained) -> str:
    if flows.setting.inputs.follow_guide:
        return tr(
            "The method follows the basin's size: rational under 2 km², Rodier to 200, IBIZA to 1000, then the "
            "envelope curves. Martinique has its own method from 4 to 80 km²."
        )
    sentences = [
        tr(
            "The flood is a weighted geometric mean, by our rule. The published method for the place and the size has "
            "all the weight when its inputs are given, and hands over gradually around its limits. Where an input is "
            "assumed, it shares its weight with the tropical model as 1/σ², σ being each one's error in logarithms."
        )
    ]
    if retained.pulls:
        sentences.append(
            tr(
                "A gauge of the same river weighs fully at its own area, and nothing at a quarter or at four times "
                "that area. A poor record weighs half as much."
            )
        )
    return " ".join(sentences)


def _errors(retained: Retained) -> list[Block]:
    found = [(tr(METHODS[part.key].title), part.error) for part in retained.parts if part.error]
    found += [(tr("Gauge of {name}", name=each.station.name), each.error) for each in retained.pulls]
    rows = [(name, error.low, error.high, error.sigma, error.source) for name, error in found]
    text = tr(
        "The interval is ours, and aims to hold eight basins in ten. Each error below includes that of the assumed "
        "inputs. The factors r are their weighted geometric mean, widened where the methods disagree."
    )
    return [text, Table((tr("Method"), tr("Lower factor"), tr("Upper factor"), "σ", tr("Error taken from")), rows)]


def _growth(retained: Retained) -> list[Block]:
    weights: dict[tuple[object, ...], float] = {}
    for each in retained.growth:
        row = tr(_GROWTHS.get(each.name) or METHODS[each.name].title), *map(each.ratio, RARER_YEARS)
        weights[row] = weights.get(row, 0) + each.weight
    rows = [(*row, round(100 * weight, 1)) for row, weight in weights.items()]
    headers = tr("Rarer floods"), *(f"Q{years} / Q10" for years in RARER_YEARS), tr("Weight (%)")
    return [Table(headers, rows, tr("The ratio g is the weighted geometric mean of these."))] if rows else []


def low_flow_section(flows: Flows) -> list[Block]:
    """The bounds of a QMNA5 that cannot be given."""
    if not flows.mean.steps:
        return []
    text = tr(
        "Low flows depend on the rocks more than on the climate, and no gauge is near. The bounds are shares of the "
        "module seen on rivers with a like dry season, by our rule. They support no verdict on a withdrawal."
    )
    return [Section(tr("Bounds of the low flow"), [text, Steps(flows.mean.steps)])]
