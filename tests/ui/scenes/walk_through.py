"""From the ZIP to every dialog. With SCREENSHOTS in the environment, it leaves a picture of each."""

import faulthandler
import json
import os
import sys
import traceback
from pathlib import Path

import processing
import pyplugin_installer
from processing.tools import dataobjects
from qgis.core import (
    QgsApplication,
    QgsNetworkAccessManager,
    QgsNetworkRequestParameters,
    QgsProcessingModelAlgorithm,
    QgsProject,
    QgsRasterLayer,
    QgsSettings,
    QgsVectorLayer,
)
from qgis.gui import QgsProcessingToolboxTreeView
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import (
    QApplication,
    QComboBox,
    QDockWidget,
    QDoubleSpinBox,
    QMessageBox,
    QSpinBox,
    QTextEdit,
)

PROJECT = QgsProject.instance()
# No example is truncated, or has a culvert to check.
EMPTY = ("Limites où les bassins sont tronqués", "Ouvrages vérifiés, les plus critiques en tête")


def play(user):
    faulthandler.enable((user.folder / "crash.txt").open("w"))
    asked = []
    QgsNetworkAccessManager.instance().requestAboutToBeCreated[QgsNetworkRequestParameters].connect(
        lambda each: asked.append(each.request().url().toString())
    )
    watch = QTimer(interval=200, timeout=lambda: dismiss(user))
    watch.start()
    install(user)
    assert not asked
    calls = json.loads((user.folder / "examples.json").read_text())
    registry = QgsApplication.processingRegistry()
    names = {each.name() for each in registry.providerById("exutoire").algorithms()}
    assert names == set(calls), f"tests/support/examples.py and the toolbox differ by {names ^ set(calls)}"
    look_at_toolbox(user, len(calls))

    user.canvas.setRenderFlag(False)
    load_inputs(calls)
    for name, values in calls.items():
        try:
            run_from_dialog(user, name, values)
        except (AssertionError, KeyError):
            user.errors.append(f"{name}: {traceback.format_exc()}")
    run_as_batch(user, calls["study"])
    open_in_modeler(user)
    assert all(url.startswith((os.environ["HUBEAU"], os.environ["EXUTOIRE_DEM_URL"])) for url in asked), asked
    watch.stop()


def dismiss(user):
    """A message box would wait for ever."""
    if isinstance(box := QApplication.activeModalWidget(), QMessageBox):
        user.errors.append(f"{box.windowTitle()}: {box.text()}")
        box.reject()


def shoot(user, name, widget):
    if os.environ.get("SCREENSHOTS"):
        user.shoot(name, widget)


def install(user):
    QgsSettings().remove("PythonPlugins/exutoire")  # a newcomer has never turned it off
    pyplugin_installer.instance().installFromZipFile(os.environ["ZIP"])
    assert user.folder.resolve() in Path(sys.modules["exutoire"].__file__).resolve().parents
    QgsSettings().setValue(sys.modules["exutoire.processing_provider.records.hubeau"].URL_SETTING, os.environ["HUBEAU"])


def look_at_toolbox(user, count):
    dock = user.iface.mainWindow().findChild(QDockWidget, "ProcessingToolbox")
    dock.show()
    tree = dock.findChild(QgsProcessingToolboxTreeView)
    model = tree.model()

    def children(parent):
        return [model.index(row, 0, parent) for row in range(model.rowCount(parent))]

    (ours,) = (each for each in children(tree.rootIndex()) if each.data() == "Exutoire")
    assert children(ours)[0].data() == "1. Étudier un bassin ou une route"
    assert sum(len(children(group)) for group in children(ours)) == count
    tree.expandRecursively(ours)
    tree.scrollTo(ours, tree.ScrollHint.PositionAtTop)
    shoot(user, "toolbox", None)
    for word, title in (("buse", "Étude de bassin versant"), ("qmna5", "Statistiques de débits (module, QMNA5)")):
        tree.setFilterString(word)
        (ours,) = (each for each in children(tree.rootIndex()) if each.data() == "Exutoire")
        assert title in [each.data() for group in children(ours) for each in children(group)], word


def load_inputs(calls):
    """Put the layers in the project, where every dialog offers them, and their ids in the calls."""
    loaded = {}
    for values in calls.values():
        for key, value in values.items():
            if kind := {".tif": QgsRasterLayer, ".geojson": QgsVectorLayer}.get(Path(str(value)).suffix):
                if value not in loaded:
                    loaded[value] = PROJECT.addMapLayer(kind(value, Path(value).stem))
                values[key] = loaded[value].id()


def is_optional(definition):
    return bool(definition.flags() & definition.Flag.FlagOptional)


def is_blank(value):
    return value is None or str(value) in ("", "NULL", "[]")


def check_defaults(dialog):
    """Nothing that the user did not type may reach the algorithm."""
    for name, wrapper in dialog.mainWidget().wrappers.items():
        definition, widget, value = wrapper.parameterDefinition(), wrapper.wrappedWidget(), wrapper.parameterValue()
        if definition.isDestination():
            assert name != "REPORT" or not is_blank(value), "the note must come without being asked for"
        elif not is_blank(definition.defaultValue()):
            assert value == definition.defaultValue(), (name, value)
        elif is_optional(definition):
            assert is_blank(value), (name, value)
            for box in (widget, *widget.findChildren((QSpinBox, QDoubleSpinBox))):
                if isinstance(box, (QSpinBox, QDoubleSpinBox)):
                    assert not any(map(str.isdigit, box.text())), (name, box.text())
            if isinstance(widget, QComboBox) and definition.type() == "string":
                assert not widget.currentText(), (name, widget.currentText())


