"""Bands, windows and routing on disk each give what one pass over the whole DEM in memory gives."""

import shutil
from collections import namedtuple

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from osgeo import gdal
from scipy import ndimage

import exutoire
from exutoire.algorithms.core import sample
from exutoire.algorithms.core.errors import Cancelled
from exutoire.algorithms.core.progress import Progress
from exutoire.algorithms.formats.raster import backend
from exutoire.algorithms.terrain import accumulation, cache, cells, depressions, flats, memory, terrain, windows
from exutoire.algorithms.terrain.dem import open_dem, read_heights
from exutoire.algorithms.terrain.drainage import route
from exutoire.algorithms.terrain.grid import Grid
from exutoire.algorithms.terrain.streams import cell_centres
from exutoire.algorithms.terrain.window_grid import WindowGrid
from support.data import SAMPLE_DEM
from support.terrains import CELL, UTM, X0, Y0, at, basin, cells_km2, valley, write


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("EXUTOIRE_CACHE_DIR", str(tmp_path / "cache"))
    cache.release_memory()


@pytest.fixture
def small_windows(monkeypatch):
    """The sample counts as a large DEM."""
    monkeypatch.setattr(terrain, "LARGE_CELLS", 5000)
    monkeypatch.setattr(terrain, "WINDOW_STEP", 8)
    monkeypatch.setattr(windows, "FIRST_WINDOW", 32)


@pytest.fixture
def on_disk(monkeypatch):
    monkeypatch.setattr(memory, "MAX_CELLS", 100)
    monkeypatch.setattr(cells, "BAND_CELLS", 20_000)


@st.composite
def surfaces(draw):
    """Framed noise, smooth or rough, on a slope or not, often in whole metres, sometimes with holes or a lake."""
    random = np.random.default_rng(draw(st.integers(0, 2**32 - 1)))
    shape = draw(st.integers(12, 60)), draw(st.integers(12, 60))
    z = ndimage.gaussian_filter(random.normal(size=shape), draw(st.sampled_from([0, 1, 3])))
    z = 500 + z / z.std() * draw(st.sampled_from([0.4, 2, 50]))
    z += np.arange(shape[0])[:, None] * draw(st.sampled_from([0, 0, 0.1]))
    z = np.maximum(z, np.percentile(z, draw(st.sampled_from([0, 0, 30]))))
    z = z.round() if draw(st.booleans()) else z
    z[random.random(shape) < draw(st.sampled_from([0, 0, 0.02]))] = np.inf
    return np.pad(z, 1, constant_values=np.inf).astype("f4")


def grid_of(z):
    return Grid(*z.shape, (X0, CELL, 0, Y0, 0, -CELL), backend().wkt1(UTM))


@settings(max_examples=40, phases=[Phase.generate])
@given(surfaces(), st.sampled_from([1, 2, 5, 17]), st.integers(1, 4))
def test_bands_of_any_height_give_the_drainage_of_one_pass(z, height, rings):
    whole = route(z.copy(), grid_of(z))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cells, "BAND_CELLS", height * z.shape[1])
        patch.setattr(flats, "_RINGS", rings)
        patch.setattr(flats, "_FEW", 3)
        patch.setattr(depressions, "_PATHS_AT_ONCE", 3)
        patch.setattr(accumulation, "_SMALLEST_FRONTIER", 2)
        assert len(cells.bands(z.shape)) > 1 or len(z) < 17
        banded = route(z.copy(), grid_of(z))
    assert np.array_equal(banded.directions, whole.directions)
    assert np.allclose(banded.area_km2, whole.area_km2, rtol=1e-6, atol=0)


@settings(max_examples=100, phases=[Phase.generate])
@given(surfaces(), st.tuples(*[st.floats(0, 0.3)] * 4))
def test_a_cell_not_in_doubt_in_a_window_has_its_basin_of_the_whole_dem(z, margins):
    whole = route(z.copy(), grid_of(z))
    top, left, bottom, right = (np.array(margins) * (z.shape * 2)).astype(int) + 1
    block = slice(top, z.shape[0] - bottom), slice(left, z.shape[1] - right)
    part = route(np.pad(z[block], 1, constant_values=np.inf), WindowGrid.on(whole.grid, block))
    sure = ~np.isin(np.arange(part.heights.size), part.doubtful).reshape(part.heights.shape) & (part.heights < np.inf)
    sure = sure[1:-1, 1:-1]
    assert np.array_equal(part.directions[1:-1, 1:-1][sure], whole.directions[block][sure])
    assert np.allclose(part.area_km2[1:-1, 1:-1][sure], whole.area_km2[block][sure], rtol=1e-6, atol=0)


def about(attributes):
    return {k: pytest.approx(v, rel=1e-6, abs=1e-6) if isinstance(v, float) else v for k, v in attributes.items()}


def assert_same(found, expected):
    assert found.attributes == about(expected.attributes)
    assert found.geometry.symmetric_difference(expected.geometry).area < 1e-6 * expected.geometry.area


