"""Each service as square tiles on one endless grid, whose rows run south: where a tile lies, and how to get it."""

from __future__ import annotations

import math
import re
from abc import ABC, abstractmethod
from itertools import product
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlencode

import numpy as np

from ...core.errors import ExutoireError
from ...core.files import atomic
from ...core.flags import Flag
from ...core.progress import Progress
from ...core.text import tr
from ...core.values import within
from ..raster.base import Affine, Window
from . import flags
from .sources import GLO30, RGE_ALTI, Source
from .transfer import Fetch, Missing, ask, host_of, in_pieces

Box = tuple[float, float, float, float]
"""West, south, east, north."""
Tile = tuple[int, int]
"""Its row and column among the tiles."""

MOST_LATITUDE = 50  # beyond, Copernicus's cells are wider


class Service(ABC):
    """`url` is the server's address."""

    source: Source
    url: str
    crs: str
    cell: float  # in the CRS's unit
    side: int  # of a tile, in cells
    corner: tuple[float, float]  # x and y of cell (0, 0)'s north-west corner
    nodata: float | None
    canopy_m: float | None = None  # how high trees may dam a river
    land: Box | None = None  # in degrees; beyond it there is only nodata

    def window(self, box: Box) -> Window:
        """The cells that a box in the service's CRS touches."""
        (x0, y0), (west, south, east, north) = self.corner, box
        top, left, bottom, right = (
            round(each / self.cell, 6) for each in (y0 - north, west - x0, y0 - south, east - x0)
        )
        row, col = math.floor(top), math.floor(left)
        return Window(row, col, max(math.ceil(bottom) - row, 1), max(math.ceil(right) - col, 1))

    def affine(self, window: Window) -> Affine:
        x0, y0 = self.corner
        return x0 + window.col * self.cell, self.cell, 0.0, y0 - window.row * self.cell, 0.0, -self.cell

    def tiles(self, window: Window) -> list[Tile]:
        rows = range(window.row // self.side, (window.row + window.rows - 1) // self.side + 1)
        cols = range(window.col // self.side, (window.col + window.cols - 1) // self.side + 1)
        return list(product(rows, cols))

    def window_of(self, tile: Tile) -> Window:
        """Where the tile's own file says that it lies."""
        return Window(tile[0] * self.side, tile[1] * self.side, self.side, self.side)

    @property
    def tile_mb(self) -> float:
        """The size of a tile's heights before compression, which no request is needed to know."""
        return 4 * self.side**2 / 1e6

    @abstractmethod
    def name(self, tile: Tile) -> str:
        """It tells the tile from any other of this server."""

    @abstractmethod
    def get(self, tile: Tile, path: Path, fetch: Fetch, progress: Progress) -> bytes | None:
        """What to store at `path`; None on the open sea. Other files may be kept beside it."""

    def is_known_sea(self, tile: Tile, folder: Path) -> bool:
        """Whether the files kept in a folder show that the tile does not exist."""
        return False

    @abstractmethod
    def cleaned(self, heights: np.ndarray) -> np.ndarray:
        """A tile's heights, with the sea at 0."""

    @abstractmethod
    def credit(self, day: str) -> str:
        """The notice that the licence asks for. `day` is that of the download."""

    @abstractmethod
    def remarks(self, heights: np.ndarray) -> list[Flag]:
        """What users must know of the DEM."""

    def refusal(self, window: Window) -> str | None:
        """Why these cells cannot be had."""
        return None


class Copernicus(Service):
    """A file for each degree that has land. Cell centres lie on whole degrees."""

    crs, nodata, canopy_m = "EPSG:4326", None, 40.0
    _LIST = "tileList.txt"

    def __init__(self, source: Source, url: str) -> None:
        self.source, self.url = source, url
        self._seconds = 1 if source == GLO30 else 3
        self.side = 3600 // self._seconds
        self.cell = 1 / self.side
        self.corner = -self.cell / 2, self.cell / 2

    def _south_west(self, tile: Tile) -> tuple[int, int]:
        return -tile[0] - 1, (tile[1] + 180) % 360 - 180

    def window_of(self, tile: Tile) -> Window:
        return super().window_of((tile[0], self._south_west(tile)[1]))

    def name(self, tile: Tile) -> str:
        lat, lon = self._south_west(tile)
        place = f"{'NS'[lat < 0]}{abs(lat):02}_00_{'EW'[lon < 0]}{abs(lon):03}_00"
        return f"Copernicus_DSM_COG_{self._seconds}0_{place}_DEM"

    def get(self, tile: Tile, path: Path, fetch: Fetch, progress: Progress) -> bytes | None:
        name = self.name(tile)
        if not self.is_known_sea(tile, path.parent):
            try:
                return in_pieces(f"{self.url}/{name}/{name}.tif", path, fetch, progress)
            except Missing:
                self._keep_list(path.with_name(self._LIST), fetch, progress)
        if not self.is_known_sea(tile, path.parent):
            raise ExutoireError(
                tr(
                    "{host} lists the tile {name} as land, but does not give it. Try again later, or choose another "
                    "source.",
                    host=host_of(self.url),
                    name=name,
                )
            )
        lat, lon = self._south_west(tile)
        if self.source == GLO30 and 38 <= lat < 42 and 43 <= lon < 51:  # land that is withheld, and not listed
            raise ExutoireError(tr("GLO-30 leaves out this part of the Caucasus. Choose GLO-90."))
        return None

    def _keep_list(self, path: Path, fetch: Fetch, progress: Progress) -> None:
        listed = ask(f"{self.url}/{self._LIST}", fetch, progress).body
        if not self._is_list(listed):
            raise ExutoireError(
                tr(
                    "{host} gives no list of the tiles of this DEM, so the sea cannot be told from a missing tile. "
                    "Check the service's address, and the network's login.",
                    host=host_of(self.url),
                )
            )
        with atomic(path) as temporary:
            temporary.write_bytes(listed)

    def _is_list(self, listed: bytes) -> bool:
        return bool(re.search(rb"(?m)^Copernicus_DSM_COG_%d0_\w+_DEM\r?$" % self._seconds, listed))

    def is_known_sea(self, tile: Tile, folder: Path) -> bool:
        try:
            listed = (folder / self._LIST).read_bytes()
        except OSError:
            return False
        return self._is_list(listed) and self.name(tile).encode() not in listed

    def cleaned(self, heights: np.ndarray) -> np.ndarray:
        return heights

    def credit(self, day: str) -> str:
        product = "WorldDEM-30" if self.source == GLO30 else "WorldDEM™-90"
        return (
            f"Copernicus DEM GLO-{30 * self._seconds} (doi:10.5270/ESA-c5d3d65): produced using Copernicus {product} "
            "© DLR e.V. 2010-2014 and © Airbus Defence and Space GmbH 2014-2018 provided under COPERNICUS by the "
            "European Union and ESA; all rights reserved. The organisations in charge of the Copernicus programme by "
            f"law or by delegation do not incur any liability for any use of the Copernicus {product}."
        )

    def remarks(self, heights: np.ndarray) -> list[Flag]:
        return [flags.SURFACE_MODEL()]

    def refusal(self, window: Window) -> str | None:
        if max(-window.row, window.row + window.rows) <= MOST_LATITUDE * self.side:
            return None
        return tr(
            "Copernicus is downloaded only within {most}° of the equator. Check the place and its CRS.",
            most=MOST_LATITUDE,
        )


class Territory(NamedTuple):
    """The box is ours, in degrees: the extents that the service advertises are not all true."""

    code: str
    crs: str
    box: Box


TERRITORIES = (
    Territory("GLP_WGS84UTM20", "EPSG:32620", (-61.9, 15.75, -60.9, 16.6)),
    Territory("MTQ_WGS84UTM20", "EPSG:32620", (-61.3, 14.3, -60.75, 14.95)),
    Territory("GUF_UTM22RGFG95", "EPSG:2972", (-54.7, 2.0, -51.5, 5.9)),
    Territory("REU_RGR92UTM40S", "EPSG:2975", (55.15, -21.45, 55.9, -20.8)),
    Territory("MYT_RGM04UTM38S", "EPSG:4471", (44.9, -13.1, 45.35, -12.55)),
)


def shared_part(one: Box, other: Box) -> Box | None:
    """Where two boxes overlap."""
    west, south, east, north = *map(max, one[:2], other[:2]), *map(min, one[2:], other[2:])
    return (west, south, east, north) if west <= east and south <= north else None


class Ign(Service):
    """A WMS, which is always asked for the same squares, so that they can be kept."""

    source, side, corner, nodata = RGE_ALTI, 1000, (0.0, 0.0), -99999.0
    _DEEPEST_M = -100  # anything lower is nodata, or was blended with it

    def __init__(self, url: str, place: Box, cell_m: float) -> None:
        self.url, self.cell = url, within(cell_m, 1, 100, "CELL_M")
        found = [each for each in TERRITORIES if shared_part(each.box, place)]
        if len(found) != 1:
            raise ExutoireError(
                tr(
                    "RGE ALTI is offered for Guadeloupe, Martinique, French Guiana, Réunion and Mayotte, one at a "
                    "time. Check the place and its CRS, or choose Copernicus."
                )
            )
        self._code, self.crs, self.land = found[0]

    def name(self, tile: Tile) -> str:
        return f"RGEALTI_{self._code}_{self.cell:.10g}m_{tile[1]}_{-tile[0]}"

    def get(self, tile: Tile, path: Path, fetch: Fetch, progress: Progress) -> bytes:
        west, _, _, north, _, _ = self.affine(self.window_of(tile))
        span = self.side * self.cell
        query = {
            "SERVICE": "WMS",
            "VERSION": "1.3.0",
            "REQUEST": "GetMap",
            "LAYERS": f"RGEALTI-MNT_PYR-ZIP_{self._code}_WMS",
            "STYLES": "",
            "FORMAT": "image/geotiff",
            "CRS": self.crs,
            "BBOX": ",".join(f"{each:.12g}" for each in (west, north - span, west + span, north)),
            "WIDTH": self.side,
            "HEIGHT": self.side,
        }
        return ask(f"{self.url}?{urlencode(query, safe=':,/')}", fetch, progress).body

    def cleaned(self, heights: np.ndarray) -> np.ndarray:
        """Coasts hold the sea floor, on which rivers would run on and join."""
        return np.where(heights > self._DEEPEST_M, np.maximum(heights, 0), np.float32(self.nodata))

    def credit(self, day: str) -> str:
        return f"© IGN, RGE ALTI®, Géoplateforme, {day}. Licence Ouverte 2.0 (Etalab)."

    def remarks(self, heights: np.ndarray) -> list[Flag]:
        share = float(np.mean(heights == self.nodata))
        return [flags.DEM_GAPS(share_pct=100 * share)] if share else []


def service_for(source: Source, url: str, place: Box, cell_m: float) -> Service:
    """The service of a source at a place in degrees. Only IGN's takes a cell size."""
    return Ign(url, place, cell_m) if source == RGE_ALTI else Copernicus(source, url)
