import csv

import pytest

from exutoire import set_language
from support.data import SAMPLE_OUTLET
from support.qgis_tools import SAMPLE, Log, QgsProcessingException, layer, rows, run

pytestmark = pytest.mark.usefixtures("qgis_app")
A = {"shape": "pipe", "inlet": "concrete_square_headwall", "length_m": 30, "slope_m_m": 0.01, "manning_n": 0.012}
A |= {"span_m": 1.2, "rise_m": 1.2, "barrels": 1}


def test_a_table_is_checked_sized_and_ranked_and_a_bad_row_loses_nothing():
    given = [
        {**A, "q_m3s": 1, "control": "2019"},
        {**A, "q_m3s": 2, "tail_m": 1.5},
        {**A, "q_m3s": 1, "span_m": 1200, "rise_m": 1200},
        {"q10": 0.5, "slope_m_m": 0},
    ]
    log = Log()
    result = run("culvert", log, INPUT=layer(given), SLOPE_M_M=0.3, OUTPUT_AUDIT="TEMPORARY_OUTPUT")
    low, drowned, typo, new = rows(result["OUTPUT"])
    for row, hw, control, velocity in ((low, 0.78, "inlet", 2.88), (drowned, 1.51, "outlet", 1.77)):  # HY-8's
        assert (row["hw_m"], row["v_out_m_s"]) == pytest.approx((hw, velocity), abs=0.02)
        assert row["control"] == control
    assert low["control_in"] == "2019"
    assert (typo["span_m"], typo["hw_m"], typo["flags"]) == (1200, None, "bad_input")
    assert "millimetres" in typo["error"] and any("Culvert 3: span_m is 1200" in line for line in log.lines)
    assert [new[name] for name in ("span_m", "rise_m", "barrels", "rank", "slope_used")] == [0.8, 0.8, 1, None, 0]
    assert [(row["rank"], row["q_m3s"]) for row in rows(result["OUTPUT_AUDIT"])] == [(1, 2), (2, 1)]
    assert "culvert_too_small" in result["FLAGS"]


def test_one_culvert_needs_no_layer(tmp_path):
    typed = {"Q_M3S": 6.533, "SPAN_M": 2.4, "RISE_M": 1.2, "LENGTH_M": 25, "SLOPE_M_M": 0.01, "MANNING_N": 0.012}
    (row,) = rows(run("culvert", **typed, REPORT=str(tmp_path / "note.html"))["OUTPUT"])
    assert (row["hw_m"], row["work"]) == (pytest.approx(1.46, rel=0.05), "1 × 2.4 × 1.2")
    assert (tmp_path / "note.html").read_text(encoding="utf-8").count("<img") == 2
    with pytest.raises(QgsProcessingException, match="millimetres"):
        run("culvert", **{**typed, "SPAN_M": 800})


def test_any_field_can_hold_the_flow():
    given = layer([{"Debit": "2,5", "q10": 9, "q100": 20}])
    assert rows(run("culvert", INPUT=given, FLOW_FIELD="Debit", SLOPE_M_M=0)["OUTPUT"])[0]["q_used"] == 2.5
    assert rows(run("culvert", INPUT=given, DESIGN_FLOOD=4, SLOPE_M_M=0)["OUTPUT"])[0]["q_used"] == 20


@pytest.mark.parametrize("language", ["en", "fr"])
def test_its_own_output_is_sized_again_unless_a_size_was_edited(language):
    set_language(language)
    first = run("culvert", INPUT=layer([{"q10": 3.2, "flags": "truncated"}] * 2), SLOPE_M_M=0.05, SHAPE=1)["OUTPUT"]
    assert "outlet_protection" in rows(first)[0]["flags"]
    first.dataProvider().changeAttributeValues({2: {first.fields().indexOf("barrels"): 7}})
    second = run("culvert", INPUT=first, SLOPE_M_M=0.001, Q_M3S=0.2)["OUTPUT"]
    again, edited = rows(second)
    assert second.fields().names() == first.fields().names()
    assert (again["span_m"], again["sized"]) == (0.8, 1)
    assert again["flags"].startswith("truncated;") and "outlet_protection" not in again["flags"]
    assert (edited["span_m"], edited["barrels"], edited["sized"]) == (rows(first)[1]["span_m"], 7, 0)


