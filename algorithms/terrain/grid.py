"""Where a grid's cells lie, on the map and on the ground."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from ..core.errors import ExutoireError
from ..core.text import tr
from ..formats.raster import backend
from ..formats.raster.base import Affine, RasterFailure

WGS84 = "EPSG:4326"
_DEGREE = 10
_NODES = np.cos(np.pi * (np.arange(_DEGREE + 1) + 0.5) / (_DEGREE + 1))
_FIT = np.linalg.inv(chebyshev.chebvander(_NODES, _DEGREE))
_MONOMIALS = np.array([np.pad(chebyshev.cheb2poly([0] * n + [1]), (0, _DEGREE - n)) for n in range(_DEGREE + 1)]).T
_POINTS = 1024  # in one product of matrices: a larger one would wake the threads of BLAS, which then spin


def reproject(source: str, target: str, x: ArrayLike, y: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """Points from one CRS to another, longitude first. Points that fail are infinite."""
    xs, ys = np.atleast_1d(np.asarray(x, dtype=float)), np.atleast_1d(np.asarray(y, dtype=float))
    if source == target or not xs.size:
        return xs, ys
    try:
        return backend().transform(source, target, xs, ys)
    except RasterFailure as error:
        raise ExutoireError(
            tr("This CRS cannot be used ({reason}). Give a code such as EPSG:4326.", reason=str(error))
        ) from error


@dataclass(frozen=True)
class Grid:
    """A georeferenced grid. Positions are in cells: (0, 0) is the first cell's outer corner.

    Ground measures come from a polynomial fit of each position's place on the ellipsoid, so
    they hold in any CRS, and cost no call to a projection library.
    """

    rows: int
    cols: int
    affine: Affine
    crs_wkt: str

    def to_map(self, row: ArrayLike, col: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """The map coordinates of positions."""
        x0, x_col, x_row, y0, y_col, y_row = self.affine
        r, c = np.asarray(row, dtype=float), np.asarray(col, dtype=float)
        return x0 + c * x_col + r * x_row, y0 + c * y_col + r * y_row

    def to_cells(self, x: ArrayLike, y: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """The positions (row, column) of map coordinates. Longitudes may be counted from either side of 180°."""
        return self.to_cells_as_given(self.near(x), y)

    def to_cells_as_given(self, x: ArrayLike, y: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """The same, with no longitude moved: for a shape that must stay in one piece on a map of the world."""
        x0, x_col, x_row, y0, y_col, y_row = self.affine
        dx, dy = np.asarray(x, dtype=float) - x0, np.asarray(y, dtype=float) - y0
        determinant = x_col * y_row - x_row * y_col
        with np.errstate(invalid="ignore"):
            return (dy * x_col - dx * y_col) / determinant, (dx * y_row - dy * x_row) / determinant

    @property
    def in_angles(self) -> bool:
        """Whether the map coordinates are a longitude and a latitude."""
        return self.crs_wkt.startswith("GEOGCS")

    def near(self, x: ArrayLike) -> np.ndarray:
        """Map x as this grid counts it: a longitude is moved by whole turns, to lie nearest the grid's middle."""
        xs = np.asarray(x, dtype=float)
        if not self.in_angles:
            return xs
        with np.errstate(invalid="ignore"):
            return xs - self._turn * np.rint((xs - self.to_map(self.rows / 2, self.cols / 2)[0]) / self._turn)

    @cached_property
    def _turn(self) -> float:
        return round(2 * math.pi / _numbers(self.crs_wkt, "UNIT")[0], 6)

    def holds(self, x: float, y: float) -> bool:
        """Whether a point lies inside the one-cell frame."""
        row, col = self.to_cells(x, y)
        return bool(1 <= row < self.rows - 1 and 1 <= col < self.cols - 1)

    def part(self, row: float, col: float, rows: int, cols: int, step: tuple[int, int] = (1, 1)) -> Grid:
        """The grid that starts at a position, each of its cells spanning `step` rows and columns of this one."""
        _, x_col, x_row, _, y_col, y_row = self.affine
        x0, y0 = self.to_map(row, col)
        down, right = step
        affine = (float(x0), x_col * right, x_row * down, float(y0), y_col * right, y_row * down)
        return Grid(rows, cols, affine, self.crs_wkt)

    def ground(self, row: ArrayLike, col: ArrayLike) -> np.ndarray:
        """Earth-centred coordinates of positions in metres, one point per line."""
        terms = self._monomials
        places = [
            np.atleast_1d(2 * np.asarray(each, dtype=float) / size - 1)
            for each, size in ((row, self.rows), (col, self.cols))
        ]
        result = np.empty((3, places[0].size))
        for first in range(0, places[0].size, _POINTS):
            by_row, by_col = (_powers(each[first : first + _POINTS], len(terms)) for each in places)
            partial = (terms.reshape(len(terms), -1).T @ by_row).reshape(len(terms), 3, -1)
            np.einsum("jkn,jn->kn", partial, by_col, out=result[:, first : first + _POINTS])
        return result.T

    def steps_m(self, rows: ArrayLike, col: float) -> tuple[np.ndarray, np.ndarray]:
        """The ground vectors of one step right and one step down, at each of `rows` in one column."""
        by_row, by_col = self._basis(rows, self.rows), self._basis(col, self.cols)[0]
        right, down = (by_row @ np.einsum("ijk,j->ik", tangent, by_col) for tangent in self._tangents)
        return right, down

    def cell_areas_m2(self, rows: slice, cols: slice) -> np.ndarray:
        """The ground area of each cell of a block."""
        return reduce(np.add, (by_row[rows, None] * by_col[cols] for by_row, by_col in self._area_terms))

    def areas_at(self, rows: np.ndarray, cols: np.ndarray) -> np.ndarray:
        """The ground area of each of some cells."""
        return reduce(np.add, (by_row.take(rows) * by_col.take(cols) for by_row, by_col in self._area_terms))

    @cached_property
    def cell_m(self) -> float:
        """The side of a square as large as the central cell."""
        right, down = self.steps_m(self.rows / 2, self.cols / 2)
        return math.sqrt(float(np.linalg.norm(np.cross(right, down))))

    @staticmethod
    def _basis(position: ArrayLike, size: int) -> np.ndarray:
        places = np.atleast_1d(2 * np.asarray(position, dtype=float) / size - 1)
        return np.vander(places, _DEGREE + 1, increasing=True) @ _MONOMIALS

    @cached_property
    def _monomials(self) -> np.ndarray:
        """`_surface` by powers, without the degrees that move no point by a micrometre."""
        count = int(np.argwhere(np.abs(self._surface) > 1e-6)[:, :2].max()) + 1
        change = _MONOMIALS[:count, :count]
        return np.einsum("ia,jb,abk->ijk", change, change, self._surface[:count, :count])

    @cached_property
    def _surface(self) -> np.ndarray:
        """Chebyshev coefficients by row, by column and by earth-centred axis."""
        row, col = np.meshgrid((_NODES + 1) * self.rows / 2, (_NODES + 1) * self.cols / 2, indexing="ij")
        points = _on_ellipsoid(self.crs_wkt, *self.to_map(row.ravel(), col.ravel()))
        return np.einsum("ia,jb,abk->ijk", _FIT, _FIT, points.reshape(*row.shape, 3))

    @cached_property
    def _tangents(self) -> tuple[np.ndarray, np.ndarray]:
        right = chebyshev.chebder(self._surface, axis=1, scl=2 / self.cols)
        down = chebyshev.chebder(self._surface, axis=0, scl=2 / self.rows)
        return np.pad(right, ((0, 0), (0, 1), (0, 0))), np.pad(down, ((0, 1), (0, 0), (0, 0)))

    @cached_property
    def _area_terms(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """Cell area as a sum of products of a row term and a column term; one is nearly always enough."""
        right, down = (np.moveaxis(chebyshev.chebgrid2d(_NODES, _NODES, t), 0, -1) for t in self._tangents)
        u, weights, v = np.linalg.svd(np.linalg.norm(np.cross(right, down), axis=-1))
        by_row, by_col = (self._basis(np.arange(size) + 0.5, size) @ _FIT for size in (self.rows, self.cols))
        return [(by_row @ u[:, i] * w, by_col @ v[i]) for i, w in enumerate(weights) if w > 1e-6 * weights[0]]


def _powers(values: np.ndarray, count: int) -> np.ndarray:
    result = np.ones((count, values.size))
    for power in range(1, count):
        np.multiply(result[power - 1], values, out=result[power])
    return result


def _on_ellipsoid(crs_wkt: str, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Earth-centred coordinates on the CRS's own ellipsoid: a datum shift could jump within the grid."""
    geographic = _wkt_node(crs_wkt, "GEOGCS") or backend().wkt1(WGS84)
    axis, inverse_flattening = _numbers(geographic, "SPHEROID")[:2]
    radians = _numbers(geographic, "UNIT")[0]
    in_angles = crs_wkt.startswith("GEOGCS")
    lon, lat = (angle * radians for angle in ((x, y) if in_angles else reproject(crs_wkt, geographic, x, y)))
    if not (np.isfinite(lon).all() and (np.abs(lat) <= np.pi / 2 + 1e-6).all() and np.ptp(lon) <= 2 * np.pi + 1e-6):
        raise ExutoireError(
            tr("The DEM's coordinates do not fit its CRS. Assign the right CRS, with Assign projection for instance.")
        )
    flattening = 1 / inverse_flattening if inverse_flattening else 0.0
    e2 = flattening * (2 - flattening)
    normal = axis / np.sqrt(1 - e2 * np.sin(lat) ** 2)
    radius = normal * np.cos(lat)
    return np.column_stack([radius * np.cos(lon), radius * np.sin(lon), normal * (1 - e2) * np.sin(lat)])


def _wkt_node(wkt: str, keyword: str) -> str:
    """The first node of a WKT 1 text with this keyword, or an empty text."""
    start = wkt.find(keyword + "[")
    depth = 0
    for token in re.finditer(r'"[^"]*"|\[|\]', wkt[start:] if start >= 0 else ""):
        depth += {"[": 1, "]": -1}.get(token.group(), 0)
        if depth == 0:
            return wkt[start : start + token.end()]
    return ""


def _numbers(wkt: str, keyword: str) -> list[float]:
    """The numbers of a WKT 1 node."""
    unquoted = re.sub(r'"[^"]*"', "", _wkt_node(wkt, keyword))
    return [float(text) for text in re.findall(r"\d[\d.]*(?:[eE][+-]?\d+)?", unquoted)]


def vertical_unit_m(crs_wkt: str) -> float | None:
    """Metres per height unit, where a compound CRS declares it."""
    vertical = _wkt_node(crs_wkt, "VERT_CS")
    return _numbers(vertical, "UNIT")[0] if vertical else None


def is_in_feet(crs_wkt: str) -> bool:
    """Whether the map coordinates are in feet."""
    projected = _wkt_node(crs_wkt, "PROJCS").replace(_wkt_node(crs_wkt, "GEOGCS"), "")
    return any(abs(metres - 0.3048) < 1e-4 for metres in _numbers(projected, "UNIT")[:1])
