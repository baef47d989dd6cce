"""Several files read as one grid, with nothing written. Where they overlap, the first that has a height holds."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, Union

import numpy as np
from scipy import ndimage

from ..core.errors import ExutoireError
from ..core.files import PathLike
from ..core.text import tr
from ..formats.raster import backend
from ..formats.raster.base import RasterFailure, Reader, Window
from .grid import Grid, reproject
from .sheets import DemFile, Sheet, open_sheet, unreadable

Files = Union[PathLike, DemFile, Iterable[Union[PathLike, DemFile]]]
"""A raster, a folder of tiles, or several of either."""

_TILE_SUFFIXES = (".tif", ".tiff", ".hgt", ".hgt.zip", ".asc", ".img", ".bil", ".flt", ".dt1", ".dt2", ".dem", ".sdat")
_ALIGNED_CELLS = 0.02  # a tile that lies this near the mosaic's cells is copied, not resampled
_LATTICE_CELLS = 32  # positions in another CRS are computed so far apart, and interpolated
_MOST_RESAMPLED_CELLS = 1 << 22
_MOST_SIDE = 1 << 21


class Piece(NamedTuple):
    """A file, and the cells of the mosaic that it covers."""

    sheet: Sheet
    window: Window
    aligned: bool


@dataclass(frozen=True)
class Mosaic:
    """`grid` extends the cells of the first file to all the others."""

    grid: Grid
    pieces: tuple[Piece, ...]
    bounds: np.ndarray = field(compare=False, repr=False)  # by piece: first row and column, then those past its end


def join(files: Files, z_unit: str | None, crs: str | None) -> Mosaic:
    """Check each file, and place it. `crs` replaces that of the files given by their path alone."""
    listed = _listed(files, crs)
    if not listed:
        raise ExutoireError(tr("No DEM is given. Give a file, several tiles or their folder."))
    sheets = []
    for file in listed:
        try:
            sheets.append(open_sheet(file, z_unit))
        except ExutoireError as error:
            if len(listed) == 1 or os.fspath(file.path) in str(error):
                raise
            raise ExutoireError(tr("{label}: {value}", label=Path(file.path).name, value=str(error))) from error
    first = sheets[0].grid
    placed = [_place(sheet, first) for sheet in sheets]
    bounds = np.array([corners for corners, _ in placed])
    origin = bounds[:, :2].min(axis=0)
    bounds -= np.tile(origin, 2)
    rows, cols = bounds[:, 2:].max(axis=0).tolist()
    if len(sheets) > 1 and max(rows, cols) > _MOST_SIDE:
        raise ExutoireError(tr("The tiles lie too far apart to form one DEM. Check their CRS, or leave some out."))
    pieces = tuple(
        Piece(sheet, Window(row, col, last_row - row, last_col - col), aligned)
        for sheet, (row, col, last_row, last_col), (_, aligned) in zip(sheets, bounds.tolist(), placed)
    )
    return Mosaic(first.part(int(origin[0]), int(origin[1]), rows, cols), pieces, bounds)


def _listed(files: Files, crs: str | None) -> list[DemFile]:
    """Each file once, a folder standing for its tiles."""
    found: dict[str, DemFile] = {}
    for each in [files] if isinstance(files, (str, os.PathLike, DemFile)) else files:
        if not isinstance(each, (str, os.PathLike, DemFile)):
            raise ExutoireError(tr("No DEM is given. Give a file, several tiles or their folder."))
        file = each if isinstance(each, DemFile) else DemFile(each, crs)
        for path in _tiles_in(file.path) if os.path.isdir(file.path) else [file.path]:
            found.setdefault(os.path.realpath(path), file._replace(path=path))
    return list(found.values())


def _tiles_in(folder: PathLike) -> Sequence[PathLike]:
    try:
        with closing(backend().open(os.fspath(folder))):
            return [folder]  # an ArcInfo grid is a folder
    except RasterFailure:
        paths = sorted(Path(folder).glob("*"))
    tiles = [path for path in paths if path.name.lower().endswith(_TILE_SUFFIXES) and not path.name.startswith(".")]
    if not tiles:
        raise ExutoireError(
            tr(
                "The folder {path} holds no tile ({kinds}). Give the files themselves.",
                path=os.fspath(folder),
                kinds=", ".join(_TILE_SUFFIXES),
            )
        )
    return tiles


def _positions(source: Grid, target: Grid, rows: np.ndarray, cols: np.ndarray) -> np.ndarray:
    """The rows and the columns in `target` of positions in `source`."""
    x, y = reproject(source.crs_wkt, target.crs_wkt, *source.to_map(rows, cols))
    return np.array(target.to_cells(x, y))


def _place(sheet: Sheet, first: Grid) -> tuple[list[int], bool]:
    """A file's bounds in the cells of the first one, and whether its cells are the same."""
    own = np.mgrid[0 : sheet.grid.rows : 5j, 0 : sheet.grid.cols : 5j].reshape(2, -1)
    there = own if sheet.grid is first else _positions(sheet.grid, first, *own)
    if not np.isfinite(there).all():
        raise ExutoireError(tr("The tiles lie too far apart to form one DEM. Check their CRS, or leave some out."))
    aligned = bool(np.abs(there - own - np.rint(there[:, :1])).max() < _ALIGNED_CELLS)
    return np.rint([*there.min(axis=1), *there.max(axis=1)]).astype(int).tolist(), aligned


