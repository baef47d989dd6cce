import numpy as np
import pytest

from exutoire.algorithms.core.text import set_language
from exutoire.algorithms.flows.low_flows.gr2m import gr2m
from exutoire.algorithms.formats.tables import read_several, read_table, write_table
from support.data import SAMPLE_DEM
from support.qgis_tools import Log, QgsProcessingException, layer, rows, run

pytestmark = pytest.mark.usefixtures("qgis_app")
MONTHS = np.arange("1995-01", "2010-01", dtype="datetime64[M]")
DAYS = np.arange("1995-01-01", "2010-01-01", dtype="datetime64[D]")
RANDOM = np.random.default_rng(0)
RAIN = np.tile([380, 320, 350, 400, 520, 400, 220, 130, 60, 70, 140, 300], 15) * RANDOM.gamma(9, 1 / 9, 180)
GAUGES = {
    "Kaw": (1, 3),
    "Roura": (9, 12),
    "Régina": (18, -4),
    "Cacao": (27, 9),
    "Matoury": (36, 1),
    "<b>x</b>": (48, 11),
}
DEPTHS = np.array([RAIN * (1 + x / 200) * RANDOM.gamma(90, 1 / 90, 180) for x, _ in GAUGES.values()])
BASINS = "Comté", "Orapu", "Kourou", "Tonnégrande", "Karouabo"
MARSH = {"DRAIN_LENGTH_M": 2000, "DRAIN_WIDTH_M": 8, "DRAIN_DEPTH_M": 1.5, "TIDE_AMPLITUDE_M": 1.2, "DAYS": 10}


@pytest.fixture(params=["en", "fr"])
def note(request, tmp_path):
    """The REPORT parameter, and a check of its title in each language."""
    set_language(request.param)
    path = tmp_path / "note.html"

    def says(english, french):
        text = path.read_text(encoding="utf-8")
        assert (english if request.param == "en" else french) in text
        assert "<b>x</b>" not in text

    says.path = str(path)
    return says


def gauges():
    points = [{"name": n, "wkt": f"POINT({3e5 + 1e3 * x} {5e5 + 1e3 * y})"} for n, (x, y) in GAUGES.items()]
    return layer(points, "Point", "EPSG:32622")


def basins():
    squares = [(3e5 + 1e4 * n, 3e5 + 1e4 * n + 8e3) for n in range(5)]
    wkts = [f"POLYGON(({a} 5e5, {b} 5e5, {b} 51e4, {a} 51e4, {a} 5e5))" for a, b in squares]
    return layer([{"id": n, "area_km2": 80, "wkt": wkt} for n, wkt in zip(BASINS, wkts)], "Polygon", "EPSG:32622")


@pytest.fixture
def rain(tmp_path):
    holed = DEPTHS.copy()
    holed[0, :24] = np.nan
    return str(write_table(tmp_path / "rain.csv", ["date", *GAUGES], zip(map(str, MONTHS), *holed.round(1))))


@pytest.fixture
def flows(tmp_path):
    mm = [gr2m(RAIN * (1.02 + n / 20), np.full(180, 120.0), 500 + 50 * n, 0.94 - n / 50) for n in range(5)]
    names = ["date", *(f"{name} (m3/s)" for name in BASINS)]
    return str(write_table(tmp_path / "flows.csv", names, zip(map(str, MONTHS), *(np.array(mm) * 80 / 2630).round(4))))


def test_basin_rain(note, rain, tmp_path):
    files = {name: str(tmp_path / f"{name}.csv") for name in ("OUTPUT_SERIES", "OUTPUT_GAUGES")}
    result = run("basin_rain", INPUT=basins(), GAUGES=gauges(), RAIN=rain, REPORT=note.path, **files)
    found = rows(result["OUTPUT"])
    assert [row["pan_mm"] for row in found] == pytest.approx(RAIN.sum() / 15 * (1.02 + np.arange(5) / 20), rel=0.03)
    assert "rain_filled" in found[0]["flags"]
    assert read_several(files["OUTPUT_SERIES"], "rain")["Orapu"].values.sum() / 15 == pytest.approx(
        found[1]["pan_mm"], 1e-4
    )
    assert sum(map(bool, read_table(files["OUTPUT_GAUGES"]).texts("filled_from"))) == 24
    again = rows(run("basin_rain", INPUT=result["OUTPUT"], GAUGES=gauges(), RAIN=rain, FILL=False)["OUTPUT"])
    assert again[0].keys() == found[0].keys()
    assert again[0]["flags"] == "rain_unfilled"
    note("Basin rain from gauges", "Pluie de bassin")


