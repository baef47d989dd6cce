import pytest

from support.qgis_tools import SAMPLE, QgsProcessingException, layer, rows, run

pytestmark = pytest.mark.usefixtures("qgis_app")
RAIN = {"P10_MM": 140, "PAN_MM": 1800}
EXAMPLE_2 = {"area_km2": 50, "ig_m_km": 5, "kc": 1.2}


def one(name, values, **parameters):
    return rows(run(name, INPUT=layer([values]), **parameters)["OUTPUT"])[0]


@pytest.mark.parametrize(
    ("name", "values", "parameters", "expected"),
    [
        ("rodier", EXAMPLE_2, {**RAIN, "KR_PCT": 60}, {"q10_rod": 84.7}),
        ("rodier", {"AREA_KM2": "50,0", "Ig_m_km": " 5 ", "KC": "1,2", "soil_cat": "1"}, RAIN, {"q10_rod": 84.7}),
        ("ibiza", {"area_km2": 50, "ig_m_km": 10}, {"KR_PCT": 35, "PAN_MM": 3000, "REGION": 1}, {"q10_ibz": 91.9}),
        ("envelope", {"area_km2": 5000}, {}, {"q10_env_lo": 605, "q10_env_hi": 1046}),
        ("transfer", {"area_km2": 1000}, {"DONOR": "saut bief"}, {"qm_m3s": 57.4}),
        ("martinique", {"area_km2": 12.6}, {}, {"q100_mq": 268}),
        ("rational", {"area_km2": 0.24, "stream_km": 0.8, "slope_m_m": 0.0041}, {"REGION": 1}, {"tc_min": 27.8}),
    ],
)
def test_published_values(tmp_path, name, values, parameters, expected):
    found = one(name, values, **parameters, REPORT=str(tmp_path / "note.html"))
    assert {key: found[key] for key in expected} == pytest.approx(expected, rel=2e-3)
    assert "References" in (tmp_path / "note.html").read_text(encoding="utf-8")


def test_a_method_on_its_own_output_replaces_its_fields_and_flags():
    first = run("rodier", INPUT=layer([{**EXAMPLE_2, "flags": "truncated"}]), **RAIN, REGION=3)["OUTPUT"]
    assert rows(first)[0]["flags"] == "truncated;soil_assumed"
    second = run("rodier", INPUT=first, **RAIN, REGION=3, KR_PCT=10)["OUTPUT"]
    assert sorted(second.fields().names()) == sorted(first.fields().names())
    assert (rows(second)[0]["flags"], rows(second)[0]["q10_rod"]) == ("truncated", pytest.approx(14.1, rel=2e-3))


def test_a_method_answers_out_of_range_with_its_flag():
    found = one("rodier", {**EXAMPLE_2, "area_km2": 500}, **RAIN)
    assert found["q10_rod"] > 0
    assert "rodier_range" in found["flags"]


def test_a_bad_row_keeps_its_place_and_alone_it_is_an_error():
    bad, good = rows(run("rodier", INPUT=layer([{**EXAMPLE_2, "area_km2": -5}, EXAMPLE_2]), **RAIN)["OUTPUT"])
    assert (bad["q10_rod"], bad["flags"], good["error"]) == (None, "bad_input", None)
    assert "area_km2 must be above zero" in bad["error"]
    with pytest.raises(QgsProcessingException, match="area_km2 must be above zero"):
        one("envelope", {"area_km2": -5})
    with pytest.raises(QgsProcessingException, match="no field ig_m_km, kc"):
        one("rodier", {"area_km2": 5})
    with pytest.raises(QgsProcessingException, match="DONOR"):
        one("transfer", {"area_km2": 5})


def test_delineate_then_rodier_is_the_study():
    basins = run("delineate", DEM=SAMPLE["DEM"], OUTLET=SAMPLE["OUTLET"])["OUTPUT"]
    chained = run("rodier", INPUT=basins, P10_MM=121, PAN_MM=1250, SOIL_CATEGORY=3)["OUTPUT"]
    assert rows(chained)[0]["q10_rod"] == rows(run("study", **SAMPLE)["OUTPUT"])[0]["q10"]
    assert rows(chained)[0]["geometry"].equals(rows(basins)[0]["geometry"])


def test_the_users_stations_in_any_crs_give_a_qmna5():
    near, far = {"wkt": "POINT(190000 790000)", "NAME": "near"}, {"wkt": "POINT(490000 790000)", "NAME": "far"}
    stations = layer(
        [{**far, "area_km2": 47, "qmna5_m3s": 9.0}, {**near, "area_km2": 80, "qmna5_m3s": 0.08}], "Point", "EPSG:32630"
    )
    (found,) = rows(run("study", **SAMPLE, STATIONS=stations)["OUTPUT"])
    assert (found["donor_low"], found["qmna5_m3s"]) == ("near", pytest.approx(found["area_km2"] / 1000))
    assert (found["qm_m3s"], found["qm_method"]) == (found["qm_trop"], "tropical")
    assert "no_module" in found["flags"]