@pytest.mark.parametrize("options", [{}, {"rivers": [[(-5.99, 7.39), (-5.61, 7.02)]]}, {"cell_m": 180}])
def test_clicks_in_windows_give_the_basins_of_the_whole_dem(options, request):
    dem = exutoire.prepare(sample.DEM, **options)
    drainage = dem.if_routed()
    streams = np.flatnonzero((drainage.area_km2 > 2) & (drainage.area_km2 < 100))
    points = cell_centres(drainage, np.random.default_rng(0).choice(streams, 8)).tolist()
    expected = [exutoire.delineate(dem, point) for point in points]
    exutoire.clear_cache()
    request.getfixturevalue("small_windows")
    in_windows = 0
    for point, whole in zip(points, expected):
        found = exutoire.delineate(dem, point)
        assert_same(found, whole)
        assert found.terrain.whole is dem
        in_windows += found.terrain is not dem
        cache.discard(dem.key)
    assert in_windows >= 3  # the others needed most of so small a DEM


def test_a_window_widens_for_a_depression_that_spills_through_the_basin_or_says_so(tmp_path, request, monkeypatch):
    z = np.pad(valley(400, 101)[:, 15:-15], ((0, 0), (300, 300)), constant_values=0.5)
    z[:, [299, -300]] = z[-1, 299:-299] = z[0, 299:-299] = 900  # the valley is walled in,
    z[z == 900] += np.random.default_rng(0).random(np.count_nonzero(z == 900))
    z[:12, 335] = z[12, 335] + 1  # but for a gap at its head
    dem = write(tmp_path / "basin.tif", z)
    expected = basin(dem, 30, 335)
    assert expected["area_km2"] > 15  # the whole valley, and not the 1 km² above this cell
    exutoire.clear_cache()
    request.getfixturevalue("small_windows")
    assert_same(basin(dem, 30, 335)["basin"], expected["basin"])
    exutoire.clear_cache()
    monkeypatch.setattr(windows, "_PATIENT_CELLS", 0)
    monkeypatch.setattr(windows, "_CURIOUS_CELLS", 0)
    hasty = basin(dem, 30, 335)
    assert hasty["area_km2"] < 2
    assert "low_pass" in hasty["flags"]


def test_a_click_beside_a_river_that_the_window_cuts_is_flagged(tmp_path, small_windows, monkeypatch):
    monkeypatch.setattr(windows, "_CURIOUS_CELLS", 0)
    z = valley(900, 201, half_width=90)
    z[800, 101:] -= 1.5
    found = basin(write(tmp_path / "long.tif", z), 800, 102)
    assert found["basin"].terrain.dem.grid.rows < 400
    assert "snap_partial" in found["flags"]
    assert found["other_km2"] is None


def test_a_lagoon_that_a_window_cuts_is_not_taken_for_the_sea(tmp_path, request):
    z = np.pad(np.maximum(valley(200) - 118, 0), 150, "linear_ramp", end_values=3)
    z[z < 3] = 3
    z[290:340, 180:220] = 0
    dem = write(tmp_path / "lagoon.tif", z)
    expected = basin(dem, 315, 200)["basin"]
    exutoire.clear_cache()
    request.getfixturevalue("small_windows")
    assert_same(basin(dem, 315, 200)["basin"], expected)


def test_a_station_is_found_downstream_beyond_the_window_of_an_outlet(tmp_path, small_windows):
    dem = terrain.Terrain(open_dem(write(tmp_path / "long.tif", np.pad(valley(400), ((0, 0), (0, 600)), "edge"))))
    area_km2 = cells_km2(291 * 61)
    assert windows.drains_to(dem, at(30, 50), at(300, 50), area_km2)
    assert not windows.drains_to(dem, at(320, 50), at(300, 50), area_km2)
    assert not windows.drains_to(dem, at(30, 90), at(300, 50), area_km2)


def test_a_mosaic_of_billions_of_cells_costs_only_its_basin(tmp_path):
    plain, huge = write(tmp_path / "plain.tif", valley()), str(tmp_path / "country.vrt")
    gdal.BuildVRT(huge, [str(plain)], outputBounds=(X0 - 3e5, Y0 - 45e4, X0 + 3e5, Y0 + 3e6))
    found = basin(huge, 100, 50)["basin"]
    assert found.terrain.whole.dem.grid.rows * found.terrain.whole.dem.grid.cols > 2**31
    assert found.terrain.dem.grid.rows * found.terrain.dem.grid.cols < 2e6
    assert found.attributes["area_km2"] == pytest.approx(basin(plain, 100, 50)["area_km2"], rel=1e-5)
    with pytest.raises(exutoire.ExutoireError, match="on nodata"):
        basin(huge, -5000, 50)


