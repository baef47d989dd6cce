import json
import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exutoire
from checkout import ROOT
from exutoire.algorithms.basin.site import Site
from exutoire.algorithms.floods import ibiza, reference, rodier
from exutoire.algorithms.rain.curves import DepthTable
from exutoire.algorithms.rain.storm import Hyetograph
from exutoire.algorithms.regions.region_file import region_from
from exutoire.algorithms.regions.shipped import NAMES
from exutoire.algorithms.setting.setting import setting_for, settle
from exutoire.algorithms.study.flows import estimate_flows
from exutoire.algorithms.study.methods import METHODS
from exutoire.algorithms.study.single import CODES, run_method, stale_flags
from exutoire.api.setting import make_inputs
from support.data import SAMPLE_DEM, SAMPLE_INPUTS, SAMPLE_OUTLET
from support.flags import codes
from support.steps import check_steps

OWN = json.loads((ROOT / "tests/fixtures/region_format_1.json").read_text(encoding="utf-8"))
KNOWN = {"region": "guyane", "p10_mm": 150, "pan_mm": 2500, "soil_category": 3}
NOWHERE = 50, 10, 1.2, (2, 48)  # beyond the grids
PAIR = {"montana_a": 8, "montana_b": 0.5}


def site(area=50, ig=10, kc=1.2, lon_lat=(-53, 4.5)):
    return Site(area, ig, kc, 1.5 * math.sqrt(area), 0.01, lon_lat)


def flows(*basin, **inputs):
    return estimate_flows(site(*basin), make_inputs(**{**KNOWN, **inputs}))


def over_q10(result, *names):
    return [(value := result.attributes.get(name)) and value / result.attributes["q10"] for name in names]


def rain_table(ratios):
    return DepthTable((10, 1000), {years: (30 * each, 150 * each) for years, each in ratios.items()}, "", "")


SIZES = (0.1, 1.99, 2, 3.99, 4, 80, 80.1, 200, 200.1, 1000, 1000.1, 2000, 2000.1, 60_000)
BY_SIZE = ["rational"] * 2 + ["rodier"] * 6 + ["ibiza"] * 4 + [None] * 2


@pytest.mark.parametrize(
    ("region", "expected"),
    [
        ("guyane", BY_SIZE[:10] + ["envelope"] * 4),
        (region_from(OWN), BY_SIZE[:10] + ["envelope"] * 4),  # though its envelope starts at 100 km²
        ("martinique", BY_SIZE[:4] + ["martinique"] * 2 + BY_SIZE[6:]),
        ("african_forest", BY_SIZE),
        ("other", BY_SIZE),
    ],
)
def test_the_guides_choice_by_size_and_region(region, expected):
    results = [flows(area, region=region, retain=1, **PAIR) for area in SIZES]
    assert [each.attributes.get("q10_method") for each in results] == expected
    for each in results:
        if each.method is None:
            assert "no_flood" in codes(each)
        else:
            assert each.attributes["q10"] == each.attributes[METHODS[each.method].flood]
    ours = [flows(area, region=region, **PAIR).attributes["q10_guide"] for area in SIZES]
    assert ours == [each.attributes.get("q10") for each in results]


@pytest.mark.parametrize(
    ("area", "beside"),
    [
        (1, {"rat"}),
        (4, {"rat", "rod", "ibz"}),
        (300, {"rod", "ibz"}),
        (480, {"ibz"}),
        (1500, {"ibz", "env"}),
        (3000, {"env"}),
    ],
)
def test_every_method_that_applies_is_shown_beside_it(area, beside):
    found = flows(area).attributes
    assert {name for name in ("rat", "rod", "ibz", "mq", "env") if found.get(f"q10_{name}")} == beside


def test_a_method_that_is_left_out_is_only_a_remark():
    result = flows(50, **PAIR)
    assert {"rational_range", "envelope_range"} <= codes(result) - {flag.code for flag in result.flags if flag.warning}


def test_ibiza_stands_in_when_rodier_has_no_daily_rain():
    result = flows(*NOWHERE, region="african_forest", p10_mm=None, **PAIR)
    assert result.method == "ibiza"
    assert {"method_fallback", "p10_missing"} <= codes(result)
    result = flows(*NOWHERE, region="african_forest", p10_mm=None)
    assert result.method is None
    assert {"no_flood", "p10_missing"} <= {flag.code for flag in result.flags if flag.warning}


