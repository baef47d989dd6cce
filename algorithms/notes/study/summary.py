"""Results in brief, for the log, the dock and the head of a note."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from ...basin.soils import CATEGORIES, runoff_pct
from ...core.fields import Value
from ...core.flags import Flag
from ...core.results import Estimate
from ...core.text import show, tr
from ...setting.flags import RAIN_FROM_GRID, RAIN_GRID_COARSE
from ...study.flags import FIRST_ESTIMATE
from ...study.flows import Flows
from ...study.methods import METHODS
from ...study.retained import FROM_KR, Retained
from ...study.weights import part_of
from ..pages.blocks import Block, Headline, Table
from ..pages.warning_key import numbered_warnings


def one_line(values: Mapping[str, Value]) -> str:
    """A basin's name and area, and its retained flood if it has one."""
    if values.get("q10") is None:
        return tr("Basin {name}: {area} km²", name=values["id"], area=values["area_km2"])
    return tr(
        "Basin {name}: {area} km², Q10 = {q10} m³/s", name=values["id"], area=values["area_km2"], q10=values["q10"]
    )


def method_title(key: Value) -> str | None:
    """The translated name of a method."""
    return tr(METHODS[str(key)].title) if key else None


def advice_of(flows: Flows) -> str | None:
    """What would narrow a first estimate most."""
    return next((str(flag.values["advice"]) for flag in flows.concerns if flag.kind is FIRST_ESTIMATE), None)


def shown_flags(concerns: Iterable[Flag]) -> list[Flag]:
    """The headline says that it is a first estimate; and where the grids are far out, their usual error misleads."""
    flags = list(concerns)
    hidden = [FIRST_ESTIMATE]
    if any(flag.kind is RAIN_GRID_COARSE for flag in flags):
        hidden.append(RAIN_FROM_GRID)
    return [flag for flag in flags if flag.kind not in hidden]


def headline(flows: Flows) -> Headline:
    """The retained flood, its interval and its method."""
    retained = flows.retained
    q10, low, high = map(retained.number, ("q10", "q10_lo", "q10_hi"))
    if not isinstance(retained, Retained):
        return Headline(tr("No ten-year flood"), tr("The warnings say what is missing."))
    detail = method_title(flows.method) or ""
    if retained.gauged > 0.5:
        detail = tr("Gauge of {name}", name=retained.pulls[0].station.name)
    elif retained.parts[0].weight < 0.95:
        detail = tr("Weighted methods")
    if low is not None:
        detail = tr("80 % interval: {low} to {high} m³/s. {method}.", low=low, high=high, method=detail)
    if advice_of(flows):
        detail = tr("First estimate. {detail}", detail=detail)
    return Headline(tr("Q10 = {q10} m³/s", q10=q10), f"{show(flows.setting.site.area_km2)} km². {detail}")


def shown_methods(flows: Flows) -> list[str]:
    """The methods that weigh, the heaviest first, then those of this place that give a flood beside them."""
    foreign = {"tropical", "island", *(FROM_KR if flows.setting.forest < 1 else ())}
    beside = (key for key, estimate in flows.estimates.items() if estimate.number(METHODS[key].flood))
    return list(dict.fromkeys([*flows.weights, *(key for key in beside if key not in foreign)]))


def worked_methods(flows: Flows) -> list[str]:
    """Those whose calculation a note sets out. In the forest, the savanna's are only compared."""
    is_foreign = flows.setting.forest == 1 and not flows.setting.inputs.savanna.classes
    return [
        key
        for key in shown_methods(flows)
        if key in flows.weights or not (is_foreign and "savanna" in METHODS[key].inputs)
    ]


