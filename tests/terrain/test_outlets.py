"""Snapping, truncation and the longest path."""

import numpy as np
import pytest

import exutoire
from support.terrains import CELL, at, basin, cells_km2, valley, write

pytestmark = pytest.mark.usefixtures("each_backend")


@pytest.fixture
def dem(tmp_path):
    return write(tmp_path / "valley.tif", valley())


@pytest.fixture
def confluence(tmp_path):
    """A river down column 300, and a brook of about 100 cells down column 304 that joins it at row 380."""
    z = valley(400, 601, half_width=250)
    row, col = np.mgrid[:400, :601]
    z[(row > 345) & (row < 381) & (col > 301) & (col < 307)] = 190
    z[347:381, 304] = 150 - 0.2 * np.arange(34)
    z[380, 301:304] = 120, 130, 140
    z[346:380, 303] = z[346:380, 305] = 160
    z[345:382, 307] = z[345, 302:308] = 60 + z[345:382, 307].max()
    return write(tmp_path / "confluence.tif", z)


def test_the_valley_has_its_known_area(dem):
    found = basin(dem, 100, 50)
    assert found["area_km2"] == pytest.approx(cells_km2(91 * 60), rel=0.02)
    assert not found["flags"]


def test_a_click_beside_the_channel_snaps_to_it(dem):
    found = basin(dem, 100, 52)
    assert found["area_km2"] == basin(dem, 100, 50)["area_km2"]
    assert found["snap_m"] == pytest.approx(2 * CELL, rel=1e-3)
    assert found["basin"].outlet.coords[0] == pytest.approx(at(100, 50))


def test_a_radius_of_zero_keeps_the_clicked_cell(dem):
    assert basin(dem, 100, 52, snap_m=0)["basin"].outlet.coords[0] == pytest.approx(at(100, 52))


def test_a_click_between_a_brook_and_a_river_is_ambiguous_and_an_area_decides(confluence):
    river, brook = (basin(confluence, 376, col, snap_m=0)["area_km2"] for col in (300, 304))
    assert river > 1000 * brook
    found = basin(confluence, 376, 302)
    assert "snap_ambiguous" in found["flags"]
    assert sorted([found["area_km2"], found["other_km2"]]) == pytest.approx([brook, river], rel=0.1)
    for expected in (river, brook):
        decided = basin(confluence, 376, 302, expected_km2=expected)
        assert decided["area_km2"] == pytest.approx(expected, rel=0.1)
        assert not decided["flags"] & {"snap_ambiguous", "area_mismatch"}


def test_a_click_on_the_brook_stays_there(confluence):
    assert basin(confluence, 378, 304, snap_m=300)["area_km2"] < cells_km2(300)


def test_a_wrong_expected_area_is_flagged(dem):
    assert "area_mismatch" in basin(dem, 100, 50, expected_km2=50)["flags"]


def test_any_point_of_a_cell_gives_the_same_basin_even_between_equal_channels(tmp_path):
    row, col = np.mgrid[:100, :41]
    z = (
        100
        + 0.2 * (100 - row)
        + 2.0 * np.minimum(abs(col - 18), abs(col - 22))
        - 4.0 * np.maximum(abs(col - 20) - 4, 0)
    )
    dem = write(tmp_path / "twins.tif", z.astype("f4"))
    x, y = at(80, 20)
    found = [exutoire.delineate(dem, (x + dx, y + dy)) for dx in (-14, 0, 14) for dy in (-14, 0, 14)]
    assert len({each.outlet.wkt for each in found}) == 1
    assert all("snap_ambiguous" in each.attributes["flags"] for each in found)


@pytest.mark.parametrize("cut", ["edge", "collar", "extent"])
def test_headwaters_beyond_the_data_are_flagged(tmp_path, cut):
    z = valley()
    if cut == "collar":
        z[:40] = -9999
    path = write(tmp_path / "cut.tif", z[40:] if cut == "edge" else z, nodata=-9999)
    dem = exutoire.prepare(path, extent=(*at(119, 0), *at(40, 100))) if cut == "extent" else path
    assert "truncated" in basin(dem, 70, 50)["flags"]


def test_a_river_turned_back_by_a_bump_is_flagged_up_to_the_edge(tmp_path):
    z = valley()[40:]
    z[5] += 3  # noise across the valley, which sends the first rows back north
    found = basin(write(tmp_path / "bump.tif", z), 70, 50)
    assert found["basin"].geometry.bounds[3] < at(2, 0)[1]
    assert "truncated" in found["flags"]
    assert found["basin"].truncated_at.bounds[3] == at(0, 0)[1]


def test_a_low_ridge_near_the_edge_is_no_bed_of_a_river(tmp_path):
    z = valley()
    z[:10] = z[10] - 0.3 * np.arange(10, 0, -1)[:, None]
    z[:14, 20:81] = np.maximum(z[:14, 20:81], 182 - 0.3 * np.abs(np.arange(14) - 10)[:, None])
    assert "truncated" not in basin(write(tmp_path / "ridge.tif", z), 100, 50)["flags"]


@pytest.mark.parametrize("sea", [0, -9999])
def test_a_coast_is_no_truncation(tmp_path, sea):
    row, col = np.mgrid[:121, :121]
    island = np.minimum(2.0 * (50 - np.hypot(row - 60, col - 60)), 0.3 * (110 - row) + 1.5 * abs(col - 60))
    dem = write(tmp_path / "island.tif", np.where(island > 0, island + 0.1, sea).astype("f4"), nodata=-9999)
    found = basin(dem, 109, 60)
    assert found["area_km2"] > cells_km2(100)
    assert "truncated" not in found["flags"]


def test_the_longest_path_takes_the_long_branch_not_the_large_one(tmp_path):
    row, col = np.mgrid[:160, :161]
    z = 200 + np.hypot(row - 159, col - 80)  # a bowl that drains south, whose rim is 80 to 180 cells away
    z[np.hypot(row - 159, col - 80) > 60] -= (
        2 * (np.hypot(row - 159, col - 80) - 60)[np.hypot(row - 159, col - 80) > 60]
    )
    z[10:110, 79:82] = 400
    z[10:110, 80] = 260 + 0.5 * np.arange(100, 0, -1)  # a narrow aqueduct from far away
    z[109, 80] = 259
    z[9, 79:82] = 400
    found = basin(write(tmp_path / "branches.tif", z.astype("f4")), 158, 80, snap_m=0)
    assert found["stream_km"] == pytest.approx(149 * CELL / 1000, rel=0.02)


def test_a_basin_of_a_few_cells_is_flagged_and_nothing_is_divided_by_zero(dem):
    for col in (20, 21, 24):
        found = exutoire.study(dem, at(60, col), snap_m=0)
        assert "too_small" in found.attributes["flags"]
        assert all(np.isfinite(value) for value in found.attributes.values() if isinstance(value, float))


@pytest.mark.parametrize(
    ("point", "words"), [(at(500, 50), "outside the DEM"), (at(2, 2), "nodata"), ((np.nan, 0), "outside")]
)
def test_a_point_with_no_height_is_refused(tmp_path, point, words):
    z = valley()
    z[:8, :8] = -9999
    with pytest.raises(exutoire.ExutoireError, match=words):
        exutoire.delineate(write(tmp_path / "dem.tif", z, nodata=-9999), point)
