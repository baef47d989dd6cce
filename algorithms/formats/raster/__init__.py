"""Raster access: rasterio, or QGIS's own GDAL where rasterio cannot serve."""

from __future__ import annotations

import os
import sys
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from ...core.errors import ExutoireError
from ...core.text import tr
from .base import Backend


def backend() -> Backend:
    """The library in use. ``EXUTOIRE_RASTER=gdal`` or ``rasterio`` forces the choice."""
    return _load(os.environ.get("EXUTOIRE_RASTER") or preferred("qgis.core" in sys.modules))


@cache
def preferred(inside_qgis: bool) -> str:
    """rasterio, unless it is missing, or is a wheel whose own GDAL could crash QGIS."""
    spec = find_spec("rasterio")
    if spec is None or spec.origin is None:
        return "gdal"
    package = Path(spec.origin).parent
    own_gdal = any(
        folder.is_dir() for folder in (package.with_name("rasterio.libs"), package / ".dylibs", package / "gdal_data")
    )
    return "gdal" if inside_qgis and own_gdal else "rasterio"


@cache
def _load(name: str) -> Backend:
    if name == "rasterio":
        try:
            from .with_rasterio import RasterioBackend
        except (ImportError, ValueError):  # ValueError: built for another numpy
            return _load("gdal")
        return RasterioBackend()
    try:
        from .with_gdal import GdalBackend
    except ImportError as error:
        raise ExutoireError(tr("Neither rasterio nor GDAL can be loaded. Install one of them.")) from error
    return GdalBackend()
