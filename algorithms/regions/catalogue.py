"""Which regions come with the plugin. It needs no numpy, so that the dialogs can list them."""

from __future__ import annotations

import json
from pathlib import Path

from ..core.files import RESOURCES

FOLDER = RESOURCES / "regions"


def names_in(folder: Path) -> tuple[str, ...]:
    """Those of ``numbers.txt``, whose numbers scripts rely on, then any other file by name."""
    numbered = (folder / "numbers.txt").read_text(encoding="utf-8").split()
    return (*numbered, *sorted(path.stem for path in folder.glob("*.json") if path.stem not in numbered))


NAMES = names_in(FOLDER)
"""In the order of the ``REGION`` parameter, from 1."""


def entries(name: str) -> dict[str, object]:
    """A region's entries, unchecked. A faulty file gives none here, and its error when it is used."""
    try:
        found = json.loads((FOLDER / f"{name}.json").read_bytes())
    except (OSError, ValueError):
        return {}
    return found if isinstance(found, dict) else {}


def titles() -> list[str]:
    """The untranslated title of each of `NAMES`."""
    return [str(entries(name).get("title") or name) for name in NAMES]


def rain_gauges() -> list[str]:
    """The names of the shipped rain gauges."""
    tables = (entries(name).get("rain_gauges") for name in NAMES)
    return sorted(gauge for table in tables if isinstance(table, dict) for gauge in table.get("p10_mm", ()))
