"""Whatever happens, a message in the bar at most."""

import os

import qgis.utils
from qgis.core import QgsApplication, QgsProject, QgsRasterLayer, QgsRectangle
from qgis.PyQt.QtWidgets import QAction, QDockWidget

OUTLET = (-5.81833, 7.13083)


def play(user):
    from exutoire.algorithms.core.sample import DEM
    from exutoire.algorithms.terrain import cache

    project = QgsProject.instance()
    items = len(user.canvas.scene().items())

    def load(path):
        layer = project.addMapLayer(QgsRasterLayer(str(path), "dem"))
        user.pause(0.3)
        user.canvas.setExtent(QgsRectangle(-6.2, 6.9, -5.5, 7.5))
        return layer

    def start_long_run():
        project.clear()
        cache.clear()
        layer = load(os.environ["LARGE_DEM"])
        user.dock.start()
        user.click(*OUTLET)
        user.until(lambda: user.dock.panel.bar.value() > 0)
        assert user.dock.session.queue.is_busy
        return layer

    def nothing_came():
        user.until(lambda: not QgsApplication.taskManager().countActiveTasks())
        user.pause(0.3)
        assert not user.features()
        messages = user.messages()
        assert not messages, messages

    user.open_dock()
    user.messages()
    for _ in range(3):
        user.click(0, 0)
    assert user.dock.downloads.dialog.isVisible()
    user.dock.downloads.dialog.reject()
    nothing_came()

    load(DEM)
    user.wait()
    user.click(-6.1, 7.2)
    user.wait()
    assert "outside the DEM" in user.messages()[0]

    for lon in (-5.81833, -5.81833, -5.9, -5.7, -5.65):
        user.click(lon, OUTLET[1])
    user.wait()
    assert [feature["id"] for feature in user.features()] == ["1", "2", "3", "4"], "a double click gives one basin"

    results = [key for key, layer in project.mapLayers().items() if layer.customProperty("exutoire/role")]
    user.click(*OUTLET)
    project.removeMapLayers(results)
    user.wait()
    assert len(user.features()) == 1
    for _ in range(6):
        user.dock.session.undo()
    assert not user.features()
    user.messages()

    start_long_run()
    user.press(user.dock.panel.cancel)
    nothing_came()
    project.removeMapLayer(start_long_run())
    nothing_came()
    start_long_run()
    project.clear()
    nothing_came()

    os.environ["EXUTOIRE_MEMORY_MB"] = "30"
    cache.clear()
    load(os.environ["LARGE_DEM"])
    user.wait()
    user.click(*OUTLET)
    user.wait()
    assert "too large" in user.messages()[0]
    user.canvas.setExtent(QgsRectangle(-5.86, 7.11, -5.75, 7.22))
    user.dock.form.controls["view_only"].widget.setChecked(True)
    user.dock.form.controls["cell_m"].widget.setValue(45)
    user.wait()
    assert user.dock.tool.routed.drainage is not None
    del os.environ["EXUTOIRE_MEMORY_MB"]
    user.messages()

    start_long_run()
    assert qgis.utils.unloadPlugin("exutoire")
    nothing_came()
    window = user.iface.mainWindow()
    assert window.findChild(QDockWidget, "ExutoireDock") is None
    assert window.findChild(QAction, "ExutoireAction") is None
    assert QgsApplication.processingRegistry().providerById("exutoire") is None
    assert len(user.canvas.scene().items()) == items

    project.clear()
    assert qgis.utils.loadPlugin("exutoire")
    assert qgis.utils.startPlugin("exutoire")
    user.open_dock()
    user.press(user.dock.panel.sample)
    user.wait()
    assert len(user.features()) == 1
