"""The basin's cells, or shapely's overlay of its polygon, give the expected means."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from shapely.geometry import MultiPoint, Point, Polygon, box
from shapely.ops import transform

from exutoire import delineate, study, write_note
from exutoire.algorithms.basin.coverage import coverage
from exutoire.algorithms.basin.zones import rings_of
from exutoire.algorithms.core.errors import ExutoireError
from exutoire.algorithms.formats.raster import backend
from exutoire.algorithms.setting.maps import SoilMap, least_cover_pct
from exutoire.algorithms.terrain.grid import reproject
from exutoire.api.study.corridors import crossings, network
from support.data import SAMPLE_DEM, SAMPLE_OUTLET
from support.steps import check_steps

WEST, EAST = box(-7, 6, -5.79, 8), box(-5.79, 6, -5, 8)
HALVES = (-6.79, 1, 0, 8, 0, -2)  # two cells that meet at the same longitude


@pytest.fixture
def raster(tmp_path):
    def write(values, affine=HALVES, crs="EPSG:4326", nodata=-9999, dtype="float32"):
        path = str(tmp_path / f"pluie é {len(list(tmp_path.iterdir()))}.tif")
        backend().write(path, np.array(values, dtype=dtype), affine, backend().wkt1(crs), nodata, float)
        return path

    return write


def share(basin, zone):
    return basin.geometry.intersection(zone).area / basin.geometry.area


def sample(**inputs):
    return study(SAMPLE_DEM, SAMPLE_OUTLET, **inputs)


def flag(result, code):
    return next(str(each) for each in result.flags if each.code == code)


@pytest.fixture(scope="module")
def west():
    found = share(delineate(SAMPLE_DEM, SAMPLE_OUTLET), WEST)
    assert 0.1 < found < 0.9
    return found


@given(st.lists(st.tuples(st.integers(-12, 32), st.integers(-12, 32)), min_size=3, max_size=8))
def test_coverage_is_shapelys_overlay(points):
    shape = MultiPoint(np.array(points) / 4).convex_hull.buffer(0.25, 1).difference(Point(2.2, 2.4).buffer(0.9, 2))
    if not shape.is_empty:
        expected = [[shape.intersection(box(row, col, row + 1, col + 1)).area for col in range(5)] for row in range(4)]
        assert coverage(rings_of(shape), (4, 5)) == pytest.approx(np.array(expected), abs=1e-9)


def test_two_cells_weigh_by_area(raster, west, each_backend):
    result = sample(p10_raster=raster([[100, 200]]), pan_raster=raster([[1000, 3000]]), p10_mm=50)
    assert result.attributes["p10_used"] == pytest.approx(200 - 100 * west, rel=1e-4)
    assert result.attributes["pan_used"] == pytest.approx(3000 - 2000 * west, rel=1e-4)
    same = sample(p10_mm=result.attributes["p10_used"], pan_mm=result.attributes["pan_used"])
    assert result.attributes == same.attributes


@pytest.mark.parametrize("crs", ["EPSG:32630", "EPSG:3857", "ESRI:102022"])
@pytest.mark.parametrize("down", [-1, 1])
def test_a_plane_in_any_crs_gives_its_value_at_the_centroid(raster, crs, down, each_backend):
    centre = transform(lambda x, y: reproject("EPSG:4326", crs, x, y), sample().geometry).centroid
    x, y = np.meshgrid(np.arange(-9950, 12_000, 100), down * np.arange(-8950, 12_000, 100))
    affine = (centre.x - 10_000, 100, 0, centre.y - down * 9000, 0, down * 100)
    path = raster(2000 + 0.05 * x + 0.03 * y, affine, crs)
    assert sample(pan_raster=path).attributes["pan_used"] == pytest.approx(2000, abs=0.1)


@pytest.mark.parametrize("first_lon", [-180, 0])
def test_a_small_basin_has_the_rain_of_its_cell_of_a_world_grid(raster, first_lon, each_backend):
    rain = np.full((720, 1440), 500)
    rain[int((90 - 7.13) * 4), int((-5.82 - first_lon) % 360 * 4)] = 1234
    path = raster(rain, (first_lon, 0.25, 0, 90, 0, -0.25))
    result = study(SAMPLE_DEM, (-5.85, 7.15), expected_km2=2, snap_m=3000, pan_raster=path)
    assert result.attributes["area_km2"] == pytest.approx(2, rel=0.2)
    assert result.attributes["pan_used"] == pytest.approx(1234)
    assert "map_" not in result.attributes["flags"]


def test_a_basin_across_the_seam_of_a_world_grid_is_whole(raster, west):
    result = sample(p10_raster=raster([[200, 100]], (-5.79, 180, 0, 8, 0, -2)))
    assert result.attributes["p10_used"] == pytest.approx(200 - 100 * west, rel=1e-4)
    assert "map_" not in result.attributes["flags"]


@pytest.mark.parametrize("values", [[[130]], [[130, -9999]], [[130, np.nan]], [[130, 0]], [[130, 9999]], [[130, 3e38]]])
def test_partial_cover_is_flagged_with_its_share(raster, west, values, each_backend):
    result = sample(p10_raster=raster(values))
    assert result.attributes["p10_used"] == pytest.approx(130)
    assert least_cover_pct(result.flags) == pytest.approx(100 * west)
    assert f"covers {100 * west:.3g} %" in flag(result, "map_partial")


def test_the_note_gives_the_share_of_each_partial_map(raster, west, tmp_path):
    larger, smaller = ([[130, 0]], [(EAST, {"soil_cat": 2})]) if west > 0.5 else ([[0, 130]], [(WEST, {"soil_cat": 2})])
    result = sample(p10_raster=raster(larger), soils=smaller)
    assert "soils" in flag(result, "map_partial")
    write_note(result, tmp_path / "note.html")
    assert all(f"on {100 * part:.3g} %" in (tmp_path / "note.html").read_text("utf-8") for part in (west, 1 - west))


def test_a_map_elsewhere_leaves_the_plain_value(raster):
    elsewhere = {"p10_raster": raster([[130]], (20, 1, 0, 8, 0, -1)), "soils": [(box(0, 0, 1, 1), {"soil_cat": 1})]}
    result = sample(p10_mm=121, soil_category=3, **elsewhere)
    assert (result.attributes["p10_used"], result.attributes["kr_used"]) == (121, 25)
    assert "does not reach" in flag(result, "map_missing")


def test_a_stored_scale_is_applied(raster, tmp_path, each_backend):
    path = raster([[1210, 1210]], dtype="int16")
    scaled = '<PAMDataset><PAMRasterBand band="1"><Scale>0.1</Scale><Offset>2</Offset></PAMRasterBand></PAMDataset>'
    (tmp_path / f"{path}.aux.xml").write_text(scaled)
    assert sample(p10_raster=path).attributes["p10_used"] == pytest.approx(123)


def test_bad_maps_are_named(raster, tmp_path):
    for inputs, message in (
        ({"pan_raster": raster([[1.2, 1.2]])}, "holds 1.2 on this basin.*unit"),
        ({"p10_raster": raster([[120, 8888]])}, "holds 8888 on this basin.*nodata"),
        ({"p10_raster": tmp_path / "none.tif"}, "cannot be read"),
        ({"soils": [(WEST, {"type": 1})]}, "no field soil_cat or kr_pct"),
        ({"soils": [(WEST, {"soil_cat": 9})]}, "must be 1 to 6"),
        ({"soils": [(WEST, {"kr_pct": 0.35})]}, "Did you mean 35"),
    ):
        with pytest.raises(ExutoireError, match=message):
            sample(**inputs)


def test_soils_give_the_mean_kr(west):
    result = sample(soils=[(WEST, {"SOIL_CAT": "1"}), (EAST, {"soil_cat": 6, "kr_pct": "12,5"})], kr_pct=90)
    assert result.attributes["kr_used"] == pytest.approx(60 * west + 12.5 * (1 - west), rel=1e-4)
    assert "map_" not in result.attributes["flags"]


def test_one_category_stays_a_category():
    result = sample(soils=[(WEST, {"soil_cat": 3}), (EAST, {"soil_cat": 3})], kr_pct=90)
    assert (result.flows.setting.inputs.soil_category, result.attributes["kr_used"]) == (3, 25)
    mixed = sample(soils=[(WEST, {"soil_cat": 2}), (EAST, {"soil_cat": 4})])
    assert mixed.flows.setting.inputs.soil_category == 0


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:32630"])
@pytest.mark.parametrize("order", [1, -1])
def test_a_patch_drawn_over_a_background_holds(crs, order, each_backend):
    basin = sample().basin
    patch = basin.geometry.centroid.buffer(0.04).difference(basin.geometry.centroid.buffer(0.01))
    zones = [(box(-7, 6, -5, 8), {"kr_pct": 10}), (patch, {"kr_pct": 60})][::order]
    moved = [(transform(lambda x, y: reproject("EPSG:4326", crs, x, y), zone), row) for zone, row in zones]
    result = sample(soils=SoilMap(moved, crs, "soils"))
    assert result.attributes["kr_used"] == pytest.approx(10 + 50 * share(basin, patch), rel=1e-4)


def test_blank_empty_and_crossed_polygons(west):
    x, y = sample().geometry.centroid.coords[0]
    bow_tie = Polygon([(x - 1, y - 1), (x + 1, y + 1), (x + 1, y - 1), (x - 1, y + 1)])
    wings = Polygon([(x - 1, y - 1), (x, y), (x - 1, y + 1)]), Polygon([(x + 1, y - 1), (x, y), (x + 1, y + 1)])
    result = sample(soils=[(bow_tie, {"soil_cat": 2}), (Polygon(), {"soil_cat": 1}), (WEST, {"soil_cat": None})])
    assert result.attributes["kr_used"] == 35
    assert least_cover_pct(result.flags) == pytest.approx(100 * sum(share(result, wing) for wing in wings), rel=1e-4)


def test_every_reach_and_crossing_has_its_own_means(raster):
    inputs = {"p10_raster": raster([[100, 200]]), "soils": [(WEST, {"kr_pct": 30})], "kr_pct": 50}
    roads = [[(-5.99, 7.1), (-5.61, 7.15)]]
    reaches = network(SAMPLE_DEM, min_area_km2=30, **inputs).reaches
    mixed = 0
    for each in (*reaches, *crossings(SAMPLE_DEM, roads, min_area_km2=5, **inputs).crossings):
        values = each.attributes
        part = share(delineate(SAMPLE_DEM, (values["outlet_lon"], values["outlet_lat"]), snap_m=0), WEST)
        assert values["p10_used"] == pytest.approx(200 - 100 * part, rel=2e-4)
        assert values["kr_used"] == (30 if part else 50)
        assert values["map_pct"] == (pytest.approx(100 * part, rel=1e-3) if 0 < part < 0.995 else None)
        mixed += values["map_pct"] is not None
    assert mixed > 2


def test_a_features_field_comes_before_the_map(raster):
    road = [(-5.99, 7.1), (-5.61, 7.15)], {"p10_mm": 77}
    schedule = crossings(SAMPLE_DEM, [road], min_area_km2=5, p10_raster=raster([[100, 200]]))
    assert {each.attributes["p10_used"] for each in schedule.crossings} == {77}


def test_a_bad_cell_fails_only_the_reaches_under_it(raster):
    found = [each.attributes for each in network(SAMPLE_DEM, min_area_km2=30, p10_raster=raster([[100, 2]])).reaches]
    assert {bool(each["error"]) for each in found} == {True, False}
    assert all(each["area_km2"] and ("bad_input" in each["flags"]) == bool(each["error"]) for each in found)
    with pytest.raises(ExutoireError, match="Check its unit"):
        network(SAMPLE_DEM, min_area_km2=30, p10_raster=raster([[2, 2]]))


def test_the_transfer_is_weighted_by_the_mapped_rain(raster):
    station = {"name": "A", "area_km2": 40, "lon": -5.5, "lat": 7, "qm_m3s": 0.8, "qmna5_m3s": 0.1, "q10": 30}
    inputs = {"pan_raster": raster([[1500, 1500]]), "stations": [{**station, "pan_mm": 1000}]}
    plain, weighted = sample(**inputs), sample(**inputs, rain_weight=True)
    ratio = plain.attributes["area_km2"] / 40
    names = "qm_m3s", "qmna5_m3s", "q10_trf"
    assert [plain.attributes[name] / ratio for name in names] == pytest.approx([0.8, 0.1, 30])
    assert [weighted.attributes[name] / ratio for name in names] == pytest.approx([1.2, 0.15, 30])
    assert "ours" in flag(weighted, "rain_weighted")
    check_steps(weighted.flows.estimates["transfer"].steps)
    for lacking in ({**inputs, "stations": [station]}, {"stations": inputs["stations"]}):
        unweighted = sample(**lacking, rain_weight=True)
        assert unweighted.attributes["qm_m3s"] == plain.attributes["qm_m3s"]
        assert "not weighted" in flag(unweighted, "rain_weight_unused")
    for reach in network(SAMPLE_DEM, min_area_km2=100, rain_weight=True, **inputs).reaches:
        assert reach.attributes["qm_m3s"] == pytest.approx(1.2 * reach.attributes["area_km2"] / 40)
