import random
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from scipy import ndimage

from exutoire import prepare, study
from exutoire.algorithms.basin.basin import basins_at
from exutoire.algorithms.core.errors import ExutoireError
from exutoire.algorithms.core.progress import SILENT
from exutoire.algorithms.study.network import reaches as engine
from exutoire.algorithms.terrain import tree
from exutoire.algorithms.terrain.catchment import catchment
from exutoire.algorithms.terrain.low_ground import low_ground
from exutoire.algorithms.terrain.truncation import edge_noise_m, open_sides
from exutoire.api.study.corridors import network
from support.data import SAMPLE_DEM, SAMPLE_INPUTS, SAMPLE_OUTLET, shared
from support.terrains import write

STATIONS = [
    {"name": "A", "area_km2": 47, "lon": SAMPLE_OUTLET[0], "lat": SAMPLE_OUTLET[1], "qm_m3s": 0.3, "qmna5_m3s": 0.02},
    {"name": "B", "area_km2": 9, "lon": -5.7, "lat": 7.3, "qm_m3s": 0.1, "qmna5_m3s": 0.01},
]


@pytest.fixture(scope="module")
def sample():
    return network(SAMPLE_DEM, min_area_km2=3, stations=STATIONS, **SAMPLE_INPUTS)


def check_against_clicks(found, **inputs):
    for reach in random.Random(0).sample(found.reaches, 50):
        click = study(found.terrain, reach.outlet, snap_m=0, name=reach.attributes["id"], **inputs).attributes
        click["flags"] = ";".join(code for code in click["flags"].split(";") if code != "no_stream")  # the snap's own
        if "below_upstream" in reach.attributes["flags"]:  # the network's own
            click["flags"] = f"below_upstream;{click['flags']}"
        del click["snap_m"], click["other_km2"]
        for key, value in click.items():
            assert reach.attributes[key] == (pytest.approx(value, rel=1e-9) if isinstance(value, float) else value), key


def test_fifty_reaches_agree_with_clicks(sample):
    assert all(reach.attributes["qm_m3s"] and reach.attributes["qmna5_m3s"] for reach in sample.reaches)
    check_against_clicks(sample, stations=STATIONS, **SAMPLE_INPUTS)


@pytest.mark.parametrize(("dem", "min_area_km2"), [("guadeloupe/altitude.tif", 4), ("minnesota_lidar/dem.tif", 0.0005)])
def test_they_agree_on_an_island_and_on_lidar(dem, min_area_km2):
    inputs = {"region": "guyane", "soil_category": 2}
    check_against_clicks(network(shared(f"data/dem/{dem}"), min_area_km2=min_area_km2, **inputs), **inputs)


def test_reaches_form_a_tree_in_strahler_order(sample):
    above = defaultdict(list)
    for number, reach in enumerate(sample.reaches, 1):
        assert reach.attributes["reach"] == number
        if below := reach.attributes["down_reach"]:
            above[below].append(reach.attributes)
            assert reach.geometry.coords[-1] == sample.reaches[below - 1].geometry.coords[0]
            assert reach.geometry.coords[-2] == pytest.approx(reach.outlet)
    assert max(reach.attributes["net_order"] for reach in sample.reaches) >= 3
    for number, reach in enumerate(sample.reaches, 1):
        values, orders = reach.attributes, [each["net_order"] for each in above[number]]
        assert len(orders) != 1
        assert values["net_order"] == (max(orders) + (orders.count(max(orders)) > 1) if orders else 1)
        assert values["area_km2"] >= max(3, sum(each["area_km2"] for each in above[number]))
        assert values["reach_km"] == pytest.approx(110.5 * reach.geometry.length, rel=0.003)  # km per degree at 7° N


def test_warnings_are_counted_apart_from_remarks(sample):
    counts = {tally.flag.code: tally.reaches for tally in sample.warnings}
    assert counts["truncated"] == sum("truncated" in reach.attributes["flags"] for reach in sample.reaches)
    assert any("rational_range" in reach.attributes["flags"] for reach in sample.reaches)
    assert "rational_range" not in counts


