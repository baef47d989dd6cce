"""Time the regional model. Prints Markdown table rows.

With ``--taravo FILE``, it prints instead the errors of GR2M and of Roche's method on each half of that daily record.
"""

import sys
import time
from pathlib import Path

import numpy as np
from shapely.geometry import Point

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tools"))
import checkout

checkout.load()

from exutoire.algorithms.flows.low_flows.gr2m import gr2m  # noqa: E402
from exutoire.algorithms.formats.tables import read_series, series_from_arrays  # noqa: E402
from exutoire.algorithms.records.low_flows import dry_quantile, yearly_dce, yearly_lowest_months  # noqa: E402
from exutoire.algorithms.records.years import year_start  # noqa: E402
from exutoire.api.flows import calibrate_gr2m, roche_hinge  # noqa: E402

BASINS, GAUGES, CLICKS = 10, 20, 50


def speed():
    random = np.random.default_rng(0)
    months = np.arange("1990-01", "2020-01", dtype="datetime64[M]")
    rain = np.tile([380, 320, 350, 400, 520, 400, 220, 130, 60, 70, 140, 300], 30) * random.gamma(9, 1 / 9, 360)
    gauges = [{"name": f"g{n}", "lon": random.uniform(-54, -52), "lat": random.uniform(3, 5)} for n in range(GAUGES)]
    basins = [{**gauge, "area_km2": 263} for gauge in gauges[:BASINS]]
    records = {each["name"]: series_from_arrays(months, rain * random.gamma(50, 0.02, 360), "rain") for each in gauges}
    flows = series_from_arrays(months, gr2m(rain, np.full(360, 120.0), 600, 0.9) / 10, "flow")

    def timed(what, work, count, target):
        wall, cpu = time.perf_counter(), time.process_time()
        result = work()
        wall, cpu = (time.perf_counter() - wall) / count, (time.process_time() - cpu) / count
        print(f"| {what} | {1000 * wall:.0f} ms ({1000 * cpu:.0f} ms of CPU) | {target} |")
        return result

    def calibrate():
        return calibrate_gr2m(basins, {each["name"]: flows for each in basins}, records, gauges=gauges, pet_mm=1440)

    model = timed("Calibrate and validate GR2M on 30 years, per basin", calibrate, BASINS, "under 1 s").model
    if abs(model.x2 - 0.9) > 0.02:
        sys.exit(f"X2 is {model.x2}, not 0.9")
    outline = Point(-53, 4).buffer(0.1, 250)
    what = f"Flows of a basin from a regional model of {GAUGES} gauges"
    timed(what, lambda: [model.flows(385, None, outline) for _ in range(CLICKS)], CLICKS, "about 10 ms")


def taravo(path):
    def row(method, years, *pairs):
        cells = (f"{seen:.2f} | {100 * (made / seen - 1):+.0f} %" for seen, made in pairs)
        print(f"| {method} | {years[0]}–{years[-1]} | {' | '.join(cells)} |")

    for form in "auto", "full":
        result = roche_hinge(path, path, regressions=form)
        for half in result.checks.halves:
            row(f"Roche, {form}", half.years, half.dry_flows["qmna"], half.dry_flows["dce"])
    flows, rain, start = read_series(path, "flow"), read_series(path, "rain"), 1
    basin = [{"name": "Taravo", "area_km2": 332.2, "lon": 9.1, "lat": 41.9}]
    later = flows.times >= year_start(result.checks.halves[1].years[0], start)
    for held, half in zip((~later, later), result.checks.halves):
        used = series_from_arrays(flows.times[~held], flows.values[~held], "flow")
        model = calibrate_gr2m(basin, used, rain, pet=path, start_month=start).model
        simulated = model.flows(332.2, (9.1, 41.9)).statistics.lowest
        # A monthly model has no DCE: it comes from the lowest month by Roche's line, fitted on the years used.
        x, y = (np.array(list(yearly(used, start, 3).values())) for yearly in (yearly_lowest_months, yearly_dce))
        qmna, dce = (
            dry_quantile([found[year] for year in half.years])
            for found in (yearly_lowest_months(flows, start, 3), yearly_dce(flows, start, 3))
        )
        made = dry_quantile([simulated[year] for year in half.years])
        row("GR2M", half.years, (qmna, made), (dce, made * (x @ y) / (x @ x)))


if __name__ == "__main__":
    taravo(sys.argv[2]) if sys.argv[1:2] == ["--taravo"] else speed()
