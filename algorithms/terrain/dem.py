"""Open a DEM, check that it is one, and read it as north-up heights in metres."""

from __future__ import annotations

import math
import os
from contextlib import closing
from dataclasses import dataclass

import numpy as np

from ..core.errors import ExutoireError
from ..core.files import PathLike
from ..core.progress import SILENT, Progress
from ..core.text import fold, tr
from ..core.values import positive
from ..formats.raster import backend
from ..formats.raster.base import Header, RasterFailure, Reader, Window
from . import memory
from .cells import in_threads
from .grid import Grid, is_in_feet, vertical_unit_m

Extent = tuple[float, float, float, float]
"""x min, y min, x max, y max."""

LOWEST_M, HIGHEST_M = -500.0, 9000.0  # no land lies beyond: such values are undeclared nodata
Z_UNITS = {"m": 1.0, "ft": 0.3048}
_BAND_UNITS = {
    **dict.fromkeys(("m", "metre", "meter", "metres", "meters"), 1.0),
    **dict.fromkeys(("ft", "foot", "feet", "internationalfoot"), 0.3048),
    **dict.fromkeys(("usft", "ftus", "footus", "ussurveyfoot", "ussurveyfeet"), 1200 / 3937),
    **dict.fromkeys(("cm", "centimetre", "centimeter"), 0.01),
    **dict.fromkeys(("dm", "decimetre", "decimeter"), 0.1),
    **dict.fromkeys(("mm", "millimetre", "millimeter"), 0.001),
}
_USUAL_VOIDS = (-32768, -32767, -9999)
_WEB_DRIVERS = ("WMS", "WMTS")
_STRIP_CELLS = 1 << 20
_PART_CELLS = 1 << 23  # the file is closed after so many, which empties GDAL's block cache


@dataclass(frozen=True)
class Dem:
    """A checked DEM, and the part of it to read. Nothing has been read yet."""

    path: str
    header: Header
    window: Window
    factor: int  # each cell of `grid` averages so many rows and columns of the file
    z_unit_m: float
    z_unit_assumed: bool
    grid: Grid  # north-up, with the frame


def open_dem(
    path: PathLike,
    extent: Extent | None = None,
    cell_m: float | None = None,
    z_unit: str | None = None,
    crs: str | None = None,
) -> Dem:
    """Check a DEM's header. `extent` is in the DEM's CRS; `crs` replaces the file's own."""
    name = os.fspath(path)
    try:
        with closing(backend().open(name)) as reader:
            header = reader.header
        crs_wkt = backend().wkt1(crs) if crs else header.crs_wkt
    except RasterFailure as error:
        raise _unreadable(name, error) from error
    _check_kind(header, z_unit)
    if not crs_wkt or crs_wkt.startswith(("LOCAL_CS", "ENGCRS")) or header.affine == (0, 1, 0, 0, 0, 1):
        raise ExutoireError(
            tr("The DEM has no CRS or no position. Assign its CRS, with Assign projection for instance.")
        )
    whole = Grid(header.rows, header.cols, header.affine, crs_wkt)
    window = _window(whole, extent)
    factor = 1
    if cell_m is not None:
        factor = max(round(positive(cell_m, "CELL_M") / whole.part(*window).cell_m), 1)
    rows, cols = window.rows // factor, window.cols // factor
    if min(rows, cols) < 3:
        raise ExutoireError(tr("Fewer than 3 × 3 cells of the DEM are left. Widen the extent, or use smaller cells."))
    window = Window(window.row, window.col, rows * factor, cols * factor)
    down, right = (factor * sign for sign in _orientation(header))
    first_row = window.row + (window.rows if down < 0 else 0)
    first_col = window.col + (window.cols if right < 0 else 0)
    grid = whole.part(first_row - down, first_col - right, rows + 2, cols + 2, (down, right))
    if z_unit is not None and z_unit not in Z_UNITS:
        raise ExutoireError(tr("Unknown height unit “{unit}”. Give m or ft.", unit=z_unit))
    declared = Z_UNITS[z_unit] if z_unit else _BAND_UNITS.get(fold(header.unit)) or vertical_unit_m(crs_wkt)
    return Dem(name, header, window, factor, declared or 1.0, declared is None and is_in_feet(crs_wkt), grid)


