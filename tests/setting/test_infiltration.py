import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely.geometry import Polygon, box

import exutoire
from exutoire import ExutoireError
from exutoire.algorithms.core.text import set_language
from exutoire.algorithms.setting.infiltration import mix_from, mix_text
from support.data import SAMPLE_DEM, SAMPLE_OUTLET
from support.flags import codes

RAIN = {"pan_mm": 600, "p10_mm": 90}


@pytest.mark.parametrize(
    "typed", [3, 3.0, "3", " ri ", "Relatively impermeable", "relativement IMPERMEABLE", "100% RI"]
)
def test_one_class(typed):
    assert mix_from(typed) == (("RI", 1),)


@pytest.mark.parametrize("typed", [None, 0, "", " ", "NA", "0"])
def test_no_class(typed):
    assert mix_from(typed) == ()


@pytest.mark.parametrize(
    "typed",
    [
        "80 I + 20 RI",
        "20\u00a0% ri et 80\u00a0% i",
        "0,8 I, 0,2 RI",
        "0.8*I+0.2*RI",
        "I 80%, RI 20%",
        "I:80;RI:20",
        "40 I / 20 RI / 40 I",
        {"i": 80, "RI": "20", "P": 0},
    ],
)
def test_a_mix_as_people_type_it(typed):
    assert dict(mix_from(typed)) == pytest.approx({"I": 0.8, "RI": 0.2})


@pytest.mark.parametrize("typed", [6, -1, 2.5, "X", "P1", "P+I", "I RI", "80 I + 20", "120 I - 20 P", {"Q": 1}])
def test_anything_else_is_refused(typed):
    with pytest.raises(ExutoireError, match="is no infiltration class"):
        mix_from(typed)


def test_shares_must_add_up():
    assert dict(mix_from("33 I + 33 RI + 33 P"))["P"] == pytest.approx(1 / 3)
    with pytest.raises(ExutoireError, match="add up to 90"):
        mix_from("70 I + 20 RI")


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from([*"0158 ,.;+%:", "50", "PI", "I", "RI", "P", "TP"]), max_size=9).map("".join))
def test_any_text_is_a_whole_mix_or_a_clear_error(typed):
    try:
        mix = mix_from(typed)
    except ExutoireError:
        return
    assert not mix or sum(share for _, share in mix) == pytest.approx(1)


def test_a_mix_reads_back_in_french():
    set_language("fr")
    mix = mix_from("12.5 PI + 87.5 TP")
    assert mix_from(mix_text(mix)) == mix


def test_polygons_give_the_mix_and_the_smaller_of_two_holds():
    bow_tie = Polygon([(0, 0), (4, 10), (4, 0), (0, 10)])  # it covers 20
    zones = [(box(-5, -5, 20, 20), {"INFIL": "I"}), (bow_tie, {"infil": 3}), (box(5, 5, 6, 6), {"infil": None})]
    result = exutoire.orstom(30, 7, outline=box(0, 0, 10, 10), infiltration_map=zones, infiltration="TP", **RAIN)
    assert (result.attributes["infil_used"], codes(result)) == ("80 I + 20 RI", set())
    assert result.attributes["q10_orst"] == pytest.approx(0.8 * 79.3 + 0.2 * 39.0, rel=5e-3)


@pytest.mark.parametrize(
    ("outline", "used", "flag"),
    [(box(0, 0, 2, 1), "I", "map_partial"), (box(5, 5, 6, 6), "PI", "map_missing"), (None, "PI", "map_missing")],
)
def test_a_map_that_falls_short_is_flagged(outline, used, flag):
    zones = [(box(0, 0, 1, 1), {"infil": "I"})]
    result = exutoire.orstom(30, 7, outline=outline, infiltration_map=zones, infiltration="PI", **RAIN)
    assert (result.attributes["infil_used"], codes(result)) == (used, {flag})


def test_a_study_weighs_the_polygons_as_shapely_does():
    west = box(-7, 6, SAMPLE_OUTLET[0] + 0.03, 8)
    zones = [(west, {"infil": "P"}), (box(-8, 5, -4, 9), {"infil": "I"})]
    study = exutoire.study(SAMPLE_DEM, SAMPLE_OUTLET, infiltration_map=zones, **RAIN)
    share = study.geometry.intersection(west).area / study.geometry.area
    assert 0.05 < share < 0.95
    assert dict(mix_from(study.attributes["infil_used"])) == pytest.approx({"I": 1 - share, "P": share}, abs=1e-3)
