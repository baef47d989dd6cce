"""Several tiles give the basin of the whole DEM."""

import numpy as np
import pytest
from osgeo import gdal

import exutoire
from exutoire.algorithms.core.errors import ExutoireError
from exutoire.algorithms.terrain.dem import open_dem, read_heights
from support.terrains import CELL, X0, Y0, at, basin, valley, write


def tile(path, heights, rows, cols, **options):
    affine = (X0 + cols.start * CELL, CELL, 0, Y0 - rows.start * CELL, 0, -CELL)
    return write(path, heights[rows, cols], affine, **options)


@pytest.fixture(params=["gdal", "rasterio"])
def quarters(tmp_path, monkeypatch, request):
    """The valley in four tiles that share a row, the south-eastern one first."""
    monkeypatch.setenv("EXUTOIRE_RASTER", request.param)
    (tmp_path / "tiles").mkdir()
    return [
        tile(tmp_path / "tiles" / f"{rows.start}_{cols.start}.tif", valley(), rows, cols)
        for rows in (slice(60, 120), slice(0, 61))
        for cols in (slice(45, 101), slice(0, 45))
    ]


def test_a_list_and_a_folder_give_the_basin_of_the_whole_dem(tmp_path, quarters):
    whole = basin(write(tmp_path / "whole.tif", valley()), 100, 50)
    (tmp_path / "tiles" / "readme.txt").write_text("no tile")
    for tiles in (quarters, tmp_path / "tiles", [*quarters, quarters[0]]):
        joined = basin(tiles, 100, 50)
        assert joined["basin"].attributes == whole["basin"].attributes
        assert joined["basin"].terrain.dem.name.endswith(".tif and 3 more")


def test_a_missing_tile_truncates_the_basin_along_its_edge(quarters):
    found = basin(quarters[:3], 100, 50)
    assert "truncated" in found["flags"]
    west, south, east, north = found["basin"].truncated_at.bounds
    assert (east, south) == (X0 + 45 * CELL, Y0 - 60 * CELL)
    assert (west, north) == pytest.approx((X0 + 20 * CELL, Y0 - 10 * CELL), abs=2 * CELL)
    assert basin(quarters, 100, 50)["basin"].truncated_at is None


def test_each_tile_keeps_its_unit_and_nodata_and_the_first_height_holds(tmp_path):
    heights = valley()
    centimetres = np.rint(heights * 100).astype("i4")
    centimetres[:, 50:] = 7
    west = tile(
        tmp_path / "w.tif", centimetres, slice(0, 120), slice(0, 70), nodata=7, band=lambda b: b.SetUnitType("cm")
    )
    heights[:, :50] += 40
    east = tile(tmp_path / "e.tif", heights, slice(0, 120), slice(30, 101))
    assert read_heights(open_dem([west, east]))[1:-1, 1:-1] == pytest.approx(valley(), abs=0.006)


@pytest.mark.parametrize(
    "warp",
    [{"xRes": 10, "yRes": 10}, {"dstSRS": "EPSG:32621", "xRes": 10, "yRes": 10}, {"dstSRS": "EPSG:4326"}],
    ids=["finer", "next zone", "degrees"],
)
def test_a_tile_on_other_cells_is_resampled(tmp_path, warp):
    row, col = np.mgrid[:120, :101]
    plane = (500 - 0.5 * row + 0.25 * col).astype("f4")
    south = tile(tmp_path / "s.tif", plane, slice(60, 120), slice(0, 101))
    north = tile(tmp_path / "n.tif", plane, slice(0, 66), slice(0, 101))
    gdal.Warp(str(tmp_path / "other.tif"), str(north), resampleAlg="bilinear", dstNodata=-9999, **warp)
    dem = open_dem([south, tmp_path / "other.tif"], (*at(115, 4), *at(4, 96)))
    assert read_heights(dem)[1:-1, 1:-1] == pytest.approx(plane[4:116, 4:97], abs=0.03)


def test_tiles_join_across_the_180th_meridian(tmp_path):
    step = 1 / 3600
    west = write(tmp_path / "w.tif", valley()[:, :40], (180 - 40 * step, step, 0, -16, 0, -step), "EPSG:4326")
    east = write(tmp_path / "e.tif", valley()[:, 40:], (-180, step, 0, -16, 0, -step), "EPSG:4326")
    for tiles in ([west, east], [east, west]):
        assert np.array_equal(read_heights(open_dem(tiles))[1:-1, 1:-1], valley())


@pytest.mark.parametrize("south_up", [False, True])
def test_a_part_of_a_dem_holds_the_same_cells(tmp_path, south_up):
    affine = (X0, CELL, 0, Y0 - 120 * CELL, 0, CELL) if south_up else None
    dem = open_dem(write(tmp_path / "dem.tif", valley(), affine), cell_m=60)
    part = dem.part(5, 9, 20, 11)
    assert np.array_equal(read_heights(part)[1:-1, 1:-1], read_heights(dem)[5:25, 9:20])
    assert part.grid.to_map(1, 1) == dem.grid.to_map(5, 9)


def test_a_bad_tile_is_named(tmp_path, quarters):
    shade = write(tmp_path / "shade.tif", np.ones((9, 9), "u1"))
    with pytest.raises(ExutoireError, match=r"shade\.tif: .*hillshade"):
        exutoire.prepare([*quarters, shade])
    with pytest.raises(ExutoireError, match=r"gone\.tif cannot be read"):
        exutoire.prepare([*quarters, tmp_path / "gone.tif"])
    (tmp_path / "empty").mkdir()
    with pytest.raises(ExutoireError, match="holds no tile"):
        exutoire.prepare(tmp_path / "empty")
    with pytest.raises(ExutoireError, match="No DEM is given"):
        exutoire.prepare([])


def test_downloaded_tiles_are_deleted_only_on_request(qgis_app, tmp_path, monkeypatch):
    from exutoire.algorithms.terrain.download import tiles
    from support.qgis_tools import run

    monkeypatch.setenv("EXUTOIRE_CACHE_DIR", str(tmp_path))
    kept = tiles.folder() / "mirror" / "Copernicus_DSM_COG_30_N07_00_W006_00_DEM.tif"
    kept.parent.mkdir(parents=True)
    kept.write_bytes(bytes(1_000_000))
    run("clear_cache")
    assert kept.exists()
    assert run("clear_cache", TILES=True)["FREED_MB"] >= 1
    assert not kept.exists()
