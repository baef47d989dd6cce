import csv

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from exutoire.algorithms.rain import grids
from exutoire.algorithms.rain.derived_curves import FromDailyRain
from exutoire.algorithms.rain.grids import climate_over
from exutoire.algorithms.regions.shipped import shipped
from support.data import shared
from support.steps import check_steps


def test_all_that_ships_for_the_tropics_is_under_a_megabyte():
    assert sum(path.stat().st_size for path in grids.PATH.parent.iterdir()) < 1e6


def test_the_sample_has_the_climate_that_the_source_grids_give():
    found = climate_over([(-5.81833, 7.13083)])
    assert (found.pan_mm, found.p10_mm, found.pet_mm) == pytest.approx((1064, 122, 1719), rel=0.015)


def test_the_packed_grids_are_those_of_their_script():
    shared("data/climate")
    import climate_grids

    for name, source in climate_grids.layers().items():
        packed = grids._grids()[:-1, :, grids.Climate._fields.index(name)]
        assert np.abs(packed - np.nan_to_num(source)).max() <= grids.UNITS[name] / 2 + 1e-6


def test_the_daily_rain_agrees_with_the_map_at_its_gauges():
    with open(shared("data/climate/stations_p10.csv"), encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["p10_map_mm"]]
    found = [(climate_over([(float(row["lon"]), float(row["lat"]))]), float(row["p10_map_mm"])) for row in rows]
    assert np.median([abs(ours.p10_mm / theirs - 1) for ours, theirs in found if ours]) < 0.02


@pytest.mark.parametrize("point", [(2, 48), (20, -30.1), (-30, 0), (-115, -10)])
def test_there_is_nothing_beyond_30_degrees_or_at_sea(point):
    assert climate_over([point]) is None


def test_the_edges_of_the_grids_and_of_their_cells_have_no_step():
    assert climate_over([(25, -30)]) == pytest.approx(climate_over([(25, -29.9999)]), rel=1e-2)
    for here, there in ((180, -16.7), (-179.9999, -16.7)), ((11.1249, 3), (11.1251, 3)), ((355, 7), (-5, 7)):
        assert climate_over([here]).pan_mm == pytest.approx(climate_over([there]).pan_mm, rel=1e-3)


def test_a_basin_takes_the_mean_of_its_points():
    wet, dry = (10, 3), (2, 14)
    assert climate_over([wet, dry]).pan_mm == pytest.approx(sum(climate_over([each]).pan_mm for each in (wet, dry)) / 2)


def test_the_default_curve_passes_through_its_table():
    assert [FromDailyRain(100).depth(minutes).value for minutes in (5, 60, 1440)] == pytest.approx([19, 68, 112])
    assert FromDailyRain(200).depth(120).value == pytest.approx(78 * 2**0.5)
    assert FromDailyRain(100).depth(60, 100).value == pytest.approx(1.38 * 68)
    check_steps([FromDailyRain(150).depth(200, years) for years in (10, 50)])


def test_the_default_curve_is_near_cayennes():
    cayenne = shipped("guyane").rain_curve(None)
    for minutes in cayenne.minutes:
        assert FromDailyRain(170).depth(minutes).value == pytest.approx(cayenne.depth(minutes).value, rel=0.21)


@given(st.floats(10, 1500), st.floats(1, 5000), st.floats(1, 3))
def test_the_default_curve_never_falls_and_stays_under_the_sliding_day(p10, minutes, factor):
    depth = FromDailyRain(p10).depth(minutes).value
    assert depth <= FromDailyRain(p10).depth(minutes * factor).value * (1 + 1e-12) <= 1.1200001 * p10


@given(st.floats(1500, 4000), st.floats(20, 100))
def test_martiniques_curves_are_joined(pan, minutes):
    def depth(pan, minutes):
        return shipped("martinique").smooth_curve(pan).depth(minutes).value

    assert depth(pan, minutes) <= depth(1.01 * pan, 1.01 * minutes) <= 1.03 * depth(pan, minutes)
