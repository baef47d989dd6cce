"""A note as a Word document (Office Open XML, ECMA-376), made with the standard library.

Every look is a named style, and headings and figures are numbered by the word processor, so that
a note pasted into a report takes that report's look and numbers.
"""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Sequence
from html import escape

from ...core.progress import SILENT, Progress
from ...core.text import tr
from .blocks import Document
from .docx_styles import MARGIN, NAMESPACE, PAGE, TABLE_TYPE, TEXT_WIDTH, numbering, styles
from .layout import WIDTH_PX, Cell, Cells, Figure, Heading, Span, parts, stamp
from .title_block import Image

_SCHEMAS = "http://schemas.openxmlformats.org"
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_DRAWING = f"{_SCHEMAS}/drawingml/2006"
_WORD_TYPE = "application/vnd.openxmlformats-officedocument.wordprocessingml"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_EMU_PER_PX = TEXT_WIDTH * 635 // WIDTH_PX
_SPAN_STYLES = {"strong": "Strong", "quiet": "SubtleEmphasis", "answer": "Answer"}
_FILLS = {"warning": "FFF4DC", "chosen": "E8F5EC", "headline": "E4EDF5"}
_CELL_STYLES = {"quiet": "TableRemark", "chosen": "TableHeading", "headline": "Headline"}
_UNBROKEN_ROWS = 7
_PADDING = 180  # a cell's margins, in twentieths of a point
_SMALLEST_TYPE, _LONGEST_WORD = 11, 24


def to_docx(document: Document, progress: Progress = SILENT) -> bytes:
    """The whole file."""
    body, images, figures = [], [], 0
    for part in parts(document, progress):
        if isinstance(part, Heading):
            style = f"Heading{min(len(part.numbers), 4)}" if part.numbers else "Title"
            body.append(_paragraph(_run(Span(part.text)), style, "<w:pageBreakBefore/>" * part.new_page))
        elif isinstance(part, Cells):
            body.append(_table(part))
        elif isinstance(part, Figure):
            images.append(part.image)
            body.append(_paragraph(_drawing(part, len(images)), "Figure" if part.caption else "BodyText"))
            if part.caption:
                figures += 1
                label = _run(Span(tr("Figure") + "\u00a0")) + _field(r"SEQ Figure \* ARABIC", figures)
                body.append(_paragraph(label + _run(Span(f". {part.caption}")), "Caption"))
        else:
            body.append(_paragraph(_run(part), "BodyText"))
    page = (
        '<w:sectPr><w:footerReference w:type="default" r:id="footer"/>'
        f'<w:pgSz w:w="{PAGE[0]}" w:h="{PAGE[1]}"/><w:pgMar w:top="{MARGIN}" w:right="{MARGIN}" w:bottom="{MARGIN}" '
        f'w:left="{MARGIN}" w:header="567" w:footer="567" w:gutter="0"/></w:sectPr>'
    )
    return _package(document, "".join(body) + page, images)


def _text(text: str) -> str:
    return escape(_NOT_XML.sub("", text))


def _run(span: Span, size: int = TABLE_TYPE) -> str:
    look = f'<w:rStyle w:val="{_SPAN_STYLES[span.look]}"/>' if span.look else ""
    look += f'<w:sz w:val="{size}"/>' * (size < TABLE_TYPE)
    lines = (f'<w:t xml:space="preserve">{_text(line)}</w:t>' for line in span.text.split("\n"))
    return f"<w:r>{look and f'<w:rPr>{look}</w:rPr>'}{'<w:br/>'.join(lines)}</w:r>"


def _field(instruction: str, shown: int) -> str:
    return f'<w:fldSimple w:instr=" {instruction} ">{_run(Span(str(shown)))}</w:fldSimple>'


def _paragraph(runs: str, style: str, more: str = "") -> str:
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{more}</w:pPr>{runs}</w:p>'


def _table(table: Cells) -> str:
    caption = _paragraph(_run(Span(table.caption)), "TableCaption") if table.caption else ""
    if not table.rows:
        return caption
    widths, size = _columns(table)
    rows = [_row(table.head, widths, size, True, True)] if table.head else []
    for place, cells in enumerate(table.rows, 1):
        left = len(table.rows) - place
        rows.append(
            _row(cells, widths, size, False, left > 0 and (len(table.rows) <= _UNBROKEN_ROWS or min(place, left) < 2))
        )
    has_head = int(bool(table.head))
    return (
        f'{caption}<w:tbl><w:tblPr><w:tblStyle w:val="NoteTable"/><w:tblW w:w="5000" w:type="pct"/>'
        f'<w:tblLook w:val="{0x600 + 0x20 * has_head:04X}" w:firstRow="{has_head}" w:noHBand="1" w:noVBand="1"/>'
        "</w:tblPr><w:tblGrid>"
        + "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
        + f"</w:tblGrid>{''.join(rows)}</w:tbl>{_paragraph('', 'AfterTable')}"  # or the next table would join it
    )


def _ems(text: str) -> float:
    """Its length in bold Arial, a little generously."""
    return sum(
        1 if c in "MWm%@…" else 0.8 if c.isupper() or c == "w" else 0.4 if c in "fijlrt.,/()’ " else 0.63 for c in text
    )


