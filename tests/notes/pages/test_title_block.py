import datetime
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from checkout import ROOT
from exutoire import ExutoireError, TitleBlock
from exutoire.algorithms.notes.pages.blocks import Document
from exutoire.algorithms.notes.pages.html import to_html


def picture(kind, size=(440, 100), **options):
    output = io.BytesIO()
    Image.new("RGB", size, "teal").save(output, kind, **options)
    return output.getvalue()


def test_the_first_format_opens_whole():
    found = TitleBlock.read(ROOT / "tests/fixtures/title_block_format_1.json")
    texts = "Pont de Bouaflé", "Direction des routes", "Bureau d’études", "mars 2027", r"C:\Modèles\logo.png"
    assert found == TitleBlock(*texts)


def test_a_saved_block_finds_its_logo_from_another_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    TitleBlock("RN1", None, date=datetime.date(2027, 3, 1), logo="logo.png").write("block.json")
    assert TitleBlock.read("block.json") == TitleBlock("RN1", date="2027-03-01", logo=str(tmp_path / "logo.png"))


def test_only_what_is_given_is_shown_and_the_date_is_today():
    page = to_html(Document("Note", "", [], title_block=TitleBlock(client="<i>Routes</i>")))
    assert "&lt;i&gt;Routes" in page
    assert datetime.date.today().isoformat() in page
    assert "Author" not in page


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (picture("PNG"), ("png", 220, 50)),
        (picture("JPEG", (100, 200), progressive=True), ("jpeg", 35, 70)),
        (picture("JPEG", exif=b"Exif\0\0" + picture("JPEG", (8, 8))), ("jpeg", 220, 50)),  # with a thumbnail
    ],
    ids=["png", "progressive", "thumbnail"],
)
def test_a_logo_keeps_its_proportions_whatever_its_name(tmp_path, data, expected):
    (tmp_path / "logo.png").write_bytes(data)
    assert TitleBlock(logo=tmp_path / "logo.png").image() == (data, *expected)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (None, "cannot be opened"),
        (b"<svg/>", "not a whole PNG or JPEG"),
        (picture("PNG")[:60], "not a whole PNG or JPEG"),
        (picture("JPEG")[:-9], "not a whole PNG or JPEG"),
        (picture("PNG") + bytes(10_000_000), "larger than 10 MB"),
    ],
    ids=["absent", "svg", "cut png", "cut jpeg", "large"],
)
def test_a_bad_logo_is_named(tmp_path, data, cause):
    if data is not None:
        (tmp_path / "logo").write_bytes(data)
    with pytest.raises(ExutoireError, match=cause):
        TitleBlock(logo=tmp_path / "logo").image()


@given(kind=st.sampled_from(["PNG", "JPEG"]), at=st.integers(0, 200), junk=st.binary(max_size=9))
def test_a_damaged_logo_is_refused_or_fits(tmp_path_factory, kind, at, junk):
    path = tmp_path_factory.getbasetemp() / "damaged"
    path.write_bytes(picture(kind)[:at] + junk + picture(kind)[at + 4 :])
    try:
        image = TitleBlock(logo=path).image()
    except ExutoireError as error:
        assert "not a whole" in str(error)
    else:
        assert 0 < image.width <= 220 and 0 < image.height <= 70
