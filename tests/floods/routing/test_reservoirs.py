import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from exutoire import ExutoireError
from exutoire.api.floods import reservoirs
from exutoire.api.rain import make_storm
from support.steps import check_steps

BASIN = {"stream_km": 0.8, "slope_m_m": 0.0041, "imperv_pct": 40}
STORM = {"total_mm": 34, "intense_mm": 21, "duration_min": 180, "intense_min": 30}
BLOCK = {"storm": make_storm(30, [18]), "kr_pct": 100}  # 10 m³/s on 1 km²


def codes(result):
    return {flag.code for flag in result.flags}


def block_response(minutes, count, lag):
    """Nash's cascade under the steady rain of `BLOCK`."""
    return 10 * (stats.gamma.cdf(minutes, count, scale=lag) - stats.gamma.cdf(minutes - 30, count, scale=lag))


def test_certus_example():
    result = reservoirs(0.24, **BASIN, **STORM)
    assert result.attributes["lag_min"] == pytest.approx(27.4, abs=0.05)
    assert result.attributes["q_out_m3s"] == pytest.approx(0.842, abs=0.001)
    assert result.attributes["v_out_m3"] == pytest.approx(0.4 * 34 * 240, rel=1e-4)
    assert codes(result) == {"lag_formula"}
    check_steps((*result.steps, *result.lag.steps))


@pytest.mark.parametrize(("area_ha", "factor"), [(3, 0.8 * 5.07 * 3**0.18), (400, 5.07 * 400**0.18)])
def test_the_lag_takes_its_base_form_outside_6_to_250_ha(area_ha, factor):
    result = reservoirs(area_ha / 100, **BASIN, **STORM)
    assert result.attributes["lag_min"] == pytest.approx(27.4 * factor / (3.55 * 24**0.27), rel=2e-3)
    assert ("reservoir_range" in codes(result)) == (area_ha > 200)
    check_steps(result.lag.steps)


def test_the_other_formula_is_of_the_same_order_and_doubles_outside_towns():
    urban, outer = (reservoirs(0.24, **BASIN, **STORM, lag_formula=1, peri_urban=each) for each in (False, True))
    assert urban.attributes["lag_min"] == pytest.approx(27.4, rel=0.25)
    assert outer.attributes["lag_min"] == pytest.approx(2 * urban.attributes["lag_min"])
    check_steps(outer.lag.steps)
    assert "lag_rural" in codes(reservoirs(0.24, **{**BASIN, "imperv_pct": 10}, **STORM))


@pytest.mark.parametrize("count", [1, 2, 5])
def test_a_series_is_nashs_cascade(count):
    result = reservoirs(1, lag_min=40, count=count, **BLOCK)
    flood = result.hydrograph
    assert flood.flows_m3s == pytest.approx(block_response(60 * flood.times_h, count, 40 / count), abs=0.02)
    assert codes(result) == {"step_subdivided"}


def test_parallel_reservoirs_add_up():
    result = reservoirs(1, lag_min="10; 90", shares_pct=[30, 70], **BLOCK)
    minutes = 60 * result.hydrograph.times_h
    expected = 0.3 * block_response(minutes, 1, 10) + 0.7 * block_response(minutes, 1, 90)
    assert result.hydrograph.flows_m3s == pytest.approx(expected)
    assert result.attributes["lag_min"] == pytest.approx(66)


@given(
    st.lists(st.floats(0.1, 30), min_size=1, max_size=12),
    st.floats(1, 60),
    st.lists(st.floats(2, 200), min_size=1, max_size=4),
)
def test_volume_and_lag_are_kept(depths, step, lags):
    storm = make_storm(step, depths)
    flood = reservoirs(0.5, storm=storm, kr_pct=50, lag_min=lags).hydrograph
    assert flood.flows_m3s.min() >= 0
    assert flood.volume_m3 == pytest.approx(250 * sum(depths), rel=1e-3)
    lag = np.average(60 * flood.times_h, weights=flood.flows_m3s) - np.average(
        storm.starts_min + step / 2, weights=depths
    )
    assert lag == pytest.approx(sum(lags), rel=0.01)


