"""A newcomer installs the ZIP in an empty French profile, then runs every algorithm from its dialog."""

import json
import re

import make_zip
from checkout import ROOT
from exutoire.algorithms.core.text import catalogue
from support.dem_service import DemService
from support.desktop import play
from support.examples import examples
from support.hubeau import Service


def test_every_algorithm_runs_from_its_dialog(tmp_path):
    (inputs := tmp_path / "données d'essai").mkdir()
    calls = examples(inputs)
    (tmp_path / "examples.json").write_text(json.dumps(calls))
    with Service() as service, DemService() as dems:
        play(
            "walk_through",
            tmp_path,
            "fr",
            linked=False,
            ZIP=str(make_zip.build(tmp_path)),
            HUBEAU=service.url,
            EXUTOIRE_DEM_URL=dems.url,
        )
    assert service.asked
    assert {path.stem for path in tmp_path.glob("*.log")} == set(calls)


def test_the_quick_start_quotes_real_labels():
    """Ours are in bold there, and those of QGIS in italics."""
    page = (ROOT / "docs" / "demarrage.md").read_text(encoding="utf-8")
    quoted = {" ".join(each.split()) for each in re.findall(r"\*\*([^*]+)\*\*", page)}
    assert len(quoted) > 20
    assert not quoted - {" ".join(each.split()) for each in catalogue("fr").values()}
