"""The parameters of the ORSTOM and CIEH methods, which `hydrology` adds to the others."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingParameterDefinition, QgsProcessingParameterEnum

from ...algorithms.core.text import Text, mark, tr
from ...algorithms.setting.checklist import CHECKLIST as CORRECTIONS
from ...algorithms.setting.infiltration import CLASSES
from ...algorithms.setting.savanna import COUNTRIES
from .job import Job
from .parameters import Choice, Column, Layer, Number, Parameter, Words
from .sources import Features, wkt_of

if TYPE_CHECKING:
    from ...algorithms.setting.class_map import ClassMap


@dataclass(frozen=True)
class Ticks(Parameter[Any]):
    """The places of any number of `options`, which are marked texts."""

    options: Sequence[str] = ()

    def definition(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterEnum(self.name, tr(self.label), [tr(each) for each in self.options], True)

    def read(self, job: Job) -> list[int]:
        return list(job.get("Enums", self)) if self.is_given(job) else []


INFILTRATION = Choice(
    "INFILTRATION",
    mark("Infiltration class (savanna)"),
    mark("ORSTOM's class, from a site visit. In the savanna and the Sahel it weighs more than any other input."),
    options=(
        mark("Unknown: class RI, the middle one"),
        *(Text(mark("{label}: {value}"), label=key, value=Text(each.title)) for key, each in CLASSES.items()),
    ),
    later=True,
)
INFILTRATION_MIX = Words(
    "INFILTRATION_MIX",
    mark("Mix of infiltration classes"),
    mark("Shares of the area, such as 80 I + 20 RI. It replaces the single class."),
    advanced=True,
)
INFILTRATION_MAP = Layer(
    "INFILTRATION_MAP",
    mark("Map of infiltration classes"),
    mark("Polygons with a field infil, which holds PI, I, RI, P or TP. It comes before the class and the mix."),
    kinds=("polygon",),
    advanced=True,
)
INFILTRATION_FIELD = Column(
    "INFILTRATION_FIELD", mark("Field of the infiltration class"), parent="INFILTRATION_MAP", advanced=True
)
CHECKLIST = Ticks(
    "CHECKLIST",
    mark("Check-list of the savanna methods"),
    mark("Corrections to choose after a site visit. They multiply each other."),
    options=tuple(each.title for each in CORRECTIONS.values()),
    advanced=True,
)
SIDE_M_KM = Number(
    "SIDE_M_KM",
    mark("Side slope IT (m/km)"),
    mark("The mean of four to six hillslopes. It corrects Ig in the savanna methods, if they differ by over 20 %."),
    advanced=True,
)
ALPHA = Number(
    "ALPHA", mark("ORSTOM's peak coefficient α"), mark("It replaces 2.6 and the check-list's values."), advanced=True
)
DELAYED_PCT = Number(
    "DELAYED_PCT",
    mark("ORSTOM's delayed flow (%)"),
    mark("As a share of the runoff peak. By default it follows the class, the zone and the area."),
    advanced=True,
)
ACTIVE_PCT = Number(
    "ACTIVE_PCT",
    mark("Share of the area that makes ORSTOM's flood (%)"),
    mark("It leaves out permeable or undrained headwaters, or the upper part of a large basin."),
    most=100,
    advanced=True,
)
P100_MM = Number(
    "P100_MM",
    mark("Hundred-year daily rain (mm)"),
    mark("For ORSTOM's gradex. By default it is 1.45 times P10 in the Sahel, and 1.38 times in the dry tropics."),
    decimals=1,
    advanced=True,
)
COUNTRY = Choice(
    "COUNTRY",
    mark("Country, for the CIEH's regressions"),
    mark("It adds that country's regressions to those of the basin's rain and longitude."),
    options=(mark("Not set"), *COUNTRIES.values()),
    advanced=True,
    later=True,
)

CLASS_INPUTS = (INFILTRATION, INFILTRATION_MIX, INFILTRATION_MAP, INFILTRATION_FIELD)
ORSTOM_OPTIONS = (ALPHA, DELAYED_PCT, ACTIVE_PCT, P100_MM)
SAVANNA = (*CLASS_INPUTS, CHECKLIST, SIDE_M_KM, *ORSTOM_OPTIONS, COUNTRY)


def to_keywords(given: dict[str, Any]) -> None:
    """Turn the values of these parameters, in place, into keywords of `make_inputs`."""
    given["infiltration"] = given.pop("infiltration_mix", None) or given.get("infiltration")
    column = given.pop("infiltration_field", None)
    if given.get("infiltration_map"):
        given["infiltration_map"] = given["infiltration_map"].once(read_classes, column)


def read_classes(layer: Features, column: str | None = None) -> ClassMap:
    """Polygons with a class, in the field ``infil`` unless another is named."""
    from ...algorithms.setting.class_map import ClassMap

    name = (column or "infil").strip().lower()
    layer.require(name)
    zones = [(shape, {"infil": row[name]}) for shape, row in layer.shapes()]
    return ClassMap(zones, wkt_of(layer.crs) if layer.crs.isValid() else None, layer.name)
