"""From a point to its basin."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property, partial

import numpy as np
from shapely.geometry import LineString, MultiLineString, MultiPolygon, Point
from shapely.ops import linemerge

from ..core import fields
from ..core.fields import Field, Value
from ..core.flags import Flag, merged
from ..core.progress import SILENT, Progress
from ..terrain import flags
from ..terrain.drainage import Drainage
from ..terrain.footprints import Footprint
from ..terrain.grid import WGS84, Grid, reproject
from ..terrain.shapes import line_of
from ..terrain.snapping import Snap, off_dem_error
from ..terrain.streams import cell_centres
from ..terrain.terrain import Terrain
from ..terrain.truncation import NOWHERE
from ..terrain.windows import around, snap_in
from .descriptors import Descriptors
from .measuring import measure

_ROUTING = 0.85  # of the progress bar, when the DEM is not yet routed


@dataclass(frozen=True, eq=False)
class Basin:
    """A delineated basin. Its geometries are in the DEM's CRS, `crs_wkt`."""

    name: str
    terrain: Terrain
    snap: Snap
    lon_lat: tuple[float, float]
    draw: Callable[[], MultiPolygon]  # builds `geometry` once, which most reaches of a network never need
    descriptors: Descriptors
    flags: tuple[Flag, ...]
    open_sides: np.ndarray = field(default_factory=lambda: NOWHERE)  # the segments of `truncated_at`

    def __post_init__(self) -> None:
        lon, lat = self.lon_lat
        if abs(lon) > 180:  # a DEM may count its longitudes on past that
            object.__setattr__(self, "lon_lat", ((lon + 180) % 360 - 180, lat))

    @property
    def truncated_at(self) -> MultiLineString | None:
        """Where a `truncated` basin may go on: along the edge of the data, or from a low divide to that edge."""
        if not len(self.open_sides):
            return None
        lines = linemerge(self.open_sides.tolist())
        return MultiLineString([line.simplify(0) for line in getattr(lines, "geoms", [lines])])

    @property
    def geometry(self) -> MultiPolygon:
        return self.draw()

    @property
    def grid(self) -> Grid:
        return self.terrain.dem.grid

    @cached_property
    def longest_path(self) -> LineString | None:
        """From the source to the outlet; None for a single cell."""
        rows, cols = np.divmod(self.descriptors.path_cells, self.terrain.dem.grid.cols)
        return line_of(np.column_stack(self.terrain.dem.grid.to_map(rows + 0.5, cols + 0.5))) if rows.size > 1 else None

    @property
    def crs_wkt(self) -> str:
        return self.grid.crs_wkt

    @property
    def outlet(self) -> Point:
        return Point(self.snap.x, self.snap.y)

    @property
    def attributes(self) -> dict[str, Value]:
        """The fields of ``exutoire:delineate``."""
        known = {
            "id": self.name,
            **self.descriptors.attributes,
            "snap_m": self.snap.distance_m,
            "other_km2": self.snap.other_km2,
            "outlet_lon": self.lon_lat[0],
            "outlet_lat": self.lon_lat[1],
        }
        return row(fields.DELINEATION, known, self.flags)


def row(columns: tuple[Field, ...], known: dict[str, Value], raised: tuple[Flag, ...]) -> dict[str, Value]:
    """Every column, as a plain Python value or None."""
    values = {**known, "flags": ";".join(flag.code for flag in raised)}
    return {each.name: None if (value := values.get(each.name)) is None else each.kind(value) for each in columns}


def delineate(
    terrain: Terrain,
    x: float,
    y: float,
    name: str = "1",
    snap_m: float | None = None,
    expected_km2: float | None = None,
    progress: Progress = SILENT,
) -> Basin:
    """The basin above a point in the DEM's CRS."""
    grid = terrain.dem.grid
    if not grid.holds(x, y):  # known before any routing
        raise off_dem_error()
    share = 0 if terrain.if_routed() else _ROUTING
    routing = progress.part(0, share)
    if terrain.by_windows:
        terrain = around(terrain, x, y, snap_m, expected_km2, routing)
        routing = routing.part(1, 1)

    def work(drainage: Drainage) -> Basin:
        outlet = snap_in(drainage, x, y, snap_m, expected_km2)
        ((_, basin),) = basins_of(terrain, drainage, [outlet], [name], progress.part(share, 1))
        basin.draw()  # here, and not on the thread that shows it
        return basin

    return terrain.use(work, routing)


def basins_at(
    terrain: Terrain, drainage: Drainage, cells: Sequence[int], names: Sequence[str], progress: Progress = SILENT
) -> Iterator[tuple[int, Basin]]:
    """The `basins_of` some cells, which no snapping has moved."""
    at = np.array(cells, dtype=np.intp)
    drainage.verify_around(at)
    known = zip(cells, cell_centres(drainage, at).tolist(), drainage.area_km2.take(at).tolist())
    outlets = [Snap(cell, x, y, area_km2, 0.0, 0.0, None, ()) for cell, (x, y), area_km2 in known]
    return basins_of(terrain, drainage, outlets, names, progress)


def basins_of(
    terrain: Terrain, drainage: Drainage, outlets: Sequence[Snap], names: Sequence[str], progress: Progress = SILENT
) -> Iterator[tuple[int, Basin]]:
    """The basin of each outlet, with its place in `outlets`, in no set order.

    Basins share their work, and each is what it would be alone. Call it within `Terrain.use`.
    """
    grid, places = drainage.grid, defaultdict(list)
    for place, outlet in enumerate(outlets):
        places[outlet.cell].append(place)
    points = [each.x for each in outlets], [each.y for each in outlets]
    lon_lat = list(zip(*(axis.tolist() for axis in reproject(grid.crs_wkt, WGS84, *points))))
    for own, descriptors in measure(drainage, sorted(places), partial(data_flags, terrain), progress):
        draw = cache(partial(own.outline.polygon, grid))
        for place in places[own.outlet]:
            outlet = outlets[place]
            raised = merged([*own.flags, *outlet.flags, *descriptors.flags])
            yield place, Basin(names[place], terrain, outlet, lon_lat[place], draw, descriptors, raised, own.sides)


def data_flags(terrain: Terrain, drainage: Drainage, basin: Footprint) -> list[Flag]:
    """What the DEM and its options put in doubt for a basin."""
    raised = []
    rows, cols = basin.block
    width = drainage.grid.cols
    void_rows, void_cols = np.divmod(
        drainage.voids[slice(*np.searchsorted(drainage.voids, [rows.start * width, rows.stop * width]))], width
    )
    near = (void_cols >= cols.start) & (void_cols < cols.stop)
    if voids := int(basin.mask[void_rows[near] - rows.start, void_cols[near] - cols.start].sum()):
        raised.append(flags.VOIDS_BRIDGED(cells=voids, share_pct=100 * voids / basin.size))
    if drainage.likely_sea_m is not None and drainage.heights.take(basin.outlet) <= drainage.likely_sea_m:
        raised.append(flags.SEA_LEVEL_NEEDED(level_m=drainage.likely_sea_m))
    if terrain.rivers and not drainage.burnt_cells:
        raised.append(flags.RIVERS_UNUSED())
    if terrain.dem.z_unit_assumed:
        raised.append(flags.Z_UNIT_ASSUMED())
    return raised
