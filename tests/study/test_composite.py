import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from shapely.geometry import Point, box
from shapely.ops import unary_union

import exutoire
from exutoire import ExutoireError
from exutoire.algorithms.core.errors import Cancelled
from exutoire.algorithms.core.progress import Progress
from exutoire.algorithms.notes.pages.blocks import Warnings
from exutoire.algorithms.notes.study.composite import composite_section
from exutoire.algorithms.study.composite import flood as routing
from exutoire.algorithms.study.composite.split import find_cuts
from exutoire.api.floods import composite
from exutoire.api.rain import make_storm
from support.data import SAMPLE_DEM, SAMPLE_INPUTS, SAMPLE_OUTLET, shared
from support.steps import check_steps


def study(**inputs):
    return exutoire.study(SAMPLE_DEM, SAMPLE_OUTLET, **{**SAMPLE_INPUTS, **inputs})


def codes(result):
    return {flag.code for flag in result.flags}


def centre_h(flood):
    times = np.linspace(0, flood.times_h[-1], 20_000)
    return np.average(times, weights=np.interp(times, flood.times_h, flood.flows_m3s))


@pytest.fixture(scope="module")
def lokoundje():
    dem = exutoire.prepare(shared("data/dem/cameroon/mosaic.vrt"), extent=(10.5, 2.8, 11.2, 3.5))
    return exutoire.study(dem, (10.72333, 3.19583), p10_mm=120, pan_mm=1800, soil_category=3, expected_km2=497)


@given(st.lists(st.integers(1, 4), min_size=60, max_size=400), st.integers(25, 100))
def test_any_tree_is_cut_into_pieces_within_the_limit(jumps, most):
    receivers = np.maximum(np.arange(len(jumps)) - jumps, 0)
    drained = np.ones(receivers.size)
    for cell in range(receivers.size - 1, 0, -1):
        drained[receivers[cell]] += drained[cell]
    cuts, owners = set(find_cuts(receivers, drained, most)), []
    for cell, below in enumerate(receivers):
        owners.append(cell if cell in cuts else owners[below])
    sizes = np.unique(owners, return_counts=True)[1]
    assert min(most, receivers.size) / 8 <= sizes.min() <= sizes.max() <= most


def test_one_sub_basin_is_rodiers_flood():
    whole = study(qbase_m3s=2)
    result = composite(whole)
    for ours, theirs in (("q10_cmp", "q10_rod"), ("q10_cmp_lo", "q10_lo"), ("q10_cmp_hi", "q10_hi")):
        assert result.attributes[ours] == pytest.approx(whole.attributes[theirs])
    assert (result.attributes["subbasins"], result.reaches) == (1, ())
    assert "composite_range" in codes(result)


@pytest.mark.parametrize("size", [200, 100, 50, 20])
def test_a_500_km2_basin_is_tiled_and_keeps_its_volume(lokoundje, size):
    result, area = composite(lokoundje, max_km2=size), lokoundje.attributes["area_km2"]
    areas = [each.attributes["area_km2"] for each in result.sub_basins]
    assert area == pytest.approx(497, rel=0.01)
    assert sum(areas) == pytest.approx(area)
    assert 2 <= min(areas) <= max(areas) <= size * 1.0001
    shapes = [each.geometry for each in result.sub_basins]
    assert all(shape.is_valid for shape in shapes)
    assert unary_union(shapes).symmetric_difference(lokoundje.geometry).area < 1e-9 * lokoundje.geometry.area
    reduction = 1 - (161 - 0.042 * 1800) / 1000 * np.log10(area)
    assert result.hydrograph.volume_m3 == pytest.approx(reduction * 120 * 0.25 * area * 1000, rel=1e-3)
    assert result.attributes["q10_cmp"] < sum(each.attributes["q10_rod"] for each in result.sub_basins)
    assert result.attributes["q10_ibz"] == lokoundje.attributes["q10_ibz"]
    assert ("below_ibiza" in codes(result)) == (result.attributes["q10_ibz"] > result.attributes["q10_cmp_hi"])
    check_steps([step for each in (result, *result.reaches) for step in each.steps], rel=0.02)


