"""A marsh's volume and surface at each level, from a table or from a DEM."""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import dataclass, replace

import numpy as np
from shapely.geometry.base import BaseGeometry
from shapely.ops import unary_union
from shapely.validation import make_valid

from ...basin.coverage import coverage
from ...basin.zones import polygons_of, rings_of
from ...core.errors import ExutoireError
from ...core.files import PathLike
from ...core.flags import Flag
from ...core.progress import SILENT, Progress
from ...core.text import fold, tr
from ...formats.tables import Table, read_table
from ...formats.tables.loading import Source
from ...formats.tables.units import BRACKETS
from ...terrain.dem import open_dem, read_heights
from ...terrain.grid import reproject
from ...terrain.sheets import DemFile
from . import flags

MOST_CELLS = 25_000_000
_DEM_LEVELS = 100
_QUANTITIES = {
    "level": (("level", "cote", "niveau", "z", "stage", "elevation", "h", "hauteur"), {"m": 1, "cm": 0.01, "mm": 1e-3}),
    "volume": (("volume", "vol", "v"), {"m3": 1, "1000m3": 1e3, "103m3": 1e3, "dam3": 1e3, "hm3": 1e6, "106m3": 1e6}),
    "area": (("area", "surface", "superficie", "aire", "s"), {"m2": 1, "ha": 1e4, "km2": 1e6}),
}


@dataclass(frozen=True)
class Storage:
    """The volume is 0 at the first level, and linear between levels. Above the last, the banks are vertical."""

    levels_m: list[float]
    volumes_m3: list[float]
    areas_m2: list[float]  # from each level up
    source: str
    flags: tuple[Flag, ...] = ()

    def volume(self, level_m: float) -> float:
        row = bisect_right(self.levels_m, level_m) - 1
        return self.volumes_m3[row] + self.areas_m2[row] * (level_m - self.levels_m[row]) if row >= 0 else 0.0

    def level(self, volume_m3: float) -> float:
        row = bisect_right(self.volumes_m3, volume_m3) - 1
        return self.levels_m[row] + (volume_m3 - self.volumes_m3[row]) / self.areas_m2[row]

    def area(self, volume_m3: float) -> float:
        """The water's surface; that of the bottom when there is none."""
        return self.areas_m2[bisect_right(self.volumes_m3, volume_m3) - 1]


def storage_from(levels_m: np.ndarray, volumes_m3: np.ndarray, source: str) -> Storage:
    """From points in any order."""
    points = np.unique(np.column_stack([levels_m, volumes_m3]), axis=0)
    if not np.isfinite(points).all() or not (points[:, 1] == 0).any():
        raise ExutoireError(tr("The level–volume curve must start at the bottom. Add the level of a volume of 0."))
    levels, volumes = points[np.flatnonzero(points[:, 1] == 0)[-1] :].T
    if len(levels) < 2 or (points[:, 1] < 0).any() or (np.diff(levels) <= 0).any() or (np.diff(volumes) <= 0).any():
        raise ExutoireError(tr("The volume must rise with the level, over two rows or more. Correct the curve."))
    areas = (np.diff(volumes) / np.diff(levels)).tolist()
    return Storage(levels.tolist(), volumes.tolist(), [*areas, areas[-1]], source)


def read_storage(path: Source) -> Storage:
    """A table of levels, with volumes or else with areas. The units are in the headers; by default m, m³ and m²."""
    table = read_table(path)
    levels, volumes, areas = (_column(table, name) for name in _QUANTITIES)
    given = areas if volumes is None else volumes
    if levels is None or given is None:
        raise ExutoireError(
            tr(
                "{file} needs a column “level (m)”, and one “volume (m³)” or “area (ha)”. Its columns are: {names}.",
                file=table.reading.source,
                names=", ".join(table.names[:30]),
            )
        )
    if (missing := np.isnan(levels + given) | (given < 0)).any():
        problem = tr("A curve cannot have a missing or negative value. Correct it.")
        raise table.error(table.names[0], int(missing.argmax()), problem)
    if volumes is None:
        levels, given = np.unique(np.column_stack([levels, given]), axis=0).T
        volumes = np.r_[0, np.cumsum(np.diff(levels) * (given[1:] + given[:-1]) / 2)]
    return replace(storage_from(levels, volumes, table.reading.source), flags=table.reading.flags)