def test_a_flat_basin_takes_the_tropical_model_unless_a_slope_is_given():
    flat = replace(site(), ig_m_km=None, slope_m_m=None)
    result = estimate_flows(flat, make_inputs(**KNOWN))
    assert result.weights == {"tropical": 1}
    assert {"flat_basin", "input_unused"} <= codes(result)
    assert estimate_flows(flat, make_inputs(**KNOWN, ig_m_km=10)).attributes["q10"] == flows().attributes["q10"]


@pytest.mark.parametrize(("area", "method"), [(1, rodier), (50, rodier), (500, ibiza)])
def test_with_the_guide_an_assumed_soil_reaches_down_to_category_five(area, method):
    spread = reference.interval(method.on_reference)
    assert over_q10(flows(area), "q10_lo", "q10_hi") == pytest.approx([spread.low, spread.high])
    assumed, first, fifth = (flows(area, soil_category=number, p10_mm=140, retain=1) for number in (0, 1, 5))
    bounds = [assumed.attributes[name] for name in ("q10_lo", "q10", "q10_hi")]
    assert bounds == pytest.approx([fifth.attributes["q10_lo"], first.attributes["q10"], first.attributes["q10_hi"]])
    assert codes(assumed) - codes(first) - {"first_estimate"} == {"soil_assumed"}
    assert ("interval_borrowed" in codes(assumed)) == (area != 50)
    assert assumed.by_category()[5] == fifth.attributes["q10"]


@given(st.floats(2, 200), st.floats(3, 110), st.floats(1.41, 2))
def test_a_long_basins_interval_covers_the_uncorrected_flood(area, ig, kc):
    long, compact = flows(area, ig, kc, qbase_m3s=1), flows(area, ig, qbase_m3s=1)
    assert "elongated" in codes(long)
    assert long.attributes["q10_hi"] >= compact.attributes["q10"] * (1 - 1e-12)


def test_the_upper_bound_is_raised_when_the_correction_is_larger_than_the_errors(monkeypatch):
    narrow = replace(rodier.interval(), high=1.1)
    monkeypatch.setattr(reference, "interval", lambda method: narrow)
    assert flows(100, 75, 1.6).attributes["q10_hi"] == pytest.approx(flows(100, 75).attributes["q10"])


def test_the_base_flow_is_added_to_every_flood_and_not_scaled():
    plain, lifted = (flows(qbase_m3s=base, growth_from_rain=True).attributes for base in (0, 7))
    for name in "q10", "q10_lo", "q10_hi", "q100":
        assert lifted[name] == pytest.approx(plain[name] + 7)


def test_an_envelopes_interval_comes_from_its_stations():
    assert over_q10(flows(3000, region=region_from(OWN)), "q10_lo", "q10_hi") == pytest.approx([0.75, 1.25])
    result = flows(3000, region=region_from({**OWN, "stations": None}))
    assert over_q10(result, "q10", "q10_lo", "q10_hi") == [1, None, None]
    assert "no_interval" in codes(result)


@pytest.mark.parametrize("area", [1, 50, 999, 5000])
def test_with_the_guide_french_guianas_ratios_serve_at_any_size(area):
    result = flows(area, retain=1)
    assert over_q10(result, "q20", "q50", "q100") == pytest.approx([1.07, 1.17, 1.24])
    assert result.attributes["growth"] == "ratios"
    assert ("growth_low" in codes(result)) == (area < 1000)


def test_rarer_floods_from_the_rain():
    result = flows(1, idf=rain_table({10: 1, 20: 1.2, 50: 1.4, 100: 1.6}), growth_from_rain=True)
    assert over_q10(result, "q20", "q50", "q100", "q100_rain") == pytest.approx([1.2, 1.4, 1.6, 1.6])
    assert result.attributes["growth"] == "rain"
    assert [flag.warning for flag in result.flags if flag.code == "kr_constant"] == [True]


def test_each_method_reads_the_rain_of_its_own_storm():
    hours = flows(500).attributes["theta_h"]
    idf = DepthTable((1, 10_000), {10: (10, 100), 100: (10, 200)}, "", "")  # the ratio is 2^(log t / 4)
    for area, minutes in (1, flows(1).attributes["tc_min"]), (50, 300), (500, 60 * hours):
        assert over_q10(flows(area, idf=idf), "q100_rain") == pytest.approx([2 ** (math.log10(minutes) / 4)])


def test_martiniques_own_ratios():
    result = flows(12.6, region="martinique", return_period=2)
    assert over_q10(result, "q20", "q50", "q100", "qt") == pytest.approx([g / 2.76 for g in (3.5, 4.47, 5.28, 1.44)])
    assert result.attributes["qt"] == pytest.approx(result.attributes["qt_mq"])


