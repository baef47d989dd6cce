"""Time the note of a road, per crossing, in each format. Prints Markdown table rows.

Give the folder of another release, such as a checkout of 1.0.0, to run it side by side.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
ISLAND = ROOT.parent / "shared" / "data" / "dem" / "guadeloupe"
ROUNDS = 2


def measure(root, formats):
    """The processor's seconds per crossing that a note adds to a run of the release in `root`."""
    sys.path.insert(0, str(Path(root) / "tools"))
    import headless

    headless.start()
    import processing

    given = {"DEM": str(ISLAND / "altitude.tif"), "ROADS": str(ISLAND / "roads_PROJ.shp"), "MIN_AREA_KM2": 20}
    given |= {"P10_MM": 150, "PAN_MM": 1500, "SOIL_CATEGORY": 3, "OUTPUT": "TEMPORARY_OUTPUT"}

    def run(note):
        start = time.process_time()
        count = processing.run("exutoire:crossings", {**given, "REPORT": note})["OUTPUT"].featureCount()
        return (time.process_time() - start) / count

    with tempfile.TemporaryDirectory() as folder:
        run(None)
        return {each: run(f"{folder}/note.{each}") - run(None) for each in formats}


def in_process(root, *formats):
    output = subprocess.run([sys.executable, __file__, "--measure", root, *formats], capture_output=True, check=True)
    return json.loads(output.stdout.splitlines()[-1])


def main(release=None):
    ours, theirs = [], []
    for _ in range(ROUNDS):
        ours.append(in_process(ROOT, "html", "docx", "pdf"))
        theirs += [in_process(release, "html", "pdf")] if release else []
    for kind in ours[0]:
        now = min(each[kind] for each in ours)
        before = min((each[kind] for each in theirs if kind in each), default=None)
        ratio = f", {before / now:.1f} times faster than {before:.2f} s" if before else ""
        print(f"| The note of a road, per crossing, as .{kind} | {now:.2f} s of CPU{ratio} | 4 times faster |")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        print(json.dumps(measure(sys.argv[2], sys.argv[3:])))
    else:
        main(*sys.argv[1:])
