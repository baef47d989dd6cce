"""The public interface, as one line per promise. A test fails if a line of the snapshot is lost."""

from __future__ import annotations

import importlib
import inspect
from collections.abc import Iterator
from typing import Any

import checkout
import headless

SNAPSHOT = checkout.ROOT / "tests" / "fixtures" / "interface.txt"


def algorithms() -> list[Any]:
    """The provider's algorithms, in the toolbox's order, with every flag and field declared."""
    provider = headless.start()[1].provider
    for path in checkout.source_files():
        if path.stem in ("flags", "fields"):
            importlib.import_module(".".join(("exutoire", *path.relative_to(checkout.ROOT).with_suffix("").parts)))
    return sorted(provider.algorithms(), key=lambda each: (each.task.value, each.key))


def fields() -> list[Any]:
    """Every field that a ``fields.py`` declares."""
    from exutoire.algorithms.core.fields import Field

    found = []
    for path in (path for path in checkout.source_files() if path.stem == "fields"):
        module = importlib.import_module(".".join(("exutoire", *path.relative_to(checkout.ROOT).with_suffix("").parts)))
        for value in vars(module).values():
            found += [each for each in (value if isinstance(value, tuple) else (value,)) if isinstance(each, Field)]
    return list(dict.fromkeys(found))


def functions() -> dict[str, Any]:
    """The public functions and classes, and the function that defines their ``**inputs``."""
    import exutoire
    from exutoire.api.setting import make_inputs

    public = {name: getattr(exutoire, name) for name in sorted(exutoire.__all__)}
    called = {name: each for name, each in public.items() if callable(each) and each is not exutoire.ExutoireError}
    return {**called, "**inputs": make_inputs}


def _of_algorithm(algorithm: Any) -> Iterator[str]:
    from qgis.core import QgsProcessingParameterDefinition

    yield f"algorithm {algorithm.key}"
    for each in algorithm.parameterDefinitions():
        name = f"{algorithm.key}.{each.name()}"
        default = each.defaultValue()
        default = None if str(default) == "NULL" else default
        yield f"parameter {name} {each.type()} default={default}"
        if each.flags() & QgsProcessingParameterDefinition.Flag.FlagOptional or default is not None:
            yield f"optional {name}"
        else:
            yield f"required {name}"
        is_asked = not each.flags() & QgsProcessingParameterDefinition.Flag.FlagOptional
        if is_asked and not each.isDestination() and default is not None:
            yield f"required {name} in a model"  # even with a default, QGIS 3.22 calls a model without it invalid
        if each.type() == "enum":
            yield from (f"option {name} {place} {option}" for place, option in enumerate(each.options()))
    yield from (f"output {algorithm.key}.{each.name()}" for each in algorithm.outputDefinitions())
    yield from (f"adds {algorithm.key} {field.name}" for field in algorithm.adds)


def _of_function(name: str, function: Any) -> Iterator[str]:
    yield f"function {name}"
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        position = place if each.kind is each.POSITIONAL_OR_KEYWORD else "keyword"
        is_plain = isinstance(each.default, (bool, int, float, str, tuple, type(None)))
        default = f" default={each.default!r}" if is_plain else ""
        yield f"argument {name}.{each.name} {position}{default}"
        if each.default is each.empty and each.kind is not each.VAR_KEYWORD:
            yield f"required {name}().{each.name}"


def promises() -> list[str]:
    """What the code offers now."""
    lines = [line for algorithm in algorithms() for line in _of_algorithm(algorithm)]
    from exutoire.algorithms.core.flags import FLAGS

    lines += [f"field {field.name} {field.kind.__name__} {field.unit}".strip() for field in fields()]
    lines += [f"flag {code}" for code in FLAGS]
    return sorted({*lines, *(line for name, function in functions().items() for line in _of_function(name, function))})


def broken(before: list[str], now: list[str]) -> list[str]:
    """The promises that were lost, and what old algorithms and functions newly require."""
    old, new = set(before), set(now)
    owners = {
        line.split()[1] + (".", "().")[line.startswith("function")]
        for line in old
        if line.startswith(("algorithm ", "function "))
    }
    known = {line.split()[1] for line in old if line.startswith("parameter ")}
    new -= {f"required {name} in a model" for name in known}
    demanded = [line for line in new - old if line.startswith("required ") and line[9:].startswith(tuple(owners))]
    return sorted([*(line for line in old - new if not line.startswith("required ")), *demanded])