def test_rarer_floods_are_less_sure_than_q10():
    found = flows(3000, region=region_from(OWN), return_period=50).attributes
    low, high = ([found[f"{name}_{end}"] / found[name] for name in ("q10", "qt", "q100")] for end in ("lo", "hi"))
    assert pytest.approx(low[0]) == 0.75 and low[0] > low[1] > low[2]
    assert pytest.approx(high[0]) == 1.25 and high[0] < high[1] < high[2]
    assert flows(3000, region=region_from({**OWN, "stations": None})).attributes.get("q100_hi") is None


def test_with_nothing_to_go_on_rarer_floods_are_null():
    result = flows(*NOWHERE, region="african_forest", return_period=30, **PAIR)
    assert over_q10(result, "q20", "q50", "q100", "qt") == [None] * 4
    assert {"no_growth", "no_period"} <= codes(result)


@pytest.mark.parametrize(
    ("years", "ratio", "flag"),
    [
        *[(10, 1, None), (50, 1.17, None), (30, 1.1144, None), (1, None, "no_period"), (1000, None, "no_period")],
        (200, 1 + 0.24 * (5.296 - 2.250) / (4.600 - 2.250), "growth_extended"),  # Gumbel's variates
        (2, 1.24 ** ((0.3665 - 2.250) / (4.600 - 2.250)), "growth_extended"),
    ],
)
def test_any_return_period(years, ratio, flag):
    result = flows(5000, return_period=years)
    assert over_q10(result, "qt") == [ratio and pytest.approx(ratio, abs=2e-4)]
    assert codes(result) & {"no_period", "growth_extended"} == {flag} - {None}


def test_a_short_rain_table_is_extended_along_gumbels_variate():
    result = flows(idf=rain_table({2: 0.6, 10: 1, 20: 1.2}), return_period=2)
    assert over_q10(result, "qt", "q100") == pytest.approx([0.6, 1 + 0.2 * (4.600 - 2.250) / (2.970 - 2.250)], rel=1e-3)


def test_the_sample():
    result = exutoire.study(SAMPLE_DEM, SAMPLE_OUTLET, **SAMPLE_INPUTS).attributes
    assert (result["region"], result["q10_method"]) == ("african_forest", "rodier")
    assert result["q10"] == pytest.approx(28, rel=0.02)


def test_a_rows_fields_come_before_the_parameters():
    setting = setting_for(
        site(), make_inputs(kr_pct=50, p10_mm=100), {"soil_cat": "4", "p10_mm": "130,5", "pan_mm": ""}
    )
    assert (setting.kr.value, setting.p10.value, setting.pan.value) == (13, 130.5, 3000)


def spread_over(low, high):
    return st.floats(math.log(low), math.log(high)).map(lambda log: min(max(math.exp(log), low), high))


SITES = st.builds(
    Site,
    spread_over(1e-4, 7e6) | spread_over(1, 3000),
    spread_over(0.01, 2000),
    st.integers(85, 250).map(lambda kc: kc / 100),
    spread_over(0.005, 30),
    spread_over(1e-5, 2),
    st.sampled_from([(-53, 4.5), (-61, 14.7), (11, 3), (101, -1), (150, -6), (-45, -20), (-61.65, 16.1), (2, 48)]),
)
CURVES = [{}, PAIR, {"montana_a": 25, "montana_b": 0.5}, {"idf": rain_table({2: 0.7, 5: 0.9})}]
INPUTS = st.builds(
    lambda curve, chosen: make_inputs(**curve, **chosen),
    st.sampled_from(CURVES),
    st.fixed_dictionaries(
        {},
        optional={
            "region": st.sampled_from(
                [*NAMES, region_from(OWN), region_from({**OWN, "growth": None, "stations": None})]
            ),
            "p10_mm": st.floats(10, 400),
            "pan_mm": st.floats(400, 15_000),
            "soil_category": st.integers(0, 6),
            "kr_pct": st.floats(1.1, 100),
            "ig_m_km": spread_over(0.1, 500),
            "qbase_m3s": st.floats(0, 50),
            "storm": st.just(Hyetograph(30, [0, 10, 80, 5])),
            "return_period": spread_over(1, 10_000) | st.sampled_from([1, 2, 10, 100]),
            **dict.fromkeys(
                ("no_litter", "overbank", "add_base_flow", "retain", "triangle", "growth_from_rain", "rain_weight"),
                st.booleans(),
            ),
        },
    ),
)
WHY_NULL = {
    "q10": {"no_flood"},
    **{name: {"no_flood", "no_interval"} for name in ("q10_lo", "q10_hi")},
    **{name: {"no_flood", "no_growth"} for name in ("q20", "q50", "q100")},
    **{name: {"no_flood", "no_growth", "no_interval"} for name in ("q100_lo", "q100_hi")},
    "q10_rat": {"rational_range", "curve_missing"},
    "q10_rod": {"rodier_range", "p10_missing"},
    "q10_ibz": {"ibiza_range", "curve_missing"},
    "q10_mq": {"martinique_range", "martinique_region"},
    "q10_env": {"envelope_range", "no_envelope"},
    "q100_env": {"envelope_range", "no_envelope", "no_growth"},
    "qm_m3s": {"no_stations", "no_module"},
    "qm_lo": {"no_stations", "no_module", "few_stations"},
    "qmna5_m3s": {"no_stations", "no_qmna5"},
    "q10_trop": {"outside_grids"},
    "q10_isl": {"not_island", "p10_missing"},
    "q10_trf": {"no_stations", "no_donor_flood"},
}


