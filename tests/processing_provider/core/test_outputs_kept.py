"""Outputs replace earlier ones together or not at all, and users' fields and texts survive every format."""

import errno
import os
import tempfile
import zipfile
from pathlib import Path

import pytest

pytest.importorskip("qgis.core")
from qgis.core import (
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
    QgsProperty,
    QgsRemappingSinkDefinition,
    QgsVectorLayer,
    QgsWkbTypes,
    edit,
)

from exutoire.algorithms.core.errors import ExutoireError
from exutoire.algorithms.core.staging import Staging
from exutoire.algorithms.formats.tables import read_table
from support.data import SAMPLE_DEM, SAMPLE_OUTLET
from support.qgis_tools import Log, QgsProcessingException, layer, rows, run

pytestmark = pytest.mark.usefixtures("qgis_app")
POINT = "POINT({} {})".format(*SAMPLE_OUTLET)
BASIN = {"wkt": POINT, "area_km2": 47, "ig_m_km": 4.6, "kc": 1.26}


def rodier(log=None, row=None, **more):
    given = {"INPUT": layer([{**BASIN, **(row or {})}], "Point"), "P10_MM": 121, "PAN_MM": 1250, "SOIL_CATEGORY": 3}
    return run("rodier", log, **{**given, **more})


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def lock(monkeypatch, refused):
    """As Windows does with a file that another program holds."""
    replace = os.replace

    def guarded(source, target):
        if refused(Path(source), Path(target)):
            raise PermissionError(errno.EACCES, "Access is denied")
        replace(source, target)

    monkeypatch.setattr(os, "replace", guarded)


@pytest.mark.parametrize(
    ("name", "locked"), [("b.gpkg", "hy.csv"), ("b.gpkg", "b.gpkg"), ("b.shp", "b.shx"), ("b.shp", "hy.csv")]
)
def test_a_locked_file_leaves_every_earlier_output_whole(tmp_path, monkeypatch, name, locked):
    outputs = {"OUTPUT": str(tmp_path / name), "OUTPUT_HYDROGRAPHS": str(tmp_path / "hy.csv")}
    rodier(**outputs)
    (tmp_path / "b.qix").write_text("the index of the earlier layer")
    before = contents(tmp_path)
    with monkeypatch.context() as patch:
        lock(patch, lambda source, target: locked in (source.name, target.name))
        with pytest.raises(QgsProcessingException, match=f"{locked} cannot be written"):
            rodier(row={"area_km2": 60}, **outputs)
    assert contents(tmp_path) == before
    assert rodier(row={"area_km2": 60}, **outputs)["OUTPUT"] == outputs["OUTPUT"]
    assert rows(outputs["OUTPUT"])[0]["area_km2"] == 60
    assert set(contents(tmp_path)) == set(before) - ({"b.qix"} if name == "b.shp" else set())


def test_a_first_run_that_fails_leaves_nothing(tmp_path, monkeypatch):
    lock(monkeypatch, lambda source, target: target == tmp_path / "b.shx")
    with pytest.raises(QgsProcessingException, match="cannot be written"):
        rodier(OUTPUT=str(tmp_path / "b.shp"), OUTPUT_HYDROGRAPHS=str(tmp_path / "hy.csv"))
    assert not contents(tmp_path)


def test_a_file_that_cannot_be_put_back_is_kept_and_named(tmp_path, monkeypatch):
    staging = Staging()
    for name in "ab":
        (tmp_path / name).write_text("old")
        staging.path_for(tmp_path / name).write_text("new")
    lock(monkeypatch, lambda source, target: target.name == "b" or source.name == "old a")
    with pytest.raises(ExutoireError, match="kept as") as caught, staging.replacing():
        pass
    staging.discard()
    assert Path(str(caught.value).partition("kept as ")[2][:-1]).read_text() == "old"


def test_a_protected_folder_is_tried_once(tmp_path, monkeypatch):
    tries, opened = [], Path.open

    def denied(path, *arguments, **options):
        if path.parent != tmp_path:
            return opened(path, *arguments, **options)
        tries.append(path)
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(Path, "open", denied)
    monkeypatch.delattr(tempfile, "TemporaryFile")  # on Windows, it takes a denial for a name that is taken
    with pytest.raises(QgsProcessingException, match=r"a\.gpkg cannot be written \(Access is denied\)"):
        rodier(OUTPUT=str(tmp_path / "a.gpkg"))
    assert len(tries) == 1


def test_a_staged_layer_is_loaded_from_its_own_file(tmp_path):
    import processing

    context, wanted = (
        QgsProcessingContext(),
        QgsProcessingOutputLayerDefinition(str(tmp_path / "b"), QgsProject.instance()),
    )
    given = {"INPUT": layer([BASIN], "Point"), "P10_MM": 121, "PAN_MM": 1250, "OUTPUT": wanted}
    result = processing.run("exutoire:rodier", given, lambda *_: None, Log(), context)
    assert list(context.layersToLoadOnCompletion()) == [result["OUTPUT"]] == [str(tmp_path / "b.gpkg")]
    assert rows(result["OUTPUT"])[0]["area_km2"] == 47