def test_a_gauge_may_name_its_file_and_needs_a_position(tmp_path):
    write_table(tmp_path / "kaw.csv", ["date", "P (mm)"], zip(map(str, MONTHS), [100] * 180))
    table = tmp_path / "gauges.csv"
    table.write_text("name,lon,lat,file\nKaw,-52.8,4.5,kaw.csv\n")
    assert rows(run("basin_rain", INPUT=basins(), GAUGES=str(table))["OUTPUT"])[0]["pan_mm"] == pytest.approx(1200)
    with pytest.raises(QgsProcessingException, match="“Kaw” has no position"):
        run("basin_rain", INPUT=basins(), GAUGES=layer([{"name": "Kaw"}], "Point"), RAIN=str(tmp_path / "kaw.csv"))


def test_calibrate_then_apply_then_check_the_law(note, rain, flows, tmp_path):
    model, series = str(tmp_path / "model.json"), str(tmp_path / "series.csv")
    given = {"FLOWS": flows, "RAIN": rain, "GAUGES": gauges(), "PET_MM": "1440", "OUTPUT_MODEL": model}
    result = run("calibrate_gr2m", INPUT=basins(), REPORT=note.path, **given)
    assert (result["X1_MM"], result["X2"]) == pytest.approx((600, 0.9), rel=0.06)
    observed = rows(result["OUTPUT"])[2]
    note("Basin left out", "Bassin écarté")
    outputs = {"OUTPUT_REGIME": "TEMPORARY_OUTPUT", "OUTPUT_SERIES": series, "REPORT": note.path}
    applied = run("regional_flows", INPUT=basins(), MODEL=model, **outputs)
    row = rows(applied["OUTPUT"])[2]
    assert row["qm_gr_lo"] < observed["qm_obs"] < row["qm_gr_hi"]
    assert row["qmna_gr_lo"] < observed["qmna5_obs"] < row["qmna_gr_hi"]
    assert np.mean([month["q_ratio"] for month in rows(applied["OUTPUT_REGIME"])]) == pytest.approx(1, abs=0.01)
    assert np.nanmean(read_several(series, "flow")["Kourou"].values) == pytest.approx(row["qm_gr2m"], rel=0.03)
    note("Monthly regime", "Régime mensuel")
    own = write_table(tmp_path / "own.csv", ["date", "P (mm)"], zip(map(str, MONTHS), [-999, *[200] * 179]))
    run("regional_flows", INPUT=basins(), MODEL=model, RAIN=str(own), REPORT=note.path)
    note("Missing-value codes set aside: 1", "Codes de lacune écartés")
    project = {"WITHDRAWAL_M3S": 0.3, "POPULATION_EQ": 500, "INTERCEPTED_HA": 5}
    law = rows(run("water_law", INPUT=applied["OUTPUT"], SOURCE=1, REPORT=note.path, **project)["OUTPUT"])[2]
    assert law["q_reserved"] == pytest.approx(row["qm_gr2m"] / 10)
    assert (law["take_proc"], law["storm_proc"]) == ("authorisation", "declaration")
    note("Reserved flow", "Débit réservé")


def test_a_cancelled_calibration_writes_nothing(rain, flows, tmp_path):
    given = {"FLOWS": flows, "RAIN": rain, "GAUGES": gauges(), "PET_MM": "1440"}
    run("calibrate_gr2m", Log(cancel_at=40), INPUT=basins(), OUTPUT_MODEL=str(tmp_path / "model.json"), **given)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["flows.csv", "rain.csv"]


def test_flows_are_never_read_as_rain(tmp_path):
    path = write_table(tmp_path / "flows.csv", ["date", *BASINS], zip(map(str, MONTHS), *DEPTHS[:5].round(1)))
    with pytest.raises(QgsProcessingException, match="needs the rain"):
        run("calibrate_gr2m", INPUT=basins(), FLOWS=str(path), PET_MM="1440")