MAY_BE_ZERO = ("may_dry", "qmna5_m3s", "qmna5_lo", "qmna5_hi", "qmna5_trop", "qmna_tr_lo", "qmna_tr_hi")


def check_values(result):
    numbers = {name: value for name, value in result.attributes.items() if isinstance(value, (int, float))}
    assert {
        name: value
        for name, value in numbers.items()
        if not (0 < value < math.inf or (value == 0 and name in MAY_BE_ZERO))
    } == {}
    assert all("{" not in str(flag) for flag in result.flags)


@settings(max_examples=300)
@given(SITES, INPUTS)
def test_a_study_gives_ordered_positive_flows_or_says_why_not(basin, inputs):
    result = estimate_flows(basin, inputs)
    found, years = result.attributes, inputs.return_period
    check_values(result)
    for name, reasons in {**WHY_NULL, **({"qt": {"no_flood", "no_period"}} if years else {})}.items():
        assert found.get(name) is not None or reasons & codes(result), name
    periods = sorted([(10, "q10"), (20, "q20"), (50, "q50"), (100, "q100"), (years or 0, "qt")])
    bounded = [(f"{name}_lo", name, f"{name}_hi") for name in ("q10", "q100", "qt")]
    for names in [name for _, name in periods], *bounded, ("qm_lo", "qm_m3s", "qm_hi"):
        values = [found[name] for name in names if found.get(name) is not None]
        assert values == sorted(values)
    for estimate in (*result.estimates.values(), result.retained):
        if any(step.formula for step in estimate.steps):
            check_steps(estimate.steps, rel=0.01)


@settings(max_examples=200)
@given(SITES, INPUTS)
def test_a_method_alone_raises_only_its_listed_flags_at_any_size(basin, inputs):
    for name in CODES:
        result = run_method(name, settle(basin, inputs))
        check_values(result)
        assert codes(result) <= CODES[name]
        flood = METHODS[name].flood
        assert not flood or result.number(flood) is not None or WHY_NULL.get(flood, CODES[name]) & codes(result)


def rerun(row, name, **inputs):
    """A row after one more method has run on it."""
    result = run_method(name, settle(site(4, 30, lon_lat=None), make_inputs(region="african_forest", **inputs)))
    values = {field.name: result.attributes.get(field.name) for field in METHODS[name].adds}
    return {**row, **values, "flags": row.get("flags", set()) - stale_flags(name, row) | codes(result)}


def test_another_method_leaves_the_reason_for_a_null():
    row = rerun(rerun({}, "rodier"), "ibiza", **PAIR)
    assert (row["q10_rod"], "p10_missing" in row["flags"]) == (None, True)
    assert "p10_missing" not in rerun(row, "rodier", p10_mm=140)["flags"]
    row = rerun(rerun({}, "ibiza"), "rational", **PAIR)
    assert (row["q10_ibz"], "curve_missing" in row["flags"]) == (None, True)
    assert "curve_missing" not in rerun(row, "ibiza", **PAIR)["flags"]


def test_a_flag_stays_as_long_as_a_value_rests_on_it():
    row = rerun(rerun({}, "rodier", p10_mm=140), "ibiza", **PAIR)
    row = rerun(row, "rodier", p10_mm=140, soil_category=2)
    assert "soil_assumed" in row["flags"]
    assert "soil_assumed" not in rerun(rerun({}, "ibiza", **PAIR), "ibiza", soil_category=2, **PAIR)["flags"]
    studied = {"q10": 9, "q10_method": "rodier", "q10_rod": 9, "flags": {"soil_assumed", "no_growth"}}
    assert studied["flags"] <= rerun(rerun(studied, "rodier", p10_mm=140, soil_category=2), "envelope")["flags"]
