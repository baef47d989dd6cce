import numpy as np
import pytest

import exutoire
from exutoire.algorithms.basin.site import site_from
from exutoire.algorithms.records.stations import Station
from exutoire.algorithms.terrain.grid import WGS84, reproject
from support.steps import check_steps
from support.terrains import UTM, at, valley, write

CELL = 300  # so that stations lie farther apart than any snapping
WEST, EAST = 50, 151  # the columns of two rivers


@pytest.fixture(scope="module")
def dem(tmp_path_factory):
    return exutoire.prepare(write(tmp_path_factory.mktemp("dem") / "dem.tif", np.tile(valley(), 2), cell=CELL))


@pytest.fixture(scope="module")
def gauge(dem):
    def make(name, row, col, module, area=None, aside=0):
        area = area or exutoire.delineate(dem, at(row, col, CELL)).attributes["area_km2"]
        lon, lat = (float(axis[0]) for axis in reproject(UTM, WGS84, *at(row, col + aside, CELL)))
        return {"name": name, "area_km2": area, "lon": lon, "lat": lat, "qm_m3s": module(area)}

    return make


def specific(area):
    return 0.03 * area


def studied(dem, *stations):
    return exutoire.study(dem, at(60, WEST, CELL), stations=stations)


@pytest.mark.parametrize("row", [25, 110])
@pytest.mark.parametrize("aside", [0, 2])
def test_a_station_up_or_down_the_river_beats_a_twin_next_door(dem, gauge, row, aside):
    twin = gauge("twin", 60, EAST, specific)
    found = studied(dem, twin, gauge("own", row, WEST, specific, aside=aside))
    assert found.attributes["donor"] == "own"
    assert found.flows.setting.site.on_same_river(Station(**twin)) is False


def test_stations_on_both_sides_give_the_exponent(dem, gauge):
    def law(area):
        return 0.05 * area**0.9

    stations = [gauge(name, row, WEST, law) for name, row in (("top", 20), ("up", 45), ("down", 110))]
    found = studied(dem, *stations, gauge("twin", 60, EAST, specific))
    assert found.attributes["donor"] == "up + down"
    assert found.attributes["qm_m3s"] == pytest.approx(law(found.attributes["area_km2"]))
    check_steps(found.flows.estimates["transfer"].steps)


def test_a_station_that_the_dem_cannot_confirm_counts_only_inside_the_basin(dem, gauge):
    test = studied(dem, gauge("twin", 60, EAST, specific)).flows.setting.site.on_same_river
    places = (40, WEST + 20, 100), (40, EAST + 20, 100), (110, WEST, 2500), (400, WEST, 900)
    stations = [Station(**gauge("a", row, col, specific, area)) for row, col, area in places]
    assert list(map(test, stations)) == [True, False, False, False]


def test_without_a_dem_a_smaller_station_inside_the_outline_is_on_the_river():
    site = site_from({"area_km2": 100}, ("area_km2",), (0, 0), lambda lon, lat: lon < 1)
    stations = Station("in", 50, 0.1, 0), Station("larger", 150, 0.1, 0), Station("out", 50, 2, 0), Station("lost", 50)
    assert list(map(site.on_same_river, stations)) == [True, False, False, False]


def test_without_a_dem_a_station_at_the_point_or_on_the_named_river_is_on_the_river():
    site = site_from({"area_km2": 100, "river": "comte"}, ("area_km2",), (0, 0))
    stations = Station("here", 150, 0.01, 0), Station("named", 900, 1, 1, river="Comté"), Station("near", 99, 0.03, 0)
    assert list(map(site.on_same_river, stations)) == [True, True, False]
