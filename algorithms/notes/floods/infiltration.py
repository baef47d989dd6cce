"""ORSTOM's infiltration classes, in words that can be checked on site."""

from __future__ import annotations

from ...core.text import tr
from ...setting.infiltration import CLASSES
from ..pages.blocks import Block, Table


def class_blocks() -> list[Block]:
    """The five classes, for the dock's help and the note."""
    rows = [(key, tr(each.title), tr(each.description)) for key, each in CLASSES.items()]
    return [
        tr(
            "In the savanna and the Sahel, the surface of the soil sets the runoff, and the class can change the flood "
            "twentyfold. Walk the basin, and look for crusts, bare rock and gullies. Where it varies, give each "
            "class's share of the area."
        ),
        Table(
            (tr("Class"), tr("Name"), tr("On the ground")),
            rows,
            tr("The names are those of FAO's bulletin 54. The descriptions are ours."),
        ),
    ]
