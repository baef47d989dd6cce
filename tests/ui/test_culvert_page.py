"""The dock's culvert page, under real key and mouse events."""

import json

import pytest
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest

import exutoire
from support.data import SAMPLE_DEM, SAMPLE_INPUTS, SAMPLE_OUTLET


@pytest.fixture(scope="module")
def study():
    return exutoire.study(SAMPLE_DEM, SAMPLE_OUTLET, "EPSG:4326", **SAMPLE_INPUTS)


@pytest.fixture
def page(qgis_app, study):
    from exutoire.ui.culvert import CulvertPage

    made = CulvertPage()
    made.resize(410, 380)
    made.show_study(study)
    assert made.culvert is None  # out of sight, it computes nothing
    made.show()
    made.changes = []
    made.changed.connect(lambda: made.changes.append(made.state()))
    yield made
    made.stop()
    made.close()


def enter(page, key, text):
    box = page.controls[key].widget
    box.selectAll()
    QTest.keyClicks(box, text)
    QTest.keyClick(box, Qt.Key.Key_Return)


def test_it_sizes_with_no_input_and_leaves_the_note_alone(page, study):
    from exutoire.ui.culvert import with_culvert

    assert exutoire.culvert(study).attributes["work"] in page.answer.toPlainText()
    assert "on the DEM" in page.details.toPlainText()
    assert page.state() == {} and with_culvert(study, page.state()).work is None
    assert page.widget().width() <= page.viewport().width()
    page.show_study(None)
    assert "Click a river" in page.answer.toPlainText() and page.culvert is None


def test_an_input_resizes_it_and_puts_it_in_the_note(page, study):
    from exutoire.ui.culvert import with_culvert

    enter(page, "slope_m_m", "0")
    assert page.changes == [{"in_note": True, "slope_m_m": 0}]
    noted = with_culvert(study, json.loads(json.dumps(page.state()))).work
    assert noted.attributes == page.culvert.attributes == exutoire.culvert(study, slope_m_m=0).attributes
    page.controls["in_note"].widget.click()
    assert with_culvert(study, page.state()).work is None


def test_millimetres_get_a_question_and_metres_a_check(page):
    QTest.mouseClick(page.unfold, Qt.MouseButton.LeftButton)
    enter(page, "span_m", "800")
    assert "millimetres" in page.answer.toPlainText()
    enter(page, "span_m", "0.8")
    assert all(words in page.answer.toPlainText() for words in ("1 × Ø 0.8", "Too small"))


def test_a_state_is_restored_silently_and_hides_nothing(page):
    page.restore({"tail_m": 2.5, "shape": 2})
    assert page.culvert.number("tail_used") == 2.5 and page.controls["tail_m"].widget.isVisible()
    page.restore({})
    assert (page.state(), page.changes, page.culvert.number("tail_used")) == ({}, [], 0)
