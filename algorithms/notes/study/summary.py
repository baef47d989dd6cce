"""Results in brief, for the log, the dock and the head of a note."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ...basin.soils import CATEGORIES
from ...core.fields import Value
from ...core.text import show, tr
from ...study.batch import Outcome
from ...study.flows import Flows
from ...study.methods import METHODS
from ...study.study import Study
from ..pages.blocks import Headline, Table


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


def headline(flows: Flows) -> Headline:
    """The retained flood, its interval and its method."""
    q10, low, high = map(flows.retained.number, ("q10", "q10_lo", "q10_hi"))
    if q10 is None:
        return Headline(tr("No ten-year flood"), tr("The warnings say what is missing."))
    detail = method_title(flows.method) or ""
    if low is not None:
        detail = tr("80 % interval: {low} to {high} m³/s. {method}.", low=low, high=high, method=detail)
    return Headline(tr("Q10 = {q10} m³/s", q10=q10), detail)


def methods_table(study: Study) -> Table:
    """The Q10 of each method that gives one."""
    flows = study.flows
    floods = {key: estimate.number(METHODS[key].flood) for key, estimate in flows.estimates.items()}
    keys = [key for key, flood in floods.items() if flood is not None]
    rows = [(method_title(key), floods[key], (floods[key] or 0) / flows.setting.site.area_km2) for key in keys]
    if study.routed is not None and (routed := study.routed.number("q10_cmp")):
        rows.append((tr("Flood by sub-basins and routing"), routed, routed / flows.setting.site.area_km2))
    return Table(
        (tr("Method"), "Q10 (m³/s)", "m³/s/km²"), rows, highlight=keys.index(flows.method) if flows.method else None
    )


def categories_table(flows: Flows) -> Table:
    """The retained method's Q10 for each soil category."""
    rows = [
        (f"{number}. {tr(CATEGORIES[number].title)}", CATEGORIES[number].kr_pct, q10)
        for number, q10 in flows.by_category().items()
    ]
    own = [place for place, row in enumerate(rows) if row[1] == flows.setting.kr.value]
    return Table((tr("Soil category"), "Kr (%)", "Q10 (m³/s)"), rows, highlight=own[0] if own else None)


def batch_table(outcomes: Sequence[Outcome]) -> Table:
    """One line per outlet."""
    rows = []
    for outcome in outcomes:
        values = outcome.attributes
        bounds = tr("{low} to {high}", low=values["q10_lo"], high=values["q10_hi"]) if values.get("q10_lo") else None
        warnings = ", ".join(flag.code for flag in outcome.flags if flag.warning)
        flows = values.get("q10"), bounds, values.get("q100"), values.get("qm_m3s")
        rows.append((values["id"], values.get("area_km2"), *flows, method_title(values.get("q10_method")), warnings))
    headers = tr("Basin"), "S (km²)", "Q10", tr("80 % interval"), "Q100", tr("Module"), tr("Method"), tr("Warnings")
    return Table(headers, rows, tr("Flows are in m³/s."))


def _bounds(low: Value, high: Value) -> str:
    return "" if low is None else " (" + tr("{low} to {high}", low=low, high=high) + ")"


def _at_least(low: Value, high: Value) -> str:
    return tr("{low} to {high} m³/s, or wider", low=low, high=high)


def flow_facts(values: Mapping[str, Value]) -> list[tuple[str, object]]:
    """The area, the rarer floods, and the mean and low flows with their donors."""
    facts: list[tuple[str, object]] = [(tr("Area"), f"{show(values['area_km2'])} km²")]
    if values["q100"] is not None:
        facts.append(("Q20 / Q50 / Q100", " / ".join(show(values[name]) for name in ("q20", "q50", "q100")) + " m³/s"))
    if values["q100_lo"] is not None:
        facts.append((tr("Uncertainty of Q100"), _at_least(values["q100_lo"], values["q100_hi"])))
    if values["q100_rain"] not in (None, values["q100"]):
        facts.append((tr("Q100 from the rain curve"), f"{show(values['q100_rain'])} m³/s"))
    if values["qt"] is not None:
        spread = "" if values["qt_lo"] is None else f" ({_at_least(values['qt_lo'], values['qt_hi'])})"
        facts.append((tr("Flood of {years} years", years=values["t_years"]), f"{show(values['qt'])} m³/s{spread}"))
    for label, names, modelled in (
        (tr("Module"), ("qm_m3s", "qm_lo", "qm_hi", "donor"), ("qm_gr2m", "qm_gr_lo", "qm_gr_hi")),
        ("QMNA5", ("qmna5_m3s", "qmna5_lo", "qmna5_hi", "donor_low"), ("qmna5_gr2m", "qmna_gr_lo", "qmna_gr_hi")),
    ):
        flow, low, high, donor = (values[name] for name in names)
        found = tr("{flow} m³/s{bounds}, from {donor}", flow=flow, bounds=_bounds(low, high), donor=donor)
        facts.append((label, tr("No station to take it from") if flow is None else found))
        flow, low, high = (values[name] for name in modelled)
        if flow is not None:
            facts.append((f"{label} (GR2M)", f"{show(flow)} m³/s{_bounds(low, high)}"))
    return facts
