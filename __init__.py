"""Exutoire: basin studies on ungauged tropical rivers. The functions are described in docs/python.md."""

from __future__ import annotations

import importlib
import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:  # for editors
    from .api.basin import *  # noqa: F403
    from .api.core import *  # noqa: F403
    from .api.floods import *  # noqa: F403
    from .api.flows import *  # noqa: F403
    from .api.formats import *  # noqa: F403
    from .api.rain import *  # noqa: F403
    from .api.records import *  # noqa: F403
    from .api.study.corridors import *  # noqa: F403
    from .api.study.flows import *  # noqa: F403
    from .api.study.methods import *  # noqa: F403
    from .api.study.savanna import *  # noqa: F403
    from .api.study.site import *  # noqa: F403
    from .api.terrain import *  # noqa: F403
    from .api.works import *  # noqa: F403

# QGIS unloads only the modules that it saw imported: those found by name would outlive a reload or an upgrade.
for _stale in [name for name in sys.modules if name.startswith(f"{__name__}.")]:
    del sys.modules[_stale]


def _public() -> dict[str, str]:
    """Each name in an ``__all__`` of ``api``, and its module. Read, not imported: QGIS starts without numpy."""
    root, found = Path(__file__).parent, {}
    for path in sorted((root / "api").rglob("[!_]*.py")):
        if listed := re.search(r"^__all__ = \[(.*?)\]", path.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL):
            module = ".".join(("", *path.relative_to(root).with_suffix("").parts))
            found.update(dict.fromkeys(re.findall(r"\w+", listed[1]), module))
    return found


_API = _public()
__all__ = list(_API)


def __getattr__(name: str) -> Any:
    if name in _API:
        return getattr(importlib.import_module(_API[name], __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted(__all__)


def classFactory(iface: Any) -> Any:
    """QGIS's entry point."""
    from .plugin import Plugin

    return Plugin(iface)
