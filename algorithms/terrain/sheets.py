"""One file of a DEM: check that it holds heights, and read them in metres."""

from __future__ import annotations

import os
import re
from contextlib import closing
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..core.errors import ExutoireError
from ..core.files import PathLike
from ..core.text import fold, tr
from ..formats.raster import backend
from ..formats.raster.base import Header, RasterFailure, Reader, Window
from ..formats.raster.grads import as_written
from .grid import Grid, is_in_feet, vertical_unit_m

LOWEST_M, HIGHEST_M = -500.0, 9000.0  # no land lies beyond: such values are undeclared nodata
Z_UNITS = {"m": 1.0, "ft": 0.3048, "dm": 0.1, "cm": 0.01, "mm": 0.001}
_BAND_UNITS = {
    **Z_UNITS,
    **dict.fromkeys(("masl", "mamsl", "msnm"), 1.0),
    **{
        prefix + word: size
        for prefix, size in (("", 1.0), ("deci", 0.1), ("centi", 0.01), ("milli", 0.001))
        for word in ("metre", "meter", "metres", "meters", "metro", "metros")
    },
    **dict.fromkeys(("foot", "feet", "internationalfoot", "internationalfeet", "pied", "pieds"), 0.3048),
    **dict.fromkeys(("usft", "ftus", "footus", "ussurveyfoot", "ussurveyfeet"), 1200 / 3937),
}
_NO_UNIT = ("", "unknown", "unspecified", "undefined", "none")
_USUAL_VOIDS = (-32768, -32767, -9999)
_WEB_DRIVERS = ("WMS", "WMTS")

Ranges = tuple[tuple[float, float], ...]


class DemFile(NamedTuple):
    """A file, with what a QGIS layer may add to it."""

    path: PathLike
    crs: str | None = None  # replaces the file's own
    nodata: Ranges = ()  # further stored values that hold no data, each from one value to another


@dataclass(frozen=True)
class Sheet:
    """A checked file."""

    path: str
    header: Header
    grid: Grid  # as stored, with no frame
    nodata: Ranges
    z_unit_m: float
    z_unit_assumed: bool

    def metres(self, reader: Reader, window: Window) -> np.ndarray:
        """Float32 heights, infinite where there is no data."""
        header = self.header
        raw = reader.values(window)
        with np.errstate(over="ignore", invalid="ignore"):
            declared = () if header.nodata is None else ((header.nodata, header.nodata),)
            void = in_ranges(raw, (*declared, *self.nodata))
            if header.has_mask:
                void |= reader.mask(window) == 0
            if (header.scale, header.offset, self.z_unit_m) == (1, 0, 1):
                z = raw.astype(np.float32)
            else:
                void |= np.isin(raw, _USUAL_VOIDS)
                z = ((raw.astype(float) * header.scale + header.offset) * self.z_unit_m).astype(np.float32)
            too_high = z > HIGHEST_M
            if too_high.any() and np.unique(z[too_high & ~void][:10_000]).size > 20:
                raise ExutoireError(
                    tr(
                        "The DEM has many values above 9000 m, so they are not heights in metres. Give their unit "
                        "(Z_UNIT), or convert them."
                    )
                )
            void |= too_high | ~(z >= LOWEST_M)
        z[void] = np.inf
        return z


def in_ranges(raw: np.ndarray, ranges: Ranges) -> np.ndarray:
    """Where stored values lie in one of some ranges, whose ends are rounded as they are."""
    found = np.zeros(raw.shape, dtype=bool)
    with np.errstate(over="ignore", invalid="ignore"):
        for low, high in np.array(ranges, raw.dtype if raw.dtype.kind == "f" else float).tolist():
            found |= raw == low if low == high else (raw >= low) & (raw <= high)
    return found


def open_sheet(file: DemFile, z_unit: str | None) -> Sheet:
    """Check a file's header."""
    name = os.fspath(file.path)
    if z_unit is not None and z_unit not in Z_UNITS:
        raise ExutoireError(tr("Unknown height unit “{unit}”. Give m, ft, dm, cm or mm.", unit=z_unit))
    try:
        with closing(backend().open(name)) as reader:
            header = reader.header
        crs_wkt = backend().wkt1(file.crs) if file.crs else as_written(header.crs_wkt)
    except RasterFailure as error:
        raise unreadable(name, error) from error
    _check_kind(header, z_unit)
    if not crs_wkt or crs_wkt.startswith(("LOCAL_CS", "ENGCRS")) or header.affine == (0, 1, 0, 0, 0, 1):
        raise ExutoireError(
            tr("The DEM has no CRS or no position. Assign its CRS, with Assign projection for instance.")
        )
    grid = Grid(header.rows, header.cols, header.affine, crs_wkt)
    _check_units(grid)
    declared = Z_UNITS[z_unit] if z_unit else _band_unit_m(header.unit) or vertical_unit_m(crs_wkt)
    assumed = declared is None and (is_in_feet(crs_wkt) or fold(header.unit) not in _NO_UNIT)
    return Sheet(name, header, grid, file.nodata, declared or 1.0, assumed)


def _band_unit_m(text: str) -> float | None:
    """Metres per unit, from a name or from words such as “feet above sea level”."""
    names = (fold(name) for name in (text, *re.findall(r"\w+", text)))
    return next((_BAND_UNITS[name] for name in names if name in _BAND_UNITS), None)


def unreadable(path: str, error: RasterFailure) -> ExutoireError:
    """The error for a file that the raster library refuses."""
    return ExutoireError(
        tr(
            "The DEM {path} cannot be read ({reason}). Check that the file, and each tile of a mosaic, is there and "
            "whole.",
            path=path,
            reason=str(error),
        )
    )


def web_map_error() -> ExutoireError:
    """The error for a basemap given as a DEM."""
    return ExutoireError(tr("This layer is a web map: it holds pictures, not heights. Choose a DEM file."))


def _check_kind(header: Header, z_unit: str | None) -> None:
    if header.driver in _WEB_DRIVERS:
        raise web_map_error()
    if header.bands != 1:
        raise ExutoireError(
            tr(
                "The raster has {bands} bands, and a DEM has one. Choose the DEM itself, or extract its band of "
                "heights.",
                bands=header.bands,
            )
        )
    is_picture = (header.dtype == "uint8" and header.scale == 1 and not header.unit) or header.has_palette
    if (is_picture and z_unit is None) or header.dtype.startswith("complex"):
        raise ExutoireError(
            tr(
                "The raster looks like a hillshade or a picture, not heights: it has 8 bits or a palette. Choose the "
                "DEM itself. If it does hold heights, give their unit (Z_UNIT)."
            )
        )


def _check_units(grid: Grid) -> None:
    """Refuse degrees read as metres: cells of a few centimetres at most, all beside the projection's origin."""
    x, y = grid.to_map([0, grid.rows], [0, grid.cols])
    step = float(np.hypot(grid.affine[1], grid.affine[4]))
    if not grid.in_angles and step < 0.02 and np.abs(x).max() <= 361 and np.abs(y).max() <= 91:
        raise ExutoireError(
            tr(
                "The DEM's coordinates look like degrees, but its CRS is projected, which makes its cells {size} mm "
                "wide. Assign the right CRS, such as EPSG:4326, then reproject it if you wish.",
                size=1000 * step,
            )
        )
