"""The DEMs on offer. QGIS reads this at start-up, so it imports nothing heavy."""

from __future__ import annotations

import os
import re
from typing import NamedTuple

from ...core.errors import ExutoireError
from ...core.text import mark, tr

DEFAULT_CELL_M = 5.0
DEFAULT_MAX_MB = 500


class Source(NamedTuple):
    """`title` is a marked text."""

    key: str
    title: str
    url: str

    def address(self, given: str | None = None, setting: str | None = None) -> str:
        """The one given, else ``EXUTOIRE_DEM_URL``, else an application's setting, else the service's own."""
        choices = given, os.environ.get("EXUTOIRE_DEM_URL"), setting, self.url
        url = next(each.strip() for each in choices if each and each.strip())
        if url == "off":
            raise ExutoireError(tr("Downloads of DEMs are turned off here. Choose a DEM file."))
        if not re.fullmatch(r"https?://[^\s/?#\[\]@]+(/[^\s?#]*)?", url):
            raise ExutoireError(tr("“{url}” is not a web address. Give one such as {usual}.", url=url, usual=self.url))
        return url.rstrip("/")


GLO30 = Source("glo30", mark("Copernicus GLO-30 (30 m, world)"), "https://copernicus-dem-30m.s3.amazonaws.com")
GLO90 = Source("glo90", mark("Copernicus GLO-90 (90 m, world)"), "https://copernicus-dem-90m.s3.amazonaws.com")
RGE_ALTI = Source("rge_alti", mark("IGN RGE ALTI (bare earth, French overseas)"), "https://data.geopf.fr/wms-r")
SOURCES = (GLO30, GLO90, RGE_ALTI)  # in the order of the ``SOURCE`` parameter


def source_named(key: str) -> Source:
    """The source with that key, in any case and with or without its hyphen."""
    for source in SOURCES:
        if re.sub(r"[-_ ]", "", str(key).lower()) == source.key.replace("_", ""):
            return source
    known = ", ".join(source.key for source in SOURCES)
    raise ExutoireError(tr("Unknown source of DEMs “{name}”. Give one of: {known}.", name=str(key), known=known))
