"""Kinds of outputs. Each `put` hands something to the job, which writes nothing until the run has succeeded."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterRasterDestination,
)

from ...algorithms.core.fields import Field, Value
from ...algorithms.core.text import mark, show, tr
from . import title_block
from .layers import Content, Row
from .parameters import LAYER_KINDS, Parameter

if TYPE_CHECKING:
    from ...algorithms.notes.pages.blocks import Document
    from .job import Job

NOTE_FILES = mark("HTML (*.html);;Word (*.docx);;PDF (*.pdf)")


@dataclass(frozen=True)
class Destination(Parameter[bool]):
    """Reading tells whether the user wants it. One that is `required`, or `usual`, is ticked in the dialog."""

    usual: bool = False

    def read(self, job: Job) -> bool:
        return self.is_given(job)

    def _made(self, definition: Any) -> QgsProcessingParameterDefinition:
        definition.setCreateByDefault(self.required or self.usual)
        return definition


@dataclass(frozen=True)
class LayerOut(Destination):
    """A vector layer or a table. `kind` is a key of `LAYER_KINDS`."""

    kind: str = "table"

    def definition(self) -> QgsProcessingParameterDefinition:
        return self._made(QgsProcessingParameterFeatureSink(self.name, tr(self.label), LAYER_KINDS[self.kind]))

    def put(self, job: Job, content: Content) -> None:
        if job[self]:
            job.layers.append((self.name, content))

    def put_table(self, job: Job, fields: Sequence[Field], rows: Iterable[Mapping[str, Value]]) -> None:
        """Rows with no geometry, keyed on field names."""
        if job[self]:
            self.put(job, Content(fields, [Row(values) for values in rows]))


@dataclass(frozen=True)
class FileOut(Destination):
    """A file. `kinds` is a marked filter, whose first extension is the default."""

    kinds: str = mark("CSV (*.csv);;Excel (*.xlsx);;OpenDocument (*.ods)")

    def definition(self) -> QgsProcessingParameterDefinition:
        return self._made(QgsProcessingParameterFileDestination(self.name, tr(self.label), tr(self.kinds)))

    def put(self, job: Job, write: Callable[[Path], object]) -> None:
        """If the file is wanted, call `write` on a temporary path with the same extension."""
        if job[self]:
            job.stage(self.name, job.get("FileOutput", self), write)


@dataclass(frozen=True)
class RasterOut(Destination):
    """A GeoTIFF."""

    def definition(self) -> QgsProcessingParameterDefinition:
        return self._made(QgsProcessingParameterRasterDestination(self.name, tr(self.label)))

    def put(self, job: Job, write: Callable[[Path], object]) -> None:
        if job[self]:
            job.stage(self.name, job.get("OutputLayer", self), write)


@dataclass(frozen=True)
class NoteOut(FileOut):
    """A note, in the format of its extension. It brings the parameters of its title block."""

    kinds: str = NOTE_FILES

    def add_to(self, algorithm: QgsProcessingAlgorithm) -> None:
        title_block.add_to(algorithm)
        super().add_to(algorithm)

    def read(self, job: Job) -> bool:
        if self.is_given(job):
            title_block.read(job).image()  # a bad logo is refused before the work
        return self.is_given(job)

    def put_note(self, job: Job, build: Callable[[], Document], share: float = 0.0) -> None:
        """Build and write the note if it is wanted. Its progress takes the last `share` of the bar."""
        from .notes import save_note

        if job[self]:
            block = title_block.read(job)
            self.put(job, lambda path: save_note(build(), path, job.progress.part(1 - share, 1), block))
            if all(each.name in job.values for each in title_block.TITLE_BLOCK):  # as from a dialog
                title_block.remember(block)


@dataclass(frozen=True)
class ValueOut(Parameter[None]):
    """A number or a text among the results, also written in the log."""

    is_text: bool = False
    unit: str = ""

    @property
    def caption(self) -> str:
        return Field(self.name, self.label, self.unit).alias

    def add_to(self, algorithm: QgsProcessingAlgorithm) -> None:
        kind = QgsProcessingOutputString if self.is_text else QgsProcessingOutputNumber
        algorithm.addOutput(kind(self.name, self.caption))

    def put(self, job: Job, value: Value) -> None:
        job.results[self.name] = None if value is None else str(value) if self.is_text else float(value)
        job.say(tr("{label}: {value}", label=self.caption, value=show(value, 4)))


REPORT = NoteOut("REPORT", mark("Calculation note"), usual=True)
FLAGS = ValueOut("FLAGS", mark("Flags"), is_text=True)
"""For an algorithm whose result is no layer with a ``flags`` field: `Job.warn` fills it."""
