import math

import numpy as np
import pytest
from shapely.geometry import Point

from exutoire.algorithms.basin.perimeter import smoothed_perimeter_km
from exutoire.algorithms.basin.relief import equivalent_rectangle_km
from exutoire.algorithms.formats.raster import backend
from exutoire.algorithms.terrain.grid import WGS84, Grid, reproject
from exutoire.algorithms.terrain.outline import Outline
from support.steps import check_steps
from support.terrains import UTM, X0, Y0, basin, cells_km2, valley, write


def kc_of(is_inside, cell):
    size = int(16_000 / cell)
    y, x = (np.indices((size, size)) - size / 2) * cell
    mask = is_inside(x, y)
    area = cells_km2(mask.sum(), cell)
    ring = Outline(mask, (slice(0, size), slice(0, size))).outer_ring()
    grid = Grid(size, size, (X0, cell, 0, Y0, 0, -cell), backend().wkt1(UTM))
    return 0.28 * smoothed_perimeter_km(ring, grid, area) / math.sqrt(area)


@pytest.mark.parametrize("cell", [30, 90])
def test_a_disc_has_its_true_kc(cell):
    assert kc_of(lambda x, y: np.hypot(x, y) < 5000, cell) == pytest.approx(0.28 * 2 * math.sqrt(math.pi), rel=0.01)


@pytest.mark.parametrize("cell", [30, 90])
@pytest.mark.parametrize("degrees", [0, 17, 30, 45])
def test_a_rotated_rectangle_has_its_true_kc(cell, degrees):
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    found = kc_of(lambda x, y: (abs(x * cos + y * sin) < 6000) & (abs(y * cos - x * sin) < 1500), cell)
    assert found == pytest.approx(0.28 * 30 / 6, rel=0.03)


def test_the_equivalent_rectangle():
    assert equivalent_rectangle_km(36, 30) == pytest.approx(12)
    assert equivalent_rectangle_km(36, 22) == 6


def test_the_valley_has_its_known_relief(tmp_path):
    z = valley()
    found = basin(write(tmp_path / "dem.tif", z), 100, 50)
    inside = z[10:101, 20:80]  # the two ridges are shared with the land beyond
    assert [found["z5_m"], found["z95_m"], found["z_mean_m"]] == pytest.approx(
        [*np.percentile(inside, [95, 5]), inside.mean()], abs=1
    )
    assert found["hill_m_m"] == pytest.approx(math.hypot(2, 0.2) / 30, rel=0.04)
    assert found["stream_km"] == pytest.approx((90 + 29) * 0.03, rel=0.02)
    check_steps(found["basin"].descriptors.steps)


@pytest.mark.parametrize("crs", ["EPSG:32622", "EPSG:29702"], ids=["UTM", "Paris meridian"])
def test_samples_spread_evenly_over_the_basin(tmp_path, crs):
    found = basin(write(tmp_path / "dem.tif", valley(), crs=crs), 100, 50)["basin"]
    x, y = reproject(WGS84, found.crs_wkt, *found.descriptors.samples.T)
    assert 20 <= x.size <= 50
    assert all(found.geometry.buffer(10).contains(Point(point)) for point in zip(x, y))
    assert Point(x.mean(), y.mean()).distance(found.geometry.centroid) < 250
