"""The three layers that clicks fill. They are marked, so that a reopened project goes on with them."""

from __future__ import annotations

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from qgis.core import (
    NULL,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsDataProvider,
    QgsFeature,
    QgsGeometry,
    QgsMemoryProviderUtils,
    QgsProject,
    QgsVectorFileWriter,
    QgsVectorLayer,
)

from ..algorithms.core.errors import ExutoireError
from ..algorithms.core.files import atomic, unwritable
from ..algorithms.core.text import tr
from ..algorithms.study.fields import STUDY
from ..algorithms.study.study import Study
from ..processing_provider.basin.results import LAYERS, basin_layers
from ..processing_provider.core import styles
from ..processing_provider.core.layers import Content, qgis_geometry

_ROLE = "exutoire/role"
_TABLES = {"OUTPUT": "basins", "OUTPUT_OUTLETS": "outlets", "OUTPUT_PATHS": "paths"}
Written = dict[str, int]
"""A basin's feature in each layer, by the layer's id."""


def layers() -> dict[str, QgsVectorLayer]:
    """Those that the project has, by their output's name."""
    found = ((layer.customProperty(_ROLE), layer) for layer in QgsProject.instance().mapLayers().values())
    return {role: layer for role, layer in found if role in _TABLES and layer.isValid()}


def next_name() -> str:
    """The lowest whole number above those that name a basin."""
    basins = layers().get("OUTPUT")
    names = [] if basins is None else [str(name) for name in basins.uniqueValues(basins.fields().lookupField("id"))]
    return str(max((int(name) for name in names if name.isdecimal() and len(name) < 10), default=0) + 1)


def _contents(study: Study, crs: QgsCoordinateReferenceSystem) -> dict[str, Content]:
    return basin_layers(STUDY, [study.attributes], [study], crs)


def _values(layer: QgsVectorLayer, feature: QgsFeature) -> dict[int, object]:
    """By place in the layer, which users may have given other fields."""
    places: list[int] = [layer.dataProvider().fields().lookupField(name) for name in feature.fields().names()]
    return {place: value for place, value in zip(places, feature.attributes()) if place >= 0}


def _complete(layer: QgsVectorLayer, content: Content) -> None:
    """A layer made by an earlier release gets the fields that it lacks; its basins have NULL there."""
    provider = layer.dataProvider()
    if missing := [each for each in content.qgis_fields() if provider.fields().lookupField(each.name()) < 0]:
        if not provider.addAttributes(missing):
            raise _refused(layer)
        layer.updateFields()
        names = {each.name() for each in missing}
        styles.apply(layer, Content([each for each in content.fields if each.name in names], ()))


def _placed(geometry: QgsGeometry, crs: QgsCoordinateReferenceSystem, layer: QgsVectorLayer) -> QgsGeometry:
    if not geometry.isNull():
        geometry.transform(QgsCoordinateTransform(crs, layer.crs(), QgsProject.instance()))
    return geometry


def _refused(layer: QgsVectorLayer) -> ExutoireError:
    return ExutoireError(tr("The layer “{layer}” cannot be changed. Remove it to get a new one.", layer=layer.name()))


def append(study: Study, crs: QgsCoordinateReferenceSystem) -> Written:
    """Add a basin, and whichever layers are missing."""
    project, contents = QgsProject.instance(), _contents(study, crs)
    written: Written = {}
    for output in (LAYERS[0], LAYERS[2], LAYERS[1]):  # from the bottom up
        content = contents[output.name]
        layer = layers().get(output.name)
        if layer is None:
            layer = QgsMemoryProviderUtils.createMemoryLayer(
                tr(output.label), content.qgis_fields(), content.wkb_type, crs
            )
            layer.setCustomProperty(_ROLE, output.name)
            styles.apply(layer, content)
            project.layerTreeRoot().insertLayer(0, project.addMapLayer(layer, False))
        _complete(layer, content)
        ours, feature = next(content.features()), QgsFeature(layer.dataProvider().fields())
        for place, value in _values(layer, ours).items():
            feature.setAttribute(place, value)
        feature.setGeometry(_placed(ours.geometry(), crs, layer))
        done, added = layer.dataProvider().addFeatures([feature])
        if not done:
            remove(written)
            raise _refused(layer)
        written[layer.id()] = added[0].id()
        _refresh(layer)
    return written


