"""The sample's basin from DEMs as merging, clipping and resampling leave them: the right one, or a flag."""

import numpy as np
import pytest
from osgeo import gdal
from scipy import ndimage
from shapely import vectorized
from shapely.geometry import LineString, Point, box

import exutoire
from exutoire.algorithms.setting.maps import RainMap, SoilMap
from exutoire.algorithms.terrain.grid import WGS84, reproject
from support.data import SAMPLE_DEM, SAMPLE_INPUTS, SAMPLE_OUTLET
from support.terrains import write

AREA_KM2, Q10 = 47.2, 28.1  # three independent routings give 47.0 to 47.1 km², and Rodier's formula about 28 m³/s
STEP = 1 / 1200
WEST, NORTH = -6 + 99.5 * STEP, 8 - 849.5 * STEP


@pytest.fixture
def z():
    return gdal.Open(str(SAMPLE_DEM)).ReadAsArray(100, 130, 300, 300)


@pytest.fixture
def save(tmp_path):
    def saved(heights, name="crop", col=0, crs=WGS84, **options):
        return write(tmp_path / f"{name}.tif", heights, (WEST + col * STEP, STEP, 0, NORTH, 0, -STEP), crs, **options)

    return saved


def codes(basin):
    return {flag.code for flag in basin.flags}


def rodier_q10(dem):
    return exutoire.study(dem, SAMPLE_OUTLET, **SAMPLE_INPUTS).attributes["q10_rod"]


def assert_cut_at_column(basin, col):
    assert "truncated" in codes(basin)
    assert basin.truncated_at.bounds[::2] == pytest.approx((WEST + col * STEP,) * 2)
    assert basin.truncated_at.distance(basin.geometry) < 1e-9


def test_zeros_left_by_a_clip_are_no_sea(z, save):
    z[:, 175:] = 0
    assert_cut_at_column(exutoire.delineate(save(z), SAMPLE_OUTLET), 175)


def test_zeros_that_reach_the_true_sea_are_no_coast_where_the_land_is_high(z, save):
    z[:, 175:] = 0
    z[240:] = z[240:] * np.linspace(1, -0.5, 60).clip(0)[:, None]
    assert_cut_at_column(exutoire.delineate(save(z), SAMPLE_OUTLET), 175)


@pytest.mark.parametrize("kind", ["i2", "f4"])
def test_an_alpha_band_of_any_type_is_a_mask(z, save, kind, each_backend):
    alpha = np.where(np.arange(300) < 175, 255, 0) + 0 * z
    path = save(np.stack([z, alpha]).astype(kind))
    source = gdal.Open(str(path), gdal.GA_Update)
    source.GetRasterBand(2).SetColorInterpretation(gdal.GCI_AlphaBand)
    del source
    assert_cut_at_column(exutoire.delineate(path, SAMPLE_OUTLET), 175)


@pytest.mark.parametrize("missing", [1, 2, 3])
@pytest.mark.parametrize("seam", ["tiles", "zeros", "row"])
def test_a_seam_is_bridged(z, save, missing, seam):
    if seam == "tiles":
        dem = [save(z[:, :150], "west"), save(z[:, 150 + missing :], "east", 150 + missing)]
    else:
        z[np.s_[:, 150 : 150 + missing] if seam == "zeros" else np.s_[150 : 150 + missing]] = 0
        dem = save(z, nodata=0 if seam == "row" else None)
    basin = exutoire.delineate(dem, SAMPLE_OUTLET)
    assert basin.snap.area_km2 == pytest.approx(AREA_KM2, rel=0.02)
    assert codes(basin) == {"voids_bridged"}


def test_a_hole_of_zeros_is_a_void(z, save):
    z[140:152, 150:162] = 0
    found = exutoire.delineate(save(z), SAMPLE_OUTLET)
    assert "voids_bridged" in codes(found)
    assert found.attributes["ig_m_km"] == pytest.approx(4.6, rel=0.03)


