"""What the reader doubts in a storm, a curve or a list of stations is said with the result that rests on it."""

import pytest

import exutoire
from support.data import SAMPLE_DEM, SAMPLE_OUTLET

DOTTED_STORM = "time_min,rain_mm\n0,10\n20,.\n40,90\n60,20\n"
EVENT = "time_min,rain_mm,flow_m3s\n0,10,0\n20,.,1\n40,.,3\n60,.,1\n80,.,0\n"
IDF = "duration_min,t_years,depth_mm\n6,10,16\n30,10,48\nto be checked,,\n60,10,68\n1440,10,170\n"
STORAGE = "level (m),area (ha)\n0,20\nsurvey lost,\n1,150\n3,250\n"
STATIONS = "name,area_km2,lon,lat,q10\nA,47,-5.8,7.1,28\nB,1250,-4.8,5.9,310\nC,12,-7.5,7.4,14\nD,150,-6.5,6.4,66\n"
DRAIN = {"drain_length_m": 1000, "drain_width_m": 5, "drain_depth_m": 1, "tide_mean_m": 1.3, "tide_amplitude_m": 1}


def study(**inputs):
    return exutoire.study(SAMPLE_DEM, SAMPLE_OUTLET, pan_mm=1250, soil_category=5, **inputs)


RUNS = {
    "coefficient": (DOTTED_STORM, lambda path: exutoire.net_rain(path, kr_pct=50).flags),
    "horton": (DOTTED_STORM, lambda path: exutoire.net_rain(path, f0_mm_h=60, fc_mm_h=10, k_per_h=4).flags),
    "reservoirs": (DOTTED_STORM, lambda path: exutoire.reservoirs(1, storm=path, kr_pct=50, lag_min=30).flags),
    "observed": (EVENT, lambda path: exutoire.reservoirs(1, observed=path, kr_pct=50, p10_mm=120).flags),
    "study": (DOTTED_STORM, lambda path: study(storm=path, p10_mm=121).concerns),
    "depth": (DOTTED_STORM, lambda path: exutoire.flows(50, lon_lat=SAMPLE_OUTLET, storm=path).flows.setting.p10.flags),
    "composite": (DOTTED_STORM, lambda path: exutoire.composite(study(storm=path, p10_mm=121), max_km2=20).flags),
    "idf": (IDF, lambda path: exutoire.flows(0.5, 20, 1.2, 1, 0.02, lon_lat=(-52.3, 4.9), idf=path).flows.concerns),
    "marsh": (STORAGE, lambda path: exutoire.coastal_marsh(path, inflow_m3s=2, **DRAIN).flags),
    "region": (STATIONS + "E,300,-6,6,-1\n", lambda path: exutoire.fit_region(path, "R").flags),
}
CLEAN = {",.": ",0", "to be checked,,\n": "", "survey lost,\n": "", ",-1\n": ",\n"}


@pytest.mark.parametrize("name", RUNS)
def test_a_doubt_is_the_only_difference_from_the_clean_file(tmp_path, name):
    text, run = RUNS[name]
    (tmp_path / "doubted.csv").write_text(text)
    for doubted, clean in CLEAN.items():
        text = text.replace(doubted, clean)
    (tmp_path / "clean.csv").write_text(text)
    raised, usual = ({flag.code for flag in run(tmp_path / f"{each}.csv")} for each in ("doubted", "clean"))
    expected = {"idf": "text_rows", "marsh": "text_rows", "region": "negative_values"}.get(name, "dots_dry")
    assert (raised - usual, usual - raised) == ({expected}, set())


def test_a_station_with_no_flow_changes_nothing_in_a_region(tmp_path):
    (tmp_path / "four.csv").write_text(STATIONS)
    (tmp_path / "five.csv").write_text(STATIONS + "E,300,-6,6,\n")
    four, five = (exutoire.fit_region(tmp_path / f"{each}.csv", "R") for each in ("four", "five"))
    exutoire.write_region(five, tmp_path / "region.json")
    assert five.attributes == four.attributes
    assert study(region=tmp_path / "region.json").attributes["q10"] == study(region=four.region).attributes["q10"]
