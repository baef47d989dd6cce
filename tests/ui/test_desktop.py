import zipfile

import pytest
from osgeo import gdal

import make_zip
from checkout import ROOT
from support.data import SAMPLE_DEM
from support.desktop import play


def test_a_click_gives_what_the_study_gives(tmp_path):
    play("click", tmp_path)


def test_a_reopened_project_goes_on_with_its_basins(tmp_path):
    play("reopen", tmp_path, OLD_PROJECT=str(ROOT / "tests" / "fixtures" / "project_format_1"))


@pytest.mark.parametrize(("language", "answer"), [("en", "Q10 = 28.1 m³/s"), ("fr", "Q10 = 28,1 m³/s")])
def test_the_sample_takes_two_clicks(tmp_path, language, answer):
    play("sample", tmp_path, language)
    assert answer in (tmp_path / "answer.txt").read_text()
    assert (tmp_path / "note.pdf").stat().st_size > 100_000


def test_a_laptop_goes_from_the_zip_to_a_docx_with_a_culvert(tmp_path):
    play("laptop", tmp_path, "fr", linked=False, ZIP=str(make_zip.build(tmp_path)))
    with zipfile.ZipFile(tmp_path / "note.docx") as note:
        text = note.read("word/document.xml").decode()
        assert (tmp_path / "logo.png").read_bytes() in map(note.read, note.namelist())
    for words in ("Dalot du PK 12", "Route de Bouaflé", "Commune &amp; fils", "Bureau d’études", "HDS-5"):
        assert words in text
    assert "Commune &amp; fils" in (tmp_path / "next.html").read_text(encoding="utf-8"), "the block is remembered"


def test_one_button_mends_a_basin(tmp_path):
    play("remedies", tmp_path)


def test_a_very_large_dem_is_routed_for_the_view(tmp_path):
    large = tmp_path / "large.vrt"
    finer = {"width": 30_000, "height": 30_000, "resampleAlg": "bilinear", "outputType": gdal.GDT_Float32}
    gdal.Translate(str(large), str(SAMPLE_DEM), srcWin=[-3000, -3000, 7500, 7500], noData=-32768, **finer)
    play("large", tmp_path, DEM=str(large))


def test_mishaps_give_a_message_at_most(tmp_path):
    large = tmp_path / "large.tif"
    gdal.Translate(str(large), str(SAMPLE_DEM), width=5000, height=5000, resampleAlg="bilinear")
    play("mishaps", tmp_path, LARGE_DEM=str(large))