def test_the_notches_of_a_clipped_outline_are_not_bridged(z, save):
    whole = exutoire.prepare(save(z))
    outline = exutoire.delineate(whole, SAMPLE_OUTLET).geometry.buffer(STEP)
    row, col = np.mgrid[:300, :300] + 0.5
    z[~vectorized.contains(outline, WEST + col * STEP, NORTH - row * STEP)] = -9999
    assert not exutoire.prepare(save(z, "clipped", nodata=-9999)).if_routed().voids.size


@pytest.mark.parametrize("widening", [0, 1, 2])
def test_a_road_crosses_a_river_that_has_no_data(z, save, widening):
    drainage = exutoire.prepare(save(z)).if_routed()
    basin = exutoire.delineate(save(z), SAMPLE_OUTLET)
    river = np.zeros((302, 302), dtype=bool)
    river.put([*basin.descriptors.path_cells[-40:], *drainage.downstream(basin.snap.cell)], True)
    z[ndimage.maximum_filter(river[1:-1, 1:-1], widening + 1)] = -9999
    x, y = SAMPLE_OUTLET
    road = LineString([(x - 6 * STEP, y + 6 * STEP), (x + 6 * STEP, y - 6 * STEP)])
    found = exutoire.crossings(save(z, "lidar", nodata=-9999), [road], min_area_km2=20, **SAMPLE_INPUTS)
    [crossing] = [each.attributes for each in found.outcomes]
    assert crossing["area_km2"] == pytest.approx(AREA_KM2, rel=0.03)
    assert "voids_bridged" in crossing["flags"]


@pytest.mark.parametrize(
    ("per_m", "band", "given"), [(100, "", "cm"), (10, "decimeters", None), (1000, "MM (NGF)", None)]
)
def test_heights_in_other_units(z, save, per_m, band, given):
    path = save(z.astype("i4") * per_m, band=lambda each: each.SetUnitType(band))
    assert rodier_q10(exutoire.prepare(path, z_unit=given)) == pytest.approx(Q10, rel=0.005)


@pytest.mark.parametrize(("unit", "doubted"), [("fathoms", True), ("m.a.s.l.", False), ("unspecified", False)])
def test_an_unknown_unit_is_flagged(z, save, unit, doubted):
    found = exutoire.delineate(save(z, band=lambda each: each.SetUnitType(unit)), SAMPLE_OUTLET)
    assert codes(found) == ({"z_unit_assumed"} if doubted else set())


def test_a_layers_additional_nodata_counts_in_every_tile(qgis_app, z, save):
    from qgis.core import QgsRasterLayer, QgsRasterRange

    from support.qgis_tools import rows, run

    z[135:160, 155:180] = 999
    west, east = QgsRasterLayer(str(save(z[:, :170], "west"))), QgsRasterLayer(str(save(z[:, 170:], "east", 170)))
    given = {"DEM": west, "MORE_DEMS": [east], "OUTLET": "{},{} [EPSG:4326]".format(*SAMPLE_OUTLET)}
    given.update({name.upper(): value for name, value in SAMPLE_INPUTS.items()})
    assert rows(run("study", **given)["OUTPUT"])[0]["q10_rod"] > 2 * Q10
    west.dataProvider().setUserNoDataValue(1, [QgsRasterRange(999, 999)])
    east.dataProvider().setUserNoDataValue(1, [QgsRasterRange(900, float("nan"))])
    [found] = rows(run("study", **given)["OUTPUT"])
    assert found["q10_rod"] == pytest.approx(Q10, rel=0.03)
    assert "voids_bridged" in found["flags"]


def test_a_rain_map_keeps_its_layers_additional_nodata(z, save):
    rain = save(np.tile(np.where(np.arange(300) < 150, 1250, 999), (300, 1)).astype("i2"), "rain")
    mean, share = RainMap("pan_mm", rain, nodata=((999, 999),)).mean(exutoire.delineate(save(z), SAMPLE_OUTLET))
    assert mean == pytest.approx(1250)
    assert 0.1 < share < 0.9


