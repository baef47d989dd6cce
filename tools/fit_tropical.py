"""Fit the tropical model on ``resources/tropical/gauges.csv``, and write ``model.json`` beside it.

Its errors are measured by leaving out each block of 2° in turn, from the fit and from the nearby gauges alike.
"""

from __future__ import annotations

import json
import math
from collections.abc import Iterator, Sequence

import numpy as np
from scipy.optimize import least_squares, minimize_scalar

import checkout

checkout.load()
from exutoire.algorithms.core.interval import of_many  # noqa: E402
from exutoire.algorithms.core.text import Text  # noqa: E402
from exutoire.algorithms.flows.tropical import LOW_GAUGE_KM  # noqa: E402
from exutoire.algorithms.regions import tropical  # noqa: E402
from exutoire.algorithms.regions.tropical import Gauge, Model  # noqa: E402

MOST_KM2 = 20_000  # beyond, the rain at the gauge says little of the rain on the basin


def _regress(values: np.ndarray, *terms: np.ndarray) -> list[float]:
    """Least squares on logarithms: the factor, then a coefficient for each term."""
    known = ~np.isnan(values)
    first, *others = np.linalg.lstsq(np.column_stack([known, *terms])[known], np.log(values[known]), rcond=None)[0]
    return [math.exp(first), *others]


def fit(gauges: Sequence[Gauge], errors: dict[str, object]) -> Model:
    """The model of some gauges."""
    used = [each for each in gauges if each.area_km2 <= MOST_KM2]
    area, q10, q100, module, low = np.array([(each.area_km2, *each[5:]) for each in used]).T
    pan, p10, _, pet, deficit, _ = np.array([each.climate for each in used]).T
    flood = _regress(q10, np.log(area), np.log(np.maximum(pan, tropical.DRIEST_MM) / 1000), np.log(p10 / 100))
    size, wet, ratios = (x[q100 > 0] for x in (np.maximum(area, 100) / 1000, np.maximum(pan, 800) / 1000, q100 / q10))
    growth = least_squares(lambda c: np.log((1 + c[0] * size ** c[1] * wet ** c[2]) / ratios), [1, 0, -1]).x
    runoff = module * tropical.SECONDS_A_YEAR / (1000 * area)
    fu = minimize_scalar(
        lambda w: np.abs(np.log(((pan**w + pet**w) ** (1 / w) - pet) / runoff)).sum(), bounds=(1.5, 4), method="bounded"
    ).x
    ratio = _regress(low / module + tropical.LOW_SHIFT, np.log(area / 1000), deficit / 1000)
    flood, growth, (fu,), ratio = ([round(float(x), 3) for x in each] for each in (flood, growth, [fu], ratio))
    return Model(flood, growth, fu, ratio, gauges, errors)


def left_out(errors: dict[str, object]) -> Iterator[tuple[Gauge, Model]]:
    """Each scored gauge, with the model that never saw its block."""
    blocks = {each: (each.lon // 2, each.lat // 2) for each in tropical.gauges()}
    for block in dict.fromkeys(blocks.values()):
        without = fit([each for each, own in blocks.items() if own != block], errors)
        yield from ((each, without) for each, own in blocks.items() if own == block and each.area_km2 <= MOST_KM2)


def _ratios(gauge: Gauge, model: Model) -> dict[str, float]:
    """Gauged over estimated. Low flows are compared with `LOW_SHIFT` of the module added to both."""
    flood, module, low = model.residuals.at((gauge.lon, gauge.lat), gauge.area_km2)
    area, climate = gauge.area_km2, gauge.climate
    mean = module.factor * model.module(area, climate.pan_mm, climate.pet_mm)
    shifted = (gauge.qmna5_m3s / mean + tropical.LOW_SHIFT) / (low.factor * model.low_ratio(area, climate.deficit_mm))
    return {
        "flood": gauge.q10_day / (flood.factor * model.daily_flood(area, climate.pan_mm, climate.p10_mm)),
        "growth": gauge.q100_day / gauge.q10_day / model.hundred_over_ten(area, climate.pan_mm),
        "module": gauge.qm_m3s / mean,
        "low": shifted if low.distance_km <= LOW_GAUGE_KM else math.nan,
    }


def fitted() -> dict[str, object]:
    """The content of ``model.json``."""
    rows = [_ratios(*pair) for pair in left_out({})]
    errors: dict[str, object] = {}
    for name in rows[0]:
        ratios = [row[name] for row in rows if not math.isnan(row[name])]
        spread = of_many(ratios, Text(""))
        errors[name] = [round(spread.low, 2), round(spread.high, 2), len(ratios)]
    whole = fit(tropical.gauges(), errors)
    humid = [each.qmna5_m3s / each.qm_m3s for each in whole.gauges if each.climate.deficit_mm < 400]
    errors["humid_low"] = [round(float(each), 3) for each in np.nanpercentile(humid, [10, 90])]
    return {"format": 1, **{name: getattr(whole, name) for name in ("flood", "growth", "fu", "low", "errors")}}


if __name__ == "__main__":
    text = json.dumps(fitted(), indent=2)
    (tropical.FOLDER / "model.json").write_text(text + "\n", encoding="utf-8")
    print(text)
