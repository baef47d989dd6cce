"""The calculation note of one or several studies."""

from __future__ import annotations

from collections.abc import Sequence

from ...core import fields
from ...core.errors import ExutoireError
from ...core.results import withheld
from ...core.text import tr
from ...study.batch import Failure, Outcome
from ...study.methods import METHODS
from ...study.retained import FROM_KR, Retained
from ...study.study import Study
from ..basin.basin_map import basin_map
from ..flows import regional_model
from ..flows.water_law import water_law_section
from ..pages.blocks import Block, Document, Facts, Section, Steps, Table, Warnings, facts_of
from ..pages.chapters import MOST_CHAPTERS, too_many_chapters
from . import composite
from .impact import impact_blocks
from .inputs import inputs_table
from .method import method_blocks
from .plots import comparison_plot, hypsometry_plot, profile_plot
from .summary import batch_table, categories_table, flow_facts, headline, methods_table

_NOT_SHAPE = ("snap_m", "other_km2", "outlet_lon", "outlet_lat")


def study_note(
    outcomes: Sequence[Outcome], impact_level: int = 0, project: str = "", summary: Sequence[Block] = ()
) -> Document:
    """A batch opens with a `summary`, by default one line per outlet."""
    if impact_level not in range(4):
        raise ExutoireError(tr("The impact level must be 1, 2 or 3, or 0 if it is not set. Correct it."))
    studies = [each for each in outcomes if isinstance(each, Study)]
    cited = {key for study in studies for name in _shown(study) for key in METHODS[name].references}
    if any(study.modelled for study in studies):
        cited.update(regional_model.REFERENCES)
    if len(outcomes) == len(studies) == 1 and not summary:
        title = tr("Calculation note: basin {name}", name=studies[0].basin.name)
        blocks = _chapter(studies[0], impact_level)
    else:
        title = tr("Calculation note: {count} basins", count=len(outcomes))
        opening = [*(summary or [batch_table(outcomes)]), *too_many_chapters(len(studies))]
        if failures := [(each.name, str(each.error)) for each in outcomes if isinstance(each, Failure)]:
            opening.append(Table((tr("Basin"), tr("Why the row failed")), failures))
        blocks = [Section(tr("Summary"), opening)]
        for study in studies[:MOST_CHAPTERS]:
            blocks.append(Section(tr("Basin {name}", name=study.basin.name), _chapter(study, impact_level), True))
    signatures = [
        (label, "\n\n\n") for label in (tr("Prepared by, date and signature"), tr("Checked by, date and signature"))
    ]
    blocks.append(Section(tr("Approval"), [Facts(signatures)]))
    return Document(title, project, blocks, ("brochard", "rodier", *cited))


def _shown(study: Study) -> list[str]:
    """The methods that gave a value, the retained one first."""
    estimates = study.flows.estimates
    giving = [
        key
        for key in estimates
        if estimates[key].steps and (key == "transfer" or estimates[key].number(METHODS[key].flood))
    ]
    return sorted(giving, key=lambda key: key != study.flows.method)


def _chapter(study: Study, impact_level: int) -> list[Block]:
    basin, flows = study.basin, study.flows
    setting, values = flows.setting, study.attributes
    answer = headline(flows)
    shape = [field for field in fields.BASIN if field.name not in _NOT_SHAPE]
    return [
        Section(tr("Results"), [answer, Facts(flow_facts(values)), basin_map(basin)]),
        Section(tr("Warnings"), [Warnings(study.flags)]),
        Section(tr("Inputs"), [inputs_table(setting, basin)]),
        Section(
            tr("The basin"),
            [
                tr(
                    "Water follows the steepest descent from cell to cell, and closed depressions overflow. The "
                    "perimeter is smoothed like an outline drawn by hand (our rule). z5 and z95 are the heights above "
                    "which 5 % and 95 % of the area lie."
                ),
                Steps(basin.descriptors.steps),
                facts_of(shape, values),
                hypsometry_plot(basin.descriptors),
                profile_plot(basin.descriptors),
            ],
        ),
        *(Section(tr(METHODS[key].title), method_blocks(key, setting, flows.estimates[key])) for key in _shown(study)),
        *([composite.composite_section(study.routed)] if study.routed else []),
        *_retained(study),
        *([regional_model.model_section(study.modelled)] if study.modelled else []),
        *_water_law(study),
        Section(tr("What the guide expects"), impact_blocks(setting.site.area_km2, impact_level)),
    ]


def _water_law(study: Study) -> list[Block]:
    """Shown if there is a mean or low flow, or a withdrawal, to check. A station's flows come before the model's."""
    setting = study.flows.setting
    gauged, modelled = study.flows.estimates["transfer"], study.modelled or withheld()
    module, low = (
        modelled.number(by_model) if gauged.number(by_gauge) is None else gauged.number(by_gauge)
        for by_gauge, by_model in (("qm_m3s", "qm_gr2m"), ("qmna5_m3s", "qmna5_gr2m"))
    )
    if module is None and low is None and setting.inputs.withdrawal_m3s is None:
        return []
    return [water_law_section(setting.site.area_km2, module, low, setting.inputs.withdrawal_m3s)]


def _retained(study: Study) -> list[Block]:
    flows, retained = study.flows, study.flows.retained
    if not isinstance(retained, Retained):
        return []
    blocks: list[Block] = [
        tr(
            "The method follows the basin's size: rational under 2 km², Rodier to 200, IBIZA to 1000, then the "
            "envelope curves. Martinique has its own method from 4 to 80 km²."
        ),
        methods_table(study),
    ]
    if retained.interval is not None:
        blocks.append(
            tr(
                "The interval is ours. It holds about eight in ten of {source}, as ratios r of the measured flood to "
                "the computed one. The method knows those basins, so a new one may err more.",
                source=retained.interval.source,
            )
        )
    blocks.append(Steps(retained.steps))
    if retained.method in FROM_KR:
        blocks += [tr("The soil weighs more than any other input:"), categories_table(flows)]
    return [Section(tr("The retained flood"), [*blocks, comparison_plot(flows)])]
