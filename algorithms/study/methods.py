"""The methods of a study: every `Method` that ``floods`` and ``flows`` declare."""

from __future__ import annotations

import importlib
from pathlib import Path

from ..setting.method import Method


def _declared() -> list[Method]:
    """Only the modules that declare one are imported, since others need scipy."""
    root, found = Path(__file__).parents[1], []
    for path in (path for subject in ("floods", "flows") for path in sorted((root / subject).rglob("*.py"))):
        if b"\nMETHOD = Method(" in path.read_bytes():
            module = ".".join(path.relative_to(root).with_suffix("").parts)
            found.append(importlib.import_module(f"..{module}", __package__).METHOD)
    return sorted(found, key=lambda method: method.place)


METHODS = {method.key: method for method in _declared()}