def _column(table: Table, quantity: str) -> np.ndarray | None:
    aliases, factors = _QUANTITIES[quantity]
    name = table.find(*aliases, *(alias + unit for alias in aliases for unit in factors))
    if name is None:
        return None
    brackets = BRACKETS.findall(name)
    suffixes = [unit for unit in factors if fold(name) in [alias + unit for alias in aliases]]
    written = brackets[-1] if brackets else (suffixes or list(factors))[0]
    unit = fold(written.split()[0] if quantity == "level" and written.strip() else written)  # as in “m NGG”
    if unit not in factors or (unit == "mm" and written.startswith("M")):
        raise ExutoireError(
            tr(
                "{file}: “{column}” is in {unit}, which cannot be converted to {target}. Use one of: {names}.",
                file=table.reading.source,
                column=name,
                unit=written,
                target=next(iter(factors)),
                names=", ".join(unit for unit in factors if unit[0].isalpha()),
            )
        )
    return table.numbers(name) * factors[unit]


def storage_from_dem(
    path: PathLike | DemFile,
    outline: BaseGeometry,
    crs: str | None = None,
    dem_crs: str | None = None,
    z_unit: str | None = None,
    progress: Progress = SILENT,
) -> Storage:
    """The water that each level holds over the cells of a polygon. It is in `crs`, or in the DEM's."""
    rings = rings_of(unary_union(polygons_of(make_valid(outline))))
    if not rings:
        raise ExutoireError(tr("The marsh has no polygon. Draw its outline."))
    whole = open_dem(path, z_unit=z_unit, crs=dem_crs).grid
    x, y = reproject(crs or whole.crs_wkt, whole.crs_wkt, *np.vstack(rings).T)
    rows, cols = whole.to_cells(x, y)
    if not ((abs(rows - whole.rows / 2) < whole.rows / 2) & (abs(cols - whole.cols / 2) < whole.cols / 2)).all():
        raise ExutoireError(tr("The marsh goes beyond the DEM. Check its CRS, or use a larger DEM."))
    if (np.ptp(rows) + 6) * (np.ptp(cols) + 6) > MOST_CELLS:
        raise ExutoireError(tr("The DEM has over 25 million cells on the marsh. Resample it to larger cells."))
    margin = 3 * max(map(abs, whole.affine[1:3] + whole.affine[4:]))
    dem = open_dem(
        path, (x.min() - margin, y.min() - margin, x.max() + margin, y.max() + margin), None, z_unit, dem_crs
    )
    heights = read_heights(dem, progress)
    cells = np.split(np.column_stack(dem.grid.to_cells(x, y)), np.cumsum([len(ring) for ring in rings])[:-1])
    covered = coverage(cells, heights.shape)
    areas = covered * dem.grid.cell_areas_m2(slice(0, dem.grid.rows), slice(0, dem.grid.cols))
    known = (covered > 1e-6) & np.isfinite(heights)
    if not known.any():
        raise ExutoireError(tr("The DEM has no height on the marsh. Check the outline, or give a table."))
    z, ground = heights[known].astype(float), areas[known]
    # Levels follow the cells, since most of a marsh lies within a few decimetres; and the range, for the banks.
    ranks = np.linspace(0, 1, _DEM_LEVELS)
    inner = np.unique(np.r_[np.quantile(z, ranks), z.min() + ranks * np.ptp(z)].round(3))
    levels = np.unique(np.r_[z.min(), inner[(inner > z.min() + 5e-4) & (inner < z.max() - 5e-4)], z.max()])
    first_wet = np.searchsorted(levels, z, side="right")
    wet, moments = (np.cumsum(np.bincount(first_wet, each)) for each in (ground, ground * (z - z.min())))
    volumes = wet[:-1] * (levels - z.min()) - moments[:-1]
    surfaces = [*(np.diff(volumes) / np.diff(levels)).tolist(), float(wet[-1])]
    void_pct = 100 * (1 - ground.sum() / areas.sum())
    raised = (flags.SURFACE(), *([flags.VOIDS(share_pct=void_pct)] if void_pct > 0.5 else []))
    return Storage(levels.tolist(), volumes.tolist(), surfaces, tr("DEM"), raised)
