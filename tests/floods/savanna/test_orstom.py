"""Printed values are those of FAO's bulletin 54, as transcribed; the others were worked from its tables by hand."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exutoire
from exutoire import ExutoireError
from exutoire.algorithms.setting.checklist import CHECKLIST
from support.flags import codes
from support.steps import check_steps

SAHEL = {"pan_mm": 600, "p10_mm": 90}
TROPICS = {"pan_mm": 1000, "p10_mm": 100}
EXAMPLE_1 = {"area_km2": 6, "ig_m_km": 20, "infiltration": "RI", "pan_mm": 500, "p10_mm": 86}
EXAMPLE_2 = {"area_km2": 30, "ig_m_km": 15, "infiltration": "0.8 I + 0.2 RI", "pan_mm": 550, "p10_mm": 88, "alpha": 1.9}


def q10(*descriptors, **inputs):
    return exutoire.orstom(*descriptors, **inputs).attributes["q10_orst"]


def summary(result):
    found = result.attributes
    return found["kr_orst"], 60 * found["tb_h"], 60 * found["tm_h"], found["q10_orst"], found["q100_orst"]


@pytest.mark.parametrize(
    ("inputs", "delayed_pct", "printed"),
    [({**EXAMPLE_1, "kr_pct": 33}, 5, (33, 147, 44, 46.7)), (EXAMPLE_2, 4, (44, 224, 62, 136.8))],
)
def test_the_bulletins_examples(inputs, delayed_pct, printed):
    for delayed in (delayed_pct, None):
        result = exutoire.orstom(**inputs, delayed_pct=delayed)
        assert summary(result)[:4] == pytest.approx(printed, rel=0.03)
        assert codes(result) == set()


@pytest.mark.parametrize(
    ("inputs", "expected"),
    [
        ({**EXAMPLE_1, "kr_pct": 33, "delayed_pct": 5}, (33, 146.4, 43.1, 47.1, 96.0)),
        ({**EXAMPLE_2, "delayed_pct": 4}, (43.5, 224.6, 62.0, 134.2, 245.2)),
        ({"area_km2": 40, "ig_m_km": 7, "infiltration": "RI", **TROPICS}, (25.4, 757, 250, 49.0, 116.8)),
        ({"area_km2": 5, "ig_m_km": 20, "infiltration": "I", **TROPICS}, (54.9, 197, 65, 62.7, 96.9)),
    ],
)
def test_values_worked_without_rounding(inputs, expected):
    assert summary(exutoire.orstom(**inputs)) == pytest.approx(expected, rel=2e-3)


def test_each_class_and_its_gradex():
    results = [exutoire.orstom(30, 7, infiltration=number, **SAHEL) for number in range(1, 6)]
    floods = [summary(each)[3:] for each in results]
    assert [ten for ten, _ in floods] == pytest.approx([126, 79.3, 39.0, 16.7, 6.1], rel=6e-3)
    assert [rare / ten for ten, rare in floods[1:]] == pytest.approx([1.9, 2.9, 5.6, 13.5], abs=0.06)
    assert ["gradex_high" in codes(each) for each in results] == [False, False, False, True, True]


def test_with_no_class_the_middle_one_is_flagged_and_the_interval_covers_p_to_i():
    unknown, known = exutoire.orstom(30, 7, **SAHEL), exutoire.orstom(30, 7, infiltration="RI", **SAHEL)
    found = unknown.attributes
    assert (found["q10_orst"], found["infil_used"]) == (known.attributes["q10_orst"], "RI")
    assert codes(unknown) - codes(known) == {"infil_assumed"}
    assert found["q10_or_lo"] < 16.7 < known.attributes["q10_or_lo"]
    assert found["q10_or_hi"] > 79.3 > known.attributes["q10_or_hi"]


def test_where_only_a_chart_gives_kr_the_formula_is_flagged():
    result = exutoire.orstom(**EXAMPLE_1)
    assert (result.attributes["kr_orst"], codes(result)) == (pytest.approx(31.8, abs=0.05), {"kr_chart"})


@pytest.mark.parametrize(
    ("area", "ig", "inputs", "expected"),
    [
        (30, 7, {"pan_mm": 100, "p10_mm": 70}, {"orstom_range"}),
        (30, 7, {**TROPICS, "pan_mm": 1400}, {"orstom_range"}),
        (2000, 7, SAHEL, {"orstom_range", "checklist_large", "gradex_high"}),
        (150, 3.5, SAHEL, {"checklist_large"}),
        (0.5, 7, TROPICS, {"orstom_small"}),
        (30, 7, {**SAHEL, "p10_mm": 120}, {"kr_extended"}),
        (30, 7, {**SAHEL, "p10_mm": 160}, {"kr_extended", "savanna_coast"}),
        (30, 20, TROPICS, {"kr_slope"}),
        (30, 40, TROPICS, {"kr_slope", "times_slope"}),
        (30, 2, SAHEL, {"kr_slope", "times_slope"}),
        (30, 20, SAHEL, {"kr_chart"}),
        (30, 7, {**TROPICS, "infiltration": "PI"}, {"kr_borrowed"}),
        (30, 10, {**SAHEL, "infiltration": "P"}, {"kr_borrowed", "gradex_high"}),
        (1, 15, {**SAHEL, "infiltration": "PI"}, {"kr_chart", "kr_capped"}),
        (30, 7, {**SAHEL, "kc": 1.5}, {"checklist_long"}),
        (30, 7, {**TROPICS, "checklist": "one_side"}, {"checklist_zone"}),
        (30, 7, {**SAHEL, "checklist": "long"}, {"correction_skipped"}),
        (30, 7, {**SAHEL, "side_m_km": 30}, {"correction_skipped"}),
        (30, 7, {**SAHEL, "kc": 1.2, "checklist": "side_slopes"}, {"correction_skipped"}),
        (30, 7, {**SAHEL, "lon_lat": (-40, -7)}, {"savanna_place"}),
        (30, 7, {**SAHEL, "lon_lat": (358.5, 13.5)}, set()),
    ],
)
def test_nothing_is_extrapolated_in_silence(area, ig, inputs, expected):
    result = exutoire.orstom(area, ig, **{"infiltration": "I", **inputs})
    assert codes(result) == expected
    assert all("{" not in str(flag) for flag in result.flags)


def test_with_no_position_no_other_countrys_rain_is_taken():
    assert (exutoire.orstom(30, 7).attributes, codes(exutoire.orstom(30, 7))) == ({}, {"savanna_rain"})
    result = exutoire.orstom(30, 7, pan_mm=500, infiltration="I")
    assert (result.steps[0].value, codes(result)) == (pytest.approx(86, abs=0.5), {"p10_from_pan"})


def test_the_zones_are_blended_in_a_line():
    dry, middle, wet = (q10(30, 7, pan_mm=pan, p10_mm=95) for pan in (800, 825, 850))
    assert middle == pytest.approx((dry + wet) / 2, rel=1e-3)
    assert wet < 0.95 * dry


@pytest.mark.parametrize(
    ("checklist", "ratio"),
    [
        ("one_side", 1.9 / 2.6),
        ("fan", 1 / 0.45),
        ("marsh", 1 / 1.5),
        ("crops_60", 1.5),
        ("choked", 0.3),
        ("long", 0.7),
        (0.0, 1),
        ("0", 1),
        ([0], 2.4 / 2.6),
        (["floodplain", "boulders", "undrained"], 1.8 / 2.6 / 1.85 * 1.2),
    ],
)
def test_the_corrections_multiply(checklist, ratio):
    inputs = {"kc": 1.42, "infiltration": "RI", **SAHEL}
    assert q10(30, 7, checklist=checklist, **inputs) == pytest.approx(39.0 * ratio, rel=2e-3)


def test_a_given_alpha_replaces_the_check_lists():
    assert q10(30, 7, alpha=2.6, checklist="one_side", **SAHEL) == q10(30, 7, **SAHEL)


def test_the_active_part_is_a_smaller_basin():
    assert q10(600, 4, active_pct=25, **SAHEL) == pytest.approx(q10(150, 4, **SAHEL))


@pytest.mark.parametrize(("area", "n"), [(9, 2), (100, 3), (1200, 4), (3600, 5)])  # squares, whose side is √S
def test_side_slopes_correct_ig(area, n):
    expected = q10(area, ((n - 1) * 4 + 16) / n, **SAHEL)
    assert q10(area, 4, kc=1.12, side_m_km=16, **SAHEL) == pytest.approx(expected)
    assert q10(area, 4, kc=1.12, hill_m_m=0.016, checklist="side_slopes", **SAHEL) == pytest.approx(expected)
    for unused in ({"side_m_km": 4.7}, {"hill_m_m": 0.016}):
        assert q10(area, 4, kc=1.12, **unused, **SAHEL) == q10(area, 4, **SAHEL)


def test_a_given_p100_sets_the_gradex():
    *_, ten, rare = summary(exutoire.orstom(40, 7, infiltration="RI", p100_mm=150, **TROPICS))
    assert rare / ten == pytest.approx(1 + 0.5 * (757 / 1440) ** 0.12 / 0.254, rel=2e-3)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"p100_mm": 80}, "must exceed the ten-year"),
        ({"alpha": 26}, "alpha must lie between"),
        ({"active_pct": 0.5}, "Did you mean 50"),
        ({"checklist": "fan; one_side"}, "exclude each other"),
        ({"checklist": "fen"}, "not on the check-list"),
        ({"checklist": 1}, "not on the check-list"),
        ({"kr_pct": 0.33}, "Did you mean 33"),
    ],
)
def test_bad_choices_are_refused(inputs, message):
    with pytest.raises(ExutoireError, match=message):
        exutoire.orstom(30, 7, **SAHEL, **inputs)


def spread(low, high):
    return st.floats(math.log(low), math.log(high)).map(math.exp)


BASINS = st.fixed_dictionaries(
    {
        "area_km2": spread(0.05, 3000),
        "ig_m_km": spread(0.5, 100),
        "kc": spread(1.15, 2.2),
        "p10_mm": spread(40, 145),
        "pan_mm": st.sampled_from([200, 600, 810, 840, 1100]),
        "infiltration": st.sampled_from(["PI", "I", "RI", "P", "TP", "30 PI + 70 TP"]),
    }
)


@settings(max_examples=300, derandomize=True, deadline=None)
@given(BASINS, st.sampled_from([None, "long"]))
def test_one_per_cent_more_moves_the_flood_little_and_area_and_rain_never_lower_it(basin, checklist):
    flood = q10(**basin, checklist=checklist)
    for name, least in (("area_km2", 1), ("p10_mm", 1), ("ig_m_km", 0.96), ("kc", 0.96)):
        assert least <= q10(**{**basin, name: 1.01 * basin[name]}, checklist=checklist) / flood <= 1.04, name


@settings(max_examples=100, derandomize=True, deadline=None)
@given(BASINS, st.sampled_from([None, *CHECKLIST]), st.sampled_from([None, 40]), st.sampled_from([None, 50]))
def test_the_steps_add_up_and_the_hydrograph_holds_the_flood(basin, checklist, side, active):
    result = exutoire.orstom(**basin, checklist=checklist, side_m_km=side, active_pct=active)
    check_steps(result.steps)
    assert result.hydrograph.peak_m3s == pytest.approx(result.attributes["q10_orst"])
    volume = result.mean("whole_volume_m3") * (1.2 if checklist == "undrained" else 1)
    assert result.hydrograph.volume_m3 == pytest.approx(volume, rel=5e-3)
