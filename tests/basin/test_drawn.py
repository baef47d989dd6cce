"""Basins within a given polygon."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from osgeo import gdal
from shapely import wkt
from shapely.geometry import LineString, MultiPolygon, Point, Polygon, box
from shapely.ops import transform

import exutoire
from exutoire.algorithms.basin.drawn import drawn_basin
from exutoire.algorithms.terrain.grid import reproject
from exutoire.api.terrain import terrain_of
from support.data import SAMPLE_DEM, SAMPLE_INPUTS, SAMPLE_OUTLET
from support.flags import codes
from support.steps import check_steps
from support.terrains import CELL, SCALE, UTM, X0, Y0, at, cells_km2, valley, write


def cells(top, left, bottom, right):
    return box(X0 + left * CELL, Y0 - bottom * CELL, X0 + right * CELL, Y0 - top * CELL)


@pytest.fixture(scope="module")
def dem(tmp_path_factory):
    return terrain_of(write(tmp_path_factory.mktemp("drawn") / "valley.tif", valley()))


@pytest.fixture(scope="module")
def sample():
    return exutoire.study(SAMPLE_DEM, SAMPLE_OUTLET, **SAMPLE_INPUTS)


def test_a_delineated_outline_gives_its_basin_back(sample):
    again = exutoire.study(SAMPLE_DEM, sample.geometry, **SAMPLE_INPUTS)
    numbers = {key: value for key, value in sample.attributes.items() if isinstance(value, float)}
    del numbers["snap_m"]
    numbers.pop("other_km2", None)
    assert {key: again.attributes[key] for key in numbers} == pytest.approx(numbers, rel=0.005)
    assert again.basin.outlet.distance(sample.basin.outlet) < 1e-9
    assert codes(again) - codes(sample) == {"drawn"}
    assert again.geometry.equals(sample.geometry)
    check_steps(again.basin.descriptors.steps)


def test_a_rough_copy_in_another_crs_is_the_same_basin(sample):
    rough = transform(lambda x, y: reproject("EPSG:4326", "EPSG:32630", x, y), sample.geometry).simplify(150)
    again = exutoire.study(SAMPLE_DEM, rough, "EPSG:32630", **SAMPLE_INPUTS)
    assert again.attributes["area_km2"] == pytest.approx(rough.area / 1e6, rel=0.002)
    for name in ("kc", "ig_m_km", "stream_km", "q10"):
        assert again.attributes[name] == pytest.approx(sample.attributes[name], rel=0.05), name
    assert codes(again) - codes(sample) == {"drawn"}


def test_a_disc_on_a_plane_has_the_measures_of_geometry(tmp_path):
    plane = 500 - 0.6 * np.mgrid[:120, :120][0].astype("f4")  # 2 %, down to the south
    radius = 1507.0
    found = drawn_basin(terrain_of(write(tmp_path / "plane.tif", plane)), Point(at(60.3, 59.8)).buffer(radius, 90))
    values = found.attributes
    assert values["area_km2"] == pytest.approx(math.pi * (radius / SCALE) ** 2 / 1e6, rel=1e-4)
    assert values["perim_km"] == pytest.approx(2 * math.pi * radius / 1000, rel=0.003)
    assert values["z_mean_m"] == pytest.approx(500 - 0.6 * 60.3, abs=0.02)
    # A chord at 0.8054 radii from the centre cuts off 5 % of a disc.
    assert values["z5_m"] - values["z95_m"] == pytest.approx(2 * 0.8054 * radius * 0.02, abs=0.7)
    assert values["hill_m_m"] == pytest.approx(0.02, rel=0.002)
    assert values["fill_km2"] == 0
    assert "drawn_outflow" in codes(found)


def test_land_beyond_the_divide_is_counted_and_reported(dem):
    true, wide = (drawn_basin(dem, cells(10, left, 100, 81)) for left in (20, 2))
    assert codes(true) == {"drawn"}
    assert wide.attributes["area_km2"] == pytest.approx(cells_km2(90 * 79), rel=1e-5)
    assert wide.outlet.equals(Point(at(99, 50)))
    assert wide.attributes["stream_km"] > true.attributes["stream_km"]
    (flag,) = (each for each in wide.flags if each.warning)
    assert flag.code == "drawn_outflow"
    assert flag.values["share_pct"] == pytest.approx(100 * 59 / 79, abs=1)  # the two ridges fall outwards


def test_a_river_that_enters_is_reported(dem):
    (flag,) = (each for each in drawn_basin(dem, cells(60, 20, 100, 81)).flags if each.warning)
    assert flag.code == "drawn_inflow"
    assert flag.values["area_km2"] == pytest.approx(cells_km2(50 * 59), rel=0.1)


def test_an_outline_just_beyond_the_dem_keeps_its_area(dem):
    found = drawn_basin(dem, cells(10, 20, 125, 81))
    assert found.attributes["area_km2"] == pytest.approx(cells_km2(115 * 61), rel=1e-5)
    assert "drawn_beyond_dem" in codes(found)


@pytest.mark.parametrize(
    ("shape", "count"),
    [
        (cells(10, 20, 100, 81).difference(cells(40, 45, 50, 55)), 90 * 61 - 100),
        (MultiPolygon([cells(10, 20, 50, 50), cells(50, 50, 100, 81)]), 40 * 30 + 50 * 31),
        (MultiPolygon([cells(10, 20, 50, 81), cells(50, 20, 100, 81)]), 90 * 61),  # invalid: they share a side
        (MultiPolygon([cells(10, 20, 100, 81), cells(3, 3, 4, 4)]), 90 * 61 + 1),
        (cells(10, 20, 50, 81).union(cells(50, 50.1, 60, 50.3)).union(cells(60, 20, 100, 81)), 80 * 61 + 2),
        (Polygon([(x, y, 7) for x, y in cells(10, 20, 100, 81).exterior.coords][::-1]), 90 * 61),
    ],
    ids=["hole", "corner", "two halves", "sliver", "thin neck", "clockwise with heights"],
)
def test_polygons_as_people_draw_them(dem, shape, count):
    found = drawn_basin(dem, shape)
    assert found.attributes["area_km2"] == pytest.approx(cells_km2(count), rel=1e-5)
    assert found.outlet.equals(Point(at(99, 50)))
    assert found.geometry.is_valid


@pytest.mark.parametrize(
    ("shape", "cause"),
    [
        (Polygon([at(10, 20), at(10, 80), at(100, 20), at(100, 80)]), "crosses itself at 499515 498335"),
        (Polygon([at(10, 20), at(20, 20), at(30, 20)]), "no area"),
        (MultiPolygon([cells(10, 20, 40, 81), cells(60, 20, 100, 81)]), "separate pieces"),
        (cells(10, 10, 11.5, 11.5), "fewer than four cells"),
        (cells(60, 20, 180, 81), "no heights on more than a tenth"),
        (box(-53, 4, -52, 5), "no heights on more than a tenth"),
        (LineString([at(1, 1), at(9, 9)]), "not a polygon"),
        (wkt.loads("POLYGON EMPTY"), "not a polygon"),
    ],
)
def test_a_bad_polygon_has_its_own_message(dem, shape, cause):
    with pytest.raises(exutoire.ExutoireError, match=cause):
        exutoire.study(dem, shape)


def test_only_a_window_of_a_huge_dem_is_read(dem, tmp_path):
    side = 70_000 * CELL
    huge = str(tmp_path / "huge.vrt")
    gdal.BuildVRT(huge, [dem.dem.path], outputBounds=(X0 - side / 2, Y0 - 3e5, X0 + side / 2, Y0 - 3e5 + side))
    small, large = (exutoire.study(each, cells(10, 20, 100, 81), UTM).basin for each in (dem, huge))
    assert large.terrain.dem.grid.rows * large.terrain.dem.grid.cols < 100_000
    for name in ("area_km2", "ig_m_km", "stream_km"):
        assert large.attributes[name] == pytest.approx(small.attributes[name], rel=1e-4)


def test_a_window_too_large_for_memory_is_refused(dem, monkeypatch):
    monkeypatch.setenv("EXUTOIRE_MEMORY_MB", "0.1")
    with pytest.raises(exutoire.ExutoireError, match=r"more than memory holds.*CELL_M"):
        drawn_basin(dem, cells(10, 20, 100, 81))


def test_rivers_beyond_the_window_are_not_unused(dem):
    far = exutoire.prepare(dem.dem.path, rivers=[[at(110, 50), at(118, 50)]])
    assert "rivers_unused" not in codes(drawn_basin(far, cells(10, 40, 30, 61)))


def test_sub_basins_share_the_given_outline(sample):
    grown = exutoire.study(SAMPLE_DEM, sample.geometry.convex_hull, **SAMPLE_INPUTS)
    exutoire.study(SAMPLE_DEM, sample.geometry)  # its drainage takes the place of the first one's
    parts = exutoire.composite(grown, max_km2=20).sub_basins
    assert sum(part.attributes["area_km2"] for part in parts) == pytest.approx(grown.attributes["area_km2"], rel=0.01)
    assert grown.attributes["area_km2"] > 1.1 * sample.attributes["area_km2"]


@settings(max_examples=25)
@given(seed=st.integers(0, 999), steps=st.sampled_from([2, 6, 1000]))
def test_every_cell_of_any_outline_reaches_the_outlet(tmp_path_factory, seed, steps):
    random = np.random.default_rng(seed)
    path = write(tmp_path_factory.mktemp("rough") / "dem.tif", random.integers(1, steps + 1, (40, 40)).astype("f4"))
    turns, reach = np.linspace(0, 2 * np.pi, 9, endpoint=False), random.uniform(6, 18, 9)
    outline = Polygon(np.column_stack(at(20 + reach * np.sin(turns), 20 + reach * np.cos(turns))))
    found = drawn_basin(terrain_of(path), outline)
    drainage = found.terrain.use(lambda drainage: drainage)
    assert drainage.area_km2.take(found.snap.cell) == pytest.approx(cells_km2((drainage.area_km2 > 0).sum()), rel=1e-4)
    assert found.attributes["area_km2"] == pytest.approx(outline.area / SCALE**2 / 1e6, rel=1e-5)
    assert outline.buffer(CELL).contains(found.longest_path)
