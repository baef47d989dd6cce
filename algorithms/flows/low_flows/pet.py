"""Potential evapotranspiration from temperature (Oudin and others, 2005)."""

from __future__ import annotations

import numpy as np

from ...rain.gauges.months import days_in

_LATENT_MJ_KG = 2.45


def radiation(day_of_year: np.ndarray, latitude: float) -> np.ndarray:
    """At the top of the atmosphere, in MJ/m² a day."""
    angle, lat = 2 * np.pi * day_of_year / 365, np.radians(latitude)
    declination = 0.409 * np.sin(angle - 1.39)
    sunset = np.arccos(np.clip(-np.tan(lat) * np.tan(declination), -1, 1))
    height = sunset * np.sin(lat) * np.sin(declination) + np.cos(lat) * np.cos(declination) * np.sin(sunset)
    return 24 * 60 / np.pi * 0.082 * (1 + 0.033 * np.cos(angle)) * height


def oudin(months: np.ndarray, celsius: np.ndarray, latitude: float) -> np.ndarray:
    """The PET in mm of each ``datetime64[M]``, from its mean temperature."""
    first = (months.astype("datetime64[D]") - months.astype("datetime64[Y]")).astype(int)
    received = np.r_[0, np.cumsum(radiation(np.arange(1, 367), latitude))]
    return (
        (received[first + days_in(months).astype(int)] - received[first])
        / _LATENT_MJ_KG
        * np.maximum(celsius + 5, 0)
        / 100
    )
