"""GR2M (Mouelhi and others, 2006), in mm a month. Parameters may be arrays, to run many sets at once."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np


def runoff(rain_mm: np.ndarray, pet_mm: np.ndarray, x1_mm: Any, x2: Any) -> Iterator[Any]:
    """Each month's runoff, from a soil store at 30 % and 30 mm in the routing store."""
    soil, routing = 0.3 * x1_mm, 30.0
    wetting, drying = (np.tanh(np.divide.outer(depths, x1_mm)) for depths in (rain_mm, pet_mm))
    if np.ndim(x1_mm) == 0:  # Python's floats are faster than numpy's
        wetting, drying = wetting.tolist(), drying.tolist()
    for rain, phi, psi in zip(rain_mm.tolist(), wetting, drying):
        wet = (soil + x1_mm * phi) / (1 + phi * soil / x1_mm)
        dried = wet * (1 - psi) / (1 + psi * (1 - wet / x1_mm))
        drained = dried / (1 + (dried / x1_mm) ** 3) ** (1 / 3)
        routing = x2 * (routing + (rain + soil - wet + dried - drained))
        flow = routing * routing / (routing + 60)
        soil, routing = drained, routing - flow
        yield flow


def gr2m(rain_mm: np.ndarray, pet_mm: np.ndarray, x1_mm: float, x2: float) -> np.ndarray:
    """The runoff of one parameter set."""
    return np.fromiter(runoff(rain_mm, pet_mm, x1_mm, x2), float, len(rain_mm))
