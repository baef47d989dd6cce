"""Time ``exutoire:flows`` on 10,000 points over four continents, in QGIS. Prints Markdown table rows."""

import numpy as np
from timing import apart, start_qgis, timed

BOXES = ((-10, 5, 25, 14), (-60, -20, -42, -5), (74, 15, 80, 24), (-54, 3, -52.5, 5))  # Africa, Brazil, India, Guiana


def points(described):
    from qgis.core import QgsFeature, QgsGeometry, QgsPointXY, QgsVectorLayer

    names = ("area_km2", "ig_m_km", "kc", "stream_km", "slope_m_m")[: 5 if described else 1]
    layer = QgsVectorLayer("Point?crs=EPSG:4326" + "".join(f"&field={name}:double" for name in names), "", "memory")
    random, features = np.random.default_rng(0), []
    for place in range(10_000):
        box, area = BOXES[place % len(BOXES)], float(10 ** random.uniform(-1, 4))
        features.append(QgsFeature(layer.fields()))
        features[-1].setAttributes([area, 40 * area**-0.4, 1.25, 1.5 * area**0.5, 0.02 * area**-0.4][: len(names)])
        features[-1].setGeometry(QgsGeometry.fromPointXY(QgsPointXY(*random.uniform(box[:2], box[2:]).tolist())))
    layer.dataProvider().addFeatures(features)
    return layer


def run(described):
    start_qgis()
    return timed("flows", INPUT=points(described))[0]


if __name__ == "__main__":
    for described, what in (False, "an area alone"), (True, "all the descriptors"):
        print(f"| Flows of 10,000 points with {what} | {apart(run, described):.1f} s | 10 s |", flush=True)
