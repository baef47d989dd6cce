import pytest

import exutoire
from exutoire.algorithms.core.errors import ExutoireError
from exutoire.algorithms.notes.study.variants import variant_tables
from exutoire.algorithms.study.variants import read_periods, variants_of
from support.data import SAMPLE_DEM, SAMPLE_INPUTS, SAMPLE_OUTLET


def study(**changes):
    return exutoire.study(SAMPLE_DEM, SAMPLE_OUTLET, **{**SAMPLE_INPUTS, "region": "guyane", **changes})


def test_each_cell_is_what_a_study_of_that_soil_and_period_gives():
    variants = variants_of(study(kr_pct=40).flows, [10, 25, 100])
    for category in (1, 5):
        alone = study(soil_category=category, return_period=25).attributes
        assert alone["q10"] < alone["qt"] < alone["q100"]
        assert variants.by_category[category] == [alone["q10"], alone["qt"], alone["q100"]]
    own = study(kr_pct=40).attributes
    for row, end in ((variants.studied, ""), (variants.low, "_lo"), (variants.high, "_hi")):
        assert (row[0], row[2]) == pytest.approx((own[f"q10{end}"], own[f"q100{end}"]))


def test_the_classes_are_compared_in_the_savanna_alone():
    assert not variants_of(study(pan_mm=2500).flows).by_class
    dry = {"region": None, "pan_mm": 800, "soil_category": 0}
    alone = study(**dry, infiltration="P").attributes
    assert variants_of(study(**dry).flows, [10, 100]).by_class["P"] == [alone["q10"], alone["q100"]]


def test_only_the_soil_that_was_used_stands_out():
    assert variant_tables(variants_of(study().flows))[1].highlight == SAMPLE_INPUTS["soil_category"] - 1
    assert variant_tables(variants_of(study(kr_pct=40).flows))[1].highlight is None


def test_periods_are_read_as_people_list_them():
    assert read_periods(" ") == [10, 20, 50, 100]
    assert read_periods("100, 5; 25 25") == [5, 25, 100]
    for text, cause in (("dix", "not a number"), ("0", "between 1"), ("2 5 10 20 25 50 100", "At most 6")):
        with pytest.raises(ExutoireError, match=cause):
            read_periods(text)
