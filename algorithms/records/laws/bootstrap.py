"""Intervals and goodness of fit, by a seeded parametric bootstrap."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .families import Array
from .fitting import Fit, fit

DRAWS = 1000
SEED = 1969
_TINY = 1e-9


def hazen(count: int) -> np.ndarray:
    """The probabilities at which sorted values are plotted."""
    return (np.arange(count) + 0.5) / count


def central(draws: np.ndarray, confidence_pct: float) -> np.ndarray:
    """The two bounds that hold this share of the draws, which lie along the first axis."""
    ordered = np.sort(draws, axis=0)
    tail = min(round(len(ordered) * (100 - confidence_pct) / 200), (len(ordered) - 1) // 2)
    return ordered[[tail, -1 - tail]]


def simulated(law: Fit, draws: int, count: int, generator: np.random.Generator) -> Fit:
    """The law fitted again to samples drawn from it."""
    return law.refitted(law.quantile(generator.uniform(_TINY, 1 - _TINY, (draws, count))))


def anderson_darling(probabilities: np.ndarray) -> Array:
    """A², from the probabilities that a law gives to sorted values. It weighs the tails most."""
    count = probabilities.shape[-1]
    inside = np.clip(probabilities, _TINY, 1 - _TINY)
    return -count - 2 * (hazen(count) * (np.log(inside) + np.log1p(-inside[..., ::-1]))).sum(axis=-1)


@dataclass(frozen=True, eq=False)
class Bootstrap:
    """A law, and its fits to samples drawn from it.

    Ours: a sample whose asymmetry the law cannot have is given the normal law, since leaving it out would shift
    the interval.
    """

    law: Fit
    refits: Fit
    normals: Fit

    def bounds(self, probability: Array, confidence_pct: float) -> np.ndarray:
        """The lower and the upper bounds of the quantiles of some probabilities, as two rows."""
        return central(self._each("quantile", np.atleast_1d(probability)), confidence_pct)

    def probability_bounds(self, value: float, confidence_pct: float) -> np.ndarray:
        """The bounds of the probability that a value is not exceeded."""
        return central(self._each("probability", value)[:, 0], confidence_pct)

    def goodness(self) -> tuple[float, float]:
        """A², and the share of the law's own samples that it fits as badly or worse."""
        observed = float(anderson_darling(self.law.probability(self.law.values)))
        drawn = anderson_darling(self._each("probability", self.refits.values))
        return observed, (int((drawn >= observed).sum()) + 1) / (len(drawn) + 1)

    def _each(self, function: str, argument: Array) -> np.ndarray:
        own, normal = (getattr(each, function)(argument) for each in (self.refits, self.normals))
        return np.where(np.isnan(own), normal, own)


def bootstrap(law: Fit, draws: int = DRAWS) -> Bootstrap:
    """The same sample always gives the same draws."""
    refits = simulated(law, draws, len(law.values), np.random.default_rng(SEED))
    return Bootstrap(law, refits, fit("normal", law.values, law.method).refitted(refits.values))
