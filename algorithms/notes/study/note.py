"""The calculation note of one or several studies."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ...core import fields
from ...core.errors import ExutoireError
from ...core.flags import Flag
from ...core.results import Estimate
from ...core.text import tr
from ...study.batch import Failure, Outcome
from ...study.flows import Flows
from ...study.methods import METHODS
from ...study.study import Study
from ..basin.basin_map import basin_map
from ..flows import regional_model
from ..flows.water_law import water_law_section
from ..pages.blocks import Block, Document, Facts, Section, Steps, Table, Warnings, facts_of
from ..pages.chapters import MOST_CHAPTERS, too_many_chapters
from ..works import culvert
from . import composite
from .impact import impact_blocks
from .inputs import flow_inputs
from .method import method_blocks
from .outline import outline_text
from .plots import hypsometry_plot, profile_plot
from .retained import low_flow_section, retained_section
from .summary import advice_of, batch_blocks, flow_facts, headline, shown_flags, worked_methods

_NOT_SHAPE = ("snap_m", "other_km2", "outlet_lon", "outlet_lat")


def study_note(
    outcomes: Sequence[Outcome], impact_level: int = 0, project: str = "", summary: Sequence[Block] = ()
) -> Document:
    """A batch opens with a `summary`, by default one line per outlet."""
    if impact_level not in range(4):
        raise ExutoireError(tr("The impact level must be 1, 2 or 3, or 0 if it is not set. Correct it."))
    studies = [each for each in outcomes if isinstance(each, Study)]
    opening = list(summary)
    if not summary and not len(outcomes) == len(studies) == 1:
        opening = batch_blocks([(each.attributes, each.flags) for each in outcomes])
    if opening:
        opening += too_many_chapters(len(studies))
    if failures := [(each.name, str(each.error)) for each in outcomes if isinstance(each, Failure)]:
        opening.append(Table((tr("Basin"), tr("Why the row failed")), failures))
    detailed = studies[:MOST_CHAPTERS]
    chapters = [(study.basin.name, _chapter(study, impact_level)) for study in detailed]
    cited = _cited(study.flows for study in detailed)
    cited += culvert.REFERENCES if any(study.work for study in studies) else ()
    return _document(len(outcomes), opening, chapters, project, cited)


def flows_note(basins: Sequence[tuple[str, Flows]], project: str = "") -> Document:
    """The note of some named basins that were not delineated."""
    rows = [
        ({"id": name, "area_km2": each.setting.site.area_km2, **each.attributes}, each.flags) for name, each in basins
    ]
    opening = [*batch_blocks(rows), *too_many_chapters(len(rows))] if len(rows) != 1 else []
    chapters = [
        (
            name,
            [
                *_answer(flows, flows.concerns),
                Section(tr("Inputs"), [flow_inputs(flows)]),
                *_calculation(flows, None),
                *_other_flows(flows, 0),
            ],
        )
        for name, flows in basins[:MOST_CHAPTERS]
    ]
    return _document(len(rows), opening, chapters, project, _cited(flows for _, flows in basins[:MOST_CHAPTERS]))


def _document(
    count: int, opening: Sequence[Block], chapters: Sequence[tuple[str, list[Block]]], project: str, cited: list[str]
) -> Document:
    if opening:
        title = tr("Calculation note: {count} basins", count=count)
        blocks: list[Block] = [Section(tr("Summary"), opening)]
        blocks += [Section(tr("Basin {name}", name=name), own, True) for name, own in chapters]
    else:
        title, blocks = tr("Calculation note: basin {name}", name=chapters[0][0]), chapters[0][1]
    signatures = [
        (label, "\n\n\n") for label in (tr("Prepared by, date and signature"), tr("Checked by, date and signature"))
    ]
    return Document(title, project, [*blocks, Section(tr("Approval"), [Facts(signatures)])], cited)


def _cited(all_flows: Iterable[Flows]) -> list[str]:
    cited = ["brochard", "rodier"]
    for flows in all_flows:
        cited += (key for name in _shown(flows) for key in METHODS[name].references)
        cited += regional_model.REFERENCES if flows.modelled else ()
        cited += ["era5"] if flows.setting.p10.from_grid or flows.setting.pan.from_grid else []
    return list(dict.fromkeys(cited))


def _shown(flows: Flows) -> list[str]:
    """The methods whose calculation is set out."""
    of_means = (key for key in (flows.mean.module_from, flows.mean.low_from) if key in METHODS)
    return list(dict.fromkeys([*worked_methods(flows), *filter(None, of_means)]))


def _answer(flows: Flows, concerns: Iterable[Flag], *more: Block) -> list[Block]:
    answer = [headline(flows), *filter(None, [advice_of(flows)]), Facts(flow_facts(flows)), *more]
    return [Section(tr("Results"), answer), Section(tr("Warnings"), [Warnings(shown_flags(concerns))])]


def _chapter(study: Study, impact_level: int) -> list[Block]:
    basin, flows = study.basin, study.flows
    shape = facts_of([field for field in fields.BASIN if field.name not in _NOT_SHAPE], basin.attributes)
    plots = hypsometry_plot(basin.descriptors), profile_plot(basin.descriptors)
    return [
        *_answer(flows, study.concerns, *([culvert.headline(study.work)] if study.work else [])),
        Section(tr("Inputs"), [flow_inputs(flows, basin)]),
        Section(
            tr("The basin"), [basin_map(basin), outline_text(basin), Steps(basin.descriptors.steps), shape, *plots]
        ),
        *_calculation(flows, study.routed),
        *([culvert.culvert_section(study.work)] if study.work else []),
        *_other_flows(flows, impact_level),
    ]


def _method(flows: Flows, key: str) -> Section:
    return Section(tr(METHODS[key].title), method_blocks(key, flows.setting, flows.estimates[key]))


def _calculation(flows: Flows, routed: Estimate | None) -> list[Block]:
    """The floods."""
    return [
        *(_method(flows, key) for key in worked_methods(flows)),
        *([composite.composite_section(routed)] if routed else []),
        *retained_section(flows, routed),
    ]


def _other_flows(flows: Flows, impact_level: int) -> list[Block]:
    """The French law and the guide are shown where they hold, or where the user turned to them."""
    setting, floods = flows.setting, worked_methods(flows)
    area, inputs = setting.site.area_km2, setting.inputs
    blocks: list[Block] = [_method(flows, key) for key in _shown(flows) if key not in floods]
    blocks += [regional_model.model_section(flows.modelled)] if flows.modelled else []
    blocks += low_flow_section(flows)
    if flows.mean.module_from in ("transfer", "gr2m") or flows.mean.low_from == "transfer" or inputs.withdrawal_m3s:
        module, low = map(flows.mean.number, ("qm_m3s", "qmna5_m3s"))
        blocks.append(water_law_section(area, module, low, inputs.withdrawal_m3s))
    if impact_level or inputs.follow_guide or setting.region.name == "guyane":
        blocks.append(Section(tr("What the guide expects"), impact_blocks(area, impact_level)))
    return blocks
