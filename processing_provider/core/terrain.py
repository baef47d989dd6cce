"""The parameters that choose and route a DEM."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from qgis.core import QgsCoordinateReferenceSystem, QgsRasterLayer

from ...algorithms.core.text import mark
from .job import Job
from .parameters import Box, Choice, Layer, Number, Raster
from .settings import cache_mb
from .sources import wkt_of

if TYPE_CHECKING:
    from ...algorithms.terrain.terrain import Terrain

DEM = Raster(
    "DEM",
    mark("DEM"),
    mark("Heights in any CRS, covering the whole basin. It is routed once; later runs reuse that."),
    required=True,
)
RIVERS = Layer(
    "RIVERS",
    mark("Rivers to burn in"),
    mark("Mapped rivers or culverts that the water must follow. Heights and slopes still come from the raw DEM."),
    kinds=("line",),
    advanced=True,
)
BURN_M = Number("BURN_M", mark("Depth of the burn (m)"), default=30, least=0.1, most=1000, decimals=1, advanced=True)
EXTENT = Box("EXTENT", mark("Extent to read"), mark("Only this part of a large DEM is routed."), advanced=True)
CELL_M = Number(
    "CELL_M",
    mark("Coarser cell size (m)"),
    mark("Whole cells are averaged to about this size, so that a large LiDAR DEM fits in memory."),
    decimals=1,
    advanced=True,
)
Z_UNIT = Choice(
    "Z_UNIT",
    mark("Unit of the heights"),
    options=(mark("From the file, else metres"), mark("Metres"), mark("Feet")),
    advanced=True,
)
Z_UNITS = (None, "m", "ft")
ROUTING = (RIVERS, BURN_M, EXTENT, CELL_M, Z_UNIT)


class RasterFile(NamedTuple):
    """What is needed of a raster layer, safe to use on any thread."""

    path: str
    assigned_crs: str | None  # where the layer's CRS is not the file's
    crs: QgsCoordinateReferenceSystem


def raster_file(layer: QgsRasterLayer) -> RasterFile:
    """The file behind a layer."""
    from ...algorithms.terrain.dem import web_map_error

    if layer.providerType() != "gdal":
        raise web_map_error()
    assigned = layer.crs().isValid() and (not layer.isValid() or layer.crs() != layer.dataProvider().crs())
    return RasterFile(layer.source().partition("|option:")[0], wkt_of(layer.crs()) if assigned else None, layer.crs())


def open_terrain(file: RasterFile, rivers: Sequence[Any] = (), burn_m: float = 30, **options: Any) -> Terrain:
    """A DEM, not yet routed. `rivers` are shapely lines in its CRS; `options` are those of `open_dem`."""
    from ...algorithms.terrain import cache
    from ...algorithms.terrain.dem import open_dem
    from ...algorithms.terrain.terrain import Terrain
    from ...api.terrain import lines_of

    cache.read_limit_from(cache_mb)
    return Terrain(open_dem(file.path, crs=file.assigned_crs, **options), lines_of(rivers), burn_m)


def read_terrain(job: Job) -> tuple[Terrain, QgsCoordinateReferenceSystem]:
    """The DEM with its `ROUTING` options, and its CRS."""
    file = raster_file(job[DEM])
    terrain = open_terrain(
        file,
        [shape for shape, _ in job[RIVERS].shapes(file.crs)] if job[RIVERS] else (),
        job[BURN_M],
        extent=job[EXTENT] and job[EXTENT](file.crs),
        cell_m=job[CELL_M] or None,
        z_unit=Z_UNITS[job[Z_UNIT]],
    )
    return terrain, file.crs if file.crs.isValid() else QgsCoordinateReferenceSystem.fromWkt(terrain.dem.grid.crs_wkt)
