"""How often a click gets another stream than the one meant, on the real DEMs. Prints Markdown table rows."""

import sys
from pathlib import Path

import numpy as np
from scipy import ndimage

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tools"))
import checkout

checkout.load()

import exutoire  # noqa: E402
from exutoire.algorithms.terrain.snapping import snap  # noqa: E402

DEMS = checkout.ROOT.parent / "shared" / "data" / "dem"
TILES = ("cameroon/N03E010.hgt", "cote_divoire/n07_w006_3arc_v2.tif", "ghana/N06W001.hgt", "togo_benin/N07E001.hgt")
CLICKS = 300  # of each kind, on each tile


def wide_water(z):
    """Flats at least five cells wide, with a core of 30 cells."""
    core = (ndimage.maximum_filter(z, 5) == ndimage.minimum_filter(z, 5)) & np.isfinite(z)
    labels = ndimage.label(core)[0]
    return ndimage.maximum_filter(core & (np.bincount(labels.ravel()) >= 30)[labels], 5)


def clicks(drainage, where, spread, meant_km2, rng):
    """For clicks up to `spread` cells from some cells: whether each missed, and its flags."""
    inside = np.pad(np.ones(np.subtract(where.shape, 24), dtype=bool), 12)
    for row, col in rng.choice(np.argwhere(where & inside), CLICKS):
        x, y = drainage.grid.to_map(*np.add(rng.integers(-spread, spread + 1, 2), (row + 0.5, col + 0.5)))
        found = snap(drainage, float(x), float(y))
        yield found.area_km2 < meant_km2(drainage, row, col) / 2, {flag.code for flag in found.flags}


def own_km2(drainage, row, col):
    return drainage.area_km2[row, col]


def thread_km2(drainage, row, col):
    """The largest area on the same water, within a kilometre."""
    near = np.s_[row - 11 : row + 12, col - 11 : col + 12]
    return drainage.area_km2[near][drainage.heights[near] == drainage.heights[row, col]].max()


if __name__ == "__main__":
    generator = np.random.default_rng(1)
    water, rounded, on_stream, beside = [], [], [], []
    for tile in TILES:
        routed = exutoire.prepare(DEMS / tile).if_routed()
        flat = wide_water(routed.heights)
        water += clicks(routed, flat, 0, thread_km2, generator)
        rounded += clicks(routed, (routed.area_km2 > 50) & ~flat, 6, own_km2, generator)
        on_stream += clicks(routed, (routed.area_km2 > 1) & ~flat, 0, own_km2, generator)
        beside += clicks(routed, (routed.area_km2 > 1) & ~flat, 2, own_km2, generator)
    for what, made in (("on a wide river or a lake", water), ("up to 6 cells from a river of 50 km²", rounded)):
        missed = 100 * np.mean([miss for miss, _ in made])
        silent = 100 * np.mean([miss and not flags for miss, flags in made])
        print(f"| Clicks {what} that get under half its area | {missed:.1f} %; {silent:.1f} % with no flag | |")
    for what, made in (("on", on_stream), ("within two cells of", beside)):
        raised = 100 * np.mean(["snap_small" in flags for miss, flags in made if not miss])
        print(f"| `snap_small` on right clicks {what} a stream of 1 km² or more | {raised:.1f} % | |")
