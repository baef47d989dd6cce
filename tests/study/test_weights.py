"""The retained flood has no step, follows the gauges, and says what it leaves out."""

import itertools
import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exutoire
from exutoire.algorithms.basin.site import Site
from exutoire.algorithms.core.files import shipped_table
from exutoire.algorithms.study.flows import estimate_flows
from exutoire.api.setting import make_inputs
from support.data import SAMPLE_DEM, SAMPLE_INPUTS, SAMPLE_OUTLET
from support.flags import codes
from support.steps import check_steps

GUYANE, MARTINIQUE, CAMEROON, INDIA = (-53.3, 3.9), (-61.05, 14.7), (11.2, 3.2), (78, 20)
SAVANNA = [(1, 7.5), (-0.3, 6), (-1.5, 12.3), (2, 14), (1, 9.5)]
ELSEWHERE = [GUYANE, (-52.5167, 4.55), MARTINIQUE, (-61.65, 16.1), CAMEROON, (10, 3), INDIA, (-45, -20), (55.5, -21.1)]


def flows(area, lon_lat=GUYANE, ig=10, **inputs):
    return exutoire.flows(area, ig, 1.2, 1.5 * math.sqrt(area), ig / 1500, lon_lat=lon_lat, **inputs)


def q10(*basin, **inputs):
    return flows(*basin, **inputs).number("q10")


def flag_of(result, code):
    return next(flag for flag in result.flags if flag.code == code)


def test_a_gauge_gives_its_own_floods():
    found = flows(1760, (-52.5167, 4.55), 3).attributes  # Saut Bief, in table 23 of the guide
    assert [found[name] for name in ("q10", "q20", "q50", "q100")] == pytest.approx([502, 552.2, 622.48, 672.68])
    assert found["q10_lo"] < 502 < found["q10_hi"] < 1.25 * 502
    assert found["q10_guide"] == pytest.approx(335, abs=0.5)
    assert found["q10_mix"].endswith("gauge 1.00")


def station(area, flood, **more):
    return {"name": f"{area} km²", "area_km2": area, "q10": flood, "river": "Nyong", **more}


def pulled(area, *stations):
    return flows(area, CAMEROON, soil_category=5, river="Nyong", stations=stations)


def test_a_users_station_pulls_its_river_smoothly():
    alone = {area: q10(area, CAMEROON, soil_category=5) for area in (125, 250, 500, 2000)}
    found = {area: pulled(area, station(500, 200)) for area in alone}
    assert found[500].number("q10") == pytest.approx(200)
    assert found[250].number("q10") == pytest.approx(math.sqrt(alone[250] * 200 * 0.5**0.8))
    assert [found[area].number("q10") for area in (125, 2000)] == pytest.approx([alone[125], alone[2000]])
    assert "gauge_pull" in codes(found[500])
    assert "gauge_disagrees" in codes(pulled(500, station(500, 3 * alone[500])))
    check_steps(found[250].steps)


def test_a_station_of_another_river_does_not_pull():
    assert "gauge_pull" not in codes(pulled(500, station(500, 200, river="Sanaga")))


def test_a_poor_record_pulls_half_as_much():
    alone = q10(500, CAMEROON, soil_category=5)
    assert pulled(500, station(500, 200, poor=1)).number("q10") == pytest.approx(math.sqrt(200 * alone))


def test_between_two_gauges_the_flood_is_interpolated():
    pair = station(400, 200), station(500, 260)
    floods = [pulled(area, *pair).number("q10") for area in (400, 425, 450, 475, 500)]
    assert floods == sorted(floods)
    assert floods[::2] == pytest.approx([200, 230, 260], rel=0.06)
    assert floods[::4] == pytest.approx([200, 260])


def test_a_station_on_the_dem_pulls_the_study():
    own = {"name": "Bridge", "lon": SAMPLE_OUTLET[0], "lat": SAMPLE_OUTLET[1], "area_km2": 47.2, "q10": 60, "q100": 90}
    found = exutoire.study(SAMPLE_DEM, SAMPLE_OUTLET, stations=[own], **SAMPLE_INPUTS).attributes
    assert (found["q10"], found["q100"]) == pytest.approx((60, 90), rel=0.005)


