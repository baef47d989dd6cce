"""Check a polygon as people draw it."""

from __future__ import annotations

import re

import numpy as np
from shapely.geometry import MultiPolygon
from shapely.geometry.base import BaseGeometry
from shapely.ops import transform, unary_union
from shapely.validation import explain_validity, make_valid

from ...core.errors import ExutoireError, OutletError
from ...core.flags import OUTSIDE_DEM
from ...core.text import tr
from ..zones import polygons_of

SLIVER = 0.01  # of a basin's area


def beyond_dem_error() -> OutletError:
    """The error for an outline that the DEM does not cover."""
    return OutletError(
        tr("The DEM has no heights on more than a tenth of this polygon. Check its CRS, or use a larger DEM."),
        OUTSIDE_DEM,
    )


def no_area_error() -> ExutoireError:
    """The error for a ring that encloses nothing."""
    return ExutoireError(tr("This polygon has no area. Draw the basin's outline again."))


def checked(shape: BaseGeometry) -> MultiPolygon:
    """A valid, flat polygon. A ring that only touches itself, or ties a small knot, is mended."""
    parts = polygons_of(shape)
    if not parts:
        raise ExutoireError(tr("This feature is not a polygon. Draw the basin's outline as one."))
    given = MultiPolygon([transform(lambda x, y, z=None: (x, y), part) for part in parts] if shape.has_z else parts)
    if not all(np.isfinite(np.asarray(part.exterior.coords)).all() for part in given.geoms):
        raise beyond_dem_error()
    if given.is_valid:
        return given
    mended = MultiPolygon(polygons_of(unary_union([make_valid(part) for part in given.geoms])))
    if mended.is_empty:
        raise no_area_error()
    # A loop that turns the other way counts against the area, and one that overlaps counts twice.
    if abs(mended.area - given.area) > 2 * SLIVER * mended.area:
        raise ExutoireError(
            tr(
                "The outline crosses itself at {position}, in the DEM's coordinates. Correct it with the vertex tool.",
                position=re.sub(r".*\[|\]", "", explain_validity(given)),
            )
        )
    return mended
