"""What holds for the margins and the mosaic of any DEM."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from exutoire.algorithms.core.progress import SILENT
from exutoire.algorithms.terrain.dem import open_dem, read_heights
from exutoire.algorithms.terrain.margins import settle_margins
from support.terrains import CELL, X0, Y0, write

boxes = st.lists(st.tuples(*[st.integers(0, 39)] * 2, *[st.integers(1, 40)] * 2), min_size=1, max_size=6)


@given(boxes, st.lists(st.sampled_from([0, np.inf, -5]), min_size=6, max_size=6), st.sampled_from([None, 0.0]))
def test_land_is_kept_and_the_rim_is_its_edge(holes, values, sea_m):
    z = np.random.default_rng(0).uniform(20, 90, (40, 40)).astype("f4")
    for (row, col, rows, cols), value in zip(holes, values):
        z[row : row + rows, col : col + cols] = value
    before = np.pad(z, 1, constant_values=np.inf)
    after = before.copy()
    margins = settle_margins(after, SILENT, 30, sea_m)
    land, eight = np.isfinite(after), np.ones((3, 3))
    kept = np.isfinite(before) & (before > 0)
    assert np.array_equal(after[kept], before[kept])
    assert not np.isnan(after).any()
    assert np.array_equal(margins.rim, np.flatnonzero(land & ndimage.binary_dilation(~land, eight)))
    assert np.isin(margins.shore, margins.rim).all()
    assert np.isin(np.flatnonzero(land & (after != before)), margins.voids).all()
    assert ndimage.label(~land, eight)[1] == 1  # no hole is left


@given(boxes)
def test_a_mosaic_holds_the_first_tile_that_covers_each_cell(tmp_path_factory, places):
    folder, expected, paths = tmp_path_factory.mktemp("tiles"), np.full((83, 83), np.inf), []
    for number, (row, col, rows, cols) in enumerate(places, 1):
        z = (100 * number + np.add.outer(np.arange(rows + 2), np.arange(cols + 2) / 64)).astype("f4")
        paths.append(write(folder / f"{number}.tif", z, (X0 + col * CELL, CELL, 0, Y0 - row * CELL, 0, -CELL)))
        covered = expected[row : row + rows + 2, col : col + cols + 2]
        np.minimum(covered, z, out=covered)
    [bounds] = ndimage.find_objects(np.isfinite(expected).astype(int))
    assert np.array_equal(read_heights(open_dem(paths))[1:-1, 1:-1], expected[bounds])
