"""What the plugin takes from QGIS's settings."""

from __future__ import annotations

from qgis.core import QgsApplication, QgsSettings

from ...algorithms.core.files import DEFAULT_CACHE_MB
from ...algorithms.core.text import set_language
from ...algorithms.formats.download.sources import SOURCES, Source

CACHE_MB = "EXUTOIRE_CACHE_MB"
DEM_URLS = {source: f"EXUTOIRE_{source.key.upper()}_URL" for source in SOURCES}


def follow_qgis_language() -> None:
    """Speak the language of QGIS's interface."""
    set_language(str(QgsSettings().value("locale/userLocale") or QgsApplication.locale()))


def cache_mb() -> float:
    """The cache's size cap, from Processing's options."""
    try:
        return float(QgsSettings().value(f"Processing/Configuration/{CACHE_MB}", DEFAULT_CACHE_MB))
    except (TypeError, ValueError):
        return DEFAULT_CACHE_MB


def dem_url(source: Source, given: str | None = None) -> str:
    """The address of a source of DEMs; Processing's options may name a mirror."""
    return source.address(given, str(QgsSettings().value(f"Processing/Configuration/{DEM_URLS[source]}") or ""))
