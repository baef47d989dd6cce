import time

import pytest
from qgis.core import QgsNetworkAccessManager, QgsRasterLayer, QgsSettings
from qgis.PyQt.QtCore import QThread

from exutoire.algorithms.core.progress import Progress
from exutoire.algorithms.formats.download import transfer
from exutoire.algorithms.formats.download.sources import GLO90
from exutoire.processing_provider.core.network import qgis_fetch
from exutoire.processing_provider.core.settings import dem_url
from support.dem_service import DemService
from support.qgis_tools import SAMPLE, Log, QgsProcessingException, rows, run

BOX = "-5.9,-5.7,7.1,7.3 [EPSG:4326]"


@pytest.fixture
def service(qgis_app, monkeypatch, tmp_path_factory):
    monkeypatch.setenv("EXUTOIRE_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
    monkeypatch.setattr(transfer, "PAUSES_S", (0, 0, 0))
    with DemService() as made:
        yield made


@pytest.mark.parametrize(
    "place", [{"EXTENT": BOX}, {"EXTENT": "180000,202000,785000,808000 [EPSG:32630]"}, {"OUTLET": SAMPLE["OUTLET"]}]
)
def test_the_downloaded_dem_gives_the_sample_s_flood(service, place):
    service.script = ["cut", (429, b"", {"Retry-After": 0}), None, "drop"]
    result = run("download_dem", log := Log(), SOURCE=1, URL=service.url, **place)
    assert f"Up to 6 MB from 127.0.0.1:{service.server_port}." in log.lines
    assert result["FLAGS"] == "surface_model"
    assert 0 < result["FETCHED_MB"] < 6
    assert rows(run("study", **{**SAMPLE, "DEM": result["OUTPUT"]})["OUTPUT"])[0]["q10"] == pytest.approx(28.1, abs=0.1)


def test_the_sea_and_the_wms_come_through_qgis_too(service):
    service.land = [(7, -6)]
    run("download_dem", SOURCE=1, URL=service.url, EXTENT="-6.1,-5.9,7.1,7.2")
    assert any(path == "/tileList.txt" for path, _ in service.asked)
    result = run("download_dem", SOURCE=2, URL=service.url, EXTENT="55.5,55.51,-21,-20.99 [EPSG:4326]", CELL_M=2)
    layer = QgsRasterLayer(result["OUTPUT"])
    assert (layer.crs().authid(), layer.rasterUnitsPerPixelX()) == ("EPSG:2975", 2)


def test_a_failure_is_a_message_and_no_file(service, tmp_path):
    service.script = [(500, b"", {})] * 4
    with pytest.raises(QgsProcessingException, match="HTTP 500"):
        run("download_dem", URL=service.url, EXTENT=BOX, OUTPUT=str(tmp_path / "dem.tif"))
    assert list(tmp_path.iterdir()) == []


def in_a_thread(work):
    """As in a task, with a network manager of its own."""
    results = []
    thread = type("Worker", (QThread,), {"run": lambda self: results.append(work())})()
    thread.start()
    assert thread.wait(30_000)
    return results[0]


def test_qgis_s_proxy_and_the_mirror_of_its_options_are_used(service, monkeypatch):
    with DemService() as proxy:
        settings = {
            "Processing/Configuration/EXUTOIRE_GLO90_URL": service.url,
            "proxy/proxyEnabled": True,
            "proxy/proxyType": "HttpProxy",
            "proxy/proxyHost": "127.0.0.1",
            "proxy/proxyPort": proxy.server_port,
        }
        for key, value in settings.items():
            QgsSettings().setValue(key, value)
        monkeypatch.setenv("EXUTOIRE_DEM_URL", service.url)
        QgsNetworkAccessManager.instance().setupDefaultProxyAndCache()
        try:
            run("download_dem", SOURCE=1, EXTENT=BOX)
            monkeypatch.delenv("EXUTOIRE_DEM_URL")
            assert dem_url(GLO90) == service.url
        finally:
            for key in settings:
                QgsSettings().remove(key)
            QgsNetworkAccessManager.instance().setupDefaultProxyAndCache()
    assert proxy.asked[0][0].startswith(f"{service.url}/Copernicus")
    assert service.asked == []


def test_cancelling_does_not_wait_for_a_silent_server(service):
    service.script, start = ["stall"], time.monotonic()
    reply = in_a_thread(lambda: qgis_fetch(service.url, {}, Progress(is_cancelled=lambda: bool(service.asked))))
    assert reply.status is None
    assert time.monotonic() - start < 10
