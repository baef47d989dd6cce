"""ORSTOM's and the CIEH's floods, set out as in a West African drainage report."""

from __future__ import annotations

from ...core.results import Estimate
from ...core.text import decimal_mark, show, tr
from ...floods.savanna.case import Case
from ...floods.savanna.chain import ZONES, Chain, Stages
from ...floods.savanna.cieh import ROCKS, Cieh
from ...floods.savanna.flags import CIEH_RANGE, ORSTOM_RANGE
from ...floods.savanna.orstom import Orstom, flood_of
from ...floods.savanna.tables import KR, Hyperbola
from ...setting.checklist import CHECKLIST, Correction
from ...setting.infiltration import CLASSES, mix_text
from ...setting.setting import Setting
from ..pages.blocks import Axis, Block, Facts, Plot, Section, Steps, Table, Trace


def savanna_blocks(result: Estimate) -> list[Block]:
    """The stages of either method's calculation; nothing for any other result."""
    if not isinstance(result, (Orstom, Cieh)):
        return []
    out_of_range = [str(flag) for flag in result.flags if flag.kind in (ORSTOM_RANGE, CIEH_RANGE)]
    return [*out_of_range, *(_orstom(result) if isinstance(result, Orstom) else _cieh(result))]


def savanna_inputs(setting: Setting) -> list[tuple[object, object, object]]:
    """The rows of the note's table of inputs: a label, a value and its source."""
    choices, given = setting.inputs.savanna, tr("Given")
    classes = mix_text(choices.classes) if choices.classes else "RI"
    origin = choices.origins.get("classes", given) if choices.classes else tr("Assumed")
    rows: list[tuple[object, object, object]] = [(tr("Infiltration class"), classes, origin)]
    for name, label, unit in (
        ("side_m_km", tr("Side slope IT"), "m/km"),
        ("active_pct", tr("Area that makes the flood"), "%"),
        ("p100_mm", tr("Hundred-year daily rain P100"), "mm"),
    ):
        if (value := getattr(choices, name)) is not None:
            rows.append((label, f"{show(value, 4)} {unit}", choices.origins.get(name, given)))
    return rows


def _orstom(result: Orstom) -> list[Block]:
    case = result.case
    blocks: list[Block] = [Section(tr("Basin data"), _data(case, result.zones[0][1], len(result.zones) > 1))]
    if len(result.zones) == 1:
        blocks += _stages(case, *result.zones[0][1:])
    else:
        blocks += [Section(tr(ZONES[chain.zone]), _stages(case, chain, stages)) for _, chain, stages in result.zones]
        text = tr("From 800 to 850 mm a year, the floods of the Sahel (Qs) and of the dry tropics (Qt) are blended.")
        blocks.append(Section(tr("Between the two zones"), [text, Steps(result.blend)]))
    curve = result.hydrograph
    axes = Axis(tr("Time (h)"), from_zero=True), Axis(tr("Flow (m³/s)"), from_zero=True)
    plot = Plot(tr("Ten-year hydrograph by ORSTOM's method"), *axes, [Trace("", curve.times_h, curve.flows_m3s)])
    shape: list[Block] = [tr("The flood rises in a line for Tm10, and ends at Tb10. Its fall is drawn to hold Vc10.")]
    if result.mean("peak_factor") != 1:
        shape.append(tr("A correction that lowers the peak stretches these times; one that raises it adds water."))
    return [*blocks, Section(tr("Hydrograph"), [*shape, plot]), Section(tr("Uncertainty"), _uncertainty(result))]


def _data(case: Case, chain: Chain, blended: bool) -> list[Block]:
    zone = tr("Between the two zones") if blended else tr(ZONES[chain.zone])
    facts: list[tuple[str, object]] = [
        (tr("Area S"), f"{show(case.area_km2)} km²"),
        (tr("Slope index used"), f"{show(case.ig_m_km)} m/km"),
        (tr("Mean annual rain Pan"), f"{show(case.pan_mm)} mm"),
        (tr("Ten-year daily rain P10"), f"{show(case.p10_mm)} mm"),
        (tr("Climate zone"), zone),
        (tr("Infiltration class"), mix_text(case.mix) if case.choices.classes else tr("RI, assumed")),
    ]
    blocks: list[Block] = [Facts(facts), *([Steps(case.steps)] if case.steps else [])]
    if any(step.symbol == "Igcor" for step in case.steps):
        blocks.append(tr("The formula for side slopes could not be checked against the bulletin."))
    else:
        blocks.append(tr("Ig was not corrected for side slopes."))
    ticked = [CHECKLIST[key] for key in case.choices.checklist if key != "side_slopes"]
    return [*blocks, _checklist(ticked) if ticked else tr("No correction of the bulletin's check-list was chosen.")]


