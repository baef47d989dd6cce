"""The errors of what users get, and how often its intervals hold."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from . import cases
from .cases import Case
from .markdown import error, table

_HEADER = "Value", "Basins", "Median error", "Bias", "Inside the interval"


def median_error(found: Sequence[Case]) -> float:
    """exp(median |ln ratio|) − 1. A zero against a flow is an infinite error."""
    return math.expm1(np.median(np.abs(_logs(found))))


def _logs(found: Sequence[Case]) -> list[float]:
    return [math.log(max(case.estimate, 1e-99) / max(case.reference, 1e-99)) for case in found]


def _row(title: str, found: Sequence[Case]) -> tuple[object, ...]:
    held = None
    if bounded := [case for case in found if case.low is not None and case.high is not None]:
        count = sum(case.low <= case.reference <= case.high for case in bounded)
        held = f"{count} ({100 * count / len(bounded):.0f} %)"
    return title, len(found), f"{100 * median_error(found):.0f} %", error(math.exp(np.median(_logs(found))), 1), held


def summary() -> str:
    anywhere = cases.tropical_left_out()
    titles = {
        "q10_day": "Daily Q10",
        "q100": "Q100, as a daily mean",
        "qm_m3s": "Module",
        "qmna5_m3s": "QMNA5, near gauges",
    }
    guyane = [
        _row("Q10", cases.floods_left_out()),
        _row("Q10, the envelopes drawn again without the station", cases.floods_left_out(refit=True)),
        _row("Module", cases.modules_left_out()),
        _row("Module, the river not being known", cases.modules_left_out(river=False)),
        _row("Module of the nearest gauge, for comparison", cases.modules_from_nearest()),
    ]
    forest = [
        _row("Q10, the category known", cases.table_one("known")),
        _row("Q10, with the Kr of the other basins of the category", cases.table_one("others")),
        _row("Q10, the soil unknown", cases.table_one("unknown")),
        _row("`q10_ibz`, the category known", cases.table_one("known", "q10_ibz")),
    ]
    return f"""## Errors of the retained flows

Each value comes from `exutoire.flows`, as a user gets it. The median error is exp(median |ln ratio|) − 1. The bias is
the median of the estimate over the reference, less one: a negative one undersizes the work. An
[interval](methods/retained.md#interval) aims at eight basins in ten. Nothing here checks the rational method, ORSTOM,
the CIEH, the analogy with Martinique, or the interval of Rodier's method outside the forest.

### Anywhere, from a position and an area

These are the gauges of Brazil and northern Australia up to 20,000 km², with the grids' rain. The block of 2° around
each one is left out of the fit and of the nearby gauges. The targets are 35 % on the daily Q10 and 20 % on the module.
The intervals are drawn from these same errors, so their share only checks the rule. The number of neighbours and
the weight of their size were chosen on these gauges, among some thirty trials that gave 35 to 41 %.
[Other continents](methods/tropical.md#far-from-gauges) do worse.

{table(_HEADER, [_row(titles[field], found) for field, found in anywhere.items()])}

### French Guiana's stations, each left out

The references are tables 10 and 23 of Brochard and Monfort (2008). The other stations of the same river pull the
result. The published envelopes were drawn on all the stations, so the second row puts a least-squares curve through
the others in their place. The target is 12 % on Q10. Many stations are nested, which flatters every row, and only two
drain less than 400 km². The donor rule's factor of ten was one of three that we tried on these stations; with 20 or 30
it does as the nearest gauge does.

{table(_HEADER, guyane)}

### Rodier's basins

The reference is not a gauged ten-year flood. It is the runoff peak that each basin's own measured rain, Kr, times and K
give. The two basins with no litter take the same split storm on both sides. Rodier drew his curves and categories on
these basins, and our intervals come from them, so expect worse on yours; only the second row leaves a basin out of its
Kr. Kc is taken as 1.25 where the text gives none, and 1.5 where it only calls a basin long.

{table(_HEADER, forest)}"""


def _table_one() -> str:
    rows = [
        (*known[:3], known.estimate, *(error(each.estimate, known.reference) for each in (known, unknown, ibiza)))
        for known, unknown, ibiza in zip(
            *map(cases.table_one, ("known", "unknown", "known"), ("q10", "q10", "q10_ibz"))
        )
    ]
    header = "Basin", "S (km²)", "Reference", "Q10", "Error", "Error, soil unknown", "Error of IBIZA"
    return f"""## Rodier's table I

Flows are in m³/s. Rodier notes that the Nion I floods its banks, and gives the Gboa and the Loué half the storm, for
their exposure. Avéa II has no printed times.

{table(header, rows)}"""


def _guyane() -> str:
    floods, rows = {case.name: case for case in cases.floods_left_out()}, []
    for case in cases.modules_left_out():
        flood = floods.get(case.name)
        of_flood = (flood.reference, error(flood.estimate, flood.reference)) if flood else (None, None)
        rows.append((*case[:3], case.donor, error(case.estimate, case.reference), *of_flood))
    header = "Station", "S (km²)", "Module (m³/s)", "Donor", "Error", "Q10 (m³/s)", "Error"
    return f"""## French Guiana's stations

{table(header, rows)}"""


def _pitons() -> str:
    rows = [(*case[:4], error(case.estimate, case.reference)) for case in cases.pitons()]
    return f"""## Martinique's stations

The method was built on these stations, whose floods were estimated from stages and never gauged. They show that we
compute it rightly, and are no measure of its error elsewhere.

{table(("Station", "S (km²)", "Q10 (m³/s)", "Estimate", "Error"), rows)}"""


def details() -> list[str]:
    return [_table_one(), _guyane(), _pitons()]