class MosaicReader:
    """Reads windows, and keeps open only the files of the last one. Use it from one thread, and close it."""

    def __init__(self, mosaic: Mosaic) -> None:
        self._mosaic = mosaic
        self._open: dict[int, Reader] = {}

    def metres(self, window: Window) -> np.ndarray:
        """Float32 heights, infinite where there is no data."""
        first = np.maximum(self._mosaic.bounds[:, :2], window[:2])
        size = np.minimum(self._mosaic.bounds[:, 2:], np.add(window[:2], window[2:])) - first
        met = np.flatnonzero((size > 0).all(axis=1)).tolist()
        for place in set(self._open) - set(met):
            self._open.pop(place).close()
        if len(met) == 1 and size[met[0]].tolist() == [window.rows, window.cols]:
            return self._read(met[0], window)
        heights = np.full(window[2:], np.inf, dtype=np.float32)
        for place in met:
            part = Window(*first[place].tolist(), *size[place].tolist())
            target = heights[part.row - window.row :, part.col - window.col :][: part.rows, : part.cols]
            if (missing := target == np.inf).any():
                np.copyto(target, self._read(place, part), where=missing)
        return heights

    def close(self) -> None:
        while self._open:
            self._open.popitem()[1].close()

    def _read(self, place: int, window: Window) -> np.ndarray:
        sheet, covered, aligned = self._mosaic.pieces[place]
        try:
            if place not in self._open:
                self._open[place] = backend().open(sheet.path)
            if aligned:
                own = Window(window.row - covered.row, window.col - covered.col, window.rows, window.cols)
                return sheet.metres(self._open[place], own)
            return _resampled(sheet, self._open[place], self._mosaic.grid, window)
        except RasterFailure as error:
            raise unreadable(sheet.path, error) from error


def _resampled(sheet: Sheet, reader: Reader, grid: Grid, window: Window) -> np.ndarray:
    """Bilinear heights at the centres of a window's cells, the same whatever the window."""
    cells = [np.arange(start, start + size) for start, size in zip(window[:2], window[2:])]
    nodes = [np.arange(axis[0] // _LATTICE_CELLS, axis[-1] // _LATTICE_CELLS + 2) * _LATTICE_CELLS for axis in cells]
    lattice = np.meshgrid(nodes[0] + 0.5, nodes[1] + 0.5, indexing="ij")
    at = _positions(grid, sheet.grid, lattice[0].ravel(), lattice[1].ravel()).reshape(2, *lattice[0].shape)
    at = np.nan_to_num(at, nan=-1, posinf=-1, neginf=-1)
    for axis in (0, 1):
        node, past = np.divmod(cells[axis] - nodes[axis][0], _LATTICE_CELLS)
        share = (past / _LATTICE_CELLS).reshape((-1, 1) if axis == 0 else (1, -1))
        at = at.take(node, axis + 1) * (1 - share) + at.take(node + 1, axis + 1) * share
    size = np.array([sheet.grid.rows, sheet.grid.cols])
    inside = ((at >= 0) & (at <= size[:, None, None])).all(axis=0)
    heights = np.full(inside.shape, np.inf, dtype=np.float32)
    if not inside.any():
        return heights
    points = (at[:, inside] - 0.5).clip(0, size[:, None] - 1)
    low, high = np.floor(points.min(axis=1)).astype(int), np.ceil(points.max(axis=1)).astype(int) + 1
    if np.prod(high - low, dtype=float) > _MOST_RESAMPLED_CELLS:  # a far finer tile is read in parts
        axis = int(window.cols > window.rows)
        halves = np.array_split(cells[axis], 2)
        parts = [
            window._replace(**{("row", "col")[axis]: int(half[0]), ("rows", "cols")[axis]: half.size})
            for half in halves
        ]
        return np.concatenate([_resampled(sheet, reader, grid, part) for part in parts], axis)
    z = sheet.metres(reader, Window(*low.tolist(), *(high - low).tolist()))
    known = z < np.inf
    total, weight = (
        ndimage.map_coordinates(each, points - low[:, None], float, order=1, mode="nearest")
        for each in (np.where(known, z, 0), known.astype(np.float32))
    )
    heights[inside] = np.where(weight >= 0.5, total / np.maximum(weight, 0.5), np.inf)
    return heights
