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
from qgis.PyQt.QtCore import QCoreApplication, QEvent, QPoint, QPointF, Qt, QTimer
from qgis.PyQt.QtGui import QKeyEvent, QMouseEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QAction, QApplication, QDialogButtonBox, QFileDialog, QLineEdit, QScrollArea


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

    def in_sight(self, widget):
        """Whether its centre is on the screen, and not scrolled away."""
        centre = widget.rect().center()
        on_screen = QApplication.primaryScreen().geometry().contains(widget.mapToGlobal(centre))
        return on_screen and widget.isVisible() and widget.visibleRegion().boundingRect().contains(centre)

    def press(self, button):
        QTest.mouseClick(button, Qt.MouseButton.LeftButton)

    def reach(self, widget):
        """A widget that a mouse could get at, its page being scrolled to it."""
        page = widget.parent()
        while page is not None and not isinstance(page, QScrollArea):
            page = page.parent()
        if page is not None:
            page.ensureWidgetVisible(widget)
        QApplication.setActiveWindow(widget.window())  # Xvfb has no window manager to do so
        self.pause(0.02)
        assert self.in_sight(widget) and widget.isEnabled(), widget.objectName() or widget
        return widget

    def type(self, box, text, end=Qt.Key.Key_Tab):
        """In place of what a box holds."""
        self.press(self.reach(box))
        QTest.keyClick(box, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
        QTest.keyClick(box, Qt.Key.Key_Delete)
        for letter in text:  # QTest's own typing knows only ASCII
            event = QKeyEvent(QEvent.Type.KeyPress, Qt.Key.Key_unknown, Qt.KeyboardModifier.NoModifier, letter)
            QApplication.sendEvent(box, event)
        QTest.keyClick(box, end)

    def choose(self, box, place):
        """Open a list, and go to a line with the arrows."""
        self.press(self.reach(box))
        for key in (Qt.Key.Key_Home, *[Qt.Key.Key_Down] * place, Qt.Key.Key_Return):
            QTest.keyClick(box.view(), key)
        assert box.currentIndex() == place
        self.wait()

    def open_tab(self, widget):
        """The dock's tab that holds a widget."""
        tabs = self.dock.panel.tabs
        place = next(i for i in range(tabs.count()) if tabs.widget(i).isAncestorOf(widget))
        QTest.mouseClick(tabs.tabBar(), Qt.MouseButton.LeftButton, pos=tabs.tabBar().tabRect(place).center())
        self.wait()

    def meet(self, kind, answer):
        """Answer the next modal window of a class, which would otherwise wait for ever."""

        def look():
            window = QApplication.activeModalWidget()
            if not isinstance(window, kind):
                QTimer.singleShot(50, look)
                return
            try:
                answer(window)
            except Exception:
                self.errors.append(traceback.format_exc())
                window.reject()

        QTimer.singleShot(50, look)

    def pixel(self, lon, lat):
        crs = self.canvas.mapSettings().destinationCrs()
        move = QgsCoordinateTransform(QgsCoordinateReferenceSystem("EPSG:4326"), crs, QgsProject.instance())
        point = self.canvas.getCoordinateTransform().transform(move.transform(QgsPointXY(lon, lat)))
        return QPoint(round(point.x()), round(point.y()))

    def click(self, lon, lat, button=Qt.MouseButton.LeftButton):
        QTest.mouseClick(self.canvas.viewport(), button, pos=self.pixel(lon, lat))

    def hover(self, lon, lat):
        none = Qt.MouseButton.NoButton
        event = QMouseEvent(
            QEvent.Type.MouseMove, QPointF(self.pixel(lon, lat)), none, none, Qt.KeyboardModifier.NoModifier
        )
        QApplication.sendEvent(self.canvas.viewport(), event)

    def save_as(self, action, name):
        """Trigger an action, and type a name in its file dialog."""
        self.meet(QFileDialog, lambda dialog: self._name_file(dialog, name))
        action()
        self.wait()

    def _name_file(self, dialog, name):
        self.type(dialog.findChild(QLineEdit, "fileNameEdit"), str(self.folder / name), Qt.Key.Key_Return)

    def save_note(self, name, action=None, fill=lambda dialog: None):
        """Ask for the note, fill its title block, and name its file."""

        def go_on(dialog):
            fill(dialog)
            self.press(dialog.buttons.button(QDialogButtonBox.StandardButton.Save))

        self.meet(type(self.dock.note_dialog), go_on)
        self.save_as(action or (lambda: self.press(self.reach(self.dock.panel.note))), name)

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
