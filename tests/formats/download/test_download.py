"""Every request goes to an imitation of the services on 127.0.0.1."""

import re
import textwrap
import time
from contextlib import closing

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import exutoire
from checkout import ROOT
from exutoire import ExutoireError
from exutoire.algorithms.core.errors import Cancelled
from exutoire.algorithms.core.progress import Progress
from exutoire.algorithms.formats.download import sources, transfer
from exutoire.algorithms.formats.download.services import Copernicus
from exutoire.algorithms.formats.raster import backend
from exutoire.algorithms.formats.raster.base import Window
from exutoire.algorithms.terrain.download import tiles
from exutoire.algorithms.terrain.grid import reproject
from support.data import SAMPLE_DEM, SAMPLE_INPUTS, SAMPLE_OUTLET
from support.dem_service import WMS_ERROR, DemService, geotiff, heights_of, tile, valley

BOX = (-5.9, 7.1, -5.7, 7.3)
ACROSS = (-6.1, 6.9, -5.9, 7.1)
VALLEY = {"heights": valley, "land": [(south, west) for south in (6, 7, 8, 9) for west in (-7, -6, -5)]}


@pytest.fixture(autouse=True)
def quick(monkeypatch, tmp_path_factory):
    monkeypatch.setenv("EXUTOIRE_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
    monkeypatch.setattr(transfer, "PAUSES_S", (0, 0, 0))
    monkeypatch.setattr(transfer, "PIECE_BYTES", 50_000)


@pytest.fixture
def service():
    with DemService() as made:
        yield made


@pytest.fixture
def get(service, tmp_path):
    def download(extent=BOX, source="glo90", **more):
        return exutoire.download_dem(tmp_path / "relief é.tif", extent, source, **{"url": service.url, **more})

    return download


def read(path):
    with closing(backend().open(str(path))) as reader:
        header = reader.header
        x0, dx, _, y0, _, dy = header.affine
        centres = x0 + dx * (np.arange(header.cols) + 0.5), y0 + dy * (np.arange(header.rows)[:, None] + 0.5)
        return reader.values(Window(0, 0, header.rows, header.cols)), centres, header


def is_right(dem, service):
    values, centres, _ = read(dem.path)
    return np.array_equal(values, service.heights(*centres))


def kept(pattern="*"):
    return sorted(tiles.folder().glob(f"*/{pattern}"))


@pytest.mark.parametrize(
    ("lon", "lat", "place"),
    [
        (-52.3, 4.9, "N04_00_W053"),
        (55.5, -20.9, "S21_00_E055"),
        (-0.5, -0.5, "S01_00_W001"),
        (180.5, -16.5, "S17_00_W180"),
    ],
)
def test_a_tile_is_named_after_its_south_west_corner(lon, lat, place):
    bucket = Copernicus(sources.GLO30, "")
    (only,) = bucket.tiles(bucket.window((lon, lat, lon, lat)))
    assert bucket.name(only) == f"Copernicus_DSM_COG_10_{place}_00_DEM"


def test_the_grid_is_that_of_a_published_listing_and_its_last_half_cell_needs_the_next_tile():
    bucket = Copernicus(sources.GLO30, "")
    (only,) = bucket.tiles(bucket.window((-171.9, -13.9998, -171.0002, -13)))
    affine = bucket.affine(bucket.window_of(only))
    assert (affine[0], affine[3]) == pytest.approx((-172.000138889, -12.999861111), abs=1e-9)
    assert len(bucket.tiles(bucket.window((-171.9, -13.9999, -171.0001, -13)))) == 4


@given(st.floats(-180, 180), st.floats(-49, 46), st.floats(1e-5, 3), st.floats(1e-5, 3))
def test_a_window_holds_its_box_with_under_a_cell_to_spare(west, south, width, height):
    bucket = Copernicus(sources.GLO90, "")
    window = bucket.window((west, south, west + width, south + height))
    x0, cell, _, y0, _, _ = bucket.affine(window)
    spare = west - x0, y0 - south - height, x0 + window.cols * cell - west - width, south - y0 + window.rows * cell
    assert all(-1e-8 < each < cell + 1e-8 for each in spare)


def test_four_tiles_join_cell_for_cell_and_the_file_carries_the_credit(get, service, each_backend):
    dem = get(ACROSS)
    assert service.tiles == {"N07_00_W006", "N07_00_W007", "N06_00_W006", "N06_00_W007"}
    assert is_right(dem, service)
    assert "produced using Copernicus WorldDEM™-90 © DLR e.V." in read(dem.path)[2].credit
    assert [flag.code for flag in dem.flags] == ["surface_model"]
    assert dem.fetched_mb * 1e6 == pytest.approx(sum(path.stat().st_size for path in kept()))


def test_glo30_has_cells_of_one_second(get, service):
    dem = get((-5.82, 7.13, -5.81, 7.14), "GLO-30")
    assert read(dem.path)[0].shape == (37, 37)
    assert "WorldDEM-30 ©" in dem.credit


def test_the_example_of_the_manual_gives_the_sample_s_flood_and_a_note_with_the_credit(service, tmp_path, monkeypatch):
    monkeypatch.setenv("EXUTOIRE_DEM_URL", service.url)
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs/download.md").read_text(encoding="utf-8")
    exec(textwrap.dedent(re.search(r"(    import exutoire\n(    .*\n)+)", page)[1]), names := {})
    sample = exutoire.study(SAMPLE_DEM, SAMPLE_OUTLET, **SAMPLE_INPUTS).attributes
    for field in ("area_km2", "q10"):
        assert names["study"].attributes[field] == pytest.approx(sample[field], rel=1e-3)
    note = (tmp_path / "note.html").read_text(encoding="utf-8")
    assert "Airbus Defence and Space" in note
    assert "top of trees" in note


def test_kept_tiles_serve_with_no_request_and_no_allowance(get, service):
    get()
    service.asked.clear()
    dem = get((-5.95, 7.05, -5.6, 7.35), max_mb=0)
    assert (service.asked, dem.fetched_mb) == ([], 0)
    assert is_right(dem, service)


def test_one_server_s_tiles_never_pass_for_another_s(get):
    get()
    with DemService(heights_of(SAMPLE_DEM, east=0.1)) as mirror:
        assert is_right(get(url=mirror.url), mirror)


def test_a_tile_that_is_not_listed_is_the_sea_and_is_asked_once(get, service):
    service.land = [(7, -6)]
    values, (lon, lat), _ = read(get(ACROSS).path)
    assert np.array_equal(values == 0, (lon < -6.0001) | (lat < 7.0001))
    service.asked.clear()
    get(ACROSS, max_mb=0)
    assert service.asked == []


@pytest.mark.parametrize("twists", [["cut"], ["drop"], [(503, b"", {})] * 3, [None, "cut", "drop", None, "cut"]])
def test_a_passing_failure_is_tried_again(get, service, twists):
    service.script = list(twists)
    assert is_right(get(), service)
    assert service.script == []


def test_the_pause_that_the_server_asks_for_is_kept(get, service):
    service.script = [(429, b"", {"Retry-After": 1})]
    start = time.monotonic()
    get()
    assert time.monotonic() - start > 1


def test_a_server_that_takes_no_ranges_serves_too(get, service):
    service.takes_ranges = False
    assert is_right(get(), service)
    assert len(service.asked) == 1


def break_off(get, service):
    service.script = [None, None, None, *["drop"] * 4]
    with pytest.raises(ExutoireError, match="did not answer"):
        get()
    before = {wanted for _, wanted in service.asked[1:3]}
    service.asked.clear()
    return before


def test_a_broken_download_goes_on_from_where_it_stopped(get, service, tmp_path):
    before = break_off(get, service)
    assert (list(tmp_path.iterdir()), kept("*.tif")) == ([], [])
    assert is_right(get(), service)
    assert not before & {wanted for _, wanted in service.asked}
    assert kept() == kept("*.tif")


def test_pieces_of_a_file_that_has_changed_are_not_used(get, service):
    before = break_off(get, service)
    service.etag = '"2"'
    get()
    assert before <= {wanted for _, wanted in service.asked}


def test_a_damaged_tile_in_the_cache_is_downloaded_again(get, service):
    get()
    (path,) = kept()
    path.write_bytes(path.read_bytes()[:5000])
    assert is_right(get(), service)


def scrambled():
    whole = tile(valley, 3, 7, -6)
    return whole[:-3000] + bytes(3000)


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        (lambda: (503, b"", {}), r"busy or out of order \(HTTP 503"),
        (lambda: (401, b"", {}), r"refused the request \(HTTP 401"),
        (lambda: (404, b"", {}), r"refused the request \(HTTP 404"),
        (lambda: (200, b"<html>Log in</html>", {}), "it is no GeoTIFF"),
        (lambda: (200, tile(valley, 3, 8, -6), {}), "it lies elsewhere"),
        (lambda: (200, geotiff(np.ones((9, 9)), (-6, 1, 0, 8, 0, -1), 4326), {}), "9 × 9"),
        (lambda: (200, scrambled(), {}), "is not the tile"),
        (lambda: (206, b"II*\0", {"Content-Range": "bytes 0-3/99999999999"}), "do not make one file"),
        (lambda: (206, b"II*\0", {"Content-Range": "bytes 0-3/8"}), "do not make one file"),
    ],
)
def test_a_lasting_failure_is_named_and_leaves_the_old_file_alone(get, service, tmp_path, reply, message):
    (old := tmp_path / "relief é.tif").write_text("mine")
    service.script = [reply()] * 4
    with pytest.raises(ExutoireError, match=message):
        get()
    assert (list(tmp_path.iterdir()), old.read_text(), kept()) == ([old], "mine", [])


