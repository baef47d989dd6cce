"""The Exutoire provider of the Processing toolbox."""

from __future__ import annotations

import importlib
from pathlib import Path

from processing.core.ProcessingConfig import ProcessingConfig, Setting
from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..algorithms.core.files import DEFAULT_CACHE_MB, HUBEAU_URL, version
from ..algorithms.core.text import tr
from .core.algorithm import ICON, Algorithm
from .core.settings import CACHE_MB, DEM_URLS, follow_qgis_language
from .records import hubeau

_HUBEAU_URL = hubeau.URL_SETTING.rpartition("/")[2]


def algorithm_classes() -> list[type[Algorithm]]:
    """Every `Algorithm` with a key, in the sub-packages."""
    found: list[type[Algorithm]] = []
    for path in sorted(Path(__file__).parent.glob("*/[!_]*.py")):
        module = importlib.import_module(f".{path.parent.name}.{path.stem}", __package__)
        own = [each for each in vars(module).values() if getattr(each, "__module__", "") == module.__name__]
        found += [each for each in own if isinstance(each, type) and issubclass(each, Algorithm) and each.key]
    return found


class Provider(QgsProcessingProvider):
    """It loads without scipy or shapely: algorithms import the science only when they run."""

    def id(self) -> str:
        return "exutoire"

    def name(self) -> str:
        return "Exutoire"

    def versionInfo(self) -> str:
        return version()

    def icon(self) -> QIcon:
        return QIcon(ICON)

    def svgIconPath(self) -> str:
        return ICON

    def load(self) -> bool:
        follow_qgis_language()
        ProcessingConfig.settingIcons[self.name()] = self.icon()
        for name, label, default, kind in (
            (CACHE_MB, tr("Size of the cache of routed DEMs, in MB"), DEFAULT_CACHE_MB, Setting.INT),
            (_HUBEAU_URL, tr("Address of the Hub'Eau service"), HUBEAU_URL, Setting.STRING),
            *(
                (name, tr("Address of {source}", source=tr(source.title)), source.url, Setting.STRING)
                for source, name in DEM_URLS.items()
            ),
        ):
            ProcessingConfig.addSetting(Setting(self.name(), name, label, default, valuetype=kind))
            ProcessingConfig.settings[name].read()
        self.refreshAlgorithms()
        return True

    def unload(self) -> None:
        for name in (CACHE_MB, _HUBEAU_URL, *DEM_URLS.values()):
            ProcessingConfig.settings.pop(name, None)

    def loadAlgorithms(self) -> None:
        for each in algorithm_classes():
            self.addAlgorithm(each())