def _columns(table: Cells) -> tuple[list[int], int]:
    """The widths, and a size of type at which no word is cut. What is left goes to the longest texts."""
    if table.rows[0][0].width_pct:
        return [TEXT_WIDTH * cell.width_pct // 100 for cell in table.rows[0]], TABLE_TYPE
    columns = zip(*filter(None, (table.head, *table.rows)))
    texts = [{"".join(span.text for span in cell.spans) for cell in column} for column in columns]
    least = [max(_ems(word[:_LONGEST_WORD]) for word in re.split("[ \n]", " ".join(each))) or 1 for each in texts]
    most = [max(low, *map(_ems, each)) for low, each in zip(least, texts)]
    room = max(TEXT_WIDTH - _PADDING * len(texts), len(texts))
    size = max(min(int(room / sum(least) / 10), TABLE_TYPE), _SMALLEST_TYPE)
    share = min(max(room / size / 10 - sum(least), 0) / max(sum(most) - sum(least), 1), 1)
    wanted = [low + share * (high - low) for low, high in zip(least, most)]
    return [_PADDING + int(room * each / sum(wanted)) for each in wanted], size


def _row(cells: Sequence[Cell], widths: Sequence[int], size: int, is_head: bool, keeps_next: bool) -> str:
    markup = f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' * is_head}</w:trPr>"
    for cell, width in zip(cells, widths):
        fill = _FILLS.get("headline" if is_head else cell.look)
        shade = f'<w:shd w:val="clear" w:color="auto" w:fill="{fill}"/>' if fill else ""
        style = "TableHeading" if is_head else _CELL_STYLES.get(cell.look, "TableText")
        more = "<w:keepNext/>" * keeps_next + '<w:jc w:val="right"/>' * cell.right
        text = _paragraph("".join(_run(span, size) for span in cell.spans), style, more)
        markup += f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{shade}</w:tcPr>{text}</w:tc>'
    return markup + "</w:tr>"


def _drawing(figure: Figure, number: int) -> str:
    size = f'cx="{figure.image.width * _EMU_PER_PX}" cy="{figure.image.height * _EMU_PER_PX}"'
    names = f'id="{number}" name="image{number}" descr="{_text(figure.caption or tr("Logo"))}"'
    return (
        f'<w:r><w:drawing><wp:inline distT="0" distB="0" distL="0" distR="0"><wp:extent {size}/><wp:docPr {names}/>'
        '<wp:cNvGraphicFramePr><a:graphicFrameLocks noChangeAspect="1"/></wp:cNvGraphicFramePr>'
        f'<a:graphic><a:graphicData uri="{_DRAWING}/picture"><pic:pic>'
        f"<pic:nvPicPr><pic:cNvPr {names}/><pic:cNvPicPr/></pic:nvPicPr>"
        f'<pic:blipFill><a:blip r:embed="image{number}"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill>'
        f'<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {size}/></a:xfrm><a:prstGeom prst="rect"><a:avLst/></a:prstGeom>'
        "</pic:spPr></pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>"
    )


def _relations(links: Sequence[tuple[str, str, str]]) -> str:
    rows = (f'<Relationship Id="{name}" Type="{kind}" Target="{target}"/>' for name, kind, target in links)
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{"".join(rows)}</Relationships>'


def _package(document: Document, body: str, images: Sequence[Image]) -> bytes:
    pages = _field("PAGE", 1) + _run(Span(" / ")) + _field("NUMPAGES", 1)
    footer = _paragraph(_run(Span(stamp(document))) + "<w:r><w:tab/></w:r>" + pages, "Footer")
    beside = {
        "styles": styles(),
        "numbering": numbering(),
        "footer": f"<w:ftr {NAMESPACE}>{footer}</w:ftr>",
        # Without it, Word opens the note in compatibility mode.
        "settings": f'<w:settings {NAMESPACE}><w:compat><w:compatSetting w:name="compatibilityMode" '
        'w:uri="http://schemas.microsoft.com/office/word" w:val="15"/></w:compat></w:settings>',
    }
    media = {f"image{number}": image for number, image in enumerate(images, 1)}
    kinds = {
        "/docProps/core.xml": "application/vnd.openxmlformats-package.core-properties+xml",
        "/word/document.xml": f"{_WORD_TYPE}.document.main+xml",
        **{f"/word/{name}.xml": f"{_WORD_TYPE}.{name}+xml" for name in beside},
    }
    files = {
        "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        '<Default Extension="png" ContentType="image/png"/><Default Extension="jpeg" ContentType="image/jpeg"/>'
        + "".join(f'<Override PartName="{name}" ContentType="{kind}"/>' for name, kind in kinds.items())
        + "</Types>",
        "_rels/.rels": _relations(
            [
                ("document", f"{_RELATIONS}/officeDocument", "word/document.xml"),
                ("core", f"{_SCHEMAS}/package/2006/relationships/metadata/core-properties", "docProps/core.xml"),
            ]
        ),
        "docProps/core.xml": f'<cp:coreProperties xmlns:cp="{_SCHEMAS}/package/2006/metadata/core-properties" '
        f'xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>{_text(document.title)}</dc:title>'
        f"<dc:creator>{_text(document.title_block.author)}</dc:creator></cp:coreProperties>",
        "word/document.xml": f'<w:document {NAMESPACE} xmlns:r="{_RELATIONS}" xmlns:a="{_DRAWING}/main" '
        f'xmlns:wp="{_DRAWING}/wordprocessingDrawing" xmlns:pic="{_DRAWING}/picture"><w:body>{body}</w:body>'
        "</w:document>",
        "word/_rels/document.xml.rels": _relations(
            [(name, f"{_RELATIONS}/{name}", f"{name}.xml") for name in beside]
            + [(name, f"{_RELATIONS}/image", f"media/{name}.{image.kind}") for name, image in media.items()]
        ),
        **{f"word/{name}.xml": markup for name, markup in beside.items()},
    }
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, markup in files.items():
            archive.writestr(name, '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n' + markup)
        for name, image in media.items():
            archive.writestr(f"word/media/{name}.{image.kind}", image.data, zipfile.ZIP_STORED)
    return output.getvalue()
