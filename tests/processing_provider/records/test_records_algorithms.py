import html
import re

import numpy as np
import pytest

from exutoire.algorithms.core.hydrograph import FloodShape
from exutoire.algorithms.core.text import catalogue, set_language
from exutoire.algorithms.formats.tables import read_curve, read_series, read_table, write_table
from exutoire.algorithms.records.laws import LAWS
from support.data import SAMPLE_OUTLET, shared

pytest.importorskip("qgis.core")
from support.qgis_tools import SAMPLE, Log, QgsProcessingException, layer, rows, run

pytestmark = pytest.mark.usefixtures("qgis_app")

# Billon (1969), table 2.
FLOWS = [100 * q for q in (62, 62, 152, 174, 65, 123, 63, 41, 98, 46, 86, 60, 91, 91, 60, 27, 77, 42, 220)]
NEARBY = f"{SAMPLE_OUTLET[0] + 0.05},{SAMPLE_OUTLET[1]} [EPSG:4326]"
AREAS = (12, 30, 55, 140, 400, 1300)


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder, random = tmp_path_factory.mktemp("records"), np.random.default_rng(5)
    days = np.arange("2001-01-01", "2013-01-01", dtype="datetime64[D]")
    flows = (3 + 2 * np.sin(np.arange(len(days)) / 58.13)) * np.repeat(random.lognormal(0, 0.4, 147), 30)[: len(days)]
    short = np.where(np.arange(len(days)) < 900, 2 * flows * random.lognormal(0, 0.05, len(days)), np.nan)
    hours = np.arange("2001-01-01", "2007-01-01", 60, dtype="datetime64[m]")
    rain = (random.exponential(4, len(hours)) * np.repeat(random.random(len(hours) // 3) < 0.05, 3)).round(1)
    elapsed = np.arange(0, 400, 0.25)
    floods = 1 + sum((20 + 5 * n) * FloodShape(1, 5, 4).at(elapsed - 60 * n - 10) for n in range(6))
    stages = np.linspace(0.4, 3, 14).round(2)
    tables = {
        "flows": (["date", "Q (l/s)"], zip(days, (1000 * flows).round())),
        "pair": (["date", "<b>x</b> (m3/s)", "Amont (m3/s)"], zip(days, short, flows)),
        "maxima": (["year", "Q (m3/s)"], zip(range(1950, 1969), FLOWS)),
        "rain": (["date", "pluie (mm)"], zip(hours, rain)),
        "floods": (["date", "Q (m3/s)"], zip(np.datetime64("2001-01-01T00:00") + 15 * np.arange(1600), floods)),
        "gaugings": (["H (m)", "Q (m3/s)"], zip(stages, 8 * (stages - 0.1) ** 1.7 * random.lognormal(0, 0.03, 14))),
        "stages": (["date", "H (cm)"], zip(days[:400], (50 * flows).round())),
    }
    for name, (names, values) in tables.items():
        write_table(folder / f"{name}.csv", names, values)
    return {name: str(folder / f"{name}.csv") for name in tables}


def gauged():
    return layer(
        [
            {"name": f"S{area}", "area_km2": area, "q10": q10, "q100": 1.5 * q10, "wkt": f"POINT(-5 {7 + area / 1e3})"}
            for area in AREAS
            for q10 in [3 * area**0.75]
        ],
        "Point",
    )


def calls(files):
    return {
        "flow_statistics": {"INPUT": files["flows"]},
        "frequency": {"INPUT": files["maxima"], "AREA_KM2": 50_000},
        "extend_series": {"INPUT": files["pair"], "COLUMN": "<b>x</b>", "NEIGHBOUR_COLUMN": "Amont"},
        "rating_curve": {"INPUT": files["gaugings"], "STAGES": files["stages"]},
        "rain_maxima": {"INPUT": files["rain"]},
        "flood_shape": {"INPUT": files["floods"]},
        "fit_region": {"INPUT": gauged()},
    }


NAMES = ["flow_statistics", "frequency", "extend_series", "rating_curve", "rain_maxima", "flood_shape", "fit_region"]


@pytest.mark.parametrize("language", ["en", "fr"])
@pytest.mark.parametrize("name", NAMES)
def test_each_writes_its_note(files, tmp_path, name, language):
    set_language(language)
    result = run(name, **calls(files)[name], REPORT=str(tmp_path / "note.html"))
    page = (tmp_path / "note.html").read_text(encoding="utf-8")
    assert result["OUTPUT"]
    assert "<img" in page
    assert "<b>x</b>" not in page
    text = html.unescape(re.sub(r"<[^>]*>", "|", page))
    assert not re.search(r"\b(nan|None)\b", text)
    english = [source for source, french in catalogue("fr").items() if len(source) > 20 and source != french]
    assert any(f"|{source}|" in text for source in english) == (language == "en")


@pytest.mark.parametrize("name", NAMES[:-1])
def test_a_cancelled_run_leaves_nothing(files, tmp_path, name):
    outputs = {"OUTPUT": str(tmp_path / "out.csv"), "REPORT": str(tmp_path / "note.html")}
    assert not run(name, Log(cancel_at=30), **calls(files)[name], **outputs)
    assert not list(tmp_path.iterdir())


def test_the_default_call_on_the_taravo():
    import processing

    given = {"INPUT": str(shared("data/series/taravo_daily.csv")), "COLUMN": "Qls"}
    result = processing.run("exutoire:flow_statistics", given)
    assert (result["MODULE"], result["QMNA5"]) == pytest.approx((6.72, 0.95), rel=0.01)
    with pytest.raises(QgsProcessingException, match="in l/s, not m³/s"):
        run("flow_statistics", **given, UNIT=1)


def test_the_mangoky_table(files):
    result = run("frequency", INPUT=files["maxima"], COLUMN="Q", METHOD=1, LOWER_BOUND=1800, LAW=4)
    table = {(row["law"], row["t_years"]): row for row in rows(result["OUTPUT"])}
    assert list(table["gev", 2]) == ["law", "t_years", "value", "lo", "hi", "geometry"]
    assert (table["galton", 100]["value"], table["frechet", 100]["value"]) == pytest.approx((31_787, 39_260), abs=1)
    assert (result["RETAINED_LAW"], round(result["EVENT_YEARS"])) == ("frechet", 25)


def test_the_choice_of_laws_follows_the_laws():
    from exutoire.processing_provider.records.frequency import LAW

    assert list(LAW.options[1:]) == list(LAWS.values())


@pytest.mark.parametrize("suffix", ["gpkg", "shp"])
def test_from_a_file_to_a_qmna5_at_a_clicked_point(tmp_path, suffix):
    station = {"NAME": "Zigliara", "AREA_KM2": 332.2, "LOCATION": NEARBY}
    taravo, target = str(shared("data/series/taravo_daily.csv")), str(tmp_path / f"stations.{suffix}")
    run("flow_statistics", INPUT=taravo, METHOD=1, **station, OUTPUT_STATIONS=target)
    (basin,) = rows(run("study", **SAMPLE, STATIONS=target)["OUTPUT"])
    share = basin["area_km2"] / 332.2
    assert (basin["qm_m3s"], basin["qmna5_m3s"]) == pytest.approx((6.72 * share, 0.95 * share), rel=0.005)
    assert basin["donor_low"] == "Zigliara"
    with pytest.raises(QgsProcessingException, match="replace the input"):
        run("flow_statistics", INPUT=taravo, **station, STATIONS=target, OUTPUT_STATIONS=target)


def test_stations_are_copied_then_added_to_and_updated(files):
    old = {"NAME": "Old", "AREA_KM2": "12,5", "qm_m3s": 0.3, "owner": "DEAL", "wkt": "POINT(200000 790000)"}
    given, output = layer([old], "Point", "EPSG:32630"), {"OUTPUT_STATIONS": "TEMPORARY_OUTPUT"}
    first = run(
        "flow_statistics", INPUT=files["flows"], NAME="New", AREA_KM2=90, LOCATION=NEARBY, STATIONS=given, **output
    )
    second = run("frequency", INPUT=files["maxima"], NAME="new", LAW=2, STATIONS=first["OUTPUT_STATIONS"], **output)
    kept, new = rows(second["OUTPUT_STATIONS"])
    assert len(rows(given)) == 1
    assert (kept["name"], kept["area_km2"], kept["owner"], kept["q10"]) == ("Old", 12.5, "DEAL", None)
    assert (new["area_km2"], new["qmna5_m3s"], round(new["q10"])) == (90, first["QMNA5"], 14_978)
    assert new["geometry"].distance(kept["geometry"]) < 10_000
    assert "station_updated" in second["FLAGS"]
    for missing, others in (("AREA_KM2", {"LOCATION": NEARBY}), ("LOCATION", {"AREA_KM2": 90})):
        with pytest.raises(QgsProcessingException, match=missing):
            run("flow_statistics", INPUT=files["flows"], **others, **output)


@pytest.mark.parametrize("language", ["en", "fr"])
def test_each_file_feeds_the_next_tool(files, tmp_path, language):
    set_language(language)
    long, maxima, rated, shape = (str(tmp_path / f"{name}.csv") for name in ("long", "maxima", "rated", "shape"))
    run("extend_series", **calls(files)["extend_series"], OUTPUT=long)
    extended = run("flow_statistics", INPUT=long, OUTPUT_MAXIMA=maxima, OUTPUT_YEARS=str(tmp_path / "years.xlsx"))
    assert extended["MODULE"] == pytest.approx(2 * read_series(files["flows"], "flow").values.mean(), rel=0.02)
    (flood,) = (row for row in rows(extended["OUTPUT"]) if (row["statistic"], row["t_years"]) == ("qmax", 10))
    assert run("frequency", INPUT=maxima, LAW=2)["VALUE_10"] == pytest.approx(flood["value"])
    run("rating_curve", **calls(files)["rating_curve"], OUTPUT_FLOWS=rated)
    stages = read_series(files["stages"], "stage").values
    assert read_series(rated, "flow").values == pytest.approx(8 * (stages - 0.1) ** 1.7, rel=0.15)
    run("flood_shape", INPUT=files["floods"], PEAK_M3S=40, OUTPUT=shape)
    curve = read_curve(shape, "flow")
    assert (curve.values.max(), curve.minutes[-1]) == pytest.approx((40, 360), rel=0.02)


def test_from_raw_rain_to_the_idf_tool(files, tmp_path):
    maxima = str(tmp_path / "maxima.csv")
    run("rain_maxima", INPUT=files["rain"], DURATIONS_MIN="60 120", START_MONTH=1, OUTPUT=maxima)
    assert read_table(maxima).names == ("year", "duration_min", "depth_mm")
    rain = read_series(files["rain"], "rain")
    years = rain.times.astype("datetime64[Y]")
    hourly = np.array([rain.values[years == year].max() for year in np.unique(years)])
    pair = run("idf", INPUT=maxima, METHOD=1, OUTPUT=str(tmp_path / "idf.csv"))
    ten_year = hourly.mean() + 1.3046 * hourly.std(ddof=1)
    assert pair["MONTANA_A"] * 60 ** (1 - pair["MONTANA_B"]) == pytest.approx(ten_year, rel=0.01)


def test_a_study_takes_a_fitted_region(tmp_path):
    region = str(tmp_path / "région.json")
    result = run("fit_region", INPUT=gauged(), NAME="Marahoué", FOREST=True, OUTPUT=region)
    assert (result["COEFFICIENT"], result["EXPONENT"]) == pytest.approx((3, 0.75))
    (basin,) = rows(run("study", **SAMPLE, REGION_FILE=region)["OUTPUT"])
    assert basin["region"] == "Marahoué"
    assert (basin["q10_env"], basin["q100"]) == pytest.approx((3 * basin["area_km2"] ** 0.75, 1.5 * basin["q10"]))


def test_a_station_that_is_described_but_not_saved_is_pointed_out(files):
    for more, told in (({}, False), ({"AREA_KM2": 90, "LOCATION": NEARBY}, True)):
        run("flow_statistics", log := Log(), INPUT=files["flows"], **more)
        assert any("not saved" in line for line in log.lines) == told
