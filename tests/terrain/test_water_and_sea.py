"""Clicks on wide water, beside a larger river and in the sea; seas that are not at 0."""

import csv

import numpy as np
import pytest
from osgeo import gdal

import exutoire
from support.data import shared
from support.terrains import CELL, at, basin, cells_km2, valley, write


@pytest.fixture
def wide_river(tmp_path):
    """The valley, with flat water 25 cells wide from row 60 to row 150."""
    z = valley(200, 121, half_width=40)
    z[60:151, 48:73] = z[150, 60]
    return write(tmp_path / "wide.tif", z)


def test_flat_water_belongs_to_its_river_from_bank_to_bank(wide_river):
    for col in range(48, 73, 4):
        found = basin(wide_river, 80, col)
        assert basin(wide_river, 59, 60)["area_km2"] <= found["area_km2"] < cells_km2(100 * 81)
        assert "snap_small" not in found["flags"]


def test_a_river_with_no_data_belongs_to_its_river_too(tmp_path):
    z = valley(200, 121, half_width=40)
    z[:, 48:73] = z[:, [48]] - 0.01 * (12 - np.abs(np.arange(-12, 13)))  # a level bed between the banks
    z[60:, 48:73] = -9999
    dem = write(tmp_path / "lidar.tif", z, nodata=-9999, cell=5)
    for col in range(49, 73, 5):
        found = exutoire.delineate(dem, at(120, col, cell=5))
        assert found.snap.area_km2 == pytest.approx(cells_km2(111 * 80, cell=5), rel=0.2)
        assert "voids_bridged" in found.attributes["flags"]


def test_a_given_radius_still_bounds_the_move_on_water(wide_river):
    assert basin(wide_river, 80, 49, snap_m=0)["snap_m"] < 1e-6
    found = basin(wide_river, 80, 49, snap_m=2 * CELL)
    assert found["snap_m"] <= 2.01 * CELL
    assert "snap_small" in found["flags"]


def test_a_wide_river_of_srtm():
    found = exutoire.delineate(shared("data/dem/cameroon/N03E010.hgt"), (10.04917, 3.76417))
    assert found.snap.area_km2 == pytest.approx(781, rel=0.01)


def test_any_click_across_lake_kossou_gets_the_bandama():
    terrain = exutoire.prepare(shared("data/dem/cote_divoire/n07_w006_3arc_v2.tif"))
    drainage = terrain.if_routed()
    cols = np.flatnonzero(drainage.heights[900, 340:440] == drainage.heights[900, 390]) + 340
    river_km2 = drainage.area_km2[900, cols].max()
    assert cols.size > 20
    assert river_km2 > 1000
    for col in cols[3:-3:4]:
        found = exutoire.delineate(terrain, drainage.grid.to_map(900.5, col + 0.5))
        assert found.snap.area_km2 == pytest.approx(river_km2, rel=0.2)


def test_a_far_larger_river_is_named_and_one_click_takes_it(tmp_path):
    dem = write(tmp_path / "valley.tif", valley(300, 201, half_width=90))
    found = basin(dem, 280, 110)
    river = found["basin"].snap.larger
    assert "snap_small" in found["flags"]
    assert (river.x, river.y) == pytest.approx(at(280, 100))
    assert river.distance_m == pytest.approx(10 * CELL, rel=1e-3)
    assert found["other_km2"] == river.area_km2 == pytest.approx(cells_km2(271 * 180), rel=0.02)
    taken = exutoire.delineate(dem, (river.x, river.y))
    assert (taken.snap.area_km2, taken.snap.larger, taken.flags) == (river.area_km2, None, ())
    for options in ({"snap_m": 0}, {"expected_km2": found["area_km2"]}):
        assert "snap_small" not in basin(dem, 280, 110, **options)["flags"]
    assert "snap_small" not in basin(dem, 280, 180)["flags"]


@pytest.mark.parametrize("place", [0, 1, 3])
def test_a_rounded_gauge_with_no_area_is_told_of_its_river(place):
    with shared("data/gauges.csv").open(encoding="utf-8") as file:
        gauge = list(csv.DictReader(file))[place]
    found = exutoire.delineate(shared("data/dem") / gauge["dem"], (gauge["lon"], gauge["lat"]), "EPSG:4326")
    assert "snap_small" in found.attributes["flags"]
    assert found.snap.larger.area_km2 == pytest.approx(float(gauge["published_km2"]), rel=0.05)


def coast(sea):
    """The valley, whose river meets the sea after row 105."""
    z = valley() - 102.7
    z[106:] = sea
    return z


@pytest.mark.parametrize("sea", [0, -9999])
def test_an_outlet_just_in_the_sea_is_snapped(tmp_path, sea):
    dem = write(tmp_path / "coast.tif", coast(sea), nodata=-9999)
    assert basin(dem, 107, 51)["basin"].outlet.coords[0] == pytest.approx(at(105, 50))
    with pytest.raises(exutoire.ExutoireError, match="in the sea"):
        basin(dem, 112, 50)


@pytest.mark.parametrize("kind", ["floor", "raised", "lowered"])
def test_a_sea_that_is_not_at_zero_is_pointed_out_and_can_be_given(tmp_path, kind):
    level = {"floor": 0, "raised": 18, "lowered": -35}[kind]
    row, col = np.mgrid[:121, :121]
    island = np.minimum(2.0 * (50 - np.hypot(row - 60, col - 60)), 0.3 * (110 - row) + 1.5 * abs(col - 60))
    z = (island if kind == "floor" else island.clip(0) + level).astype("f4")
    z[-1, :60] -= 29 * (kind != "floor")  # as on the last row of São Tomé's SRTM tile
    dem = write(tmp_path / "island.tif", z)
    [flag] = [each for each in basin(dem, 116, 60)["basin"].flags if each.code == "sea_level_needed"]
    assert flag.values["level_m"] == level
    assert "sea_level_needed" not in basin(dem, 100, 60)["flags"]
    terrain = exutoire.prepare(dem, sea_m=level)
    assert np.array_equal(np.isfinite(terrain.if_routed().heights[1:-1, 1:-1]), island > 0)
    assert not basin(terrain, 109, 60)["flags"] & {"truncated", "sea_level_needed"}


def test_the_network_of_sao_tome_stays_on_land_once_its_sea_level_is_given(qgis_app, tmp_path):
    from support.qgis_tools import Log, run

    source = gdal.Translate("", str(shared("data/dem/sao_tome/N00E006.hgt")), format="MEM", srcWin=[500, 680, 450, 520])
    raised = write(tmp_path / "raised.tif", source.ReadAsArray() + 18, source.GetGeoTransform(), "EPSG:4326")
    plain = write(tmp_path / "plain.tif", source.ReadAsArray(), source.GetGeoTransform(), "EPSG:4326")
    logs = Log(), Log(), Log()
    streams = [
        run("prepare", log, DEM=str(dem), SEA_M=sea, MIN_AREA_KM2=10, OUTPUT_STREAMS="memory:")["OUTPUT_STREAMS"]
        for log, dem, sea in zip(logs, (plain, raised, raised), (None, None, 18))
    ]
    assert ["sea_level_needed" in " ".join(log.lines) for log in logs] == [False, True, False]
    assert len(streams[2]) == len(streams[0]) < len(streams[1])