def event(tmp_path, rows=90):
    minutes = np.arange(-20, 5 * rows, 5)
    flows = 1000 * (0.4 + block_response(minutes, 3, 15))
    lines = [f"2024-03-15 {10 + t // 60}:{t % 60:02};{3 * (0 < t <= 30)};{q:.1f}" for t, q in zip(minutes, flows)]
    (path := tmp_path / "event.csv").write_text("\n".join(["Date;Pluie (mm);Q (l/s)", *lines]), encoding="utf-8")
    return path


def test_an_observed_flood_gives_back_its_lag_and_its_number_of_reservoirs(tmp_path):
    result = reservoirs(1, observed=event(tmp_path), count=3, **BLOCK)
    assert result.attributes["lag_min"] == pytest.approx(45, rel=0.005)
    assert result.lag.steps[-1].value == pytest.approx(3, rel=0.02)
    assert not [flag for flag in result.flags if flag.warning]
    check_steps(result.lag.steps)
    assert "flood_unfinished" in codes(reservoirs(1, observed=event(tmp_path, 20), **BLOCK))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({}, "lag is unknown"),
        ({"lag_min": 10, "observed": "event.csv"}, "Keep one"),
        ({"lag_min": [10, 20], "shares_pct": [0.3, 0.7]}, "sum to 100"),
        ({"lag_min": [10, 20], "count": 3}, "one lag for each"),
        ({"lag_min": 10, "count": 50}, "number of reservoirs"),
        ({"lag_min": [0.01, 90_000]}, "million"),
        ({"lag_min": 10, "return_period": 100}, "RETURN_PERIOD would not be used"),
    ],
)
def test_bad_reservoirs_are_named(given, message):
    with pytest.raises(ExutoireError, match=message):
        reservoirs(1, **BLOCK, **given)


SMALL = {"stream_km": 0.3, "slope_m_m": 0.02, "imperv_pct": 70}
KIRPICH_MIN = 0.0195 * 300**0.77 * 0.02**-0.385
PAIR = {"montana_a": 5.95, "montana_b": 0.5}


def test_the_default_storm_of_a_small_basin_is_not_30_minutes_long():
    fitted, typed = (reservoirs(0.05, **SMALL, region="guyane", **more) for more in ({}, {"intense_min": 30}))
    assert (fitted.hydrograph.peak_m3s, typed.hydrograph.peak_m3s) == pytest.approx((1.79, 1.19), abs=0.01)
    assert fitted.design.attributes["di_min"] == 12  # where Cayenne's table starts
    assert codes(fitted) & {"intense_floored", "storm_coarse", "curve_range"} == {"intense_floored"}
    check_steps(fitted.design.steps)


@pytest.mark.parametrize(
    ("given", "intense_min", "duration_min"),
    [
        (SMALL, KIRPICH_MIN, 240),
        ({**SMALL, "duration_min": 20}, KIRPICH_MIN, 20),
        ({**SMALL, "tc_min": 17}, 17, 240),
        ({**SMALL, "lag_min": 45}, 45, 240),
        ({"lag_min": "40; 50", "kr_pct": 30}, 90, 360),
    ],
)
def test_the_intense_period_is_the_basin_s_own_time(given, intense_min, duration_min):
    design = reservoirs(0.05, **given, **PAIR).design
    depths = design.attributes["intense_mm"], design.storm.total_mm
    assert depths == pytest.approx((5.95 * intense_min**0.5, 5.95 * duration_min**0.5))
    assert design.storm.step_min <= intense_min / 10


def test_given_depths_keep_their_30_minutes():
    assert reservoirs(0.24, **BASIN, total_mm=34, intense_mm=21).design.attributes["di_min"] == 30
    with pytest.raises(ExutoireError, match="Keep one"):
        reservoirs(0.05, **SMALL, intense_min=30, tc_min=10)
