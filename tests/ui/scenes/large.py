"""A DEM too large to route whole: the streams, the cursor and a click each cost only their part of it."""

import os

from qgis.core import QgsProject, QgsRasterLayer, QgsRectangle

OUTLET, RIVER = (-5.81833, 7.13083), (-5.8343, 7.1125)


def play(user):
    QgsProject.instance().addMapLayer(QgsRasterLayer(os.environ["DEM"], "dem"))
    user.pause(0.3)
    user.open_dock()
    dock = user.dock

    def vertices():
        return sum(band.numberOfVertices() for band in dock.streams.bands)

    def look_at(*box):
        user.canvas.setExtent(QgsRectangle(*box))
        user.canvas.refresh()
        user.wait()

    user.hover(*OUTLET)
    assert (dock.tool.label.text(), vertices()) == ("Zoom in to see the streams", 0)
    look_at(-5.84, 7.108, -5.83, 7.117)
    user.hover(*RIVER)
    assert dock.tool.label.text().startswith("≥ ")
    look_at(-5.87, 7.1, -5.71, 7.24)
    user.hover(*OUTLET)
    area_km2 = float(dock.tool.label.text().removesuffix(" km²"))
    assert 45 < area_km2 < 49
    assert vertices() > 1000
    for _ in range(2):
        user.click(*OUTLET)
    user.wait()
    (basin,) = user.features()
    assert round(basin["area_km2"], 1) == area_km2
    assert dock.session.shown.terrain.by_windows
    assert not user.messages()
