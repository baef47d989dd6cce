"""Valleys that fall southwards, whose streams and areas are known."""

import csv

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from shapely.geometry import LineString, MultiLineString, Point, box

from exutoire.algorithms.core.errors import ExutoireError
from exutoire.algorithms.formats.tables import read_table
from exutoire.algorithms.study.roads.alignment import string_together
from exutoire.algorithms.terrain.grid import reproject
from exutoire.api.study.corridors import crossings, write_crossings_note, write_schedule
from exutoire.api.study.site import study
from support.data import SAMPLE_DEM, SAMPLE_INPUTS

SCALE = 0.9996


@pytest.fixture
def valleys(ground):
    """Three valleys 1,230 m wide and 6 km long, with streams at x = 615, 1845 and 3075."""
    return ground.dem(lambda x, y: 100 + 0.01 * y + 0.1 * np.abs(x % 1230 - 615), 3690, 6000, 30)


def found(dem, roads, crs=None, **options):
    return [each.attributes for each in crossings(dem, roads, crs, **{"min_area_km2": 0.3, **options}).crossings]


def column(rows, name):
    return [row[name] for row in rows]


@pytest.mark.parametrize("y", [3000, 3015, 3007])  # along the sides of cells, through their centres, and neither
def test_chainage_and_area_follow_the_closed_form(ground, valleys, y):
    rows = found(valleys, [ground.at((100, y), (3600, y))])
    assert column(rows, "id") == ["1", "2", "3"]
    assert column(rows, "chain_m") == pytest.approx(np.array([515, 1745, 2975]) / SCALE, abs=0.05)
    assert column(rows, "area_km2") == pytest.approx([1.23 * 3] * 3, rel=0.015)
    assert column(rows, "down_id") == [None] * 3
    assert column(rows, "meets") == [1] * 3


def test_a_road_in_degrees_with_heights_gives_the_same(ground, valleys):
    lon, lat = reproject("EPSG:32631", "EPSG:4326", *zip(*ground.at((3600, 3007), (100, 3007))))
    rows = found(valleys, LineString(zip(lon, lat, (0, 900))), "EPSG:4326")
    assert column(rows, "chain_m") == pytest.approx(np.array([525, 1755, 2985]) / SCALE, abs=0.05)


def test_chainage_counts_the_road_beyond_the_dem(ground, valleys):
    schedule = crossings(valleys, [ground.at((-20_000, 3007), (1000, 3007))], min_area_km2=0.3)
    assert schedule.crossings[0].attributes["chain_m"] == pytest.approx(20_615 / SCALE, abs=0.2)
    assert [flag.code for flag in schedule.flags] == ["road_off_dem"]


def wiggle(ground):
    return ground.at(*((615 + 50 * (-1) ** step, 5000 - 400 * step) for step in range(10)))


def test_a_road_along_a_valley_gives_its_lowest_meeting(ground, valleys):
    (row,) = found(valleys, [wiggle(ground)])
    assert row["meets"] == 9
    assert "crossing_merged" in row["flags"]
    assert row["area_km2"] == pytest.approx(1.23 * (6 - 1.6), rel=0.015)
    assert len(found(valleys, [wiggle(ground)], merge_m=0)) == 9


def test_so_does_one_drawn_as_many_features_in_any_order(ground, valleys):
    points = wiggle(ground)
    pieces = [points[at : at + 2][:: (-1) ** at] for at in (4, 0, 8, 2, 6, 1, 7, 3, 5)]
    assert column(found(valleys, pieces), "meets") == [9]


def test_a_stream_that_wiggles_under_a_straight_road_gives_one(ground):
    dem = ground.dem(lambda x, y: 100 + 0.02 * y + 0.1 * np.abs(x - 615 - 55 * np.sin(y / 120)), 1230, 6000, 30)
    (row,) = found(dem, [ground.at((612, 5000), (612, 1000))])
    assert row["meets"] >= 9


def test_a_meander_really_crossed_twice_gives_two(ground):
    dem = ground.dem(lambda x, y: 100 + 0.02 * y + 0.1 * np.abs(x - 900 - 400 * np.cos(y / 700 - 4)), 2400, 6000, 30)
    rows = found(dem, [ground.at((1000, 5000), (1000, 1000))], min_area_km2=1)
    assert column(rows, "down_id") == ["2", None]


