"""ORSTOM's flood within the retained one."""

import math
import random

import pytest

import exutoire
from exutoire.algorithms.basin.site import Site
from exutoire.algorithms.study.flows import estimate_flows
from exutoire.api.setting import make_inputs
from support.flags import codes
from support.steps import check_steps

BURKINA, BENIN, FOREST, BRAZIL = (-1.5, 13), (2.2, 7.9), (-5.8, 7.1), (-40, -7)


def flows(area=30, ig=7, kc=1.25, at=BURKINA, **inputs):
    return estimate_flows(Site(area, ig, kc, 1.6 * area**0.55, ig / 1250, at), make_inputs(**inputs))


def q10(**basin):
    return flows(**basin).retained.number("q10")


@pytest.mark.parametrize("pan_mm", [200, 600, 1000, 1200])
def test_a_surveyed_basin_keeps_orstoms_own_floods(pan_mm):
    inputs = {"infiltration": "I", "pan_mm": pan_mm, "p10_mm": 90}
    found, alone = flows(**inputs).attributes, exutoire.orstom(30, 7, **inputs).attributes
    assert found["q10_mix"] == "orstom 1.00"
    assert (found["q10"], found["q100"]) == pytest.approx((alone["q10_orst"], alone["q100_orst"]))


def test_a_position_is_enough_for_both_methods():
    result = flows()
    assert result.attributes["q10_cieh"] > 0
    assert set(result.weights) == {"orstom", "tropical"}
    assert "infil_assumed" in {flag.code for flag in result.concerns}


@pytest.mark.parametrize(
    ("at", "inputs", "flag"),
    [(BRAZIL, {"pan_mm": 600}, "savanna_place"), (BENIN, {"pan_mm": 1700}, "orstom_range")],
)
def test_outside_their_domain_they_are_null_with_a_reason(at, inputs, flag):
    result = flows(at=at, **inputs)
    assert (result.attributes.get("q10_orst"), result.attributes.get("q10_cieh")) == (None, None)
    assert flag in codes(result)


@pytest.mark.parametrize(("at", "inputs"), [(FOREST, {"soil_category": 3}), (BRAZIL, {"infiltration": "I"})])
def test_in_the_forest_or_on_another_continent_it_is_shown_but_does_not_weigh(at, inputs):
    result = flows(at=at, pan_mm=1000, **inputs)
    assert result.attributes["q10_orst"] > 0
    assert "orstom" not in result.weights


@pytest.mark.parametrize(
    "inputs", [{}, {"infiltration": "PI", "soil_category": 5}, {"infiltration": "TP"}, {"kr_pct": 60}]
)
@pytest.mark.parametrize(("area", "ig"), [(1, 1), (35, 25)])
def test_from_the_desert_to_the_forest_there_is_no_step(area, ig, inputs):
    """Steps of 2 % in the annual rain."""
    found = [flows(area, ig, at=BENIN, pan_mm=100 * 1.02**step, p10_mm=95, **inputs) for step in range(180)]
    floods = [each.retained.number("q10") for each in found]
    assert max(abs(math.log(after / before)) for before, after in zip(floods, floods[1:])) < 2 * math.log(1.04)
    assert "orstom" in found[100].weights
    check_steps(found[106].retained.steps)  # 816 mm


def test_one_per_cent_more_of_anything_moves_it_little():
    seeded = random.Random(15)

    def spread(low, high):
        return math.exp(seeded.uniform(math.log(low), math.log(high)))

    for _ in range(200):
        basin = {"area": spread(0.01, 6000), "ig": spread(1, 60), "kc": spread(1.15, 1.9), "pan_mm": spread(150, 2000)}
        basin.update(p10_mm=spread(50, 140), infiltration=seeded.randrange(6), at=seeded.choice([BURKINA, BENIN]))
        flood = q10(**basin)
        alone = basin["infiltration"] and 0.5 < basin["area"] < 740 and basin["pan_mm"] < 1200
        for name in ("area", "ig", "kc", "pan_mm", "p10_mm"):
            least = 1 if name == "p10_mm" or (name == "area" and alone) else 0.96
            assert least <= q10(**{**basin, name: 1.01 * basin[name]}) / flood <= 1.04, (name, basin)