def test_a_missing_tile_is_never_taken_for_the_sea(get, service):
    service.lost = [(6, -6)]
    service.script = [(404, b"", {}), (200, b"<html>Log in</html>", {})]
    with pytest.raises(ExutoireError, match="the sea cannot be told from a missing tile"):
        get(ACROSS)
    with pytest.raises(ExutoireError, match="lists the tile Copernicus_DSM_COG_30_N06_00_W006_00_DEM as land"):
        get(ACROSS)
    with pytest.raises(ExutoireError, match="Caucasus"):
        get((44.4, 40.1, 44.5, 40.2), "glo30")
    with pytest.raises(ExutoireError, match="no land there"):
        get((-30.5, 0.1, -30.4, 0.2))


def test_cancelling_leaves_no_file(get, service, tmp_path):
    with pytest.raises(Cancelled):
        get(progress=Progress(is_cancelled=lambda: len(service.asked) > 2))
    assert (list(tmp_path.iterdir()), kept("*.tif"), len(service.asked)) == ([], [], 3)


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"extent": None}, "No place is given"),
        ({"extent": (-5.7, 7.1, -5.9, 7.3)}, "extent is empty"),
        ({"extent": (1, 2, 3)}, "extent is empty"),
        ({"extent": (190_000, 780_000, 200_000, 790_000)}, "do not fit their CRS"),
        ({"extent": (2, 49.5, 3, 50.5)}, "within 50° of the equator"),
        ({"extent": (-180, -40, 180, 40)}, "million cells"),
        ({"extent": ACROSS, "max_mb": 20}, "Up to 24 MB are left to download"),
        ({"outlet": "here"}, "not a number"),
        ({"source": "srtm"}, "glo30, glo90, rge_alti"),
        ({"source": "rge_alti"}, "offered for Guadeloupe"),
        ({"source": "rge_alti", "extent": (55.4, -21.1, 55.5, -21), "cell_m": 0}, "CELL_M"),
        ({"url": "tiles/here"}, "not a web address"),
        ({"url": "off"}, "turned off"),
    ],
)
def test_bad_input_is_refused_before_any_request(get, service, more, message):
    with pytest.raises(ExutoireError, match=message):
        get(**more)
    assert service.asked == []


