import os
import re
import subprocess

import pytest
from qgis.core import QgsCoordinateReferenceSystem, QgsPointXY, QgsProject, QgsRasterLayer, QgsVectorLayer

import exutoire
from checkout import ROOT
from exutoire.algorithms.core.text import set_language
from exutoire.algorithms.study import fields
from support.data import SAMPLE_DEM, SAMPLE_INPUTS, SAMPLE_OUTLET
from support.qgis_tools import SAMPLE, Log, QgsProcessingException, layer, rows, run
from support.terrains import UTM, at, valley, write

pytestmark = pytest.mark.usefixtures("qgis_app")
POINT = "POINT({} {})".format(*SAMPLE_OUTLET)
BATCH = {**SAMPLE, "OUTLET": None}


def test_the_sample_gives_the_published_figures_as_python_does(each_backend):
    (found,) = rows(run("study", **SAMPLE)["OUTPUT"])
    assert found["area_km2"] == pytest.approx(47, rel=0.01)
    assert found["q10"] == pytest.approx(28, rel=0.02)
    assert found.pop("geometry").isGeosValid()
    assert found == exutoire.study(SAMPLE_DEM, SAMPLE_OUTLET, "EPSG:4326", **SAMPLE_INPUTS).attributes


@pytest.mark.parametrize("name", ["bassins d'été.gpkg", "basins.shp"])
def test_values_aliases_and_style_survive_files(tmp_path, name):
    (expected,) = rows(run("study", **SAMPLE)["OUTPUT"])
    saved = QgsVectorLayer(run("study", **SAMPLE, OUTPUT=str(tmp_path / name))["OUTPUT"])
    (found,) = rows(saved)
    assert {each.name: found[each.name] for each in fields.STUDY} == pytest.approx(
        {key: expected[key] for key in fields.FIELDS}
    )
    assert saved.attributeDisplayName(saved.fields().lookupField("area_km2")) == "Area (km²)"
    assert saved.renderer().symbol().color().alpha() == 45
    assert saved.crs().authid() == "EPSG:4326"


def test_a_batch_keeps_every_row_in_order_with_its_attributes_and_overrides():
    outlets = layer(
        [
            {"wkt": POINT, "name": "a", "area_km2": 1},
            {"wkt": "POINT(0 0)", "name": "off"},
            {"wkt": POINT, "name": "clay", "SOIL_CAT": "1", "p10_mm": "60,5"},
            {"name": "nowhere"},
            {"wkt": POINT, "name": "fraction", "kr_pct": 0.35},
        ],
        "Point",
    )
    results = run("study", **BATCH, OUTLETS=outlets, ID_FIELD="name", OUTPUT_OUTLETS="memory:", OUTPUT_PATHS="memory:")
    plain, off, clay, nowhere, fraction = found = rows(results["OUTPUT"])
    assert (
        [each["id"] for each in found]
        == [each["name"] for each in found]
        == ["a", "off", "clay", "nowhere", "fraction"]
    )
    assert (plain["area_km_in"], round(plain["area_km2"])) == (1, 47)
    assert clay["q10"] == pytest.approx(plain["q10"] * 60 / 25 / 2)
    assert (off["flags"], off["geometry"], off["q10"]) == ("outside_dem", None, None)
    assert "no geometry" in nowhere["error"]
    assert "Did you mean 35?" in fraction["error"]
    for name in ("OUTPUT_OUTLETS", "OUTPUT_PATHS"):
        assert [each["geometry"] is not None for each in rows(results[name])] == [True, False, True, False, False]

    again = run("study", **BATCH, OUTLETS=results["OUTPUT_OUTLETS"])["OUTPUT"]
    assert sorted(again.fields().names()) == sorted(results["OUTPUT"].fields().names())


def test_outlets_on_one_river_each_get_their_whole_basin(tmp_path):
    dem = str(write(tmp_path / "dem.tif", valley()))
    places = [at(row, 50) for row in (100, 40, 70, 100)]
    outlets = layer([{"wkt": "POINT({} {})".format(*place), "n": 1} for place in places], "Point", UTM)
    found = rows(run("delineate", DEM=dem, OUTLETS=outlets)["OUTPUT"])
    for place, own in zip(places, found):
        (alone,) = rows(run("delineate", DEM=dem, OUTLET="{},{}".format(*place))["OUTPUT"])
        assert own["area_km2"] == pytest.approx(alone["area_km2"], rel=1e-12)
        assert own["geometry"].equals(alone["geometry"])
    assert found[1]["area_km2"] < found[2]["area_km2"] < found[0]["area_km2"]


