"""IBIZA, the rational method and the envelopes."""

import math

import numpy as np
import pytest

import exutoire
from exutoire import ExutoireError
from exutoire.algorithms.regions.shipped import shipped
from support.flags import codes
from support.steps import check_steps

GUYANE = {"region": "guyane", "pan_mm": 3000, "kr_pct": 35}
AFRICA = {**GUYANE, "region": "african_forest", "pan_mm": 4000}
PAIR = {"montana_a": 8, "montana_b": 0.5}


def test_ibizas_characteristic_time():
    assert 60 * exutoire.ibiza(50, 5, **GUYANE).number("theta_h") == pytest.approx(735, abs=0.5)


def test_ibiza_on_cayennes_curve():
    result = exutoire.ibiza(50, 10, **GUYANE)
    steps = {step.symbol: step.value for step in result.steps}
    assert steps["θ"] == pytest.approx(462, abs=0.5)
    assert (steps["h"], result.number("q10_ibz")) == pytest.approx((154.9, 91.9), abs=0.06)
    assert codes(result) == {"curve_assumed"}
    check_steps(result.steps)


def test_ibiza_prefers_a_montana_pair():
    result = exutoire.ibiza(50, 10, **{**GUYANE, "pan_mm": 4000}, **PAIR)
    assert result.number("q10_ibz") == pytest.approx(0.35 * 8 * 462**-0.5 * 60 * 50 / 3.6, rel=1e-3)
    assert not result.flags
    check_steps(result.steps)


def test_ibiza_flags_a_curve_extended():
    assert "curve_range" in codes(exutoire.ibiza(50, 5, **GUYANE))


def test_the_daily_rain_stands_only_for_storms_of_five_hours():
    slow = exutoire.ibiza(50, 10, p10_mm=140, **AFRICA)
    assert slow.number("q10_ibz") == pytest.approx(0.35 * 140 / 7.7 * 50 / 3.6, rel=1e-3)
    assert codes(slow) == {"p10_as_storm"}
    assert codes(exutoire.ibiza(50, 20, p10_mm=140, **AFRICA)) == {"curve_default"}
    for result in exutoire.ibiza(50, 20, p10_mm=140, lon_lat=(2, 48), **AFRICA), exutoire.ibiza(50, 10, **AFRICA):
        assert (result.number("q10_ibz"), codes(result)) == (None, {"curve_missing"})
        assert result.number("theta_h") > 0


@pytest.mark.parametrize(("area", "out"), [(1.9, True), (2, False), (1000, False), (1001, True)])
def test_ibizas_range(area, out):
    assert ("ibiza_range" in codes(exutoire.ibiza(area, 10, **GUYANE))) == out


def test_kirpich_and_the_rational_flood():
    result = exutoire.rational(0.24, 0.8, 0.0041, region="other", kr_pct=40, **PAIR)
    assert result.number("tc_min") == pytest.approx(27.8, abs=0.05)
    assert result.number("q10_rat") == pytest.approx(0.4 * 8e-3 * 27.8**-0.5 / 60 * 240_000, rel=1e-3)
    assert not result.flags
    check_steps(result.steps)


@pytest.mark.parametrize(
    ("basin", "inputs", "raised"),
    [
        ((2, 2, 0.01), GUYANE, {"curve_assumed"}),
        ((2.1, 2, 0.01), GUYANE, {"curve_assumed", "rational_range"}),
        ((0.05, 0.2, 0.1), GUYANE, {"curve_assumed", "curve_range"}),
        ((1, 2, 0.01), {"region": "other", **PAIR}, {"soil_assumed", "not_forest"}),
        ((1, 2, 0.01), AFRICA, {"curve_missing"}),
    ],
)
def test_the_rational_methods_flags(basin, inputs, raised):
    result = exutoire.rational(*basin, **inputs)
    assert codes(result) == raised
    assert (result.number("q10_rat") is None) == ("curve_missing" in raised)


@pytest.mark.parametrize(("basin", "message"), [((0.24, 800, 0.004), "metres"), ((0.24, 0.8, 4.1), "slope_m_m.*unit")])
def test_lengths_and_slopes_in_other_units_are_refused(basin, message):
    with pytest.raises(ExutoireError, match=message):
        exutoire.rational(*basin, **GUYANE)


def test_the_envelopes_and_their_ratios():
    result = exutoire.envelope(5000, region="guyane")
    assert (result.number("q10_env_lo"), result.number("q10_env_hi")) == pytest.approx((605, 1046), abs=0.5)
    floods = [result.number(f"q{years}_env") for years in (10, 20, 50, 100)]
    assert floods == pytest.approx(math.sqrt(605 * 1046) * np.array([1, 1.07, 1.17, 1.24]), rel=1e-3)
    assert not result.flags
    check_steps(result.steps)


def test_the_envelopes_stay_in_order_where_they_cross():
    crossing, beyond = (exutoire.envelope(area, region="guyane") for area in (57_263, 65_000))
    assert crossing.number("q10_env_lo") == pytest.approx(crossing.number("q10_env_hi"), rel=1e-5)
    assert beyond.number("q10_env_lo") == pytest.approx(2.366 * 65_000**0.7152)
    assert beyond.number("q10_env_hi") == pytest.approx(0.2018 * 65_000**0.9399)
    check_steps(beyond.steps)


def test_the_envelopes_on_the_guides_large_stations():
    large = [(q10, exutoire.envelope(s, region="guyane")) for s, q10 in shipped("guyane").flood_stations() if s > 1000]
    assert len(large) == 13
    assert sum(not each.number("q10_env_lo") <= q10 <= each.number("q10_env_hi") for q10, each in large) == 6
    assert np.median([abs(each.number("q10_env") / q10 - 1) for q10, each in large]) == pytest.approx(0.13, abs=0.01)


@pytest.mark.parametrize(("area", "region"), [(999, "guyane"), (80_000, "guyane"), (5000, "african_forest")])
def test_the_envelopes_are_flagged_outside_their_range_and_region(area, region):
    assert codes(exutoire.envelope(area, region=region)) == {"envelope_range"}
