"""A fit, line by line."""

from __future__ import annotations

from ...core.results import Step
from ...core.text import Text, mark
from .fitting import Fit

_MOMENTS = {
    "lmoments": ((mark("L-scale"), "l2"), (mark("L-skewness"), "t3")),
    "moments": ((mark("Standard deviation"), "s"), (mark("Skewness"), "Cs")),
}


def parameter_steps(law: Fit) -> list[Step]:
    """From the sample's moments to the law's parameters."""
    (spread_label, symbol), (skew_label, skew_symbol) = _MOMENTS[law.method]
    mean, spread, skew = map(float, law.moments)
    centre, width = map(float, law.family.moments(law.shape, law.method == "lmoments"))
    of_logs = mark("Mean of ln(x − x0)") if law.bound else mark("Mean of ln(x)")
    steps = [Step(mark("Bound or shift"), "x0", law.bound)] if law.bound else []
    steps += [Step(mark("Mean") if law.bound is None else of_logs, "m", mean), Step(spread_label, symbol, spread)]
    if law.shape:
        steps += [Step(skew_label, skew_symbol, skew), Step(mark("Shape that has this asymmetry"), "k", law.shape)]
    return [
        *steps,
        Step(mark("Scale"), "α", law.scale, "", f"{{{symbol}}} / {{c2}}", c2=width, **{symbol: spread}),
        Step(mark("Location"), "ξ", law.location, "", "{m} − {c1} × {α}", m=mean, c1=centre, α=law.scale),
    ]


def quantile_step(law: Fit, probability: float, label: str | Text, symbol: str, unit: str) -> Step:
    """One quantile, from its reduced variable y."""
    formula = "{ξ} + {α} × {y}"
    if law.bound is not None:
        formula = ("{x0} + " if law.bound else "") + f"exp({formula})"
    known = {"ξ": law.location, "α": law.scale, "y": float(law.family.reduced(probability, law.shape))}
    return Step(label, symbol, law.quantile(probability), unit, formula, x0=law.bound or 0, **known)
