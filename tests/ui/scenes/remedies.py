"""Each button that a basin may call for: tiles, the larger river, the DEM's settings and an outline drawn by hand."""

import math

import numpy as np
from osgeo import gdal, gdal_array
from qgis.core import QgsPointXY, QgsProject, QgsRasterLayer, QgsRectangle
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QDialog

from exutoire.algorithms.core.sample import DEM
from exutoire.algorithms.core.text import show
from exutoire.algorithms.terrain.snapping import snap

OUTLET = (-5.81833, 7.13083)
PROJECT = QgsProject.instance()


def play(user):
    user.open_dock()
    for part in (tiles, larger_river, centimetres, raised_sea, savanna, outline):
        PROJECT.clear()
        user.open_dock()
        part(user)


def load(user, name, source=str(DEM), **options):
    gdal.Translate(str(user.folder / f"{name}.tif"), source, **options)
    layer = PROJECT.addMapLayer(QgsRasterLayer(str(user.folder / f"{name}.tif"), name))
    user.wait()
    user.canvas.setExtent(QgsRectangle(-5.87, 7.1, -5.71, 7.24))
    user.canvas.refresh()
    user.wait()
    return layer


def offered(user):
    return {key for key, button in user.dock.offers.buttons.items() if button.isVisible()}


def take(user, key):
    """The basin that results, which must have taken the place of the first."""
    user.press(user.reach(user.dock.offers.buttons[key]))
    user.wait()
    (basin,) = user.features()
    assert basin["id"] == "1"
    return basin


def click(user, point):
    user.dock.session.click(QgsPointXY(*point), user.dock.form.dem.layer().crs())
    user.wait()
    return user.features()[-1]


def tiles(user):
    load(user, "west", srcWin=[0, 0, 250, 480])
    assert "truncated" in click(user, OUTLET)["flags"]
    cut = user.dock.offers.cut
    assert math.isclose(cut.asGeometry().boundingBox().center().x(), -6 + 250 / 1200, abs_tol=0.002)
    take(user, "cut")
    user.shoot("truncated")

    load(user, "shade", srcWin=[250, 0, 230, 480], outputType=gdal.GDT_Byte)
    assert offered(user) == {"cut"}, "a raster of another kind is no tile"
    load(user, "east", srcWin=[250, 0, 230, 480])
    whole = take(user, "again")
    assert (round(whole["area_km2"]), offered(user), cut.numberOfVertices()) == (47, set(), 0)
    assert whole.geometry().boundingBox().xMaximum() > -5.77

    menu = user.dock.form.controls["more_dems"].widget.menu()
    menu.aboutToShow.emit()
    next(each for each in menu.actions() if each.isChecked()).trigger()
    user.wait()
    assert "truncated" in take(user, "again")["flags"]
    assert take(user, "tiles")["area_km2"] == whole["area_km2"]


def larger_river(user):
    load(user, "dem")
    points = ((-5.8335 + step / 2000, 7.14) for step in range(40))
    point = next(each for each in points if snap(user.dock.tool.routed.drainage, *each).larger)
    small = click(user, point)
    river = user.dock.session.study.basin.snap.larger
    user.shoot("larger")
    assert math.isclose(take(user, "larger")["area_km2"], river.area_km2, rel_tol=0.01)
    assert river.area_km2 > 10 * small["area_km2"]
    assert math.isclose(user.features("OUTPUT_OUTLETS")[0].geometry().asPoint().x(), river.x, abs_tol=0.001)


def centimetres(user):
    load(user, "cm", scaleParams=[[0, 1, 0, 100]], outputType=gdal.GDT_Float32)
    user.open_tab(user.dock.form.more)
    user.choose(user.dock.form.controls["z_unit"].widget, 4)
    assert round(click(user, OUTLET)["ig_m_km"], 1) == 4.6
    user.open_tab(user.dock.panel.answer)


def raised_sea(user):
    """An island whose sea stands at 18 m."""
    row, col = np.mgrid[:121, :121]
    island = np.minimum(2.0 * (50 - np.hypot(row - 60, col - 60)), 0.3 * (110 - row) + 1.5 * abs(col - 60))
    heights = gdal_array.OpenArray((island.clip(0) + 18).astype("f4"))
    load(user, "island", heights, outputSRS="EPSG:4326", outputBounds=[6, 0.121, 6.121, 0])
    assert "sea_level_needed" in click(user, (6.0605, 0.0095))["flags"]
    assert "sea_level_needed" not in take(user, "sea")["flags"]
    assert user.dock.form.controls["sea_m"].state() == 18


def savanna(user):
    """The sample, moved to Burkina Faso, where the class is asked for in place of the category."""
    controls, panel = user.dock.form.controls, user.dock.panel
    load(user, "sahel", outputBounds=[-2, 13.4, -1.6, 13])
    assert not controls["infiltration"].widget.isVisible()
    middle = click(user, (OUTLET[0] + 4, OUTLET[1] + 6))["q10"]
    assert not controls["soil_category"].widget.isVisible()
    user.shoot("savanna")
    user.press(user.reach(user.dock.form.class_help))
    dialog = user.dock.findChild(QDialog, "help")
    user.shoot("classes", dialog)
    dialog.close()
    user.choose(controls["infiltration"].widget, 2)
    impermeable = user.features()[0]["q10"]
    assert impermeable > middle
    user.open_tab(panel.compare)
    user.shoot("savanna_compare")
    assert f"I. Impermeable\n{show(impermeable)}\n" in panel.compare.view.toPlainText()
    user.open_tab(panel.answer)


def outline(user):
    load(user, "dem")
    panel, session = user.dock.panel, user.dock.session
    first = click(user, OUTLET)
    user.open_tab(panel.outline)
    user.press(user.reach(panel.outline))
    user.wait()
    across = [(-5.82, 7.19), (-5.74, 7.19)]
    for point, button in zip([*across, across[-1]], [*[Qt.MouseButton.LeftButton] * 2, Qt.MouseButton.RightButton]):
        user.hover(*point)
        user.click(*point, button)
    user.wait()
    user.shoot("reshaped")
    kept = user.features()[0].geometry().area() / first.geometry().area()
    assert 0.5 < kept < 0.95
    drawn = take(user, "outline")
    assert math.isclose(drawn["area_km2"], kept * first["area_km2"], rel_tol=0.002)
    assert "drawn" in drawn["flags"]
    assert drawn["q10"] != first["q10"]
    assert not offered(user)
    assert not any(layer.isEditable() for layer in PROJECT.mapLayers().values())
    user.open_tab(panel.answer)
    user.shoot("drawn")

    user.save_as(panel.save_layers.trigger, "basins.gpkg")
    assert PROJECT.write(str(user.folder / "drawn.qgz"))
    PROJECT.clear()
    assert PROJECT.read(str(user.folder / "drawn.qgz"))
    user.wait()
    user.messages()
    panel.basins.activated.emit(0)
    user.wait()
    assert (session.study.attributes["q10"], offered(user), user.messages()) == (drawn["q10"], set(), [])