def test_rivers_in_another_crs_and_a_crs_assigned_in_qgis(tmp_path):
    dem = QgsRasterLayer(str(write(tmp_path / "bare.tif", valley(), crs=None)))
    with pytest.raises(QgsProcessingException, match="no CRS"):
        run("delineate", DEM=dem, OUTLET="{},{}".format(*at(100, 50)))
    dem.setCrs(QgsCoordinateReferenceSystem(UTM))
    line = ",".join(f"{x} {y + 1e7} 5" for x, y in (at(60, 50), at(60, 55), at(119, 55)))
    rivers = layer([{"wkt": f"MULTILINESTRING Z(({line}))", "n": 1}], "MultiLineStringZ", "EPSG:32722")
    (found,) = rows(run("delineate", DEM=dem, OUTLET="{},{}".format(*at(100, 55)), SNAP_M=0, RIVERS=rivers)["OUTPUT"])
    assert found["area_km2"] > 2.5


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"OUTLET": "7.13,-5.8 [EPSG:4326]"}, "outside the DEM"),
        ({"OUTLET": None}, "either one outlet"),
        ({"P10_MM": -5}, "must be at least 0"),
        ({"KR_PCT": 0.35}, "Did you mean 35"),
        ({"MONTANA_A": 400, "MONTANA_B": 0.5}, "mm/h"),
        ({"RAIN_STATION": "Atlantis"}, "No rain gauge"),
    ],
)
def test_bad_input_names_its_cause_and_writes_nothing(tmp_path, change, words):
    with pytest.raises(QgsProcessingException, match=words):
        run("study", **{**SAMPLE, **change}, OUTPUT=str(tmp_path / "a.gpkg"), REPORT=str(tmp_path / "a.html"))
    assert not os.listdir(tmp_path)


def test_a_web_map_is_refused(tmp_path):
    tiles = QgsRasterLayer(f"type=xyz&url={tmp_path.as_uri()}/%7Bz%7D/%7Bx%7D/%7By%7D.png", "basemap", "wms")
    with pytest.raises(QgsProcessingException, match="web map"):
        run("study", **{**SAMPLE, "DEM": tiles})


def test_no_output_replaces_an_input_or_another_output(tmp_path):
    path = run("study", **SAMPLE, OUTPUT_OUTLETS=str(tmp_path / "points.gpkg"))["OUTPUT_OUTLETS"]
    with pytest.raises(QgsProcessingException, match="replace the input"):
        run("study", **BATCH, OUTLETS=path, OUTPUT=path)
    with pytest.raises(QgsProcessingException, match="Two outputs"):
        run("study", **SAMPLE, OUTPUT=path, OUTPUT_PATHS=path)
    with pytest.raises(QgsProcessingException, match="cannot be written"):
        run("study", **SAMPLE, OUTPUT=path, REPORT=path + "/note.html")
    assert rows(path)[0]["geometry"].asWkt().startswith("Point")


@pytest.mark.parametrize("percent", [5, 70])
def test_a_cancelled_run_leaves_the_old_files(tmp_path, percent):
    exutoire.clear_cache()
    (tmp_path / "a.html").write_text("old")
    run("study", Log(cancel_at=percent), **SAMPLE, OUTPUT=str(tmp_path / "a.shp"), REPORT=str(tmp_path / "a.html"))
    assert os.listdir(tmp_path) == ["a.html"]
    assert (tmp_path / "a.html").read_text() == "old"


def test_the_note_is_self_contained_and_names_stay_text(tmp_path):
    outlets = layer([{"wkt": POINT, "id": "<b>x</b> $a^$"}, {"wkt": "POINT(0 0)", "id": "=1+1"}], "Point")
    files = {"REPORT": str(tmp_path / "n.html"), "OUTPUT_HYDROGRAPHS": str(tmp_path / "h.csv")}
    run("study", **BATCH, OUTLETS=outlets, REGION=1, IMPACT_LEVEL=2, PROJECT="<i>RN1</i>", WITHDRAWAL_M3S=0.2, **files)
    note = (tmp_path / "n.html").read_text(encoding="utf-8")
    assert not re.search("<b>x|<i>|<script|https?:|<link", note)
    assert len(re.findall('src="data:image/(?:png|jpeg)', note)) == note.count("<img") == 5
    wanted = (
        "Summary",
        "Why the row failed",
        "&lt;b&gt;x",
        "Qr = K × V / (3600 × Tb)",
        "6. Deep sand",
        "Water law",
        "At level 2",
        "Rodier, J. A.",
    )
    places = [note.index(text) for text in wanted[:1] + wanted[3:]]
    assert places == sorted(places)
    assert all(text in note for text in wanted)


