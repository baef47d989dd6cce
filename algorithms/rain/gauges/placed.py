"""Placed records, from which any basin's series is drawn."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ...core.progress import SILENT, Progress
from ...records.laws.fitting import check_choice
from .fields import METHODS
from .geometry import LonLat, Place, to_plane
from .homogenise import RainTable
from .weights import Kriging, Variogram, fit_variogram, thiessen, variogram_cloud

FAR_KM = 50


@dataclass(frozen=True, eq=False)
class Network:
    """Depths in mm, a row a step and a column a gauge; NaN is missing."""

    names: tuple[str, ...]
    lon_lat: np.ndarray
    times: np.ndarray
    mm: np.ndarray
    variogram: Variogram | None = None

    def weights(self, place: Place, method: str = "kriging", progress: Progress = SILENT) -> np.ndarray:
        """Each gauge's weight at each step, among those that have a value then."""
        check_choice(method, METHODS)
        known = ~np.isnan(self.mm)
        if method == "mean":
            return known / np.maximum(known.sum(axis=1, keepdims=True), 1)
        xy = to_plane(self.lon_lat, place.centre)
        kriging = Kriging(xy, place, self.variogram or Variogram()) if method == "kriging" else None
        packed = np.ascontiguousarray(np.packbits(known, axis=1))
        _, firsts, pattern = np.unique(packed.view(f"V{packed.shape[1]}").ravel(), True, True)
        weights = np.zeros((len(firsts), len(xy)))
        for row, used in zip(weights, known[firsts]):
            progress.check()
            if used.any():
                row[used] = kriging.weights(used) if kriging else thiessen(xy[used], place)
        return weights[pattern]

    def weighted(self, weights: np.ndarray) -> np.ndarray:
        """The series that some weights give. Kriging's can be negative, and the rain cannot."""
        total = np.maximum((weights * np.nan_to_num(self.mm)).sum(axis=1), 0)
        return np.where(weights.any(axis=1), total, np.nan)

    def over(self, place: Place, method: str = "kriging") -> np.ndarray:
        """A basin's series."""
        return self.weighted(self.weights(place, method))

    def without(self, gauge: int) -> Network:
        """The other gauges."""
        names = self.names[:gauge] + self.names[gauge + 1 :]
        return replace(self, names=names, lon_lat=np.delete(self.lon_lat, gauge, 0), mm=np.delete(self.mm, gauge, 1))

    def nearest_km(self, place: Place) -> float:
        """From the basin's centre to the nearest gauge."""
        return float(np.hypot(*to_plane(self.lon_lat, place.centre).T).min())

    def is_far(self, place: Place, area_km2: float) -> bool:
        """Whether every gauge lies over `FAR_KM` beyond a disc as large as the basin (ours)."""
        return bool(self.nearest_km(place) > FAR_KM + np.sqrt(area_km2 / np.pi))


def cloud_of(table: RainTable, lon_lat: np.ndarray) -> tuple[np.ndarray, np.ndarray, int]:
    """The variogram cloud of the measured values."""
    return variogram_cloud(to_plane(lon_lat, lon_lat[0]), table.measured)


def network_of(table: RainTable, positions: Mapping[str, LonLat]) -> Network:
    """Place a table's gauges, and fit their variogram."""
    lon_lat = np.array([positions[name] for name in table.names])
    return Network(table.names, lon_lat, table.times, table.mm, fit_variogram(*cloud_of(table, lon_lat)))