def check_size(dem: Dem) -> None:
    """Refuse a DEM that routing could not hold in memory."""
    cells = dem.grid.rows * dem.grid.cols
    available = memory.available_bytes()
    most = min(memory.MAX_CELLS, math.inf if available is None else max(available // memory.BYTES_PER_CELL, 1))
    if cells > most:
        raise ExutoireError(
            tr(
                "The DEM is too large: its {cells} million cells need about {needed} GB of memory, and this machine "
                "can route {most} million. Give an extent around the basin (EXTENT), or a cell size of {cell_m} m "
                "or more (CELL_M).",
                cells=cells / 1e6,
                needed=cells * memory.BYTES_PER_CELL / 1e9,
                most=most / 1e6,
                cell_m=math.ceil(dem.grid.cell_m * math.ceil(math.sqrt(cells / most))),
            )
        )


def read_heights(dem: Dem, progress: Progress = SILENT) -> np.ndarray:
    """Framed float32 heights in metres, infinite where there is no data."""
    check_size(dem)
    heights = np.empty((dem.grid.rows, dem.grid.cols), dtype=np.float32)
    heights[[0, -1]] = heights[:, [0, -1]] = np.inf
    down, right = _orientation(dem.header)
    target = heights[1:-1, 1:-1][::down, ::right]
    rows, cols = target.shape
    factor = dem.factor
    strip_cols = min(cols, max(_STRIP_CELLS // factor**2, 1))
    strip_rows = max(_STRIP_CELLS // (strip_cols * factor**2), 1)
    # Other formats, such as .asc, would be read again from their start at each opening.
    part_rows = max(min(_PART_CELLS // dem.window.cols // factor, -(-rows // 2)), -(-256 // factor))
    if dem.header.driver not in ("GTiff", "VRT"):
        part_rows = rows

    def read_part(first: int) -> None:
        last = min(first + part_rows, rows)
        with closing(backend().open(dem.path)) as reader:
            for row in range(first, last, strip_rows):
                for col in range(0, cols, strip_cols):
                    progress.at(row / rows) if part_rows == rows else progress.check()
                    block = target[row : min(row + strip_rows, last), col : col + strip_cols]
                    origin = dem.window.row + row * factor, dem.window.col + col * factor
                    window = Window(*origin, block.shape[0] * factor, block.shape[1] * factor)
                    block[...] = _coarsen(_metres(reader, window, dem.z_unit_m), factor)

    try:
        in_threads(read_part, range(0, rows, part_rows), progress)
    except RasterFailure as error:
        raise _unreadable(dem.path, error) from error
    return heights


def _unreadable(path: str, error: RasterFailure) -> ExutoireError:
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


def _orientation(header: Header) -> tuple[int, int]:
    """The signs that make rows run south and columns east."""
    return -1 if header.affine[5] > 0 else 1, -1 if header.affine[1] < 0 else 1


def _window(grid: Grid, extent: Extent | None) -> Window:
    if extent is None:
        return Window(0, 0, grid.rows, grid.cols)
    x_min, y_min, x_max, y_max = extent
    rows, cols = grid.to_cells([x_min, x_min, x_max, x_max], [y_min, y_max, y_min, y_max])
    rows, cols = np.nan_to_num(rows).clip(0, grid.rows).round(6), np.nan_to_num(cols).clip(0, grid.cols).round(6)
    row, col = math.floor(rows.min()), math.floor(cols.min())
    window = Window(row, col, math.ceil(rows.max()) - row, math.ceil(cols.max()) - col)
    if not window.rows or not window.cols:
        raise ExutoireError(tr("The extent does not overlap the DEM. Check the extent and its CRS."))
    return window


def _metres(reader: Reader, window: Window, z_unit_m: float) -> np.ndarray:
    header = reader.header
    raw = reader.values(window)
    with np.errstate(over="ignore", invalid="ignore"):
        void = np.zeros(raw.shape, dtype=bool)
        if header.nodata is not None:
            void |= raw == (raw.dtype.type(header.nodata) if raw.dtype.kind == "f" else header.nodata)
        if header.has_mask:
            void |= reader.mask(window) == 0
        if (header.scale, header.offset, z_unit_m) == (1, 0, 1):
            z = raw.astype(np.float32)
        else:
            void |= np.isin(raw, _USUAL_VOIDS)
            z = ((raw.astype(float) * header.scale + header.offset) * z_unit_m).astype(np.float32)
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


def _coarsen(z: np.ndarray, factor: int) -> np.ndarray:
    """The mean of the known heights in each square of cells."""
    if factor == 1:
        return z

    def total(values: np.ndarray) -> np.ndarray:
        by_rows = values.reshape(-1, factor, z.shape[1]).sum(axis=1, dtype=float)
        return by_rows.reshape(len(by_rows), -1, factor).sum(axis=2)

    known = z < np.inf
    counts = total(known)
    return np.where(counts > 0, total(np.where(known, z, 0)) / np.maximum(counts, 1), np.inf)
