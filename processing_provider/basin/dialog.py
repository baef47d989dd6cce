"""The order of a long dialog."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..core.outputs import Destination, ValueOut
from ..core.parameters import Parameter


def arranged(shown: Sequence[Parameter[Any]], *parameters: Parameter[Any]) -> tuple[Parameter[Any], ...]:
    """The `shown` inputs, then the other `parameters` in their order: inputs under Advanced, outputs as they are."""
    placed = {each.name: replace(each, advanced=False) for each in shown}
    for each in parameters:
        placed.setdefault(
            each.name, each if isinstance(each, (Destination, ValueOut)) else replace(each, advanced=True)
        )
    return tuple(placed.values())
