"""Soils and return periods, side by side."""

from __future__ import annotations

from ...basin.soils import CATEGORIES
from ...core.text import tr
from ...setting.infiltration import CLASSES
from ...study.variants import Variants
from ..pages.blocks import Table


def variant_tables(variants: Variants) -> list[Table]:
    """The basin as it was studied, then each soil. The soil that gives the same floods stands out."""
    heads = [f"Q{years:g}" for years in variants.periods]
    own = [
        (tr("Retained flood"), *variants.studied),
        (tr("Lower bound"), *variants.low),
        (tr("Upper bound"), *variants.high),
    ]
    tables = [Table(("m³/s", *heads), own, highlight=0)]
    categories = {f"{key}. {tr(CATEGORIES[key].title)}": floods for key, floods in variants.by_category.items()}
    classes = {f"{key}. {tr(CLASSES[key].title)}": floods for key, floods in variants.by_class.items()}
    for title, choices in ((tr("Soil category"), categories), (tr("Infiltration class"), classes)):
        if choices:
            same = next((place for place, each in enumerate(choices.values()) if each == variants.studied), None)
            tables.append(Table((title, *heads), [(name, *each) for name, each in choices.items()], highlight=same))
    return tables
