import pytest
from qgis.core import QgsProcessingModelAlgorithm

from checkout import ROOT
from support.qgis_tools import SAMPLE, Log, layer, rows, run


@pytest.mark.parametrize("name", ["basin_flows", "basin_flows_fr"])
def test_the_model_gives_the_values_of_a_study(qgis_app, name):
    import processing

    model = QgsProcessingModelAlgorithm()
    assert model.fromFile(str(ROOT / "resources" / "models" / f"{name}.model3"))
    assert model.validate() == (True, [])
    stations = layer([{"wkt": "Point(-5.7 7.2)", "name": "A", "area_km2": 50, "qm_m3s": 0.5}], "Point")
    inputs = {**SAMPLE, "STATIONS": stations}
    (chained,) = rows(processing.run(model, {**inputs, "transfer:BASIN": "memory:"}, feedback=Log())["transfer:BASIN"])
    (whole,) = rows(run("study", **inputs)["OUTPUT"])
    for field in ("area_km2", "q10_rod", "q10_ibz", "qm_m3s"):
        assert chained[field] == pytest.approx(whole[field])
    assert chained["q10_rod"] == pytest.approx(28, rel=0.05)
    assert chained["q10_env_lo"] == pytest.approx(0.2018 * chained["area_km2"] ** 0.9399)
    assert "envelope_range" in chained["flags"]

    bare = {"DEM": SAMPLE["DEM"], "OUTLET": SAMPLE["OUTLET"], "transfer:BASIN": "memory:"}
    (unknown,) = rows(processing.run(model, bare, feedback=Log())["transfer:BASIN"])
    assert unknown["q10_rod"] == pytest.approx(28 * 60 / 25, rel=0.05)  # category 1, on the grids' rain
    assert unknown["qm_m3s"] is None
    assert {"no_stations", "rain_from_grid"} <= set(unknown["flags"].split(";"))
