import numpy as np
import pytest

import exutoire
from exutoire.algorithms.formats.tables import read_table

pytest.importorskip("qgis.core")
from support.qgis_tools import QgsProcessingException, layer, rows, run

pytestmark = pytest.mark.usefixtures("qgis_app")
MINUTES = (6, 30, 60, 360)


@pytest.fixture(params=["en", "fr"])
def note(request, tmp_path, qgis_app):
    """Gives a check that ``note.html`` has its plots, and its title in the language."""
    exutoire.set_language(request.param)

    def check(plots, english, french):
        text = (tmp_path / "note.html").read_text(encoding="utf-8")
        assert text.count("<img") == plots
        assert f"<title>{english if request.param == 'en' else french}" in text

    return check


@pytest.fixture
def maxima(tmp_path):
    years = np.random.default_rng(1).gumbel(6, 1.5, 40)
    lines = [f"{1980 + n},{t},{a * t**0.45:.4f}" for n, a in enumerate(years) for t in MINUTES]
    (path := tmp_path / "maxima.csv").write_text("\n".join(["year,duration_min,depth_mm", *lines]))
    return str(path)


def test_from_maxima_to_a_flood_by_the_table_or_by_the_pair(maxima, tmp_path, note):
    result = run("idf", INPUT=maxima, OUTPUT_MONTANA=str(tmp_path / "pairs.csv"), REPORT=str(tmp_path / "note.html"))
    assert (result["MONTANA_B"], result["FLAGS"]) == (pytest.approx(0.55, abs=1e-4), "")
    assert read_table(result["OUTPUT_MONTANA"]).numbers("to_min").tolist() == [360] * 7
    basin = layer([{"area_km2": 0.5, "stream_km": 1, "slope_m_m": 0.01}])
    by_table = run("rational", INPUT=basin, KR_PCT=50, IDF=result["OUTPUT"])
    by_pair = run("rational", INPUT=basin, KR_PCT=50, MONTANA_A=result["MONTANA_A"], MONTANA_B=result["MONTANA_B"])
    assert rows(by_table["OUTPUT"])[0]["q10_rat"] == pytest.approx(rows(by_pair["OUTPUT"])[0]["q10_rat"], rel=1e-4)
    note(3, "IDF curves", "Courbes IDF")


def test_martiniques_law_gives_a_hundred_year_storm(tmp_path, note):
    law = run("martinique_rain", PAN_MM=4000, REPORT=str(tmp_path / "note.html"))
    assert (law["H11_LONG"], law["C_SHORT"]) == (55, 0.07)
    note(1, "Rain law", "Loi de pluie")
    storm = run("desbordes", IDF=law["OUTPUT"], RETURN_PERIOD=100)
    assert storm["DEPTH_MM"] == pytest.approx(55 * 4**0.35 * 100**0.25, rel=1e-5)


def test_the_law_is_fitted_to_a_gauge(maxima, tmp_path, note):
    law = run("martinique_rain", INPUT=maxima, REPORT=str(tmp_path / "note.html"))
    assert (law["A_SHORT"], law["A_LONG"]) == pytest.approx((0.45, 0.45), abs=1e-4)
    note(1, "Rain law", "Loi de pluie")


def test_a_design_storm_feeds_the_net_rain_and_rodier(tmp_path, note):
    report = str(tmp_path / "note.html")
    storm = run("desbordes", REGION=1, DURATION_MIN=180, REPORT=report)
    assert (storm["DEPTH_MM"], storm["FLAGS"]) == (pytest.approx(110.7), "curve_assumed")
    note(1, "Desbordes", "Pluie de projet de Desbordes")
    net = run("net_rain", STORM=storm["OUTPUT"], F0_MM_H=2, FC_MM_H=0, K_PER_H=100, REPORT=report)
    assert net["NET_MM"] == pytest.approx(0.944 * 110.7 - 0.02)
    note(1, "Net rain", "Pluie nette")
    basin = layer([{"area_km2": 1, "ig_m_km": 20, "kc": 1.2}])
    flood = run("rodier", INPUT=basin, STORM=storm["OUTPUT"], KR_PCT=50)
    assert rows(flood["OUTPUT"])[0]["vr_m3"] == pytest.approx(110.7 * 500)


def test_a_refused_run_writes_nothing(maxima, tmp_path):
    with pytest.raises(QgsProcessingException, match="two durations between"):
        run("idf", INPUT=maxima, FROM_MIN=100, OUTPUT=str(tmp_path / "idf.csv"))
    with pytest.raises(QgsProcessingException, match="replace the input"):
        run("idf", INPUT=maxima, OUTPUT=maxima)
    assert [path.name for path in tmp_path.iterdir()] == ["maxima.csv"]