def test_water_law_reads_each_rows_project():
    given = [{"qm_m3s": 5, "qmna5_m3s": 1, "take_m3s": "0,03"}, {"qm_m3s": 5}, {"qm_m3s": 1, "qmna5_m3s": 3}]
    first, second, third = rows(run("water_law", INPUT=layer(given), WITHDRAWAL_M3S=0.01)["OUTPUT"])
    assert (first["take_proc"], second["take_proc"], third["flags"]) == ("declaration", None, "bad_input")
    with pytest.raises(QgsProcessingException, match="no field qm_m3s, qmna5_m3s"):
        run("water_law", INPUT=basins())


def test_roche_hinge(note, rain, tmp_path):
    from scipy.signal import lfilter

    storms = np.where(np.arange(len(DAYS)) % 15 == 0, RAIN[(DAYS.astype("datetime64[M]") - MONTHS[0]).astype(int)], 0)
    daily = lfilter([0.5], [1, -np.exp(-0.02)], storms)
    path = write_table(tmp_path / "daily.csv", ["date", "Q"], zip(DAYS[-2922:], daily[-2922:].round(1)))
    outputs = {"OUTPUT_QUANTILES": "TEMPORARY_OUTPUT", "REPORT": note.path}
    result = run("roche_hinge", RAIN=rain, FLOWS=str(path), UNIT=2, HINGE_MONTH=8, WET_MONTHS="3, 4, 5", **outputs)
    years = rows(result["OUTPUT"])
    truth = np.sort(daily[(np.datetime64("1997-03") <= DAYS) & (np.datetime64("1998-03") > DAYS)])[10] / 1000
    assert (years[2]["year"], years[2]["dce_obs"], years[2]["dce_rain"]) == (1997, None, pytest.approx(truth, rel=0.2))
    assert result["DCE5"] == rows(result["OUTPUT_QUANTILES"])[1]["dce_dry"] < result["DC11_5"]
    note("Skill on years left out", "années écartées")


def test_the_namorona_example(note, rain):
    result = run("roche_hinge", RAIN=rain, NAMORONA=True, REPORT=note.path)
    assert "hinge_namorona" in result["FLAGS"]
    note("0.765 Q(May, Jun) + 0.131", "0,765 Q(mai, juin) + 0,131")


def test_coastal_marsh(note, tmp_path):
    curve = write_table(tmp_path / "curve.csv", ["cote (m)", "surface (ha)"], [(0, 20), (1, 150), (3, 250)])
    output = str(tmp_path / "marsh.csv")
    result = run(
        "coastal_marsh", CURVE=str(curve), TIDE_MEAN_M=1.3, INFLOW_M3S=2, OUTPUT=output, REPORT=note.path, **MARSH
    )
    assert read_table(output).numbers("level").max() == pytest.approx(result["LEVEL_MAX"], abs=1e-4)
    assert 1.3 < result["LEVEL_MEAN"] < 2.5
    assert result["FLAGS"] == "marsh_unvalidated"
    note("Coastal marsh", "Marais côtier")


def test_a_marsh_on_an_estuary_feels_less_of_the_tide(note, tmp_path):
    curve = write_table(tmp_path / "curve.csv", ["cote (m)", "surface (ha)"], [(0, 20), (1, 150), (3, 250)])
    given = {"CURVE": str(curve), "TIDE_MEAN_M": 1.3, **MARSH}
    at_sea = run("coastal_marsh", **given)
    result = run("coastal_marsh", **given, ESTUARY_KM2=10, ESTUARY_LAG_H=6, REPORT=note.path)
    assert result["LEVEL_MAX"] - result["LEVEL_MIN"] < 0.8 * (at_sea["LEVEL_MAX"] - at_sea["LEVEL_MIN"])
    assert read_table(result["OUTPUT"]).numbers("estuary").max() < 1.3 + 1.2 / 2
    note("Lag of the estuary", "Surface de l’estuaire")


def test_a_marsh_from_a_dem_and_a_polygon_in_another_crs():
    square = "POLYGON((188e3 789e3, 190e3 789e3, 190e3 791e3, 188e3 791e3, 188e3 789e3))"
    given = {"DEM": str(SAMPLE_DEM), "OUTLINE": layer([{"wkt": square}], "Polygon", "EPSG:32630"), **MARSH}
    low, high = (run("coastal_marsh", TIDE_MEAN_M=level, **given) for level in (400, 401))
    assert high["VOLUME_M3"] - low["VOLUME_M3"] == pytest.approx(4e6, rel=0.005)
    assert {"marsh_overtopped", "marsh_dem_surface"} <= set(low["FLAGS"].split(";"))
