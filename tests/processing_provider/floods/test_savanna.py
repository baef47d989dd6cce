import pytest

from exutoire.algorithms.core.text import set_language
from exutoire.algorithms.setting.checklist import CHECKLIST
from support.qgis_tools import SAMPLE, QgsProcessingException, layer, rows, run

pytestmark = pytest.mark.usefixtures("qgis_app")
BASIN, SAHEL = {"area_km2": 30, "ig_m_km": 7}, {"PAN_MM": 600, "P10_MM": 90}
EXAMPLE_2 = {"area_km2": 30, "ig_m_km": 15, "pan_mm": 550, "p10_mm": 88}
ON_THE_SAMPLE = {"DEM": SAMPLE["DEM"], "OUTLET": SAMPLE["OUTLET"]}


def square(x, y, width, height):
    return f"POLYGON(({x} {y}, {x + width} {y}, {x + width} {y + height}, {x} {y + height}, {x} {y}))"


@pytest.mark.parametrize(
    ("fields", "parameters"),
    [
        ({"INFIL": "0,8 I + 0,2 RI", "alpha": "1,9"}, {"INFILTRATION": 5}),
        ({"checklist": "one_side"}, {"INFILTRATION": 5, "INFILTRATION_MIX": "80 I + 20 RI"}),
        ({"infil": "I 80 RI 20"}, {"CHECKLIST": [list(CHECKLIST).index("one_side")]}),
    ],
)
def test_the_bulletins_second_example(tmp_path, fields, parameters):
    files = {"REPORT": str(tmp_path / "note.html"), "OUTPUT_HYDROGRAPHS": str(tmp_path / "flood.csv")}
    (found,) = rows(run("orstom", INPUT=layer([{**EXAMPLE_2, **fields}]), **parameters, **files)["OUTPUT"])
    assert [found["q10_orst"], 60 * found["tb_h"], 60 * found["tm_h"]] == pytest.approx([136.8, 224, 62], rel=0.03)
    assert not found["flags"]
    peak = max(float(each["flow_m3s"]) for each in rows(files["OUTPUT_HYDROGRAPHS"]))
    assert peak == pytest.approx(found["q10_orst"])
    assert "Crues et apports" in (tmp_path / "note.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("nothing", [[], None])
def test_an_empty_check_list_corrects_nothing(nothing):
    (found,) = rows(run("orstom", INPUT=layer([BASIN]), INFILTRATION=2, CHECKLIST=nothing, **SAHEL)["OUTPUT"])
    assert found["q10_orst"] == pytest.approx(79.3, rel=2e-3)


def test_the_geometry_chooses_the_ciehs_regressions():
    basins = layer([{**EXAMPLE_2, "kr_pct": 34, "wkt": "POINT(391000 1382000)"}], "Point", "EPSG:32633")  # 14° E
    assert rows(run("cieh", INPUT=basins)["OUTPUT"])[0]["q10_cieh"] == pytest.approx(88.8, rel=1e-3)
    assert "48: 107.1" in rows(run("cieh", INPUT=basins, COUNTRY=7)["OUTPUT"])[0]["cieh_rows"]


def test_classes_come_from_polygons_in_another_crs_unless_the_row_has_its_own():
    basin = {**BASIN, "wkt": square(-1.5, 13.5, 0.05, 0.05)}
    basins = layer([basin, {**basin, "infil": "P"}], "Polygon")
    x = -1.46 * 111319.49
    zones = [{"sol": "I", "wkt": square(x - 1e5, 1.4e6, 1e5, 2e5)}, {"sol": "RI", "wkt": square(x, 1.4e6, 1e5, 2e5)}]
    classes = {"INFILTRATION_MAP": layer(zones, "Polygon", "EPSG:3857")}
    mapped, own = rows(run("orstom", INPUT=basins, **classes, INFILTRATION_FIELD="sol", **SAHEL)["OUTPUT"])
    assert (mapped["infil_used"], own["infil_used"]) == ("80 I + 20 RI", "P")
    with pytest.raises(QgsProcessingException, match="no field infil"):
        run("orstom", INPUT=basins, **classes, **SAHEL)


def test_a_bad_class_fails_its_row_alone_and_a_second_run_replaces_the_flags():
    first = run("orstom", INPUT=layer([{**BASIN, "infil": "X"}, BASIN]), **SAHEL)["OUTPUT"]
    bad, good = rows(first)
    assert (bad["q10_orst"], good["flags"]) == (None, "infil_assumed")
    assert "is no infiltration class" in bad["error"]
    again = rows(run("orstom", INPUT=first, INFILTRATION=2, **SAHEL)["OUTPUT"])[1]
    assert (again["q10_orst"], again["flags"] or "") == (pytest.approx(79.3, rel=2e-3), "")


def test_delineate_then_either_method_is_the_study_which_retains_orstom():
    choices = {"INFILTRATION": 2, "CHECKLIST": [list(CHECKLIST).index("side_slopes")], **SAHEL}
    (study,) = rows(run("study", **ON_THE_SAMPLE, **choices)["OUTPUT"])
    basins = run("delineate", **ON_THE_SAMPLE)["OUTPUT"]
    (alone,) = rows(run("cieh", INPUT=run("orstom", INPUT=basins, **choices)["OUTPUT"], **choices)["OUTPUT"])
    for name in ("q10_orst", "q100_orst", "q10_cieh", "tm_h", "tb_h", "vr_m3"):
        assert study[name] == pytest.approx(alone[name]), name
    assert (study["q10_method"], study["q10"]) == ("orstom", pytest.approx(alone["q10_orst"]))
    assert study["q100"] == pytest.approx(alone["q100_orst"])
    assert "ig_corrected" in study["flags"]


def test_crossings_and_network_take_the_class():
    inputs = {"DEM": SAMPLE["DEM"], "INFILTRATION": 2, **SAHEL}
    roads = layer([{"wkt": "LineString(-5.99 7.1, -5.61 7.15)", "infil": "P"}], "LineString")
    crossings = rows(run("crossings", **inputs, ROADS=roads, MIN_AREA_KM2=10)["OUTPUT"])
    reaches = rows(run("network", **inputs, MIN_AREA_KM2=100)["OUTPUT"])
    for found, letters in ((crossings, "P"), (reaches, "I")):
        assert {(row["q10_method"], row["infil_used"]) for row in found if row["area_km2"] < 750} == {
            ("orstom", letters)
        }


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("orstom", ("Zone sahélienne", "Zone tropicale sèche", "Coefficient majorateur")),
        ("cieh", ("Régression n° 12",)),
    ],
)
def test_the_french_note_between_the_two_zones(tmp_path, name, words):
    set_language("fr")
    basins = layer([{**BASIN, "kc": 1.4, "checklist": "long crops_40", "side_m_km": 20}])
    run(name, INPUT=basins, PAN_MM=820, P10_MM=95, REPORT=str(tmp_path / "note.html"))
    text = (tmp_path / "note.html").read_text(encoding="utf-8")
    assert [word for word in (*words, "Igcor", "sol battant", "infiltrabilité") if word not in text] == []
