"""Every box and list of the dock, under the events that a keyboard and a wheel send."""

from contextlib import suppress

import pytest
from qgis.core import QgsProject, QgsRasterLayer
from qgis.PyQt.QtCore import QLocale, QPoint, QPointF, Qt
from qgis.PyQt.QtGui import QWheelEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QAbstractSpinBox, QApplication, QComboBox

from exutoire.algorithms.core.errors import ExutoireError
from exutoire.algorithms.core.progress import SILENT
from support.data import SAMPLE_DEM, SAMPLE_OUTLET


@pytest.fixture
def panel(qgis_app):
    from exutoire.ui.panel import Panel

    made = Panel()
    made.resize(440, 600)
    made.show()
    yield made
    made.culvert.stop()
    made.close()


def type_in(box, text):
    QTest.mouseClick(box.lineEdit(), Qt.MouseButton.LeftButton)
    QTest.keyClicks(box, text)
    QTest.keyClick(box, Qt.Key.Key_Return)


def roll(widget, notches):
    centre = widget.rect().center()
    buttons = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
    places = QPointF(centre), QPointF(widget.mapToGlobal(centre))
    event = QWheelEvent(*places, QPoint(), QPoint(0, 120 * notches), *buttons, Qt.ScrollPhase.NoScrollPhase, False)
    QApplication.sendEvent(widget, event)


def test_every_empty_box_takes_what_is_typed_and_empties_again(panel):
    boxes = panel.findChildren(QAbstractSpinBox)
    assert len(boxes) > 10
    for box in boxes:
        box.setEnabled(True)
        type_in(box, "3500")
        assert (box.text(), box.number()) == ("3500", 3500), box.objectName()
        QTest.keyClick(box, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
        QTest.keyClick(box, Qt.Key.Key_Delete)
        QTest.keyClick(box, Qt.Key.Key_Return)
        assert (box.text(), box.number()) == ("", None), box.objectName()


@pytest.mark.parametrize(
    ("locale", "typed", "meant"),
    [
        *((locale, typed, 0.35) for locale in ("fr_FR", "en_US") for typed in ("0.35", "0,35", ",35", "0,350")),
        ("fr_FR", "1 250", 1250),
        ("fr_FR", "1,250", 1.25),
        ("en_US", "1,250", 1250),
        ("fr_FR", "-0,62", -0.62),
        ("fr_FR", "350", 350),
        ("fr_FR", "0", 0),
        ("fr_FR", "12mm", 12),
        ("fr_FR", "-", None),
    ],
)
def test_a_number_is_read_as_meant(qgis_app, locale, typed, meant):
    from exutoire.ui.boxes import NumberBox

    box = NumberBox(0, 100)
    box.setLocale(QLocale(locale))
    type_in(box, typed)
    assert box.number() == meant


def test_an_automatic_value_is_no_value_until_an_arrow_starts_from_it(qgis_app):
    from exutoire.ui.boxes import NumberBox

    box = NumberBox(0, 100)
    box.show_default("Automatic: 99", 99)
    type_in(box, "")
    assert box.number() is None
    for expected in (100, 100):
        QTest.keyClick(box, Qt.Key.Key_Up)
        assert box.number() == expected


def test_a_result_that_arrives_does_not_wipe_what_is_being_typed(panel):
    box = panel.form.controls["pan_mm"].widget
    QTest.keyClicks(box, "35")
    panel.form.show_defaults(None)
    panel.form.restore({"pan_mm": None})
    QTest.keyClicks(box, "00")
    QTest.keyClick(box, Qt.Key.Key_Return)
    assert box.number() == 3500


def test_the_wheel_changes_no_box_no_list_and_no_tab(panel):
    panel.basins.addItems(["1", "2"])
    widgets = panel.findChildren((QAbstractSpinBox, QComboBox))
    assert len(widgets) > 25

    def shown():
        texts = [each.currentText() if isinstance(each, QComboBox) else each.text() for each in widgets]
        return texts, panel.tabs.currentIndex()

    before = shown()
    for widget in (*widgets, panel.tabs.tabBar()):
        widget.setFocus()
        for notches in (-1, 1):
            roll(widget, notches)
            assert shown() == before, widget.objectName()


def test_the_wheel_over_a_list_or_a_box_scrolls_the_page(panel):
    page = panel.form.more.parent().parent()
    panel.tabs.setCurrentWidget(page)
    QApplication.processEvents()
    for key in ("z_unit", "snap_m"):
        before = page.verticalScrollBar().value()
        roll(panel.form.controls[key].widget, -1)
        assert page.verticalScrollBar().value() > before


def test_the_tab_key_goes_down_the_dock(panel):
    controls = panel.form.controls
    chain = [panel.pick]
    while (following := chain[-1].nextInFocusChain()) is not panel.pick:
        chain.append(following)
    wanted = [panel.basins, *(controls[key].widget for key in ("dem", "p10_mm", "pan_mm")), panel.answer, panel.note]
    assert [each for each in chain if each in wanted] == wanted


@pytest.mark.parametrize("wild", [-5e6, 5e11])
def test_a_wild_number_in_any_box_gets_a_clear_refusal(panel, wild):
    from exutoire.ui.studier import Studier

    form = panel.form
    form.restore({"dem": QgsProject.instance().addMapLayer(QgsRasterLayer(str(SAMPLE_DEM), "dem")).id()})
    taken = []
    for key, control in form.controls.items():
        if isinstance(control.widget, QAbstractSpinBox):
            form.restore({key: wild})
            with suppress(ExutoireError):
                Studier(form.values(), None).study(SAMPLE_OUTLET, None, SILENT)
                taken.append(key)
            form.restore({key: None})
    QgsProject.instance().clear()
    assert set(taken) <= ({"ig_m_km", "expected_km2"} if wild > 0 else set()), "only these have no upper limit"
