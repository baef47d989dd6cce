import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from validation_parts.printed import RODIER_EXAMPLES

import exutoire
from exutoire import ExutoireError
from exutoire.algorithms.core.hydrograph import recession_fill
from exutoire.algorithms.floods import reference
from exutoire.algorithms.rain.storm import Hyetograph
from support.flags import codes
from support.steps import check_steps

KNOWN = {"region": "african_forest", "p10_mm": 140, "pan_mm": 1800, "kr_pct": 30}


def rodier(area=25, ig=15, kc=1.2, **inputs):
    return exutoire.rodier(area, ig, kc, **{**KNOWN, **inputs})


def times(*basin, **inputs):
    found = rodier(*basin, **inputs).attributes
    return found["tm_h"], found["tb_h"]


@pytest.mark.parametrize(("example", "redone"), [*zip(RODIER_EXAMPLES, (4.75, 84.7, 14.1, 59.0, 15.1, 137.8))])
def test_the_six_examples(example, redone):
    area, ig, kc, p10, pan, kr, bare, printed = example
    result = rodier(area, ig, kc, p10_mm=p10, pan_mm=pan, kr_pct=kr, no_litter=bare)
    assert result.number("q10_rod") == pytest.approx(redone, rel=0.004)
    assert result.number("q10_rod") == pytest.approx(printed, rel=0.055 if area == 8 else 0.025)
    assert codes(result) == ({"elongated"} if kc == 1.5 else set())
    check_steps(result.steps)


def test_the_first_example_as_one_block():
    assert rodier(8, 18, kr_pct=8).unit_peak_m3s == pytest.approx(5.84, abs=0.005)


@pytest.mark.parametrize(
    ("ig", "expected"),
    [
        (3, (9.5, 21)),
        (7, (9.5, 21)),
        (math.sqrt(70), (7.25, 17)),
        (10, (5, 13)),
        (25, (5, 13)),
        (math.sqrt(25 * 70), (3.5, 9.5)),
        (70, (2, 6)),
        (110, (2, 6)),
    ],
)
def test_times_follow_the_curves_and_log_ig_between_them(ig, expected):
    assert times(25, ig) == pytest.approx(expected)


def test_times_bend_along_their_tangent_above_40_km2():
    assert times(40.001)[0] == pytest.approx(math.sqrt(40.001), rel=1e-8)
    assert times(40 * math.e)[0] == pytest.approx(1.5 * math.sqrt(40))
    assert times(50, 5) == pytest.approx((12 + 20 / 60, 27), rel=0.02)  # read on the figures, in example 2


@pytest.mark.parametrize(
    ("ig", "kc", "expected"), [(15, 1.4, (5, 13)), (15, 1.45, (7.5, 16.25)), (15, 2, (10, 19.5)), (75, 1.5, (4, 10.8))]
)
def test_long_basins(ig, kc, expected):
    assert times(25, ig, kc) == pytest.approx(expected)
    assert ("elongated" in codes(rodier(25, ig, kc))) == (kc > 1.4)


def test_with_no_litter_the_shape_does_not_count():
    assert times(16, 90, 1.8, no_litter=True) == pytest.approx((0.4, 2))


@pytest.mark.parametrize(("area", "plain"), [(4.9, 1.9), (5, 2.2), (10, 2.2), (10.1, 2.3)])
def test_peak_factors(area, plain):
    for ig, factor in (25, plain), (26, plain + 0.1):
        result = rodier(area, ig)
        assert result.unit_peak_m3s * 3600 * result.number("tb_h") / result.number("vr_m3") == pytest.approx(factor)


@pytest.mark.parametrize(("category", "kr"), [*enumerate((60, 60, 35, 25, 13, 8.5, 4))])
def test_categories_give_the_middle_of_their_range(category, kr):
    result = rodier(kr_pct=None, soil_category=category, pan_mm=4000)
    assert result.number("vr_m3") == pytest.approx(0.14 * kr / 100 * 25e6)
    assert codes(result) == (set() if category else {"soil_assumed"})


@given(st.floats(2, 200), st.floats(3, 110), st.integers(100, 200).map(lambda kc: kc / 100), st.booleans())
def test_the_hydrograph_holds_the_volume_and_the_peak(area, ig, kc, bare):
    result = rodier(area, ig, kc, no_litter=bare)
    flood = result.hydrograph
    assert flood.volume_m3 == pytest.approx(result.number("vr_m3"), rel=0.005)
    assert flood.peak_m3s == pytest.approx(result.number("q10_rod"))
    assert flood.flows_m3s[[0, -1]] == pytest.approx(0, abs=1e-6 * flood.peak_m3s)
    assert flood.flows_m3s.min() >= 0
    assert (np.diff(flood.times_h) > 0).all()
    if result.number("tm_h") >= 3:
        assert (flood.peak_time_h, flood.times_h[-1]) == pytest.approx(times(area, ig, kc, no_litter=bare))
    else:
        assert flood.peak_m3s < result.unit_peak_m3s
    check_steps(result.steps)


@pytest.mark.parametrize("b", [-0.5, 0, 5e-5, 0.01, 3, 200])
def test_the_recession_is_integrated_exactly(b):
    assert recession_fill(b) == pytest.approx(quad(lambda t: (1 - t) / (1 + b * t), 0, 1)[0])


