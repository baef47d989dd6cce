"""The page and the styles of a Word note. Lengths are in twentieths of a point, and type sizes in half points.

Word refuses a file whose elements are out of the schema's order.
"""

from __future__ import annotations

from ...core.text import language

NAMESPACE = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
PAGE, MARGIN = (11906, 16838), 1134  # A4, and 2 cm
TEXT_WIDTH = PAGE[0] - 2 * MARGIN
TABLE_TYPE = 17
_BLUE, _GREY = "0F4C81", "5C6770"
_KEEP, _CENTRE = "<w:keepNext/>", '<w:jc w:val="center"/>'
_HEADING_SIZES = (27, 22, 20, 19)


def _type(size: int, colour: str = "", bold: bool = False) -> str:
    return "<w:b/>" * bold + (f'<w:color w:val="{colour}"/>' if colour else "") + f'<w:sz w:val="{size}"/>'


def _space(before: int, after: int) -> str:
    return f'<w:spacing w:before="{before}" w:after="{after}"/>'


def _paragraph(name: str, layout: str, letters: str = "") -> str:
    """Word knows its own styles, in every language, by their English `name`."""
    following = '<w:next w:val="BodyText"/>' if _KEEP in layout else ""
    return (
        f'<w:style w:type="paragraph" w:styleId="{name.title().replace(" ", "")}"><w:name w:val="{name}"/>'
        f'<w:basedOn w:val="Normal"/>{following}<w:qFormat/><w:pPr>{layout}</w:pPr><w:rPr>{letters}</w:rPr></w:style>'
    )


def _letters(name: str, letters: str) -> str:
    return (
        f'<w:style w:type="character" w:styleId="{name.replace(" ", "")}"><w:name w:val="{name}"/>'
        f"<w:rPr>{letters}</w:rPr></w:style>"
    )


def styles() -> str:
    """The part ``styles.xml``."""
    rule = 'w:val="single" w:sz="4" w:space="0" w:color="D5DDE4"'
    every = [
        '<w:docDefaults><w:rPrDefault><w:rPr><w:rFonts w:ascii="Arial" w:hAnsi="Arial" w:cs="Arial"/>'
        f'{_type(19)}<w:lang w:val="{"fr-FR" if language() == "fr" else "en-GB"}"/></w:rPr></w:rPrDefault>'
        "<w:pPrDefault><w:pPr><w:widowControl/></w:pPr></w:pPrDefault></w:docDefaults>",
        '<w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/><w:qFormat/></w:style>',
        _paragraph("Body Text", _space(60, 120)),
        _paragraph("Title", _KEEP + _space(0, 40), _type(38, _BLUE, True)),
        *(
            _paragraph(
                f"heading {level + 1}",
                f'{_KEEP}<w:numPr><w:ilvl w:val="{level}"/><w:numId w:val="1"/></w:numPr>'
                f'{_space(280 - 40 * level, 100)}<w:outlineLvl w:val="{level}"/>',
                _type(size, _BLUE, True),
            )
            for level, size in enumerate(_HEADING_SIZES)
        ),
        _paragraph("Figure", _KEEP + _space(120, 40) + _CENTRE),
        _paragraph("caption", _space(0, 160) + _CENTRE, _type(17, _GREY)),
        _paragraph("footer", f'<w:tabs><w:tab w:val="right" w:pos="{TEXT_WIDTH}"/></w:tabs>', _type(15, _GREY)),
        _paragraph("Table Caption", _KEEP + _space(60, 60), _type(17, _GREY)),
        _paragraph("Table Text", _space(40, 40), _type(TABLE_TYPE)),
        _paragraph("Table Heading", _space(40, 40), _type(TABLE_TYPE, bold=True)),
        _paragraph("Table Remark", _space(40, 40), _type(TABLE_TYPE, _GREY)),
        _paragraph("After Table", '<w:spacing w:line="140" w:lineRule="exact"/>'),
        _paragraph("Headline", _space(140, 140), _type(20)),
        _letters("Strong", "<w:b/>"),
        _letters("Subtle Emphasis", _type(17, _GREY)),
        _letters("Answer", _type(32, _BLUE, True)),
        '<w:style w:type="table" w:styleId="NoteTable"><w:name w:val="Note Table"/><w:tblPr>'
        f"<w:tblBorders><w:bottom {rule}/><w:insideH {rule}/></w:tblBorders><w:tblCellMar>"
        '<w:left w:w="80" w:type="dxa"/><w:right w:w="80" w:type="dxa"/></w:tblCellMar></w:tblPr></w:style>',
    ]
    return f"<w:styles {NAMESPACE}>{''.join(every)}</w:styles>"


def numbering() -> str:
    """The part ``numbering.xml``: 1., 1.1. and so on, tied to the headings."""
    levels = "".join(
        f'<w:lvl w:ilvl="{level}"><w:start w:val="1"/><w:numFmt w:val="decimal"/><w:pStyle w:val="Heading{level + 1}"/>'
        f'<w:suff w:val="space"/><w:lvlText w:val="{"%1.%2.%3.%4."[: 3 * level + 3]}"/><w:lvlJc w:val="left"/></w:lvl>'
        for level in range(len(_HEADING_SIZES))
    )
    return (
        f'<w:numbering {NAMESPACE}><w:abstractNum w:abstractNumId="0"><w:multiLevelType w:val="multilevel"/>{levels}'
        '</w:abstractNum><w:num w:numId="1"><w:abstractNumId w:val="0"/></w:num></w:numbering>'
    )