def update(written: Written, study: Study, crs: QgsCoordinateReferenceSystem, with_shapes: bool = False) -> None:
    """Rewrite a basin's attributes, where its features are still there."""
    contents = _contents(study, crs)
    for role, layer in layers().items():
        if (place := written.get(layer.id())) is not None and layer.getFeature(place).isValid():
            _complete(layer, contents[role])
            ours = next(contents[role].features())
            shapes = {place: _placed(ours.geometry(), crs, layer)} if with_shapes else {}
            if not layer.dataProvider().changeFeatures({place: _values(layer, ours)}, shapes):
                raise _refused(layer)
            _refresh(layer)


def edited_outline(written: Written, study: Study, crs: QgsCoordinateReferenceSystem) -> QgsGeometry | None:
    """A basin's outline in its layer, put in `crs`, if it is no longer the study's."""
    layer = layers().get("OUTPUT")
    if layer is None or layer.id() not in written:
        return None
    outline = layer.getFeature(written[layer.id()]).geometry()
    if outline.isEmpty() or outline.equals(_placed(qgis_geometry(study.geometry), crs, layer)):
        return None
    outline.transform(QgsCoordinateTransform(layer.crs(), crs, QgsProject.instance()))
    return outline


def end_editing() -> None:
    """Save the edits of the basins' layer, which would hide what is written next."""
    if (layer := layers().get("OUTPUT")) is not None and layer.isEditable():
        if not layer.commitChanges():
            raise _refused(layer)
        layer.removeSelection()


def remove(written: Written) -> None:
    """Take a basin out."""
    for layer in layers().values():
        if layer.id() in written:
            layer.dataProvider().deleteFeatures([written[layer.id()]])
            _refresh(layer)


def _refresh(layer: QgsVectorLayer) -> None:
    layer.updateExtents()
    layer.dataChanged.emit()
    layer.triggerRepaint()
    QgsProject.instance().setDirty(True)


def save(path: Path, basins: list[Written]) -> None:
    """Move the layers into a GeoPackage, whose other tables are kept. `basins` are updated to follow."""
    moving = {role: each for role, each in layers().items() if Path(each.source().partition("|")[0]) != path}
    if any(layer.isEditable() for layer in moving.values()):
        raise ExutoireError(tr("A result layer is being edited. Save or discard those edits first."))
    if path.exists():
        _write(moving, path)
    else:
        try:
            with atomic(path) as temporary:
                _write(moving, temporary)
        except OSError as error:
            raise unwritable(path, error.strerror or "") from error
    for role, layer in moving.items():
        before = [feature.id() for feature in layer.getFeatures()]
        layer.setDataSource(f"{path}|layername={_TABLES[role]}", layer.name(), "ogr", QgsDataProvider.ProviderOptions())
        ids = dict(zip(before, (feature.id() for feature in layer.getFeatures())))
        for written in basins:
            if (old := written.pop(layer.id(), None)) in ids:
                written[layer.id()] = ids[old]
        styles.apply(layer, Content(STUDY, ()))
        styles.save_as_default(layer)


def _write(moving: dict[str, QgsVectorLayer], path: Path) -> None:
    for role, layer in moving.items():
        options = QgsVectorFileWriter.SaveVectorOptions()
        options.driverName, options.layerName = "GPKG", _TABLES[role]
        if path.exists():
            options.actionOnExistingFile = QgsVectorFileWriter.ActionOnExistingFile.CreateOrOverwriteLayer
        context = QgsProject.instance().transformContext()
        error, reason, *_ = QgsVectorFileWriter.writeAsVectorFormatV3(layer, str(path), context, options)
        if error != QgsVectorFileWriter.WriterError.NoError:
            raise unwritable(path.parent, reason)


def saved(written: Written) -> dict[str, Any]:
    """A basin's attributes in its layer, NULL being None; empty if it is no longer there."""
    basins = layers().get("OUTPUT")
    if basins is None or basins.id() not in written:
        return {}
    feature = basins.getFeature(written[basins.id()])
    values = zip(feature.fields().names(), feature.attributes()) if feature.isValid() else ()
    return {name: None if value == NULL else value for name, value in values}


def differ(kept: Mapping[str, Any], found: Mapping[str, Any]) -> list[str]:
    """The fields that were kept with a value, and whose numbers disagree."""

    def agree(one: Any, other: Any) -> bool:
        numbers = [each for each in (one, other) if isinstance(each, (int, float))]
        return not numbers or (len(numbers) == 2 and math.isclose(*numbers, rel_tol=1e-6, abs_tol=1e-9))

    return [name for name in found if kept.get(name) is not None and not agree(kept[name], found[name])]