def test_reaches_chain_from_each_sub_basin_to_the_outlet(lokoundje):
    result = composite(lokoundje, max_km2=50)
    reaches = {each.attributes["reach"]: each for each in result.reaches}
    basins = {each.attributes["id"]: each for each in result.sub_basins}
    for each in result.reaches:
        below = reaches.get(each.attributes["down_reach"])
        assert each.geometry.coords[-1] == (below.geometry if below else lokoundje.basin.outlet).coords[0]
        if (source := basins.get(each.attributes["from_id"])) is not None:
            assert source.geometry.contains(Point(each.geometry.coords[0]))
            assert basins[source.attributes["down_basin"]].geometry.contains(Point(each.geometry.coords[1]))
    assert {each.attributes["from_id"] for each in result.reaches} - {None} == set(list(basins)[:-1])


def test_a_trial_is_the_peak_of_that_choice(lokoundje):
    peaks = [peak for _, peak in composite(lokoundje).trials[:4]]
    choices = {"max_km2": 200}, {"max_km2": 50}, {"strickler": 10}, {"strickler": 40}
    assert peaks == pytest.approx([composite(lokoundje, **each).attributes["q10_cmp"] for each in choices])


def test_the_flood_is_delayed_by_the_mean_travel_time():
    whole = study(storm=make_storm(30, [10, 40, 10]))
    slow, fast = (composite(whole, max_km2=20, velocity_m_s=speed) for speed in (0.5, 1))
    areas = {each.attributes["id"]: each.attributes["area_km2"] for each in slow.sub_basins}
    to_outlet_km, moment = {None: 0}, 0
    for reach in (each.attributes for each in reversed(slow.reaches)):
        to_outlet_km[reach["reach"]] = reach["route_km"] + to_outlet_km[reach["down_reach"]]
        moment += areas.get(reach["from_id"], 0) * to_outlet_km[reach["reach"]]
    mean_km = moment / whole.attributes["area_km2"]
    assert centre_h(slow.hydrograph) - centre_h(fast.hydrograph) == pytest.approx(mean_km / 3.6, rel=5e-3)
    assert "storm_given" in codes(slow)
    assert "channel_assumed" not in codes(slow)


def test_a_rarer_flood_carries_the_rarer_rain():
    result = composite(study(region="martinique", return_period=100), max_km2=20)
    assert result.rare_hydrograph.volume_m3 / result.hydrograph.volume_m3 == pytest.approx(10**0.25, rel=1e-3)
    assert result.attributes["qt_cmp"] == result.rare_hydrograph.peak_m3s
    assert "kr_constant" in codes(result)
    without = composite(study(return_period=100, montana_a=8, montana_b=0.5), max_km2=20)
    assert (without.attributes["qt_cmp"], "no_period" in codes(without)) == (None, True)


def test_a_soil_map_is_read_on_each_sub_basin():
    middle = study().geometry.centroid.y
    whole = study(soils=[(box(-7, 6, -5, middle), {"kr_pct": 10}), (box(-7, middle, -5, 8), {"kr_pct": 60})])
    result = composite(whole, max_km2=20)
    assert np.ptp([each.attributes["kr_used"] for each in result.sub_basins]) > 20
    assert result.attributes["vr_cmp_m3"] == pytest.approx(whole.attributes["vr_m3"], rel=2e-3)


def test_a_given_ig_scales_every_sub_basin():
    plain = study()
    both = (composite(each, max_km2=20) for each in (plain, study(ig_m_km=8 * plain.attributes["ig_m_km"])))
    first, second = ([each.attributes["ig_m_km"] for each in result.sub_basins] for result in both)
    assert second == pytest.approx(8 * np.array(first))


def test_with_no_daily_rain_there_is_a_reason_and_no_flood(monkeypatch):
    monkeypatch.setattr("exutoire.algorithms.rain.grids.MOST_LATITUDE", 5)  # the sample is then beyond the grids
    dry = study(p10_mm=None)
    result = routing.composite(dry)
    assert (result.attributes, codes(result)) == ({}, {"p10_missing"})
    assert composite_section(result).blocks == [Warnings(result.flags)]
    with pytest.raises(ExutoireError, match="ten-year daily rain"):
        composite(dry)


def test_it_shows_progress_and_can_be_cancelled():
    seen = []
    composite(study(), max_km2=20, progress=Progress(seen.append))
    assert (seen == sorted(seen), seen[-1]) == (True, 100)
    with pytest.raises(Cancelled):
        composite(study(), progress=Progress(None, lambda: True))