@pytest.mark.parametrize(
    ("lon_lat", "area", "inputs"),
    [
        *((GUYANE, area, {"soil_category": soil}) for area in (2, 200, 1000, 2000) for soil in (0, 1, 5)),
        *((MARTINIQUE, area, {"p10_mm": 250, "soil_category": 4}) for area in (4, 80)),
    ],
)
def test_no_step_at_the_limits_of_the_methods(lon_lat, area, inputs):
    assert q10(area * 1.001, lon_lat, **inputs) == pytest.approx(q10(area * 0.999, lon_lat, **inputs), rel=0.005)


def test_no_step_where_the_rise_time_falls_under_three_hours():
    floods = [q10(30, CAMEROON, ig, soil_category=3) for ig in (53, 54, 55, 56)]
    assert all(1 < after / before < 1.03 for before, after in zip(floods, floods[1:]))


@pytest.mark.parametrize("lon_lat", [GUYANE, MARTINIQUE, CAMEROON, INDIA])
def test_the_flood_grows_down_a_river(lon_lat):
    areas = [0.1 * 1.3**step for step in range(50)]
    floods = [q10(area, lon_lat, 40 * area**-0.4) for area in areas]
    assert all(after > 0.97 * max(floods[:place]) for place, after in enumerate(floods[1:], 1))  # level from 1 to 2 km²
    assert floods[13:] == sorted(floods[13:])


@pytest.mark.parametrize(("area", "field"), [(0.5, "q10_rat"), (6, "q10_rod"), (140, "q10_rod"), (500, "q10_ibz")])
def test_a_surveyed_basin_gets_the_published_method(area, field):
    result = flows(area, CAMEROON, soil_category=3, p10_mm=120, pan_mm=1700, montana_a=8, montana_b=0.5)
    assert result.number("q10") == result.number(field) == result.number("q10_guide")
    assert "first_estimate" not in codes(result)


def test_an_unknown_soil_is_a_first_estimate_with_the_doubt_in_the_interval():
    unknown, by_soil = flows(50, CAMEROON), [flows(50, CAMEROON, soil_category=number) for number in (1, 5)]
    assert by_soil[1].number("q10") < unknown.number("q10") < by_soil[0].number("q10") == unknown.number("q10_guide")
    assert unknown.number("q10_lo") < by_soil[1].number("q10")
    soil = flag_of(unknown, "soil_assumed")
    assert soil.warning
    assert f"would be {by_soil[0].number('q10'):.3g} m³/s" in str(soil)
    assert "survey of the soils" in str(flag_of(unknown, "first_estimate"))
    check_steps(unknown.steps)


def test_weights_go_as_the_inverse_of_the_variance():
    first, second = flows(50, CAMEROON).flows.retained.parts
    assert first.weight * first.error.sigma**2 == pytest.approx(second.weight * second.error.sigma**2)
    assert first.weight + second.weight == pytest.approx(1)


def test_tonnegrande_is_within_the_default_interval_without_its_own_record():
    others = [vars(each) for each in flows(1).flows.setting.stations.members if each.name != "Tonnégrande ONF"]
    found = flows(129, (-52.5031, 4.83), 5, stations=others).attributes
    assert found["q10_lo"] < 67 < found["q10_hi"]
    assert found["q10"] < 2 * 67


def test_a_given_rain_is_used_or_flagged():
    assert q10(400, p10_mm=300, kr_pct=25) > 1.4 * q10(400, p10_mm=170, kr_pct=25)
    assert "input_unused" not in codes(flows(400, p10_mm=300, kr_pct=25))
    for result in flows(5000, p10_mm=300), flows(20, MARTINIQUE, p10_mm=300), flows(2, MARTINIQUE, p10_mm=300):
        assert "the daily rain" in str(flag_of(result, "input_unused"))
    own_curve = flows(500, p10_mm=300, kr_pct=25, montana_a=8, montana_b=0.5)
    assert "the daily rain" in str(flag_of(own_curve, "input_unused"))


@pytest.mark.parametrize("soil", [0, 3])
def test_small_basins_grow_like_the_rain(soil):
    found = flows(8, soil_category=soil).attributes
    assert found["q100"] / found["q10"] == pytest.approx(1.6, abs=0.02)  # Cayenne's curve, extended to 100 years


def test_the_interval_is_wider_outside_the_forest_and_says_so():
    known = {"soil_category": 3, "p10_mm": 120, "pan_mm": 1700}
    inside, outside = (flows(50, place, **known) for place in (CAMEROON, INDIA))
    widths = [each.number("q10_hi") / each.number("q10_lo") for each in (inside, outside)]
    assert widths[1] > 1.5 * widths[0]
    assert flag_of(outside, "not_forest").warning


