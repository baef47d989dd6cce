"""Write a note in the format of its file's extension."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from ...core.errors import ExutoireError
from ...core.files import PathLike, atomic, unwritable
from ...core.progress import SILENT, Progress
from ...core.text import tr
from .blocks import Document
from .docx import to_docx
from .html import to_html
from .title_block import TitleBlock


def write_document(
    document: Document,
    path: PathLike,
    title_block: TitleBlock | None = None,
    progress: Progress = SILENT,
    to_pdf: Callable[[Document, Progress], bytes] | None = None,
) -> None:
    """Whole or not at all: ``.docx``, ``.pdf`` if there is a `to_pdf`, and HTML for any other name."""
    document = replace(document, title_block=title_block or document.title_block)
    suffix = Path(path).suffix.lower()
    if suffix == ".docx":
        data = to_docx(document, progress)
    elif suffix != ".pdf":
        data = to_html(document, progress).encode("utf-8", "replace")
    elif to_pdf is not None:
        data = to_pdf(document, progress)
    else:
        raise ExutoireError(tr("Only the toolbox and the dock write a PDF. End the note's name with .docx or .html."))
    try:
        with atomic(path) as temporary:
            temporary.write_bytes(data)
    except OSError as error:
        raise unwritable(path, error.strerror or str(error)) from error
