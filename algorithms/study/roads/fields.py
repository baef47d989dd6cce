"""The fields of a crossing."""

from ...core import fields
from ...core.fields import Field
from ...core.text import mark
from ...works.fields import CULVERT
from ..fields import STUDY

PLACE = (
    Field("road", mark("Road"), kind=str),
    Field("chain_m", mark("Chainage"), "m"),
    Field("down_id", mark("Next crossing downstream"), kind=str),
    Field("meets", mark("Times that the road meets the stream here"), kind=int),
    Field("cross_lon", mark("Crossing longitude"), "°"),
    Field("cross_lat", mark("Crossing latitude"), "°"),
)
_STUDIED = tuple(each for each in STUDY if each not in fields.ID + fields.STATUS)
CROSSING = fields.ID + PLACE + _STUDIED + CULVERT + fields.STATUS