def test_the_slope_is_the_typed_one_then_the_streams_then_the_basins():
    basins = run("study", **SAMPLE)["OUTPUT"]
    typed, stream, basin = (
        rows(run("culvert", INPUT=basins, **more)["OUTPUT"])[0]
        for more in ({"SLOPE_M_M": 0.02, "DEM": SAMPLE["DEM"]}, {"DEM": SAMPLE["DEM"]}, {})
    )
    assert typed["slope_used"] == 0.02 and "slope_" not in typed["flags"]
    assert stream["slope_used"] == stream["bed_m_m"] < stream["slope_m_m"] and "slope_from_dem" in stream["flags"]
    assert basin["slope_used"] == basin["slope_m_m"] and "slope_of_basin" in basin["flags"]
    points = layer([{"q_m3s": 5, "wkt": "POINT({} {})".format(*at)} for at in (SAMPLE_OUTLET, (0, 0))], "Point")
    on, off = rows(run("culvert", INPUT=points, DEM=SAMPLE["DEM"])["OUTPUT"])
    assert (on["slope_used"], "DEM" in off["error"]) == (stream["slope_used"], True)


def test_existing_culverts_are_studied_then_audited_on_their_own_slope():
    existing = layer([{**A, "wkt": "POINT({} {})".format(*SAMPLE_OUTLET)}], "Point")
    studied = run("study", **{**SAMPLE, "OUTLET": None}, OUTLETS=existing)["OUTPUT"]
    (row,) = rows(run("culvert", INPUT=studied)["OUTPUT"])
    assert (row["slope_used"], row["verdict"], row["t_cap"], row["rank"]) == (0.01, "too_small", None, 1)
    assert "period_short" in row["flags"]


def test_crossings_sizes_each_culvert_and_totals_each_size(tmp_path):
    line = "LINESTRING(-5.80 7.125, -5.78 7.20, -5.68 7.25)"
    roads = layer([{"wkt": line, "length_m": 21000, "culv_len_m": 17}], "LineString")
    files = {name: str(tmp_path / f"{name}.csv") for name in ("OUTPUT_SCHEDULE", "OUTPUT_QUANTITIES")}
    given = {key: value for key, value in SAMPLE.items() if key != "OUTLET"}
    output = run("crossings", **given, ROADS=roads, MIN_AREA_KM2=3, SHAPE=2, MAX_HW_D=1, **files)["OUTPUT"]
    found, again = rows(output), rows(run("culvert", INPUT=output, SHAPE=2, MAX_HW_D=1)["OUTPUT"])
    for name in ("work", "hw_m", "total_m", "slope_used"):  # not on the road's length, nor on the basin's slope
        assert [row[name] for row in again] == [row[name] for row in found]
    schedule, totals = ([*csv.DictReader((tmp_path / f"{n}.csv").read_text("utf-8-sig").splitlines())] for n in files)
    assert len(found) > 1 and [row["work"] for row in schedule] == [row["work"] for row in found]
    for row in found:
        assert (row["q_used"], row["shape_used"], row["total_m"]) == (row["q10"], "box", 17 * row["barrels"])
        assert row["hw_d"] <= 1 and "slope_from_dem" in row["flags"]
    for total in totals:
        own = [
            row for row in found if (row["span_m"], row["rise_m"]) == (float(total["span_m"]), float(total["rise_m"]))
        ]
        assert float(total["total_m"]) == sum(row["total_m"] for row in own)
    assert sum(int(total["works"]) for total in totals) == len(found)


def test_a_cancelled_run_writes_nothing(tmp_path):
    run("culvert", Log(cancel_at=30), INPUT=layer([{**A, "q_m3s": 1}] * 9), OUTPUT=str(tmp_path / "out.gpkg"))
    assert list(tmp_path.iterdir()) == []