def test_no_step_at_the_edge_of_the_forest():
    floods = [q10(50, (25, 4 + step / 50), soil_category=5) for step in range(80)]
    assert max(abs(after / before - 1) for before, after in zip(floods, floods[1:])) < 0.04
    assert floods[-1] > 1.3 * floods[0]


def test_only_what_concerns_the_basin_is_shown():
    study = exutoire.study(SAMPLE_DEM, SAMPLE_OUTLET, **SAMPLE_INPUTS)
    foreign = {"martinique_region", "rational_range", "no_envelope", "no_stations", "not_island"}
    assert foreign <= codes(study)
    assert foreign.isdisjoint(flag.code for flag in study.concerns)


def test_the_base_flow_that_is_left_out_is_stated():
    known = {"soil_category": 5, "p10_mm": 140, "pan_mm": 1800}
    plain, lifted = flows(50, CAMEROON, **known), flows(50, CAMEROON, add_base_flow=True, **known)
    stated = flag_of(plain, "base_flow_omitted").values["flow"]
    assert lifted.number("q10") == pytest.approx(plain.number("q10") + stated)


def test_the_hydrograph_peaks_at_the_retained_flood():
    result = flows(50, CAMEROON)
    assert result.flows.hydrograph.peak_m3s == pytest.approx(result.number("q10"))


def test_the_gauges_of_the_guides_annex_are_named_nearby():
    assert len(shipped_table("guyane_gauges")["gauges"]) == 90
    assert "Cr Toussaint (1989–1998)" in str(flag_of(flows(50, (-53.0, 5.36)), "gauge_nearby"))
    assert "gauge_nearby" not in codes(flows(50, (-53.5, 2.6)))


def spread_over(low, high):
    return st.floats(math.log(low), math.log(high)).map(math.exp)


SITES = st.builds(
    lambda area, ig, kc, place, summit: Site(area, ig, kc, 1.5 * area**0.5, ig / 1500, place, z_max_m=summit),
    spread_over(0.02, 1e5) | spread_over(0.7, 3000),
    spread_over(0.5, 200),
    st.floats(1.05, 1.9),
    st.sampled_from(ELSEWHERE + SAVANNA),
    st.none() | spread_over(100, 1500),
)
CHOICES = st.fixed_dictionaries(
    {"p10_mm": spread_over(50, 350), "pan_mm": spread_over(400, 5000)},
    optional={
        "soil_category": st.integers(0, 6),
        "infiltration": st.integers(0, 5),
        **dict.fromkeys(("no_litter", "add_base_flow", "overbank"), st.booleans()),
    },
)


@settings(max_examples=500)
@given(SITES, CHOICES)
def test_one_per_cent_more_of_anything_moves_the_flood_little(site, chosen):
    def floods(site, **changed):
        return estimate_flows(site, make_inputs(**{**chosen, **changed})).attributes

    found = floods(site)
    assert found["q10"] <= found["q20"] <= found["q50"] <= found["q100"]
    steeper = replace(site, ig_m_km=1.01 * site.ig_m_km, slope_m_m=1.01 * site.slope_m_m)
    sites = replace(site, area_km2=1.01 * site.area_km2), steeper, replace(site, kc=1.01 * site.kc)
    daily, yearly = (floods(site, **{name: 1.01 * chosen[name]}) for name in ("p10_mm", "pan_mm"))
    for other in itertools.chain(map(floods, sites), (daily, yearly)):
        assert abs(other["q10"] / found["q10"] - 1) <= 0.04
    assert daily["q10"] >= found["q10"] * (1 - 1e-9)
    if site.lon_lat not in SAVANNA and not chosen.get("infiltration"):  # a wetter savanna runs off less
        assert yearly["q10"] >= found["q10"] * (1 - 1e-9)


@pytest.mark.parametrize("area", [5, 46, 300])
@pytest.mark.parametrize("place", [(-1.8, 13.1), (2, 14), (-1.5, 11)])
def test_with_no_infiltration_class_the_interval_covers_the_likely_ones(area, place):
    unknown = flows(area, place, 5)
    permeable, impermeable = (q10(area, place, 5, infiltration=letters) for letters in ("P", "I"))
    assert unknown.number("q10_lo") <= permeable < impermeable <= unknown.number("q10_hi") * (1 + 1e-9)
