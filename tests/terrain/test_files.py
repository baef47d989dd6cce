"""DEMs as users bring them: any CRS, format, orientation, unit and size."""

import math
import os
import shutil

import numpy as np
import pytest
from osgeo import gdal, osr

import exutoire
from exutoire.algorithms.core.errors import Cancelled
from exutoire.algorithms.core.progress import Progress
from exutoire.algorithms.notes.basin.basin_map import basin_map
from exutoire.algorithms.terrain import cache
from support.terrains import CELL, X0, Y0, at, basin, valley, write

pytestmark = pytest.mark.usefixtures("each_backend")
MEASURES = ("area_km2", "perim_km", "ig_m_km", "stream_km", "z_max_m")


@pytest.fixture
def plain(tmp_path):
    return write(tmp_path / "plain.tif", valley())


def assert_same(found, expected, rel=1e-4):
    assert [found[name] for name in MEASURES] == pytest.approx([expected[name] for name in MEASURES], rel=rel)


@pytest.mark.parametrize(
    ("crs", "affine"),
    [
        ("EPSG:4326", (47, 3e-4, 0, -20, 0, -3e-4)),
        ("EPSG:4326", (10, 6e-4, 0, 60, 0, -3e-4)),
        ("EPSG:3857", (-6.8e6, 30, 0, 1.8e6, 0, -30)),
        ("EPSG:3395", (1e6, 30, 0, 8e6, 0, -30)),
        ("EPSG:2263", (1e6, 100, 0, 2e5, 0, -100)),
        ("EPSG:32622", (2e5, 20, 0, 5e5, 0, -45)),
        ("EPSG:32622", (2e5, 26, 15, 5e5, 15, -26)),
        ("EPSG:29701", (5e5, 30, 0, 8e5, 0, -30)),
    ],
    ids=["degrees", "degrees at 60°", "web Mercator", "Mercator", "feet", "oblong", "rotated", "Laborde"],
)
def test_areas_and_lengths_are_those_that_qgis_measures_on_the_ellipsoid(qgis_app, tmp_path, crs, affine):
    from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransformContext, QgsDistanceArea, QgsGeometry

    dem = write(tmp_path / "dem.tif", valley(), affine, crs)
    found = exutoire.delineate(dem, gdal.ApplyGeoTransform(affine, 50.5, 100.5))
    ground = QgsDistanceArea()
    ground.setSourceCrs(QgsCoordinateReferenceSystem(crs), QgsCoordinateTransformContext())
    ground.setEllipsoid("WGS84")
    area, length = (
        ground.measureArea(QgsGeometry.fromWkt(found.geometry.wkt)),
        ground.measureLength(QgsGeometry.fromWkt(found.longest_path.wkt)),
    )
    assert found.attributes["area_km2"] == pytest.approx(area / 1e6, rel=5e-4)
    assert found.attributes["stream_km"] == pytest.approx(length / 1e3, rel=5e-4)
    assert ("z_unit_assumed" in found.attributes["flags"]) == (crs == "EPSG:2263")


def test_south_up_and_mirrored_rows_give_the_same_basin(tmp_path, plain):
    expected = basin(plain, 100, 50)
    south_up = write(tmp_path / "s.tif", valley()[::-1], (X0, CELL, 0, Y0 - 120 * CELL, 0, CELL))
    mirrored = write(tmp_path / "m.tif", valley()[:, ::-1], (X0 + 101 * CELL, -CELL, 0, Y0, 0, -CELL))
    for dem in (south_up, mirrored):
        assert basin(dem, 100, 50)["basin"].geometry.equals(expected["basin"].geometry)


def test_the_map_of_a_south_up_dem_is_no_mirror_image(tmp_path, plain):
    from matplotlib.figure import Figure

    def outlet_height(dem):
        axes = Figure().subplots()
        basin_map(basin(dem, 100, 50)["basin"]).draw(axes)
        (outlet,) = (line for line in axes.lines if line.get_label() == "Outlet")
        return axes.transLimits.transform(outlet.get_xydata())[0, 1]

    south_up = write(tmp_path / "s.tif", valley()[::-1], (X0, CELL, 0, Y0 - 120 * CELL, 0, CELL))
    assert outlet_height(south_up) == pytest.approx(outlet_height(plain))
    assert outlet_height(plain) < 0.2  # the valley runs south


def test_scale_offset_and_feet_give_heights_in_metres(tmp_path, plain):
    expected = basin(plain, 100, 50)
    packed = ((valley() - 50) * 10).round().astype("i2")
    assert_same(
        basin(write(tmp_path / "p.tif", packed, band=lambda b: (b.SetScale(0.1), b.SetOffset(50))), 100, 50), expected
    )
    feet = valley().astype("f8") / 0.3048
    assert_same(basin(write(tmp_path / "f.tif", feet, band=lambda b: b.SetUnitType("ft")), 100, 50), expected)
    assert_same(basin(exutoire.prepare(write(tmp_path / "u.tif", feet), z_unit="ft"), 100, 50), expected)


