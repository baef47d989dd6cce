"""The fields of a reach."""

from ...core import fields
from ...core.fields import Field
from ...core.text import mark
from ..fields import STUDY

LINK = (
    *fields.STREAM[:2],
    Field("net_order", mark("Strahler order in this network"), kind=int),
    Field("reach_km", mark("Length of the reach"), "km"),
)
_STUDIED = tuple(each for each in STUDY if each.name not in ("id", "snap_m", "other_km2", "flags", "error"))
_ABOVE = (Field("q10_above", mark("Largest Q10 of the reaches upstream"), "m³/s"),)
REACH = fields.ID + LINK + _STUDIED + _ABOVE + fields.STATUS
