"""Time the reader and the statistics on long records. Prints Markdown table rows."""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tools"))
import checkout

checkout.load()

from exutoire.algorithms.formats.tables import read_series  # noqa: E402
from exutoire.api.records import flow_statistics, frequency, rain_maxima  # noqa: E402


def daily_flows(path):
    days = np.arange("1920-01-01", "2020-01-01", dtype="datetime64[D]").tolist()
    flows = np.random.default_rng(0).lognormal(1, 1, len(days))
    rows = (f"{day:%d/%m/%Y};{flow:.3f}\n".replace(".", ",") for day, flow in zip(days, flows))
    path.write_text("Date;Débit (m3/s)\n" + "".join(rows), encoding="cp1252")
    return len(days)


def six_minute_rain(path):
    times = np.arange("2010-01-01", "2020-01-01", 6, dtype="datetime64[m]").tolist()
    rain = np.maximum(np.random.default_rng(0).normal(-2, 1.2, len(times)), 0)
    rows = (f"97418110;GILLOT;-20.89;55.53;8;{at:%Y%m%d%H%M};{mm:.1f};9\n" for at, mm in zip(times, rain))
    path.write_text("NUM_POSTE;NOM_USUEL;LAT;LON;ALTI;AAAAMMJJHHMN;RR;QRR\n" + "".join(rows), encoding="utf-8")
    return len(times)


def timed(what, target, work, *arguments):
    wall, cpu = time.perf_counter(), time.process_time()
    result = work(*arguments)
    print(f"| {what} | {time.perf_counter() - wall:.2f} s ({time.process_time() - cpu:.2f} s of CPU) | {target} |")
    return result


def main():
    cases = (
        ("100 years of daily flows", daily_flows, "flow", 1, "Their statistics", flow_statistics),
        ("10 years of 6-minute rain", six_minute_rain, "rain", 10, "Its maxima by duration", rain_maxima),
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "record.csv"
        for what, write, kind, target_s, then, analyse in cases:
            rows = write(path)
            series = timed(f"Read {what} ({rows:,} rows)", f"under {target_s} s", read_series, path, kind)
            if series.reading.values != rows:
                sys.exit(f"{what}: {series.reading.values} values for {rows} rows")
            timed(then, "", analyse, series)
    timed("Seven laws on 100 maxima, with intervals", "", frequency, np.random.default_rng(0).gumbel(100, 30, 100))


if __name__ == "__main__":
    main()