def methods_table(flows: Flows, routed: Estimate | None = None) -> Table:
    """The Q10 of each method and of each gauge of the river, with its weight."""
    retained, setting = flows.retained, flows.setting
    parts = {part.key: part for part in retained.parts} if isinstance(retained, Retained) else {}
    pulls = retained.pulls if isinstance(retained, Retained) else ()
    left = 1 - sum(each.weight for each in pulls)
    found = [(tr("Gauge of {name}", name=each.station.name), each.flood_m3s, each.weight) for each in pulls]
    for key in shown_methods(flows):
        part = parts.get(key) or part_of(key, setting, flows.estimates[key])
        found += [(tr(METHODS[key].title), part.flood_m3s, left * flows.weights.get(key, 0))] if part else []
    if routed is not None and (flood := routed.number("q10_cmp")):
        found.append((tr("Flood by sub-basins and routing"), flood, 0))
    rows = [(name, q10, q10 / setting.site.area_km2, round(100 * weight, 1) or None) for name, q10, weight in found]
    heaviest = max(range(len(found)), key=lambda place: found[place][2]) if parts else None
    return Table((tr("Method"), "Q10 (m³/s)", "m³/s/km²", tr("Weight (%)")), rows, highlight=heaviest)


def categories_table(flows: Flows) -> Table:
    """The retained Q10 for each soil category."""
    setting = flows.setting
    rows = [
        (f"{number}. {tr(CATEGORIES[number].title)}", runoff_pct(number, setting.p10.value), q10)
        for number, q10 in flows.by_category().items()
    ]
    own = [place for place, row in enumerate(rows) if row[1] == setting.kr.value and not setting.soil_is_assumed]
    return Table((tr("Soil category"), "Kr (%)", "Q10 (m³/s)"), rows, highlight=own[0] if own else None)


def batch_blocks(basins: Sequence[tuple[Mapping[str, Value], Iterable[Flag]]]) -> list[Block]:
    """One line for each basin's values and flags, and the key to their warnings."""
    numbers, key = numbered_warnings([flags for _, flags in basins])
    rows = []
    for (values, _), warnings in zip(basins, numbers):
        bounds = tr("{low} to {high}", low=values["q10_lo"], high=values["q10_hi"]) if values.get("q10_lo") else None
        flows = values.get("q10"), bounds, values.get("q100"), values.get("qm_m3s")
        rows.append((values["id"], values.get("area_km2"), *flows, method_title(values.get("q10_method")), warnings))
    headers = tr("Basin"), "S (km²)", "Q10", tr("80 % interval"), "Q100", tr("Module"), tr("Method"), tr("Warnings")
    return [Table(headers, rows, tr("Flows are in m³/s.")), *key]


def _bounds(low: Value, high: Value) -> str:
    return "" if low is None else " (" + tr("{low} to {high}", low=low, high=high) + ")"


def flow_facts(flows: Flows) -> list[tuple[str, object]]:
    """The area, the rarer floods, and the mean and low flows with their sources."""
    values = flows.attributes

    def flow(name: str, stem: str | None = None) -> str:
        return f"{show(values.get(name))} m³/s" + _bounds(
            *(values.get(f"{stem or name}_{end}") for end in ("lo", "hi"))
        )

    facts: list[tuple[str, object]] = [(tr("Area"), f"{show(flows.setting.site.area_km2)} km²")]
    if values.get("q100") is not None:
        facts += [("Q20 / Q50", f"{show(values['q20'])} / {show(values['q50'])} m³/s"), ("Q100", flow("q100"))]
    if values.get("qt") is not None:
        facts.append((tr("Flood of {years} years", years=values["t_years"]), flow("qt")))
    for label, name, stem, donor, source, modelled in (
        (tr("Module"), "qm_m3s", "qm", "donor", flows.mean.module_from, ("qm_gr2m", "qm_gr")),
        ("QMNA5", "qmna5_m3s", "qmna5", "donor_low", flows.mean.low_from, ("qmna5_gr2m", "qmna_gr")),
    ):
        if source == "transfer":
            facts.append((label, tr("{flow}, from {donor}", flow=flow(name, stem), donor=values[donor])))
        elif source == "tropical_flows":
            facts.append((label, flow(name, stem)))
        elif source is None and values.get(f"{stem}_hi") is not None:
            ends = {"low": values[f"{stem}_lo"], "high": values[f"{stem}_hi"]}
            facts.append((label, tr("Somewhere from {low} to {high} m³/s", **ends)))
        elif source is None:
            facts.append((label, tr("No station to take it from")))
        if values.get(modelled[0]) is not None:
            facts.append((f"{label} (GR2M)", flow(*modelled)))
    return facts
