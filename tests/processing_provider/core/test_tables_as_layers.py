"""A table given to Processing as a layer is read as it is in Python."""

import json

import pytest

pytest.importorskip("qgis.core")
from qgis.core import QgsProcessingFeatureSourceDefinition, QgsProject, QgsVectorLayer

import exutoire
from exutoire.algorithms.formats.tables import write_table
from support.data import SAMPLE_DEM
from support.qgis_tools import SAMPLE, Log, QgsProcessingException, rows, run

pytestmark = pytest.mark.usefixtures("qgis_app")
STATIONS = """name;area_km2;lon;lat;q10
Bouaflé;47,5;-5,818;7,13;28,4
Tiassalé;1250,5;-4,83;5,9;310,2
Man;12,3;-7,55;7,41;14,1
Issia;150,4;-6,58;6,49;66,3
"""
RAIN = {"P10_MM": 121, "PAN_MM": 1250}
ROUTES = {
    "path": str,
    "dropped": lambda path: QgsVectorLayer(str(path), "s", "ogr"),
    "delimited": lambda path: QgsVectorLayer(f"{path.as_uri()}?delimiter=;&geomType=none", "s", "delimitedtext"),
}


def saved(tmp_path, text, encoding="utf-8"):
    (tmp_path / "s.csv").write_text(text, encoding=encoding)
    return tmp_path / "s.csv"


@pytest.mark.parametrize(
    ("text", "encoding", "route"),
    [
        *((STATIONS, "cp1252", route) for route in ROUTES),
        (STATIONS, "utf-16", "path"),
        ("Stations de référence\n" + STATIONS, "utf-8", "path"),
        (STATIONS.replace("name", "Nom").replace("q10", "Q10 (m3/s)") + "Total;1460,7;;;\n", "utf-8", "path"),
    ],
)
def test_stations_give_the_same_region_by_every_route(tmp_path, text, encoding, route):
    path = saved(tmp_path, text, encoding)
    run("fit_region", INPUT=ROUTES[route](path), NAME="R", OUTPUT=str(tmp_path / "qgis.json"))
    exutoire.write_region(exutoire.fit_region(path, "R"), tmp_path / "python.json")
    ours, theirs = (json.loads((tmp_path / f"{name}.json").read_bytes()) for name in ("qgis", "python"))
    assert ours == theirs
    assert '"name": "Bouaflé", "area_km2": 47.5, "lon": -5.818' in json.dumps(ours, ensure_ascii=False)


def test_a_study_finds_its_donor_in_a_windows_file(tmp_path):
    given = {"STATIONS": str(saved(tmp_path, STATIONS, "cp1252")), "DONOR": "Bouaflé"}
    (basin,) = rows(run("study", **SAMPLE, **given)["OUTPUT"])
    assert (basin["donor_q10"], basin["q10_trf"]) == ("Bouaflé", pytest.approx(28.4, rel=0.02))


def test_a_stations_flood_that_is_set_aside_is_said(tmp_path):
    path = str(saved(tmp_path, STATIONS + "Daloa;300;-6,4;6,9;-1\n"))
    (basin,) = rows(run("study", **SAMPLE, STATIONS=path)["OUTPUT"])
    assert "negative_values" in basin["flags"]
    assert "negative_values" in run("fit_region", INPUT=path, OUTPUT=str(tmp_path / "region.json"))["FLAGS"]


def test_rows_keep_their_codes_and_get_numbers(tmp_path):
    path = saved(
        tmp_path,
        "Bassins\nid;insee;area_km2;ig_m_km;kc;n\n1,10;007;47,125;4,6;1,3;3\nLac;012;-999;5;1,3;NA\n",
        "cp1252",
    )
    first, second = rows(run("rodier", INPUT=str(path), **RAIN)["OUTPUT"])
    assert [first[name] for name in ("id", "insee", "area_km2", "n", "error")] == ["1,10", "007", 47.125, 3, None]
    assert (second["id"], second["area_km2"], second["flags"]) == ("Lac", None, "bad_input")


def test_a_number_that_can_be_read_two_ways_is_refused_as_in_python(tmp_path):
    with pytest.raises(QgsProcessingException, match=r"line 2.*“22\.000” can be read two ways"):
        run("rodier", INPUT=str(saved(tmp_path, "area_km2;ig_m_km;kc\n22.000;5;2\n")), **RAIN)


def test_a_table_of_coordinates_gives_outlets(tmp_path):
    path = saved(tmp_path, "id;lon;lat\nBouaflé;-5,81833;7,13083\n", "cp1252")
    (basin,) = rows(run("delineate", DEM=str(SAMPLE_DEM), OUTLETS=str(path))["OUTPUT"])
    assert (basin["id"], round(basin["area_km2"])) == ("Bouaflé", 47)


def test_a_sheet_is_read(tmp_path):
    path = write_table(tmp_path / "b.xlsx", ["area_km2", "ig_m_km", "kc"], [[47, 4.6, 1.3]])
    for given in (str(path), f"{path}|layername=Exutoire"):
        assert rows(run("rodier", INPUT=given, **RAIN)["OUTPUT"])[0]["ig_m_km"] == 4.6


def test_a_filter_or_a_selection_is_kept_and_lost_letters_are_reported(tmp_path):
    path, log = saved(tmp_path, "id,area_km2,ig_m_km,kc\nMan,12,9,2\nBouaflé,47,5,2\n", "cp1252"), Log()
    table = QgsProject.instance().addMapLayer(QgsVectorLayer(str(path), "s", "ogr"))
    table.selectByIds([2])
    assert (
        len(rows(run("rodier", log, INPUT=QgsProcessingFeatureSourceDefinition(table.id(), True), **RAIN)["OUTPUT"]))
        == 1
    )
    assert any("unreadable letters" in line for line in log.lines)
    table.setSubsetString("id = 'Man'")
    assert [row["id"] for row in rows(run("rodier", INPUT=table, **RAIN)["OUTPUT"])] == ["Man"]
    QgsProject.instance().removeMapLayer(table)


def test_a_delimited_text_layer_is_never_replaced(tmp_path):
    path = saved(tmp_path, "area_km2;ig_m_km\n47;5\n")
    with pytest.raises(QgsProcessingException, match="replace the input"):
        run("rodier", INPUT=ROUTES["delimited"](path), OUTPUT=str(path), **RAIN)
