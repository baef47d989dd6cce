"""``exutoire:download_dem``."""

from __future__ import annotations

import math
from pathlib import Path

from ...algorithms.core.errors import ExutoireError
from ...algorithms.core.text import mark, tr
from ...algorithms.formats.download.sources import DEFAULT_CELL_M, DEFAULT_MAX_MB, SOURCES
from ..core.algorithm import Algorithm, Task
from ..core.job import Job
from ..core.network import qgis_fetch
from ..core.outputs import FLAGS, RasterOut, ValueOut
from ..core.parameters import Box, Choice, Number, Position, Words
from ..core.settings import cache_mb, dem_url
from ..core.sources import lon_lat_crs, wkt_of

EXTENT = Box("EXTENT", mark("Extent"), mark("Give an extent, an outlet, or both."))
OUTLET = Position(
    "OUTLET", mark("Outlet of a basin"), mark("The DEM is widened, tile by tile, until it holds the whole basin.")
)
SOURCE = Choice(
    "SOURCE",
    mark("Source"),
    mark(
        "Copernicus maps the top of trees and buildings. RGE ALTI maps the ground of Guadeloupe, Martinique, French "
        "Guiana, Réunion and Mayotte."
    ),
    options=[source.title for source in SOURCES],
)
MAX_MB = Number(
    "MAX_MB",
    mark("Download at most (MB)"),
    mark("A tile of 1° takes up to 52 MB in GLO-30, and 6 MB in GLO-90. With 0, only the cache is used."),
    default=DEFAULT_MAX_MB,
    decimals=0,
)
CELL_M = Number(
    "CELL_M", mark("Cell size of RGE ALTI (m)"), default=DEFAULT_CELL_M, least=1, most=100, decimals=1, advanced=True
)
URL = Words("URL", mark("Address of a mirror"), mark("By default, that of the Processing options."), advanced=True)
OUTPUT = RasterOut("OUTPUT", mark("DEM"), required=True)
FETCHED_MB = ValueOut("FETCHED_MB", mark("Downloaded (MB)"))
CREDIT = ValueOut("CREDIT", mark("Source of the DEM"), is_text=True)


class DownloadDem(Algorithm):
    key = "download_dem"
    title = mark("Download a DEM")
    task = Task.DEM
    about = (
        mark(
            "Downloads Copernicus GLO-30 or GLO-90, or IGN's RGE ALTI, as one GeoTIFF that carries its source's credit "
            "to the notes. No account is needed. The service learns which tiles you ask for, and nothing else."
        ),
        mark(
            "It uses QGIS's network settings. Tiles are kept in the cache, and a download that breaks goes on from "
            "where it stopped. It has been tested against local imitations of the services, not against the services."
        ),
    )
    parameters = (EXTENT, OUTLET, SOURCE, MAX_MB, CELL_M, URL, OUTPUT, FETCHED_MB, CREDIT, FLAGS)

    def execute(self, job: Job) -> None:
        from ...algorithms.formats.download.transfer import host_of
        from ...algorithms.terrain import cache
        from ...api.formats import geotiff, make_order

        cache.read_limit_from(cache_mb)
        # In the extent's own CRS: QGIS would turn one that crosses 180° inside out.
        crs = job.get("ExtentCrs", EXTENT) if job[EXTENT] else lon_lat_crs()
        crs = crs if crs.isValid() else lon_lat_crs()
        extent, outlet = (job[each] and job[each](crs) for each in (EXTENT, OUTLET))
        source = SOURCES[job[SOURCE]]
        name = "EPSG:4326" if crs == lon_lat_crs() else wkt_of(crs)
        order = make_order(source, dem_url(source, job[URL]), extent, outlet, name, job[CELL_M])
        if reason := order.refusal(job[MAX_MB]):
            raise ExutoireError(reason)
        job.say(tr("Up to {size} MB from {host}.", size=math.ceil(order.size_mb), host=host_of(order.service.url)))

        def write(path: Path) -> None:
            dem = order.carry_out(geotiff(path), job[MAX_MB], qgis_fetch, job.progress)
            job.warn(dem.flags)
            FETCHED_MB.put(job, dem.fetched_mb)
            CREDIT.put(job, dem.credit)

        OUTPUT.put(job, write)
