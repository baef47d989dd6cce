import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exutoire import ExutoireError
from exutoire.algorithms.rain.curves import DepthTable
from exutoire.api.floods import caquot, caquot_network
from support.steps import check_steps

PARIS = {"montana_a": 5.9, "montana_b": -0.59}
CERTU = (0.24, 0.8, 0.0041, 40)


def q10(*basin, **inputs):
    return caquot(*basin, **(inputs or PARIS)).attributes["q10_caq"]


def codes(result):
    return {flag.code for flag in result.flags}


def row(name, down, area=0.1, length=0.6, slope=0.01, impervious=50):
    keys = "id", "down_id", "area_km2", "stream_km", "slope_m_m", "imperv_pct"
    return dict(zip(keys, (name, down, area, length, slope, impervious)))


def test_the_formula_reduces_to_that_of_the_1977_instruction():
    unit = q10(0.01, 0.2, 1, 100)
    assert unit == pytest.approx(1.430, abs=0.002)
    exponents = [
        math.log10(q10(*basin) / unit)
        for basin in ((0.01, 0.2, 0.1, 100), (0.01, 0.2, 1, 10), (0.1, 0.2 * 10**0.5, 1, 100))
    ]
    assert exponents == pytest.approx([-0.29, -1.20, 0.78], abs=0.005)


def test_certus_example():
    result = caquot(*CERTU, montana_a=5.95, montana_b=0.634)
    assert result.attributes["q10_caq"] == pytest.approx(1.125, abs=5e-4)
    assert not result.flags
    check_steps(result.steps)


def test_the_guides_exponent_is_an_option():
    result = caquot(0.01, 0.4, 0.01, 50, guide_exponent=True, **PARIS)
    assert result.attributes["q10_caq"] == pytest.approx(q10(0.01, 0.2, 0.01, 50) * 2 ** (-0.7 * 0.59))
    check_steps(result.steps)


def test_a_table_drawn_from_pairs_gives_their_floods():
    depths = {years: [a * t**0.41 for t in (5, 20, 120)] for years, a in ((10, 5.9), (100, 9))}
    result = caquot(*CERTU, idf=DepthTable((5, 20, 120), depths, "", ""), return_period=100).attributes
    assert (result["q10_caq"], result["qt_caq"]) == pytest.approx(
        (q10(*CERTU), q10(*CERTU, montana_a=9, montana_b=0.59))
    )


def test_a_regions_curve_is_read_at_the_basins_own_duration():
    result = caquot(*CERTU, lon_lat=(-52.3, 4.9))
    minutes = result.attributes["tc_caq_min"]
    assert 12 < minutes < 30
    depth = 33.6 * (minutes / 12) ** (math.log(48.3 / 33.6) / math.log(30 / 12))
    assert result.attributes["q10_caq"] == pytest.approx(depth / minutes * 0.4 * 24**0.95 / 6.6)
    assert codes(result) == {"curve_assumed"}


@pytest.mark.parametrize("basin", [(2.1, 3, 0.01, 40), (0.2, 1, 0.0019, 40), (0.2, 1, 0.06, 40), (0.2, 1, 0.01, 19)])
def test_each_limit_is_flagged(basin):
    assert codes(caquot(*basin, **PARIS)) == {"caquot_range"}


def test_a_squat_basin_stops_at_an_elongation_of_08():
    assert q10(1, 0.5, 0.01, 50) == pytest.approx(q10(1, 0.8, 0.01, 50))
    assert codes(caquot(1, 0.5, 0.01, 50, **PARIS)) == {"caquot_compact"}


def test_a_period_or_a_duration_beyond_the_curve_is_flagged():
    result = caquot(*CERTU, return_period=100, **PARIS)
    assert (result.number("qt_caq"), codes(result)) == (None, {"no_period"})
    assert "curve_range" in codes(caquot(0.01, 0.1, 0.04, 90, region="guyane"))


