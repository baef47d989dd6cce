"""Which rasters of the project are tiles of one DEM."""

from __future__ import annotations

import math
from collections.abc import Sequence

from qgis.core import QgsProject, QgsRasterLayer

_MOST_OVERLAP = 0.25  # of the smaller tile; beyond it, one is a copy of the other, or derives from it
_GAP_CELLS = 4


def candidates() -> list[QgsRasterLayer]:
    """The layers that could be heights, by name."""
    layers = (each for each in QgsProject.instance().mapLayers().values() if isinstance(each, QgsRasterLayer))
    found = (each for each in layers if each.isValid() and each.providerType() == "gdal" and each.bandCount() == 1)
    return sorted(found, key=lambda each: each.name())


def neighbours(dem: QgsRasterLayer) -> list[QgsRasterLayer]:
    """The layers that continue a DEM, directly or through each other. Two that cover the same ground are left out."""
    alike = [each for each in candidates() if each is not dem and _alike(dem, each)]
    left = [each for each in alike if not any(_overlap(each, other) for other in (dem, *alike) if other is not each)]
    joined = [dem]
    for tile in joined:
        reach = tile.extent().buffered(_GAP_CELLS * tile.rasterUnitsPerPixelX())
        joined += [each for each in left if each not in joined and reach.intersects(each.extent())]
    return joined[1:]


def only_dem(layers: Sequence[QgsRasterLayer]) -> QgsRasterLayer | None:
    """The first of some layers, if all the others are its tiles."""
    return layers[0] if layers and len(neighbours(layers[0])) == len(layers) - 1 else None


def _alike(one: QgsRasterLayer, other: QgsRasterLayer) -> bool:
    return (
        one.crs() == other.crs()
        and one.dataProvider().sourceDataType(1) == other.dataProvider().sourceDataType(1)
        and math.isclose(one.rasterUnitsPerPixelY(), other.rasterUnitsPerPixelY(), rel_tol=0.01)
    )


def _overlap(one: QgsRasterLayer, other: QgsRasterLayer) -> bool:
    shared = one.extent().intersect(other.extent())  # a null rectangle's area is not 0 in every QGIS
    return not shared.isEmpty() and shared.area() > _MOST_OVERLAP * min(one.extent().area(), other.extent().area())
