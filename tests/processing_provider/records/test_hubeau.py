"""The download, against a server that each test starts on this machine."""

import json
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest

import exutoire
from exutoire.algorithms.core.text import set_language
from exutoire.algorithms.formats.download import transfer
from exutoire.algorithms.formats.tables import read_series
from exutoire.algorithms.records import hubeau
from support.data import shared
from support.hubeau import CODE, DAYS, Service

pytest.importorskip("qgis.core")
from qgis.core import (
    QgsApplication,
    QgsNetworkAccessManager,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsSettings,
)
from qgis.PyQt.QtCore import QEventLoop, QTimer

from exutoire.processing_provider.records.hubeau import URL_SETTING
from support.qgis_tools import Log, QgsProcessingException, run


@pytest.fixture(autouse=True)
def service(qgis_app, monkeypatch):
    monkeypatch.setattr(hubeau, "PAUSES_S", (0.01, 0.01))
    with Service() as server:
        QgsSettings().setValue(URL_SETTING, f"{server.url}/api/")
        yield server
    QgsSettings().remove(URL_SETTING)


@pytest.fixture
def download(tmp_path):
    return lambda log=None, **more: run("hubeau", log, **{"CODE": CODE, "OUTPUT": str(tmp_path / "q.csv"), **more})


@pytest.mark.parametrize(("language", "words"), [("en", "Days downloaded"), ("fr", "Jours téléchargés")])
def test_pages_are_followed_at_the_set_address(service, download, tmp_path, language, words):
    set_language(language)
    result = download(CODE="5041 0001 01", START="2001-01-01", END="25/01/2001", REPORT=str(tmp_path / "note.html"))
    assert read_series(result["OUTPUT"], "flow").values == pytest.approx(1.25 + np.arange(25) / 1000)
    assert (result["DAYS"], result["LONGITUDE"], result["FLAGS"]) == (25, -54.43, "")
    assert [urlsplit(path).path for path in service.asked] == ["/api/obs_elab"] * 3
    assert parse_qs(urlsplit(service.asked[2]).query) == {
        "code_entite": [CODE],
        "grandeur_hydro_elab": ["QmnJ"],
        "size": ["5000"],
        "cursor": ["20/+="],
        "date_debut_obs_elab": ["2001-01-01"],
        "date_fin_obs_elab": ["2001-01-25"],
    }
    assert words in (tmp_path / "note.html").read_text(encoding="utf-8")


def test_rows_as_the_service_writes_them(service, download):
    service.days = json.loads(shared("data/series/hubeau_obs_elab_page.json").read_bytes())["data"]
    assert read_series(download(CODE="k447001001")["OUTPUT"], "flow").values.tolist() == [155, 155]


def test_levels_and_site_rows_are_left_out_and_doubts_flagged(service, download):
    others = [{**DAYS[0], "grandeur_hydro_elab": "HIXnJ"}, {**DAYS[0], "code_station": None}]
    doubtful = {**DAYS[2], "code_statut": 4, "libelle_qualification": "Douteuse"}
    service.days = [*({**each, "resultat_obs_elab": 9} for each in others), *DAYS[:2], doubtful]
    result = download()
    assert read_series(result["OUTPUT"], "flow").values.tolist() == [1.25, 1.251, 1.252]
    assert result["FLAGS"] == "not_validated;doubtful_days"


@pytest.mark.parametrize("failures", [[(503, b"busy"), (429, b"")], ["cut", "dropped"], [(206, b'{"count": 25, "da')]])
def test_a_busy_service_or_a_broken_page_is_asked_again(service, download, failures):
    service.script = [None, *failures]
    assert download()["DAYS"] == 25
    service.script = [None, *failures]
    assert len(exutoire.hubeau(CODE, base_url=service.url).series) == 25


def test_a_record_beyond_the_depth_comes_in_periods(service, download):
    days = np.datetime64("1940-01-01") + np.arange(25_000).astype("timedelta64[D]")
    service.size = 5000
    service.days = [{**DAYS[0], "date_obs_elab": day, "resultat_obs_elab": n} for n, day in enumerate(days.astype(str))]
    result = exutoire.hubeau(CODE, base_url=service.url)
    np.testing.assert_array_equal(result.series.times, days)
    assert result.series.values == pytest.approx(np.arange(25_000) / 1000)
    assert not result.series.reading.set_aside


