"""Each method of the study, step by step."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...core.results import Estimate
from ...core.text import tr
from ...floods import reference
from ...floods.martinique import Martinique
from ...floods.rodier import DEFAULT_STORM, Rodier, on_reference
from ...setting.setting import Setting
from ...study.methods import METHODS
from ..floods.savanna import savanna_blocks
from ..pages.blocks import Block, Document, Section, Steps, Table, Warnings, facts_of
from ..pages.chapters import MOST_CHAPTERS, too_many_chapters
from .inputs import inputs_table
from .plots import hydrograph_plot

_MOST_BLOCKS = 24


def method_blocks(key: str, setting: Setting, estimate: Estimate) -> list[Block]:
    """A method's principle, its calculation and its plot."""
    blocks: list[Block] = [tr(METHODS[key].about), *(savanna_blocks(estimate) or [Steps(estimate.steps)])]
    if "kr" in METHODS[key].inputs and setting.soil_is_assumed:
        blocks.insert(1, tr("The soil is unknown, so this calculation takes category 1, the most impermeable."))
    if isinstance(estimate, Rodier):
        blocks += _rodier(setting, estimate)
    if isinstance(estimate, Martinique):
        years = setting.inputs.return_period if estimate.number("qt_mq") else 10
        title = tr("Martinique flood of {years} years", years=years)
        blocks.append(hydrograph_plot(title, {"": estimate.hydrograph}))
    return blocks


def _rodier(setting: Setting, result: Rodier) -> list[Block]:
    shape = result.runoff.shape
    blocks: list[Block] = [
        tr(
            "The flood of one block of rain rises in a line for Tm, then falls along Qr × (a − t) / (a + b × t), with "
            "a = {a} h and b = {b}, so that it holds V.",
            a=shape.a_h,
            b=shape.b,
        )
    ]
    if (storm := result.runoff.storm) is not None:
        peak_h = result.runoff.hydrograph.peak_time_h
        ages = peak_h - storm.starts_min / 60
        shares, ordinates = storm.depths_mm / storm.total_mm, shape.at(ages)
        rows = np.column_stack([storm.starts_min, shares, ages, ordinates, shares * ordinates])
        rows = rows[rows[:, -1] > 1e-9].round(6)
        source = tr("the runoff of Rodier's sixth example") if storm is DEFAULT_STORM else tr("the given storm")
        caption = tr(
            "The blocks follow {source}. Σ sums what each adds at the peak, {hours} h after the storm begins.",
            source=source,
            hours=peak_h,
        )
        headers = tr("Start (min)"), tr("Share of V"), tr("Age at the peak (h)"), "Q / Qr", tr("Product")
        blocks.append(Table(headers, rows.tolist(), caption) if len(rows) <= _MOST_BLOCKS else caption)
    if setting.inputs.triangle:
        blocks.append(tr("The hydrograph is drawn as the guide's triangle, which does not hold exactly V."))
    blocks.append(hydrograph_plot(tr("Ten-year hydrograph by Rodier's method"), {"": result.hydrograph}))
    kr_pct = setting.likely_soil.kr_pct if setting.soil_is_assumed else setting.kr.value
    alike = reference.most_alike(setting.site.area_km2, setting.ig.value or 1, kr_pct or 1)
    known = [(b.name, b.category, b.area_km2, b.ig_m_km, b.kr_pct, *(on_reference(b) or ())) for b in alike]
    headers_alike = tr("Basin"), tr("Category"), "S (km²)", "Ig (m/km)", "Kr (%)", tr("Measured Qr"), tr("Computed Qr")
    blocks.append(Table(headers_alike, known, tr("Rodier's basins most like this one. Flows are in m³/s.")))
    return blocks


def method_note(key: str, cases: Sequence[tuple[str, Setting, Estimate]]) -> Document:
    """The note of one method on some named basins."""
    method = METHODS[key]
    blocks = too_many_chapters(len(cases))
    for name, setting, estimate in cases[:MOST_CHAPTERS]:
        own = [
            facts_of(method.adds, estimate.attributes),
            Warnings(estimate.flags),
            inputs_table(setting, only=method.inputs),
            *method_blocks(key, setting, estimate),
        ]
        blocks.append(Section(tr("Basin {name}: {area} km²", name=name, area=setting.site.area_km2), own))
    return Document(tr(method.title), tr("Calculation note"), blocks, method.references)
