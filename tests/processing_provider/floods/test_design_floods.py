import pytest

import exutoire
from exutoire.algorithms.formats.tables import read_table
from exutoire.api.rain import martinique_rain

pytest.importorskip("qgis.core")
from support.qgis_tools import SAMPLE, Log, QgsProcessingException, layer, rows, run

pytestmark = pytest.mark.usefixtures("qgis_app")
CERTU = {"area_km2": 0.24, "stream_km": 0.8, "slope_m_m": 0.0041, "imperv_pct": 40}
PAIR = {"MONTANA_A": 5.95, "MONTANA_B": -0.634}


@pytest.fixture(params=["en", "fr"])
def noted(request, tmp_path, qgis_app):
    """Runs an algorithm with its note, which must have its plots and be in the language."""
    exutoire.set_language(request.param)

    def run_noted(name, plots, **parameters):
        result = run(name, REPORT=str(tmp_path / "note.html"), **parameters)
        text = (tmp_path / "note.html").read_text(encoding="utf-8")
        assert text.count("<img") == plots
        assert "<b>x</b>" not in text
        assert ("Note de calcul" in text) == (" the " not in text) == (request.param == "fr")
        return result

    return run_noted


def test_times_of_concentration(noted):
    basins = layer([{"id": "<b>x</b>", **CERTU, "pipe_km": 0.8}, {**CERTU, "ig_m_km": 5, "area_km2": 50, "pipe_km": 0}])
    first, second = rows(noted("concentration", 0, INPUT=basins, PIPE_KM=0.1, PIPE_D_M=4, PIPE_M_M=0.01)["OUTPUT"])
    assert (first["tc_kirpich"], first["tc_pipe"]) == pytest.approx((27.8, 800 / 7 / 60), rel=2e-3)
    assert (first["tc_ibiza"], second["tc_pipe"], round(second["tc_ibiza"])) == (None, None, 735)
    assert second["flags"] == "kirpich_range;velocity_range;no_pipe"


def test_caquot_keeps_a_bad_row_and_replaces_its_own_results(noted):
    basins = layer([CERTU, {**CERTU, "imperv_pct": 0.4}])
    first = run("caquot", INPUT=basins)["OUTPUT"]
    assert "curve_assumed" in rows(first)[0]["flags"]
    again = noted("caquot", 0, INPUT=first, **PAIR)["OUTPUT"]
    good, bad = rows(again)
    assert (good["q10_caq"], good["flags"]) == (pytest.approx(1.125, abs=5e-4), "")
    assert (bad["q10_caq"], bad["flags"], "40" in bad["error"]) == (None, "bad_input", True)
    assert again.fields().names() == first.fields().names()


def test_caquot_takes_the_curve_of_the_features_region():
    basins = layer([{**CERTU, "wkt": "POINT(-61 14.7)"}], "Point")
    result = rows(run("caquot", INPUT=basins, RETURN_PERIOD=100)["OUTPUT"])[0]
    hours = result["tc_caq_min"] / 60
    depth = martinique_rain().law.depth(60 * hours).value
    assert result["q10_caq"] == pytest.approx(depth / (60 * hours) * 0.4 * 24**0.95 / 6.6)
    assert result["qt_caq"] > 1.4 * result["q10_caq"]


def test_a_network_is_assembled_down_to_a_bad_row(noted):
    links = ("a", "b"), ("b", "c"), ("c", "d"), ("d", None)
    basins = [{"Nom": name, "Aval": down, **CERTU} for name, down in links]
    basins[2]["slope_m_m"] = None
    a, b, c, d = rows(
        noted("caquot_network", 0, INPUT=layer(basins), ID_FIELD="Nom", DOWN_FIELD="Aval", **PAIR)["OUTPUT"]
    )
    whole = rows(run("caquot", INPUT=layer([{**CERTU, "area_km2": 0.48, "stream_km": 1.6}]), **PAIR)["OUTPUT"])[0]
    assert (a["q10_asm"], b["q10_asm"]) == pytest.approx((a["q10_caq"], whole["q10_caq"]))
    assert ("slope_m_m" in c["error"], d["q10_asm"], d["flags"]) == (True, None, "bad_input")


def test_a_loop_and_a_missing_field_are_named():
    with pytest.raises(QgsProcessingException, match="1 → 2 → 1"):
        run("caquot_network", INPUT=layer([{"id": 1, "down_id": 2, **CERTU}, {"id": 2, "down_id": 1, **CERTU}]))
    with pytest.raises(QgsProcessingException, match="down_id"):
        run("caquot_network", INPUT=layer([{"id": 1, **CERTU}]))


