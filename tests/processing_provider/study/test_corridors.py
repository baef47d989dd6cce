import re

import numpy as np
import pytest
from qgis.core import QgsExpression, QgsExpressionContext, QgsVectorLayer

from exutoire.algorithms.core.text import set_language
from exutoire.algorithms.formats.raster import backend
from exutoire.algorithms.formats.tables import read_table
from exutoire.algorithms.terrain.flags import TRUNCATED
from support.data import SAMPLE_DEM, shared
from support.qgis_tools import SAMPLE, Log, QgsProcessingException, layer, rows, run

pytestmark = pytest.mark.usefixtures("qgis_app")
INPUTS = {key: value for key, value in SAMPLE.items() if key != "OUTLET"}
LINE = "LineString(-5.99 7.1, -5.61 7.15)"


def roads(*features):
    return layer(features or [{"wkt": LINE}], "LineString")


def test_crossings_carry_their_road_in_order_of_chainage(tmp_path):
    wkt = "MultiLineStringZ((-5.8 7.125 5, -5.61 7.15 9), (-5.99 7.1 0, -5.8 7.125 5))"
    features = [
        {"wkt": wkt, "fid": 4, "ref": "=N1", "id": "x", "P10_MM": "99,5"},
        {"fid": 5, "ref": "lost"},
        {"wkt": "MultiLineStringZ((-5.7 7.2 0))", "fid": 6, "ref": "dot"},
    ]
    files = {"OUTPUT": "a.gpkg", "OUTPUT_OUTLETS": "b.shp", "OUTPUT_SCHEDULE": "c.xlsx", "OUTPUT_HYDROGRAPHS": "d.csv"}
    outputs = {name: str(tmp_path / file) for name, file in files.items()}
    result = run("crossings", **INPUTS, **outputs, ROADS=layer(features, "MultiLineStringZ"), ID_FIELD="ref")
    found, plain = rows(result["OUTPUT"]), rows(run("crossings", **INPUTS, ROADS=roads())["OUTPUT"])
    chainages = [row["chain_m"] for row in found]
    assert len(found) > 10
    assert chainages == sorted(chainages) == pytest.approx([row["chain_m"] for row in plain], abs=0.1)
    assert [row["id"] for row in found] == [f"=N1-{number + 1}" for number in range(len(found))]
    assert {(row["fid_in"], row["id_in"], row["road"], row["p10_used"]) for row in found} == {(4, "x", "=N1", 99.5)}
    for basin, outlet in zip(found, rows(result["OUTPUT_OUTLETS"])):
        assert basin["geometry"].contains(outlet["geometry"])
    assert read_table(result["OUTPUT_SCHEDULE"]).numbers("chain_m") == pytest.approx(chainages)
    assert "road_unusable" in result["FLAGS"]


@pytest.mark.parametrize(
    ("features", "message"),
    [([], "is empty"), ([{"wkt": "LineString(2 2, 3 3)"}], "No road lies on the DEM"), ([{"a": 1}], "usable line")],
)
def test_bad_roads_give_a_clear_message_and_no_file(tmp_path, features, message):
    with pytest.raises(QgsProcessingException, match=message):
        run("crossings", **INPUTS, ROADS=layer(features, "LineString"), OUTPUT=str(tmp_path / "out.gpkg"))
    assert not list(tmp_path.iterdir())


def test_a_bad_value_keeps_its_rows_and_is_logged_once():
    log = Log()
    lines = roads({"wkt": LINE, "kr_pct": "much"}, {"wkt": "LineString(-5.99 7.3, -5.61 7.3)"})
    found = rows(run("crossings", log, **INPUTS, ROADS=lines, MIN_AREA_KM2=10)["OUTPUT"])
    assert {(row["road"], row["geometry"] is None, row["q10"] is None) for row in found if row["error"]} == {
        ("1", True, True)
    }
    assert any(row["q10"] for row in found if row["road"] == "2")
    assert sum("is not a number" in line for line in log.lines) == 1


@pytest.mark.parametrize(
    ("kind", "wkt"), [("Point", "Point(500100 500150)"), ("LineString", "LineString(500100 500170, 500100 500130)")]
)
def test_culverts_open_an_embankment(tmp_path, kind, wkt):
    x, y = np.meshgrid(np.arange(1, 200, 2), np.arange(299, 0, -2))
    heights = np.maximum(100 + 0.02 * y + 0.04 * np.abs(x - 101), 109 - 0.5 * np.maximum(np.abs(y - 150) - 4, 0))
    dem, crs = str(tmp_path / "dem.tif"), "EPSG:32631"
    backend().write(dem, heights.astype("float32"), (5e5, 2, 0, 500_300, 0, -2), backend().wkt1(crs), -1, float)
    road = layer([{"wkt": "LineString(500010 500150.5, 500190 500150.5)"}], "LineString", crs)
    common, culverts = {"DEM": dem, "MIN_AREA_KM2": 0.015}, layer([{"wkt": wkt}], kind, crs)
    assert "no_crossing" in run("crossings", **common, ROADS=road)["FLAGS"]
    (row,) = rows(run("crossings", **common, ROADS=road, CULVERTS=culverts)["OUTPUT"])
    assert (row["chain_m"], row["area_km2"]) == pytest.approx((91, 0.2 * 0.15), rel=0.08)
    assert max(reach["area_km2"] for reach in rows(run("network", **common, CULVERTS=culverts)["OUTPUT"])) > 0.045


