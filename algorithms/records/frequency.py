"""Frequency analysis: every law on one sample of annual maxima. See docs/methods/frequency.md."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..core.errors import ExutoireError
from ..core.fields import Value
from ..core.flags import Flag, merged
from ..core.progress import SILENT, Progress
from ..core.results import Step
from ..core.text import Text, mark, tr
from ..core.values import positive
from ..formats.tables import Values
from . import fields, flags
from .laws import LAWS, METHODS, fit
from .laws.bootstrap import Bootstrap, bootstrap
from .laws.fitting import check_choice, checked_sample
from .laws.steps import parameter_steps, quantile_step
from .outcome import CONFIDENCE_PCT, Outcome, Rows, checked_confidence
from .sample import as_flows
from .years import short_flags, trend_flags

PERIODS_YEARS = (2, 5, 10, 20, 50, 100)
MOST_VALUES = 2000
TEST_LEVEL = 0.1
_STATION_YEARS = (10, 20, 50, 100)
_LONGEST_YEARS = 1e6
_DISAGREEMENT = 1.25
_FRANCOU_KM2 = (100, 1e7)


@dataclass(frozen=True)
class Frequency(Outcome):
    """`quantiles` and `fits` are rows keyed on field names; `laws` holds those that could be fitted.

    `attributes` are the retained ``law``, its ``value_10`` and ``value_100`` in the sample's unit, ``event_t``,
    and, given an area, ``francou_k`` and ``q10`` to ``q100`` in m³/s.
    """

    sample: Values
    method: str
    confidence_pct: float
    event: float
    laws: Mapping[str, Bootstrap]
    quantiles: Sequence[Mapping[str, Value]]
    fits: Sequence[Mapping[str, Value]]

    def value(self, law: str, t_years: float) -> float:
        """The value of a return period under one of `laws`."""
        check_choice(law, list(self.laws))
        return float(self.laws[law].law.quantile(1 - 1 / t_years))

    def return_period(self, law: str, value: float) -> float | None:
        """In years; None if the law makes the value all but impossible."""
        check_choice(law, list(self.laws))
        return _period(self.laws[law].law.probability(value))

    def table(self) -> Rows:
        names = [field.name for field in fields.QUANTILES]
        return names, ([row[name] for name in names] for row in self.quantiles)


def frequency(
    sample: Values,
    method: str = "lmoments",
    lower_bound: float | None = None,
    shift: float | None = None,
    law: str | None = None,
    periods: Sequence[float] = PERIODS_YEARS,
    event: float | None = None,
    area_km2: float | None = None,
    confidence_pct: float = CONFIDENCE_PCT,
    progress: Progress = SILENT,
) -> Frequency:
    """Fit every law. The `event` is by default the largest value; the retained `law`, that of `retained_law`."""
    check_choice(method, METHODS)
    checked_confidence(confidence_pct)
    if len(checked_sample(sample.values)) > MOST_VALUES:
        raise ExutoireError(
            tr("There are more than {most} values. Give one a year, or a record with its dates.", most=MOST_VALUES)
        )
    event = float(sample.values.max()) if event is None else event
    laws, fits = {}, {}
    for place, name in enumerate(LAWS):
        progress.at(place / len(LAWS))
        try:
            laws[name] = bootstrap(fit(name, sample.values, method, lower_bound if name == "galton" else shift))
            fits[name] = _fit_row(laws[name], event, confidence_pct)
        except ExutoireError as error:
            if name == law:
                raise ExutoireError(tr("{label}: {value}", label=tr(LAWS[name]), value=error)) from error
            fits[name] = {"law": name, "error": str(error)}
    p_values = {name: float(fits[name]["p_value"] or 0) for name in laws}
    law = law or retained_law(p_values)
    check_choice(law, LAWS)
    chosen = laws[law].law
    steps = parameter_steps(chosen)
    attributes: dict[str, Value] = {"law": law, "event_t": fits[law]["event_t"]}
    for years in (10, 100):
        label = Text(mark("Value of {years} years"), years=years)
        steps.append(quantile_step(chosen, 1 - 1 / years, label, f"x{years}", sample.unit))
        attributes[f"value_{years}"] = steps[-1].value
    reading, raised = sample.reading, list(_doubts(sample, laws, fits, p_values, law, max(periods)))
    if area_km2 is not None:
        factor, reading = as_flows(sample)
        steps.append(francou_rodier(event * factor, area_km2))
        attributes["francou_k"] = steps[-1].value
        attributes.update({f"q{years}": factor * chosen.quantile(1 - 1 / years) for years in _STATION_YEARS})
        raised += [flags.FRANCOU_RANGE()] if area_km2 < _FRANCOU_KM2[0] else []
    return Frequency(
        *(attributes, tuple(steps), merged([*reading.flags, *raised]), sample.name, (reading,)),
        sample=sample,
        method=method,
        confidence_pct=confidence_pct,
        event=event,
        laws=laws,
        quantiles=[row for each in laws.values() for row in quantile_rows(each, periods, confidence_pct)],
        fits=list(fits.values()),
    )


def retained_law(p_values: Mapping[str, float]) -> str:
    """Ours: Gumbel's law, unless the test rejects it; then the law that the sample contradicts least."""
    return "gumbel" if p_values["gumbel"] >= TEST_LEVEL else max(p_values, key=p_values.__getitem__)


