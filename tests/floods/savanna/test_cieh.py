"""Printed values are those of FAO's bulletin 54, as transcribed."""

import pytest

import exutoire
from exutoire import ExutoireError
from support.flags import codes
from support.steps import check_steps

EXAMPLE_2 = {"area_km2": 30, "ig_m_km": 15, "kr_pct": 34, "pan_mm": 550, "p10_mm": 88, "lon_lat": (14, 12.5)}


def rows(result):
    pairs = (each.split(": ") for each in result.attributes["cieh_rows"].split("; "))
    return {int(number): float(flood) for number, flood in pairs}


@pytest.mark.parametrize(
    ("inputs", "printed"),
    [
        (
            {"area_km2": 6, "ig_m_km": 20, "kr_pct": 32, "pan_mm": 500, "p10_mm": 86, "country": "Burkina Faso"},
            {12: 37, 40: 23, 42: 33},
        ),
        ({**EXAMPLE_2, "country": "Tchad"}, {11: 78, 23: 101, 48: 107}),
    ],
)
def test_the_bulletins_examples(inputs, printed):
    result = exutoire.cieh(**inputs)
    assert {number: rows(result)[number] for number in printed} == pytest.approx(printed, rel=0.015)
    check_steps(result.steps)


def test_the_median_lies_in_an_interval_of_at_least_a_factor_of_two():
    result = exutoire.cieh(**EXAMPLE_2)
    found = [result.attributes[name] for name in ("q10_ci_lo", "q10_cieh", "q10_ci_hi")]
    assert (found, codes(result)) == (pytest.approx([44.4, 88.8, 177.6], rel=1e-3), set())


def test_the_interval_holds_every_regression():
    result = exutoire.cieh(**{**EXAMPLE_2, "ig_m_km": 150})
    assert max(rows(result).values()) == pytest.approx(result.attributes["q10_ci_hi"], rel=1e-3)


@pytest.mark.parametrize(
    ("pan_mm", "lon", "expected", "flags"),
    [
        (300, 0, {7, 11, 12, 18}, {"cieh_range"}),
        (600, -14, {8, 11, 12, 15, 16}, set()),
        (900, 358, {11, 12, 18}, set()),
        (900, None, {11, 12}, {"cieh_place"}),
        (1100, 0, {25, 27}, set()),
        (1100, 15, {28, 30}, set()),
        (1300, None, {25, 27, 28, 30}, {"cieh_range", "cieh_place"}),
    ],
)
def test_the_regressions_follow_the_rain_and_the_longitude(pan_mm, lon, expected, flags):
    result = exutoire.cieh(**{**EXAMPLE_2, "pan_mm": pan_mm, "lon_lat": None if lon is None else (lon, 13)})
    assert (set(rows(result)), codes(result)) == (expected, flags)


@pytest.mark.parametrize("pan_mm", [600, 830, 1000])
def test_kr_is_orstoms_and_with_no_class_the_interval_covers_p_to_i(pan_mm):
    rain = {"pan_mm": pan_mm, "p10_mm": 90}
    result, kr = exutoire.cieh(30, 7, **rain), exutoire.orstom(30, 7, **rain).attributes["kr_orst"]
    assert rows(result) == rows(exutoire.cieh(30, 7, kr_pct=kr, **rain))
    assert "infil_assumed" in codes(result)
    low, high = (exutoire.cieh(30, 7, infiltration=each, **rain).attributes["q10_cieh"] for each in ("P", "I"))
    assert result.attributes["q10_ci_lo"] < low < high < result.attributes["q10_ci_hi"]
    check_steps(result.steps)


def test_the_check_list_corrects_the_median():
    result = exutoire.cieh(**EXAMPLE_2, checklist="fan marsh")
    assert result.attributes["q10_cieh"] == pytest.approx(88.8 * 2.2 * 0.7, rel=1e-3)


def test_a_country_with_no_regression_is_refused():
    with pytest.raises(ExutoireError, match="no regression for “Togo”"):
        exutoire.cieh(**EXAMPLE_2, country="Togo")
