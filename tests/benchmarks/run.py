"""Run every benchmark, and print the table of docs/benchmarks.md."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from timing import RELEASE

HERE = Path(__file__).resolve().parent
ORDER = (
    "terrain",
    "window",
    "window_answers",
    "large",
    "corridors",
    "flows",
    "culverts",
    "notes",
    "dock",
    "composite",
    "reading",
    "department",
    "gr2m",
)

if __name__ == "__main__":
    if not (HERE.parents[2] / "shared" / "data").is_dir():
        sys.exit("The benchmarks need the reference DEMs in ../shared/data.")
    print("| What | Measured | Target |\n|---|---|---|", flush=True)
    with tempfile.TemporaryDirectory() as cache:
        for name in sys.argv[1:] or ORDER:
            command = [sys.executable, HERE / f"bench_{name}.py", *([RELEASE] if RELEASE and name == "notes" else [])]
            subprocess.run(command, env={**os.environ, "EXUTOIRE_CACHE_DIR": cache}, check=True)