def test_the_guides_triangle_overfills_by_half_the_peak_factor():
    result = rodier(triangle=True)
    assert result.hydrograph.volume_m3 == pytest.approx(2.3 / 2 * result.number("vr_m3"))
    assert result.attributes == rodier().attributes


def test_the_base_flow_lifts_the_whole_flood():
    plain, lifted = rodier(), rodier(qbase_m3s=5)
    assert lifted.number("q10_rod") == pytest.approx(plain.number("q10_rod") + 5)
    assert lifted.hydrograph.flows_m3s == pytest.approx(plain.hydrograph.flows_m3s + 5)
    check_steps(lifted.steps)


def test_a_storm_spreads_the_same_volume():
    plain = rodier()
    burst, twice = (rodier(storm=Hyetograph(60, depths)) for depths in ([0, 0, 70], [35, *[0] * 20, 35]))
    assert (burst.hydrograph.peak_m3s, burst.hydrograph.peak_time_h) == pytest.approx((plain.hydrograph.peak_m3s, 7))
    assert twice.number("q10_rod") == pytest.approx(plain.number("q10_rod") / 2)
    assert twice.hydrograph.volume_m3 == pytest.approx(plain.number("vr_m3"), rel=0.005)
    assert codes(twice) == {"storm_given"}
    assert rodier(storm=Hyetograph(60, [70]), p10_mm=None).number("vr_m3") == pytest.approx(plain.number("vr_m3") / 2)
    check_steps(twice.steps)


@pytest.mark.parametrize(
    ("area", "ig", "bare", "out"),
    [
        *[(area, ig, False, False) for area, ig in ((2, 3), (200, 110))],
        *[(area, ig, False, True) for area, ig in ((1.9, 15), (201, 15), (25, 2.9), (25, 111))],
        *[(20, 70, True, False), (21, 90, True, True), (10, 30, True, True)],
    ],
)
def test_the_range_is_flagged(area, ig, bare, out):
    assert ("rodier_range" in codes(rodier(area, ig, no_litter=bare))) == out


def test_regional_defaults_are_flagged():
    result = exutoire.rodier(25, 15, 1.2, lon_lat=(-52.5, 4.7), soil_category=2)
    assert result.attributes == rodier(p10_mm=170, pan_mm=3000, kr_pct=35).attributes
    assert codes(result) == {"p10_assumed", "pan_assumed"}
    assert "region_assumed" in codes(exutoire.rodier(25, 15, 1.2))
    assert codes(rodier(region="other", pan_mm=None)) == {"not_forest", "pan_missing"}
    assert "kr_steep" in codes(rodier(ig=40, kr_pct=None, soil_category=1))


def test_the_daily_rain_comes_from_a_gauge_or_the_flood_is_null():
    assert rodier(p10_mm=None, rain_station="BOUAFLE").attributes == rodier(p10_mm=121).attributes
    result = rodier(p10_mm=None)
    assert (result.number("q10_rod"), codes(result)) == (None, {"p10_missing"})


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"kr_pct": 0.35}, "Did you mean 35"),
        ({"kr_pct": 1}, "Did you mean 100"),
        ({"kr_pct": 0}, "between 1 and 100"),
        ({"kr_pct": 350}, "between 1 and 100"),
        ({"soil_category": 7}, "1 to 6"),
        ({"soil_category": 2.5}, "1 to 6"),
        ({"p10_mm": 0.14}, "unit"),
        ({"p10_mm": 1400, "pan_mm": 140}, "swapped"),
        ({"qbase_m3s": -1}, "base flow"),
        ({"rain_station": "Atlantis"}, "No rain gauge"),
        ({"storm": Hyetograph(10, [0, 0])}, "above zero"),
        ({"area": 25e6}, "area_km2.*unit"),
        ({"area": math.nan}, "area_km2 is empty"),
        ({"ig": 0}, "ig_m_km must be above zero"),
        ({"kc": 0.3}, "kc must lie"),
        ({"lon_lat": (350_000, 540_000)}, "longitude"),
        ({"lon_lat": (-52, math.nan)}, "latitude"),
    ],
)
def test_slips_are_refused(inputs, message):
    with pytest.raises(ExutoireError, match=message):
        rodier(**inputs)


def test_table_one_gives_the_errors_and_the_interval():
    ratios = np.array([each.measured_m3s / each.rodier_m3s for each in reference.basins() if each.measured_m3s])
    assert len(ratios) == 26
    assert np.median(abs(1 / ratios - 1)) == pytest.approx(0.21, abs=0.02)
    spread, ranked = reference.interval("rodier"), np.sort(ratios)
    assert (spread.low, spread.high) == pytest.approx((0.59, 1.81), abs=0.01)
    assert ranked[1] < spread.low < ranked[2] < ranked[-3] < spread.high < ranked[-2]  # ranks 2.7 and 24.3


def test_a_reference_basin_is_most_like_itself():
    assert reference.most_alike(8.4, 15.4, 45)[0].name == "Crique Grégoire"
    assert "Avéa II" not in [each.name for each in reference.most_alike(39, 9, 8)]  # its times are not printed
