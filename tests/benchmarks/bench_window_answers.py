"""How often a click through windows differs from a click on the whole DEM. Prints a Markdown table row.

The windows start at 96 cells a side, so that the reference DEMs count as large ones.
"""

import os
from collections import Counter

import numpy as np
from timing import DEMS, apart

FILES = (
    "togo_benin/mosaic.vrt",
    "cameroon/mosaic.vrt",
    "ghana/mosaic.vrt",
    "guadeloupe/altitude.tif",
    "minnesota_lidar/dem.tif",
)
CLICKS = 60


def compare(dem):
    import exutoire
    from exutoire.algorithms.terrain import terrain, windows
    from exutoire.algorithms.terrain.streams import cell_centres

    os.environ["EXUTOIRE_CACHE_MB"] = "0"
    drainage, random = exutoire.prepare(dem).if_routed(), np.random.default_rng(0)
    sizes = drainage.area_km2 / drainage.channel_km2 * 50
    cells = random.choice(np.flatnonzero((sizes > 200) & (sizes < 20_000)), CLICKS)
    points = (cell_centres(drainage, cells) + random.uniform(-2, 2, (CLICKS, 2)) * drainage.grid.affine[1]).tolist()
    expected = [exutoire.delineate(dem, point).attributes for point in points]
    terrain.LARGE_CELLS, terrain.WINDOW_STEP, windows.FIRST_WINDOW = 0, 32, 96
    windows._CURIOUS_CELLS, windows._PATIENT_CELLS = windows._CURIOUS_CELLS / 64, windows._PATIENT_CELLS / 64
    counts = Counter()
    for point, whole in zip(points, expected):
        exutoire.clear_cache()
        found = exutoire.delineate(dem, point).attributes
        flags, whole_flags = (set(each.pop("flags").split(";")) - {""} for each in (found, whole))
        same = all(v == found[k] or (found[k] and v and np.isclose(v, found[k], 1e-6)) for k, v in whole.items())
        same_area = np.isclose(whole["area_km2"], found["area_km2"], 1e-6)
        if flags - whole_flags:
            counts["same basin" if same_area else "another"] += 1
        else:
            counts["same" if same and flags == whole_flags else "silent"] += 1
    return counts


if __name__ == "__main__":
    total = sum((Counter(apart(compare, str(DEMS / name))) for name in FILES), Counter())
    measured = (
        f"{total['same']} the same; {total['same basin']} with the same basin and one more flag; "
        f"{total['another']} with another basin, flagged; {total['silent']} different with no flag"
    )
    print(
        f"| {CLICKS * len(FILES)} clicks through windows, against the whole DEM | {measured} | The same, or flagged |"
    )
