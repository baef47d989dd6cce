"""Time the reading of one station in a made-up Météo-France file of a whole département. Prints a table row."""

import gzip
import tempfile
from pathlib import Path

import numpy as np
from bench_reading import read_series, timed


def main():
    days = np.arange("1950-01-01", "2024-01-01", dtype="datetime64[D]").tolist()
    rain = np.random.default_rng(0).gamma(0.3, 15, len(days))
    rows = [f"{day:%Y%m%d};{mm:.1f};1{';' * 48}\n" for day, mm in zip(days, rain)]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "department.csv.gz"
        with gzip.open(path, "wt", 1, encoding="utf-8") as file:
            file.write("NUM_POSTE;NOM_USUEL;LAT;LON;ALTI;AAAAMMJJ;RR;QRR" + "".join(f";X{n}" for n in range(48)) + "\n")
            for post in range(35):
                file.writelines(f"974000{post:02};POSTE {post};-21.100000;55.500000;120;{row}" for row in rows)
        what = f"Read one of a département's 35 stations ({35 * len(days):,} rows of 56 columns)"
        series = timed(what, "under 10 s", lambda: read_series(path, "rain", station="97400003"))
    np.testing.assert_allclose(series.values, rain, atol=0.051)


if __name__ == "__main__":
    main()
