import csv

import numpy as np
import pytest
from shapely.geometry import box

import exutoire
from exutoire.algorithms.formats.tables import read_table
from support.data import SAMPLE_DEM, SAMPLE_INPUTS, SAMPLE_OUTLET

INTERVALS = {"Minute": 1 / 60, "Hour": 1}


@pytest.fixture(scope="module")
def study():
    return exutoire.study(SAMPLE_DEM, SAMPLE_OUTLET, **SAMPLE_INPUTS, region="guyane", return_period=30)


def columns(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        names, *rows = csv.reader(file)
    return dict(zip(names, np.array(rows, dtype=float).T))


@pytest.mark.parametrize("language", ["en", "fr"])
def test_a_constant_step_keeps_the_peak_and_the_volume(study, tmp_path, language):
    exutoire.set_language(language)
    advice = exutoire.write_hec_ras(study, tmp_path / "flood.csv").split()
    table = columns(tmp_path / "flood.csv")
    (step_h,) = (int(count) * INTERVALS[unit] for count, unit in zip(advice, advice[1:]) if unit in INTERVALS)
    assert table["time_h"] == pytest.approx(np.arange(len(table["time_h"])) * step_h, abs=1e-4)
    assert str(len(table["time_h"])) in advice
    for name in ("q10", "q20", "q50", "q100", "qt"):
        assert table[name].max() == pytest.approx(study.attributes[name], abs=1e-4)
    assert table["rodier"].max() == pytest.approx(study.attributes["q10_rod"], abs=1e-4)
    volume_m3 = study.flows.estimates["rodier"].number("vr_m3")
    assert table["rodier"].sum() * step_h * 3600 == pytest.approx(volume_m3, rel=0.01)
    assert table["rodier"][0] == table["rodier"][-1] == 0


def test_several_basins_share_a_step_and_name_their_columns(study, tmp_path):
    other = exutoire.study(SAMPLE_DEM, (-5.8, 7.16), name="=Aval, Bouaflé", expected_km2=20, **SAMPLE_INPUTS)
    exutoire.write_hec_ras([study, other], tmp_path / "floods.csv")
    table = columns(tmp_path / "floods.csv")
    assert table["q10_1"].max() == pytest.approx(study.attributes["q10"], abs=1e-4)
    assert table["q10_=Aval, Bouaflé"].max() == pytest.approx(other.attributes["q10"], abs=1e-4)
    exutoire.write_hec_ras([study, other], tmp_path / "floods.xlsx")
    assert list(read_table(tmp_path / "floods.xlsx").names) == list(table)


def test_the_rational_triangle_holds_the_runoff_of_its_storm(tmp_path):
    brook = exutoire.study(SAMPLE_DEM, (-5.79, 7.2), expected_km2=0.8, kr_pct=50, montana_a=5, montana_b=0.4)
    exutoire.write_hec_ras(brook, tmp_path / "flood.csv")
    table, values = columns(tmp_path / "flood.csv"), brook.attributes
    runoff_m3 = 0.5 * 5 * values["tc_min"] ** 0.6 * values["area_km2"] * 1000
    assert table["rational"].sum() * table["time_h"][1] * 3600 == pytest.approx(runoff_m3, rel=0.01)


def test_a_flood_by_sub_basins_keeps_both_its_peaks(study, tmp_path):
    routed = exutoire.composite(study, max_km2=20)
    exutoire.write_hec_ras(routed, tmp_path / "flood.csv")
    table = columns(tmp_path / "flood.csv")
    assert table["composite"].max() == pytest.approx(routed.attributes["q10_cmp"], abs=1e-4)
    assert table["composite_t"].max() == pytest.approx(routed.attributes["qt_cmp"], abs=1e-4)


def test_the_table_of_hydrographs_holds_the_retained_flood(tmp_path):
    study = exutoire.study(SAMPLE_DEM, SAMPLE_OUTLET)  # with no soil, no method gives it alone
    exutoire.write_hydrographs(study, tmp_path / "floods.csv")
    with open(tmp_path / "floods.csv", encoding="utf-8-sig", newline="") as file:
        flows = [float(row["flow_m3s"]) for row in csv.DictReader(file) if row["method"] == "retained"]
    assert max(flows) == pytest.approx(study.attributes["q10"])


def test_no_hydrograph_gives_a_reason_and_no_file(tmp_path):
    large = exutoire.study(SAMPLE_DEM, box(-5.99, 7.01, -5.61, 7.39))
    with pytest.raises(exutoire.ExutoireError, match="no hydrograph"):
        exutoire.write_hec_ras(large, tmp_path / "flood.csv")
    assert not list(tmp_path.iterdir())
