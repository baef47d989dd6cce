from qgis.core import QgsVectorLayer

from exutoire.processing_provider.core.styles import save_as_default
from support.qgis_tools import SAMPLE, run


def test_a_geopackage_keeps_the_style_that_it_has(qgis_app, tmp_path):
    path = run("study", **SAMPLE, OUTPUT=str(tmp_path / "basins.gpkg"))["OUTPUT"]
    again = QgsVectorLayer(path)
    again.setOpacity(0.5)
    save_as_default(again)
    assert QgsVectorLayer(path).listStylesInDatabase()[2] == ["Exutoire"]
    assert QgsVectorLayer(path).opacity() == 1
