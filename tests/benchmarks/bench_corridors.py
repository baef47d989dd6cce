"""Time the crossings of a road network and whole river networks, in QGIS, once routed. Prints Markdown table rows."""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tools"))
import checkout
import headless

DEMS = checkout.ROOT.parent / "shared" / "data" / "dem"
INPUTS = {"P10_MM": 150, "PAN_MM": 1500, "SOIL_CATEGORY": 3}


def timed(what, target, name, **parameters):
    import processing

    processing.run("exutoire:prepare", {"DEM": parameters["DEM"]})
    wall, cpu = time.perf_counter(), time.process_time()
    layer = processing.run(f"exutoire:{name}", {**INPUTS, **parameters, "OUTPUT": "TEMPORARY_OUTPUT"})["OUTPUT"]
    wall, cpu, count = time.perf_counter() - wall, time.process_time() - cpu, layer.featureCount()
    unit = "crossings" if name == "crossings" else "reaches"
    print(
        f"| {what} ({count:,} {unit}) | {wall:.1f} s (CPU {cpu:.1f} s, {1000 * cpu / count:.1f} ms each) | {target} |",
        flush=True,
    )


def maps(folder):
    """Two rain rasters of 0.05°, and 2,400 soil polygons in UTM, over Togo and Bénin."""
    from qgis.core import QgsFeature, QgsGeometry, QgsRectangle, QgsVectorLayer

    from exutoire.algorithms.formats.raster import backend

    random = np.random.default_rng(0)
    found = {}
    for name, mean in (("P10_RASTER", 120), ("PAN_RASTER", 1200)):
        found[name] = str(Path(folder) / f"{name}.tif")
        rain = (mean * random.uniform(0.8, 1.2, (80, 100))).astype(np.float32)
        backend().write(found[name], rain, (-1, 0.05, 0, 9, 0, -0.05), backend().wkt1("EPSG:4326"), -1, lambda _: None)
    found["SOILS"] = soils = QgsVectorLayer("Polygon?crs=EPSG:32631&field=soil_cat:integer", "soils", "memory")
    for x in range(150_000, 510_000, 6000):
        for y in range(650_000, 890_000, 6000):
            feature = QgsFeature(soils.fields())
            feature.setAttributes([int(random.integers(1, 7))])
            feature.setGeometry(QgsGeometry.fromRect(QgsRectangle(x, y, x + 6000, y + 6000)))
            soils.dataProvider().addFeature(feature)
    return found


def main():
    if not DEMS.exists():
        sys.exit("needs ../shared/data/dem")
    headless.start()
    island, togo = DEMS / "guadeloupe", str(DEMS / "togo_benin" / "mosaic.vrt")
    roads = {"DEM": str(island / "altitude.tif"), "ROADS": str(island / "roads_PROJ.shp")}
    timed("All the Guadeloupe roads", "under 30 s", "crossings", **roads)
    for area_km2, target in ((40, ""), (20, ""), (10, "under 60 s"), (5, "")):
        timed(f"Togo–Bénin network above {area_km2} km²", target, "network", DEM=togo, MIN_AREA_KM2=area_km2)
    with tempfile.TemporaryDirectory() as folder:
        timed("Togo–Bénin network above 10 km², three maps", "", "network", DEM=togo, MIN_AREA_KM2=10, **maps(folder))


if __name__ == "__main__":
    main()
