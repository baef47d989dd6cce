"""Click the sample river on a canvas in another CRS, change inputs, and save everything."""

import csv
import math

import processing
from qgis.core import QgsCoordinateReferenceSystem, QgsPointXY, QgsProject, QgsRasterLayer, QgsRectangle, QgsVectorLayer

OUTLET, OTHER, LARGE = (-5.81833, 7.13083), (-5.7917, 7.1708), (-5.8335, 7.1125)


def play(user):
    from exutoire.algorithms.core.sample import DEM

    project = QgsProject.instance()
    dem = project.addMapLayer(QgsRasterLayer(str(DEM), "dem"))
    user.pause(0.3)
    project.setCrs(QgsCoordinateReferenceSystem("EPSG:32630"))
    user.open_dock()
    user.canvas.setExtent(QgsRectangle(184000, 786000, 199000, 801000))
    user.canvas.refresh()
    user.wait()
    dock = user.dock
    controls, panel = dock.form.controls, dock.panel
    assert dock.form.dem.layer() is dem
    dem_crs = dem.crs()
    assert user.canvas.mapSettings().destinationCrs() != dem.crs()
    assert sum(band.numberOfVertices() for band in dock.streams.bands) > 1000

    user.hover(*OUTLET)
    assert dock.tool.marker.isVisible()
    assert dock.tool.label.text() == "47.2 km²"

    controls["p10_mm"].widget.setValue(121)
    controls["pan_mm"].widget.setValue(1250)
    controls["soil_category"].widget.setCurrentIndex(3)
    user.click(*OUTLET)
    user.wait()
    given = {"DEM": str(DEM), "OUTLET": "{},{} [EPSG:4326]".format(*OUTLET), "P10_MM": 121, "PAN_MM": 1250}

    def same_as_study(**more):
        layer = processing.run("exutoire:study", {**given, **more, "OUTPUT": "memory:"})["OUTPUT"]
        expected, found = next(layer.getFeatures()), user.features()[0]
        for name in set(layer.fields().names()) - {"snap_m", "id"}:
            one, other = expected[name], found[name]
            assert math.isclose(one, other, rel_tol=1e-9) if isinstance(one, float) else one == other, name
        assert found.geometry().equals(expected.geometry())

    same_as_study(SOIL_CATEGORY=3)
    assert "Q10 = 28.1 m³/s" in panel.answer.toPlainText()
    assert [len(user.features(role)) for role in ("OUTPUT", "OUTPUT_OUTLETS", "OUTPUT_PATHS")] == [1, 1, 1]

    outline = dock.session.study.basin.geometry
    controls["kr_pct"].widget.setValue(40)
    controls["ig_m_km"].widget.setValue(12)
    controls["region"].widget.setCurrentIndex(1)
    user.wait()
    controls["donor"].widget.setCurrentText("Karouabo")
    user.wait()
    same_as_study(KR_PCT=40, IG_M_KM=12, REGION=1, DONOR="Karouabo")
    assert dock.session.study.basin.geometry is outline
    assert "Overridden: Kr, Ig, donor." in panel.answer.toPlainText()
    user.shoot("overridden")

    controls["kr_pct"].widget.setValue(0.35)
    user.wait()
    assert "Did you mean 35?" in panel.answer.toPlainText()
    assert not panel.note.isEnabled()
    user.open_tab(dock.form.more)
    assert panel.problem.isVisible() and "Did you mean 35?" in panel.problem.text()
    user.open_tab(panel.answer)
    controls["kr_pct"].widget.clear()
    user.wait()

    user.click(*OTHER)
    user.wait()
    first, second = user.features()
    assert (first["id"], second["id"]) == ("1", "2")
    assert first["ig_used"] == 12
    assert second["ig_used"] == second["ig_m_km"]

    panel.basins.lineEdit().setText("<b>x</b>/..")
    panel.basins.lineEdit().editingFinished.emit()
    user.save_note("note.html")
    note = (user.folder / "note.html").read_text()
    assert "&lt;b&gt;x&lt;/b&gt;" in note
    assert "<b>x</b>" not in note
    user.save_note("all", panel.save_all.trigger)
    assert (user.folder / "all.docx").read_bytes().startswith(b"PK")
    user.save_as(panel.save_layers.trigger, "basins.gpkg")
    saved = QgsVectorLayer(f"{user.folder / 'basins.gpkg'}|layername=basins")
    assert [feature["id"] for feature in saved.getFeatures()] == ["1", "<b>x</b>/.."]
    assert saved.attributeDisplayName(saved.fields().lookupField("q10")) == "Retained Q10 (m³/s)"

    user.press(panel.undo)
    user.wait()
    assert [feature["id"] for feature in user.features("OUTPUT_PATHS")] == ["1"]
    assert controls["ig_m_km"].state() == 12
    controls["soil_category"].widget.setCurrentIndex(5)
    user.wait()
    assert user.features()[0]["kr_used"] == 8.5
    user.save_as(panel.save_hydrographs.trigger, "flood.csv")
    flows = [float(line.split(",")[3]) for line in (user.folder / "flood.csv").read_text().splitlines()[1:]]
    assert math.isclose(max(flows), user.features()[0]["q10"], rel_tol=1e-5)

    user.messages()
    user.save_as(panel.save_hec_ras.trigger, "hec_ras")
    assert "Data time interval" in user.messages()[0]
    assert "q10" in (user.folder / "hec_ras.csv").read_text().splitlines()[0].lower()
    user.save_as(panel.save_comparison.trigger, "soils.csv")
    head, retained, *soils = csv.reader((user.folder / "soils.csv").read_text(encoding="utf-8-sig").splitlines())
    assert head[1] == "Q10"
    assert retained[1:] in [row[1:] for row in soils if row[0].startswith("5.")]
    assert math.isclose(float(retained[1]), user.features()[0]["q10"], rel_tol=1e-5)

    assert project.write(str(user.folder / "study.qgs"))
    project.clear()
    user.wait()
    assert controls["p10_mm"].state() is None
    assert project.read(str(user.folder / "study.qgs"))
    user.open_dock()
    assert (controls["p10_mm"].state(), controls["soil_category"].state(), dock.form.dem.layer().name()) == (
        121,
        5,
        "dem",
    )
    assert not project.isDirty()
    user.click(*OTHER)
    user.wait()
    assert [feature["id"] for feature in user.features()] == ["1", "2"]

    assert "split" not in dock.offers.buttons
    dock.session.click(QgsPointXY(*LARGE), dem_crs)
    user.wait()
    assert user.features()[2]["area_km2"] > 200
    user.press(user.reach(dock.offers.buttons["split"]))
    user.wait()
    assert "Flood by sub-basins and routing" in panel.answer.toPlainText()
    user.shoot("routed")
    user.save_note("routed.pdf")
