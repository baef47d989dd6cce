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
from exutoire.algorithms.floods.rodier import interval, on_reference
from exutoire.algorithms.rain.storm import Hyetograph
from support.flags import codes
from support.steps import check_steps

KNOWN = {"region": "african_forest", "p10_mm": 140, "pan_mm": 1800, "kr_pct": 30}


def rodier(area=25, ig=15, kc=1.2, **inputs):
    return exutoire.rodier(area, ig, kc, **{**KNOWN, **inputs})


def times(*basin, **inputs):
    found = rodier(*basin, **inputs).attributes
    return found["tm_h"], found["tb_h"]


@pytest.mark.parametrize(("example", "redone"), [*zip(RODIER_EXAMPLES, (5.84, 84.7, 14.1, 59.0, 15.1, 137.8))])
def test_the_six_examples(example, redone):
    area, ig, kc, p10, pan, kr, bare, printed = example
    result = rodier(area, ig, kc, p10_mm=p10, pan_mm=pan, kr_pct=kr, no_litter=bare)
    assert result.number("q10_rod") == pytest.approx(redone, rel=0.004)
    assert result.number("q10_rod") == pytest.approx(5.75 if area == 8 else printed, rel=0.025)  # as one block
    assert codes(result) == ({"elongated"} if kc == 1.5 else set())
    check_steps(result.steps)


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
    ("ig", "kc", "expected"),
    [
        (15, 1.29, (5, 13)),
        (15, math.sqrt(1.299 * 1.5), (5 * 2**0.5, 13 * 1.5**0.5)),
        (15, 2, (10, 19.5)),
        (75, 1.5, (4, 10.8)),
    ],
)
def test_long_basins(ig, kc, expected):
    assert times(25, ig, kc) == pytest.approx(expected)
    assert ("elongated" in codes(rodier(25, ig, kc))) == (kc > 1.3)


def test_with_no_litter_the_shape_does_not_count():
    assert times(16, 90, 1.8, no_litter=True) == pytest.approx((0.4, 2))


@pytest.mark.parametrize(("area", "plain"), [(2, 1.9), (4, 1.9), (6, 2.2), (8, 2.2), (12, 2.3)])
def test_peak_factors(area, plain):
    for ig, kc, factor in (25, 1.8, plain), (40, 1.5, plain + 0.1), (70, 1.8, plain + 0.25):
        result = rodier(area, ig, kc)
        assert result.unit_peak_m3s * 3600 * result.number("tb_h") / result.number("vr_m3") == pytest.approx(factor)


@pytest.mark.parametrize(("category", "kr"), [*enumerate((60, 60, 35, 25, 13, 8.5, 4))])
def test_categories_give_the_middle_of_their_range(category, kr):
    result = rodier(ig=8, kr_pct=None, soil_category=category, pan_mm=4000)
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
    if not bare:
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
    assert result.attributes == pytest.approx(rodier(p10_mm=170, pan_mm=3000, kr_pct=35 + 0.07 * 30).attributes)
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


def test_a_reference_basin_is_most_like_itself():
    assert reference.most_alike(8.4, 15.4, 45)[0].name == "Crique Grégoire"
    assert "Avéa II" not in [each.name for each in reference.most_alike(39, 9, 8)]  # its times are not printed


def test_the_first_example_with_its_own_storm():
    result = rodier(8, 18, kr_pct=8, storm=Hyetograph(75, [0.6, 2.1, 6, 1.26]))
    assert result.number("q10_rod") == pytest.approx(5, rel=0.06)  # he reads "about 5" on a drawing


def test_table_one_gives_the_interval():
    ratios = np.sort([measured / ours for measured, ours in filter(None, map(on_reference, reference.basins()))])
    assert len(ratios) == 26
    assert ratios[1] < interval().low < ratios[2] < 1 < ratios[-3] < interval().high < ratios[-2]  # ranks 2.7 and 24.3


def test_the_fast_basins_with_litter_do_not_take_the_storm_twice():
    """Their times are those of the ten-year storm. Splitting it again gave a median 0.69 of their peaks."""
    fast = []
    for each in (each for each in reference.basins() if each.tb_h and not each.no_litter):
        known = {"p10_mm": each.p10_mm, "pan_mm": each.pan_mm, "kr_pct": None, "soil_category": each.category}
        if rodier(each.area_km2, each.ig_m_km, each.kc, **known).number("tm_h") < 3:
            measured = each.peak_factor * each.volume_m3 / (3600 * each.tb_h)
            fast.append(rodier(each.area_km2, each.ig_m_km, each.kc, **known).number("q10_rod") / measured)
    assert len(fast) >= 8
    assert 0.8 < np.median(fast) < 1.25


@pytest.mark.parametrize(("name", "at_120"), [("Crique Grégoire", 40), ("Crique Cacao", 13.5), ("Agbéby", 3)])
def test_kr_rises_with_the_daily_rain_as_in_table_one(name, at_120):
    basin = next(each for each in reference.basins() if each.name == name)
    dry, wet = (rodier(kr_pct=None, soil_category=basin.category, p10_mm=rain) for rain in (120, basin.p10_mm))
    kr = [
        100 * each.number("vr_m3") / (each.steps[0].value * rain * 25e3)
        for each, rain in ((dry, 120), (wet, basin.p10_mm))
    ]
    assert kr[1] > kr[0]
    assert kr[1] - kr[0] == pytest.approx(basin.kr_pct - at_120, abs=3)


def test_kr_never_passes_that_of_impermeable_ground():
    wettest = [rodier(kr_pct=None, soil_category=number, p10_mm=1000).number("vr_m3") for number in (1, 2)]
    assert wettest == pytest.approx([rodier(kr_pct=60, p10_mm=1000).number("vr_m3")] * 2)


def test_overbank_flow_doubles_the_base_time():
    plain, slow = rodier(), rodier(overbank=True)
    assert (slow.number("tm_h"), slow.number("tb_h")) == (5, 26)
    assert slow.number("q10_rod") == pytest.approx(plain.number("q10_rod") / 2)
    check_steps(slow.steps)


@pytest.mark.parametrize(("area", "ig", "kr", "printed"), [(8, 18, 8, 0.4), (50, 5, 10, 5), (25, 40, 15, 4)])
def test_an_estimated_base_flow_is_of_the_order_of_rodiers_examples(area, ig, kr, printed):
    base = rodier(area, ig, kr_pct=kr, add_base_flow=True).base_m3s
    assert printed / 3 < base < printed * 1.5


def test_the_base_flow_is_dropped_above_2000_litres_a_km2():
    assert rodier(25, 75, kr_pct=31, add_base_flow=True).attributes == rodier(25, 75, kr_pct=31).attributes


def test_a_permeable_category_on_a_very_steep_basin_is_flagged():
    (flag,) = rodier(ig=90, kr_pct=None, soil_category=5).flags
    assert (flag.code, flag.warning) == ("soil_steep", True)
    assert "category 3, whose flood is 2.94 times" in str(flag)