@pytest.mark.parametrize(
    ("name", "message"), [("absent/dem.tif", "absent.dem.tif cannot be written"), ("a.asc", "GeoTIFF")]
)
def test_a_bad_output_is_refused_before_any_request(service, tmp_path, name, message):
    with pytest.raises(ExutoireError, match=message):
        exutoire.download_dem(tmp_path / name, BOX, url=service.url)
    assert service.asked == []


def test_the_address_is_the_given_one_then_the_variable_then_the_setting(monkeypatch):
    monkeypatch.setenv("EXUTOIRE_DEM_URL", "http://variable.invalid")
    assert sources.GLO30.address(" http://given.invalid/ ", "http://setting.invalid") == "http://given.invalid"
    assert sources.GLO30.address("", "http://setting.invalid") == "http://variable.invalid"


def test_the_cache_keeps_to_its_size_and_can_be_emptied(get, monkeypatch):
    get()
    get((-6.2, 7.1, -6.1, 7.2))
    get()
    (mine := kept()[0].with_name("mine.tif")).write_text("mine")
    monkeypatch.setenv("EXUTOIRE_CACHE_MB", str((kept("*W006*")[0].stat().st_size + 1) / 1e6))
    get()
    assert [path.name[22:33] for path in kept("Cop*")] == ["N07_00_W006"]
    assert exutoire.clear_tiles() > 100_000
    assert kept() == [mine]