def test_a_hairpin_gives_two_and_says_which_is_upstream(ground, valleys):
    lower, upper = found(valleys, [ground.at((300, 3007), (1100, 3007), (1100, 3107), (300, 3107))])
    assert (lower["down_id"], upper["down_id"]) == (None, lower["id"])
    assert "upstream_crossing" in upper["flags"]
    assert "upstream_crossing" not in lower["flags"]


def test_a_tributary_is_not_merged_with_the_river_that_the_road_follows(ground):
    def height(x, y):
        return (
            100
            + 0.01 * y
            + 0.1 * np.abs(x - 615)
            - np.maximum(30 - 0.1 * np.abs(y - 3015), 0) * (x - 615) / 615 * (x > 615)
        )

    road = ground.at((565, 4000), (665, 3500), (665, 2500), (565, 2000))
    tributary, river = found(ground.dem(height, 1230, 6000, 30), [road], min_area_km2=0.1)
    assert tributary["area_km2"] < 1 < river["area_km2"]
    assert (tributary["down_id"], tributary["meets"], river["meets"]) == (river["id"], 1, 2)


def test_a_road_that_clips_a_confluence_gives_one_crossing():
    road = [(-5.80, 7.125), (-5.78, 7.20)]
    every, kept = (found(SAMPLE_DEM, [road], "EPSG:4326", min_area_km2=4, merge_m=each) for each in (0, None))
    assert np.diff(column(every, "chain_m")).min() < 30
    assert np.diff(column(kept, "chain_m")).min() > 90
    assert sum(column(kept, "meets")) == len(every)


def test_two_carriageways_share_a_crossing_unless_they_are_named_apart(ground, valleys):
    roads = [(ground.at((100, y), (1100, y)), {"Name": name}) for y, name in ((3007, "A"), (3027, "B"))]
    assert column(found(valleys, roads), "meets") == [2]
    assert column(found(valleys, roads, id_field="NAME"), "id") == ["A-1", "B-1"]


def test_parts_are_joined_end_to_end_and_a_branch_follows(ground, valleys):
    west, fork, east, north = ground.at((100, 3007), (1230, 3007), (2400, 3007), (1230, 4007))
    branch = [fork, north, *ground.at((100, 4007))]
    expected = np.array([515, 1745, 2300 + 1000 + 615]) / SCALE
    parts = [[fork, east], branch, [west, fork]]
    assert column(found(valleys, MultiLineString(parts)), "chain_m") == pytest.approx(expected, abs=0.05)
    rows = found(valleys, [(part, {"ref": 7.0, "p10_mm": 100 + at}) for at, part in enumerate(parts)], id_field="ref")
    assert column(rows, "chain_m") == pytest.approx(expected, abs=0.05)
    assert column(rows, "id") == ["7-1", "7-2", "7-3"]
    assert column(rows, "p10_used") == [102, 100, 101]


def test_features_that_meet_on_the_stream_cross_it_once(ground, valleys):
    rows = found(valleys, [ground.at((100, 3015), (615, 3015)), ground.at((1100, 3015), (615, 3015))], merge_m=0)
    assert len(rows) == 1


def test_a_road_on_the_shore_crosses_the_mouth(ground):
    dem = ground.dem(lambda x, y: np.where(y < 600, -9999, 0.01 * y - 5 + 0.1 * np.abs(x - 615)), 1230, 3000, 30)
    assert column(found(dem, [ground.at((100, 605), (1100, 605))]), "chain_m") == pytest.approx([515], abs=1)


@given(st.permutations(range(6)), st.lists(st.booleans(), min_size=6, max_size=6))
def test_shuffled_lines_make_one_run_in_the_direction_of_the_first(order, flipped):
    lines = [np.array([[at, at**2], [at + 1, (at + 1) ** 2]], dtype=float)[:: -1 if flipped[at] else 1] for at in order]
    (run,) = string_together(lines, 30)
    walked = [lines[line][:: -1 if backwards else 1] for line, backwards in run]
    assert (0, False) in run
    assert len(run) == 6
    assert all((a[-1] == b[0]).all() for a, b in zip(walked, walked[1:]))


