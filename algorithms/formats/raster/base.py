"""The one small interface through which every raster and CRS is reached."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

Affine = tuple[float, float, float, float, float, float]
"""GDAL's order: x0, x per column, x per row, y0, y per column, y per row."""


class RasterFailure(Exception):
    """A library refused a file or a CRS; the message is the library's own."""


class Window(NamedTuple):
    """A block of cells."""

    row: int
    col: int
    rows: int
    cols: int


@dataclass(frozen=True)
class Header:
    """What a raster says of itself and of its first band."""

    rows: int
    cols: int
    affine: Affine
    crs_wkt: str
    driver: str
    bands: int  # not counting an alpha band
    dtype: str
    nodata: float | None
    has_mask: bool  # a mask or alpha band, as opposed to a nodata value
    has_palette: bool
    scale: float
    offset: float
    unit: str
    files: tuple[str, ...]
    credit: str = ""  # the copyright notice


class Reader(ABC):
    """An open raster. Use it from one thread, and close it."""

    header: Header

    @abstractmethod
    def values(self, window: Window) -> np.ndarray:
        """The first band, as stored."""

    @abstractmethod
    def mask(self, window: Window) -> np.ndarray:
        """False where a cell holds no data."""

    @abstractmethod
    def close(self) -> None:
        """Release the file and its cached blocks."""


class Backend(ABC):
    """A raster library. Every method raises `RasterFailure` when the library refuses."""

    name: str

    @abstractmethod
    def open(self, path: str) -> Reader:
        """Open a raster for reading."""

    @abstractmethod
    def write(
        self,
        path: str,
        values: np.ndarray,
        affine: Affine,
        crs_wkt: str,
        nodata: float | None,
        done: Callable[[float], None],
        credit: str = "",
    ) -> None:
        """Write one band as a compressed GeoTIFF, telling `done` the share written."""

    @abstractmethod
    def wkt1(self, crs: str) -> str:
        """A CRS, given as a code or as any WKT, in WKT 1."""

    @abstractmethod
    def transform(self, source: str, target: str, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Points from one CRS to another, longitude first. Points that fail are infinite."""


CREDIT_TAG = "TIFFTAG_COPYRIGHT"
GEOTIFF_OPTIONS = {"COMPRESS": "DEFLATE", "ZLEVEL": "1", "TILED": "YES", "BIGTIFF": "IF_SAFER"}
