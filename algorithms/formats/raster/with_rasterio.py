"""Raster access through rasterio."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np
import rasterio
from rasterio import warp, windows
from rasterio.crs import CRS
from rasterio.enums import ColorInterp, MaskFlags
from rasterio.errors import NotGeoreferencedWarning

from ...core.errors import Cancelled
from .base import CREDIT_TAG, GEOTIFF_OPTIONS, Affine, Backend, Header, RasterFailure, Reader, Window


@contextmanager
def _failures() -> Iterator[None]:
    try:
        yield
    except (MemoryError, Cancelled):
        raise
    except Exception as error:  # GDAL's errors come as private classes with no public base
        raise RasterFailure(str(error.__cause__ or error)) from error


def _window(window: Window) -> windows.Window:
    return windows.Window(window.col, window.row, window.cols, window.rows)


class _Reader(Reader):
    def __init__(self, path: str) -> None:
        with _failures(), warnings.catch_warnings():
            warnings.simplefilter("ignore", NotGeoreferencedWarning)
            self._dataset = source = rasterio.open(path, sharing=False)
            if not source.count:
                raise RasterFailure("no band")
            # GDAL makes a mask of an alpha band only if it has 8 or 16 unsigned bits.
            alphas = [at for at, kind in enumerate(source.colorinterp, 1) if kind == ColorInterp.alpha]
            self._alpha = alphas[0] if alphas else None
            self.header = Header(
                rows=source.height,
                cols=source.width,
                affine=source.transform.to_gdal(),
                crs_wkt=source.crs.to_wkt() if source.crs else "",
                driver=source.driver,
                bands=source.count - len(alphas),
                dtype=source.dtypes[0],
                nodata=source.nodatavals[0],
                has_mask=bool(alphas) or MaskFlags.per_dataset in source.mask_flag_enums[0],
                has_palette=source.colorinterp[0] == ColorInterp.palette,
                scale=source.scales[0],
                offset=source.offsets[0],
                unit=source.units[0] or "",
                files=tuple(source.files),
                credit=source.tags().get(CREDIT_TAG, ""),
            )

    def values(self, window: Window) -> np.ndarray:
        with _failures():
            return self._dataset.read(1, window=_window(window))

    def mask(self, window: Window) -> np.ndarray:
        with _failures():
            known = self._dataset.read_masks(1, window=_window(window)) != 0
            return known & (self._dataset.read(self._alpha, window=_window(window)) > 0) if self._alpha else known

    def close(self) -> None:
        self._dataset.close()


class RasterioBackend(Backend):
    """rasterio."""

    name = "rasterio"

    def open(self, path: str) -> Reader:
        return _Reader(path)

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
        profile = {
            "height": values.shape[0],
            "width": values.shape[1],
            "dtype": values.dtype,
            "crs": crs_wkt,
            "transform": rasterio.Affine.from_gdal(*affine),
            "nodata": nodata,
        }
        with _failures(), rasterio.open(path, "w", driver="GTiff", count=1, **profile, **GEOTIFF_OPTIONS) as target:
            if credit:
                target.update_tags(**{CREDIT_TAG: credit})
            for row in range(0, len(values), 256):
                done(row / len(values))
                strip = values[row : row + 256]
                target.write(strip, 1, window=_window(Window(row, 0, *strip.shape)))

    def wkt1(self, crs: str) -> str:
        with _failures(), rasterio.Env():
            return str(CRS.from_user_input(crs).to_wkt())

    def transform(self, source: str, target: str, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        with _failures(), rasterio.Env():
            pair = CRS.from_user_input(source), CRS.from_user_input(target)
        try:
            with _failures():
                new_x, new_y = warp.transform(*pair, x.tolist(), y.tolist())
        except RasterFailure:  # one bad point fails the whole call: halve until it is alone
            if x.size == 1:
                return np.array([np.inf]), np.array([np.inf])
            halves = [self.transform(source, target, *xy) for xy in zip(np.array_split(x, 2), np.array_split(y, 2))]
            new_x, new_y = np.concatenate(halves, axis=1)
        return np.asarray(new_x, dtype=float), np.asarray(new_y, dtype=float)
