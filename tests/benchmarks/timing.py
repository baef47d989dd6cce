"""Run a benchmark's function in a process of its own, on this checkout or on an earlier release.

``EXUTOIRE_RELEASE`` names the folder of that release; without it, only this checkout is timed.
"""

import importlib
import json
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DEMS = ROOT.parent / "shared" / "data" / "dem"
RELEASE = os.environ.get("EXUTOIRE_RELEASE")
SAMPLE = {"DEM": str(ROOT / "resources" / "sample" / "bouafle.tif"), "OUTLET": "-5.81833,7.13083"}


def apart(function, *arguments, root=ROOT):
    """The function's result, through JSON."""
    module = Path(function.__code__.co_filename).stem
    command = [sys.executable, __file__, str(root), module, function.__name__, json.dumps(arguments)]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout.splitlines()[-1])


def side_by_side(runs, function, *arguments):
    """The medians of a function's results here, and in the release or None. They run in turn."""
    ours, theirs = [], []
    for _ in range(runs):
        ours.append(apart(function, *arguments))
        theirs += [apart(function, *arguments, root=RELEASE)] if RELEASE else []
    return tuple([statistics.median(column) for column in zip(*each)] or None for each in (ours, theirs))


def compared(ours, theirs):
    """The words for the seconds that come first in each result."""
    if theirs is None:
        return f"{ours[0]:.1f} s"
    return f"{ours[0]:.1f} s; release {theirs[0]:.1f} s: {theirs[0] / ours[0]:.1f} times as fast"


def start_qgis():
    """With the libraries loaded by a first study of the sample."""
    import headless

    headless.start()
    timed("study", **SAMPLE, P10_MM=121, SOIL_CATEGORY=3)


def timed(name, **parameters):
    """The seconds of an algorithm, and its layer."""
    import processing

    start = time.perf_counter()
    layer = processing.run(f"exutoire:{name}", {**parameters, "OUTPUT": "TEMPORARY_OUTPUT"})["OUTPUT"]
    return time.perf_counter() - start, layer


def memory_bytes(name):
    """A line of this process's status: RssAnon is its own memory now; VmHWM its peak, mapped files included."""
    lines = Path("/proc/self/status").read_text().splitlines()
    return 1024 * int(next(line for line in lines if line.startswith(name)).split()[1])


if __name__ == "__main__":
    folder, module_name, function_name, given = sys.argv[1:]
    sys.path.insert(0, os.path.join(folder, "tools"))
    importlib.import_module("checkout").load()
    print(json.dumps(getattr(importlib.import_module(module_name), function_name)(*json.loads(given))), flush=True)
