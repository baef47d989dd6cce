"""The weight of each gauge in a basin's rain. Gauges are points of the basin's plane."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls
from scipy.spatial import Voronoi
from scipy.spatial.distance import cdist
from shapely.geometry import MultiPoint, Polygon

from .geometry import Place

FEWEST_FOR_VARIOGRAM = 6
_FEWEST_COMMON = 12
_FAR_CORNERS = 1e5 * np.array([[1, 1], [1, -1], [-1, -1], [-1, 1]])  # they close every gauge's cell


@dataclass(frozen=True)
class Variogram:
    """γ = nugget + slope × a × (1 − exp(−h / a)), in mm² for h in km. With no range a, γ = slope × h."""

    slope: float = 1.0
    range_km: float | None = None
    nugget: float = 0.0

    def __call__(self, km: np.ndarray) -> np.ndarray:
        rise = km if self.range_km is None else -self.range_km * np.expm1(-km / self.range_km)
        return self.nugget + self.slope * rise


def variogram_cloud(xy: np.ndarray, measured: np.ndarray) -> tuple[np.ndarray, np.ndarray, int]:
    """Each overlapping pair's distance and half mean squared difference, and the number of gauges in those pairs."""
    known, mm = (~np.isnan(measured)).astype(float), np.nan_to_num(measured)
    common, squares = known.T @ known, (mm**2).T @ known
    pairs = np.triu(common >= _FEWEST_COMMON, 1)
    halves = np.maximum(squares + squares.T - 2 * mm.T @ mm, 0)[pairs] / (2 * common[pairs])
    return cdist(xy, xy)[pairs], halves, int((pairs | pairs.T).any(axis=0).sum())


def fit_variogram(km: np.ndarray, halves: np.ndarray, gauges: int) -> Variogram | None:
    """One variogram for every time step, or None if no two gauges differ. Near pairs weigh more."""
    if not (km * halves).any():
        return None
    linear = Variogram(float(halves.sum() / km.sum()))
    if gauges < FEWEST_FOR_VARIOGRAM:
        return linear
    weight = 1 / np.sqrt(km + km.mean() / 10)
    fits = []
    for range_km in (km.max() * np.geomspace(0.03, 10, 40)).tolist():
        terms = np.column_stack([np.ones_like(km), Variogram(1, range_km)(km)])
        (nugget, slope), misfit = nnls(terms * weight[:, None], halves * weight)
        fits.append((misfit, Variogram(float(slope), range_km, float(nugget))))
    return min(fits, key=lambda fit: fit[0])[1]


class Kriging:
    """Ordinary kriging of a basin's mean."""

    def __init__(self, xy: np.ndarray, place: Place, variogram: Variogram) -> None:
        self._points, self._shares = place.block
        self._variogram = variogram
        self._between = variogram(cdist(xy, xy)) * (1 - np.eye(len(xy)))
        self._to_basin = variogram(cdist(xy, self._points)) @ self._shares

    def weights(self, used: np.ndarray) -> np.ndarray:
        """Those of the gauges of a mask. Gauges at one place share theirs."""
        between = self._between[np.ix_(used, used)]
        scale = between.max() or 1.0
        system = np.pad(between / scale, (0, 1), constant_values=1)
        system[-1, -1] = 0
        return np.linalg.lstsq(system, np.append(self._to_basin[used] / scale, 1), rcond=1e-12)[0][:-1]

    def error_mm(self) -> float:
        """The standard error of the mean when every gauge has a value."""
        weights = self.weights(np.ones(len(self._between), bool))
        within = self._shares @ self._variogram(cdist(self._points, self._points)) @ self._shares
        return float(np.sqrt(max(2 * weights @ self._to_basin - weights @ self._between @ weights - within, 0)))


def thiessen_cells(xy: np.ndarray) -> list[Polygon]:
    """The part of the plane nearest to each of some distinct points."""
    diagram = Voronoi(np.vstack([xy, _FAR_CORNERS]))
    return [MultiPoint(diagram.vertices[diagram.regions[each]]).convex_hull for each in diagram.point_region[: len(xy)]]


def thiessen(xy: np.ndarray, place: Place) -> np.ndarray:
    """The share of the basin nearest to each gauge. Gauges within ten metres share theirs."""
    first = (cdist(xy, xy) < 0.01).argmax(axis=0)
    sites, site, counts = np.unique(first, return_inverse=True, return_counts=True)
    if place.polygons:
        areas = np.array([cell.intersection(place.shape).area for cell in thiessen_cells(xy[sites])])
    else:
        areas = np.eye(len(sites))[np.hypot(*xy[sites].T).argmin()]
    return (areas / areas.sum() / counts)[site]
