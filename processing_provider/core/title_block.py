"""The title block of notes: its parameters, and the last one used, which the QGIS profile keeps."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import astuple
from pathlib import Path

from qgis.core import QgsApplication, QgsProcessingAlgorithm

from ...algorithms.core.errors import ExutoireError
from ...algorithms.core.text import mark
from ...algorithms.notes.pages.title_block import TitleBlock
from .job import Job
from .parameters import File, Words

PROJECT = Words("PROJECT", mark("Project name, for the note"), advanced=True)
CLIENT = Words("CLIENT", mark("Client, for the note"), advanced=True)
AUTHOR = Words("AUTHOR", mark("Author of the note"), advanced=True)
NOTE_DATE = Words(
    "NOTE_DATE", mark("Date of the note"), mark("As you want it written. By default, today."), advanced=True
)
LOGO = File("LOGO", mark("Logo, for the note"), kinds=mark("Pictures (*.png *.jpg *.jpeg)"), advanced=True)
TITLE_BLOCK = (PROJECT, CLIENT, AUTHOR, NOTE_DATE, LOGO)


def _file() -> Path:
    return Path(QgsApplication.qgisSettingsDirPath()) / "exutoire" / "title_block.json"


def remembered() -> TitleBlock:
    """The last block used; an empty one if there is none to read."""
    try:
        return TitleBlock.read(_file())
    except ExutoireError:
        return TitleBlock()


def remember(block: TitleBlock) -> None:
    """Keep a block for the next notes. A profile that cannot be written stops no work."""
    with suppress(ExutoireError, OSError):
        if block != remembered():
            _file().parent.mkdir(parents=True, exist_ok=True)
            block.write(_file())


def add_to(algorithm: QgsProcessingAlgorithm) -> None:
    """The dialog opens on the remembered block. A script gets only what it gives, never the last client's name."""
    for parameter, last in zip(TITLE_BLOCK, astuple(remembered())):
        if algorithm.parameterDefinition(parameter.name) is None:
            parameter.add_to(algorithm)
        if last:
            algorithm.parameterDefinition(parameter.name).setGuiDefaultValueOverride(last)


def read(job: Job) -> TitleBlock:
    """The block of a run."""
    return TitleBlock(*(job[each] for each in TITLE_BLOCK))
