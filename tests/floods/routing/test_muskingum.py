import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

import exutoire
from exutoire import ExutoireError
from exutoire.api.floods import muskingum, write_hydrograph
from support.steps import check_steps

# Chow, Maidment and Mays (1988), example 8.4.1.
INFLOWS = [93, 137, 208, 320, 442, 546, 630, 678, 691, 675, 634, 571]
OUTFLOWS = [85, 91, 114, 159, 233, 324, 420, 509, 578, 623, 642, 635]
TRIANGLE = ([0, 10, 30], [0, 100, 0])


def codes(result):
    return {flag.code for flag in result.flags}


def moments(times, flows):
    mean = np.average(times, weights=flows)
    return np.array([mean, np.average((times - mean) ** 2, weights=flows)])


def triangle(step):
    times = np.arange(0, 30 + step / 2, step)
    return times, np.interp(times, *TRIANGLE)


def test_chows_example():
    result = muskingum((range(1, 13), INFLOWS), k_h=2.3, x=0.15, first_m3s=85)
    assert result.hydrograph.flows_m3s[:12] == pytest.approx(OUTFLOWS, abs=0.6)
    assert result.scheme.weights == pytest.approx((0.0631, 0.3442, 0.5927), abs=1e-4)
    assert codes(result) == {"flood_unfinished"}
    check_steps(result.steps)


@given(
    st.lists(st.floats(0.1, 500), min_size=1, max_size=30), st.floats(0.05, 6), st.floats(0.05, 40), st.floats(0, 0.5)
)
def test_any_step_keeps_the_volume_the_delay_and_positive_flows(flows, step, k_h, x):
    times, flows = np.arange(len(flows) + 2) * step, [0, *flows, 0]
    result = muskingum((times, flows), k_h=k_h, x=x)
    outflow = result.hydrograph
    assert min(result.scheme.weights) >= 0
    assert sum(result.scheme.weights) == pytest.approx(1)
    assert 0 <= outflow.flows_m3s.min() <= outflow.peak_m3s <= max(flows) * (1 + 1e-9)
    assert outflow.volume_m3 == pytest.approx(3600 * step * sum(flows), rel=1e-3)
    delay = moments(outflow.times_h, outflow.flows_m3s)[0] - moments(times, flows)[0]
    assert delay == pytest.approx(k_h, rel=5e-3, abs=1e-3)


@pytest.mark.parametrize(("step", "split"), [(2.5, False), (1, True), (0.05, True)])
def test_a_split_reach_keeps_muskingums_spread(step, split):
    result = muskingum(triangle(step), k_h=6, x=0.2)
    gained = moments(result.hydrograph.times_h, result.hydrograph.flows_m3s) - moments(*triangle(step))
    assert gained == pytest.approx([6, 36 * (1 - 2 * 0.2)], rel=0.015)
    assert codes(result) == ({"reach_split"} if split else set())
    check_steps(result.steps)


def test_a_long_step_is_subdivided():
    result = muskingum(triangle(10), k_h=1, x=0.2)
    assert result.scheme.step_h == pytest.approx(10 / 7)
    assert codes(result) == {"step_subdivided"}


def test_x_of_one_half_only_delays():
    outflow = muskingum(triangle(1), k_h=4, x=0.5).hydrograph
    assert outflow.flows_m3s == pytest.approx(np.interp(outflow.times_h - 4, *TRIANGLE))


def test_uneven_times_give_the_same_flood():
    result = muskingum(TRIANGLE, k_h=3)
    assert result.hydrograph.peak_m3s == pytest.approx(muskingum(triangle(0.1), k_h=3).hydrograph.peak_m3s, rel=5e-3)
    assert "step_evened" in codes(result)


