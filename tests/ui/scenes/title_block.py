"""What is typed in one dialog's title block is there in the next, and heads its note."""

import zipfile

import processing
from qgis.core import QgsProject, QgsRasterLayer
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QGroupBox


def opened(name):
    dialog = processing.createAlgorithmDialog(f"exutoire:{name}")
    dialog.resize(900, 720)
    dialog.show()
    return dialog, dialog.mainWidget().wrappers


def play(user):
    from exutoire import SAMPLE_DEM

    QgsProject.instance().addMapLayer(QgsRasterLayer(str(SAMPLE_DEM), "MNT"))
    dialog, boxes = opened("study")
    user.shoot("study", dialog)
    dialog.mainWidget().findChild(QGroupBox).setProperty("collapsed", False)
    QTest.keyClicks(boxes["CLIENT"].wrappedWidget(), "Direction des routes")
    for name, value in (("OUTLET", "-5.81833,7.13083 [EPSG:4326]"), ("REPORT", str(user.folder / "note.docx"))):
        boxes[name].setParameterValue(value, dialog.mainWidget().processing_context)
    user.shoot("advanced", dialog)
    ended = []
    dialog.algorithmFinished.connect(lambda succeeded, results: ended.append(succeeded))
    user.press(dialog.runButton())
    user.until(lambda: ended)
    dialog.close()
    with zipfile.ZipFile(user.folder / "note.docx") as note:
        assert b"Direction des routes" in note.read("word/document.xml")

    dialog, boxes = opened("idf")
    assert boxes["CLIENT"].parameterValue() == "Direction des routes"
    dialog.close()
