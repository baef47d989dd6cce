"""Whether the retained flood grows down real rivers."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

import exutoire

from .markdown import table

LEAST_KM2 = 5
_TYPED = {"p10_mm": 120, "pan_mm": 1600}
_INPUTS = {"Nothing": {}, "The rains": _TYPED, "The rains and soil 3": {**_TYPED, "soil_category": 3}}


def falls(dem: Path, **inputs: Any) -> tuple[np.ndarray, np.ndarray]:
    """The share of Q10 that is lost from each reach to the next one down, and whether it passes that one's interval."""
    reaches = {
        each.attributes["reach"]: each.attributes
        for each in exutoire.network(dem, min_area_km2=LEAST_KM2, **inputs).reaches
    }
    pairs = ((each["q10"], reaches.get(each["down_reach"], {})) for each in reaches.values())
    steps = [(q10, down["q10"], down["q10_hi"]) for q10, down in pairs if q10 and down.get("q10")]
    above, below, high = np.array(steps, dtype=float).T
    return 1 - below / above, above > high


def section(data: Path) -> str:
    rows = []
    for name in ("ghana", "cameroon"):
        for given, inputs in _INPUTS.items():
            lost, beyond = falls(data / "dem" / name / "mosaic.vrt", **inputs)
            shares = f"{100 * np.mean(lost > 0.1):.2f} %", f"{100 * lost.max():.0f} %"
            rows.append((name.capitalize(), given, lost.size, *shares, int(np.sum(lost > 0.25)), int(beyond.sum())))
    header = "DEM", "Given", "Steps", "Falls over 10 %", "Worst fall", "Falls over 25 %", "Above `q10_hi`"
    return f"""## Down a river

A step goes from a reach above {LEAST_KM2} km² to the next one down. The targets are a fall of over 10 % in at
most 0.5 % of the steps, and none of over 25 %. The given rains are 120 and 1,600 mm. With the soil given, the flood is
Rodier's own figure, which falls where the basin grows longer or flatter. The last column counts the steps where the
flood upstream passes the upper bound that a click below it gets.

{table(header, rows)}"""
