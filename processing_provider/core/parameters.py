"""Kinds of parameters. Each knows its definition in QGIS, and how to read its value: ``job[PARAMETER]``."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, Optional, TypeVar

from qgis.core import (
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterExtent,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterNumber,
    QgsProcessingParameterPoint,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
)

from ...algorithms.core.errors import ExutoireError
from ...algorithms.core.text import mark, tr
from ...algorithms.core.values import to_number
from .job import Job
from .sources import Features
from .table_source import TableSource, is_plain_table, is_table_file

Read = TypeVar("Read")
TABLE_FILES = mark("Tables (*.csv *.txt *.tsv *.dat *.day *.rdb *.xls *.xlsx *.ods *.gz *.zip *.json);;All files (*)")
LAYER_KINDS = {
    "table": QgsProcessing.SourceType.TypeVector,
    "point": QgsProcessing.SourceType.TypeVectorPoint,
    "line": QgsProcessing.SourceType.TypeVectorLine,
    "polygon": QgsProcessing.SourceType.TypeVectorPolygon,
}


@dataclass(frozen=True)
class Parameter(Generic[Read]):
    """`label` and `help` are marked texts. One that is not `required` reads as None, or as its default."""

    name: str
    label: str
    help: str = ""
    required: bool = False
    advanced: bool = False
    later: bool = False  # added since the algorithm's release: optional, so that saved models stay valid

    def definition(self) -> QgsProcessingParameterDefinition:
        raise NotImplementedError

    def read(self, job: Job) -> Read:
        raise NotImplementedError

    def add_to(self, algorithm: QgsProcessingAlgorithm) -> None:
        definition = self.definition()
        kinds, flags = QgsProcessingParameterDefinition.Flag, definition.flags()
        if self.later or (not self.required and getattr(self, "default", None) is None):
            flags |= kinds.FlagOptional
        definition.setFlags(flags | kinds.FlagAdvanced if self.advanced else flags)
        definition.setHelp(tr(self.help))
        algorithm.addParameter(definition)

    def missing(self) -> ExutoireError:
        return ExutoireError(tr("“{label}” ({name}) is missing. Give it.", label=tr(self.label), name=self.name))

    def is_given(self, job: Job) -> bool:
        """Whether it has a value; if not, and it is required, this raises."""
        value = job.plain(self.name)
        given = not (value is None or (isinstance(value, str) and not value) or str(value) == "NULL")
        if self.required and not given:
            raise self.missing()
        return given


@dataclass(frozen=True)
class Number(Parameter[Any]):
    """A float, or an int if it has no `decimals`."""

    default: float | None = None
    least: float = 0
    most: float = 1e9
    decimals: int = 2

    def definition(self) -> QgsProcessingParameterDefinition:
        kinds = QgsProcessingParameterNumber.Type
        kind = kinds.Double if self.decimals else kinds.Integer
        made = QgsProcessingParameterNumber(self.name, tr(self.label), kind, self.default, False, self.least, self.most)
        made.setMetadata({"widget_wrapper": {"decimals": self.decimals}})
        return made

    def problem(self, value: object) -> str | None:
        """Why QGIS would refuse a value, in clearer words than its own."""
        try:
            number = to_number(value, self.name) if isinstance(value, (str, int, float)) else None
        except ExutoireError as error:
            return str(error)
        if self.required and number == 0:  # what the dialog shows until a value is typed
            return str(self.missing())
        if number is None or self.least <= number <= self.most:
            return None
        too_low = mark("“{label}” ({name}) must be at least {limit}, not {value}. Correct it.")
        too_high = mark("“{label}” ({name}) must be at most {limit}, not {value}. Check its unit.")
        text, limit = (too_low, self.least) if number < self.least else (too_high, self.most)
        return tr(text, label=tr(self.label), name=self.name, limit=limit, value=number)

    def read(self, job: Job) -> Any:
        value = to_number(job.get("String", self), self.name) if self.is_given(job) else None
        if problem := self.problem(value):
            raise ExutoireError(problem)
        value = self.default if value is None else value
        return value if self.decimals or value is None else math.floor(value + 0.5)


@dataclass(frozen=True)
class Switch(Parameter[bool]):
    """Yes or no."""

    default: bool = False

    def definition(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterBoolean(self.name, tr(self.label), self.default)

    def read(self, job: Job) -> bool:
        return bool(job.get("Boolean", self)) if self.is_given(job) else self.default


@dataclass(frozen=True)
class Choice(Parameter[int]):
    """The place of one of `options`. Scripts rely on their order: add new ones at the end."""

    options: Sequence[object] = ()  # marked texts, or `Text`
    default: int = 0

    def definition(self) -> QgsProcessingParameterDefinition:
        options = [tr(option) if isinstance(option, str) else str(option) for option in self.options]
        return QgsProcessingParameterEnum(self.name, tr(self.label), options, False, self.default)

    def read(self, job: Job) -> int:
        return int(job.get("Enum", self)) if self.is_given(job) else self.default


@dataclass(frozen=True)
class Words(Parameter[Any]):
    """A text. With `hints`, the dialog offers a list."""

    default: str | None = None
    hints: Callable[[], list[str]] | None = None

    def definition(self) -> QgsProcessingParameterDefinition:
        made = QgsProcessingParameterString(self.name, tr(self.label), self.default)
        if self.hints is not None:
            made.setMetadata({"widget_wrapper": {"value_hints": self.hints()}})
        return made

    def read(self, job: Job) -> Any:
        return (str(job.get("String", self)).strip() if self.is_given(job) else None) or self.default


@dataclass(frozen=True)
class File(Parameter[Any]):
    """The path of a file to read."""

    kinds: str = TABLE_FILES

    def definition(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterFile(self.name, tr(self.label), fileFilter=tr(self.kinds))

    def read(self, job: Job) -> Any:
        return job.reads(job.get("File", self)) if self.is_given(job) else None


@dataclass(frozen=True)
class Raster(Parameter[Any]):
    """A raster layer."""

    def definition(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterRasterLayer(self.name, tr(self.label))

    def read(self, job: Job) -> Any:
        if not self.is_given(job):
            return None
        if (layer := job.get("RasterLayer", self)) is None:
            raise ExutoireError(job.algorithm.invalidRasterError(job.values, self.name))
        job.reads(layer.source())
        return layer


class _LayerOrTable(QgsProcessingParameterFeatureSource):
    """It also accepts the tables that QGIS cannot open, such as one in UTF-16 or under a title."""

    def checkValueIsAcceptable(self, value: Any, context: Any = None) -> bool:
        return is_table_file(value) or bool(super().checkValueIsAcceptable(value, context))


@dataclass(frozen=True)
class Layer(Parameter[Any]):
    """A vector layer, read as `Features`. `kinds` are keys of `LAYER_KINDS`."""

    kinds: tuple[str, ...] = ("table",)

    def definition(self) -> QgsProcessingParameterDefinition:
        return _LayerOrTable(self.name, tr(self.label), [LAYER_KINDS[kind] for kind in self.kinds])

    def read(self, job: Job) -> Any:
        if not self.is_given(job):
            return None
        features = Features(self._source(job), job.context.transformContext(), job.progress)
        if features.table is not None:
            job.warn(features.table.reading.flags)
            for doubt in features.doubts.values():
                job.feedback.pushWarning(str(doubt))
        elif text := features.garbled():
            message = mark("The layer “{layer}” has unreadable letters, as in “{text}”. Set its encoding in QGIS.")
            job.feedback.pushWarning(tr(message, layer=features.name, text=text[:60]))
        return features

    def _source(self, job: Job) -> Any:
        layer, path, value = job.layer_behind(self), job.file_behind(self), job.values[self.name]
        if path:
            job.reads(path)
        is_part = hasattr(value, "selectedFeaturesOnly") and (
            value.selectedFeaturesOnly or value.featureLimit >= 0 or getattr(value, "filterExpression", "")
        )
        if path and not is_part and (layer is None or is_plain_table(layer)):
            return TableSource(path, layer, "table" not in self.kinds, job.progress.part(0, 0))
        if (source := job.get("Source", self)) is None:
            raise ExutoireError(job.algorithm.invalidSourceError(job.values, self.name))
        return source


@dataclass(frozen=True)
class Column(Parameter[Optional[str]]):
    """The name of a field of the layer parameter `parent`."""

    parent: str = "INPUT"

    def definition(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterField(self.name, tr(self.label), None, self.parent)

    def read(self, job: Job) -> str | None:
        return str(job.get("String", self)) if self.is_given(job) else None


@dataclass(frozen=True)
class Position(Parameter[Any]):
    """A point. Reading gives a function from a CRS to its (x, y)."""

    def definition(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterPoint(self.name, tr(self.label))

    def read(self, job: Job) -> Any:
        def in_crs(crs: Any) -> tuple[float, float]:
            point = job.get("Point", self, crs)
            return point.x(), point.y()

        return in_crs if self.is_given(job) else None


@dataclass(frozen=True)
class Box(Parameter[Any]):
    """An extent. Reading gives a function from a CRS to its (x min, y min, x max, y max)."""

    def definition(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterExtent(self.name, tr(self.label))

    def read(self, job: Job) -> Any:
        def in_crs(crs: Any) -> tuple[float, ...]:
            box = job.get("Extent", self, crs)
            return box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()

        return in_crs if self.is_given(job) else None
