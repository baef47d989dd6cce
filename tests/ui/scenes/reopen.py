"""Save a study, reopen it, and go on with its basins; then change what they were made from."""

import os
import shutil

from osgeo import gdal
from qgis.core import QgsPointXY, QgsProject, QgsRasterLayer

OUTLET, OTHER = (-5.81833, 7.13083), (-5.7917, 7.1708)


def play(user):
    from exutoire.algorithms.core.sample import DEM
    from exutoire.ui import result_layers

    project, path = QgsProject.instance(), str(user.folder / "study.qgz")
    dem = project.addMapLayer(QgsRasterLayer(str(shutil.copy(DEM, user.folder / "dem.tif")), "dem"))
    user.open_dock()
    session, panel, controls = user.dock.session, user.dock.panel, user.dock.form.controls

    def reopen():
        project.clear()
        assert project.read(path)
        user.open_dock()
        user.messages()

    def choose(place):
        panel.basins.activated.emit(place)
        user.wait()

    def listed():
        return [panel.basins.itemText(place) for place in range(panel.basins.count())]

    user.dock.form.restore({"p10_mm": 121, "pan_mm": 1250, "soil_category": 3, "expected_km2": 47})
    session.click(QgsPointXY(OUTLET[0] + 0.002, OUTLET[1]), dem.crs())
    user.wait()
    controls["ig_m_km"].widget.setValue(12)
    user.wait()
    session.rename("Pont")
    first_answer = panel.answer.toPlainText()
    session.click(QgsPointXY(*OTHER), dem.crs())
    user.wait()
    controls["soil_category"].widget.setCurrentIndex(5)
    user.wait()
    assert project.write(str(user.folder / "temporary_layers.qgz"))
    user.save_as(panel.save_layers.trigger, "basins.gpkg")
    assert project.write(path)
    saved = [feature.attributes() for feature in user.features()]

    reopen()
    assert listed() == ["Pont", "1"]
    assert not panel.note.isEnabled()
    assert not panel.undo.isEnabled()
    user.shoot("reopened")
    choose(0)
    assert panel.answer.toPlainText() == first_answer
    assert (controls["ig_m_km"].state(), controls["soil_category"].state()) == (12, 3)
    assert user.messages() == []
    user.save_note("all.html", panel.save_all.trigger)
    assert [entry.study.attributes["kr_used"] for entry in session.entries] == [25, 8.5]
    assert "Pont" in (user.folder / "all.html").read_text()
    assert [feature.attributes() for feature in user.features()] == saved
    controls["kr_pct"].widget.setValue(40)
    user.wait()
    assert [feature["kr_used"] for feature in user.features()] == [40, 8.5]

    reopen()  # the GeoPackage has the last change, but the project was not saved with it
    choose(0)
    (message,) = user.messages()
    assert "Basin Pont no longer gives the values in its layer" in message
    assert (session.study.attributes["kr_used"], user.features()[0]["kr_used"]) == (25, 40)

    project.clear()
    gdal.Translate(str(user.folder / "dem.tif"), str(DEM), widthPct=50, heightPct=50)
    reopen()
    choose(1)
    assert "has changed or is gone" in user.messages()[0]
    assert session.study is None
    project.removeMapLayer(user.dock.form.dem.layer())
    choose(1)
    assert "has changed or is gone" in user.messages()[0]
    assert len(user.features()) == 2

    result_layers.remove(session.entries[0].written)
    reopen()
    assert listed() == ["1"]
    path = str(user.folder / "temporary_layers.qgz")
    reopen()
    assert listed() == []

    shutil.copytree(os.environ["OLD_PROJECT"], user.folder / "old")
    shutil.copy(DEM, user.folder / "old" / "dem.tif")
    path = str(user.folder / "old" / "project.qgz")
    reopen()
    (before,) = user.features()
    choose(0)
    assert "Q10 = 28.1 m³/s" in panel.answer.toPlainText()
    assert user.features()[0].attributes() == before.attributes(), "reading a project of release 1.0.0 changes nothing"
    controls["soil_category"].widget.setCurrentIndex(2)
    user.wait()
    assert user.features()[0]["q10_guide"] > before["q10"], "the layer gains today's fields"

    project.writeEntry("exutoire", "clicks", '{"format": 99}')
    assert project.write(path)
    project.clear()
    assert project.read(path)
    assert "a later Exutoire" in user.messages()[0]