def test_a_tile_that_qgis_cannot_open_is_not_left_out(qgis_app, z, save, tmp_path):
    from qgis.core import QgsProcessingException

    from support.qgis_tools import run

    tiles = {"DEM": str(save(z[:, :170], "west")), "MORE_DEMS": [str(save(z[:, 170:], "east", 170))]}
    assert run("prepare", **tiles)["CELLS"] == 300 * 300
    (tmp_path / "broken.tif").write_text("no raster")
    with pytest.raises(QgsProcessingException, match="MORE_DEMS"):
        run("prepare", **{**tiles, "MORE_DEMS": [*tiles["MORE_DEMS"], str(tmp_path / "broken.tif")]})


def test_a_click_on_a_dem_resampled_by_nearest_neighbour(z, save, tmp_path):
    fine = tmp_path / "fine.tif"
    gdal.Warp(str(fine), str(save(z[90:220, 100:240], col=100)), dstSRS="EPSG:32630", xRes=12.5, yRes=12.5)
    found = exutoire.delineate(fine, (SAMPLE_OUTLET[0], SAMPLE_OUTLET[1] + 90 * STEP), WGS84)
    assert found.snap.area_km2 == pytest.approx(AREA_KM2, rel=0.01)


def test_a_pond_among_the_rivers(z, save):
    x, y = SAMPLE_OUTLET
    pond = Point(x + 0.01, y + 0.01).buffer(0.002)
    terrain = exutoire.prepare(save(z), rivers=[pond, LineString([(x, y), (x + STEP, y)]), Point(x, y), None])
    assert exutoire.delineate(terrain, SAMPLE_OUTLET).snap.area_km2 == pytest.approx(AREA_KM2, rel=0.01)
    assert terrain.if_routed().burnt_cells > 10
    with pytest.raises(exutoire.ExutoireError, match="Each river"):
        exutoire.prepare(save(z), rivers="rivers.shp")


@pytest.mark.parametrize("crs", ["EPSG:32630", "EPSG:3857"])
def test_degrees_assigned_a_crs_in_metres(z, save, crs):
    with pytest.raises(exutoire.ExutoireError, match="look like degrees"):
        exutoire.delineate(save(z, crs=crs), SAMPLE_OUTLET)


@pytest.mark.parametrize("counted", ["east", "west", "projected"])
def test_a_basin_across_the_180th_meridian(z, save, tmp_path, counted):
    shift = 179.98 - SAMPLE_OUTLET[0]
    dem = save(z, col=(shift - 360 * (counted == "west")) / STEP)
    if counted == "projected":
        gdal.Warp(str(tmp_path / "utm.tif"), str(dem), dstSRS="EPSG:32660", resampleAlg="bilinear", dstNodata=-9999)
        dem = tmp_path / "utm.tif"
    rain = np.full((180, 360), 3000, "f4")
    rain[:, [0, -1]] = 1250
    world = write(tmp_path / "rain.tif", rain, (-180, 1, 0, 90, 0, -1), WGS84)
    soils = [(box(170, 0, 180, 9), {"kr_pct": 40}), (box(-180, 0, -170, 9), {"kr_pct": 40})]
    found = exutoire.study(
        dem, (179.98, SAMPLE_OUTLET[1]), WGS84, p10_mm=121, pan_raster=world, soils=SoilMap(soils, WGS84, "soils")
    )
    assert found.attributes["area_km2"] == pytest.approx(AREA_KM2, rel=0.02)
    assert found.attributes["outlet_lon"] == pytest.approx(179.98, abs=0.002)
    assert (found.flows.setting.inputs.pan_mm, found.flows.setting.inputs.kr_pct) == pytest.approx((1250, 40))
    assert "map_" not in found.attributes["flags"]
    source = Point(found.basin.longest_path.coords[40])
    lon, lat = (float(axis[0]) for axis in reproject(found.basin.crs_wkt, WGS84, source.x, source.y))
    upstream = exutoire.delineate(dem, (lon % 360 - 360, lat), WGS84)
    assert upstream.outlet.distance(source) < 1e-6
    assert -180 < upstream.attributes["outlet_lon"] < -179.9
