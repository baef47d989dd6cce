"""From the ZIP to a .docx with a sized culvert, on a screen of 1366 × 768, by mouse and keyboard."""

import os

import pyplugin_installer
from qgis.core import QgsSettings
from qgis.gui import QgsFileWidget
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtGui import QColor, QImage
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QAbstractButton, QAction, QDialog, QListWidget, QMessageBox, QToolButton

BROOK = (-5.7885, 7.1418)


def play(user):
    install(user)
    action = user.iface.mainWindow().findChild(QAction, "ExutoireAction")
    (button,) = (each for each in action.associatedWidgets() if isinstance(each, QToolButton))
    user.press(user.reach(button))
    user.wait()
    user.shoot("2_empty")
    dock = user.dock
    panel, controls = dock.panel, dock.form.controls
    user.press(user.reach(panel.sample))
    user.wait()
    user.shoot("3_sample")
    user.messages()
    assert user.iface.mainWindow().height() == 768
    assert panel.answer.viewport().height() > 380

    rains = controls["p10_mm"].widget, controls["pan_mm"].widget
    for box in rains:
        user.type(box, "")
    user.wait()
    before = [box.lineEdit().placeholderText() for box in rains]
    user.click(*BROOK)
    user.wait()
    user.shoot("4_grid")
    basin = user.features()[1]
    assert "rain_from_grid" in basin["flags"]
    assert [box.number() for box in rains] == [None, None], "the grid's rain is never a typed value"
    shown = [box.lineEdit().placeholderText() for box in rains]
    assert shown == [f"{basin[name]:.0f}, d’après la carte" for name in ("p10_used", "pan_used")]
    assert shown != before

    user.type(rains[0], "121,5")
    user.choose(controls["soil_category"].widget, 2)
    assert (user.features()[1]["p10_used"], user.features()[1]["kr_used"]) == (121.5, 35)
    user.type(panel.basins.lineEdit(), "Dalot du PK 12", Qt.Key.Key_Return)
    user.open_tab(panel.compare)
    user.type(controls["periods"].widget, "10 25 100")
    user.wait()
    assert "Q25" in panel.compare.view.toPlainText()
    user.shoot("5_compare")

    user.open_tab(panel.culvert)
    user.type(panel.culvert.findChild(type(rains[0]), "LENGTH_M"), "14")
    user.wait()
    user.shoot("6_culvert")

    logo = QImage(120, 40, QImage.Format.Format_RGB32)
    logo.fill(QColor("teal"))
    logo.save(str(user.folder / "logo.png"))

    def fill(dialog):
        for key, text in (("project", "Route de Bouaflé"), ("client", "Commune & fils"), ("author", "Bureau d’études")):
            user.type(controls[key].widget, text)
        user.type(controls["logo"].widget.lineEdit(), str(user.folder / "logo.png"))
        user.shoot("7_title_block", dialog)

    user.save_note("note", fill=fill)
    user.shoot("8_saved")
    assert "note.docx" in user.messages()[0]

    user.iface.newProject(False)
    user.wait()
    assert controls["client"].state() is None
    user.press(user.reach(panel.sample))
    user.wait()
    user.save_note("next.html")


def install(user):
    QgsSettings().remove("PythonPlugins/exutoire")  # a newcomer has never turned it off
    pyplugin_installer.instance()
    assert not pyplugin_installer.installer_data.repositories.allEnabled(), "no repository may be asked"

    def in_manager(manager):
        pages = manager.findChild(QListWidget, "mOptionsListWidget")
        (page,) = pages.findItems("ZIP", Qt.MatchFlag.MatchContains)
        QTest.mouseClick(pages.viewport(), Qt.MouseButton.LeftButton, pos=pages.visualItemRect(page).center())
        user.type(manager.findChild(QgsFileWidget, "mZipFileWidget").lineEdit(), os.environ["ZIP"])
        user.meet(QMessageBox, lambda box: user.press(box.button(QMessageBox.StandardButton.Yes)))
        user.press(user.reach(manager.findChild(QAbstractButton, "buttonInstallFromZip")))
        user.shoot("1_installed", manager)
        QTest.keyClick(manager, Qt.Key.Key_Escape)

    window = user.iface.mainWindow()
    QTimer.singleShot(0, user.iface.actionManagePlugins().trigger)
    user.meet(QDialog, in_manager)
    user.until(lambda: window.findChild(QAction, "ExutoireAction") or user.errors)
