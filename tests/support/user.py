"""Runs inside the QGIS desktop: a user's hands and eyes, for the scenes."""

import faulthandler
import os
import runpy
import sys
import time
import traceback
from pathlib import Path

import qgis.utils
from qgis.core import Qgis, QgsApplication, QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsPointXY, QgsProject
from qgis.PyQt.QtCore import QCoreApplication, QEvent, QMetaObject, QPoint, QPointF, Qt, QTimer
from qgis.PyQt.QtGui import QMouseEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QAction, QApplication, QFileDialog, QLineEdit


class User:
    def __init__(self):
        self.folder = Path(os.environ["FOLDER"])
        self.iface = qgis.utils.iface
        self.canvas = self.iface.mapCanvas()
        self.errors = []
        sys.excepthook = lambda *error: self.errors.append("".join(traceback.format_exception(*error)))
        QgsApplication.messageLog().messageReceived.connect(self._logged)

    def _logged(self, text, tag, level):
        if tag == "Exutoire" and level == Qgis.MessageLevel.Critical:
            self.errors.append(text)

    @property
    def dock(self):
        return qgis.utils.plugins["exutoire"].dock

    def open_dock(self):
        self.iface.mainWindow().findChild(QAction, "ExutoireAction").trigger()
        self.wait()

    def pause(self, seconds):
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            QApplication.processEvents()
            QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            time.sleep(0.005)

    def until(self, condition, seconds=60):
        end = time.monotonic() + seconds
        while not condition():
            assert time.monotonic() < end, "waited too long"
            self.pause(0.01)

    def wait(self):
        """Until the dock has nothing left to do."""
        dock = self.dock
        workers = dock.session.queue, dock.session.computing, dock.streams.drawing, *dock.panel.workers
        for _ in range(2):
            self.pause(0.1)
            self.until(lambda: not any(each.is_busy for each in workers) and not self.canvas.isDrawing())

    def press(self, button):
        QTest.mouseClick(button, Qt.MouseButton.LeftButton)

    def pixel(self, lon, lat):
        crs = self.canvas.mapSettings().destinationCrs()
        move = QgsCoordinateTransform(QgsCoordinateReferenceSystem("EPSG:4326"), crs, QgsProject.instance())
        point = self.canvas.getCoordinateTransform().transform(move.transform(QgsPointXY(lon, lat)))
        return QPoint(round(point.x()), round(point.y()))

    def click(self, lon, lat):
        QTest.mouseClick(self.canvas.viewport(), Qt.MouseButton.LeftButton, pos=self.pixel(lon, lat))

    def hover(self, lon, lat):
        none = Qt.MouseButton.NoButton
        event = QMouseEvent(
            QEvent.Type.MouseMove, QPointF(self.pixel(lon, lat)), none, none, Qt.KeyboardModifier.NoModifier
        )
        QApplication.sendEvent(self.canvas.viewport(), event)

    def save_as(self, action, name):
        """Trigger an action, and type a name in its file dialog."""

        def answer():
            dialog = QApplication.activeModalWidget()
            if isinstance(dialog, QFileDialog):
                dialog.findChild(QLineEdit, "fileNameEdit").setText(str(self.folder / name))
                QMetaObject.invokeMethod(dialog, "accept")
            else:
                QTimer.singleShot(50, answer)

        QTimer.singleShot(50, answer)
        action()
        self.wait()

    def messages(self):
        """The texts in the message bar, which is then cleared."""
        bar = self.iface.messageBar()
        texts = [item.text() for item in bar.items()]
        bar.clearWidgets()
        return texts

    def features(self, role="OUTPUT"):
        layers = [
            each for each in QgsProject.instance().mapLayers().values() if each.customProperty("exutoire/role") == role
        ]
        return [feature for layer in layers for feature in layer.getFeatures()]

    def shoot(self, name, widget=None):
        self.pause(0.3)
        (widget or self.iface.mainWindow()).grab().save(str(self.folder / f"{name}.png"))


def main():
    user = User()
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    faulthandler.dump_traceback_later(240, exit=True, file=sys.__stderr__)
    try:
        user.iface.mainWindow().setGeometry(0, 0, 1366, 768)
        user.pause(0.2)
        runpy.run_path(os.environ["SCENE"])["play"](user)
        user.pause(0.2)
    except BaseException:
        user.errors.append(traceback.format_exc())
        user.shoot("failure")
    (user.folder / "verdict.txt").write_text("\n".join(user.errors) or "ok")
    QgsProject.instance().clear()
    user.iface.actionExit().trigger()


QTimer.singleShot(500, main)