def test_crossings_have_the_values_of_clicks():
    road = [(-5.99, 7.05), (-5.8, 7.2), (-5.7, 7.1), (-5.61, 7.35)]
    schedule = crossings(SAMPLE_DEM, [road], "EPSG:4326", min_area_km2=2, **SAMPLE_INPUTS)
    assert len(schedule.crossings) > 10
    for crossing in schedule.crossings:
        values = crossing.attributes
        click = study(SAMPLE_DEM, (values["outlet_lon"], values["outlet_lat"]), snap_m=0, **SAMPLE_INPUTS)
        for key, value in click.attributes.items():
            if key not in ("id", "snap_m", "flags"):
                assert values[key] == (pytest.approx(value, rel=1e-9) if isinstance(value, float) else value), key
        assert crossing.outcome.geometry.equals(click.geometry)
        assert LineString(road).distance(Point(crossing.point)) < 1e-7
        assert values["snap_m"] < 132  # a diagonal step


def test_bad_features_do_not_lose_the_rest(ground, valleys):
    roads = [
        LineString(),
        ground.at((5, 5), (5, 5)),
        [(np.nan, 0), (1, 1)],
        box(0, 0, 1, 1),
        None,
        ground.at((100, 1007), (1100, 1007), (1e15, 0)),
        (ground.at((100, 2007), (1100, 2007)), {"kr_pct": 0.35}),
        ground.at((100, 3007), (1100, 3007)),
    ]
    schedule = crossings(valleys, roads, min_area_km2=0.3, p10_mm=120)
    bad, good = (each.attributes for each in schedule.crossings)
    assert "1, 2, 3, 4, 5, 6." in str(schedule.flags[0])
    assert (bad["flags"], bad["q10"], bad["chain_m"]) == ("bad_input", None, pytest.approx(515, abs=1))
    assert "Did you mean 35" in bad["error"]
    assert good["q10"] > 0


@pytest.mark.parametrize(
    ("roads", "options", "message"),
    [
        ([], {}, "is empty"),
        ([LineString()], {}, "usable line"),
        ([[(0, 0), (10, 10)]], {}, "No road lies on the DEM"),
        ([[(0, 0), (10, 10)]], {"min_area_km2": 0}, "above zero"),
        ([[(0, 0), (10, 10)]], {"merge_m": -1}, "merging distance"),
        ([[(0, 0), (10, 10)]], {"id_field": "ref"}, "no field ref"),
    ],
)
def test_bad_input_is_named(valleys, roads, options, message):
    with pytest.raises(ExutoireError, match=message):
        crossings(valleys, roads, **options)


def test_a_road_on_a_ridge_has_no_crossing_and_says_so(ground, valleys, tmp_path):
    schedule = crossings(valleys, [ground.at((1230, 100), (1230, 5000))], min_area_km2=0.3)
    assert not schedule.crossings
    write_crossings_note(schedule, tmp_path / "note.html")
    assert "No road crosses a stream that drains 0.3 km²" in (tmp_path / "note.html").read_text("utf-8")


@pytest.mark.parametrize("kind", ["csv", "xlsx", "ods"])
def test_names_stay_text_in_the_schedule(ground, valleys, tmp_path, kind):
    road = ground.at((100, 3007), (2400, 3007)), {"ref": "=1+1", "road": "@SUM(A1)"}
    path = tmp_path / f"schedule.{kind}"
    write_schedule(crossings(valleys, [road], min_area_km2=0.3, id_field="ref"), path)
    if kind == "csv":
        rows = list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))
        assert [(row["id"], row["road_in"]) for row in rows] == [("'=1+1-1", "'@SUM(A1)"), ("'=1+1-2", "'@SUM(A1)")]
        return
    table = read_table(path)
    assert [list(table.texts(name)) for name in ("id", "road_in")] == [["=1+1-1", "=1+1-2"], ["@SUM(A1)"] * 2]
    assert list(table.numbers("chain_m")) == pytest.approx([515.2, 1745.7], abs=0.1)
