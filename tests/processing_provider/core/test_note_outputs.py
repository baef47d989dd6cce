"""The title block and the formats of a note, from the toolbox."""

import base64
import subprocess
import zipfile

import pytest
from PIL import Image
from qgis.core import QgsApplication

from exutoire import TitleBlock
from exutoire.processing_provider.core import title_block
from support.qgis_tools import SAMPLE, Log, QgsProcessingException, layer, run

BASIN = [{"area_km2": 47, "ig_m_km": 4.6, "kc": 1.26}]
TEXTS = {"PROJECT": "Pont de Daloa", "CLIENT": "Routes", "AUTHOR": "Bureau Nord", "NOTE_DATE": "mars 2027"}


@pytest.fixture(autouse=True)
def forgotten(qgis_app):
    yield
    title_block.remember(TitleBlock())


@pytest.fixture
def block(tmp_path):
    Image.new("RGB", (321, 123), "teal").save(tmp_path / "logo.png")
    return {**TEXTS, "LOGO": str(tmp_path / "logo.png")}


def note(path, **parameters):
    run("rodier", INPUT=layer(BASIN), P10_MM=121, PAN_MM=1250, REPORT=str(path), **parameters)
    return path


def offered(name):
    algorithm = QgsApplication.processingRegistry().createAlgorithmById(f"exutoire:{name}")
    return {
        each.name: algorithm.parameterDefinition(each.name).defaultValueForGui() for each in title_block.TITLE_BLOCK
    }


def test_the_title_block_heads_every_format(tmp_path, block):
    logo = (tmp_path / "logo.png").read_bytes()
    html = note(tmp_path / "note.html", **block).read_text(encoding="utf-8")
    assert base64.b64encode(logo).decode() in html
    with zipfile.ZipFile(note(tmp_path / "note.docx", **block)) as archive:
        word = archive.read("word/document.xml").decode()
        assert archive.read("word/media/image1.png") == logo
    pdf = note(tmp_path / "note.pdf", **block)
    printed, images = (
        subprocess.run(command, capture_output=True, check=True).stdout.decode()
        for command in (["pdftotext", "-l", "1", pdf, "-"], ["pdfimages", "-l", "1", "-list", pdf])
    )
    assert images.splitlines()[2].split()[3:5] == ["321", "123"]
    assert all(text in each for text in TEXTS.values() for each in (html, word, printed))


def test_every_note_has_a_title_block_and_offers_word():
    algorithms = QgsApplication.processingRegistry().providerById("exutoire").algorithms()
    writers = [each for each in algorithms if each.parameterDefinition("REPORT")]
    assert len(writers) > 25
    for each in writers:
        assert "*.docx" in each.parameterDefinition("REPORT").fileFilter()
        assert all(each.parameterDefinition(name).type() == "string" for name in TEXTS), each.name()


def test_dialogs_remember_the_block_and_scripts_do_not(tmp_path, block):
    note(tmp_path / "first.html", **block)
    assert offered("study") == offered("idf") == block
    assert "Routes" not in note(tmp_path / "script.html", PROJECT="Autre").read_text(encoding="utf-8")
    assert offered("study") == block
    note(tmp_path / "cleared.html", **dict.fromkeys(block, ""))
    assert not any(offered("study").values())


def test_a_bad_logo_stops_the_run_before_the_work(tmp_path):
    log = Log()
    with pytest.raises(QgsProcessingException, match=r"logo .* cannot be opened"):
        run("study", log, **SAMPLE, **TEXTS, LOGO=str(tmp_path / "gone.png"), REPORT=str(tmp_path / "note.docx"))
    assert not log.steps
    assert not list(tmp_path.iterdir())
    assert title_block.remembered() == TitleBlock()


@pytest.mark.parametrize("name", ["study", "composite"])
def test_the_log_gives_the_step_for_hec_ras(tmp_path, name):
    log = Log()
    run(name, log, **SAMPLE, OUTPUT_HEC_RAS=str(tmp_path / "flood.csv"))
    assert (tmp_path / "flood.csv").read_bytes().startswith(b"time_h,q10,")
    assert any("“Data time interval”" in line for line in log.lines)
