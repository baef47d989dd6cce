"""Word notes, as a parser and as LibreOffice read them."""

import io
import re
import shutil
import subprocess
import zipfile
from html import unescape
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

import exutoire
from exutoire.algorithms.core.flags import FlagType
from exutoire.algorithms.notes.pages import plotting
from exutoire.algorithms.notes.pages.blocks import Document, Facts, Section, Table, Warnings
from exutoire.algorithms.notes.pages.docx import to_docx
from exutoire.algorithms.notes.pages.html import to_html
from exutoire.algorithms.notes.pages.warning_key import numbered_warnings
from support.data import SAMPLE_DEM, SAMPLE_INPUTS, SAMPLE_OUTLET

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
ODF = "{urn:oasis:names:tc:opendocument:xmlns:%s:1.0}%s"
STEEP = FlagType("steep", "The slope is {slope} %, beyond {most} %. Check it.", True)
ASIDE = FlagType("aside", "A method was left out.", False)


@pytest.fixture(scope="module")
def study():
    return exutoire.study(SAMPLE_DEM, SAMPLE_OUTLET, name="<b>Nana & Cie</b>", **SAMPLE_INPUTS)


def paragraphs(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        trees = {name: ElementTree.fromstring(archive.read(name)) for name in archive.namelist() if "media" not in name}
    declared = {style.get(f"{W}styleId") for style in trees["word/styles.xml"].iter(f"{W}style")}
    body = trees["word/document.xml"]
    assert {each.get(f"{W}val") for each in body.iter() if each.tag.endswith("Style")} <= declared
    return ["".join(each.itertext()) for each in body.iter(f"{W}p")]


def converted(path, kind):
    if not shutil.which("soffice"):
        pytest.skip("needs LibreOffice, which is left out of the second Debian system for its size")
    profile = f"-env:UserInstallation={(path.parents[1] / 'libreoffice').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", kind, path.name]
    subprocess.run(command, cwd=path.parent, check=True, capture_output=True, timeout=300)
    return path.with_suffix(f".{kind}")


def printed(path):
    text = subprocess.run(["pdftotext", "-raw", converted(path, "pdf"), "-"], capture_output=True, check=True).stdout
    return text.decode().split("\f")[:-1]


def test_a_wide_table_cuts_no_word(tmp_path):
    headers = ["Nom", "HW/D", "Franchissement", "Recommandation", "MWM", *(f"Hauteur{n}" for n in range(8))]
    row = ["OH2", 1.25, "Un long texte qui tient sur plusieurs lignes", "Remplacer", "m", *range(8)]
    (tmp_path / "wide.docx").write_bytes(to_docx(Document("", "", [Table(headers, [row])])))
    assert {*headers, "OH2", "Remplacer"} <= set(printed(tmp_path / "wide.docx")[0].split())


def test_libreoffice_finds_the_headings_tables_and_figures_of_the_html_note(study, tmp_path):
    exutoire.set_language("fr")
    Image.new("RGB", (300, 100), "teal").save(tmp_path / "logo.png")
    block = exutoire.TitleBlock("RN 1", "Direction des routes", "Bureau d’études", "mars 2027", tmp_path / "logo.png")
    for name in ("note.html", "note.DOCX"):
        exutoire.write_note(study, tmp_path / name, title_block=block)
    html = (tmp_path / "note.html").read_text(encoding="utf-8")
    opened, pages = ElementTree.parse(converted(tmp_path / "note.DOCX", "fodt")), printed(tmp_path / "note.DOCX")

    headings = [(number, unescape(text)) for number, text in re.findall(r"<h[234][^>]*>([\d.]+) ([^<]+)", html)]
    assert len(headings) > 8
    assert ["".join(each.itertext()) for each in opened.iter(ODF % ("text", "h"))] == [text for _, text in headings]
    assert all(f"{number} {text[:6]}" in "".join(pages) for number, text in headings)
    assert len(list(opened.iter(ODF % ("table", "table")))) == html.count("<table")
    assert len(list(opened.iter(ODF % ("drawing", "frame")))) == html.count("<img")
    assert len(list(opened.iter(ODF % ("text", "sequence")))) == html.count("<img") - 1  # the logo has no number
    for text in ("<b>Nana & Cie</b>", "Direction des routes", "Bureau d’études", "mars 2027", "Q10 = "):
        assert text in pages[0]
    assert f"{len(pages)} / {len(pages)}" in pages[-1]


@given(st.text(st.characters(blacklist_characters="\n\r"), min_size=1))
def test_any_text_stays_text(text):
    blocks = [Section(text, [text, Facts([(text, text)]), Table([text], [[text]], text)])]
    document = Document(text, text, blocks, title_block=exutoire.TitleBlock(author=text))
    legal = "".join(
        c for c in text if c == "\t" or (c >= " " and not "\ud800" <= c <= "\udfff" and c not in "\ufffe\uffff")
    )
    assert paragraphs(to_docx(document)).count(legal) >= 8


def test_warnings_come_first_and_without_their_codes():
    document = Document("", "", [Warnings([ASIDE(), STEEP(slope=9, most=5)])])
    expected = ["The slope is 9 %, beyond 5 %. Check it.", "A method was left out."]
    assert [text for text in paragraphs(to_docx(document)) if text][1:] == expected
    assert re.sub("<[^>]*>", "", to_html(document)).split("\n")[-4:-2] == expected


def test_a_table_numbers_its_warnings():
    cut = FlagType("cut", "The basin is cut.", True)
    cells, (key,) = numbered_warnings([[cut(), STEEP(slope=9, most=5)], [ASIDE()], [STEEP(slope=7, most=5)]])
    assert cells == ["1, 2", None, "1"]
    assert key.rows == [("1", "The slope is … %, beyond 5 %. Check it.", 2), ("2", "The basin is cut.", 1)]
    assert numbered_warnings([[ASIDE()]]) == ([None], [])


def test_a_note_is_written_without_matplotlib(study, tmp_path, monkeypatch):
    monkeypatch.setattr(plotting, "can_plot", lambda: False)
    exutoire.write_note(study, tmp_path / "note.docx")
    assert "Long profile: install matplotlib to see it." in paragraphs((tmp_path / "note.docx").read_bytes())


@pytest.mark.parametrize(("name", "cause"), [("n.pdf", "Only the toolbox"), ("no/n.docx", "folder")])
def test_a_note_that_cannot_be_written_leaves_nothing(study, tmp_path, name, cause):
    with pytest.raises(exutoire.ExutoireError, match=cause):
        exutoire.write_note(study, tmp_path / name)
    assert not list(tmp_path.iterdir())
