import csv

import numpy as np
import pytest

import exutoire
from exutoire.algorithms.terrain.cells import COAST, EXIT
from exutoire.algorithms.terrain.streams import cell_centres
from support.data import SAMPLE_DEM, SAMPLE_OUTLET, shared


def test_the_sample_matches_independent_routings(each_backend):
    found = exutoire.delineate(SAMPLE_DEM, SAMPLE_OUTLET).attributes
    assert found["area_km2"] == pytest.approx(47.05, rel=0.005)
    known = {"kc": 1.26, "z5_m": 241, "z95_m": 190, "ig_m_km": 4.6, "stream_km": 13.1}
    assert {name: found[name] for name in known} == pytest.approx(known, rel=0.015)
    assert not found["flags"]


@pytest.mark.parametrize("place", range(4))
def test_gauges_come_within_five_per_cent_of_their_published_areas(place):
    with shared("data/gauges.csv").open(encoding="utf-8") as file:
        gauge = list(csv.DictReader(file))[place]
    area = float(gauge["published_km2"])
    found = exutoire.delineate(
        shared("data/dem") / gauge["dem"], (gauge["lon"], gauge["lat"]), "EPSG:4326", expected_km2=area
    )
    assert found.attributes["area_km2"] == pytest.approx(area, rel=0.05)


def test_no_river_mouth_of_an_island_is_truncated():
    terrain = exutoire.prepare(shared("data/dem/guadeloupe/altitude.tif"))
    drainage = terrain.if_routed()
    mouths = np.flatnonzero(np.isin(drainage.directions, (EXIT, COAST)) & (drainage.area_km2 > 3))
    assert len(mouths) > 50
    found = [exutoire.delineate(terrain, point, snap_m=0).attributes for point in cell_centres(drainage, mouths)]
    assert [each["area_km2"] for each in found if "truncated" in each["flags"]] == []


def test_a_river_turned_back_under_the_canopy_is_flagged():
    """On the whole mosaic, the Nyong drains 7,458 km² here."""
    terrain = exutoire.prepare(shared("data/dem/cameroon/mosaic.vrt"), extent=(11, 3, 11.686, 3.965))
    found = exutoire.delineate(terrain, (11.185833, 3.464167))
    assert found.snap.area_km2 < 1000
    assert found.truncated_at.bounds[2] == pytest.approx(11.686, abs=0.002)