def test_the_travel_time_is_manning_stricklers_at_80_per_cent_of_the_peak():
    depth = brentq(lambda h: 25 * 30 * h * (30 * h / (30 + 2 * h)) ** (2 / 3) * 0.002**0.5 - 80, 0.01, 20)
    result = muskingum(triangle(1), length_km=12, slope_m_m=0.002, strickler=25, width_m=30)
    assert result.attributes["travel_h"] == pytest.approx(12_000 / (80 / (30 * depth)) / 3600)
    check_steps(result.steps)
    assert codes(muskingum(triangle(1), length_km=12, slope_m_m=0.0001)) >= {"reach_flat", "channel_assumed"}
    assert muskingum(triangle(1), length_km=7.2, velocity_m_s=2).attributes["travel_h"] == pytest.approx(1)


def test_a_steep_reach_spreads_the_flood_as_a_diffusive_wave_would():
    result = muskingum(triangle(0.1), length_km=30, slope_m_m=0.001, width_m=100)
    speed, k_h = result.attributes["route_m_s"], result.attributes["travel_h"]
    peclet = 5 / 3 * speed * 30_000 / (80 / (2 * 100 * 0.001))  # Hayami's variance is 2 K² over it
    gained = moments(result.hydrograph.times_h, result.hydrograph.flows_m3s) - moments(*triangle(0.1))
    assert gained[1] == pytest.approx(2 * k_h**2 / peclet, rel=0.01)
    assert muskingum(triangle(1), length_km=2, slope_m_m=0.0005).attributes["route_x"] == 0.2


def test_an_assumed_x_that_flattens_much_is_flagged():
    assert ["x_assumed" in codes(muskingum(triangle(1), k_h=k_h)) for k_h in (1, 10)] == [False, True]


@pytest.mark.parametrize("language", ["en", "fr"])
def test_an_outflow_reads_back_as_an_inflow(tmp_path, language):
    exutoire.set_language(language)
    first = muskingum(triangle(1), k_h=2).hydrograph
    write_hydrograph(first, tmp_path / "flood.csv")
    again = muskingum(tmp_path / "flood.csv", k_h=2).hydrograph
    assert again.peak_m3s == pytest.approx(muskingum(first, k_h=2).hydrograph.peak_m3s)


@pytest.mark.parametrize(
    ("inflow", "given", "message"),
    [
        (TRIANGLE, {"k_h": 2, "x": 0.8}, "Give 0.2"),
        (TRIANGLE, {}, "Give either"),
        (TRIANGLE, {"length_km": 3}, "Give either"),
        (TRIANGLE, {"k_h": 0}, "K_H"),
        (TRIANGLE, {"k_h": 1e-7}, "million"),
        (TRIANGLE, {"length_km": 3000, "slope_m_m": 0.01}, "LENGTH_KM .* unit"),
        (TRIANGLE, {"length_km": 3, "slope_m_m": 2}, "SLOPE_M_M .* unit"),
        (([0, 2, 1], [0, 5, 0]), {"k_h": 2}, "rising times"),
        (([0, 1, 2], [0, 0, 0]), {"k_h": 2}, "some water"),
    ],
)
def test_bad_reaches_are_named(inflow, given, message):
    with pytest.raises(ExutoireError, match=message):
        muskingum(inflow, **given)


@pytest.mark.parametrize(("first", "last"), [(0, 0), (20, 20), (20, 35), (20, 0)])
@pytest.mark.parametrize(("k_h", "first_m3s"), [(0.2, None), (2, 5), (9, None)])
def test_the_volume_that_comes_out_is_that_which_went_in_whatever_the_base_flow(first, last, k_h, first_m3s):
    times = np.arange(25)
    flows = np.interp(times, [0, 2, 6, 18, 24], [first, first, 120, last, last])
    result = muskingum((times, flows), k_h=k_h, x=0.2, first_m3s=first_m3s)
    volume = 3600 * (2 * first + 2 * (first + 120) + 6 * (120 + last) + 6 * last)
    assert (result.number("v_in_m3"), result.number("v_out_m3")) == pytest.approx((volume, volume), rel=1e-3)
    check_steps(result.steps)
