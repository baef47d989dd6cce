"""A map of infiltration classes, which gives each basin its mix."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from shapely.geometry import MultiPolygon
from shapely.geometry.base import BaseGeometry
from shapely.ops import transform
from shapely.validation import make_valid

from ..basin.coverage import Overlay
from ..basin.zones import overlay, polygons_of, rings_of
from ..core.errors import ExutoireError
from ..core.text import Text, mark, tr
from ..terrain.grid import WGS84, Grid, reproject
from . import flags
from .infiltration import CLASSES, mix_from, mix_of
from .inputs import Inputs
from .savanna import FROM_FIELD

if TYPE_CHECKING:
    from ..basin.basin import Basin

_WHOLE, _SLIVER = 0.995, 1e-4  # shares of a basin
_LABEL = Text(mark("infiltration classes"))


class ClassMap:
    """Polygons with a field ``infil``, in `crs` or else the basins'. Of two that overlap, the smaller holds."""

    def __init__(self, zones: Iterable[tuple[BaseGeometry, Mapping[str, object]]], crs: str | None, name: str) -> None:
        self._name, self._crs = name, crs
        kept = []
        for outline, given in zones:
            row = {key.strip().lower(): value for key, value in given.items()}
            if "infil" not in row:
                raise ExutoireError(tr("The map of classes has no field infil. Add it, or choose its field."))
            if (shares := dict(mix_from(row["infil"]))) and not (shape := _valid(outline)).is_empty:
                kept.append((shape, [1, *(shares.get(key, 0) for key in CLASSES)]))
        kept.sort(key=lambda zone: zone[0].area)
        self._zones = [shape for shape, _ in kept]
        self._values = np.array([values for _, values in kept], dtype=float).reshape(-1, 1 + len(CLASSES))
        self._bounds = np.array([shape.bounds for shape in self._zones]).reshape(-1, 4)
        self._laid: dict[Grid, tuple[Overlay | None, np.ndarray]] = {}  # on the last grid

    def apply(self, basin: Basin, inputs: Inputs) -> Inputs:
        """The inputs with the mix of a delineated basin."""
        grid = basin.grid
        if grid not in self._laid:
            middle = grid.cols // 2
            weights = grid.cell_areas_m2(slice(0, grid.rows), slice(middle, middle + 1))[:, 0]
            self._laid = {grid: (overlay(self._zones, self._values, self._crs or grid.crs_wkt, grid), weights)}
        laid, weights = self._laid[grid]
        rings = [np.rint(np.column_stack(grid.to_cells(*ring.T))) for ring in rings_of(basin.geometry)]
        return self._with(inputs, np.zeros(1) if laid is None else laid.means(rings, weights))

    def apply_to(self, outline: BaseGeometry | None, inputs: Inputs) -> Inputs:
        """The inputs with the mix within an outline in longitude and latitude."""
        if outline is not None and (crs := self._crs):
            outline = transform(lambda x, y: reproject(WGS84, crs, x, y), outline)
        means = np.zeros(1 + len(CLASSES))
        if outline is not None and np.isfinite(outline.area) and (whole := (left := _valid(outline)).area):
            box = np.array(left.bounds)
            near = (self._bounds[:, :2] <= box[2:]).all(axis=1) & (self._bounds[:, 2:] >= box[:2]).all(axis=1)
            for place in np.flatnonzero(near):
                before, left = left.area, left.difference(self._zones[place])
                means += self._values[place] * (before - left.area) / whole
        return self._with(inputs, means)

    def _with(self, inputs: Inputs, means: np.ndarray) -> Inputs:
        """`means` holds the share that is mapped, then that of each class."""
        if inputs.savanna.origins.get("classes") is FROM_FIELD:
            return inputs
        share, *parts = means.tolist()
        if not (found := [(key, part) for key, part in zip(CLASSES, parts) if part > _SLIVER]):
            return replace(inputs, flags=(*inputs.flags, flags.MAP_MISSING(name=_LABEL)))
        origin, raised = Text(mark("Mean of the map {name}"), name=self._name), inputs.flags
        if share < _WHOLE:
            text = mark("Mean of the map {name}, on {share_pct} % of the basin")
            origin = Text(text, name=self._name, share_pct=100 * share)
            raised = (*raised, flags.MAP_PARTIAL(name=_LABEL, share_pct=100 * share))
            raised = tuple(sorted(raised, key=lambda flag: flag.values.get("share_pct", 100)))  # type: ignore[arg-type,return-value]
        return replace(inputs, savanna=inputs.savanna.overridden({"classes": mix_of(found)}, origin), flags=raised)


def _valid(shape: BaseGeometry) -> BaseGeometry:
    return MultiPolygon(polygons_of(shape if shape.is_valid else make_valid(shape)))
