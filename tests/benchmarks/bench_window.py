"""First clicks on a virtual mosaic of 5,000 million cells, each in a new QGIS. Prints a Markdown table row."""

import os
import statistics
import tempfile
from pathlib import Path

import numpy as np
from osgeo import gdal
from timing import DEMS, apart, memory_bytes, start_qgis, timed

CELL = 30
DOWN, ACROSS = 29, 20
CLICKS = 9


def mosaic(folder):
    """The Togo–Bénin heights taken as 30 m cells, and laid side by side as 580 compressed files."""
    source = gdal.Open(str(DEMS / "togo_benin" / "mosaic.vrt"))
    cols, rows = source.RasterXSize, source.RasterYSize
    tile, left, top = folder / "tile.tif", 500_000 - ACROSS // 2 * cols * CELL, DOWN * rows * CELL
    bounds = 500_000, top - DOWN // 2 * rows * CELL, 500_000 + cols * CELL, top - (DOWN // 2 + 1) * rows * CELL
    options = ["TILED=YES", "COMPRESS=DEFLATE", "PREDICTOR=2"]
    gdal.Translate(str(tile), source, outputSRS="EPSG:32631", outputBounds=bounds, creationOptions=options)
    size = f'xSize="{cols}" ySize="{rows}"'
    sources = []
    for row, col in np.ndindex(DOWN, ACROSS):
        os.link(tile, folder / f"{row}_{col}.tif")
        sources.append(
            f'<SimpleSource><SourceFilename relativeToVRT="1">{row}_{col}.tif</SourceFilename>'
            f'<SourceProperties RasterXSize="{cols}" RasterYSize="{rows}" DataType="Int16"/>'
            f'<SrcRect xOff="0" yOff="0" {size}/><DstRect xOff="{col * cols}" yOff="{row * rows}" {size}/>'
            "</SimpleSource>"
        )
    (folder / "mosaic.vrt").write_text(
        f'<VRTDataset rasterXSize="{ACROSS * cols}" rasterYSize="{DOWN * rows}"><SRS>EPSG:32631</SRS>'
        f"<GeoTransform>{left},{CELL},0,{top},0,{-CELL}</GeoTransform>"
        f'<VRTRasterBand dataType="Int16"><NoDataValue>-32768</NoDataValue>{"".join(sources)}</VRTRasterBand>'
        "</VRTDataset>"
    )
    return str(tile), str(folder / "mosaic.vrt"), DOWN * rows * ACROSS * cols


def outlets(tile, low_km2, high_km2, count):
    """Random cells of the middle tile whose basins lie within it, with their areas."""
    import exutoire
    from exutoire.algorithms.terrain.streams import cell_centres

    drainage = exutoire.prepare(tile).if_routed()
    cells = np.flatnonzero((drainage.area_km2 >= low_km2) & (drainage.area_km2 <= high_km2))
    found = []
    for point in cell_centres(drainage, np.random.default_rng(0).permutation(cells)).tolist():
        basin = exutoire.delineate(tile, point).attributes
        found += [] if "truncated" in basin["flags"] else [(point, basin["area_km2"])]
        if len(found) == count:
            break
    return found


def click(dem, x, y):
    """The seconds, the area, and the whole process's peak of memory in bytes."""
    start_qgis()
    from qgis.core import QgsRasterLayer

    opened = QgsRasterLayer(dem)  # as in a project: QGIS takes seconds to read the statistics of every file, once
    seconds, layer = timed("delineate", DEM=opened, OUTLET=f"{x},{y}")
    del opened  # which saves them
    return seconds, next(layer.getFeatures())["area_km2"], memory_bytes("VmHWM")


def main():
    with tempfile.TemporaryDirectory() as folder:
        os.environ["EXUTOIRE_CACHE_DIR"] = folder
        tile, dem, cells = mosaic(Path(folder))
        seconds, peaks, same = [], [], 0
        for place, (point, expected) in enumerate(apart(outlets, tile, 190, 210, CLICKS)):
            os.environ["EXUTOIRE_CACHE_DIR"] = os.path.join(folder, str(place))
            took, area, peak = apart(click, dem, *point)
            seconds.append(took)
            peaks.append(peak)
            same += abs(area / expected - 1) < 1e-4
    measured = (
        f"{statistics.median(seconds):.1f} s, {max(seconds):.1f} s at worst; {max(peaks) / 1e9:.2f} GB at worst, QGIS "
        f"included; {same} of {CLICKS} areas are those of the tile alone"
    )
    print(f"| First click, 200 km² on {cells / 1e6:,.0f} million cells | {measured} | 3 s and 1 GB |")


if __name__ == "__main__":
    main()
