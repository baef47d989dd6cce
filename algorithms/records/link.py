"""The relation between two stations: a line, or a rising curve. See docs/methods/extension.md."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

from ..core.errors import ExutoireError
from ..core.results import Step
from ..core.text import mark, tr

_FEWEST_PAIRS, _FEWEST_CURVED = 5, 8
_MOST_ARCS, _PAIRS_PER_ARC = 3, 15


class Link(NamedTuple):
    """From `first` at the first knot, y follows `slopes`, which vary in a line between knots and hold beyond them.

    A straight line has one knot, at 0.
    """

    knots: np.ndarray
    first: float
    slopes: np.ndarray
    r: float  # between the link's values and those that it was fitted to
    steps: tuple[Step, ...]

    @property
    def is_curved(self) -> bool:
        return len(self.knots) > 1

    def at(self, x: np.ndarray) -> np.ndarray:
        return self.first + _rises(self.knots, x) @ self.slopes


def _rises(knots: np.ndarray, x: np.ndarray) -> np.ndarray:
    """For each x, how much each knot's slope adds to y."""
    rises = np.zeros((len(x), len(knots)))
    rises[:, 0] += np.minimum(x - knots[0], 0)
    rises[:, -1] += np.maximum(x - knots[-1], 0)
    for arc, width in enumerate(np.diff(knots)):
        run = np.clip(x - knots[arc], 0, width)
        rises[:, arc] += run - run**2 / (2 * width)
        rises[:, arc + 1] += run**2 / (2 * width)
    return rises


def fit_link(x: np.ndarray, y: np.ndarray, curved: bool, keep_variance: bool) -> Link:
    """By least squares; then, to keep the variance, stretched about the mean."""
    if len(x) < (fewest := _FEWEST_CURVED if curved else _FEWEST_PAIRS):
        raise ExutoireError(
            tr(
                "The two records have {count} usable dates in common, and {fewest} are needed. Check their periods.",
                count=len(x),
                fewest=fewest,
            )
        )
    r = float(np.corrcoef(x, y)[0, 1]) if np.ptp(x) and np.ptp(y) else 0.0
    if r <= 0:
        raise ExutoireError(tr("The two records do not rise and fall together. Check the lag, or try another station."))
    return _curve(x, y, keep_variance) if curved else _line(x, y, r, keep_variance)


def _line(x: np.ndarray, y: np.ndarray, r: float, keep_variance: bool) -> Link:
    mx, my, sx, sy = float(x.mean()), float(y.mean()), float(x.std(ddof=1)), float(y.std(ddof=1))
    slope = sy / sx * (1 if keep_variance else r)
    steps = (
        Step(mark("Correlation"), "r", r),
        Step(mark("Slope"), "a", slope, "", ("" if keep_variance else "{r} × ") + "{sy} / {sx}", r=r, sy=sy, sx=sx),
        Step(mark("Intercept"), "b", my - slope * mx, "", "{my} − {a} × {mx}", my=my, a=slope, mx=mx),
    )
    return Link(np.zeros(1), my - slope * mx, np.array([slope]), r, steps)


def _curve(x: np.ndarray, y: np.ndarray, keep_variance: bool) -> Link:
    """Ours: arcs of parabolas of equal width, as many as each has pairs enough, and no slope below zero."""
    arcs = max(
        each for each in range(1, _MOST_ARCS + 1) if each == 1 or np.histogram(x, each)[0].min() >= _PAIRS_PER_ARC
    )
    knots = np.linspace(x.min(), x.max(), arcs + 1)
    rises = _rises(knots, x)
    means = rises.mean(axis=0)
    slopes = nnls(rises - means, y - y.mean())[0]
    r = float(np.corrcoef(rises @ slopes, y)[0, 1])
    slopes /= r if keep_variance else 1
    return Link(knots, float(y.mean() - means @ slopes), slopes, r, (Step(mark("Correlation"), "r", r),))
