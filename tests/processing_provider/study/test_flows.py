import pytest

import exutoire
from exutoire.algorithms.study.fields import FLOWS
from support.qgis_tools import SAMPLE, QgsProcessingException, layer, rows, run

pytestmark = pytest.mark.usefixtures("qgis_app")
HERE = "POINT(11.2 3.2)"


def test_the_basins_of_a_study_get_its_flows_again():
    basins = run("delineate", DEM=SAMPLE["DEM"], OUTLET=SAMPLE["OUTLET"])["OUTPUT"]
    (found,), (studied,) = (
        rows(run("flows", INPUT=basins)["OUTPUT"]),
        rows(run("study", DEM=SAMPLE["DEM"], OUTLET=SAMPLE["OUTLET"])["OUTPUT"]),
    )
    for each in (each for each in FLOWS if each.kind is not str or each.name.endswith("method")):
        assert found[each.name] == (
            pytest.approx(studied[each.name], rel=0.02) if isinstance(studied[each.name], float) else studied[each.name]
        )
    assert set(found["flags"].split(";")) == set(studied["flags"].split(";"))


def test_each_bad_row_has_its_own_message_and_the_others_run():
    features = [{"wkt": HERE, "area_km2": area} for area in ("47,5", "0", "-3", "large")]
    features += [{"area_km2": "10"}, {"wkt": "POINT(2 48)", "area_km2": "10"}]
    good, *bad, beyond = rows(run("flows", INPUT=layer(features, "Point"))["OUTPUT"])
    assert good["q10"] == exutoire.flows(47.5, lon_lat=(11.2, 3.2)).number("q10")
    for row, words in zip(bad, ("above zero, not 0", "above zero, not −3", "not a number", "no position")):
        assert (row["q10"], row["flags"]) == (None, "bad_input")
        assert words in row["error"]
    assert (beyond["q10"], beyond["error"]) == (None, None)
    assert "outside_grids" in beyond["flags"]


def test_a_table_gives_its_position_in_fields(tmp_path):
    (table := tmp_path / "basins.csv").write_text(
        "ID;AREA_KM2;LON;LAT;SOIL_CAT;IG_M_KM;KC\nA;47,5;11,2;3,2;3;8;1,2\n", "utf-8"
    )
    (found,) = rows(run("flows", INPUT=str(table))["OUTPUT"])
    assert found["q10"] == exutoire.flows(47.5, 8, 1.2, lon_lat=(11.2, 3.2), soil_category=3).number("q10_rod")


def test_on_its_own_output_the_flags_are_replaced():
    first = run(
        "flows", INPUT=layer([{"wkt": HERE, "area_km2": 50, "ig_m_km": 8, "kc": 1.2, "flags": "truncated"}], "Point")
    )
    second = run("flows", INPUT=first["OUTPUT"], P10_MM=120, PAN_MM=1700, SOIL_CATEGORY=3)
    before, after = (set(rows(each["OUTPUT"])[0]["flags"].split(";")) for each in (first, second))
    assert {"rain_from_grid", "soil_assumed", "first_estimate"} <= before - after
    assert "truncated" in after


@pytest.mark.parametrize("count", [1, 2])
def test_the_note_says_that_it_is_a_first_estimate(tmp_path, count):
    run(
        "flows",
        INPUT=layer([{"wkt": HERE, "area_km2": 50, "id": "<b>x"}] * count, "Point"),
        REPORT=str(tmp_path / "n.html"),
    )
    text = (tmp_path / "n.html").read_text(encoding="utf-8")
    assert "First estimate." in text
    assert "flood marks" in text
    assert "&lt;b&gt;x" in text
    assert "Martinique" not in text


@pytest.mark.parametrize(
    "head",
    [
        "Area Km2,lon,lat,Ig M Km,kc,Soil Cat",
        "area (km²),lon,lat,Ig (m/km),Kc,soil_cat",
        "area_km2,lon,lat,ig_m_km,kc,soil_cat\nkm²,-,-,m/km,-,-",
    ],
)
def test_headings_as_spreadsheets_write_them(tmp_path, head):
    (table := tmp_path / "basins.csv").write_text(f"{head}\n47.5,11.2,3.2,8,1.2,3\n", "utf-8")
    (found,) = rows(run("flows", INPUT=str(table))["OUTPUT"])
    assert found["q10"] == exutoire.flows(47.5, 8, 1.2, lon_lat=(11.2, 3.2), soil_category=3).number("q10_rod")


def test_a_heading_in_another_unit_is_refused(tmp_path):
    (table := tmp_path / "basins.csv").write_text("area_km2,lon,lat,ig_m_km (m/m)\n47.5,11.2,3.2,0.008\n", "utf-8")
    with pytest.raises(QgsProcessingException, match="not in the unit of ig_m_km"):
        run("flows", INPUT=str(table))