def run_from_dialog(user, name, values):
    """With every output asked for."""
    dialog = processing.createAlgorithmDialog(f"exutoire:{name}")
    dialog.resize(900, 900)
    dialog.show()
    shoot(user, name, dialog)
    before = set(PROJECT.mapLayers())
    try:
        check_defaults(dialog)
        outputs = dialog.algorithm().destinationParameterDefinitions()
        panel = dialog.mainWidget()
        for key, value in {**values, **{each.name(): "TEMPORARY_OUTPUT" for each in outputs}}.items():
            panel.wrappers[key].setParameterValue(value, panel.processing_context)
        ended, errors = [], len(user.errors)
        dialog.algorithmFinished.connect(lambda succeeded, results: ended.append((succeeded, results)))
        user.press(dialog.runButton())
        user.until(lambda: ended or len(user.errors) > errors)
        log = dialog.findChild(QTextEdit, "txtLog").toPlainText()
        (user.folder / f"{name}.log").write_text(log, encoding="utf-8")
        shoot(user, f"{name}_log", dialog)
        assert ended and ended[0][0], log
        results = ended[0][1]
        loaded = [layer for key, layer in PROJECT.mapLayers().items() if key not in before]
        tables = [layer for layer in loaded if layer.source().partition("|")[0].endswith(".csv")]
        assert sorted(layer.name() for layer in tables) == sorted(
            each.description() for each in outputs if str(results[each.name()]).endswith(".csv")
        )
        assert all(layer.featureCount() for layer in tables) != ("hydrogrammes est vide" in log)
        loaded = [layer for layer in loaded if layer not in tables]
        check_layers(loaded, [each.description() for each in outputs if each.type() in ("sink", "rasterDestination")])
        for each in outputs:
            if each.type() == "fileDestination":
                assert Path(results[each.name()]).stat().st_size, each.name()
        if "REPORT" in results:
            assert 'lang="fr"' in Path(results["REPORT"]).read_text(encoding="utf-8")
    finally:
        dialog.close()
        PROJECT.removeMapLayers(list(set(PROJECT.mapLayers()) - before))
        user.pause(0.02)


def check_layers(layers, names):
    assert sorted(layer.name() for layer in layers) == sorted(names)
    for layer in layers:
        assert layer.isValid()
        if isinstance(layer, QgsVectorLayer):
            assert bool(layer.featureCount()) != (layer.name() in EMPTY), layer.name()
            inputs = {name for each in PROJECT.mapLayers().values() if each not in layers for name in field_names(each)}
            bare = {field.name() for field in layer.fields() if not field.alias()}
            assert bare <= {"fid", *inputs}, (layer.name(), bare)
            assert len(bare) < len(layer.fields()), layer.name()


def field_names(layer):
    return layer.fields().names() if isinstance(layer, QgsVectorLayer) else []


def run_as_batch(user, values):
    from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog

    algorithm = QgsApplication.processingRegistry().createAlgorithmById("exutoire:study")
    dialog = BatchAlgorithmDialog(algorithm, user.iface.mainWindow())
    dialog.show()
    panel = dialog.mainWidget()
    panel.addRow(2 - panel.batchRowCount())
    for row, rain in enumerate((100, 150)):
        for key, value in {**values, "P10_MM": rain}.items():
            panel.wrappers[row][panel.parameter_to_column[key]].setParameterValue(value, dataobjects.createContext())
        output = panel.tblParameters.cellWidget(row + 1, panel.parameter_to_column["OUTPUT"])
        output.setValue(str(user.folder / f"batch{row}.gpkg"))  # the optional outputs stay empty
    panel.checkLoadLayersOnCompletion.setChecked(True)
    shoot(user, "batch", dialog)
    before = set(PROJECT.mapLayers())
    user.press(dialog.runButton())
    user.until(dialog.runButton().isEnabled)
    loaded = sorted(
        (layer for key, layer in PROJECT.mapLayers().items() if key not in before), key=lambda x: x.source()
    )
    assert len(loaded) == 2, dialog.findChild(QTextEdit, "txtLog").toPlainText()
    low, high = (next(layer.getFeatures()) for layer in loaded)
    assert (low["p10_used"], high["p10_used"]) == (100, 150)
    assert low["q10"] < high["q10"]
    assert all(field.alias() for field in loaded[0].fields() if field.name() != "fid")
    dialog.close()


def open_in_modeler(user):
    from processing.modeler.ModelerParametersDialog import ModelerParametersDialog

    algorithm, model = (
        QgsApplication.processingRegistry().createAlgorithmById("exutoire:study"),
        QgsProcessingModelAlgorithm(),
    )
    dialog = ModelerParametersDialog(algorithm, model)
    dialog.resize(900, 900)
    dialog.show()
    shoot(user, "modeler", dialog)
    child = dialog.createAlgorithm()
    assert child.algorithmId() == "exutoire:study"
    for name, sources in child.parameterSources().items():
        definition = algorithm.parameterDefinition(name)
        for value in (each.staticValue() for each in sources if is_optional(definition)):
            assert is_blank(value) or value == definition.defaultValue(), (name, value)
    dialog.close()