def test_the_guadeloupe_crossings_lie_on_the_roads_and_find_the_mapped_rivers():
    island = shared("data/dem/guadeloupe")
    outputs = run(
        "crossings",
        DEM=str(island / "altitude.tif"),
        ROADS=str(island / "roads_PROJ.shp"),
        MIN_AREA_KM2=2,
        OUTPUT_OUTLETS="TEMPORARY_OUTPUT",
    )
    found, lines = rows(outputs["OUTPUT_OUTLETS"]), rows(island / "roads_PROJ.shp")
    for row in found:
        road = lines[int(row["road"]) - 1]
        assert road["osm_id"] == row["osm_id"]
        assert road["geometry"].distance(row["geometry"]) < 140
    rivers = [river["geometry"] for river in rows(island / "rivers_PROJ.shp")]
    large = [row["geometry"] for row in found if row["area_km2"] > 10 and row["z_max_m"] > 500]  # on Basse-Terre
    near = [min(river.distance(point) for river in rivers) < 280 for point in large]
    assert len(near) > 20
    assert np.mean(near) > 0.8


def test_the_network_is_drawn_by_flow_and_agrees_with_a_study(tmp_path):
    path = run("network", **INPUTS, MIN_AREA_KM2=20, OUTPUT=str(tmp_path / "network.gpkg"))["OUTPUT"]
    reach = rows(path)[3]
    outlet = f"{reach['outlet_lon']},{reach['outlet_lat']} [EPSG:4326]"
    (click,) = rows(run("study", **{**SAMPLE, "OUTLET": outlet, "SNAP_M": 0})["OUTPUT"])
    for name in ("area_km2", "ig_m_km", "stream_km", "strahler", "q10"):
        assert reach[name] == pytest.approx(click[name])
    saved = QgsVectorLayer(path)
    *rules, _ = saved.renderer().rootRule().children()
    widths, context = {}, QgsExpressionContext()
    for feature in saved.getFeatures():
        context.setFeature(feature)
        if feature["q10"]:
            (rule,) = (each for each in rules if QgsExpression(each.filterExpression()).evaluate(context))
            widths[feature["q10"]] = rule.symbol().width()
    assert [widths[flow] for flow in sorted(widths)] == sorted(widths.values())
    assert len(set(widths.values())) > 1


@pytest.mark.parametrize("name", ["study", "crossings", "network"])
def test_maps_in_other_crs_reach_every_algorithm(tmp_path, name):
    rain, utm = str(tmp_path / "rain.tif"), "EPSG:32630"
    backend().write(rain, np.full((2, 2), 140, "float32"), (0, 3e5, 0, 1e6, 0, -3e5), backend().wkt1(utm), -1, float)
    soils = layer([{"wkt": "Polygon((0 6e5, 5e5 6e5, 5e5 9e5, 0 9e5, 0 6e5))", "Classe": 4}], "Polygon", utm)
    where = {"study": SAMPLE, "crossings": {"ROADS": roads(), "MIN_AREA_KM2": 20}, "network": {"MIN_AREA_KM2": 90}}
    maps = {"P10_RASTER": rain, "SOILS": soils, "SOIL_FIELD": "Classe"}
    for row in rows(run(name, **{**INPUTS, **where[name], **maps})["OUTPUT"]):
        assert (row["p10_used"], row["kr_used"]) == pytest.approx((140, 13))


@pytest.mark.parametrize(
    ("language", "schedule", "rivers"),
    [("en", "Schedule of crossings", "The largest rivers"), ("fr", "Tableau des franchissements", "Les plus grands")],
)
def test_notes(tmp_path, language, schedule, rivers):
    set_language(language)
    road = roads({"wkt": "LineString(-5.83 7.135, -5.8 7.125)", "ref": "<b>$x</b>"})
    run("crossings", **INPUTS, ROADS=road, ID_FIELD="ref", MIN_AREA_KM2=30, REPORT=str(tmp_path / "road.html"))
    run("network", DEM=str(SAMPLE_DEM), P10_MM=121, MIN_AREA_KM2=50, REPORT=str(tmp_path / "network.html"))
    note, overview = ((tmp_path / name).read_text("utf-8") for name in ("road.html", "network.html"))
    assert schedule in note
    assert re.search(r">\d\+\d{3}<", note)
    assert "&lt;b&gt;$x&lt;/b&gt;-1" in note
    assert "<b>$x" not in note
    assert rivers in overview
    assert str(TRUNCATED()).partition(",")[0] in overview
    assert overview.count("<img") == 2


@pytest.mark.parametrize("name", ["crossings", "network"])
def test_a_cancelled_run_leaves_nothing(tmp_path, name):
    log = Log(cancel_at=50)
    run(name, log, **INPUTS, ROADS=roads(), MIN_AREA_KM2=5, OUTPUT=str(tmp_path / "out.gpkg"))
    assert log.steps == sorted(log.steps)
    assert 50 <= log.steps[-1] < 100
    assert not list(tmp_path.iterdir())


def test_crossings_with_no_flood_are_counted_and_the_schedule_reads_back(tmp_path):
    both = roads({"wkt": LINE}, {"wkt": "LineString(-5.99 7.3, -5.9 7.3)", "p10_mm": "much"})
    result = run("crossings", log := Log(), **INPUTS, ROADS=both, OUTPUT_SCHEDULE=str(tmp_path / "schedule.csv"))
    found = rows(result["OUTPUT"])
    assert f"Crossings with no ten-year flood: {sum(row['q10'] is None for row in found)}." in log.lines
    assert read_table(result["OUTPUT_SCHEDULE"]).texts("flags") == [row["flags"] for row in found]
