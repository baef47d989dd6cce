"""``exutoire:orstom`` and ``exutoire:cieh``."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from ...algorithms.core.text import mark
from ..core import hydrology as given
from ..core import savanna
from ..core.algorithm import Task
from ..core.method import HYDROGRAPHS, MethodAlgorithm
from ..core.outputs import REPORT
from ..core.row_by_row import INPUT, OUTPUT
from ..core.sources import Record, shape_of

if TYPE_CHECKING:
    from ...algorithms.setting.inputs import Inputs

_LAYER = mark(
    "The layer needs area_km2 and ig_m_km, as “Delineate basins” gives them; some corrections read kc and hill_m_m. "
    "Fields named p10_mm, pan_mm, infil, kr_pct, alpha, checklist, side_m_km, delayed_pct, active_pct or p100_mm "
    "override the parameter for their feature. A rain that is not given comes from the basin's position."
)
_SHARED = (
    *(INPUT, given.P10_MM, given.PAN_MM, *savanna.CLASS_INPUTS),
    replace(given.KR_PCT, help=mark("It replaces the class's, as when it is read on the bulletin's charts.")),
    *(savanna.CHECKLIST, savanna.SIDE_M_KM, given.REGION_FILE),
)


class Orstom(MethodAlgorithm):
    key = "orstom"
    title = mark("ORSTOM's flood (Sahel and savanna, up to 1500 km²)")
    task = Task.FLOODS
    about = (
        mark(
            "The ten-year flood of a basin of the Sahel or the dry tropics by ORSTOM's method (FAO bulletin 54): peak "
            "in m³/s, volume, times and hydrograph, and Q100 by the gradex. It holds up to 1500 km², under 150 to "
            "1200 mm of rain a year; outside that it answers with a flag."
        ),
        _LAYER,
    )
    parameters = (*_SHARED, *savanna.ORSTOM_OPTIONS, OUTPUT, HYDROGRAPHS, REPORT)
    optional = ("kc", "hill_m_m")

    def stale_flags(self, record: Record) -> set[str]:
        of_a_study = record.values.get("q10") is not None  # whose other maps may have raised the same
        return super().stale_flags(record) | (set() if of_a_study else {"map_partial", "map_missing"})

    def inputs_at(self, record: Record, inputs: Inputs) -> Inputs:
        from ...algorithms.floods.savanna.alone import inputs_alone

        has_map = inputs.maps and record.geometry is not None
        return inputs_alone(inputs, shape_of(record.geometry) if has_map else None, record.geometry is not None)


class Cieh(Orstom):
    """It reads its rows as ORSTOM's method does."""

    key = "cieh"
    title = mark("The CIEH's flood (Sahel and savanna, up to 1000 km²)")
    about = (
        mark(
            "The ten-year flood of a basin of West or Central Africa by the CIEH's regressions (FAO bulletin 54): "
            "each of those that suit its rain and longitude, their median and their spread, in m³/s. They hold up to "
            "1000 km², under 400 to 1150 mm of rain a year; outside that they answer with a flag."
        ),
        _LAYER,
    )
    parameters = (*_SHARED, replace(savanna.COUNTRY, advanced=False), OUTPUT, REPORT)  # type: ignore[assignment]