def test_a_reservoirs_flood_is_routed_downstream(noted):
    basin = {name.upper(): value for name, value in CERTU.items()}
    flood = noted("reservoirs", 3, **basin, TOTAL_MM=34, INTENSE_MM=21, DURATION_MIN=180)
    assert (flood["PEAK_M3S"], flood["BASIN_LAG_MIN"]) == pytest.approx((0.842, 27.4), rel=1e-3)
    routed = noted("muskingum", 1, INPUT=flood["OUTPUT"], LENGTH_KM=1.8, VELOCITY_M_S=1)
    assert (routed["VOLUME_M3"], routed["TRAVEL_H"]) == pytest.approx((0.4 * 34 * 240, 0.5), rel=1e-3)
    assert routed["PEAK_M3S"] < flood["PEAK_M3S"]


def test_a_base_flow_adds_nothing_to_the_routed_volume(noted, tmp_path):
    (inflow := tmp_path / "in.csv").write_text("t (h),Q (m3/s)\n0,10\n1,10\n2,60\n3,35\n4,10\n5,10\n")
    assert noted("muskingum", 1, INPUT=str(inflow), K_H=2)["VOLUME_M3"] == pytest.approx(3600 * 125, rel=1e-4)


def test_reservoirs_take_an_observed_flood_or_lags_in_parallel(noted, tmp_path):
    (event := tmp_path / "event.csv").write_text("t (min),rain (mm),Q (m3/s)\n10,8,1\n20,0,3\n30,0,5\n40,0,3\n50,0,1\n")
    given = {"AREA_KM2": 1, "STORM": str(event), "KR_PCT": 50}
    assert noted("reservoirs", 3, **given, OBSERVED=str(event), COUNT=2)["BASIN_LAG_MIN"] == pytest.approx(25)
    assert noted("reservoirs", 2, **given, LAG_MIN="10; 50", SHARES_PCT="25; 75")["BASIN_LAG_MIN"] == pytest.approx(40)
    assert run("reservoirs", **given, LAG_MIN=12.5)["BASIN_LAG_MIN"] == 12.5


def test_the_composite_flood_from_one_click(noted, tmp_path):
    files = {"OUTPUT_HYDROGRAPH": str(tmp_path / "q10.csv"), "OUTPUT_HYDROGRAPH_T": str(tmp_path / "q30.csv")}
    options = {"MAX_KM2": 20, "REGION": 1, "RETURN_PERIOD": 30, "OUTPUT_REACHES": str(tmp_path / "reaches.shp")}
    result = noted("composite", 2, **SAMPLE, **options, **files)
    basins, reaches = rows(result["OUTPUT"]), rows(result["OUTPUT_REACHES"])
    assert sum(each["area_km2"] for each in basins) == pytest.approx(47.05, rel=0.005)
    assert result["VOLUME_M3"] == pytest.approx(sum(each["vr_m3"] for each in basins), rel=1e-3)
    assert {each["from_id"] for each in reaches} - {None} == {each["id"] for each in basins if each["down_basin"]}
    peaks = [read_table(path).numbers("flow_m3s").max() for path in files.values()]
    assert peaks == pytest.approx([result["Q10"], result["QT"]])
    assert result["Q10_IBIZA"] == rows(run("study", **SAMPLE, REGION=1)["OUTPUT"])[0]["q10_ibz"]
    assert "composite_range" in result["FLAGS"].split(";")


def test_a_cancelled_composite_leaves_no_file(tmp_path):
    outputs = {"OUTPUT": str(tmp_path / "basins.gpkg"), "OUTPUT_HYDROGRAPH": str(tmp_path / "flood.csv")}
    run("composite", Log(cancel_at=85), **SAMPLE, **outputs, REPORT=str(tmp_path / "note.html"))
    assert not list(tmp_path.iterdir())


def test_what_the_dialog_leaves_unset_is_named_by_its_label():
    with pytest.raises(QgsProcessingException, match=r"“Area \(km²\)” \(AREA_KM2\) is missing"):
        run("reservoirs", AREA_KM2=0, KR_PCT=50)
    with pytest.raises(QgsProcessingException, match=r"\(RETURN_PERIOD\) is missing"):
        run("composite", **SAMPLE, OUTPUT_HYDROGRAPH_T="TEMPORARY_OUTPUT")


def test_the_log_gives_each_rows_answer():
    run("caquot", log := Log(), INPUT=layer([{"id": "ZAC", **CERTU}]), **PAIR)
    assert any(line.startswith("ZAC: ") and "(m³/s) = 1.1" in line for line in log.lines)
