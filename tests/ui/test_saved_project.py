import shutil

import pytest
from osgeo import gdal
from qgis.core import NULL, QgsProject
from qgis.PyQt.QtWidgets import QWidget

import exutoire
from checkout import ROOT
from exutoire.algorithms.core.progress import SILENT
from support.data import SAMPLE_DEM, SAMPLE_INPUTS, SAMPLE_OUTLET


def test_a_project_of_format_1_opens_whole_and_takes_more_basins(qgis_app, tmp_path):
    from exutoire.ui import entries, form, result_layers

    shutil.copytree(ROOT / "tests" / "fixtures" / "project_format_1", tmp_path, dirs_exist_ok=True)
    shutil.copy(SAMPLE_DEM, tmp_path / "dem.tif")
    project, parent = QgsProject.instance(), QWidget()
    assert project.read(str(tmp_path / "project.qgz"))
    inputs = form.Form(parent)
    inputs.load()
    assert inputs.dem.layer().isValid()
    state = {key: value for key, value in inputs.state().items() if value is not None and key != "dem"}
    assert state == {**SAMPLE_INPUTS, "region": 3, "no_litter": True, "rain_station": "Bouaflé", "project": "Pont n° 2"}

    (click,) = entries.load()
    assert (click.name, click.point, round(click.area_km2)) == ("1", SAMPLE_OUTLET, 47)
    assert inputs.values_of(click.state).items() >= {**SAMPLE_INPUTS, "region": 0, "no_litter": False}.items()

    assert result_layers.next_name() == "2"
    result_layers.append(exutoire.study(SAMPLE_DEM, (-5.7917, 7.1708), name="2"), inputs.dem.layer().crs())
    for layer in result_layers.layers().values():
        assert [feature["id"] for feature in layer.getFeatures()] == ["1", "2"]
    old, new = result_layers.layers()["OUTPUT"].getFeatures()
    assert (round(old["q10"]), old["q10_guide"]) == (28, NULL)
    assert new["q10_guide"] > 0
    project.clear()


def test_a_project_of_format_2_keeps_its_tiles_its_outline_and_its_culvert(qgis_app, tmp_path):
    from exutoire.ui import entries, form, result_layers
    from exutoire.ui.studier import Studier

    shutil.copytree(ROOT / "tests" / "fixtures" / "project_format_2", tmp_path, dirs_exist_ok=True)
    for name, window in (("west", [0, 0, 250, 480]), ("east", [250, 0, 230, 480])):
        gdal.Translate(str(tmp_path / f"{name}.tif"), str(SAMPLE_DEM), srcWin=window)
    project, parent = QgsProject.instance(), QWidget()
    assert project.read(str(tmp_path / "project.qgz"))
    inputs = form.Form(parent)
    inputs.load()
    kept = {"client": "Commune de Bouaflé", "periods": "10 25", "sea_m": 0, "infiltration": 4}
    assert inputs.state().items() >= kept.items()

    (click,) = entries.load()
    assert (click.culvert, click.state["checklist"]) == ({"in_note": True, "length_m": 14}, [1])
    study = Studier(inputs.values_of(click.state), None).study(click.point, click.outline, SILENT)
    saved = result_layers.saved(click.written)
    assert "drawn" in saved["flags"]
    for name in ("area_km2", "z_min_m", "z_max_m"):
        assert study.attributes[name] == pytest.approx(saved[name])
    project.clear()
