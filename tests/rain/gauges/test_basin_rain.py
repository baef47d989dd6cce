import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from shapely.geometry import Point, box

from exutoire.algorithms.core.errors import ExutoireError
from exutoire.algorithms.formats.tables import series_from_arrays
from exutoire.algorithms.rain.gauges.geometry import to_plane
from exutoire.algorithms.rain.gauges.homogenise import homogenise
from exutoire.algorithms.rain.gauges.inputs import read_records, record_named
from exutoire.algorithms.rain.gauges.weights import Variogram, fit_variogram
from exutoire.api.flows import basin_rain
from support.data import shared
from support.steps import check_steps

DEGREE_KM = 6371 * np.pi / 180
MONTHS = np.arange("2000-01", "2010-01", dtype="datetime64[M]")
SQUARE = box(*np.array([-5, -5, 5, 5]) / DEGREE_KM)
WET = np.random.default_rng(0).gamma(2, 100, len(MONTHS))


def gauges(*km):
    return [{"name": f"g{n}", "lon": x / DEGREE_KM, "lat": y / DEGREE_KM} for n, (x, y) in enumerate(km)]


def records(*columns, times=MONTHS):
    return {f"g{n}": series_from_arrays(times, np.ones(len(times)) * mm, "rain") for n, mm in enumerate(columns)}


def codes(result):
    return {flag.code for flag in result.flags}


def test_the_plane_keeps_distances_from_its_centre():
    east, north = to_plane(np.array([[-179.0, 0], [179, 10]]), (179, 0))
    assert [*east, *north] == pytest.approx([2 * DEGREE_KM, 0, 0, 10 * DEGREE_KM], abs=1e-6)


def test_thiessen_weights_are_areas_and_the_mean_is_plain():
    # The bisector of the first two is x = 2; the third is nearest to no part of the square.
    result = basin_rain(SQUARE, gauges((-1, 0), (5, 0), (40, 0)), records(100, 200, 600), method="thiessen")
    assert result.weights["thiessen"] == pytest.approx([0.7, 0.3, 0], abs=1e-5)
    assert result.number("pan_mm") == pytest.approx(12 * 130, rel=1e-5)
    assert result.number("pan_mean") == pytest.approx(12 * 300)
    check_steps(result.steps)


def test_a_hole_has_no_weight():
    holed = SQUARE.difference(box(*np.array([1, -2, 4, 2]) / DEGREE_KM))
    result = basin_rain(holed, gauges((-3, 0), (3, 0)), records(1, 2))
    assert result.weights["thiessen"] == pytest.approx([50 / 88, 38 / 88], abs=1e-4)
    assert result.place.block[1][result.place.block[0][:, 0] > 0.4].sum() == pytest.approx(38 / 88, abs=0.01)


@pytest.mark.parametrize(("shape", "expected"), [(Point(0, 0), 165.7593), (SQUARE, 166.1255)])
def test_kriging_matches_pykrige(shape, expected):
    """PyKrige 1.7.3, exponential: psill 900, practical range 60, nugget 50; on the square, a mean of 200² points."""
    from dataclasses import replace

    result = basin_rain(shape, gauges((-12, 5), (3, -9), (15, 7), (-4, 14), (8, 1)), records(210, 150, 95, 260, 120))
    network = replace(result.gauges.network, variogram=Variogram(900 / 20, 20, 50))
    assert network.over(result.place) == pytest.approx(expected, abs=0.005)


def test_kriging_error_of_a_brownian_bridge():
    # With γ = s h, the variance midway between two gauges d apart is s d / 2; here γ(20) = 40² / 2.
    result = basin_rain(Point(0, 0), gauges((-10, 0), (10, 0)), records(100, 140))
    assert result.number("krig_sd_mm") == pytest.approx(20)
    assert "variogram_linear" in codes(result)


def test_the_variogram_of_a_known_field_is_recovered():
    km = np.linspace(2, 100, 45)
    found = fit_variogram(km, 50 + 900 * (1 - np.exp(-km / 20)), 10)
    assert (found.range_km, found.slope * found.range_km) == pytest.approx((20, 900), rel=0.08)


def test_kriging_beats_the_mean_on_a_gradient():
    km = np.random.default_rng(1).uniform(-40, 40, (9, 2))
    result = basin_rain(SQUARE, gauges(*km), records(*(WET * (1 + x / 100) for x, _ in km)))
    assert result.rain_mm == pytest.approx(WET, rel=0.02)
    assert result.gauges.errors_mm["kriging"] < result.gauges.errors_mm["mean"] / 2


