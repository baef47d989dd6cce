import heapq

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import ndimage

from exutoire.algorithms.formats.raster import backend
from exutoire.algorithms.terrain import accumulation, cells, flats
from exutoire.algorithms.terrain.catchment import catchment
from exutoire.algorithms.terrain.drainage import route
from exutoire.algorithms.terrain.grid import Grid
from exutoire.algorithms.terrain.outline import Outline
from support.terrains import CELL, UTM, X0, Y0, cells_km2

quick = settings(max_examples=25)


@pytest.fixture(autouse=True, params=[150, 1 << 17], ids=["many tiles", "one tile"])
def tiles(request, monkeypatch):
    monkeypatch.setattr(cells, "BLOCK_CELLS", request.param)
    monkeypatch.setattr(accumulation, "_SMALLEST_FRONTIER", 3 if request.param == 150 else 400)
    monkeypatch.setattr(cells, "BAND_CELLS", request.param)
    monkeypatch.setattr(flats, "_RINGS", 2 if request.param == 150 else 12)


@st.composite
def drainages(draw):
    """Noise, smooth or rough, often in whole metres so that flats abound, sometimes with holes."""
    random = np.random.default_rng(draw(st.integers(0, 2**32 - 1)))
    shape = draw(st.integers(3, 32)), draw(st.integers(3, 32))
    z = ndimage.gaussian_filter(random.normal(size=shape), draw(st.sampled_from([0, 1, 3])))
    z = 500 + z / z.std() * draw(st.sampled_from([0.4, 2, 50]))
    z = z.round() if draw(st.booleans()) else z
    z[random.random(shape) < draw(st.sampled_from([0, 0, 0.05, 0.3]))] = np.inf
    z[1, 1] = 500
    grid = Grid(shape[0] + 2, shape[1] + 2, (X0, CELL, 0, Y0, 0, -CELL), backend().wkt1(UTM))
    return route(np.pad(z, 1, constant_values=np.inf).astype("f4"), grid)


def land(drainage):
    return np.flatnonzero(np.isfinite(drainage.heights))


def exits(drainage):
    return np.flatnonzero(np.isin(drainage.directions, (cells.EXIT, cells.COAST)))


def priority_flood(z):
    filled = np.full(z.shape, np.nan)
    edge = np.isfinite(z) & ndimage.binary_dilation(~np.isfinite(z), np.ones((3, 3)))
    queue = sorted((z[cell], cell) for cell in zip(*np.nonzero(edge)))
    while queue:
        level, (row, col) = heapq.heappop(queue)
        if np.isfinite(z[row, col]) and np.isnan(filled[row, col]):
            filled[row, col] = level
            for down, right in cells.STEPS:
                heapq.heappush(queue, (max(level, z[row + down, col + right]), (row + down, col + right)))
    return filled


@quick
@given(drainages())
def test_every_cell_drains_to_exactly_one_exit_on_the_edge(drainage):
    reached = np.concatenate([catchment(drainage, cell).cells for cell in exits(drainage)])
    assert np.array_equal(np.sort(reached), land(drainage))
    around = exits(drainage)[:, None] + cells.offsets(drainage.grid.cols)[:8]
    assert np.isinf(drainage.heights.take(around)).any(axis=1).all()


@quick
@given(drainages())
def test_area_is_conserved_at_every_cell(drainage):
    receivers = np.arange(drainage.directions.size) + cells.offsets(drainage.grid.cols)[drainage.directions.ravel()]
    senders = np.flatnonzero(drainage.directions < cells.EXIT)
    inflow = np.bincount(receivers[senders], drainage.area_km2.take(senders), receivers.size)
    own = land(drainage)
    assert drainage.area_km2.take(own) == pytest.approx(inflow[own] + cells_km2(1), rel=1e-5)
    assert drainage.area_km2.take(exits(drainage)).sum() == pytest.approx(cells_km2(own.size), rel=1e-5)


@quick
@given(drainages())
def test_the_filled_surface_is_that_of_a_priority_flood(drainage):
    filled = np.full(drainage.heights.shape, np.nan)
    for cell in exits(drainage):
        basin = catchment(drainage, cell)
        filled.put(basin.cells, basin.water_levels)
    assert np.array_equal(filled, priority_flood(drainage.heights), equal_nan=True)


@quick
@given(drainages(), st.integers(0, 10_000))
def test_nested_basins_nest_and_their_polygons_are_valid(drainage, pick):
    course = drainage.downstream(int(land(drainage)[pick % land(drainage).size]))
    inner, outer = (catchment(drainage, cell) for cell in (course[len(course) // 2], course[-1]))
    assert np.isin(inner.cells, outer.cells).all()
    small, large = (Outline(each.mask, each.block).polygon(drainage.grid) for each in (inner, outer))
    assert small.is_valid
    assert large.is_valid
    assert large.area == pytest.approx(outer.cells.size * CELL**2)
    assert small.difference(large).area == pytest.approx(0, abs=1e-6)
