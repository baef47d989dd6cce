"""The inputs of a savanna method that runs alone, with no DEM."""

from __future__ import annotations

from dataclasses import replace

from shapely.geometry.base import BaseGeometry

from ...regions.shipped import shipped
from ...setting.class_map import ClassMap
from ...setting.inputs import Inputs


def inputs_alone(inputs: Inputs, outline: BaseGeometry | None, placed: bool) -> Inputs:
    """The classes are read within `outline`. A basin that is not `placed` must not get French Guiana's rain."""
    for each in inputs.maps:
        if isinstance(each, ClassMap):
            inputs = each.apply_to(outline, inputs)
    return inputs if placed or inputs.region else replace(inputs, region=shipped("other"))
