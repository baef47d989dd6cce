"""Route generated DEMs of 15 to 1,000 million cells: time, memory and cancelling. Prints Markdown table rows.

The largest needs 14 GB of disk. Give a folder in which to keep the DEMs from one run to the next.
"""

import os
import sys
import tempfile
import threading
import time
from pathlib import Path

import numpy as np
from osgeo import gdal
from scipy import ndimage
from timing import RELEASE, SAMPLE, apart, memory_bytes

SMALL, LARGE, HUGE = 3873, 12_240, 31_623


def generate(path, side):
    """Hills at four scales on a gentle slope, with a metre of noise for the canopy, in 30 m cells."""
    random, coarse = np.random.default_rng(0), side // 8 + 1

    def in_memory(values):
        raster = gdal.GetDriverByName("MEM").Create("", *values.shape, 1, gdal.GDT_Float32)
        raster.GetRasterBand(1).WriteArray(values)
        return raster

    hills = np.linspace(200, 200 + side / 13, coarse, dtype="f4")[:, None] + np.zeros(coarse, dtype="f4")
    for cells, metres in ((8, 5), (32, 12), (128, 20), (512, 25)):
        scale = in_memory(metres * ndimage.gaussian_filter(random.normal(size=(side // cells,) * 2), 0.5))
        hills += scale.ReadAsArray(buf_xsize=coarse, buf_ysize=coarse, resample_alg=gdal.GRIORA_Bilinear)
    target = gdal.GetDriverByName("GTiff").Create(path, side, side, 1, gdal.GDT_Float32, ["TILED=YES", "BIGTIFF=YES"])
    target.SetGeoTransform((500_000 - 15 * side, 30, 0, 30 * side, 0, -30))
    target.SetProjection("EPSG:32622")
    shares = np.arange(8, dtype="f4") / 8
    hills = np.pad(hills, (0, 1), "edge")
    for row in range(0, side, 256):
        part = hills[row // 8 : row // 8 + 33]
        part = (part[:, :-1, None] + np.diff(part)[..., None] * shares).reshape(len(part), -1)[:, :side]
        part = (part[:-1, None] + np.diff(part, axis=0)[:, None] * shares[:, None]).reshape(-1, side)[: side - row]
        target.GetRasterBand(1).WriteArray(part + random.standard_normal(part.shape, dtype="f4"), 0, row)
        target.FlushCache()


def measure(path):
    """The seconds, the peak bytes without and with mapped files, and the longest waits for a check and a report."""
    import exutoire

    with tempfile.TemporaryDirectory() as os.environ["EXUTOIRE_CACHE_DIR"]:
        exutoire.prepare(SAMPLE["DEM"])
        start = time.perf_counter()
        checks, reports, own, done = [start], [start], [0], threading.Event()

        def watch():
            while not done.wait(0.02):
                own.append(memory_bytes("RssAnon"))

        threading.Thread(target=watch, daemon=True).start()
        marks = lambda _: reports.append(time.perf_counter()), lambda: checks.append(time.perf_counter())
        exutoire.prepare(path, progress=exutoire.Progress(*marks))
        end = time.perf_counter()
        done.set()
    waits = (np.diff([*sorted(each), end]).max() for each in (checks, reports))
    return end - start, max(own), memory_bytes("VmHWM"), *waits


def shown(side, seconds, peak, *_):
    return f"{seconds:.1f} s, {1e9 * seconds / side**2:.0f} ns a cell, {peak / 1e9:.2f} GB"


def main(folder):
    ours = {}
    for side in (SMALL, LARGE, HUGE):
        dem = Path(folder) / f"hills_{side}.tif"
        if not dem.exists():
            generate(str(dem), side)
        ours[side] = apart(measure, str(dem))
        measured = shown(side, *ours[side])
        if RELEASE and side != HUGE:
            measured += "; release " + shown(side, *apart(measure, str(dem), root=RELEASE))
        if side == HUGE:
            measured += f"; {ours[side][2] / 1e9:.2f} GB with the pages of its file"
        where, target = ("on disk", "4 GB") if side == HUGE else ("in memory", "")
        print(f"| Routing {side**2 / 1e6:,.0f} million cells, {where} | {measured} | {target} |", flush=True)
    ratio, (*_, deaf, still) = ours[HUGE][0] / ours[LARGE][0] * (LARGE / HUGE) ** 2, ours[HUGE]
    print(f"| Time per cell, 1,000 million on disk over 150 million in memory | {ratio:.2f} | 2 at most |")
    print(f"| Longest wait to cancel, 1,000 million cells | {deaf:.1f} s; the bar rests {still:.1f} s at most | 2 s |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(*sys.argv[1:] or [scratch])
