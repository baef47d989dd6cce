"""What a method returns: its values, the steps that led to them, and its flags."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass

from .fields import Value
from .flags import Flag
from .text import Text, decimal_mark, number, tr

_SYMBOL = re.compile(r"\{([^{}]+)\}")


class Step:
    """One line of a calculation. In `formula`, each ``{symbol}`` has its value in `values`."""

    def __init__(
        self, label: str | Text, symbol: str, value: float, unit: str = "", formula: str = "", /, **values: float
    ) -> None:
        self.text = label
        self.symbol = symbol
        self.value = value
        self.unit = unit
        self._formula = formula
        self._values = values

    @property
    def label(self) -> str:
        """What is computed, translated."""
        return tr(self.text) if isinstance(self.text, str) else str(self.text)

    @property
    def formula(self) -> str:
        """The formula in symbols; empty for a value that is read, not computed."""
        return _SYMBOL.sub(r"\1", decimal_mark(self._formula))

    @property
    def numbers(self) -> str:
        """The formula with each symbol's value."""

        def value(symbol: re.Match[str]) -> str:
            known = self._values[symbol.group(1)]
            return f"({number(known, 4)})" if known < 0 else number(known, 4)

        return _SYMBOL.sub(value, decimal_mark(self._formula))


@dataclass(frozen=True)
class Estimate:
    """A method's result. `attributes` are keyed on field names; one that is absent or None is NULL."""

    attributes: Mapping[str, Value]
    steps: tuple[Step, ...]
    flags: tuple[Flag, ...]

    def number(self, name: str) -> float | None:
        """A numeric attribute."""
        value = self.attributes.get(name)
        return None if value is None else float(value)


def withheld(*flags: Flag) -> Estimate:
    """No value, and the reasons."""
    return Estimate({}, (), flags)