def test_a_period_that_still_holds_too_many_rows_is_split_again(service, download, monkeypatch):
    monkeypatch.setattr(hubeau, "DEPTH", 12)
    service.depth, service.days = 12, [each for day in DAYS for each in (day, {**day, "code_station": None})]
    assert download(START="2001-01-02", END="2001-01-24")["DAYS"] == 23


def test_a_doubtful_day_asks_for_no_parameter_that_is_not_there(service, download):
    with pytest.raises(QgsProcessingException, match=r"day/month or month/day\. Write it as 2024-12-31"):
        download(START="01/02/1990")


FAILURES = pytest.mark.parametrize(
    ("script", "message"),
    [
        ([(200, {"count": 0, "next": None, "data": []})], "no daily flows.*HydroPortail"),
        ([None, *[(500, {"code": "Internal server error"})] * 3], "out of order"),
        ([(400, {"field_errors": [{"message": "bad size"}]})], "400 bad size"),
        ([(404, b"<html>")], "refused"),
        ([(200, b"<html>Log in</html>")], "not one of Hub'Eau's pages"),
        ([None, (200, {"count": 25, "next": None, "data": []})], "10 of 25 days"),
        ([(206, {"count": 25, "next": "?cursor=a", "data": DAYS[:2]})] * 3, "4 of 25 days"),
        ([(206, {"count": 10**7, "next": None, "data": DAYS})], "no station has"),
        (["dropped"] * 99, "did not answer"),
        (["cut"] * 3, "did not answer"),
    ],
)


@FAILURES
def test_a_failure_is_explained_and_saves_nothing(service, download, tmp_path, script, message):
    service.script = list(script)
    with pytest.raises(QgsProcessingException, match=message):
        download()
    assert not list(tmp_path.iterdir())


def test_the_python_function_downloads_the_same(service):
    service.script = [None, (503, b"busy")]
    flows = exutoire.hubeau(CODE, base_url=service.url).series
    assert flows.values == pytest.approx(1.25 + np.arange(25) / 1000)


@FAILURES
def test_the_python_function_explains_the_same_failures(service, script, message):
    service.script = list(script)
    with pytest.raises(exutoire.ExutoireError, match=message):
        exutoire.hubeau(CODE, base_url=service.url)


def test_the_python_function_times_out(service, monkeypatch):
    service.script = ["slow"] * 3
    monkeypatch.setattr(transfer, "TIMEOUT_S", 0.2)
    with pytest.raises(exutoire.ExutoireError, match="did not answer"):
        exutoire.hubeau(CODE, base_url=service.url)


@pytest.mark.parametrize(
    "given", [{"CODE": "5041&size=1"}, {"START": "yesterday"}, {"START": "2002-01-01", "END": "2001-01-01"}]
)
def test_bad_input_sends_nothing(service, download, given):
    with pytest.raises(QgsProcessingException):
        download(**given)
    assert not service.asked


def test_a_slow_reply_times_out(service, download):
    service.script, usual = ["slow"] * 3, QgsNetworkAccessManager.timeout()
    QgsNetworkAccessManager.setTimeout(300)
    try:
        with pytest.raises(QgsProcessingException, match="did not answer"):
            download()
    finally:
        QgsNetworkAccessManager.setTimeout(usual)


def test_a_slow_reply_can_be_cancelled(service, tmp_path):
    service.script, log, context = ["slow"], Log(), QgsProcessingContext()
    algorithm = QgsApplication.processingRegistry().algorithmById("exutoire:hubeau")
    task = QgsProcessingAlgRunnerTask(algorithm, {"CODE": CODE, "OUTPUT": str(tmp_path / "q.csv")}, context, log)
    loop, watch = QEventLoop(), QTimer(interval=20, timeout=lambda: service.asked and log.cancel())
    task.executed.connect(loop.quit)
    watch.start()
    QgsApplication.taskManager().addTask(task)
    loop.exec()
    watch.stop()
    assert len(service.asked) == 1
    assert not service.released.is_set()  # the server still holds its reply
    assert not list(tmp_path.iterdir())
