import re

import pytest

from exutoire.algorithms.formats.raster import backend
from exutoire.algorithms.formats.raster.grads import as_written
from exutoire.algorithms.terrain.grid import WGS84, reproject

pytestmark = pytest.mark.usefixtures("each_backend")


def laborde(latitude, longitude):
    text = re.sub(r',AUTHORITY\["EPSG","29701"\]', "", backend().wkt1("EPSG:29701"))
    text = re.sub(r'("latitude_of_center"),[^\]]+', rf"\1,{latitude}", text)
    return re.sub(r'("longitude_of_center"),[^\]]+', rf"\1,{longitude}", text)


def test_an_origin_in_degrees_read_as_grads_is_put_right():
    lon, lat = reproject(as_written(laborde(-18.9, 44.1)), WGS84, 400_000, 800_000)
    assert (lon[0], lat[0]) == pytest.approx((44.1 + 2.3372, -18.9), abs=0.005)  # east of Paris


def test_any_other_crs_is_kept():
    for text in laborde(-21, 49), laborde(-20, 45), backend().wkt1("EPSG:32738"):
        assert as_written(text) == text