@given(st.lists(st.tuples(st.integers(-3, 3), st.integers(-3, 3)), min_size=1, max_size=9), st.integers(0, 99))
def test_weights_sum_to_one_on_any_layout_with_any_gaps(cells, seed):
    random = np.random.default_rng(seed)
    columns = [np.where(random.random(24) < 0.2, np.nan, random.gamma(0.3, 100, 24)) for _ in cells]
    result = basin_rain(SQUARE, gauges(*(4 * np.array(cells))), records(*columns, times=MONTHS[:24]))
    assert [weights.sum() for weights in result.weights.values()] == pytest.approx([1, 1, 1])
    assert np.nanmin(result.rain_mm) >= 0


def test_gaps_are_filled_from_the_best_neighbour_and_marked():
    noise = np.random.default_rng(2).uniform(0.7, 1.3, len(WET))
    holed = np.where(np.arange(len(WET)) < 30, np.nan, 2 * WET)
    result = basin_rain(SQUARE, gauges((0, 0), (30, 0), (0, 90)), records(holed, WET * noise, WET), method="thiessen")
    assert result.rain_mm == pytest.approx(2 * WET)
    assert result.gauges.table.donors[:31, 0].tolist() == [2] * 30 + [-1]
    assert result.number("filled_pct") == pytest.approx(25)
    assert "rain_filled" in codes(result)


def test_an_unrelated_gauge_fills_nothing_and_takes_the_weight():
    holed = np.where(np.arange(len(WET)) < 30, np.nan, WET)
    result = basin_rain(SQUARE, gauges((0, 0), (30, 0)), records(holed, WET[::-1]), method="thiessen")
    assert result.rain_mm[:30] == pytest.approx(WET[::-1][:30])
    assert "rain_unfilled" in codes(result)


def test_daily_rain_gives_the_same_year():
    days = np.arange("2000-01-01", "2004-01-01", dtype="datetime64[D]")
    found = [basin_rain(SQUARE, gauges((0, 0)), records(4, times=days), step=step) for step in ("day", "month")]
    assert [each.number("pan_mm") for each in found] == pytest.approx([1461, 1461])
    assert [len(each.times) for each in found] == [1461, 48]
    assert "rain_short" in codes(found[0])


def test_doubts_are_flagged():
    result = basin_rain(SQUARE, gauges((90, 0), (0, 0)), {**records(np.r_[-5, WET[1:]]), "x": records(1)["g0"]})
    assert {"negative_values", "rain_gauge_far", "rain_unmatched", "rain_unplaced"} <= codes(result)
    short = basin_rain(SQUARE, gauges((0, 0)), records(5, times=MONTHS[:7]))
    assert short.number("pan_mm") is None
    assert "rain_no_year" in codes(short)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([{"name": "Kaw"}], "“Kaw” has no position"),
        ([{"name": "Kaw", "lon": 350_000, "lat": 500_000}], "Check its CRS"),
        ([{"name": "Kaw", "lon": 0, "lat": 0}], "No record bears the name of Kaw"),
        (gauges((0, 0)) * 2, "Several stations"),
        ([], "is empty"),
    ],
)
def test_bad_gauges_are_named(rows, message):
    with pytest.raises(ExutoireError, match=message):
        basin_rain(SQUARE, rows, records(1, 2))


def test_names_match_as_people_write_them(tmp_path):
    path = tmp_path / "rain.csv"
    path.write_text("mois;Pluie Régina (mm);Pluie Kaw (mm)\n2000-01;1;2\n2000-02;3;4\n", encoding="utf-8")
    found = read_records(path, "rain")
    assert record_named(found, ["REGINA"]).values.tolist() == [1, 3]
    assert record_named(found, ["Roura"]) is None
    with pytest.raises(ExutoireError, match="no column “PET”"):
        read_records(path, "pet")


def test_a_meteo_france_station_is_found_by_code_or_name():
    found = read_records(shared("data/series/meteofrance_hourly_gillot.csv.gz"), "rain")
    assert record_named(found, ["97418110"]) is record_named(found, ["Gillot-Aéroport"]) is not None
    assert np.nansum(homogenise(found, "day").mm) == pytest.approx(1890.7, abs=30)
