"""Time the sizing of 1,000 crossings, with their margins and next best choices. Prints Markdown table rows."""

import sys
import time
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tools"))
import checkout


def crossings(count=1000):
    """Floods of 0.3 to 100 m³/s, on slopes of 0.1 to 6 %."""
    random = np.random.default_rng(0)
    floods, slopes = np.exp(random.uniform(np.log([0.3, 0.001]), np.log([100, 0.06]), (count, 2))).T.tolist()
    lengths = random.uniform(8, 40, count).tolist()
    return [
        {"q10": q, "q10_hi": 1.6 * q, "q100": 1.7 * q, "slope_m_m": slope, "length_m": length}
        for q, slope, length in zip(floods, slopes, lengths)
    ]


def main():
    checkout.load()
    from exutoire import audit_culverts

    for what, keywords, target in (
        ("1,000 culverts sized", {}, "under 2 s"),
        ("1,000 culverts sized, with a channel below and a road above", {"chan_w_m": 5, "road_m": 3.5}, ""),
    ):
        rows = crossings()
        wall, cpu = time.perf_counter(), time.process_time()
        done = audit_culverts(rows, **keywords)
        wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
        assert not any(each.error for each in done)
        print(f"| {what} | {wall:.1f} s (CPU {cpu:.1f} s) | {target} |", flush=True)


if __name__ == "__main__":
    main()