def test_asc_and_vrt_mosaics_give_the_same_basin(tmp_path, plain):
    gdal.Translate(str(tmp_path / "dem.asc"), str(plain), format="AAIGrid")
    tiles = [str(tmp_path / f"{top}.tif") for top in (0, 60)]
    for tile, top in zip(tiles, (0, 60)):
        gdal.Translate(tile, str(plain), srcWin=[0, top, 101, 60])
    gdal.BuildVRT(str(tmp_path / "dem.vrt"), tiles)
    for name in ("dem.asc", "dem.vrt"):
        assert_same(basin(tmp_path / name, 100, 50), basin(plain, 100, 50))
    os.remove(tiles[0])
    with pytest.raises(exutoire.ExutoireError, match="each tile of a mosaic"):
        basin(tmp_path / "dem.vrt", 100, 50)


def test_an_hgt_tile_is_placed_by_its_name(tmp_path):
    z = np.full((1201, 1201), 20, ">i2")
    z[:120, :101] = 5 * valley()
    z.tofile(tmp_path / "N04W053.hgt")
    found = exutoire.delineate(tmp_path / "N04W053.hgt", (-53 + 50 / 1200, 5 - 100 / 1200))
    cell_km2 = (111.319 * math.cos(math.radians(4.95)) / 1200) * (110.583 / 1200)
    assert found.attributes["area_km2"] == pytest.approx(91 * 60 * cell_km2, rel=0.02)


def test_what_is_no_dem_is_refused_with_its_cause(tmp_path, plain):
    gdal.DEMProcessing(str(tmp_path / "shade.tif"), str(plain), "hillshade")
    (tmp_path / "text.tif").write_text("not a raster")
    (tmp_path / "cut.tif").write_bytes(plain.read_bytes()[:9000])
    for path, words in (
        (write(tmp_path / "bare.tif", valley(), crs=None), "no CRS"),
        (write(tmp_path / "bands.tif", np.stack([valley()] * 3)), "3 bands"),
        (write(tmp_path / "degrees.tif", valley(), crs="EPSG:4326"), "do not fit its CRS"),
        (write(tmp_path / "cm.tif", 100 * valley()), "not heights in metres"),
        (write(tmp_path / "empty.tif", np.full((120, 101), np.nan)), "no land"),
        (tmp_path / "shade.tif", "hillshade"),
        (tmp_path / "text.tif", "cannot be read"),
        (tmp_path / "cut.tif", "cannot be read"),
        (tmp_path / "absent.tif", "cannot be read"),
    ):
        with pytest.raises(exutoire.ExutoireError, match=words):
            basin(path, 100, 50)


def test_accents_spaces_and_a_read_only_folder(tmp_path, plain):
    folder = tmp_path / "Étude du pont n° 2"
    folder.mkdir()
    dem = shutil.copy(plain, folder / "relevé l'été.tif")
    folder.chmod(0o555)
    assert_same(basin(dem, 100, 50), basin(plain, 100, 50))
    assert os.listdir(folder) == [dem.name]
    assert dem.read_bytes() == plain.read_bytes()
    folder.chmod(0o755)


def test_an_extent_or_larger_cells_take_part_of_a_huge_dem(tmp_path, plain):
    huge = str(tmp_path / "country.vrt")
    gdal.BuildVRT(huge, [str(plain)], outputBounds=(X0 - 9e5 // 3, Y0 - 45e4, X0 + 3e5, Y0 + 3e6))
    extent = (*at(119, 0), *at(0, 100))
    assert_same(basin(exutoire.prepare(huge, extent=extent), 100, 50), basin(plain, 100, 50))
    coarse = exutoire.prepare(huge, extent=extent, cell_m=90)
    assert coarse.dem.grid.cell_m == pytest.approx(90, rel=1e-3)
    assert basin(coarse, 100, 50)["area_km2"] == pytest.approx(basin(plain, 100, 50)["area_km2"], rel=0.08)


def test_progress_rises_and_a_cancelled_routing_leaves_nothing(plain):
    steps = []
    with pytest.raises(Cancelled):
        exutoire.prepare(plain, progress=Progress(steps.append, lambda: bool(steps) and steps[-1] > 95))
    assert steps == sorted(steps)
    assert np.diff([0, *steps]).max() < 20
    assert not list(cache.folder().glob("*"))


def test_a_point_in_another_crs_finds_the_same_cell(plain):
    source, target = osr.SpatialReference(), osr.SpatialReference()
    source.ImportFromEPSG(32622)
    target.ImportFromEPSG(4326)
    lat, lon, _ = osr.CoordinateTransformation(source, target).TransformPoint(*at(100, 50))
    found = exutoire.delineate(plain, (lon, lat), "EPSG:4326")
    assert found.attributes["snap_m"] < 0.01
    assert found.lon_lat == pytest.approx((lon, lat), abs=1e-7)
