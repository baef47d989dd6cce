"""One run of an algorithm: its inputs, its log, and outputs that are written whole or not at all."""

from __future__ import annotations

import ctypes
import os
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any, Protocol, TypeVar

from qgis.core import (
    QgsFeatureSink,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsVectorFileWriter,
)

from ...algorithms.core.errors import ExutoireError
from ...algorithms.core.files import unwritable
from ...algorithms.core.flags import Flag, merged
from ...algorithms.core.progress import Progress
from ...algorithms.core.staging import Staging, check_writable
from ...algorithms.core.text import tr
from .layers import Content
from .styles import dress
from .table_source import file_of, is_table_file

Read = TypeVar("Read", covariant=True)
Wanted = TypeVar("Wanted")
_PROVIDER_URI = re.compile(r"[A-Za-z0-9]{2,}:(?![\\/])|memory:|TEMPORARY_OUTPUT$|/vsi")
_DATABASE = re.compile(r"ogr:dbname='((?:[^'\\]|\\.)*)'")


class Readable(Protocol[Read]):
    """What a job needs of a parameter."""

    @property
    def name(self) -> str: ...

    def read(self, job: Job) -> Read: ...


def _same_file(path: str) -> str:
    return os.path.normcase(os.path.realpath(path.partition("|")[0]))


def keep_thread_state() -> None:
    """Call it first in any task that may import scipy or matplotlib.

    Python drops a thread's state after each task, but Qt reuses the thread, and pybind11 remembers the state
    in which it was first imported: the next task would crash QGIS (pybind11 issue 2888). One more reference
    keeps that state alive.
    """
    with suppress(AttributeError):  # a build that does not export the function
        ctypes.pythonapi.PyGILState_Ensure()


