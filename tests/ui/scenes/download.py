"""With no DEM: decline, cancel, download, then a basin that needs more tiles than were allowed."""

import os

from qgis.core import QgsNetworkAccessManager, QgsNetworkRequestParameters, QgsProject, QgsRasterLayer, QgsRectangle

OUTLET, VALLEY = (-5.81833, 7.13083), (-4.5, 7.3)


def play(user):
    asked = []
    QgsNetworkAccessManager.instance().requestAboutToBeCreated[QgsNetworkRequestParameters].connect(
        lambda each: asked.append(each.request().url().toString())
    )
    user.open_dock()
    decline_then_cancel(user, asked)
    first_basin(user)
    long_basin(user)
    assert all(url.startswith(os.environ["EXUTOIRE_DEM_URL"]) for url in asked), asked


def dems():
    return [each for each in QgsProject.instance().mapLayers().values() if isinstance(each, QgsRasterLayer)]


def fill(user, outlet=()):
    dialog = user.dock.downloads.dialog
    assert dialog.isVisible()
    for box, value in zip((dialog.lon, dialog.lat), outlet):
        user.type(box, str(value))
    dialog.source.setCurrentIndex(1)
    dialog.folder.setFilePath(str(user.folder / "reliefs é"))
    return dialog


def decline_then_cancel(user, asked):
    user.click(0, 0)
    user.pause(0.2)
    dialog = fill(user, OUTLET)
    assert dialog.summary.text().startswith("Jusqu’à 6 Mo depuis 127.0.0.1")
    user.shoot("offer", dialog)
    dialog.source.setCurrentIndex(2)
    assert "Guadeloupe" in dialog.summary.text()
    assert not dialog.start.isEnabled()
    dialog.reject()
    user.wait()
    assert not asked

    user.press(user.dock.panel.download)
    assert not user.dock.downloads.dialog.start.isEnabled(), "an empty map points to no place"
    user.press(fill(user, OUTLET).start)
    user.until(lambda: asked)  # the server stays silent
    user.pause(0.5)
    user.press(user.dock.panel.cancel)
    user.until(lambda: not list((user.folder / "reliefs é").iterdir()), 10)
    assert not dems()


def first_basin(user):
    user.press(user.dock.panel.download)
    user.press(fill(user, OUTLET).start)
    user.until(user.features)
    user.wait()
    (basin,), (dem,) = user.features(), dems()
    assert 46.5 < basin["area_km2"] < 47.5
    assert basin["q10"] > 0
    assert user.canvas.extent().contains(basin.geometry().boundingBox())
    assert "Copernicus" in dem.metadata().rights()[0]
    assert user.messages() == []
    user.shoot("first")
    user.save_note("note.html")


def long_basin(user):
    user.messages()
    user.canvas.setExtent(QgsRectangle(-6.2, 6.9, -3.8, 8.5))
    user.canvas.refresh()
    user.wait()
    user.click(*VALLEY)
    user.pause(0.2)
    dialog = fill(user, VALLEY)
    user.type(dialog.max_mb, "5")
    assert not dialog.start.isEnabled()
    user.type(dialog.max_mb, "6")
    user.press(dialog.start)
    user.until(lambda: len(user.features()) == 2)
    user.wait()
    assert "truncated" in user.features()[1]["flags"]
    user.shoot("cut")
    assert any("6 Mo" in text for text in (item.text() for item in user.iface.messageBar().items()))

    user.press(user.dock.offers.buttons["rest"])
    user.shoot("rest", user.dock.downloads.dialog)
    user.press(user.dock.downloads.dialog.start)
    user.until(lambda: "truncated" not in user.features()[-1]["flags"])
    user.wait()
    assert (len(user.features()), len(dems())) == (2, 2)
    assert 610 < user.features()[1]["area_km2"] < 630  # 110.6 km by 5.6
    assert user.messages() == []
    user.shoot("whole")
