"""Keep the French catalogues in step with the code.

It rewrites ``resources/i18n/fr``, one file per subject: a text that has no French gets an empty entry,
one that has moved keeps its French, and one that the code has lost is dropped.
"""

from __future__ import annotations

import ast
import json
from collections.abc import Iterator
from pathlib import Path

import checkout

CATALOGUES = checkout.ROOT / "resources" / "i18n" / "fr"
_HEADER = 'msgid ""\nmsgstr "Language: fr\\nContent-Type: text/plain; charset=UTF-8\\n"\n'
_SHOWN_KEYS = ("title", "source", "description")


def texts_by_folder() -> dict[str, list[str]]:
    """The texts that users see: literals given to ``tr`` or ``mark``, and the titles and sources of shipped data."""
    found: dict[str, list[str]] = {}
    for path in checkout.source_files():
        folders = path.relative_to(checkout.ROOT).parts[:-1]
        folder = ".".join(folders[: 3 if "notes" in folders else 1 if "api" in folders else 2]) or "plugin"
        found.setdefault(folder, []).extend(_literals(path))
    for path in sorted((checkout.ROOT / "resources").glob("*/*.json")):
        found.setdefault("resources", []).extend(_shown(json.loads(path.read_text(encoding="utf-8"))))
    return found


def _literals(path: Path) -> Iterator[str]:
    calls = [node for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))) if isinstance(node, ast.Call)]
    for call in sorted(calls, key=lambda node: (node.lineno, node.col_offset)):
        if getattr(call.func, "id", "") in ("tr", "mark", "Text") and isinstance(call.args[0], ast.Constant):
            yield str(call.args[0].value)


def _shown(data: object) -> Iterator[str]:
    if isinstance(data, dict):
        yield from (data[key] for key in _SHOWN_KEYS if isinstance(data.get(key), str))
        data = list(data.values())
    for item in data if isinstance(data, list) else ():
        yield from _shown(item)


def write(path: Path, entries: dict[str, str]) -> None:
    """Write one catalogue file."""
    lines = (f"msgid {_quoted(source)}\nmsgstr {_quoted(target)}\n" for source, target in entries.items())
    path.write_text("\n".join([_HEADER, *lines]), encoding="utf-8")


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def update() -> int:
    """Rewrite the catalogues, and count the texts to translate."""
    checkout.load()
    from exutoire.algorithms.core.text import catalogue

    french, placed = catalogue("fr"), set()
    for path in CATALOGUES.glob("*.po"):
        path.unlink()
    for folder, texts in texts_by_folder().items():
        if entries := {text: french.get(text, "") for text in texts if text not in placed}:
            write(CATALOGUES / f"{folder}.po", entries)
            placed.update(entries)
    return len(placed - set(french))


if __name__ == "__main__":
    print(f"{update()} to translate")
