"""Raster access through the GDAL that comes with QGIS.

GDAL's exception mode is global and belongs to QGIS, so this works with it on or off.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from osgeo import gdal, osr

from .base import CREDIT_TAG, GEOTIFF_OPTIONS, Affine, Backend, Header, RasterFailure, Reader, Window

_DTYPES = {"Byte": "uint8", "CInt16": "complex", "CInt32": "complex", "CFloat32": "complex", "CFloat64": "complex"}


@contextmanager
def _failures() -> Iterator[None]:
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    gdal.ErrorReset()
    try:
        yield
    except RuntimeError as error:
        raise RasterFailure(str(error)) from error
    finally:
        gdal.PopErrorHandler()


def _checked(result: Any) -> Any:
    if result is None:
        raise RasterFailure(gdal.GetLastErrorMsg())
    return result


def _reference(crs: str) -> osr.SpatialReference:
    reference = osr.SpatialReference()
    if reference.SetFromUserInput(crs):
        raise RasterFailure(crs)
    reference.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return reference


def _dtype(band: gdal.Band) -> str:
    name = gdal.GetDataTypeName(band.DataType)
    return _DTYPES.get(name, str(name).lower())


def _read(band: gdal.Band, window: Window) -> np.ndarray:
    with _failures():
        data = _checked(band.ReadRaster(window.col, window.row, window.cols, window.rows))
        if gdal.GetLastErrorType() >= gdal.CE_Failure:  # a VRT with a missing tile may still return cells
            raise RasterFailure(gdal.GetLastErrorMsg())
    return np.frombuffer(data, _dtype(band)).reshape(window.rows, window.cols)


class _Reader(Reader):
    def __init__(self, path: str) -> None:
        with _failures():
            self._dataset = source = _checked(gdal.Open(path))
            if not source.RasterCount:
                raise RasterFailure("no band")
            bands = [source.GetRasterBand(i + 1) for i in range(source.RasterCount)]
            band = bands[0]
            # GDAL makes a mask of an alpha band only if it has 8 or 16 unsigned bits.
            alphas = [at for at, each in enumerate(bands, 1) if each.GetColorInterpretation() == gdal.GCI_AlphaBand]
            self._alpha = alphas[0] if alphas else None
            self.header = Header(
                rows=source.RasterYSize,
                cols=source.RasterXSize,
                affine=source.GetGeoTransform(),
                crs_wkt=source.GetProjection(),
                driver=source.GetDriver().ShortName,
                bands=len(bands) - len(alphas),
                dtype=_dtype(band),
                nodata=band.GetNoDataValue(),
                has_mask=bool(alphas or band.GetMaskFlags() & gdal.GMF_PER_DATASET),
                has_palette=band.GetColorInterpretation() == gdal.GCI_PaletteIndex,
                scale=band.GetScale() or 1.0,
                offset=band.GetOffset() or 0.0,
                unit=band.GetUnitType(),
                files=tuple(source.GetFileList() or ()),
                credit=source.GetMetadataItem(CREDIT_TAG) or "",
            )

    def values(self, window: Window) -> np.ndarray:
        return _read(self._dataset.GetRasterBand(1), window)

    def mask(self, window: Window) -> np.ndarray:
        known = _read(self._dataset.GetRasterBand(1).GetMaskBand(), window) != 0
        return known & (_read(self._dataset.GetRasterBand(self._alpha), window) > 0) if self._alpha else known

    def close(self) -> None:
        self._dataset = None


class GdalBackend(Backend):
    """``osgeo.gdal``."""

    name = "gdal"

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
        rows, cols = values.shape
        kind = gdal.GDT_Byte if values.dtype == np.uint8 else gdal.GetDataTypeByName(values.dtype.name)
        options = [f"{key}={value}" for key, value in GEOTIFF_OPTIONS.items()]
        with _failures():
            target = _checked(gdal.GetDriverByName("GTiff").Create(path, cols, rows, 1, kind, options))
            target.SetGeoTransform(affine)
            target.SetProjection(crs_wkt)
            if nodata is not None:
                target.GetRasterBand(1).SetNoDataValue(nodata)
            if credit:
                target.SetMetadataItem(CREDIT_TAG, credit)
            try:
                for row in range(0, rows, 256):
                    done(row / rows)
                    strip = values[row : row + 256]
                    target.WriteRaster(0, row, cols, len(strip), strip.tobytes())
                    target.FlushCache()
            finally:
                del target  # closes the file
            if gdal.GetLastErrorType() >= gdal.CE_Failure:
                raise RasterFailure(gdal.GetLastErrorMsg())

    def wkt1(self, crs: str) -> str:
        with _failures():
            return str(_reference(crs).ExportToWkt())

    def transform(self, source: str, target: str, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        with _failures():
            operation = _checked(osr.CreateCoordinateTransformation(_reference(source), _reference(target)))
            try:
                points = np.array(operation.TransformPoints(list(zip(x.tolist(), y.tolist()))))
            except RuntimeError:  # with exceptions on, one bad point fails the whole call
                points = np.array([_point(operation, *xy) for xy in zip(x.tolist(), y.tolist())])
        return points[:, 0], points[:, 1]


def _point(operation: osr.CoordinateTransformation, x: float, y: float) -> tuple[float, ...]:
    try:
        return tuple(operation.TransformPoint(x, y)[:2])
    except RuntimeError:
        return np.inf, np.inf
