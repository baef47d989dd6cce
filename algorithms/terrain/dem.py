"""Open a DEM, check that it is one, and read it as north-up heights in metres."""

from __future__ import annotations

import math
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..core.errors import ExutoireError
from ..core.progress import SILENT, Progress
from ..core.text import tr
from ..core.values import positive, within
from ..formats.raster.base import Header, Window
from . import memory
from .cells import in_threads
from .grid import Grid
from .mosaic import Files, Mosaic, MosaicReader, join
from .sheets import HIGHEST_M, LOWEST_M

Extent = tuple[float, float, float, float]
"""x min, y min, x max, y max."""

_STRIP_CELLS = 1 << 20
_PART_CELLS = 1 << 23  # the file is closed after so many, which empties GDAL's block cache


@dataclass(frozen=True)
class Dem:
    """A checked DEM, of one file or several, and the part of it to read. Nothing has been read yet."""

    mosaic: Mosaic
    header: Header  # of the first file, with the size, the position, the files and the credits of the mosaic
    window: Window
    factor: int  # each cell of `grid` averages so many rows and columns of the mosaic
    grid: Grid  # north-up, with the frame
    sea_m: float | None = None  # the sea level that the user gave

    @property
    def paths(self) -> tuple[str, ...]:
        return tuple(piece.sheet.path for piece in self.mosaic.pieces)

    @property
    def path(self) -> str:
        """The first file."""
        return self.mosaic.pieces[0].sheet.path

    @property
    def name(self) -> str:
        """What a note calls it."""
        first, more = Path(self.path).name, len(self.mosaic.pieces) - 1
        return tr("{name} and {count} more", name=first, count=more) if more else first

    @property
    def z_unit_m(self) -> float:
        """Of the first file."""
        return self.mosaic.pieces[0].sheet.z_unit_m

    @property
    def z_unit_assumed(self) -> bool:
        return any(piece.sheet.z_unit_assumed for piece in self.mosaic.pieces)

    @property
    def identity(self) -> tuple[object, ...]:
        """All that the routing depends on, but for the content of the files."""
        sheets = [
            (replace(sheet.header, files=(), crs_wkt=""), sheet.grid, sheet.nodata, sheet.z_unit_m)
            for sheet, _, _ in self.mosaic.pieces
        ]
        return sheets, self.window, self.factor, self.grid, self.sea_m

    def part(self, row: int, col: int, rows: int, cols: int) -> Dem:
        """The DEM of some cells of `grid`, which lie inside its frame. It has a frame of its own."""
        down, right = _orientation(self.header)
        before_rows = row - 1 if down > 0 else self.grid.rows - 1 - row - rows
        before_cols = col - 1 if right > 0 else self.grid.cols - 1 - col - cols
        first = self.window.row + before_rows * self.factor, self.window.col + before_cols * self.factor
        window = Window(*first, rows * self.factor, cols * self.factor)
        return replace(self, window=window, grid=self.grid.part(row - 1, col - 1, rows + 2, cols + 2))


def open_dem(
    path: Files,
    extent: Extent | None = None,
    cell_m: float | None = None,
    z_unit: str | None = None,
    crs: str | None = None,
    sea_m: float | None = None,
) -> Dem:
    """Check the headers of a file, or of several tiles. `extent` is in the DEM's CRS; `crs` replaces the files' own."""
    mosaic = join(path, z_unit, crs)
    whole, sheets = mosaic.grid, [piece.sheet for piece in mosaic.pieces]
    files = tuple(name for sheet in sheets for name in sheet.header.files or (sheet.path,))
    credit = " ".join(dict.fromkeys(sheet.header.credit for sheet in sheets if sheet.header.credit))
    header = replace(
        sheets[0].header, rows=whole.rows, cols=whole.cols, affine=whole.affine, files=files, credit=credit
    )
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
    if sea_m is not None:
        sea_m = float(within(sea_m, LOWEST_M, HIGHEST_M, "SEA_M"))
    return Dem(mosaic, header, window, factor, grid, sea_m)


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


def read_heights(dem: Dem, progress: Progress = SILENT, out: np.ndarray | None = None) -> np.ndarray:
    """Framed float32 heights in metres, infinite where there is no data. With `out`, the size is not checked."""
    if out is None:
        check_size(dem)
    heights = np.empty((dem.grid.rows, dem.grid.cols), dtype=np.float32) if out is None else out
    heights[[0, -1]] = np.inf
    down, right = _orientation(dem.header)
    target, sides = heights[1:-1, 1:-1][::down, ::right], heights[1:-1, :: dem.grid.cols - 1][::down]
    rows, cols = target.shape
    factor = dem.factor
    strip_cols = min(cols, max(_STRIP_CELLS // factor**2, 1))
    strip_rows = max(_STRIP_CELLS // (strip_cols * factor**2), 1)
    # Other formats, such as .asc, would be read again from their start at each opening.
    part_rows = max(min(_PART_CELLS // dem.window.cols // factor, -(-rows // 2)), -(-256 // factor))
    if any(piece.sheet.header.driver not in ("GTiff", "VRT", "SRTMHGT") for piece in dem.mosaic.pieces):
        part_rows = rows

    def read_part(first: int) -> None:
        last = min(first + part_rows, rows)
        with closing(MosaicReader(dem.mosaic)) as reader:
            for row in range(first, last, strip_rows):
                for col in range(0, cols, strip_cols):
                    progress.at(row / rows) if part_rows == rows else progress.check()
                    block = target[row : min(row + strip_rows, last), col : col + strip_cols]
                    origin = dem.window.row + row * factor, dem.window.col + col * factor
                    window = Window(*origin, block.shape[0] * factor, block.shape[1] * factor)
                    block[...] = _coarsen(reader.metres(window), factor)
                # Strip by strip: all at once, the frame's sides would page in the whole of a mapped file.
                sides[row : min(row + strip_rows, last)] = np.inf

    in_threads(read_part, range(0, rows, part_rows), progress)
    return heights


def _orientation(header: Header) -> tuple[int, int]:
    """The signs that make rows run south and columns east."""
    return -1 if header.affine[5] > 0 else 1, -1 if header.affine[1] < 0 else 1


def _window(grid: Grid, extent: Extent | None) -> Window:
    if extent is None:
        return Window(0, 0, grid.rows, grid.cols)
    x_min, y_min, x_max, y_max = extent
    middle = (x_min + x_max) / 2
    turns = float(np.nan_to_num(grid.near(middle) - middle))
    x = np.add([x_min, x_min, x_max, x_max], turns)
    rows, cols = grid.to_cells_as_given(x, [y_min, y_max, y_min, y_max])
    rows, cols = np.nan_to_num(rows).clip(0, grid.rows).round(6), np.nan_to_num(cols).clip(0, grid.cols).round(6)
    row, col = math.floor(rows.min()), math.floor(cols.min())
    window = Window(row, col, math.ceil(rows.max()) - row, math.ceil(cols.max()) - col)
    if not window.rows or not window.cols:
        raise ExutoireError(tr("The extent does not overlap the DEM. Check the extent and its CRS."))
    return window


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
