"""How often `truncated` is missed or raised for nothing: crops of the real DEMs, against their whole DEM."""

import sys
from collections import Counter
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tools"))
import checkout

checkout.load()

from exutoire.algorithms.terrain.catchment import catchment  # noqa: E402
from exutoire.algorithms.terrain.cells import EXIT, OUTSIDE, any_neighbour, offsets  # noqa: E402
from exutoire.algorithms.terrain.dem import open_dem, read_heights  # noqa: E402
from exutoire.algorithms.terrain.drainage import route  # noqa: E402
from exutoire.algorithms.terrain.truncation import open_sides  # noqa: E402

DEMS = checkout.ROOT.parent / "shared" / "data" / "dem"
CROPS = {  # their side in cells, and their number
    "Hills and plateaus": {
        "cote_divoire/n07_w006_3arc_v2.tif": (250, 24),
        "togo_benin/N07E001.hgt": (250, 24),
        "cameroon/N03E011.hgt": (250, 24),
        "cameroon/N02E010.hgt": (250, 18),
        "ghana/N06W001.hgt": (250, 18),
        "guadeloupe/altitude.tif": (150, 24),
        "madagascar/madElev.tif": (150, 12),
        "ethiopia/dem.tif": (150, 12),
        "guyane_lidar/DTMParacou.asc": (150, 9),
        "minnesota_lidar/dem.tif": (200, 9),
    },
    "Niger delta": {"niger_delta/N05E005.hgt": (250, 12)},
}
OUTLETS = 50  # in each crop, among the cells that drain 200


def inflows_km2(whole, inside):
    """For each cell of a crop, the area that reaches it from beyond the crop."""
    inflows, steps = np.zeros(inside.size), offsets(whole.grid.cols)
    cells = np.flatnonzero(np.pad(any_neighbour(inside), 1) & ~inside)
    areas = whole.area_km2.take(cells)
    while cells.size:
        codes = whole.directions.take(cells)
        cells = cells + steps.take(codes)
        going = (codes < EXIT) & inside.take(cells)
        cells, areas = cells[going], areas[going]
        np.add.at(inflows, cells, areas)
    return inflows.reshape(inside.shape)


def tally(name, side, crops, counts, rng):
    """A basin is cut if over 5 % of it lies beyond the crop and is lost, and whole if under 1 % does."""
    dem = open_dem(DEMS / name)
    whole = route(read_heights(dem), dem.grid)
    while crops:
        row, col = (int(rng.integers(10, size - side - 10)) for size in whole.heights.shape)
        inside = np.zeros(whole.heights.shape, dtype=bool)
        inside[row : row + side, col : col + side] = True
        if np.isfinite(whole.heights[inside]).mean() < 0.7:
            continue
        crops -= 1
        part = dem.part(row, col, side, side)
        crop = route(read_heights(part), part.grid)
        framed = np.s_[row - 1 : row + side + 1, col - 1 : col + side + 1]
        true_km2, beyond_km2 = whole.area_km2[framed], inflows_km2(whole, inside)[framed]
        on_edge = np.pad(any_neighbour(crop.directions == OUTSIDE), 1)
        streams = np.flatnonzero((crop.area_km2 > 200e-6 * part.grid.cell_m**2) & (true_km2 > 0))
        for cell in rng.permutation(streams)[:OUTLETS].tolist():
            basin = catchment(crop, cell)
            beyond, found = (each.take(cell) / true_km2.take(cell) for each in (beyond_km2, crop.area_km2))
            truth = "cut" if beyond > 0.05 and found < 0.95 else beyond < 0.01 and abs(found - 1) < 0.05 and "whole"
            counts[truth, bool(on_edge.take(basin.cells[1:]).any()), len(open_sides(crop, basin)) > 0] += 1


if __name__ == "__main__":
    generator = np.random.default_rng(2)  # not the crops on which the rule was set
    for land, dems in CROPS.items():
        found = Counter()
        for path, plan in dems.items():
            tally(path, *plan, found, generator)
        for truth, touches, wrong, what, target in (
            ("cut", True, False, "missed on cut basins that touch the edge", "0"),
            ("cut", False, False, "missed on cut basins that stop short of it", "0"),
            ("whole", True, True, "raised on whole basins that touch the edge", ""),
            ("whole", False, True, "raised on whole basins that stop short of it", "Under 5 %"),
        ):
            errors, total = found[truth, touches, wrong], found[truth, touches, True] + found[truth, touches, False]
            print(f"| {land}: `truncated` {what} | {errors} of {total}, {100 * errors / total:.1f} % | {target} |")