def test_the_view_has_its_streams_and_knows_which_are_partial(tmp_path, small_windows):
    dem = terrain.Terrain(open_dem(write(tmp_path / "long.tif", valley(900, 101))))
    view = dem.view((*at(620, 10), *at(580, 90)))
    assert view.grid.rows < 100
    row, col = (int(each) for each in view.grid.to_cells(*at(600, 50)))
    assert view.is_partial(row * view.grid.cols + col)
    assert not view.is_partial(row * view.grid.cols + col + 5)
    assert dem.view((*at(615, 12), *at(585, 88))) is view
    assert dem.view((*at(2000, 10), *at(1900, 90))) is None


def files():
    return sorted(path.suffix for path in cache.folder().glob("*"))


def test_a_dem_routed_on_disk_gives_the_same_network_even_after_a_restart(request, monkeypatch):
    def network():
        found = exutoire.network(sample.DEM, min_area_km2=60, p10_mm=121, pan_mm=1250, soil_category=3)
        return [reach.attributes for reach in found.reaches]

    expected, in_memory = network(), exutoire.prepare(sample.DEM).if_routed()
    exutoire.clear_cache()
    request.getfixturevalue("on_disk")
    monkeypatch.setenv("EXUTOIRE_CACHE_MB", "0.1")  # it is kept all the same
    mapped = exutoire.prepare(sample.DEM).if_routed()
    assert files() == [".tiles"]
    assert np.array_equal(mapped.directions, in_memory.directions)
    assert np.array_equal(mapped.heights, in_memory.heights)
    cache.release_memory()
    monkeypatch.setattr(terrain, "route", None)
    assert network() == [about(each) for each in expected]
    assert exutoire.clear_cache() > 9 * in_memory.heights.size
    assert not files()


def test_only_the_latest_dem_on_disk_stays_beyond_the_cap_and_none_with_no_cache(tmp_path, on_disk, monkeypatch):
    monkeypatch.setenv("EXUTOIRE_CACHE_MB", "0.01")
    first, second, third = (write(tmp_path / f"{name}.tif", valley()) for name in "abc")
    area = basin(first, 100, 50)["area_km2"]
    assert basin(second, 100, 50)["area_km2"] == area
    assert files() == [".tiles"]
    monkeypatch.setenv("EXUTOIRE_CACHE_MB", "0")
    assert basin(third, 100, 50)["area_km2"] == area
    assert not files()


def test_a_damaged_file_of_tiles_is_routed_again(tmp_path, on_disk):
    dem = write(tmp_path / "dem.tif", valley())
    area = basin(dem, 100, 50)["area_km2"]
    cache.release_memory()
    (path,) = cache.folder().glob("*")
    with path.open("r+b") as file:
        file.write(bytes(60_000))
    assert basin(dem, 100, 50)["area_km2"] == area
    assert files() == [".tiles"]


@pytest.mark.parametrize("percent", [5, 40, 80, 95])
def test_cancelling_on_disk_leaves_no_file(on_disk, percent):
    steps = []
    with pytest.raises(Cancelled):
        exutoire.prepare(sample.DEM, progress=Progress(steps.append, lambda: bool(steps) and steps[-1] > percent))
    assert steps == sorted(steps)
    assert not files()


def test_too_little_disk_or_memory_is_refused_before_any_reading(on_disk, monkeypatch):
    monkeypatch.setattr(terrain, "read_heights", None)
    with monkeypatch.context() as patch:
        patch.setattr(shutil, "disk_usage", lambda _: namedtuple("Usage", "free")(500_100_000))
        with pytest.raises(exutoire.ExutoireError, match=r"GB of disk.*EXTENT.*CELL_M"):
            exutoire.prepare(sample.DEM)
    with monkeypatch.context() as patch:
        patch.setenv("EXUTOIRE_MEMORY_MB", "0.5")
        with pytest.raises(exutoire.ExutoireError, match=r"even on disk.*EXTENT.*CELL_M"):
            exutoire.prepare(sample.DEM)
    assert not files()
    monkeypatch.setenv("EXUTOIRE_CACHE_DIR", str(sample.DEM / "below a file"))
    with pytest.raises(exutoire.ExutoireError, match="EXUTOIRE_CACHE_DIR"):
        exutoire.prepare(sample.DEM)


def test_a_basin_too_large_to_measure_is_refused(monkeypatch):
    dem = exutoire.prepare(sample.DEM)
    monkeypatch.setattr(memory, "_SURELY_FITS", 0)
    monkeypatch.setenv("EXUTOIRE_MEMORY_MB", "0.1")
    with pytest.raises(exutoire.ExutoireError, match=r"basin is too large.*CELL_M"):
        exutoire.delineate(dem, sample.OUTLET)


def test_reading_can_be_cancelled_before_it_touches_every_row():
    dem = open_dem(SAMPLE_DEM)
    heights = np.zeros((dem.grid.rows, dem.grid.cols), dtype="f4")
    with pytest.raises(Cancelled):
        read_heights(dem, Progress(is_cancelled=lambda: True), heights)
    assert not heights[1:-1].any()
