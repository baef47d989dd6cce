"""A culvert in a note and in the dock."""

from __future__ import annotations

from ...core.text import number, tr
from ...works import fields
from ...works.culvert import Culvert
from ...works.passage import Channel, Passage, Work
from ..pages.blocks import Block, Facts, Headline, Section, Steps, Table, Warnings
from .plots import culvert_plots

REFERENCES = (
    "Federal Highway Administration (2001). Hydraulic Design of Highway Culverts. Hydraulic Design Series 5 (HDS-5), "
    "second edition.",
)


def scope() -> str:
    """What every note says of its culverts."""
    return tr("This is a hydraulic pre-design by FHWA's HDS-5, with no check of scour, debris or structure.")


def title_of(work: Work) -> str:
    """Such as “Box 2 × 3 × 2 m”."""
    return f"{tr(fields.SHAPES[work.barrel.section.shape])} {work.label} m"


def flood_title(name: str) -> str:
    return tr(fields.FLOODS[name]) if name in fields.FLOODS else tr("Design flow")


def verdict_of(culvert: Culvert) -> str:
    verdict = culvert.attributes.get("verdict")
    return tr(fields.VERDICTS[str(verdict)]) if verdict else tr("No design flow")


def headline(culvert: Culvert) -> Headline:
    """The size and the verdict."""
    work, design, said = culvert.work, culvert.design, verdict_of(culvert)
    if culvert.brief.flow is None:
        return Headline(title_of(work), said) if work else Headline(said)
    flow = f"{flood_title(culvert.brief.flood)} = {number(culvert.brief.flow)}\u00a0m³/s"
    if work is None or design is None:
        return Headline(said, flow)
    values = f"HW = {number(design.hw_m)} m", f"V = {number(design.velocity_m_s)} m/s"
    return Headline(title_of(work), " · ".join([said, flow, *(each.replace(" ", "\u00a0") for each in values)]))


def answer_blocks(culvert: Culvert) -> list[Block]:
    """What follows the headline and the warnings: the margins, the rarer floods and the next best choices."""
    if culvert.work is None:
        return []
    blocks: list[Block] = [_margins(culvert)]
    floods = {culvert.brief.flood: culvert.design, **culvert.rarer}
    if passages := {flood_title(name): each for name, each in floods.items() if each is not None}:
        blocks.append(_floods_table(culvert, passages))
    if culvert.design is not None and culvert.others:
        rows = [
            (title_of(each.work), each.work.area_m2, each.hw_m, each.hw_d, each.velocity_m_s)
            for each in (culvert.design, *culvert.others)
        ]
        headers = (tr("Culvert"), "A (m²)", "HW (m)", "HW/D", "V (m/s)")
        blocks.append(Table(headers, rows, tr("The choice and the next best, as barrels × span × rise."), highlight=0))
    return blocks


def _margins(culvert: Culvert) -> Facts:
    pairs: list[tuple[str, object]] = []
    if (design := culvert.design) is not None:
        control, regime = tr(fields.CONTROLS[design.head.control]), tr(fields.REGIMES[design.regime])
        pairs.append((tr("Flow regime"), f"{control} · {regime}"))
        pairs.append((fields.FIELDS["road_min_m"].alias, culvert.number("road_min_m")))
    for name in ("cap", "over"):
        if (flow := culvert.number(f"q_{name}")) is not None:
            period, soonest = culvert.periods[f"t_{name}"], culvert.periods.get(f"t_{name}_lo")
            text = number(flow) if period.variate is None else f"{number(flow)} ({period})"
            if soonest is not None and str(soonest) != str(period):
                known = {"flow": flow, "period": period, "soonest": soonest}
                text = tr("{flow} ({period}; {soonest} at the floods' upper bound)", **known)
            pairs.append((fields.FIELDS[f"q_{name}"].alias, text))
    return Facts(pairs)


def _floods_table(culvert: Culvert, passages: dict[str, Passage]) -> Table:
    """A column for each flood."""
    floods, road_m = passages.values(), culvert.road_m
    rows: list[tuple[object, ...]] = [
        (tr("Flow (m³/s)"), *(each.flow_m3s for each in floods)),
        ("HW (m)", *(each.hw_m for each in floods)),
        ("HW/D", *(each.hw_d for each in floods)),
        ("V (m/s)", *(each.velocity_m_s for each in floods)),
    ]
    if road_m is not None:
        left = (round(road_m - each.hw_m, 2) if each.hw_m <= road_m else tr("Overtopped") for each in floods)
        rows.append((tr("Freeboard (m)"), *left))
    if any(each.road_m3s for each in floods):
        rows.append((tr("Over the road (m³/s)"), *(each.road_m3s for each in floods)))
    caption = tr("The culvert in each flood. HW is the depth above the inlet's invert, V the outlet velocity.")
    if culvert.brief.road is None:
        caption += " " + tr("With no height given for the road, the barrels take the whole flow.")
    return Table((tr("Flood"), *passages), rows, caption)


def _inputs(culvert: Culvert) -> Facts:
    brief, pairs = culvert.brief, []
    if culvert.work is not None:
        barrel = culvert.work.barrel
        pairs += [(tr("Inlet"), tr(barrel.inlet.title)), (tr("Manning's n of the barrel"), number(barrel.manning_n))]
    pairs += [(tr("Length of the culvert (m)"), number(brief.length))]
    pairs += [(tr("Slope of the culvert (m/m)"), number(brief.slope))]
    if isinstance(brief.tail, Channel):
        text = tr("Bed of {width} m, banks at {side} to 1, slope {slope} m/m, n = {manning_n}", **vars(brief.tail))
        pairs.append((tr("Channel below the outlet"), text))
    else:
        pairs.append((tr("Tailwater above the outlet's invert (m)"), number(brief.tail)))
    if (road := brief.road) is not None:
        text = tr("{height} m above the inlet, level over {length} m", height=road.height, length=road.length)
        pairs.append((tr("Gravel road") if road.gravel else tr("Paved road"), text))
    limits = tr(
        "HW/D ≤ {ratio}, outlet velocity ≤ {velocity} m/s, freeboard {freeboard} m",
        ratio=brief.max_hw_d,
        velocity=brief.max_v_m_s,
        freeboard=brief.freeboard_m,
    )
    own = " · ".join(filter(None, (brief.catalogue.name, brief.catalogue.source)))
    catalogue = own if brief.catalogue.name else tr(brief.catalogue.source)
    return Facts([*pairs, (tr("Limits"), limits), (tr("Catalogue"), catalogue)])


def culvert_blocks(culvert: Culvert) -> list[Block]:
    """The answer, the inputs, the calculation and the plots."""
    blocks: list[Block] = [headline(culvert), scope(), Warnings(culvert.flags), *answer_blocks(culvert)]
    blocks.append(_inputs(culvert))
    if culvert.steps:
        method = tr(
            "The headwater is the higher of those under inlet and outlet control, the second from a backwater profile. "
            "Storage upstream and the channel's velocity are neglected. Return periods are read between the floods "
            "on Gumbel paper (our rule), and share their uncertainty."
        )
        if culvert.brief.section is None:
            method += " " + tr(
                "The size is the least total area within the limits. If no work of up to twice the least area that "
                "holds the headwater is slow enough, the headwater alone decides (our rules)."
            )
        blocks += [method, Steps(culvert.steps)]
    return [*blocks, *culvert_plots(culvert)]


def culvert_section(culvert: Culvert) -> Section:
    return Section(tr("The culvert"), culvert_blocks(culvert))
