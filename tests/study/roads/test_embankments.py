"""Two valleys at 1 m, under an embankment. The western one spills along the road into the lower, eastern one."""

import numpy as np
import pytest
from shapely.geometry import LineString, Point

from exutoire import delineate, prepare
from exutoire.algorithms.core.errors import ExutoireError
from exutoire.api.study.corridors import crossings, cut_culverts
from support.data import shared


def natural(x, y):
    return 100 + 0.02 * y + np.minimum(0.04 * np.abs(x - 100.5), 0.04 * np.abs(x - 300.5) - 1.5)


def banked(skew):
    def height(x, y):
        across = np.abs(y - 150 - skew * (x - 100.5)) / np.hypot(1, skew)
        top = 107.5 + 0.02 * skew * (x - 100.5) - np.maximum(x - 200, 0) * 0.02
        return np.maximum(natural(x, y), top - 0.5 * np.maximum(across - 4, 0))

    return height


def west(dem, ground):
    """The basin of the western stream, well below the road."""
    return delineate(dem, *ground.at((100.5, 60.5)), snap_m=0).attributes


@pytest.mark.parametrize("skew", [0, 0.4])
@pytest.mark.parametrize(
    "culvert",
    [[(100.5, 150)], [(104, 152)], [(100.5, 163)], [(99, 137)], [(100.5, 170), (100.5, 130)]],
    ids=["crest", "aside", "inlet", "outlet", "line"],
)
def test_a_culvert_gives_back_the_natural_basin(ground, skew, culvert):
    before, dem = west(ground.dem(natural, 400, 400, 1), ground), ground.dem(banked(skew), 400, 400, 1)
    assert west(dem, ground)["area_km2"] < before["area_km2"] / 2
    cut = cut_culverts(dem, [ground.at(*culvert)])
    after = west(cut, ground)
    assert after["area_km2"] == pytest.approx(before["area_km2"], rel=0.08)
    assert after["fill_m"] < 0.5
    assert not cut.flags


def test_the_crossing_has_the_slope_of_the_stream_and_not_the_height_of_the_road(ground):
    road = [ground.at((20, 150.2), (170, 150.2))]
    cut = cut_culverts(ground.dem(banked(0), 400, 400, 1), Point(*ground.at((100.5, 150))))
    (before,), (after,) = (
        crossings(dem, road, min_area_km2=0.02).crossings for dem in (ground.dem(natural, 400, 400, 1), cut)
    )
    for name in ("chain_m", "slope_m_m"):
        assert after.attributes[name] == pytest.approx(before.attributes[name], rel=0.01)
    assert "depressions" not in after.attributes["flags"]


@pytest.mark.parametrize("row", [70, 110, 150, 190])
def test_a_point_takes_a_real_creek_through_a_bank_laid_on_lidar(ground, row):
    drainage = prepare(shared("data/dem/guyane_lidar/DTMParacou.asc")).if_routed()
    z = np.where(np.isfinite(drainage.heights), drainage.heights, -9999)
    rows, cols = z.shape
    col = int(drainage.area_km2[row].argmax())
    top = z[row, col] + 3 - 0.02 * (np.arange(cols) - col)  # the road falls eastwards, away from the creek
    bank = top - 0.5 * np.maximum(np.abs(np.arange(rows) - row) - 3, 0)[:, None]
    dem = ground.dem(lambda x, y: np.where(z > -9999, np.maximum(z, bank), z), cols, rows, 1)
    road, natural_km2 = [ground.at((0, rows - row - 0.4), (cols, rows - row - 0.4))], drainage.area_km2[row, col]

    def at_the_creek(terrain):
        found = (each.attributes for each in crossings(terrain, road, min_area_km2=natural_km2 / 3).crossings)
        return [each["area_km2"] for each in found if abs(each["chain_m"] - col) < 5]

    assert not at_the_creek(dem)
    (area_km2,) = at_the_creek(cut_culverts(dem, [ground.at((col + 2, rows - row))]))
    assert area_km2 > 0.9 * natural_km2


def test_culverts_that_cannot_be_cut_are_named(ground):
    culverts = [ground.at((50, 300)), ground.at((100.5, 150)), Point(0, 0), LineString([(0, 0), (9, 9)]), None]
    cut = cut_culverts(ground.dem(banked(0), 400, 400, 1), culverts)
    assert len(cut.cuts) == 1
    assert "not cut: 1, 3, 4, 5." in str(cut.flags[0])
    assert crossings(cut, [ground.at((20, 150), (170, 150))]).flags == cut.flags


def test_a_reach_under_a_cell_is_refused(ground):
    with pytest.raises(ExutoireError, match="reach of a culvert"):
        cut_culverts(ground.dem(natural, 400, 400, 4), [], culvert_m=2)
