"""Save a note in any format. The PDF is made here, by Qt's text engine."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache
from pathlib import Path

from qgis.PyQt.QtCore import QBuffer, QMarginsF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QFont, QPageSize, QPainter, QPdfWriter, QTextDocument

from ...algorithms.core.progress import SILENT, Progress
from ...algorithms.notes.pages.blocks import Document
from ...algorithms.notes.pages.html import STYLE, Piece, pieces
from ...algorithms.notes.pages.layout import WIDTH_PX, stamp
from ...algorithms.notes.pages.title_block import TitleBlock
from ...algorithms.notes.pages.writing import write_document

_DPI = 96
_WIDTH, _HEIGHT = WIDTH_PX + 4, 990  # the text's part of an A4 sheet of 794 × 1123
_LEFT, _TOP = (794 - _WIDTH) / 2, 58
_ABOVE_HEADING, _BETWEEN = 12, 4
_UNBROKEN_ROWS, _MOST_ROWS_A_PAGE = 7, 70


def save_note(
    document: Document, path: Path, progress: Progress = SILENT, title_block: TitleBlock | None = None
) -> None:
    """A ``.pdf`` name gives a PDF, a ``.docx`` name a Word document, and any other HTML."""
    write_document(document, path, title_block, progress, _pdf)


def _pdf(document: Document, progress: Progress) -> bytes:
    output = QBuffer()
    output.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(output)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF(0, 0, 0, 0))
    writer.setResolution(_DPI)
    writer.setTitle(document.title)
    writer.setCreator("Exutoire")
    pages = _Pages()
    for piece in pieces(document, progress.part(0, 0.7)):
        pages.add(piece, progress)
    painter = QPainter(writer)
    try:
        for number, page in enumerate(pages.pages):
            progress.at(0.7 + 0.3 * number / len(pages.pages))
            if number:
                writer.newPage()
            for top, text in page:
                painter.save()
                painter.translate(_LEFT, _TOP + top)
                text.drawContents(painter, QRectF(0, max(-top, 0), _WIDTH, _HEIGHT))
                painter.restore()
            _footer(painter, stamp(document), f"{number + 1} / {len(pages.pages)}")
    finally:
        painter.end()
    return bytes(output.data())


class _Pages:
    """Lay pieces out one by one. Qt's own pagination parts headings from their text, and can drop paragraphs."""

    def __init__(self) -> None:
        self.pages: list[list[tuple[float, QTextDocument]]] = [[]]
        self._top = 0.0
        self._headings: list[QTextDocument] = []  # waiting for what they head

    def add(self, piece: Piece, progress: Progress) -> None:
        if piece.heading is not None:
            if piece.heading.new_page:
                self._turn()
            self._headings.append(self._laid_out(piece.html()))
            return
        laid_out = cache(lambda start, stop: self._laid_out(piece.html(start, stop)))
        start = 0
        while True:
            progress.check()
            stop = self._most_rows(laid_out, start, len(piece.rows))
            left = len(piece.rows) - start
            if stop < len(piece.rows) and stop - start > _UNBROKEN_ROWS:
                stop = min(stop, len(piece.rows) - 3)
            is_poor_split = stop < len(piece.rows) and (left <= _UNBROKEN_ROWS or stop - start < 3)
            text = laid_out(start, max(stop, start + 1))
            if self._top and (is_poor_split or text.size().height() > self._room()):
                self._turn()
                continue
            self._place(text)
            start = max(stop, start + 1)
            if start >= len(piece.rows):
                return
            self._turn()

    def _room(self) -> float:
        return _HEIGHT - self._top - sum(_ABOVE_HEADING + each.size().height() for each in self._headings)

    def _most_rows(self, laid_out: Callable[[int, int], QTextDocument], start: int, count: int) -> int:
        low, high = start, min(count, start + _MOST_ROWS_A_PAGE)
        middle = high
        while low < high:
            fits = laid_out(start, middle).size().height() <= self._room()
            low, high = (middle, high) if fits else (low, middle - 1)
            middle = (low + high + 1) // 2
        return low

    def _place(self, text: QTextDocument) -> None:
        for each in [*self._headings, text]:
            self._top += _ABOVE_HEADING if self._top and each is not text else 0
            self.pages[-1].append((self._top, each))
            end = self._top + each.size().height()
            while end > _HEIGHT + 1:  # taller than a page
                end -= _HEIGHT
                self.pages.append([(end - each.size().height(), each)])
            self._top = end + _BETWEEN
        self._headings = []

    def _turn(self) -> None:
        if self._top:
            self.pages.append([])
            self._top = 0.0

    @staticmethod
    def _laid_out(html: str) -> QTextDocument:
        text = QTextDocument()
        text.setUseDesignMetrics(True)
        text.setDocumentMargin(0)
        text.setHtml(for_qt(html))
        text.setTextWidth(_WIDTH)
        return text


def for_qt(html: str, more_style: str = "") -> str:
    """A page for Qt's text engine, which ignores the font sizes of heading tags."""
    body = re.sub(r"<(/?)h\d", r"<\1p", html.replace(' style="page-break-before: always"', ""))
    return f"<html><head><style>{STYLE}{more_style}</style></head><body>{body}</body></html>"


def _footer(painter: QPainter, left: str, right: str) -> None:
    font = QFont()
    font.setPixelSize(9)
    painter.setFont(font)
    painter.setPen(QColor("#5c6770"))
    line = QRectF(_LEFT, _TOP + _HEIGHT + 18, _WIDTH, 16)
    shortened = painter.fontMetrics().elidedText(left, Qt.TextElideMode.ElideLeft, 580)
    painter.drawText(line, Qt.AlignmentFlag.AlignLeft, shortened)
    painter.drawText(line, Qt.AlignmentFlag.AlignRight, right)