def test_a_layer_that_qgis_has_open_is_replaced(tmp_path):
    path = rodier(OUTPUT=str(tmp_path / "rev 1.2"))["OUTPUT"]
    opened = QgsProject.instance().addMapLayer(QgsVectorLayer(path))
    with edit(opened):
        opened.changeAttributeValue(1, opened.fields().lookupField("area_km2"), 5)
    assert rodier(row={"area_km2": 60}, OUTPUT=path)["OUTPUT"] == str(tmp_path / "rev 1.2.gpkg")
    QgsProject.instance().removeMapLayer(opened)
    assert rows(path)[0]["area_km2"] == 60


def test_a_layer_is_added_to_only_if_the_files_can_be_replaced(tmp_path, monkeypatch):
    path = rodier(OUTPUT=str(tmp_path / "b.gpkg"))["OUTPUT"]
    remapping, fields = QgsRemappingSinkDefinition(), QgsVectorLayer(path).fields()
    remapping.setDestinationFields(fields)
    remapping.setDestinationWkbType(QgsWkbTypes.Type.Point)
    remapping.addMappedField("area_km2", QgsProperty.fromField("area_km2"))
    appended = QgsProcessingOutputLayerDefinition(path)
    appended.setRemappingDefinition(remapping)
    with monkeypatch.context() as patch:
        lock(patch, lambda source, target: target.name == "hy.csv")
        with pytest.raises(QgsProcessingException, match="cannot be written"):
            rodier(OUTPUT=appended, OUTPUT_HYDROGRAPHS=str(tmp_path / "hy.csv"))
    rodier(row={"area_km2": 60}, OUTPUT=appended)
    assert [row["area_km2"] for row in rows(path)] == [47, 60]


def test_a_table_joins_the_others_of_a_geopackage(tmp_path):
    path = rodier(OUTPUT=str(tmp_path / "all.gpkg"))["OUTPUT"]
    rodier(row={"geom": "x", "area_km2": 60}, OUTPUT=f"ogr:dbname='{path}' table=\"second\" (geom)")
    first, second = (rows(f"{path}|layername={name}")[0] for name in ("all", "second"))
    assert (first["area_km2"], second["area_km2"], second["geom_in"]) == (47, 60, "x")


@pytest.mark.parametrize(
    ("suffix", "given", "written"),
    [
        ("gpkg", {"fid": "a", "GEOM": "b", "fid_in": "c"}, {"fid_in1": "a", "GEOM_in": "b", "fid_in": "c"}),
        ("gpkg", {"fid": 17.0, "Note": "a", "note": "b"}, {"fid_in": 17, "Note": "a", "note_in": "b"}),
        ("sqlite", {"ogc_fid": "a", "geometry": "b", "area-km2": 3}, {"ogc_fid_in": "a", "geometr_in": "b"}),
        ("shp", {"outlet_longitude": 9, "OUTLET_LATITUDE": 8}, {"outlet__in": 9, "OUTLET_in1": 8}),
        ("shp", {"fid": "a", "area:km2": 3}, {"fid": "a"}),
    ],
)
def test_a_field_whose_name_is_taken_is_renamed(tmp_path, suffix, given, written):
    log, outlets = Log(), layer([{"wkt": POINT, **given}], "Point")
    (row,) = rows(
        run("delineate", log, DEM=str(SAMPLE_DEM), OUTLETS=outlets, OUTPUT=f"{tmp_path}/b.{suffix}")["OUTPUT"]
    )
    assert {name: row[name] for name in written} == written
    assert (row["outlet_lon"], row["area_km2"]) == pytest.approx((SAMPLE_OUTLET[0], 47), rel=0.01)
    assert any("was renamed" in line for line in log.lines)


def test_the_key_of_a_geopackage_is_not_carried_as_a_field(tmp_path):
    first = rodier(OUTPUT=str(tmp_path / "a.gpkg"))["OUTPUT"]
    assert list(rows(rodier(INPUT=first, OUTPUT=str(tmp_path / "b.gpkg"))["OUTPUT"])[0]) == list(rows(first)[0])


def test_text_stays_text_in_layers_that_spreadsheets_open(tmp_path):
    row = {"id": "=1+1", "@who": "@SUM(1)", "z": "-5.8", "of": "of:=1+1", "depth": -2.5}
    path = Path(rodier(row=row, OUTPUT=str(tmp_path / "b.csv"))["OUTPUT"])
    header, line = path.read_text(encoding="utf-8-sig").splitlines()
    assert ("id,'@who,z" in header, "'=1+1,'@SUM(1),-5.8,of:=1+1,-2.5" in line.replace('"', "")) == (True, True)
    assert (read_table(path).texts("id"), read_table(path).texts("@who")) == (["=1+1"], ["@SUM(1)"])
    assert rows(rodier(INPUT=str(path))["OUTPUT"])[0]["id"] == "=1+1"
    with zipfile.ZipFile(rodier(row=row, OUTPUT=str(tmp_path / "b.ods"))["OUTPUT"]) as book:
        assert b"table:formula" not in book.read("content.xml")