def test_the_classes_hold_every_flood(sample):
    floods = [reach.attributes["q10"] for reach in sample.reaches if reach.attributes["q10"]]
    assert sample.drawn_by == "q10"
    assert min(floods) <= sample.classes[1] < sample.classes[-2] < max(floods) <= sample.classes[-1]
    dry = [replace(each, attributes={**each.attributes, "q10": None, "qm_m3s": None}) for each in sample.reaches]
    assert replace(sample, reaches=dry).drawn_by == "area_km2"


@settings(max_examples=25, phases=[Phase.generate])
@given(st.integers(0, 1000), st.integers(1, 60), st.sampled_from([3, 40, 10_000]))
def test_basins_nested_or_cut_in_pieces_are_those_of_single_outlets(tmp_path_factory, seed, count, piece):
    rng = np.random.default_rng(seed)
    heights = (100 + 40 * ndimage.gaussian_filter(rng.normal(size=(24, 30)), 1.5)).round().astype(np.float32)
    terrain = prepare(write(tmp_path_factory.mktemp("dem") / "dem.tif", heights, cell=150))
    drainage = terrain.if_routed()
    areas = drainage.area_km2.ravel().astype(float)
    outlets = rng.choice(areas.size, count, p=areas / areas.sum()).tolist()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tree, "PIECE_CELLS", piece)
        together = dict(basins_at(terrain, drainage, outlets, ["1"] * count))
    assert sorted(together) == list(range(count))
    for place in range(0, count, 6):
        nested, ((_, alone),) = together[place], basins_at(terrain, drainage, [outlets[place]], ["1"])
        values = nested.attributes
        for key, value in alone.attributes.items():
            assert values[key] == (pytest.approx(value, rel=1e-9) if isinstance(value, float) else value), key
        assert nested.geometry.equals(alone.geometry)
        for name in ("path_cells", "hypsometry_m", "samples"):
            assert np.allclose(getattr(nested.descriptors, name), getattr(alone.descriptors, name), 1e-12, 0), name


def test_bad_areas_are_named(monkeypatch):
    terrain = prepare(SAMPLE_DEM)
    with pytest.raises(ExutoireError, match="the largest basin of this DEM covers"):
        network(terrain, min_area_km2=1e5)
    with pytest.raises(ExutoireError, match="above zero"):
        network(terrain, min_area_km2=-1)
    monkeypatch.setattr(engine, "MOST_REACHES", 100)
    with pytest.raises(ExutoireError, match="over 100 reaches"):
        network(terrain, min_area_km2=1)


def test_low_ground_changes_no_verdict_of_truncation(sample):
    drainage = sample.terrain.if_routed()
    ground = low_ground(drainage, edge_noise_m(drainage.grid.cell_m), SILENT)
    outlets = np.unique(np.random.default_rng(0).choice(np.flatnonzero(drainage.area_km2 > 1), 200))
    behind_a_saddle = 0
    for basin in (catchment(drainage, outlet) for outlet in outlets):
        sides = open_sides(drainage, basin)
        assert np.array_equal(open_sides(drainage, basin, ground), sides)
        behind_a_saddle += len(sides) and np.isfinite(drainage.heights[basin.block]).all()
    assert behind_a_saddle > 0


def test_a_flood_well_under_one_upstream_is_flagged(monkeypatch):
    def dipping(basin, inputs):
        """The flood is the area, but for a fall to a tenth of it between 100 and 200 km²."""
        area = basin.attributes["area_km2"]
        return {**basin.attributes, "q10": area / 10 if 100 < area < 200 else area}, basin.flags

    monkeypatch.setattr(engine, "_values", dipping)
    found = network(SAMPLE_DEM, min_area_km2=10, **SAMPLE_INPUTS)
    rows, upstream = [reach.attributes for reach in found.reaches], defaultdict(list)
    for row in rows:
        below = row["down_reach"]
        while below:
            upstream[below].append(row["q10"])
            below = rows[below - 1]["down_reach"]
    assert [row["q10_above"] for row in rows] == [max(upstream[row["reach"]], default=None) for row in rows]
    flagged = [row["id"] for row in rows if "below_upstream" in row["flags"].split(";")]
    assert flagged == [row["id"] for row in rows if 100 < row["area_km2"] < 200]
    assert {tally.flag.code: tally.reaches for tally in found.warnings}["below_upstream"] == len(flagged) > 0