@pytest.mark.parametrize(
    ("basin", "message"), [((0.24, 0.8, 0.0041, 0.4), "Did you mean 40"), ((0.24, 800, 0.0041, 40), "metres")]
)
def test_wrong_units_are_named(basin, message):
    with pytest.raises(ExutoireError, match=message):
        q10(*basin)


def test_in_series():
    found = caquot_network([row("b", None, 0.1, 0.4, 0.04, 70), row("a", "b", 0.3, 0.6, 0.01, 30)], **PARIS)
    slope = (1 / (0.6 / 0.1 + 0.4 / 0.2)) ** 2
    assert found["b"].attributes["q10_asm"] == pytest.approx(q10(0.4, 1.0, slope, 40))
    assert found["a"].attributes["q10_asm"] == found["a"].attributes["q10_caq"]
    check_steps(found["b"].steps)


def test_a_flood_never_falls_downstream():
    found = caquot_network([row("a", "b", 0.3, 0.5, 0.04), row("b", None, 0.01, 1, 0.002)], **PARIS)
    assert found["b"].attributes["q10_asm"] == found["a"].attributes["q10_asm"]
    assert "caquot_bounded" in codes(found["b"])


def test_in_parallel_at_a_junction_then_in_series():
    first, second = (0.2, 0.9, 0.01, 60), (0.1, 1.2, 0.005, 30)
    rows = [row(1, 3.0, *first), row(2, "3", *second), row(3, 4, 0, None, None, None), row(4, 0)]
    found = caquot_network(rows, **PARIS)
    slope = (0.01 * q10(*first) + 0.005 * q10(*second)) / (q10(*first) + q10(*second))
    assert q10(0.3, 0.9, slope, 50) > q10(*first) + q10(*second) == pytest.approx(found["3"].attributes["q10_asm"])
    assert (found["3"].attributes["asm_km"], found["3"].attributes["asm_m_m"]) == pytest.approx((0.9, slope))
    assert codes(found["3"]) == {"caquot_bounded"}
    direct = caquot_network([row(1, 4, *first), row(2, 4, *second), row(4, None)], **PARIS)
    in_series = (1.5 / (0.9 / math.sqrt(slope) + 0.6 / 0.1)) ** 2
    for each in (direct["4"], found["4"]):
        assert each.attributes["q10_asm"] == pytest.approx(q10(0.4, 1.5, in_series, 50))
        check_steps(each.steps)


BASINS = st.tuples(st.floats(0.005, 0.3), st.floats(0.1, 2), st.floats(0.002, 0.05), st.floats(20, 100))


@given(st.lists(st.tuples(st.integers(0, 99), BASINS), min_size=1, max_size=10), st.randoms())
def test_any_tree_keeps_its_area_and_its_bounds_in_any_order(nodes, random):
    rows = [row(f"n{n}", f"n{down % n}" if n else None, *basin) for n, (down, basin) in enumerate(nodes)]
    root = caquot_network(rows, **PARIS)["n0"].attributes
    alone = [q10(*basin) for _, basin in nodes]
    assert root["asm_km2"] == pytest.approx(sum(basin[0] for _, basin in nodes))
    assert max(alone) - 1e-9 <= root["q10_asm"] <= sum(alone) + 1e-9
    random.shuffle(rows)
    assert caquot_network(rows, **PARIS)["n0"].attributes == pytest.approx(root)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([row("x", "a"), row("a", "b"), row("b", "c"), row("c", "a"), row("z", None)], "loop: a → b → c → a"),
        ([row("a", "a")], "loop: a → a"),
        ([row("a", "typo")], "“typo”, which is not in the layer"),
        ([row("a", None), row("a", None)], "Two sub-basins"),
        ([row(None, None)], "no id"),
        ([row("b", None), row("a", "b", impervious=0.5)], "Basin 2: imperv_pct"),
    ],
)
def test_bad_networks_are_named(rows, message):
    with pytest.raises(ExutoireError, match=message):
        caquot_network(rows, **PARIS)
