"""Fit one law to a sample, by L-moments or by moments."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ...core.errors import ExutoireError
from ...core.text import mark, tr
from .families import Array, Extreme, Gumbel, LogNormal, Normal, Pearson, Weibull
from .moments import Moments, l_moments, product_moments

LAWS = {
    "normal": mark("Normal"),
    "gumbel": "Gumbel",
    "galton": "Galton",
    "frechet": "Fréchet",
    "gev": "GEV",
    "pearson3": "Pearson III",
    "weibull": "Weibull",
}
METHODS = {"lmoments": mark("L-moments"), "moments": mark("moments")}
FEWEST_VALUES = 3
_PLAIN = {
    "normal": Normal(),
    "gumbel": Gumbel(),
    "galton": LogNormal(),
    "gev": Extreme(),
    "pearson3": Pearson(),
    "weibull": Weibull(),
}
_OF_LOGARITHMS = {"galton": Normal(), "frechet": Gumbel()}


@dataclass(frozen=True, eq=False)
class Fit:
    """A fitted law. With a `bound`, the parameters and `moments` are those of ln(x − bound).

    `values` are those that were fitted, sorted; `left_out` counts those at or below the bound.
    """

    law: str
    method: str
    bound: float | None
    values: np.ndarray = field(repr=False)
    left_out: int
    moments: Moments = field(repr=False)
    location: Array
    scale: Array
    shape: Array

    @property
    def family(self) -> Normal:
        """The law in reduced form."""
        return _family(self.law, self.bound)

    def quantile(self, probability: Array) -> Array:
        """The value that has this probability of not being exceeded: 0.9 for the ten-year flood."""
        with np.errstate(all="ignore"):
            value = self.location + self.scale * self.family.reduced(np.asarray(probability, float), self.shape)
            return _plain(value if self.bound is None else self.bound + np.exp(value))

    def probability(self, value: Array) -> Array:
        """The probability that this value is not exceeded."""
        with np.errstate(all="ignore"):
            variable = np.asarray(value, float)
            if self.bound is not None:
                variable = np.log(np.maximum(variable - self.bound, 0))
            return _plain(self.family.probability((variable - self.location) / self.scale, self.shape))

    def refitted(self, samples: np.ndarray) -> Fit:
        """The same law on each row of `samples`: its parameters are columns, NaN where a row cannot be fitted."""
        rows = _estimate(self.law, self.method, self.bound, np.sort(samples, axis=-1))
        return replace(rows, location=rows.location[:, None], scale=rows.scale[:, None], shape=rows.shape[:, None])


def fit(law: str, values: Sequence[float] | np.ndarray, method: str = "lmoments", bound: float | None = None) -> Fit:
    """Fit one of `LAWS`, or raise an `ExutoireError` that says why it cannot be. NaN values are missing.

    `bound` is Galton's lower bound (fitted if None; 0 gives the log-normal law) or Fréchet's shift (0 if None).
    """
    check_choice(law, LAWS)
    check_choice(method, METHODS)
    sample = checked_sample(values)
    bound = {"galton": bound, "frechet": bound or 0.0}.get(law)
    kept = sample if bound is None else sample[sample > bound]
    if len(kept) < max(FEWEST_VALUES, 0.75 * len(sample)) or kept[0] == kept[-1]:
        raise ExutoireError(
            tr(
                "{count} of the {total} values are not above the bound, {bound}. Lower it, or choose another law.",
                count=len(sample) - len(kept),
                total=len(sample),
                bound=bound,
            )
        )
    fitted = _estimate(law, method, bound, kept)
    if not np.isfinite([fitted.location, fitted.scale, fitted.shape]).all():
        raise ExutoireError(
            tr(
                "This law cannot have the asymmetry of the sample ({skew} by {method}). Choose another law.",
                skew=float(fitted.moments.skew),
                method=tr(METHODS[method]),
            )
        )
    location, scale, shape = map(float, (fitted.location, fitted.scale, fitted.shape))
    return replace(fitted, left_out=len(sample) - len(kept), location=location, scale=scale, shape=shape)


def checked_sample(values: Sequence[float] | np.ndarray) -> np.ndarray:
    """The known values, sorted, if a law can be fitted to them."""
    sample = np.sort(np.asarray(values, float).ravel())
    sample = sample[np.isfinite(sample)]
    if len(sample) < FEWEST_VALUES:
        raise ExutoireError(
            tr(
                "A law needs at least {fewest} values, and there are {count}. Give a longer record.",
                fewest=FEWEST_VALUES,
                count=len(sample),
            )
        )
    if sample[-1] - sample[0] <= 1e-12 * abs(sample[-1]):
        raise ExutoireError(tr("Every value is {value}, so no law can be fitted. Check the column.", value=sample[0]))
    return sample


def check_choice(name: str, names: Sequence[str] | dict[str, str]) -> None:
    """Refuse a name that is not among `names`."""
    if name not in names:
        raise ExutoireError(tr("“{how}” is unknown. Choose among: {names}.", how=name, names=", ".join(names)))


def _family(law: str, bound: float | None) -> Normal:
    return _PLAIN[law] if bound is None else _OF_LOGARITHMS[law]


def _estimate(law: str, method: str, bound: float | None, samples: np.ndarray) -> Fit:
    family, linear = _family(law, bound), method == "lmoments"
    with np.errstate(all="ignore"):
        moments = (l_moments if linear else product_moments)(samples if bound is None else np.log(samples - bound))
        shape = family.shape(moments.skew, linear)
        mean, spread = family.moments(shape, linear)
        scale = moments.spread / spread
        return Fit(law, method, bound, samples, 0, moments, moments.mean - scale * mean, scale, shape)


def _plain(value: Array) -> Array:
    return value if np.ndim(value) else float(value)
