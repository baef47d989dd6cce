"""Time the crossings of a road network and whole river networks, in QGIS, once routed. Prints Markdown table rows."""

import tempfile
from pathlib import Path

import numpy as np
from osgeo import gdal
from timing import DEMS, compared, side_by_side, start_qgis, timed

INPUTS = {"P10_MM": 150, "PAN_MM": 1500, "SOIL_CATEGORY": 3}


def run(name, parameters, with_maps):
    """The seconds, and the number of rows."""
    start_qgis()
    import processing

    processing.run("exutoire:prepare", {"DEM": parameters["DEM"]})
    with tempfile.TemporaryDirectory() as folder:
        seconds, layer = timed(name, **INPUTS, **parameters, **(maps(folder) if with_maps else {}))
    return seconds, layer.featureCount()


def report(what, target, name, runs=1, with_maps=False, **parameters):
    ours, theirs = side_by_side(runs, run, name, parameters, with_maps)
    unit = "crossings" if name == "crossings" else "reaches"
    print(f"| {what} ({ours[1]:,} {unit}) | {compared(ours, theirs)} | {target} |", flush=True)


def maps(folder):
    """Two rain rasters of 0.05°, and 2,400 soil polygons in UTM, over Togo and Bénin."""
    from qgis.core import QgsFeature, QgsGeometry, QgsRectangle, QgsVectorLayer

    random = np.random.default_rng(0)
    found = {}
    for name, mean in (("P10_RASTER", 120), ("PAN_RASTER", 1200)):
        found[name] = str(Path(folder) / f"{name}.tif")
        raster = gdal.GetDriverByName("GTiff").Create(found[name], 100, 80, 1, gdal.GDT_Float32)
        raster.SetGeoTransform((-1, 0.05, 0, 9, 0, -0.05))
        raster.SetProjection("EPSG:4326")
        raster.GetRasterBand(1).WriteArray(mean * random.uniform(0.8, 1.2, (80, 100)))
        del raster
    found["SOILS"] = soils = QgsVectorLayer("Polygon?crs=EPSG:32631&field=soil_cat:integer", "soils", "memory")
    for x in range(150_000, 510_000, 6000):
        for y in range(650_000, 890_000, 6000):
            feature = QgsFeature(soils.fields())
            feature.setAttributes([int(random.integers(1, 7))])
            feature.setGeometry(QgsGeometry.fromRect(QgsRectangle(x, y, x + 6000, y + 6000)))
            soils.dataProvider().addFeature(feature)
    return found


def main():
    island, togo = DEMS / "guadeloupe", str(DEMS / "togo_benin" / "mosaic.vrt")
    roads = {"DEM": str(island / "altitude.tif"), "ROADS": str(island / "roads_PROJ.shp")}
    report("All the Guadeloupe roads", "30 s", "crossings", **roads)
    report("Togo–Bénin network above 40 km²", "", "network", DEM=togo, MIN_AREA_KM2=40)
    report("Togo–Bénin network above 10 km²", "4 times", "network", runs=3, DEM=togo, MIN_AREA_KM2=10)
    report("The same with three maps", "", "network", with_maps=True, DEM=togo, MIN_AREA_KM2=10)


if __name__ == "__main__":
    main()
