"""The aliases and default styles of result layers."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsFillSymbol,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsProcessingContext,
    QgsProcessingLayerPostProcessorInterface,
    QgsProcessingUtils,
    QgsProperty,
    QgsSimpleLineSymbolLayer,
    QgsSingleSymbolRenderer,
    QgsSymbolLayer,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)

from ...algorithms.study.fields import FIELDS
from .layers import Content

_TRUNCATED = "array_contains(string_to_array(\"flags\", ';'), 'truncated')"


def _halo() -> QgsSimpleLineSymbolLayer:
    """It shows a dark line on QGIS's default black-to-white DEM."""
    halo = QgsSimpleLineSymbolLayer.create({"line_color": "255,255,255,200", "line_width": "1.2", "joinstyle": "round"})
    halo.setLocked(True)  # it stays white when the user changes the symbol's colour
    return halo


def basins(layer: QgsVectorLayer) -> None:
    """Light blue, with a red outline where the basin is truncated."""
    symbol = QgsFillSymbol.createSimple({"color": "21,101,167,45", "outline_color": "#0f4c81", "outline_width": "0.6"})
    outline = QgsProperty.fromExpression(f"if({_TRUNCATED}, '#d1495b', '#0f4c81')")
    symbol.symbolLayer(0).setDataDefinedProperty(QgsSymbolLayer.Property.PropertyStrokeColor, outline)
    symbol.insertSymbolLayer(0, _halo())
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))


def outlets(layer: QgsVectorLayer) -> None:
    """Red dots, labelled with the basin's name."""
    symbol = QgsMarkerSymbol.createSimple(
        {"color": "#d1495b", "outline_color": "white", "outline_width": "0.4", "size": "3"}
    )
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))
    text = QgsTextFormat()
    buffer = text.buffer()
    buffer.setEnabled(True)
    text.setBuffer(buffer)
    labels = QgsPalLayerSettings()
    labels.fieldName, labels.dist = "id", 2
    labels.setFormat(text)
    layer.setLabeling(QgsVectorLayerSimpleLabeling(labels))
    layer.setLabelsEnabled(True)


def paths(layer: QgsVectorLayer) -> None:
    """Dark blue lines."""
    symbol = QgsLineSymbol.createSimple({"color": "#0b3d91", "width": "0.6"})
    symbol.insertSymbolLayer(0, _halo())
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))


def truncations(layer: QgsVectorLayer) -> None:
    """Thick orange dashes."""
    symbol = QgsLineSymbol.createSimple({"color": "#e08e0b", "width": "1", "line_style": "dash"})
    symbol.insertSymbolLayer(0, _halo())
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))


def apply(layer: QgsVectorLayer, content: Content) -> None:
    """Set the aliases, those of carried results too, and the style."""
    carried = [FIELDS[name] for name in content.carried.names() if name in FIELDS and name != "id"]
    for each in [*carried, *content.fields]:
        if (place := layer.fields().lookupField(each.name)) >= 0:
            layer.setFieldAlias(place, each.alias)
    if content.style is not None and layer.isSpatial():
        content.style(layer)


def save_as_default(layer: QgsVectorLayer) -> None:
    """Keep the style with the data: inside a GeoPackage, or beside a shapefile."""
    path = Path(layer.source().partition("|")[0])
    if path.suffix.lower() == ".gpkg":
        count, _, names, *_ = layer.listStylesInDatabase()  # this table's come first
        if "Exutoire" not in names[: max(count, 0)]:  # QGIS would ask before replacing it, even with no window
            layer.saveStyleToDatabase("Exutoire", "", True, "")
    elif path.suffix.lower() == ".shp":
        layer.saveNamedStyle(str(path.with_suffix(".qml")))


class _OnLoad(QgsProcessingLayerPostProcessorInterface):
    alive: list[_OnLoad] = []  # noqa: RUF012  (QGIS owns them, but Python must keep their methods)

    def __init__(self, content: Content) -> None:
        super().__init__()
        self._content = Content(content.fields, (), style=content.style, carried=content.carried)
        self.alive.append(self)

    def postProcessLayer(self, layer: QgsVectorLayer, context: QgsProcessingContext, feedback: object) -> None:
        apply(layer, self._content)
        self.alive.remove(self)


def dress(target: str, content: Content, context: QgsProcessingContext) -> None:
    """Style an output now, so that scripts and files have it too, and again when QGIS loads it."""
    layer = QgsProcessingUtils.mapLayerFromString(target, context, False)
    if layer is None or layer.providerType() != "memory":
        stored = Path(target.partition("|")[0]).suffix.lower() in (".gpkg", ".shp")
        layer = QgsVectorLayer(target, "", "ogr") if stored else None
    if layer is not None and layer.isValid():
        apply(layer, content)
        save_as_default(layer)
    if context.willLoadLayerOnCompletion(target):
        context.layerToLoadOnCompletionDetails(target).setPostProcessor(_OnLoad(content))
