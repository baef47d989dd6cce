"""Printed examples beside our values."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import numpy as np

import exutoire
from exutoire.algorithms.flows.low_flows.gr2m import gr2m
from exutoire.algorithms.rain.areal import areal_reduction
from exutoire.algorithms.rain.storm import Hyetograph
from exutoire.algorithms.records.laws import fit

from . import printed
from .markdown import error, table

Row = tuple[str, float, float]


def _rodier() -> Iterator[Row]:
    for number, (area, ig, kc, p10, pan, kr, bare, peak) in enumerate(printed.RODIER_EXAMPLES, 1):
        result = exutoire.rodier(area, ig, kc, p10_mm=p10, pan_mm=pan, kr_pct=kr, no_litter=bare)
        if number == 1:  # his storm and its runoff, in four blocks
            storm = Hyetograph(75, [0.6, 2.1, 6, 1.26])
            yield "Example 1, the storm as one block (m³/s)", 5.75, result.number("q10_rod")
            result = exutoire.rodier(area, ig, kc, p10_mm=p10, pan_mm=pan, kr_pct=kr, storm=storm)
        yield f"Example {number}, runoff peak (m³/s)", peak, result.number("q10_rod")


def _guide() -> Iterator[Row]:
    for other, exponent in ("Langa Tabiki", 1.02), ("Maripasoula", 1.15):
        result = exutoire.transfer(34_485, donor="Grand-Santi", donor_2=other)
        yield f"Exponent of the transfer, Grand-Santi and {other}", exponent, result.steps[0].value


def _martinique() -> Iterator[Row]:
    yield "The Galion's Q100 (m³/s)", 268, exutoire.martinique(12.6).number("q100_mq")


def _certu() -> Iterator[Row]:
    peak = exutoire.caquot(0.24, 0.8, 0.0041, 40, montana_a=5.95, montana_b=0.634).number("q10_caq")
    yield "Caquot's peak on 24 ha (m³/s)", 1.125, peak
    unit = exutoire.caquot(0.01, 0.2, 1, 100, montana_a=5.9, montana_b=0.59).number("q10_caq")
    yield "Caquot's constant, for a 5.9 and b −0.59", 1.43, unit
    storm = {"total_mm": 34, "intense_mm": 21, "duration_min": 180, "intense_min": 30}
    result = exutoire.reservoirs(0.24, stream_km=0.8, slope_m_m=0.0041, imperv_pct=40, **storm)
    yield "Linear reservoir, lag (min)", 27.4, result.number("lag_min")
    yield "Linear reservoir, peak (m³/s)", 0.842, result.number("q_out_m3s")


def _mangoky() -> Iterator[Row]:
    for title, law, values, bound, quantiles in (
        ("Flow by Galton, {} years (m³/s)", "galton", printed.MANGOKY_FLOWS, 1800, (7200, 15_600, 32_000)),
        ("Flow by Fréchet, {} years (m³/s)", "frechet", printed.MANGOKY_FLOWS, None, (6900, 15_000, 40_000)),
        ("Stage by Galton, {} years (cm)", "galton", printed.MANGOKY_STAGES, 470, (550, 680, 935)),
        ("Stage by Fréchet, {} years (cm)", "frechet", printed.MANGOKY_STAGES, 370, (540, 680, 1010)),
    ):
        ours = fit(law, values, "moments", bound).quantile([0.5, 0.9, 0.99])
        yield from zip(map(title.format, (2, 10, 100)), quantiles, ours)


def _recomputed(data: Path) -> Iterator[Row]:
    guyane = {"region": "guyane", "kr_pct": 35, "pan_mm": 3000}
    yield "IBIZA's θ, S 50 and Ig 5 (min)", 735, 60 * exutoire.ibiza(50, 5, **guyane).number("theta_h")
    yield "IBIZA's peak, S 50, Ig 10, Kr 35 % (m³/s)", 91.9, exutoire.ibiza(50, 10, **guyane).number("q10_ibz")
    yield "Kirpich, 800 m at 0.0041 (min)", 27.8, exutoire.rational(0.24, 0.8, 0.0041).number("tc_min")
    curves = exutoire.envelope(5000)
    yield "Lower envelope at 5,000 km² (m³/s)", 605, curves.number("q10_env_lo")
    yield "Upper envelope at 5,000 km² (m³/s)", 1046, curves.number("q10_env_hi")
    taravo = exutoire.flow_statistics(data / "series/taravo_daily.csv", "Qls", method="moments")
    yield "The Taravo's module (m³/s)", 6.72, taravo.number("qm_m3s")
    yield "The Taravo's QMNA5, by moments (m³/s)", 0.95, taravo.number("qmna5_m3s")


def _tables(data: Path) -> Iterator[tuple[str, int, float]]:
    reductions = [[areal_reduction(area, pan).value for area in printed.REDUCTION_KM2] for pan in printed.REDUCTION]
    runoff = [
        [exutoire.martinique(area, return_period=years).number("kr_mq_pct") for years in printed.RUNOFF_YEARS]
        for area in printed.RUNOFF_PCT
    ]
    routed = exutoire.muskingum((range(1, 13), printed.MUSKINGUM_IN), k_h=2.3, x=0.15, first_m3s=85).hydrograph
    forcing, airgr = (
        np.genfromtxt(data / f"series/gr2m_{name}.csv", delimiter=",", names=True, dtype=None, encoding="utf-8")
        for name in ("input_monthly", "airgr_output")
    )
    forcing = forcing[(forcing["Date"] >= "1993") & (forcing["Date"] < "2000")]
    for title, theirs, ours in (
        ("Areal reduction: Rodier, table IV", [*printed.REDUCTION.values()], reductions),
        ("Runoff coefficients: Guiscafré and Moniod, 4.5 (points)", [*printed.RUNOFF_PCT.values()], runoff),
        ("Muskingum: Chow, Maidment and Mays, example 8.4.1 (cfs)", printed.MUSKINGUM_OUT, routed.flows_m3s[:12]),
        ("GR2M: airGR's output (mm)", airgr["Qsim"], gr2m(forcing["P"], forcing["E"], 265.072, 1.007)[12:]),
    ):
        yield title, int(np.size(theirs)), float(f"{np.abs(np.subtract(ours, theirs)).max():.2g}")


def section(data: Path) -> str:
    sources = {
        "Rodier (1976)": _rodier(),
        "Brochard and Monfort (2008)": _guide(),
        "Guiscafré and Moniod": _martinique(),
        "CERTU, Hydrouti manual": _certu(),
        "Billon (1969), Mangoky": _mangoky(),
    }
    rows = [(name, *row, error(row[2], row[1], 1)) for name, own in sources.items() for row in own]
    redone = [(*row, error(row[2], row[1], 1)) for row in _recomputed(data)]
    return f"""## Printed examples

These show that the formulas are coded as published, not that they are right on a river.

{table(("Source", "Value", "Printed", "Exutoire", "Difference"), rows)}

Rodier reads his times on figures and rounds his areal reduction. His first peak is "about 5", from a storm of four
blocks where we use fifteen.

{table(("Whole table", "Values", "Largest difference"), _tables(data))}

The runoff coefficients are in-sample: the line for the yearly flood was recovered from that table.

No source prints the next values. They were computed apart from the plugin, from the same formulas and records.

{table(("Value", "Computed apart", "Exutoire", "Difference"), redone)}"""
