"""The parameters that choose and route a DEM."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessing,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterMultipleLayers,
    QgsRasterLayer,
)

from ...algorithms.core.errors import ExutoireError
from ...algorithms.core.text import mark, tr
from .job import Job
from .parameters import Box, Choice, Layer, Number, Parameter, Raster
from .settings import cache_mb
from .sources import wkt_of

if TYPE_CHECKING:
    from ...algorithms.terrain.terrain import Terrain


@dataclass(frozen=True)
class Rasters(Parameter[list[QgsRasterLayer]]):
    """Any number of raster layers."""

    def definition(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterMultipleLayers(self.name, tr(self.label), QgsProcessing.SourceType.TypeRaster)

    def read(self, job: Job) -> list[QgsRasterLayer]:
        if not self.is_given(job):
            return []
        given = job.plain(self.name)
        layers = [each for each in job.get("LayerList", self) if isinstance(each, QgsRasterLayer) and each.isValid()]
        if len(layers) < (len(given) if isinstance(given, list) else 1):  # QGIS drops the others in silence
            raise ExutoireError(
                tr(
                    "A file of “{label}” ({name}) cannot be opened as a raster. Check each one.",
                    label=tr(self.label),
                    name=self.name,
                )
            )
        for layer in layers:
            job.reads(layer.source())
        return layers


DEM = Raster(
    "DEM",
    mark("DEM"),
    mark("Heights in any CRS, covering the whole basin. It is routed once; later runs reuse that."),
    required=True,
)
MORE_DEMS = Rasters(
    "MORE_DEMS",
    mark("More tiles of the DEM"),
    mark("They are joined to the DEM, on its cells and in its CRS. Where they overlap, the first with a height holds."),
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
    mark("Whole cells are averaged to about this size, which makes a large LiDAR DEM much faster."),
    decimals=1,
    advanced=True,
)
Z_UNIT = Choice(
    "Z_UNIT",
    mark("Unit of the heights"),
    options=(
        mark("From the file, else metres"),
        mark("Metres"),
        mark("Feet"),
        mark("Decimetres"),
        mark("Centimetres"),
        mark("Millimetres"),
    ),
    advanced=True,
)
Z_UNITS = (None, "m", "ft", "dm", "cm", "mm")
SEA_M = Number(
    "SEA_M",
    mark("Sea level in the DEM (m)"),
    mark(
        "Ground at or below it that reaches the edge is the sea. Give it if the DEM holds the sea floor, or if its sea "
        "is not at 0."
    ),
    least=-500,
    most=9000,
    advanced=True,
)
ROUTING = (MORE_DEMS, RIVERS, BURN_M, EXTENT, CELL_M, Z_UNIT, SEA_M)


class RasterFile(NamedTuple):
    """What is needed of a raster layer, safe to use on any thread."""

    path: str
    assigned_crs: str | None  # where the layer's CRS is not the file's
    crs: QgsCoordinateReferenceSystem
    nodata: tuple[tuple[float, float], ...] = ()  # the layer's additional nodata, each from one value to another


def raster_file(layer: QgsRasterLayer) -> RasterFile:
    """The file behind a layer."""
    from ...algorithms.terrain.sheets import web_map_error

    if layer.providerType() != "gdal":
        raise web_map_error()
    assigned = layer.crs().isValid() and (not layer.isValid() or layer.crs() != layer.dataProvider().crs())
    ranges = layer.dataProvider().userNoDataValues(1) if layer.isValid() else []
    nodata = tuple(
        (-math.inf if math.isnan(each.min()) else each.min(), math.inf if math.isnan(each.max()) else each.max())
        for each in ranges
    )
    path = layer.source().partition("|option:")[0]
    return RasterFile(path, wkt_of(layer.crs()) if assigned else None, layer.crs(), nodata)


def open_terrain(
    file: RasterFile, rivers: Sequence[Any] = (), burn_m: float = 30, more: Sequence[RasterFile] = (), **options: Any
) -> Terrain:
    """A DEM with `more` tiles, not yet routed. `rivers` are shapely lines in its CRS; `options` are `open_dem`'s."""
    from ...algorithms.terrain import cache
    from ...algorithms.terrain.dem import open_dem
    from ...algorithms.terrain.sheets import DemFile
    from ...algorithms.terrain.terrain import Terrain
    from ...api.terrain import lines_of

    cache.read_limit_from(cache_mb)
    files = [DemFile(each.path, each.assigned_crs, each.nodata) for each in (file, *more)]
    return Terrain(open_dem(files, **options), lines_of(rivers), burn_m)


def read_terrain(job: Job) -> tuple[Terrain, QgsCoordinateReferenceSystem]:
    """The DEM with its `ROUTING` options, and its CRS."""
    file = raster_file(job[DEM])
    terrain = open_terrain(
        file,
        [shape for shape, _ in job[RIVERS].shapes(file.crs)] if job[RIVERS] else (),
        job[BURN_M],
        [raster_file(layer) for layer in job[MORE_DEMS]],
        extent=job[EXTENT] and job[EXTENT](file.crs),
        cell_m=job[CELL_M] or None,
        z_unit=Z_UNITS[job[Z_UNIT]],
        sea_m=job[SEA_M],
    )
    return terrain, file.crs if file.crs.isValid() else QgsCoordinateReferenceSystem.fromWkt(terrain.dem.grid.crs_wkt)
