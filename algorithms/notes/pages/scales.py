"""The range and the ticks of a chart's axis."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import dates, ticker

from ...core.text import number
from .blocks import Axis

_MARGIN = 0.05


class Scale:
    """An axis fitted to its values: numbers, or datetime64."""

    def __init__(self, axis: Axis, values: Sequence[Any]) -> None:
        self.axis = axis
        self._dated = any(np.asarray(each).dtype.kind == "M" for each in values)
        known = np.concatenate([[], *map(self._straight, values)])
        known = known[np.isfinite(known)]
        low, high = (float(known.min()), float(known.max())) if known.size else (0.0, 1.0)
        from_zero = axis.from_zero and not axis.log
        if from_zero:
            low, high = 0.0, high if high > 0 else 1.0
        margin = _MARGIN * (high - low)
        if margin <= 1e-12 * abs(high):
            margin = 0.5 if axis.log or self._dated else _MARGIN * abs(high) or 1.0
        self._low, self._high = low - margin * (not from_zero), high + margin

    def _straight(self, values: Any) -> np.ndarray:
        """Values along which the axis is even: days, or logarithms. One that it cannot show is not finite."""
        given = np.atleast_1d(values)
        numbers = np.asarray(dates.date2num(given) if given.dtype.kind == "M" else given, dtype=float)
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.log10(numbers) if self.axis.log else numbers

    def shares(self, values: Any) -> np.ndarray:
        """From 0 at the start of the axis to 1 at its end. Zero on a logarithmic axis lies before the start."""
        return np.clip((self._straight(values) - self._low) / (self._high - self._low), -10, 10)

    def ticks(self, most: int) -> list[tuple[float, str]]:
        """The share and the label of each. `most` is a wish."""
        if self.axis.ticks:
            ticks = list(self.axis.ticks)
        elif self._dated:  # in figures, which need no translation
            days = self._high - self._low
            style = "%Y" if days > 1500 else "%Y-%m-%d" if days > 4 else "%m-%d %H:%M"
            ends = dates.num2date([self._low, self._high])
            found = dates.AutoDateLocator(minticks=3, maxticks=8).tick_values(*ends)
            ticks = [(value, dates.num2date(value).strftime(style)) for value in found]
        else:
            ticks = [(value, number(value, 6)) for value in self._round_values(most)]
        shares = self.shares([value for value, _ in ticks]).tolist()
        return [(share, label) for share, (_, label) in zip(shares, ticks) if -1e-9 <= share <= 1 + 1e-9]

    def _round_values(self, most: int) -> list[float]:
        low, high, decades = self._low, self._high, self._high - self._low
        if self.axis.log and decades > 0.4:
            steps = (1,) if decades > 2.5 else (1, 2, 5) if decades > 1 else (1, 1.5, 2, 3, 4, 5, 6, 8)
            return [step * 10.0**power for power in range(math.floor(low), math.ceil(high) + 1) for step in steps]
        ends = (10**low, 10**high) if self.axis.log else (low, high)
        values = ticker.MaxNLocator(most, steps=(1, 2, 2.5, 5, 10)).tick_values(*ends)
        return [0.0 if abs(value) < 1e-9 * (ends[1] - ends[0]) else float(value) for value in values]
