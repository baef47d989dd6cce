"""Inputs read from maps, and averaged over a basin by area. See docs/maps.md."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from contextlib import closing
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import numpy as np
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from ..basin.basin import Basin
from ..basin.coverage import Overlay, coverage, signed_area
from ..basin.soils import CATEGORIES, check_category, check_percentage
from ..basin.zones import overlay, rings_of
from ..core.errors import ExutoireError
from ..core.files import PathLike
from ..core.flags import Flag
from ..core.text import Text, mark, tr
from ..core.values import to_number
from ..formats.raster import backend
from ..formats.raster.base import RasterFailure, Window
from ..formats.raster.grads import as_written
from ..regions.region_file import P10_MM, PAN_MM
from ..terrain.grid import Grid, reproject
from ..terrain.sheets import Ranges, in_ranges
from . import flags
from .inputs import Inputs

_WHOLE, _NONE = 0.995, 1e-6  # shares of a basin
_MOST_CELLS = 30_000_000
_READ_AROUND = 256  # cells, which the next basins are likely to need
_USUAL_VOIDS = (9999, 32767, 65535, 99999)
_RAINS = {"p10_mm": (mark("ten-year daily rain"), P10_MM), "pan_mm": (mark("mean annual rain"), PAN_MM)}


def least_cover_pct(raised: Iterable[Flag]) -> float | None:
    """The share of the basin on the map that covers least of it; None if no map covers only a part."""
    shares = [flag.values["share_pct"] for flag in raised if flag.kind == flags.MAP_PARTIAL]
    return min(shares, default=None)  # type: ignore[type-var,return-value]


def _from_map(inputs: Inputs, values: Mapping[str, float], name: str, label: str, share: float) -> Inputs:
    """A result keeps the first flag of each kind, so the map that covers least comes first."""
    if share < _NONE:
        return replace(inputs, flags=(*inputs.flags, flags.MAP_MISSING(name=Text(label))))
    if share >= _WHOLE:
        return inputs.overridden(values, Text(mark("Mean of the map {name}"), name=name))
    origin = Text(mark("Mean of the map {name}, on {share_pct} % of the basin"), name=name, share_pct=100 * share)
    found = inputs.overridden(values, origin, (flags.MAP_PARTIAL(name=Text(label), share_pct=100 * share),))
    return replace(found, flags=tuple(sorted(found.flags, key=lambda flag: least_cover_pct([flag]) or 100)))


@lru_cache(maxsize=3)
def _outline(basin: Basin, crs_wkt: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The x and y of a basin's rings in a CRS, and where each ring but the first starts. The maps share it."""
    if crs_wkt != basin.crs_wkt:
        x, y, starts = _outline(basin, basin.crs_wkt)
        return (*reproject(basin.crs_wkt, crs_wkt, x, y), starts)
    rings = rings_of(basin.geometry)
    x, y = np.vstack(rings).T
    return x, y, np.cumsum([len(ring) for ring in rings])[:-1]


