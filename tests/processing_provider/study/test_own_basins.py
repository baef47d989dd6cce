"""``BASINS``, and the dialogs that must stay short."""

import pytest
from qgis.core import QgsApplication

import exutoire
from support.data import SAMPLE_DEM, SAMPLE_INPUTS, SAMPLE_OUTLET
from support.qgis_tools import SAMPLE, Log, QgsProcessingException, layer, rows, run
from support.terrains import UTM, at, valley, write

pytestmark = pytest.mark.usefixtures("qgis_app")
OWN = {**SAMPLE, "OUTLET": None}


@pytest.fixture(scope="module")
def outline():
    return exutoire.delineate(SAMPLE_DEM, SAMPLE_OUTLET).geometry.simplify(0.001)


def test_polygons_keep_their_rows_and_bad_ones_their_reason(outline, tmp_path):
    features = [
        {"nom": "Nana", "soil_cat": 3, "wkt": outline.wkt},
        {"nom": "Argile", "soil_cat": 1, "wkt": outline.wkt},
        {"nom": "Nœud", "wkt": "POLYGON((-5.8 7.1, -5.7 7.2, -5.7 7.1, -5.8 7.2, -5.8 7.1))"},
        {"nom": "Loin", "wkt": "POLYGON((2 2, 3 2, 3 3, 2 2))"},
        {"nom": "Trait", "wkt": "POLYGON((-5.8 7.1, -5.8 7.1))"},
        {"nom": "Vide"},
    ]
    note = tmp_path / "note.html"
    done = run("study", **OWN, BASINS=layer(features, "Polygon"), BASIN_FIELD="nom", REPORT=str(note))
    good, clay, *bad = rows(done["OUTPUT"])
    expected = exutoire.study(SAMPLE_DEM, outline, name="Nana", **SAMPLE_INPUTS).attributes
    assert {key: good[key] for key in expected} == pytest.approx(expected)
    assert "drawn" in good["flags"].split(";")
    assert good["geometry"].area() == pytest.approx(outline.area)
    assert clay["q10_rod"] > 2 * good["q10_rod"]
    for row, cause in zip(bad, ("crosses itself", "no heights", "no area", "no geometry")):
        assert cause in row["error"], row["nom"]
    assert [row["flags"] for row in bad] == ["bad_input", "outside_dem", "bad_input", "bad_input"]
    assert "The outline was given" in note.read_text(encoding="utf-8")


def test_a_study_runs_again_on_its_own_layer():
    first = run("study", **SAMPLE)["OUTPUT"]
    again = run("study", **OWN, BASINS=first)["OUTPUT"]
    assert again.fields().names() == first.fields().names()
    assert rows(again)[0]["q10"] == pytest.approx(rows(first)[0]["q10"], rel=0.005)


def test_basins_come_alone_and_not_empty(outline):
    with pytest.raises(QgsProcessingException, match=r"or a layer of basins \(BASINS\)"):
        run("study", **SAMPLE, BASINS=layer([{"wkt": outline.wkt}], "Polygon"))
    with pytest.raises(QgsProcessingException, match="layer of basins is empty"):
        run("study", **OWN, BASINS=layer([], "Polygon"))


def test_cancelling_leaves_nothing(outline, tmp_path):
    basins = layer([{"wkt": outline.wkt}] * 4, "Polygon")
    log = Log(cancel_at=30)
    run("study", log, **OWN, BASINS=basins, OUTPUT=str(tmp_path / "basins.gpkg"))
    assert max(log.steps) < 60
    assert not list(tmp_path.iterdir())


def test_the_truncated_side_of_a_basin_is_a_layer(tmp_path):
    dem = str(write(tmp_path / "cut.tif", valley()[40:]))
    done = run("delineate", DEM=dem, OUTLET="{},{} [{}]".format(*at(60, 50), UTM), OUTPUT_TRUNCATED="memory:")
    (found,) = rows(done["OUTPUT_TRUNCATED"])
    assert found["geometry"].boundingBox().yMaximum() == pytest.approx(at(-0.5, 0)[1])
    assert not rows(run("study", **SAMPLE, OUTPUT_TRUNCATED="memory:")["OUTPUT_TRUNCATED"])


@pytest.mark.parametrize("name", ["study", "crossings", "network"])
def test_a_dialog_opens_on_eight_inputs_at_most(name):
    definitions = QgsApplication.processingRegistry().algorithmById(f"exutoire:{name}").parameterDefinitions()
    inputs = [each for each in definitions if not each.isDestination()]
    shown = [each.name() for each in inputs if not each.flags() & each.Flag.FlagAdvanced]
    assert shown[0] == "DEM"
    assert len(shown) <= 8, shown
    needed = [each for each in inputs if not each.flags() & each.Flag.FlagOptional and each.defaultValue() is None]
    assert {each.name() for each in needed} <= set(shown)
