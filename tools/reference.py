"""Write docs/reference.md from the code, and add new promises to the interface snapshot."""

from __future__ import annotations

import inspect
import math
import sys
from collections.abc import Iterator
from typing import Any

import checkout
import interface

PAGE = checkout.ROOT / "docs" / "reference.md"


def _row(*cells: object) -> str:
    return "| " + " | ".join(str(cell).replace("|", "\\|") for cell in cells) + " |"


def _parameter(parameter: Any, seen: dict[tuple[str, str], str], key: str) -> str | None:
    """A parameter's row, the first time that it is met."""
    notes = [parameter.help]
    if options := getattr(parameter, "options", ()):
        notes.append("; ".join(f"{place} = {option}" for place, option in enumerate(options)) + ".")
    elif getattr(parameter, "default", None):
        notes.append(f"Default: {parameter.default}.")
    row = _row(
        f"`{parameter.name}`", parameter.label + " **(required)**" * parameter.required, " ".join(filter(None, notes))
    )
    return row if seen.setdefault((parameter.name, row), key) == key else None


def _algorithm(algorithm: Any, seen: dict[tuple[str, str], str]) -> Iterator[str]:
    yield from (f"### `exutoire:{algorithm.key}`: {algorithm.title}", "", algorithm.about[0], "")
    rows = {each.name: _parameter(each, seen, algorithm.key) for each in algorithm.parameters}
    if any(rows.values()):
        yield from ("| Name | Label | Notes |", "|---|---|---|", *filter(None, rows.values()), "")
    if repeated := [f"`{name}`" for name, row in rows.items() if row is None]:
        yield from (f"As described above: {', '.join(repeated)}.", "")
    if algorithm.adds:
        yield from ("Fields: " + ", ".join(f"`{field.name}`" for field in algorithm.adds) + ".", "")


def _methods() -> Iterator[str]:
    from exutoire.algorithms.study.methods import METHODS

    yield from ("## The methods of a study", "", "| Key | Method | Area (km²) | Reads | Q10 | Principle |")
    yield "|---|---|---|---|---|---|"
    for key, method in METHODS.items():
        low, high = method.range_km2
        span = f"{low:g} to {high:g}" if high < math.inf else f"from {low:g}" if low else "any"
        needs = ", ".join(f"`{name}`" for name in method.needs)
        yield _row(f"`{key}`", method.title, span, needs, method.flood and f"`{method.flood}`", method.about)
    yield ""


def _signature(name: str, function: Any) -> str:
    parts = []
    for each in inspect.signature(function).parameters.values():
        if each.kind is each.KEYWORD_ONLY and "*" not in parts:
            parts.append("*")
        plain = isinstance(each.default, (bool, int, float, str, tuple, type(None)))
        default = "" if each.default is each.empty else f"={each.default!r}" if plain else "=…"
        parts.append("**" * (each.kind is each.VAR_KEYWORD) + each.name + default)
    return f"- `{name}({', '.join(parts)})`: {(inspect.getdoc(function) or '').splitlines()[0]}"


def page() -> str:
    """The reference, in English."""
    algorithms = interface.algorithms()
    from exutoire.algorithms.core.flags import FLAGS
    from exutoire.algorithms.core.text import set_language

    set_language("en")
    lines = [
        "# Reference",
        "",
        "`make docs` writes this page from the code. Each algorithm's dialog has its full help.",
        "",
    ]
    seen: dict[tuple[str, str], str] = {}
    task = None
    for algorithm in sorted(algorithms, key=lambda each: (each.task.value, each.key != "study")):
        if algorithm.task != task:
            task = algorithm.task
            lines += [f"## {task.value}", ""]
        lines += _algorithm(algorithm, seen)
    lines += _methods()
    lines += ["## Fields", "", "| Name | Meaning |", "|---|---|"]
    lines += sorted({_row(f"`{field.name}`", field.alias) for field in interface.fields()})
    lines += ["", "## Flags", "", "A warning bears on a value that is given. A remark explains a choice or a NULL.", ""]
    lines += ["| Code | Kind | Sentence |", "|---|---|---|"]
    lines += [
        _row(f"`{code}`", "warning" if kind.warning else "remark", kind.message) for code, kind in sorted(FLAGS.items())
    ]
    lines += ["", "## Python functions", "", *(_signature(*each) for each in interface.functions().items())]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
    now = interface.promises()
    before = interface.SNAPSHOT.read_text(encoding="utf-8").splitlines() if interface.SNAPSHOT.exists() else []
    if lost := interface.broken(before, now):
        sys.exit("These changes would break users' scripts:\n" + "\n".join(lost))
    interface.SNAPSHOT.write_text("\n".join(now) + "\n", encoding="utf-8")
