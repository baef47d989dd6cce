"""The study runs outside the checkout, however the plugin was installed, and whatever library is missing."""

import configparser
import importlib.util
import json
import shutil
import subprocess
import sys
import zipfile

import pytest
from qgis.core import Qgis

import make_zip
from checkout import ROOT
from support.desktop import environment, profile
from support.qgis_tools import SAMPLE, rows

needs_git = pytest.mark.skipif(not (ROOT / ".git").exists(), reason="this copy is no git repository")


def qgis_process(folder, *arguments):
    program = shutil.which("qgis_process.bin") or "qgis_process"
    variables = {**environment(folder), "QT_QPA_PLATFORM": "offscreen"}
    return subprocess.run(
        [program, *arguments], cwd=folder, env=variables, capture_output=True, text=True, timeout=300, check=False
    )


@pytest.mark.parametrize("source", ["zip", pytest.param("clone", marks=needs_git)])
def test_qgis_process_runs_the_study_from_a_profile(qgis_app, tmp_path, source):
    plugins = profile(tmp_path, linked=False) / "python" / "plugins"
    if source == "zip":
        zipfile.ZipFile(make_zip.build(tmp_path)).extractall(plugins)
    else:
        subprocess.run(["git", "clone", "-q", ROOT, plugins / "exutoire"], check=True)
    qgis_process(tmp_path, "plugins", "enable", "exutoire")
    given = {**SAMPLE, "DEM": plugins / "exutoire/resources/sample/bouafle.tif", "OUTPUT": "a.gpkg", "REPORT": "a.pdf"}
    done = qgis_process(tmp_path, "run", "exutoire:study", "--", *(f"{key}={value}" for key, value in given.items()))
    assert done.returncode == 0, done.stderr
    assert rows(tmp_path / "a.gpkg")[0]["q10"] == pytest.approx(28, rel=0.02)
    assert (tmp_path / "a.pdf").stat().st_size > 100_000


@needs_git
def test_pip_installs_a_package_that_needs_no_qgis(tmp_path):
    subprocess.run([sys.executable, "-m", "venv", tmp_path / "venv"], check=True)
    subprocess.run([tmp_path / "venv/bin/pip", "install", "-q", "--no-compile", f"git+{ROOT.as_uri()}"], check=True)
    code = (
        "import exutoire, importlib.util as u; assert not u.find_spec('qgis') and not u.find_spec('osgeo');"
        "[getattr(exutoire, name) for name in exutoire.__all__]; exutoire.set_language('fr');"
        "s = exutoire.study(exutoire.SAMPLE_DEM, (-5.81833, 7.13083), crs='EPSG:4326', p10_mm=121, pan_mm=1250,"
        "soil_category=3); exutoire.write_note(s, 'note.html'); print(s.attributes['q10'])"
    )
    assert float(
        subprocess.check_output([tmp_path / "venv/bin/python", "-I", "-c", code], cwd=tmp_path)
    ) == pytest.approx(28, rel=0.02)
    assert "Note de calcul" in (tmp_path / "note.html").read_text(encoding="utf-8")


def test_the_zip_holds_the_plugin_alone_with_its_metadata(tmp_path):
    path = make_zip.build(tmp_path)
    archive = zipfile.ZipFile(path)
    assert {name.split("/")[1] for name in archive.namelist()} == {
        *("__init__.py", "plugin.py", "metadata.txt", "LICENSE", "README.md"),
        *("algorithms", "api", "processing_provider", "ui", "resources", "docs"),
    }
    assert not [name for name in archive.namelist() if "__pycache__" in name or "/." in name]
    programs = (".exe", ".dll", ".so", ".dylib", ".pyd", ".bat", ".sh", ".ps1", ".cmd")
    assert not [
        each for each in archive.infolist() if each.filename.endswith(programs) or each.external_attr >> 16 & 0o111
    ]
    assert path.stat().st_size < 25e6
    metadata = configparser.ConfigParser()
    metadata.read_string(archive.read("exutoire/metadata.txt").decode())
    general = metadata["general"]
    assert all(general[key] for key in ("name", "qgisMinimumVersion", "description", "about", "author", "tags"))
    assert f"exutoire/{general['icon']}" in archive.namelist()
    assert f'version = "{general["version"]}"' in (ROOT / "pyproject.toml").read_text(encoding="utf-8")
    assert tuple(map(int, general["qgisMinimumVersion"].split("."))) <= divmod(Qgis.QGIS_VERSION_INT // 100, 100)


def scan(module, *arguments, folder):
    """The findings of one of the plugin repository's scanners, any of which blocks a version."""
    if importlib.util.find_spec(module) is None:
        pytest.skip(f"{module} comes from tools/requirements.txt, which this Python lacks")
    done = subprocess.run([sys.executable, "-m", module, *arguments], cwd=folder, capture_output=True, check=False)
    return json.loads(done.stdout)["results"]


def test_the_zip_holds_no_secret(tmp_path):
    zipfile.ZipFile(make_zip.build(tmp_path)).extractall(tmp_path / "zip")
    (tmp_path / "zip/planted.py").write_text('password = "shows that the scan can fail"\n')
    found = scan("detect_secrets", "scan", "--all-files", "--no-verify", ".", folder=tmp_path / "zip")
    assert list(found) == ["planted.py"], found


def test_bandit_finds_nothing_in_the_zip(tmp_path):
    zipfile.ZipFile(make_zip.build(tmp_path)).extractall(tmp_path / "zip")
    (tmp_path / "zip/planted.py").write_text("assert True\n")
    found = scan("bandit", "-q", "-r", "-f", "json", ".", folder=tmp_path / "zip")
    assert [each["filename"] for each in found] == ["./planted.py"], found


WITHOUT = """
import json, sys
missing, parameters = sys.argv[1], json.loads(sys.argv[2])
sys.modules[missing] = None
import headless
provider = headless.start()[1].provider
loaded = [name for name in ("scipy", "rasterio") if sys.modules.get(name)]
import processing
from qgis.core import QgsProcessingException
try:
    answer = next(processing.run("exutoire:study", parameters)["OUTPUT"].getFeatures())["q10"]
except QgsProcessingException as error:
    answer = str(error)
print(json.dumps([len(provider.algorithms()), loaded, answer]))
"""


@pytest.mark.parametrize("library", ["rasterio", "matplotlib", "scipy", "shapely"])
def test_without_a_library(tmp_path, library):
    parameters = {**SAMPLE, "OUTPUT": "memory:", "REPORT": str(tmp_path / "note.html")}
    printed = subprocess.check_output(
        [sys.executable, "-c", WITHOUT, library, json.dumps(parameters)], cwd=ROOT / "tools"
    )
    count, loaded_at_start, answer = json.loads(printed.splitlines()[-1])
    assert count > 30
    assert loaded_at_start == []
    if library in ("scipy", "shapely"):
        assert f"python3-{library}" in answer
    else:
        assert answer == pytest.approx(28, rel=0.02)
        assert ("<img" in (tmp_path / "note.html").read_text(encoding="utf-8")) == (library == "rasterio")
