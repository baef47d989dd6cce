"""Time delineation in real QGIS, beside the peers. Prints Markdown table rows.

Each measure runs in a process of its own, after a first run on the sample has loaded the libraries.
"""

import os
import statistics
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from timing import DEMS, RELEASE, ROOT, apart, compared, side_by_side, start_qgis, timed

GAUGES = {"Togo–Bénin": ("togo_benin", 1.01, 6.53, 1810), "Cameroon": ("cameroon", 10.73, 3.23, 1150)}
RUNS = 5


def click(dem, x, y, expected_km2=None):
    """In a new QGIS: the seconds of one delineation, and of the same one again."""
    start_qgis()
    return [timed("delineate", DEM=dem, OUTLET=f"{x},{y}", EXPECTED_KM2=expected_km2)[0] for _ in range(2)]


def first_click(*given):
    with tempfile.TemporaryDirectory() as os.environ["EXUTOIRE_CACHE_DIR"]:
        return click(*given)[0]


def batch(dem, points):
    start_qgis()
    import processing
    from qgis.core import QgsFeature, QgsGeometry, QgsPointXY, QgsVectorLayer

    processing.run("exutoire:prepare", {"DEM": dem})
    outlets = QgsVectorLayer("Point?crs=EPSG:4326", "outlets", "memory")
    for point in points:
        feature = QgsFeature()
        feature.setGeometry(QgsGeometry.fromPointXY(QgsPointXY(*point)))
        outlets.dataProvider().addFeature(feature)
    return timed("study", DEM=dem, OUTLETS=outlets, REGION=1, SOIL_CATEGORY=3)[:1]


def peer(name, dem, x, y):
    command = [ROOT / ".venv-bench" / "bin" / "python", Path(__file__).with_name("peers.py"), name, dem]
    return float(subprocess.run([*command, str(x), str(y)], capture_output=True, text=True, check=True).stdout)


def grass(dem):
    script = (
        f'r.in.gdal "{dem}" output=dem && g.region raster=dem && start=$(date +%s.%N) && '
        "r.watershed -s elevation=dem accumulation=area drainage=directions && echo $start $(date +%s.%N)"
    )
    option = "--tmp-project" if "--tmp-project" in subprocess.getoutput("grass --help") else "--tmp-location"
    done = subprocess.run(
        ["grass", option, dem, "--exec", "sh", "-c", script], capture_output=True, text=True, check=True
    )
    start, end = map(float, done.stdout.split()[-2:])
    return end - start


def first_delineations():
    for title, (folder, x, y, area) in GAUGES.items():
        dem = str(DEMS / folder / "mosaic.vrt")
        runs = {"Exutoire": [], "release": [], "TopoToolbox": [], "pyflwdir": [], "GRASS": []}
        for run in range(RUNS):  # in turn, so that a slow spell of the machine bears on all
            runs["Exutoire"].append(apart(first_click, dem, x, y, area))
            runs["release"] += [apart(first_click, dem, x, y, area, root=RELEASE)] if RELEASE else []
            runs["TopoToolbox"].append(peer("TopoToolbox", dem, x, y))
            if run < 3:
                runs["pyflwdir"].append(peer("pyflwdir", dem, x, y))
                runs["GRASS"].append(grass(dem))
        seconds = {name: statistics.median(each) for name, each in runs.items() if each}
        ratio = min(seconds["TopoToolbox"], seconds["pyflwdir"]) / seconds["Exutoire"]
        shown = ", ".join(f"{name} {value:.2f} s" for name, value in seconds.items())
        print(f"| First delineation, {title} | {shown}: {ratio:.1f} times as fast | 5 times |", flush=True)


def points(dem, low_km2, high_km2, count):
    import exutoire
    from exutoire.algorithms.terrain.streams import cell_centres

    drainage = exutoire.prepare(dem).if_routed()
    cells = np.flatnonzero((drainage.area_km2 >= low_km2) & (drainage.area_km2 <= high_km2))
    return cell_centres(drainage, np.random.default_rng(0).choice(cells, count, replace=False)).tolist()


def later_clicks():
    dem = str(DEMS / "togo_benin" / "mosaic.vrt")
    for area, target in ((20, ""), (200, "0.3 s, and a tenth of the first"), (2000, "")):
        clicks = [apart(click, dem, *point) for point in apart(points, dem, area, 1.05 * area, RUNS)]
        restarted, again = np.median(clicks, axis=0)
        print(f"| Later click, {area:,} km² | {1e3 * again:.0f} ms; {1e3 * restarted:.0f} ms on restart | {target} |")
    ours, theirs = side_by_side(3, batch, dem, apart(points, dem, 1, 2000, 1000))
    print(f"| 1,000 outlets of 1 to 2,000 km² with their flows | {compared(ours, theirs)} | 3 times |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["EXUTOIRE_CACHE_DIR"]:
        first_delineations()
        later_clicks()
