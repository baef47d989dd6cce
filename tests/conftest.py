import os
import tempfile

import pytest
from hypothesis import HealthCheck, settings

import checkout

checkout.load()
_HOME = tempfile.TemporaryDirectory(prefix="exutoire-tests-")
os.environ["EXUTOIRE_CACHE_DIR"] = os.path.join(_HOME.name, "cache")
os.environ["EXUTOIRE_DEM_URL"] = "off"  # no test may reach a real service: each gives its own server's address
os.environ["QGIS_CUSTOM_CONFIG_PATH"] = os.path.join(_HOME.name, "qgis")
os.environ["QT_QPA_PLATFORM"] = "offscreen"

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def english():
    from exutoire.algorithms.core.text import set_language

    yield
    set_language("en")


@pytest.fixture(params=["rasterio", "gdal"])
def each_backend(request, monkeypatch):
    """Run a test on both raster libraries, with nothing routed by the other."""
    from exutoire.algorithms.terrain import cache

    pytest.importorskip({"gdal": "osgeo.gdal"}.get(request.param, request.param))
    monkeypatch.setenv("EXUTOIRE_RASTER", request.param)
    cache.clear()
    return request.param


@pytest.fixture(scope="session")
def qgis_app():
    """Real QGIS, headless, with Processing and our provider."""
    pytest.importorskip("qgis.core")  # make test-oldest has none
    import headless

    return headless.start()[0]
