"""Families of laws in reduced form: a value is location + scale × reduced(probability, shape).

Every function takes arrays, so that a thousand bootstrap samples are fitted at once.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

Array = Any  # a number or an array of numbers
_ROOT_PI = np.sqrt(np.pi)


def solve(function: Callable[[Array], Array], target: Array, low: float, high: float) -> np.ndarray:
    """Where a monotonic function reaches each target; NaN if it does not between `low` and `high`."""
    at_low, at_high = function(low), function(high)
    left, width = np.full(np.shape(target), float(low)), high - low
    for _ in range(44):
        width /= 2
        left = np.where((function(left + width) < target) == (at_low < at_high), left + width, left)
    return np.where((target - at_low) * (target - at_high) <= 0, left + width / 2, np.nan)


def _off_zero(value: Array, least: float) -> np.ndarray:
    return np.where(np.abs(value) < least, np.copysign(least, value), value)


class Normal:
    """The normal law, and the pattern of the other families."""

    def shape(self, skew: Array, linear: bool) -> Array:
        """The shape that has this L-skewness (`linear`) or skewness; NaN if none has."""
        return np.zeros(np.shape(skew))

    def moments(self, shape: Array, linear: bool) -> tuple[Array, Array]:
        """The mean of the reduced variable, and its L-scale (`linear`) or standard deviation."""
        return 0.0, 1 / _ROOT_PI if linear else 1.0

    def reduced(self, probability: Array, shape: Array) -> Array:
        """The reduced variable that has this probability of not being exceeded."""
        return special.ndtri(probability)

    def probability(self, reduced: Array, shape: Array) -> Array:
        """The inverse of `reduced`."""
        return special.ndtr(reduced)


class Gumbel(Normal):
    def moments(self, shape: Array, linear: bool) -> tuple[Array, Array]:
        return np.euler_gamma, np.log(2) if linear else np.pi / np.sqrt(6)

    def reduced(self, probability: Array, shape: Array) -> Array:
        return -np.log(-np.log(probability))

    def probability(self, reduced: Array, shape: Array) -> Array:
        return np.exp(-np.exp(-reduced))


class LogNormal(Normal):
    """The location is the lower bound, and the shape the standard deviation of the logarithm."""

    def shape(self, skew: Array, linear: bool) -> Array:
        def l_skewness(sigma: Array) -> Array:
            return (1 - 12 * special.owens_t(sigma / np.sqrt(2), 1 / np.sqrt(3))) / special.erf(sigma / 2)

        def skewness(sigma: Array) -> Array:
            return (np.exp(sigma**2) + 2) * np.sqrt(np.expm1(sigma**2))

        return solve(l_skewness if linear else skewness, skew, 1e-4, 5)

    def moments(self, shape: Array, linear: bool) -> tuple[Array, Array]:
        mean = np.exp(shape**2 / 2)
        return mean, mean * (special.erf(shape / 2) if linear else np.sqrt(np.expm1(shape**2)))

    def reduced(self, probability: Array, shape: Array) -> Array:
        return np.exp(shape * special.ndtri(probability))

    def probability(self, reduced: Array, shape: Array) -> Array:
        return special.ndtr(np.log(np.maximum(reduced, 0)) / shape)


class Extreme(Normal):
    """The GEV, with Hosking's sign: a negative shape k is a heavy upper tail."""

    def shape(self, skew: Array, linear: bool) -> Array:
        def l_skewness(k: Array) -> Array:
            return 2 * special.boxcox(1 / 3, k) / special.boxcox(1 / 2, k) - 3

        def skewness(k: Array) -> Array:
            k = _off_zero(k, 3e-4)
            g1, g2, g3 = (special.gamma(1 + order * k) for order in (1, 2, 3))
            return np.sign(k) * (3 * g1 * g2 - g3 - 2 * g1**3) / (g2 - g1**2) ** 1.5

        found = solve(l_skewness, skew, -0.99, 10) if linear else solve(skewness, skew, -0.333, 10)
        return _off_zero(found, 1e-5)

    def moments(self, shape: Array, linear: bool) -> tuple[Array, Array]:
        g1 = special.gamma(1 + shape)
        if linear:
            return (1 - g1) / shape, -special.boxcox(1 / 2, shape) * g1
        return (1 - g1) / shape, np.sqrt(special.gamma(1 + 2 * shape) - g1**2) / np.abs(shape)

    def reduced(self, probability: Array, shape: Array) -> Array:
        return (1 - (-np.log(probability)) ** shape) / shape

    def probability(self, reduced: Array, shape: Array) -> Array:
        return np.exp(-(np.maximum(1 - shape * reduced, 0) ** (1 / shape)))


class Weibull(Normal):
    """A GEV turned round. The location is the lower bound."""

    def shape(self, skew: Array, linear: bool) -> Array:
        k = Extreme().shape(-skew, linear)
        return np.where(k > 1e-3, 1 / k, np.nan)

    def moments(self, shape: Array, linear: bool) -> tuple[Array, Array]:
        return special.gamma(1 + 1 / shape), Extreme().moments(1 / shape, linear)[1] / shape

    def reduced(self, probability: Array, shape: Array) -> Array:
        return (-np.log1p(-probability)) ** (1 / shape)

    def probability(self, reduced: Array, shape: Array) -> Array:
        return -np.expm1(-(np.maximum(reduced, 0) ** shape))


class Pearson(Normal):
    """Pearson III. Location, scale and shape are its mean, standard deviation and skewness."""

    def shape(self, skew: Array, linear: bool) -> Array:
        def l_skewness(skewness: Array) -> Array:
            return 6 * special.betainc(4 / skewness**2, 8 / skewness**2, 1 / 3) - 3

        if linear:
            # Near the normal law the two are proportional, and the incomplete beta function loses its digits.
            nearly_normal = 2 * np.sqrt(3 * np.pi) * skew
            solved = np.sign(skew) * solve(l_skewness, np.abs(skew), 0.02, 30)
            skew = np.where(np.abs(nearly_normal) < 0.03, nearly_normal, solved)
        return _off_zero(skew, 1e-4)

    def moments(self, shape: Array, linear: bool) -> tuple[Array, Array]:
        alpha = 4 / shape**2
        return 0.0, special.poch(alpha, 0.5) / np.sqrt(np.pi * alpha) if linear else 1.0

    def reduced(self, probability: Array, shape: Array) -> Array:
        alpha = 4 / shape**2
        return (special.gammaincinv(alpha, np.where(shape > 0, probability, 1 - probability)) - alpha) * shape / 2

    def probability(self, reduced: Array, shape: Array) -> Array:
        alpha = 4 / shape**2
        below = special.gammainc(alpha, np.maximum(alpha + 2 * reduced / shape, 0))
        return np.where(shape > 0, below, 1 - below)
