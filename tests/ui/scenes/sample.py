"""A newcomer's two clicks."""

from qgis.core import QgsProject, QgsRasterLayer
from qgis.PyQt.QtWidgets import QDialog


def play(user):
    user.open_dock()
    dock = user.dock
    user.shoot("empty")
    user.press(dock.panel.sample)
    user.wait()
    (basin,) = user.features()
    assert 46.5 < basin["area_km2"] < 47.5
    assert 27 < basin["q10"] < 29
    (user.folder / "answer.txt").write_text(dock.panel.answer.toPlainText())
    user.messages()
    user.pause(0.5)
    user.wait()
    user.hover(-5.7892, 7.1708)
    user.shoot("window")
    for place in range(dock.panel.tabs.count()):
        dock.panel.tabs.setCurrentIndex(place)
        user.wait()
        user.shoot(f"tab{place}", dock)
    assert len(dock.panel.plots.widget().children()) > 8
    user.shoot("plots", dock.panel.plots.widget())
    user.shoot("more", dock.form.more)
    user.press(dock.form.soil_help)
    dialog = dock.findChild(QDialog, "help")
    user.shoot("soils", dialog)
    dialog.close()
    user.save_note("note.pdf")

    copy = user.folder / "own.tif"
    with open(dock.form.dem.layer().source(), "rb") as source:
        copy.write_bytes(source.read())
    dock.form.dem.widget.setLayer(QgsProject.instance().addMapLayer(QgsRasterLayer(str(copy), "own")))
    user.wait()
    assert dock.form.controls["p10_mm"].state() is None, "the sample's rain must not pass to another DEM"
    assert user.features()[0]["q10"] == basin["q10"]