def _checklist(ticked: list[Correction]) -> Table:
    return Table((tr("Corrections chosen on the bulletin's check-list"),), [(tr(each.title),) for each in ticked])


def _stages(case: Case, chain: Chain, stages: Stages) -> list[Block]:
    runoff: list[Block] = [Steps(stages.runoff)]
    if chain.runoff.rows:
        runoff.insert(0, _kr_table(chain))
    gradex = tr(
        "Beyond the ten-year rain, all the extra rain runs off. The bulletin gives this rule for 100 years only."
    )
    return [
        Section(tr("Ten-year rain on the basin"), [Steps(stages.rain)]),
        Section(tr("Runoff coefficient and volume"), runoff),
        Section(tr("Base time and rise time"), [Steps(stages.times)]),
        Section(tr("Ten-year peak"), [Steps(stages.peak)]),
        Section(tr("Hundred-year flood by the gradex"), [gradex, Steps(stages.gradex)]),
    ]


def _kr_table(chain: Chain) -> Table:
    def worked(curve: Hyperbola | None, value: float) -> str:
        formula = "{:g} / (S + {:g}) + {:g} = ".format(*curve) if curve and curve[0] else ""
        return decimal_mark(formula) + show(value)

    rows = [
        (letters, ig, weight, *map(worked, KR[chain.zone][letters][ig], values))
        for letters, ig, weight, *values in chain.runoff.rows
    ]
    caption = tr("The bulletin's curves at this area. The weights follow the classes' shares, and a line in Ig.")
    return Table((tr("Class"), "Ig (m/km)", tr("Weight"), "Kr70 (%)", "Kr100 (%)"), rows, caption)


def _uncertainty(result: Orstom) -> list[Block]:
    case = result.case
    text = tr("We have no measure of this method's error. The interval is ours: the CIEH's factor of 2 either way.")
    blocks: list[Block] = [text, *_widened(case), Steps(result.bounds)]
    if case.kr_pct is None:
        rows = [
            (key, tr(each.title), tr(each.description), flood_of(case, ((key, 1.0),))) for key, each in CLASSES.items()
        ]
        headers = tr("Class"), tr("Name"), tr("On the ground"), "Q10 (m³/s)"
        own = list(CLASSES).index(case.mix[0][0]) if len(case.mix) == 1 else None
        blocks.append(Table(headers, rows, tr("What each class would give on this basin."), own))
    return blocks


def _widened(case: Case) -> list[Block]:
    text = tr("With no class, the ratios to the floods of classes P and I widen it; logarithms add in quadrature.")
    return [text] if case.class_is_assumed else []


def _cieh(result: Cieh) -> list[Block]:
    case = result.case
    runoff: list[Block] = [Steps((*case.steps, *result.runoff))]
    if case.kr_pct is None:
        rocks = [tuple(min(a * case.pan_mm**b, 100) for a, b in ROCKS.values())]
        caption = tr("Kr10 (%) by rock under this annual rain, for comparison only: the CIEH finds it a poor fit.")
        runoff = [tr("Kr10 is ORSTOM's, for class {letters}.", letters=mix_text(case.mix)), *runoff]
        runoff.append(Table([tr(rock) for rock in ROCKS], rocks, caption))
    rows: list[Block] = [Steps(result.rows)]
    if result.others:
        rows += [tr("Those that do without Kr are shown for comparison, and stay out of the median:")]
        rows += [Steps(result.others)]
    floods = [step.value for step in result.rows]
    spread = tr(
        "The regressions on Kr give {low} to {high} m³/s. They fall within a factor of 2 on only 58 to 85 % of their "
        "own basins, so the interval is at least that wide.",
        low=min(floods),
        high=max(floods),
    )
    ticked = [each for key in case.choices.checklist if (each := CHECKLIST[key]).cieh != 1 or each.kr != 1]
    closing: list[Block] = [spread, *_widened(case), *([_checklist(ticked)] if ticked else []), Steps(result.result)]
    return [
        Section(tr("Slope and runoff coefficient"), runoff),
        Section(tr("Regressions for this rain and place"), rows),
        Section(tr("Ten-year flood and its spread"), closing),
    ]