def quantile_rows(drawn: Bootstrap, periods: Sequence[float], confidence_pct: float) -> list[dict[str, Value]]:
    """A law's values and their bounds, keyed on the names of `fields.QUANTILES`."""
    probabilities = 1 - 1 / np.array(periods, float)
    columns = np.vstack([periods, drawn.law.quantile(probabilities), drawn.bounds(probabilities, confidence_pct)])
    return [dict(zip((field.name for field in fields.QUANTILES), (drawn.law.law, *row))) for row in columns.T.tolist()]


def francou_rodier(flow_m3s: float, area_km2: float) -> Step:
    """The K of Q/10⁶ = (S/10⁸)^(1 − K/10), which compares floods on basins of any size."""
    flow, area = positive(flow_m3s, "EVENT"), positive(area_km2, "area_km2")
    if area > _FRANCOU_KM2[1]:
        raise ExutoireError(tr("No basin covers {area} km². Give the area in km².", area=area))
    k = 10 * (1 - (math.log10(flow) - 6) / (math.log10(area) - 8))
    formula = "10 × (1 − (log({Q}) − 6) / (log({S}) − 8))"
    return Step(mark("Francou–Rodier K of the event"), "K", k, "", formula, Q=flow, S=area)


def _period(probability: float) -> float | None:
    return float(1 / (1 - probability)) if 1 - probability > 1 / _LONGEST_YEARS else None


def _fit_row(drawn: Bootstrap, event: float, confidence_pct: float) -> dict[str, Value]:
    law = drawn.law
    periods = map(_period, (law.probability(event), *drawn.probability_bounds(event, confidence_pct)))
    values = (law.law, law.bound, law.location, law.scale, law.shape or None, *drawn.goodness(), *periods, None)
    return dict(zip((field.name for field in fields.FITS), values))


def _doubts(
    sample: Values,
    laws: Mapping[str, Bootstrap],
    fits: Mapping[str, Mapping[str, Value]],
    p_values: Mapping[str, float],
    retained: str,
    longest_years: float,
) -> Iterator[Flag]:
    yield from short_flags(len(sample))
    if None not in sample.years:
        yield from trend_flags({year or 0: value for year, value in zip(sample.years, sample.values)})
    if failed := [name for name in fits if name not in laws]:
        reasons = (tr("{label}: {value}", label=tr(LAWS[name]), value=fits[name]["error"]) for name in failed)
        yield flags.LAW_FAILED(reasons=" ".join(reasons))
    if p_values[retained] < TEST_LEVEL / 2:
        yield flags.LAW_REJECTED(law=Text(LAWS[retained]), p=round(p_values[retained], 3))
    fitted = {name: each.law for name, each in laws.items()}
    for kind, names in (
        (flags.BELOW_BOUND, [name for name, law in fitted.items() if law.left_out]),
        (flags.LAW_BOUNDED, [name for name, law in fitted.items() if _excludes(law.quantile([0, 1]), law.values)]),
        (flags.EVENT_BEYOND, [name for name in laws if fits[name]["event_t"] is None]),
    ):
        if names:
            flag = kind(laws=", ".join(tr(LAWS[name]) for name in names))
            yield flag if retained in names else flag.as_remark()
    rare = [fitted[name].quantile(0.99) for name in laws if p_values[name] >= TEST_LEVEL]
    if rare and 0 < _DISAGREEMENT * min(rare) < max(rare):
        yield flags.LAWS_DISAGREE(low=min(rare), high=max(rare))
    if longest_years > 3 * len(sample):
        yield flags.PERIOD_BEYOND(years=3 * len(sample))


def _excludes(limits: np.ndarray, values: np.ndarray) -> bool:
    return bool(values[0] < limits[0] or values[-1] > limits[1])