def test_the_french_pdf_holds_all_the_text_of_the_note(tmp_path):
    set_language("fr")
    for name in ("n.html", "n.pdf"):
        run("study", **SAMPLE, REGION=1, IG_M_KM=80, REPORT=str(tmp_path / name))
    printed = subprocess.run(
        ["pdftotext", "-raw", str(tmp_path / "n.pdf"), "-"], capture_output=True, text=True, check=True
    ).stdout
    body = (tmp_path / "n.html").read_text(encoding="utf-8").partition("<body>")[2]
    letters = re.sub(r"\W", "", printed).replace("ﬁ", "fi").replace("ﬂ", "fl").replace("ﬀ", "ff").replace("ﬃ", "ffi")
    texts = re.findall(r"<(?:p|h\d|b)\b[^>]*>([^<&]+)<", body)
    assert len(texts) > 50
    assert [text for text in texts if re.sub(r"\W", "", text) not in letters] == []
    assert "S=47,16km²" in re.sub(r"\s", "", printed)


def test_prepare_exports_a_drainage_that_agrees_with_the_study(tmp_path, each_backend):
    files = {name: str(tmp_path / f"{name}.tif") for name in ("OUTPUT_AREA", "OUTPUT_DIRECTIONS")}
    results = run(
        "prepare", DEM=str(write(tmp_path / "dem.tif", valley())), MIN_AREA_KM2=1, OUTPUT_STREAMS="memory:", **files
    )
    area, direction = (QgsRasterLayer(path) for path in files.values())
    assert area.extent() == QgsRasterLayer(str(tmp_path / "dem.tif")).extent()
    expected = exutoire.delineate(tmp_path / "dem.tif", at(100, 50)).attributes["area_km2"]
    assert area.dataProvider().sample(QgsPointXY(*at(100, 50)), 1)[0] == pytest.approx(expected, rel=1e-5)
    assert [direction.dataProvider().sample(QgsPointXY(*at(100, col)), 1)[0] for col in (45, 50, 55)] == [1, 4, 16]
    river = max(rows(results["OUTPUT_STREAMS"]), key=lambda each: each["area_km2"])
    assert river["geometry"].boundingBox().width() == 0
    assert run("clear_cache")["FREED_MB"] > 0.1


def test_loaded_layers_have_their_aliases():
    import processing

    processing.runAndLoadResults("exutoire:study", {**SAMPLE, "OUTPUT": "TEMPORARY_OUTPUT"}, feedback=Log())
    (loaded,) = QgsProject.instance().mapLayers().values()
    assert loaded.attributeDisplayName(loaded.fields().lookupField("q10")) == "Retained Q10 (m³/s)"
    QgsProject.instance().clear()


def test_a_saved_model_of_format_1_gives_its_flows_beside_the_transfers(tmp_path):
    path = ROOT / "tests" / "fixtures" / "model_format_1.json"
    (found,) = rows(
        run("study", **{**SAMPLE, "PAN_MM": None}, REGION=1, MODEL=str(path), REPORT=str(tmp_path / "n.html"))["OUTPUT"]
    )
    alone = exutoire.regional_flows(path, found["area_km2"], SAMPLE_OUTLET)
    assert [found["qm_gr2m"], found["qmna5_gr2m"]] == pytest.approx(
        [alone.number("qm_gr2m"), alone.number("qmna5_gr2m")]
    )
    runoff_mm = found["qm_gr2m"] * 31_557 / found["area_km2"]
    assert 0.7 < runoff_mm / (found["pan_gr2m"] - found["pet_gr2m"]) < 1.1  # the water balance of a wet climate
    assert found["qm_m3s"] > 0
    note = (tmp_path / "n.html").read_text(encoding="utf-8")
    assert all(text in note for text in ("Module (GR2M)", "Regional monthly model GR2M", "Water law", "Mouelhi"))
