"""Pack the climate grids of ``../shared/data/climate`` into ``resources/tropical/climate.npz``.

The rains are copied. The evaporation, the dry season's deficit and the distance to the sea are derived here.
"""

from __future__ import annotations

import numpy as np
import rasterio
from scipy import ndimage

import checkout

SOURCE = checkout.ROOT.parent / "shared" / "data" / "climate"
_COASTAL_CELLS, _CELL_KM, _INLAND_KM = 3, 27.8, 250  # the grids go on for three cells beyond the coast


def _read(name: str) -> np.ndarray:
    with rasterio.open(SOURCE / f"{name}.tif") as raster:
        return raster.read(masked=True).astype(float).filled(np.nan) * raster.scales[0]


def layers() -> dict[str, np.ndarray]:
    """The fields of `Climate`, NaN at sea."""
    from exutoire.algorithms.flows.low_flows.pet import oudin

    pan, celsius = _read("annual_rain_mm")[0], _read("monthly_temperature_c")
    months = np.arange("2001-01", "2002-01", dtype="M8[M]")
    pet = np.stack([oudin(months, celsius[:, row].T, 30 - row / 4).T for row in range(len(pan))], axis=1)
    sea_km = (ndimage.distance_transform_edt(~np.isnan(pan)) - _COASTAL_CELLS) * _CELL_KM
    return {
        "pan_mm": pan,
        "p10_mm": _read("p10_daily_rain_mm")[0],
        "gauge_km": _read("p10_gauge_distance_km")[0],
        "pet_mm": pet.sum(axis=0),
        "deficit_mm": np.maximum(pet - _read("monthly_rain_mm"), 0).sum(axis=0),
        "sea_km": np.clip(sea_km, 0, _INLAND_KM),
    }


def main() -> None:
    checkout.load()
    from exutoire.algorithms.rain.grids import PATH, UNITS

    # Differences along each row compress to half the size.
    packed = {
        name: np.diff(np.rint(np.nan_to_num(grid) / UNITS[name]), prepend=0).astype(np.int16)
        for name, grid in layers().items()
    }
    np.savez_compressed(PATH, **packed)
    print(f"Wrote {PATH}: {PATH.stat().st_size} bytes")


if __name__ == "__main__":
    main()
