"""The moments and L-moments of samples, each sample along the last axis."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np


class Moments(NamedTuple):
    """Mean, spread and asymmetry: l1, l2 and t3, or the mean, the standard deviation and the skewness."""

    mean: np.ndarray
    spread: np.ndarray
    skew: np.ndarray


def l_moments(samples: np.ndarray) -> Moments:
    """From the unbiased probability-weighted moments."""
    ordered = np.sort(samples, axis=-1)
    count = ordered.shape[-1]
    mean = ordered.mean(axis=-1)
    ranks = np.arange(count)
    first = ranks / (count - 1)
    second = first * (ranks - 1) / (count - 2)
    centred = ordered - mean[..., None]
    b1, b2 = (centred * first).mean(axis=-1), (centred * second).mean(axis=-1)
    return Moments(mean, 2 * b1, 3 * (b2 - b1) / b1)


def product_moments(samples: np.ndarray) -> Moments:
    """With the usual corrections for the sample's size."""
    count = samples.shape[-1]
    mean, deviation = samples.mean(axis=-1), samples.std(axis=-1, ddof=1)
    cubes = (((samples - mean[..., None]) / deviation[..., None]) ** 3).sum(axis=-1)
    return Moments(mean, deviation, cubes * count / ((count - 1) * (count - 2)))