class Job:
    """``job[PARAMETER]`` is a parameter's value."""

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        values: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> None:
        self.algorithm, self.values, self.context, self.feedback = algorithm, values, context, feedback
        self.progress = Progress(feedback.setProgress, feedback.isCanceled)
        self.results: dict[str, Any] = {}
        self.layers: list[tuple[str, Content]] = []
        self._read: dict[str, Any] = {}
        self._targets: dict[str, str] = {}  # the files that will be replaced, by parameter
        self._staging = Staging()
        self._flags: list[Flag] = []

    def __getitem__(self, parameter: Readable[Wanted]) -> Wanted:
        if parameter.name not in self._read:
            self._read[parameter.name] = parameter.read(self)
        return self._read[parameter.name]  # type: ignore[no-any-return]

    def keywords(self, parameters: Iterable[Readable[Any]]) -> dict[str, Any]:
        """Values keyed on the parameters' names in lower case, as the Python functions take them."""
        return {each.name.lower(): self[each] for each in parameters}

    def get(self, kind: str, parameter: Readable[Any], *more: Any) -> Any:
        """QGIS's own ``parameterAs<kind>``."""
        return getattr(self.algorithm, f"parameterAs{kind}")(self.values, parameter.name, self.context, *more)

    def plain(self, name: str) -> Any:
        """A value as it was given; of a destination, its path, which the batch dialog may leave empty."""
        value: Any = self.values.get(name)
        return value.sink.valueAsString(self.context.expressionContext())[0] if hasattr(value, "sink") else value

    def layer_behind(self, parameter: Readable[Any]) -> Any:
        """The layer of a source, even if only its selection is used."""
        value = self.values[parameter.name]
        if hasattr(value, "selectedFeaturesOnly"):
            name = value.source.valueAsString(self.context.expressionContext())[0]
            return QgsProcessingUtils.mapLayerFromString(name, self.context)
        return self.get("VectorLayer", parameter)

    def file_behind(self, parameter: Readable[Any]) -> str:
        """The file of a source, even if QGIS cannot open it; nothing if it has none."""
        layer, value = self.layer_behind(parameter), self.values[parameter.name]
        return file_of(layer) if layer is not None else value if is_table_file(value) else ""

    def say(self, text: str) -> None:
        """Write a line in the log."""
        self.feedback.pushInfo(text)

    def warn(self, flags: Iterable[Flag], about: str = "") -> None:
        """Write flags in the log, and list them in the ``FLAGS`` result if the algorithm has one."""
        for flag in merged(flags):
            self._flags.append(flag)
            text = tr("{label}: {value}", label=about, value=flag) if about else str(flag)
            (self.feedback.pushWarning if flag.warning else self.feedback.pushInfo)(f"{text} [{flag.code}]")

    def check_destinations(self) -> None:
        """Refuse, before any work, a file that cannot be written or that two outputs share."""
        for definition in self.algorithm.destinationParameterDefinitions():
            if (path := self._file_of(definition)) is None:
                continue
            if _same_file(path) in self._targets.values():
                raise ExutoireError(tr("Two outputs would be written to {path}. Give each its own file.", path=path))
            self._targets[definition.name()] = _same_file(path)
            check_writable(path)

    def _file_of(self, definition: Any) -> str | None:
        """The file of a destination, with the extension that QGIS would add; None for a table of a database."""
        value = self.plain(definition.name())
        if not isinstance(value, str) or not value or _PROVIDER_URI.match(value):
            return None
        suffix = Path(value).suffix
        if suffix and (definition.type() != "sink" or QgsVectorFileWriter.driverForExtension(suffix[1:])):
            return value
        return None if definition.type() == "folderDestination" else f"{value}.{definition.defaultFileExtension()}"

    def reads(self, source: str) -> str:
        """Declare a file as an input, which no output may replace."""
        if _same_file(source) in self._targets.values():
            raise ExutoireError(tr("An output would replace the input {path}. Choose another file.", path=source))
        return source

    def stage(self, name: str, target: str, write: Callable[[Path], object]) -> None:
        """Have a file written beside its target, which it replaces at `commit`."""
        try:
            write(self._staging.path_for(target))
        except OSError as error:
            raise unwritable(target, error.strerror or str(error)) from error
        self.results[name] = target

    def commit(self) -> dict[str, Any]:
        """Write the outputs. From here on, the run is no longer cancelled."""
        self.progress.at(1)
        files = {name: path for name, _ in self.layers if (path := self._replaced_file(name))}
        for name, content in self.layers:
            if name in files:
                staged = self._staging.path_for(files[name])
                written = self._write(name, content, self._redirected(name, str(staged)), files[name])
                self.results[name] = files[name] + written[len(str(staged)) :]  # QGIS may add the layer's name
        with self._staging.replacing():
            # A database, or a layer that is added to, cannot be staged: it comes once nothing else can fail.
            for name, content in self.layers:
                if name not in files:
                    self.results[name] = self._write(name, content, self.values, str(self.plain(name)))
        for name in files:
            self._load_if_asked(name)
        self._offer_temporary_tables()
        if self.algorithm.outputDefinition("FLAGS") is not None:
            self.results["FLAGS"] = ";".join(flag.code for flag in merged(self._flags))
        return self.results

    def _offer_temporary_tables(self) -> None:
        """QGIS opens no file output by itself, and a table left in its temporary folder would never be seen."""
        for definition in self.algorithm.destinationParameterDefinitions():
            name, project = definition.name(), self.context.project()
            is_temporary_file = definition.type() == "fileDestination" and self.plain(name) == "TEMPORARY_OUTPUT"
            if project is not None and is_temporary_file and self.results.get(name, "").endswith(".csv"):
                details = QgsProcessingContext.LayerDetails(definition.description(), project, name)
                details.forceName = True
                self.context.addLayerToLoadOnCompletion(self.results[name], details)

    def _is_added_to(self, name: str) -> bool:
        value = self.values[name]
        return isinstance(value, QgsProcessingOutputLayerDefinition) and bool(value.useRemapping())

    def _replaced_file(self, name: str) -> str | None:
        """The file that a layer is to replace as a whole."""
        if name not in self._targets or self._is_added_to(name):
            return None
        return self._file_of(self.algorithm.parameterDefinition(name))

    def _redirected(self, name: str, path: str) -> dict[str, Any]:
        """The values, with a layer sent to another file."""
        destination = QgsProcessingOutputLayerDefinition(path)
        destination.createOptions = getattr(self.values[name], "createOptions", {})
        return {**self.values, name: destination}

    def _load_if_asked(self, name: str) -> None:
        value = self.values[name]
        if (project := getattr(value, "destinationProject", None)) is not None:
            title = value.destinationName or self.algorithm.parameterDefinition(name).description()
            details = QgsProcessingContext.LayerDetails(title, project, name, QgsProcessingUtils.LayerHint.Vector)
            self.context.addLayerToLoadOnCompletion(self.results[name], details)

    def _write(self, name: str, content: Content, values: dict[str, Any], shown: str) -> str:
        database = _DATABASE.match(shown)
        suffix = Path(database[1] if database else shown).suffix.lower()
        for old, new in content.renamed(suffix):
            self.say(tr("The field “{old}” was renamed “{new}”, as its name is taken.", old=old, new=new))
        try:
            sink, target = self.algorithm.parameterAsSink(
                values,
                name,
                self.context,
                content.qgis_fields(suffix),
                content.wkb_type,
                content.crs,
                QgsFeatureSink.SinkFlag.RegeneratePrimaryKey,
            )
        except QgsProcessingException as error:
            raise unwritable(shown, str(error)) from error
        if sink is None:
            raise ExutoireError(self.algorithm.invalidSinkError(self.values, name))
        written = all(sink.addFeature(each, QgsFeatureSink.Flag.FastInsert) for each in content.features(suffix))
        reason = None if written and sink.flushBuffer() else sink.lastError()
        del sink  # closes the file
        if reason is not None:
            raise unwritable(shown, reason)
        return str(target)

    def discard(self) -> None:
        """Remove what was staged, whether it was put in place or not."""
        self._staging.discard()

    def dress_layers(self, context: QgsProcessingContext) -> None:
        """Give the layers their aliases and style. One that is added to keeps its own."""
        for name, content in self.layers:
            if name in self.results and not self._is_added_to(name):
                dress(self.results[name], content, context)
        self.layers.clear()
