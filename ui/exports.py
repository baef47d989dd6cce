"""What the dock saves: notes, hydrographs and layers."""

from __future__ import annotations

import re
from collections.abc import Callable
from pathlib import Path

from qgis.core import QgsProject
from qgis.PyQt.QtWidgets import QFileDialog, QMessageBox, QWidget

from ..algorithms.core.progress import Progress
from ..algorithms.core.text import mark, tr
from ..algorithms.formats.tables import write_table
from ..algorithms.notes.pages.title_block import TitleBlock
from ..algorithms.notes.study.hec_ras import write_hec_ras
from ..algorithms.notes.study.hydrographs import hydrograph_rows
from ..algorithms.notes.study.note import study_note
from ..algorithms.study.study import Study
from ..processing_provider.core.notes import save_note
from .compare import comparison
from .culvert import with_culvert
from .entries import Entry
from .form import Form
from .session import Session

NOTES = mark("Word (*.docx);;PDF (*.pdf);;HTML (*.html)")
CSV = mark("CSV (*.csv)")
GEOPACKAGES = mark("GeoPackage (*.gpkg)")


def ask_path(parent: QWidget, title: str, name: str, kinds: str) -> Path | None:
    """Where to save. `name` may be users' text; a name with no known extension gets that of the chosen kind."""
    stem = re.sub(r"[^\w-]+", "_", name).strip("_")[:80] or "exutoire"
    extensions = re.findall(r"\*(\.\w+)", kinds)
    start = Path(QgsProject.instance().homePath() or Path.home()) / (stem + extensions[0])
    chosen, kind = QFileDialog.getSaveFileName(parent, title, str(start), tr(kinds))
    if not chosen or Path(chosen).suffix.lower() in extensions:
        return Path(chosen) if chosen else None
    path = Path(chosen + [*re.findall(r"\*(\.\w+)", kind), extensions[0]][0])
    question = tr("{path} exists. Replace it?", path=path)
    return (
        path
        if not path.exists() or QMessageBox.question(parent, title, question) == QMessageBox.StandardButton.Yes
        else None
    )


class Exports:
    """`saved` is told each file once it is written, with any advice on its use."""

    def __init__(self, session: Session, form: Form, saved: Callable[..., None]) -> None:
        self._session, self._form, self._saved = session, form, saved

    def note(self, entries: list[Entry], block: TitleBlock, path: Path) -> None:
        level = self._form.controls["impact_level"].value()
        parts = [(entry.study, dict(entry.culvert)) for entry in entries if entry.study]

        def write(progress: Progress) -> None:
            save_note(study_note([with_culvert(*each) for each in parts], level, block.project), path, progress, block)

        self._session.queue.add(tr("Writing the note"), write, lambda _: self._saved(path))

    def hec_ras(self, study: Study, path: Path) -> None:
        self._saved(path, write_hec_ras([study], path))

    def hydrographs(self, studies: list[Study], path: Path) -> None:
        write_table(path, *hydrograph_rows(studies))
        self._saved(path)

    def comparison(self, study: Study, path: Path) -> None:
        periods = self._form.controls["periods"].value()

        def write(progress: Progress) -> None:
            tables = comparison(study, periods, progress)
            write_table(path, list(tables[0].headers), [tuple(row) for table in tables for row in table.rows])

        self._session.queue.add(tr("Comparison"), write, lambda _: self._saved(path))

    def layers(self, path: Path) -> None:
        self._session.save_layers(path)
        self._saved(path)