class RainMap:
    """A raster of ``p10_mm`` or ``pan_mm``, in any CRS and of any cell size. Cells at or below 0 hold no data."""

    def __init__(self, name: str, path: PathLike, crs: str | None = None, nodata: Ranges = ()) -> None:
        self.name, self.path, self._nodata = name, str(path), nodata
        try:
            with closing(backend().open(self.path)) as reader:
                self._header = header = reader.header
            crs_wkt = backend().wkt1(crs) if crs else as_written(header.crs_wkt)
        except RasterFailure as error:
            raise self._unreadable(error) from error
        if not crs_wkt or header.bands != 1:
            raise ExutoireError(tr("The rain map {path} needs a CRS and a single band. Correct it.", path=self.path))
        self._grid = Grid(header.rows, header.cols, header.affine, crs_wkt)
        self._in_degrees = self._grid.in_angles
        self._held = np.zeros(2, dtype=int), np.zeros((0, 0))  # the first cell and the rain of the last block read

    def _unreadable(self, error: RasterFailure) -> ExutoireError:
        return ExutoireError(
            tr("The rain map {path} cannot be read ({reason}). Check it.", path=self.path, reason=error)
        )

    def apply(self, basin: Basin, inputs: Inputs) -> Inputs:
        """The inputs with the basin's mean rain."""
        mean, share = self.mean(basin)
        return _from_map(inputs, {self.name: mean}, Path(self.path).name, _RAINS[self.name][0], share)

    def mean(self, basin: Basin) -> tuple[float, float]:
        """The mean over the part of a basin that has data, and that part's share."""
        x, y, starts = _outline(basin, self._grid.crs_wkt)
        if not np.isfinite(x + y).all():
            return math.nan, 0.0
        if self._in_degrees:  # a basin across 180° stays in one piece
            x = x - 360 * np.rint((x - x[0]) / 360)
        depth = weight = share = 0.0
        for turn in (0, 360, -360) if self._in_degrees else (0,):  # longitudes may run from 0 to 360
            points = np.column_stack(self._grid.to_cells_as_given(x + turn, y))
            size = self._grid.rows, self._grid.cols
            low = np.floor(points.min(axis=0)).clip(0, size).astype(int)
            high = np.ceil(points.max(axis=0)).clip(0, size).astype(int)
            if (high > low).all():
                rain = self._read(low, high)
                rings = np.split(points - low, starts)
                covered = coverage(rings, rain.shape)
                known = (rain > 0) & (covered > 1e-9)
                self._check(rain[known])
                share += covered[known].sum() / abs(sum(map(signed_area, rings)))
                if self._in_degrees:
                    covered *= np.cos(np.radians(self._grid.to_map(np.arange(low[0], high[0])[:, None] + 0.5, 0)[1]))
                depth, weight = depth + covered[known] @ rain[known], weight + covered[known].sum()
        return (float(depth / weight), float(share)) if weight else (math.nan, 0.0)

    def _check(self, rain: np.ndarray) -> None:
        label, (least, most) = _RAINS[self.name]
        if rain.size and not least <= rain.min() <= rain.max() <= most:
            raise ExutoireError(
                tr(
                    "The map of {name} holds {value} on this basin, outside {low} to {high} mm. Check its unit and "
                    "its nodata value.",
                    name=tr(label),
                    value=rain.max() if rain.max() > most else rain.min(),
                    low=least,
                    high=most,
                )
            )

    def _read(self, low: np.ndarray, high: np.ndarray) -> np.ndarray:
        """The rain from one cell up to another; 0 where there is none."""
        if np.prod(high - low, dtype=float) > _MOST_CELLS:
            raise ExutoireError(
                tr("The rain map has over 30 million cells on this basin. Resample it to larger cells.")
            )
        header, (first, rain) = self._header, self._held
        if (low < first).any() or (high > first + rain.shape).any():
            first, last = np.maximum(low - _READ_AROUND, 0), np.minimum(high + _READ_AROUND, (header.rows, header.cols))
            window = Window(*first.tolist(), *(last - first).tolist())
            try:
                with closing(backend().open(self.path)) as reader:
                    raw, missing = reader.values(window), reader.mask(window) == 0
            except RasterFailure as error:
                raise self._unreadable(error) from error
            missing |= in_ranges(raw, self._nodata) | np.isin(raw, _USUAL_VOIDS) | ~(np.abs(raw) < 1e19)
            rain = np.where(missing, 0, np.where(missing, 0, raw).astype(float) * header.scale + header.offset)
            self._held = first, rain
        return rain[tuple(map(slice, low - first, high - first))]


class SoilMap:
    """Polygons with ``soil_cat`` or ``kr_pct``, in `crs` or else the DEM's. Of two that overlap, the smaller holds."""

    def __init__(self, zones: Iterable[tuple[BaseGeometry, Mapping[str, object]]], crs: str | None, name: str) -> None:
        self._name, self._crs = name, crs
        self._zones, values = [], []
        for outline, given in zones:
            row = {key.strip().lower(): value for key, value in given.items()}
            if "soil_cat" not in row and "kr_pct" not in row:
                raise ExutoireError(tr("The soil map has no field soil_cat or kr_pct. Add one, or choose its field."))
            if (kr := to_number(row.get("kr_pct"), "kr_pct")) is not None:
                values.append((1, check_percentage(kr, "kr_pct"), 0, 0))
            elif category := check_category(to_number(row.get("soil_cat"), "soil_cat")):
                values.append((1, CATEGORIES[category].kr_pct, category, category**2))
            else:
                continue
            self._zones.append(outline)
        self._values = np.array(values, dtype=float).reshape(-1, 4)
        self._laid: dict[Grid, tuple[Overlay | None, np.ndarray]] = {}

    def apply(self, basin: Basin, inputs: Inputs) -> Inputs:
        """The inputs with the basin's category, or with its mean Kr if it has several."""
        grid = basin.grid
        if grid not in self._laid:
            row_areas = grid.cell_areas_m2(slice(0, grid.rows), slice(grid.cols // 2, grid.cols // 2 + 1))[:, 0]
            self._laid = {grid: (self._overlay(grid), row_areas)}
        laid, row_areas = self._laid[grid]
        values: dict[str, float] = {}
        share = 0.0
        if laid is not None:
            x, y, starts = _outline(basin, grid.crs_wkt)
            means = laid.means(np.split(np.rint(np.column_stack(grid.to_cells(x, y))), starts), row_areas)
            if (share := float(means[0])) >= _NONE:
                kr, category, square = (means[1:] / share).tolist()
                alone = round(category) and square - category**2 < 1e-4
                values = {"soil_category": round(category)} if alone else {"kr_pct": min(round(kr, 6), 100)}
        return _from_map(inputs, values, self._name, mark("soils"), share)

    def _overlay(self, grid: Grid) -> Overlay | None:
        crs, zones, values = self._crs or grid.crs_wkt, self._zones, self._values
        x = reproject(grid.crs_wkt, crs, *grid.to_map([0, 0], [0, grid.cols]))[0]
        if grid.in_angles and 180 < np.abs(x).max() <= 540 and backend().wkt1(crs).startswith("GEOGCS"):
            turn = 360 if x.max() > 180 else -360  # the DEM counts on past 180°, where the zones start again
            zones, values = [*zones, *(translate(zone, turn) for zone in zones)], np.vstack([values, values])
        return overlay(zones, values, crs, grid)
