import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import exutoire
from exutoire import ExutoireError
from exutoire.algorithms.rain.files import read_storm
from exutoire.api import rain
from support.steps import check_steps

CHECK = {"total_mm": 34, "intense_mm": 21, "duration_min": 180, "intense_min": 30}
SOIL = {"f0_mm_h": 80, "fc_mm_h": 12, "k_per_h": 3}


def codes(result):
    return {flag.code for flag in result.flags}


def test_the_storm_holds_both_depths():
    result = rain.desbordes(**CHECK)
    depths = result.storm.depths_mm
    assert (depths.size, depths.sum(), depths[15:21].sum()) == pytest.approx((36, 34, 21))
    assert depths == pytest.approx(depths[::-1])
    assert result.attributes["imax_mm_h"] == pytest.approx(84 - 10.4)
    assert not result.flags
    check_steps(result.steps)


@given(st.floats(0, 1), st.floats(0.5, 50), st.floats(5, 100))
def test_any_position_and_step_keep_the_depth(position, step, intense):
    result = rain.desbordes(montana_a=8, montana_b=0.6, position=position, step_min=step, intense_min=intense)
    assert result.storm.total_mm == pytest.approx(8 * 240**0.4)
    assert result.attributes["imax_min"] == pytest.approx(position * (240 - intense) + intense / 2)


def test_each_depth_has_its_own_return_period():
    result = rain.desbordes(region="guyane", duration_min=180, return_period=30, total_period=5)
    assert (result.attributes["storm_mm"], result.attributes["intense_mm"]) == pytest.approx((92.6, 58.6))
    assert codes(result) == {"curve_assumed"}


def test_what_stretches_the_storm_is_flagged():
    assert codes(rain.desbordes(intense_min=6)) == {"curve_assumed", "region_assumed", "curve_range", "storm_coarse"}
    assert codes(rain.desbordes(**{**CHECK, "intense_mm": 8})) == {"storm_blunt"}


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"intense_min": 300}, "shorter than the storm"),
        ({"step_min": 200}, "2 to"),
        ({**CHECK, "intense_mm": 40}, "No double triangle"),
        ({**CHECK, "intense_mm": 1}, "No double triangle"),
        ({"total_mm": 30}, "INTENSE_MM"),
        ({**CHECK, "return_period": 100}, "not both"),
        ({"montana_a": 6, "montana_b": 0.5, "return_period": 100}, "100 years"),
        ({"montana_a": 400, "montana_b": 0.5}, "mm/h"),
        ({"region": "other"}, "No rain is known"),
    ],
)
def test_bad_storms_are_named(given, message):
    with pytest.raises(ExutoireError, match=message):
        rain.desbordes(**given)


@pytest.mark.parametrize("language", ["en", "fr"])
@pytest.mark.parametrize("step", [5, 0.125, 1.125])
def test_the_storm_reads_back(tmp_path, language, step):
    exutoire.set_language(language)
    storm = rain.desbordes(**CHECK, step_min=step).storm
    rain.write_storm(storm, tmp_path / "storm.csv")
    back = read_storm(tmp_path / "storm.csv")
    assert back.step_min == pytest.approx(step)
    assert back.depths_mm == pytest.approx(storm.depths_mm, abs=1e-6)


def test_a_coefficient_takes_its_share():
    result = rain.net_rain(rain.make_storm(10, [2, 10, 4]), kr_pct=25)
    assert result.storm.depths_mm.tolist() == [0.5, 2.5, 1]
    check_steps(result.steps)


def test_rain_above_the_capacity_follows_hortons_integral():
    result = rain.net_rain(rain.make_storm(15, [25] * 4), **SOIL)
    assert result.storm.total_mm == pytest.approx(94.4 - 12 - 68 / 3 * (1 - math.exp(-3)))
    check_steps(result.steps)


def test_runoff_begins_at_the_ponding_time():
    """Chow, Maidment and Mays (1988), table 4.4.1."""
    ponding_min = 60 * (80 - 40 + 12 * math.log(68 / 28)) / (40 * 3)
    net = rain.net_rain(rain.make_storm(0.1, [4 / 60] * 600), interception_pct=0, **SOIL).storm
    assert net.starts_min[net.depths_mm > 0][0] == pytest.approx(ponding_min, abs=0.1)


@given(st.lists(st.floats(0, 40), min_size=1, max_size=20).filter(lambda depths: sum(depths) > 1), st.floats(0, 80))
def test_horton_does_not_depend_on_the_step(depths, final):
    storm, soil = rain.make_storm(20, depths), {**SOIL, "fc_mm_h": final}
    coarse, fine = (rain.net_rain(each, **soil).storm.depths_mm for each in (storm, storm.subdivided(2)))
    assert coarse == pytest.approx(fine.reshape(-1, 10).sum(axis=1), abs=1e-5)
    assert (coarse <= 0.944 * np.array(depths) + 1e-9).all()


def test_a_soil_that_takes_everything_says_so():
    result = rain.net_rain(rain.make_storm(30, [1, 2]), **{**SOIL, "k_per_h": 0.05})
    assert (result.storm.total_mm, codes(result)) == (0, {"no_net_rain", "horton_slow"})


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"kr_pct": 0.35}, "Did you mean 35"),
        ({}, "either a runoff coefficient"),
        ({"kr_pct": 30, **SOIL}, "either a runoff coefficient"),
        ({"f0_mm_h": 30}, "all three"),
        ({**SOIL, "fc_mm_h": 100}, "swapped"),
        ({**SOIL, "interception_pct": 0.056}, "Did you mean 5.6"),
    ],
)
def test_bad_losses_are_named(given, message):
    with pytest.raises(ExutoireError, match=message):
        rain.net_rain(rain.make_storm(10, [2, 10]), **given)