@pytest.mark.parametrize(
    ("extent", "crs"), [((179.9, -16.9, -179.9, -16.8), "EPSG:4326"), ((810e3, 8130e3, 830e3, 8140e3), "EPSG:32760")]
)
def test_an_extent_may_cross_180_degrees(get, service, extent, crs):
    service.heights, service.land = heights_of(SAMPLE_DEM, 185.8, -24), [(-17, 179), (-17, -180)]
    dem = get(extent, crs=crs)
    assert service.tiles == {"S17_00_E179", "S17_00_W180"}
    assert is_right(dem, service)


def valley_km2(south):
    """A band of the ellipsoid: 110.6 km to the degree of latitude here."""
    return (8.3 - south) * 110.6 * 61 / 1200 * 111.32 * np.cos(np.radians((8.3 + south) / 2))


def test_only_the_tiles_that_the_basin_needs_are_fetched(get):
    with DemService(**VALLEY) as service:
        steps = []
        dem = get(None, outlet=(-5.5, 7.3), url=service.url, progress=Progress(steps.append))
    assert service.tiles == {"N07_00_W006", "N08_00_W006"}
    basin = exutoire.delineate(dem, (-5.5, 7.3))
    assert basin.attributes["area_km2"] == pytest.approx(valley_km2(7.3), rel=0.01)
    assert basin.truncated_at is None
    assert steps == sorted(steps)


def test_at_the_limit_the_dem_so_far_comes_with_a_warning(get):
    with DemService(**VALLEY) as service:
        dem = get(None, outlet=(-5.5, 7.3), url=service.url, max_mb=5.76)
    assert service.tiles == {"N07_00_W006"}
    assert "Up to 6 MB are left" in str(dem.flags[0])
    assert exutoire.delineate(dem, (-5.5, 7.3)).truncated_at is not None


def dammed(lon, lat):
    """The same valley, steep and all but level, with trees 28 m high across it at 7.6° N."""
    floor = np.interp(lat, [7.3, 7.4, 8.2, 8.3, 8.4], [700, 900, 903, 1000, 700])
    sides = 3 * (valley(lon, 8.3) - 900)
    return floor + np.where((np.abs(lat - 7.6) < 0.002) & (np.abs(lon + 5.5) < 0.01), sides.clip(28), sides)


def test_a_river_that_trees_turn_back_to_the_edge_is_followed_upstream(get):
    with DemService(dammed, VALLEY["land"]) as service:
        dem = get(None, outlet=(-5.5, 7.5), url=service.url)
    assert exutoire.delineate(dem, (-5.5, 7.5)).geometry.bounds[3] > 8.2


def test_a_doubt_that_more_tiles_do_not_lift_is_told(get, monkeypatch):
    monkeypatch.setattr("exutoire.algorithms.basin.download._MOST_IN_VAIN", 1)
    with DemService(lambda lon, lat: dammed(lon, lat.clip(max=7.7)), VALLEY["land"]) as service:
        assert get(None, outlet=(-5.5, 7.5), url=service.url).flags[0].code == "download_doubt"


def coast(x, y):
    """A slope whose sea floor ends in nodata, eastward of each multiple of 5 km."""
    z = 100 - x % 5000 / 25 + 0 * y
    return np.where(z < -38, -99999, z)


@pytest.mark.parametrize(
    ("lon", "lat", "epsg"),
    [(-61.6, 16.2, 32620), (-61, 14.7, 32620), (-52.3, 4.9, 2972), (55.5, -21, 2975), (45.1, -12.8, 4471)],
)
def test_ign_is_asked_for_each_territory_s_layer_and_its_crs_is_put_right(get, service, lon, lat, epsg):
    service.heights = coast
    dem = get((lon, lat, lon + 0.05, lat + 0.001), "rge_alti", cell_m=10)
    values, (x, y), header = read(dem.path)
    assert header.crs_wkt.endswith(f'"{epsg}"]]')
    (west,), (south,) = reproject("EPSG:4326", f"EPSG:{epsg}", lon, lat)
    assert abs(x[0] - west) < 10
    assert y.min() - 5 <= south <= y.max()
    served = coast(x, y)
    assert values == pytest.approx(np.where(served == -99999, header.nodata, served.clip(0)))
    assert "IGN" in header.credit
    assert time.strftime("%Y-%m") in header.credit
    assert [flag.code for flag in dem.flags] == ["dem_gaps"]


def test_a_wms_s_complaint_is_quoted(get, service):
    for status in (200, 400):
        service.script = [(status, WMS_ERROR, {})] * 2
        with pytest.raises(ExutoireError, match="Layer unknown"):
            get((55.5, -21, 55.501, -20.999), "rge_alti")
